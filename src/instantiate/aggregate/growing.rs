//! Foresees the answers of an aggregate whose elements are still being derived.
//!
//! Each turn joins only what is new, adds it to the tally of its group, and asks again for the rows
//! of that group which still wait. So all turns together take about as long as one on the full tables.

use smallvec::SmallVec;

use super::element_join::ElementJoin;
use super::evaluate::Answers;
use super::ranges::{Guards, guards_of};
use super::tally::{Entry, Presence, Tally, may_become_fact};
use super::waiting::Waiting;
use super::writer::{UNDECIDED, add_report};
use crate::diagnostic::Span;
use crate::instantiate::settings::Settings;
use crate::ir::{Aggregate, Atom};
use crate::join::Context;
use crate::store::{FACT, PredicateId, Store, Table, TupleSet};
use crate::symbol::{Symbol, Symbols};
use crate::watch::Halt;

pub(super) struct Growing {
    /// A table of the globals, whose rows number the groups.
    listing: PredicateId,
    groups: Vec<Group>,
    /// One for each element, with the place of its entries.
    joins: Vec<(ElementJoin, usize)>,
    /// One for each length of tuple.
    entries: Vec<Entries>,
    /// The groups that have new rows or new entries.
    touched: Vec<u32>,
    registers: Vec<Symbol>,
}

struct Entries {
    /// The globals and then the tuple.
    keys: TupleSet,
    states: Vec<Entry>,
}

struct Group {
    tally: Tally,
    is_touched: bool,
    /// Rows that are not possible yet.
    unanswered: Waiting,
    /// Rows that are possible, and may yet become facts.
    undecided: Waiting,
    may_gain_facts: bool,
}

impl Growing {
    pub fn new(aggregate: &Aggregate, store: &mut Store) -> Growing {
        let listing = store.add_hidden(aggregate.globals.len());
        let groups = Atom { predicate: listing, arguments: aggregate.globals.terms(), span: Span::default() };
        let (mut joins, mut entries) = (Vec::new(), Vec::<Entries>::new());
        for element in &aggregate.elements {
            let arity = aggregate.globals.len() + element.tuple.len();
            let place =
                entries.iter().position(|entries| entries.keys.arity() == arity).unwrap_or_else(|| {
                    entries.push(Entries { keys: TupleSet::new(arity), states: Vec::new() });
                    entries.len() - 1
                });
            joins.push((ElementJoin::new(aggregate, element, &groups), place));
        }
        Growing { listing, groups: Vec::new(), joins, entries, touched: Vec::new(), registers: Vec::new() }
    }

    /// The answers that the new rows of the demand and of the elements' tables have made possible or certain.
    pub fn turn(
        &mut self,
        aggregate: &Aggregate,
        new_demand: impl Iterator<Item = u32>,
        store: &mut Store,
        settings: &Settings<'_>,
    ) -> Result<Answers, Halt> {
        let mut answers = Answers::default();
        new_demand.for_each(|row| self.add_row(aggregate, row, store));
        for number in 0..self.joins.len() {
            self.add_entries(aggregate, number, store, settings, &mut answers)?;
        }
        let demand = &store[aggregate.demand.atom.predicate];
        for number in self.touched.drain(..) {
            let group = &mut self.groups[number as usize];
            group.is_touched = false;
            group.tally.settle(aggregate, settings.symbols);
            if aggregate.assigns {
                group.assign(aggregate, demand, settings, &mut answers)?;
            } else {
                group.answer(aggregate, demand, settings.symbols, &mut answers);
            }
        }
        Ok(answers)
    }

    fn add_row(&mut self, aggregate: &Aggregate, row: u32, store: &mut Store) {
        let globals: SmallVec<[Symbol; 8]> =
            store[aggregate.demand.atom.predicate].row(row)[..aggregate.globals.len()].into();
        let (number, is_new) = store[self.listing].insert(&globals);
        if is_new {
            self.groups.push(Group::new(aggregate));
        }
        let group = &mut self.groups[number as usize];
        group.unanswered.push(row);
        group.touch(number, &mut self.touched);
    }

    /// Adds the new matches of one element to the tallies.
    fn add_entries(
        &mut self,
        aggregate: &Aggregate,
        number: usize,
        store: &mut Store,
        settings: &Settings<'_>,
        answers: &mut Answers,
    ) -> Result<(), Halt> {
        let Growing { listing, groups, touched, registers, .. } = self;
        let (join, place) = &mut self.joins[number];
        let (element, entries) = (&aggregate.elements[number], &mut self.entries[*place]);
        let memory_limit = settings.watch.limits.memory.unwrap_or(usize::MAX);
        let mut key = SmallVec::<[Symbol; 8]>::new();
        join.next_round(store, settings.symbols, |plan, windows, store| {
            let mut add = |registers: &[Symbol]| {
                key.clear();
                key.extend(plan.outputs.iter().map(|&output| registers[output as usize]));
                let is_certain = plan.slots.iter().all(|slot| slot.atom(registers) == FACT);
                let presence = if is_certain { Presence::Certain } else { Presence::Possible };
                let state = entries.state(&key);
                if state[element.clause as usize] >= presence {
                    return true;
                }
                let before = *state;
                state[element.clause as usize] = presence;

                let (globals, tuple) = key.split_at(aggregate.globals.len());
                let number = store[*listing].find(globals).expect("the join reads this table");
                let group = &mut groups[number as usize];
                if let Err(ignored) = group.tally.update(tuple, before, *state, settings.symbols) {
                    ignored.report(tuple, element.span, settings.symbols, &mut answers.reports);
                }
                group.may_gain_facts |= is_certain;
                group.touch(number, touched);
                entries.keys.bytes() <= memory_limit
            };
            let context = Context { windows, ..settings.context(store) };
            let outcome = plan.run(context, &[], u64::MAX, registers, &mut add);
            answers.work += outcome.work;
            answers.matches += outcome.matches;
            for report in outcome.reports {
                if report.is_error() {
                    return Err(report.into());
                }
                add_report(&mut answers.reports, report);
            }
            settings.watch.check_memory(entries.keys.bytes())?;
            settings.watch.check_time()
        })
    }
}

impl Entries {
    #[inline]
    fn state(&mut self, key: &[Symbol]) -> &mut Entry {
        let (row, is_new) = self.keys.insert(key);
        if is_new {
            self.states.push(Entry::default());
        }
        &mut self.states[row as usize]
    }
}

impl Group {
    fn new(aggregate: &Aggregate) -> Group {
        let (unanswered, undecided) = Default::default();
        Group {
            tally: Tally::new(aggregate),
            is_touched: false,
            unanswered,
            undecided,
            may_gain_facts: false,
        }
    }

    #[inline]
    fn touch(&mut self, number: u32, touched: &mut Vec<u32>) {
        if !std::mem::replace(&mut self.is_touched, true) {
            touched.push(number);
        }
    }

    /// Every value that some row allows. The rows wait for further values.
    fn assign(
        &mut self,
        aggregate: &Aggregate,
        demand: &Table,
        settings: &Settings<'_>,
        answers: &mut Answers,
    ) -> Result<(), Halt> {
        let symbols = &**settings.symbols;
        for value in self.tally.values(aggregate, symbols, settings.watch)? {
            let allows = |row: &&[Symbol]| {
                guards_of(aggregate, row)
                    .iter()
                    .all(|&(relation, bound)| symbols.satisfies(value, relation, bound))
            };
            if let Some(row) = self.unanswered.rows().rev().map(|row| demand.row(row)).find(allows) {
                answers.cells.extend(row[..aggregate.globals.len()].iter().copied().chain([value]));
                answers.literals.extend(UNDECIDED);
            }
        }
        Ok(())
    }

    fn answer(&mut self, aggregate: &Aggregate, demand: &Table, symbols: &Symbols, answers: &mut Answers) {
        let Group { tally, unanswered, undecided, may_gain_facts, .. } = self;
        let truth = |guards: &Guards| tally.satisfies(aggregate, guards, symbols);
        let mut record = |row, literal| {
            answers.cells.extend_from_slice(demand.row(row));
            answers.literals.push(literal);
        };
        if std::mem::take(may_gain_facts) {
            let is_fact = |guards: &Guards| truth(guards).filter(|&literal| literal == FACT);
            undecided.release(aggregate, demand, symbols, is_fact, &mut record);
        }
        unanswered.release(aggregate, demand, symbols, truth, |row, literal| {
            if literal != FACT && may_become_fact(aggregate, &guards_of(aggregate, demand.row(row))) {
                undecided.push(row);
            }
            record(row, literal);
        });
    }
}
