//! Collects the instances of `#minimize`, `#show` and the like, and writes them at the end. They
//! wait because equal tuples count once, whichever statements they come from.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::elements::Elements;
use super::{Engine, narrow};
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
    /// The terms and the body of each instance.
    fn instances(&self) -> impl Iterator<Item = (&[i32], &[Lit])> {
        let records = self.batch.records().filter(|(tag, _)| *tag != Tag::Void);
        records.map(|(_, payload)| payload.split_at(self.terms))
    }

    pub fn bytes(&self) -> usize {
        self.batch.len() * size_of::<Lit>()
    }
}

/// By priority, pairs of a literal and its weight.
type Costs = BTreeMap<i32, Vec<i32>>;

/// Of statements that contradict each other, the solver follows the last that it reads, and gringo
/// writes them backwards. So these are kept apart by statement, and the first is written last.
fn first_counts(directive: Directive) -> bool {
    matches!(directive, Directive::Heuristic(_))
}

fn symbols(words: &[i32]) -> impl Iterator<Item = Symbol> {
    words.iter().map(|&word| Symbol::from_bits(word as u32))
}

fn as_body(literal: &Lit) -> &[Lit] {
    if *literal == FACT { &[] } else { std::slice::from_ref(literal) }
}

/// The instances of each directive, in the order in which they are to be written.
fn group(collected: Vec<Collected>) -> Vec<(Directive, Elements)> {
    let mut groups: Vec<(Directive, Option<Origin>, Elements)> = Vec::new();
    let mut positions = HashMap::new();
    for collected in collected {
        let Collected { directive, origin, .. } = collected;
        let statement = first_counts(directive).then_some(origin);
        let position = *positions.entry((directive, statement)).or_insert_with(|| {
            groups.push((directive, statement, Elements::default()));
            groups.len() - 1
        });
        for (terms, body) in collected.instances() {
            groups[position].2.add(
                origin.0 as usize,
                Clause::Condition,
                symbols(terms),
                body.iter().copied(),
            );
        }
    }
    groups.sort_by_key(|(_, statement, _)| statement.map(|origin| std::cmp::Reverse(origin.0)));
    groups.into_iter().map(|(directive, _, elements)| (directive, elements)).collect()
}

impl Engine<'_> {
    pub(super) fn collect(&mut self, directive: Directive, terms: usize, origin: Origin, batch: Batch) {
        self.directives.push(Collected { directive, origin, terms, batch });
    }

    pub(super) fn write_directives(&mut self) -> Result<(), Halt> {
        let mut costs = Costs::new();
        let is_external = |collected: &mut Collected| matches!(collected.directive, Directive::External(_));
        let externals = self.directives.extract_if(.., is_external).collect();
        for (directive, elements) in group(std::mem::take(&mut self.directives)) {
            let mut next = 0;
            while next < elements.len() {
                let origin = elements.element(next);
                self.charged(Origin(origin as u32), |engine| {
                    while next < elements.len() && elements.element(next) == origin {
                        engine.write_directive(directive, &elements, next, &mut costs)?;
                        engine.stream.flush_if_full()?;
                        next += 1;
                    }
                    Ok(())
                })?;
            }
        }
        for (priority, pairs) in costs {
            self.stream.batch.record(Tag::Line, &[&[2, priority, pairs.len() as i32 / 2], &pairs]);
        }
        let declarations = self.declarations(externals)?;
        self.write_externals(declarations)
    }

    /// The instances of `#external`, with those of the first statement last, as for [`first_counts`].
    fn declarations(&mut self, mut externals: Vec<Collected>) -> Result<Vec<(Lit, ExternalValue)>, Halt> {
        externals.sort_by_key(|collected| std::cmp::Reverse(collected.origin.0));
        let (mut declarations, mut tuple, mut latest_value) = (Vec::new(), Vec::new(), None);
        for collected in externals {
            let Directive::External(predicate) = collected.directive else { continue };
            self.charged(collected.origin, |engine| {
                for (terms, _) in collected.instances() {
                    tuple.clear();
                    tuple.extend(symbols(terms));
                    if latest_value.is_none_or(|(term, _)| term != tuple[0]) {
                        latest_value =
                            engine.keyword(tuple[0], &ExternalValue::ALL)?.map(|value| (tuple[0], value));
                    }
                    let atom = engine.undecided_atom(predicate, &tuple[1..]);
                    declarations.extend(atom.zip(latest_value.map(|(_, value)| value)));
                }
                Ok(())
            })?;
        }
        Ok(declarations)
    }

    /// Writes one declaration for each atom: its last, unless one releases it.
    pub(super) fn write_externals(
        &mut self,
        mut declarations: Vec<(Lit, ExternalValue)>,
    ) -> Result<(), Halt> {
        declarations.sort_by_key(|&(atom, value)| (atom, value == ExternalValue::Release));
        for &(atom, value) in declarations.chunk_by(|a, b| a.0 == b.0).filter_map(<[_]>::last) {
            if let Some(definitions) = &mut self.stream.audit().definitions {
                if !definitions.make_external(atom) {
                    continue;
                }
                if value == ExternalValue::Release {
                    definitions.release(atom);
                }
            }
            self.stream.batch.record(Tag::Line, &[&[5, atom, value as i32]]);
            self.stream.flush_if_full()?;
        }
        Ok(())
    }

    fn write_directive(
        &mut self,
        directive: Directive,
        elements: &Elements,
        entry: usize,
        costs: &mut Costs,
    ) -> Result<(), Halt> {
        let (tuple, is_last) = (elements.tuple(entry), self.settings.is_last());
        match directive {
            Directive::Show => {
                if self.settings.has_narrow_terms {
                    let place = self.source_rule(self.current).map(|rule| rule.span);
                    narrow::check_term(tuple[0], place, self.settings.symbols)?;
                }
                let condition = self.condition(elements, entry);
                let batch = &mut self.stream.batch;
                if let Some(literal) = self.history.shown_terms.count(tuple, condition, is_last, batch) {
                    let needs_atom = literal == FACT && self.history.kept_facts.places.in_outputs();
                    let literal = if needs_atom { batch.define(&[]) } else { literal };
                    batch.record(Tag::ShowTerm, &[&[tuple[0].bits() as i32], as_body(&literal)]);
                }
            }
            Directive::Minimize => {
                let (Some(weight), Some(priority)) =
                    (self.weight(tuple[0], "weight")?, self.integer(tuple[1], "priority")?)
                else {
                    return Ok(());
                };
                let condition = self.condition(elements, entry);
                let batch = &mut self.stream.batch;
                if let Some(literal) = self.history.costs.count(tuple, condition, is_last, batch) {
                    let literal = if literal == FACT { batch.define(&[]) } else { literal };
                    costs.entry(priority).or_default().extend([literal, weight]);
                }
            }
            Directive::Edge => {
                let [from, to] = [tuple[0], tuple[1]].map(|vertex| self.history.vertex(vertex));
                self.write_conditional(&[8, from, to], elements, entry);
            }
            Directive::External(_) => unreachable!("these need no grouping"),
            Directive::Project(predicate) => {
                let atom = self.undecided_atom(predicate, tuple);
                self.stream.batch.record(Tag::Line, &[&[3, atom.is_some().into()], atom.as_slice()]);
            }
            Directive::Heuristic(predicate) => {
                let (bias, priority) = (self.weight(tuple[0], "bias")?, self.integer(tuple[1], "priority")?);
                if priority.is_some_and(i32::is_negative) {
                    return self.ignore(tuple[1], "a priority must not be negative");
                }
                let modifier = self.keyword(tuple[2], &HeuristicModifier::ALL)?;
                let atom = self.undecided_atom(predicate, &tuple[3..]);
                if let (Some(bias), Some(priority), Some(modifier), Some(atom)) =
                    (bias, priority, modifier, atom)
                {
                    self.write_conditional(&[7, modifier as i32, atom, bias, priority], elements, entry);
                }
            }
        }
        Ok(())
    }

    /// A literal that holds if one of the tuple's conditions does, or `FACT`.
    fn condition(&mut self, elements: &Elements, entry: usize) -> Lit {
        let literal = elements.literal(entry, Clause::Condition, &mut self.stream.batch);
        let audit = self.stream.audit();
        elements.conditions(entry, Clause::Condition).flatten().for_each(|&literal| audit.note_use(literal));
        literal
    }

    fn write_conditional(&mut self, start: &[i32], elements: &Elements, entry: usize) {
        let literal = self.condition(elements, entry);
        let condition = as_body(&literal);
        self.stream.batch.record(Tag::Line, &[start, &[condition.len() as i32], condition]);
    }

    fn undecided_atom(&self, predicate: PredicateId, tuple: &[Symbol]) -> Option<Lit> {
        self.store[predicate].literal_of(tuple).filter(|&atom| atom != FACT)
    }

    fn integer(&mut self, term: Symbol, what: &str) -> Result<Option<i32>, Halt> {
        let Some(number) = self.settings.symbols.as_number(term) else {
            return self.ignore(term, &format!("a {what} must be an integer")).map(|()| None);
        };
        i32::try_from(number).map(Some).map_err(|_| self.too_wide(number, what))
    }

    /// The solver negates weights, so the least 32-bit integer is out as well.
    fn weight(&mut self, term: Symbol, what: &str) -> Result<Option<i32>, Halt> {
        match self.integer(term, what)? {
            Some(i32::MIN) => Err(self.too_wide(i32::MIN.into(), what)),
            weight => Ok(weight),
        }
    }

    fn too_wide(&self, number: i64, what: &str) -> Halt {
        let span = self.source_rule(self.current).map(|rule| rule.span);
        let report = Report::error(span, format!("{what} {number} does not fit the solver's 32 bits"));
        report.help("scale the numbers down, or split them over several priorities").into()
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
