//! Batches as typed statements.

use std::io;

use super::batch::{Batch, Tag, read_atom};
use super::{Backend, ExternalValue, HeuristicModifier, Statement, TheoryFunctor};
use crate::store::FACT;
use crate::symbol::{Name, Symbol, Symbols, Term};

pub(super) fn send(batch: &Batch, symbols: &Symbols, backend: &mut dyn Backend) -> io::Result<()> {
    let mut arguments = Vec::new();
    let wants_names = backend.wants_names();
    let text = |word: i32| symbols.text(Name::from_index(word as u32));
    for (tag, payload) in batch.records() {
        backend.statement(match tag {
            Tag::Void => continue,
            Tag::Name if !wants_names => continue,
            Tag::Constraint => Statement::Rule { head: &[], body: payload },
            Tag::Normal => Statement::Rule { head: &payload[..1], body: &payload[1..] },
            Tag::Choice => Statement::Choice { head: &payload[..1], body: &payload[1..] },
            Tag::Disjunction => {
                let (head, body) = split_list(payload);
                Statement::Rule { head, body }
            }
            Tag::Weight => Statement::WeightRule {
                head: payload[0],
                bound: payload[1],
                body: payload[2..].as_chunks().0,
            },
            Tag::Line => line(payload),
            Tag::ShowTerm => {
                let term = Term::new(symbols, Symbol::from_bits(payload[0] as u32));
                Statement::ShowTerm { term, condition: &payload[1..] }
            }
            Tag::ShowAtom | Tag::Name => {
                let term = Term::row(symbols, read_atom(payload, &mut arguments), &arguments);
                match (tag, payload[0]) {
                    (Tag::Name, FACT) => Statement::Fact { term },
                    (Tag::Name, atom) => Statement::Name { atom, term },
                    (_, atom) => {
                        Statement::ShowAtom { term, condition: &payload[..usize::from(atom != FACT)] }
                    }
                }
            }
            Tag::TheorySymbol => Statement::TheorySymbol { id: payload[0], text: text(payload[1]) },
            Tag::TheoryDefinition => Statement::TheoryDefinition { text: text(payload[0]) },
        })?;
    }
    Ok(())
}

/// A list that starts with its length, and what follows it.
fn split_list(numbers: &[i32]) -> (&[i32], &[i32]) {
    numbers[1..].split_at(numbers[0] as usize)
}

fn line(numbers: &[i32]) -> Statement<'_> {
    match *numbers {
        [2, priority, _, ref pairs @ ..] => Statement::Minimize { priority, literals: pairs.as_chunks().0 },
        [3, _, ref atoms @ ..] => Statement::Project { atoms },
        [5, atom, value] => Statement::External { atom, value: ExternalValue::ALL[value as usize].0 },
        [7, modifier, atom, bias, priority, _, ref condition @ ..] => {
            let modifier = HeuristicModifier::ALL[modifier as usize].0;
            Statement::Heuristic { atom, modifier, bias, priority, condition }
        }
        [8, from, to, _, ref condition @ ..] => Statement::Edge { from, to, condition },
        [9, 0, id, value] => Statement::TheoryNumber { id, value },
        [9, 2, id, functor, _, ref arguments @ ..] => {
            Statement::TheoryCompound { id, functor: TheoryFunctor::from_code(functor), arguments }
        }
        [9, 4, id, ref lists @ ..] => {
            let (terms, rest) = split_list(lists);
            Statement::TheoryElement { id, terms, condition: split_list(rest).0 }
        }
        [9, 5 | 6, atom, name, ref lists @ ..] => {
            let (elements, guard) = split_list(lists);
            Statement::TheoryAtom { atom, name, elements, guard: guard.first_chunk().map(|&[a, b]| (a, b)) }
        }
        _ => unreachable!("the grounder writes no other line"),
    }
}
