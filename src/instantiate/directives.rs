//! Collects the instances of `#minimize`, `#show` and the like, and writes them at the end. They
//! wait because equal tuples count once, whichever statements they come from.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::Engine;
use super::elements::Elements;
use crate::diagnostic::{Category, Report};
use crate::ir::{Clause, Directive, Origin, PredicateId};
use crate::output::{Batch, ExternalValue, HeuristicModifier, Tag};
use crate::store::{FACT, Lit};
use crate::symbol::{Symbol, View};
use crate::watch::Halt;

pub(super) struct Collected {
    directive: Directive,
    origin: Origin,
    /// Each record is this many terms and then a body.
    terms: usize,
    batch: Batch,
}

impl Collected {
    pub fn bytes(&self) -> usize {
        self.batch.len() * size_of::<Lit>()
    }
}

/// What the statements of all kinds need to remember between tuples.
#[derive(Default)]
struct Totals {
    costs: BTreeMap<i32, Vec<i32>>,
    vertices: HashMap<Symbol, i32>,
}

impl Engine<'_> {
    pub(super) fn collect(&mut self, directive: Directive, terms: usize, origin: Origin, batch: Batch) {
        self.directives.push(Collected { directive, origin, terms, batch });
    }

    pub(super) fn write_directives(&mut self) -> Result<(), Halt> {
        let mut by_directive: Vec<(Directive, Elements)> = Vec::new();
        let mut positions = HashMap::new();
        for Collected { directive, origin, terms, batch } in std::mem::take(&mut self.directives) {
            let position = *positions.entry(directive).or_insert_with(|| {
                by_directive.push((directive, Elements::default()));
                by_directive.len() - 1
            });
            for (_, payload) in batch.records().filter(|(tag, _)| *tag != Tag::Void) {
                let tuple = payload[..terms].iter().map(|&word| Symbol::from_bits(word as u32));
                by_directive[position].1.add(
                    origin.0 as usize,
                    Clause::Condition,
                    tuple,
                    payload[terms..].iter().copied(),
                );
            }
        }
        let mut totals = Totals::default();
        for (directive, elements) in &by_directive {
            for entry in 0..elements.len() {
                self.charged(Origin(elements.element(entry) as u32), |engine| {
                    engine.write_directive(*directive, elements, entry, &mut totals)
                })?;
                self.stream.flush_if_full()?;
            }
        }
        for (priority, pairs) in totals.costs {
            self.stream.batch.record(Tag::Line, &[&[2, priority, pairs.len() as i32 / 2], &pairs]);
        }
        Ok(())
    }

    fn write_directive(
        &mut self,
        directive: Directive,
        elements: &Elements,
        entry: usize,
        totals: &mut Totals,
    ) -> Result<(), Halt> {
        let tuple = elements.tuple(entry);
        let literal = elements.literal(entry, Clause::Condition, &mut self.stream.batch);
        let condition = &[literal][..usize::from(literal != FACT)];
        let length = &[condition.len() as i32][..];
        match directive {
            Directive::Show => {
                self.stream.batch.record(Tag::ShowTerm, &[&[tuple[0].bits() as i32], condition])
            }
            Directive::Minimize => {
                let (Some(weight), Some(priority)) =
                    (self.integer(tuple[0], "weight")?, self.integer(tuple[1], "priority")?)
                else {
                    return Ok(());
                };
                let literal = if literal == FACT { self.stream.batch.define(&[]) } else { literal };
                totals.costs.entry(priority).or_default().extend([literal, weight]);
            }
            Directive::Edge => {
                let [from, to] = [tuple[0], tuple[1]].map(|vertex| {
                    let next = totals.vertices.len() as i32;
                    *totals.vertices.entry(vertex).or_insert(next)
                });
                self.stream.batch.record(Tag::Line, &[&[8, from, to], length, condition]);
            }
            Directive::External(predicate) => {
                if let Some((value, atom)) = self
                    .keyword(tuple[0], &ExternalValue::ALL)?
                    .zip(self.undecided_atom(predicate, &tuple[1..]))
                {
                    self.stream.batch.record(Tag::Line, &[&[5, atom, value as i32]]);
                }
            }
            Directive::Project(predicate) => {
                let atom = self.undecided_atom(predicate, tuple);
                self.stream.batch.record(Tag::Line, &[&[3, atom.is_some().into()], atom.as_slice()]);
            }
            Directive::Heuristic(predicate) => {
                let (bias, priority) = (self.integer(tuple[0], "bias")?, self.integer(tuple[1], "priority")?);
                if priority.is_some_and(i32::is_negative) {
                    return self.ignore(tuple[1], "a priority must not be negative");
                }
                let (modifier, atom) = (
                    self.keyword(tuple[2], &HeuristicModifier::ALL)?,
                    self.undecided_atom(predicate, &tuple[3..]),
                );
                if let (Some(bias), Some(priority), Some(modifier), Some(atom)) =
                    (bias, priority, modifier, atom)
                {
                    self.stream
                        .batch
                        .record(Tag::Line, &[&[7, modifier as i32, atom, bias, priority], length, condition]);
                }
            }
        }
        Ok(())
    }

    fn undecided_atom(&self, predicate: PredicateId, tuple: &[Symbol]) -> Option<Lit> {
        self.store[predicate].literal_of(tuple).filter(|&atom| atom != FACT)
    }

    fn integer(&mut self, term: Symbol, what: &str) -> Result<Option<i32>, Halt> {
        let Some(number) = self.settings.symbols.as_number(term) else {
            return self.ignore(term, &format!("a {what} must be an integer")).map(|()| None);
        };
        // The solver negates weights, so the least 32-bit integer is out as well.
        i32::try_from(number).ok().filter(|&number| number != i32::MIN).map(Some).ok_or_else(|| {
            let span = self.source_rule(self.current).map(|rule| rule.span);
            let report = Report::error(span, format!("{what} {number} does not fit the solver's 32 bits"));
            report.help("scale the numbers down, or split them over several priorities").into()
        })
    }

    fn keyword<T: Copy>(&mut self, term: Symbol, keywords: &[(T, &str)]) -> Result<Option<T>, Halt> {
        if let View::Function(signature, _) = self.settings.symbols.view(term)
            && term == Symbol::constant(signature.name)
            && let Some((value, _)) =
                keywords.iter().find(|(_, word)| *word == self.settings.symbols.text(signature.name))
        {
            return Ok(Some(*value));
        }
        let words: Vec<&str> = keywords.iter().map(|(_, word)| *word).collect();
        self.ignore(term, &format!("expected one of {}", words.join(", "))).map(|()| None)
    }

    fn ignore(&mut self, term: Symbol, why: &str) -> Result<(), Halt> {
        let span = self.source_rule(self.current).map(|rule| rule.span);
        let message = format!("the instance with `{}` is ignored", self.settings.symbols.show_briefly(term));
        self.take_reports(vec![Report::info(Category::OperationUndefined, span, message).label(why)])
    }
}
