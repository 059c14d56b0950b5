//! Batches as aspif text.

use super::batch::{Batch, Tag, read_atom};
use super::digits::{MAX_NUMBER_BYTES, Text};
use crate::store::FACT;
use crate::symbol::{Name, Printer, Symbol, Symbols};

pub(super) const HEADER: &[u8] = b"asp 1 0 0\n";
pub(super) const STEPS_HEADER: &[u8] = b"asp 1 0 0 incremental\n";
pub(super) const END: &[u8] = b"0\n";

/// Room for a line of this many numbers besides its fixed ones.
fn room(numbers: usize) -> usize {
    (numbers + 4) * MAX_NUMBER_BYTES
}

pub(super) fn encode(batch: &Batch, symbols: &Symbols, out: &mut Text) {
    let (mut arguments, mut heads, mut printer) = (Vec::new(), Vec::new(), Printer::new(symbols));
    let mut records = batch.records();
    while let Some((tag, payload)) = records.next() {
        match tag {
            Tag::Void | Tag::Name | Tag::TheoryDefinition => {}
            Tag::Constraint => out.append(room(payload.len()), |line| {
                line.text(b"1 0 0 0");
                line.list(payload);
                line.text(b"\n");
            }),
            Tag::Normal => out.append(room(payload.len()), |line| {
                line.text(b"1 0 1");
                line.number(payload[0]);
                line.text(b" 0");
                line.list(&payload[1..]);
                line.text(b"\n");
            }),
            Tag::Choice => {
                // Neighbouring choices with the same body are one rule.
                let body = &payload[1..];
                heads.clear();
                heads.push(payload[0]);
                while let Some((Tag::Choice, next)) =
                    records.clone().next().filter(|(_, next)| next.get(1..) == Some(body))
                {
                    heads.push(next[0]);
                    records.next();
                }
                rule(b"1 1", &heads, body, out);
            }
            Tag::Disjunction => {
                let (heads, body) = payload[1..].split_at(payload[0] as usize);
                rule(b"1 0", heads, body, out);
            }
            Tag::Weight => out.append(room(payload.len()), |line| {
                line.text(b"1 0 1");
                line.numbers(&[payload[0], 1, payload[1], payload.len() as i32 / 2 - 1]);
                line.numbers(&payload[2..]);
                line.text(b"\n");
            }),
            Tag::Line => out.append(room(payload.len()), |line| {
                line.text(&[b'0' + payload[0] as u8]);
                line.numbers(&payload[1..]);
                line.text(b"\n");
            }),
            Tag::ShowTerm => {
                show(printer.term(Symbol::from_bits(payload[0] as u32)), &payload[1..], out);
            }
            Tag::ShowAtom => {
                let name = printer.atom(read_atom(payload, &mut arguments), &arguments);
                show(name, &payload[..usize::from(payload[0] != FACT)], out);
            }
            Tag::TheorySymbol => {
                let text = symbols.text(Name::from_index(payload[1] as u32)).as_bytes();
                out.append(room(0) + text.len(), |line| {
                    line.text(b"9 1");
                    line.numbers(&[payload[0], text.len() as i32]);
                    [b" ", text, b"\n"].into_iter().for_each(|part| line.text(part));
                });
            }
        }
    }
}

fn rule(kind: &[u8; 3], heads: &[i32], body: &[i32], out: &mut Text) {
    out.append(room(heads.len() + body.len()), |line| {
        line.text(kind);
        line.list(heads);
        line.text(b" 0");
        line.list(body);
        line.text(b"\n");
    });
}

#[inline]
fn show(name: &[u8], condition: &[i32], out: &mut Text) {
    out.append(room(condition.len()) + name.len(), |line| {
        line.text(b"4");
        line.number(name.len() as i32);
        line.text(b" ");
        line.text(name);
        line.list(condition);
        line.text(b"\n");
    });
}
