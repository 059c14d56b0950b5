//! A packed program as aspif text.

use super::digits::{MAX_NUMBER_BYTES, Text};
use crate::packed::{GroundProgram, Record, Rule};
use crate::symbol::{Printer, Symbols};

pub(super) const HEADER: &[u8] = b"asp 1 0 0\n";
pub(super) const STEPS_HEADER: &[u8] = b"asp 1 0 0 incremental\n";
pub(super) const END: &[u8] = b"0\n";

/// Room for a line of this many numbers besides its fixed ones.
fn room(numbers: usize) -> usize {
    (numbers + 4) * MAX_NUMBER_BYTES
}

pub(super) fn encode(program: &GroundProgram, symbols: &Symbols, out: &mut Text) {
    let (mut arguments, mut heads, mut printer) = (Vec::new(), Vec::new(), Printer::new(symbols));
    let mut records = program.records();
    while let Some(record) = records.next() {
        match record {
            Record::Name(_) | Record::TheoryDefinition(_) => {}
            Record::Constraint(body) => out.append(room(body.len()), |line| {
                line.text(b"1 0 0 0");
                line.list(body);
                line.text(b"\n");
            }),
            Record::Rule(Rule::Normal { head, body }) => out.append(room(1 + body.len()), |line| {
                line.text(b"1 0 1");
                line.number(head);
                line.text(b" 0");
                line.list(body);
                line.text(b"\n");
            }),
            Record::Rule(Rule::Choice { head, body }) => {
                // Neighbouring choices with the same body are one rule.
                heads.clear();
                heads.push(head);
                let mut ahead = records.clone();
                while let Some(Record::Rule(Rule::Choice { head, body: next })) = ahead.next()
                    && next == body
                {
                    heads.push(head);
                    records = ahead.clone();
                }
                rule(b"1 1", &heads, body, out);
            }
            Record::Rule(Rule::Disjunction { heads, body }) => rule(b"1 0", heads, body, out),
            Record::Rule(Rule::Weight { head, bound, body }) => {
                numbers(b"1", &[&[0, 1, head, 1, bound, count(body)], body.as_flattened()], out);
            }
            Record::Minimize { priority, literals } => {
                numbers(b"2", &[&[priority, count(literals)], literals.as_flattened()], out);
            }
            Record::Project(atoms) => numbers(b"3", &[&[count(atoms)], atoms], out),
            Record::ProjectFact(_) => numbers(b"3", &[&[0]], out),
            Record::ShowTerm { term, condition } => show(printer.term(term), condition, out),
            Record::ShowAtom(row) => {
                show(printer.atom(row.read(&mut arguments), &arguments), row.condition(), out);
            }
            Record::External { atom, value } => numbers(b"5", &[&[atom, value as i32]], out),
            Record::Heuristic { atom, modifier, bias, priority, condition } => {
                numbers(b"7", &[&[modifier as i32, atom, bias, priority, count(condition)], condition], out);
            }
            Record::Edge { from, to, condition } => {
                numbers(b"8", &[&[from, to, count(condition)], condition], out);
            }
            Record::TheoryNumber { id, value } => numbers(b"9", &[&[0, id, value]], out),
            Record::TheorySymbol { id, text } => {
                let text = symbols.text(text).as_bytes();
                out.append(room(0) + text.len(), |line| {
                    line.text(b"9 1");
                    line.numbers(&[id, count(text)]);
                    [b" ", text, b"\n"].into_iter().for_each(|part| line.text(part));
                });
            }
            Record::TheoryCompound { id, functor, arguments } => {
                numbers(b"9", &[&[2, id, functor.code(), count(arguments)], arguments], out);
            }
            Record::TheoryElement { id, terms, condition } => {
                numbers(b"9", &[&[4, id, count(terms)], terms, &[count(condition)], condition], out);
            }
            Record::TheoryAtom { atom, name, elements, guard: None } => {
                numbers(b"9", &[&[5, atom, name, count(elements)], elements], out);
            }
            Record::TheoryAtom { atom, name, elements, guard: Some((operator, term)) } => {
                numbers(b"9", &[&[6, atom, name, count(elements)], elements, &[operator, term]], out);
            }
        }
    }
}

fn count<T>(list: &[T]) -> i32 {
    list.len() as i32
}

/// A line that has only numbers after its kind.
#[inline]
fn numbers(kind: &[u8; 1], parts: &[&[i32]], out: &mut Text) {
    out.append(room(parts.iter().map(|part| part.len()).sum()), |line| {
        line.text(kind);
        parts.iter().for_each(|part| line.numbers(part));
        line.text(b"\n");
    });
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
