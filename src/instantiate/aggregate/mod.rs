//! An aggregate's turn: answers the rows that have arrived in its demand table.
//!
//! Rows with the same global values form a group, which joins the elements once and shares its
//! helper atoms. If all elements are known, the answers are written at once. If some are still
//! open, the turn only foresees which answers are possible and reserves atoms for them, and those
//! are defined at the very end.

mod any;
mod collect;
mod conditional;
mod evaluate;
mod ranges;
mod recursive;
mod scale;
mod spans;
mod waves;
mod weights;

use std::borrow::Cow;

use collect::Collector;
use waves::Instances;

use super::fixpoint::Next;
use super::growth::Magnitude;
use super::{Deferred, Engine};
use crate::analysis::Component;
use crate::diagnostic::Span;
use crate::hybrid::{Piece, Stage};
use crate::ir::{
    Aggregate, AggregateKind, Atom, Element, Head, Literal, Node, Rule, TheoryRole, VarSet, variables_of,
};
use crate::store::FACT;
use crate::symbol::Symbol;
use crate::watch::Halt;

/// A recursive aggregate is planned for at least this many more groups.
const MIN_RUNS_TO_COME: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Writes the rules for each answer.
    Answer,
    /// Tells which answers are possible so far.
    Foresee,
    /// Writes the rules for atoms that were reserved.
    Define,
}

pub(super) struct AggregateTask<'a> {
    pub aggregate: Cow<'a, Aggregate>,
    stage: Stage,
    is_prepared: bool,
    seen_demand: u32,
    /// For each recursive element, a table of its instances, and how many of them have been seen.
    triggers: Vec<(Atom, u32)>,
    instances: Instances,
    /// With the size of its tables when it was planned.
    collector: Option<(Collector, Magnitude)>,
}

impl<'a> AggregateTask<'a> {
    pub fn new(aggregate: Cow<'a, Aggregate>, stage: Stage) -> AggregateTask<'a> {
        let instances = Instances::new(aggregate.globals.len());
        AggregateTask {
            aggregate,
            stage,
            is_prepared: false,
            seen_demand: 0,
            triggers: Vec::new(),
            instances,
            collector: None,
        }
    }

    pub fn watched(&self) -> impl Iterator<Item = &Atom> {
        let demand = &self.aggregate.demand;
        self.triggers.iter().map(|(atom, _)| atom).chain(demand.open.then_some(&demand.atom))
    }
}

/// The demand's row over the globals and any bounds, as a literal for the elements' variables.
fn demand_literal(aggregate: &Aggregate, taken: &VarSet) -> Literal {
    let first_free = taken.union(&aggregate.globals).iter().next_back().map_or(0, |last| last.0 + 1);
    let bounds = (first_free..).take(aggregate.guards.len()).map(|number| crate::ir::Var(number).into());
    let mut demand = aggregate.demand.clone();
    demand.atom.arguments = aggregate.globals.terms().into_iter().chain(bounds).collect();
    Literal::Atom(demand)
}

impl Engine<'_> {
    pub(super) fn aggregate_turn(
        &mut self,
        task: &mut AggregateTask<'_>,
        component: &Component,
    ) -> Result<Next, Halt> {
        if !std::mem::replace(&mut task.is_prepared, true) {
            let pieces = self.prepare(task, component)?;
            if !pieces.is_empty() {
                return Ok(Next::After(pieces));
            }
        }
        let aggregate = &*task.aggregate;
        let demand = &self.store[aggregate.demand.atom.predicate];
        let new_rows = std::mem::replace(&mut task.seen_demand, demand.len())..demand.len();
        if let AggregateKind::Theory(role, _) = aggregate.kind {
            if role == TheoryRole::Body {
                let tuples: Vec<Vec<Symbol>> = new_rows.map(|row| demand.row(row).to_vec()).collect();
                tuples
                    .iter()
                    .for_each(|tuple| _ = self.add_atom(aggregate.result.expect("it is in a body"), tuple));
            }
            return Ok(Next::Wait);
        }

        let mut due = task.instances.add(demand, new_rows);
        for (trigger, seen) in &mut task.triggers {
            let table = &self.store[trigger.predicate];
            task.instances.touch(table, std::mem::replace(seen, table.len())..table.len(), &mut due);
        }
        if due.is_empty() {
            return Ok(Next::Wait);
        }
        let tables = aggregate.literals().filter_map(Literal::as_atom).chain([&aggregate.demand]);
        let magnitude = Magnitude::of(tables.map(|literal| &literal.atom), &self.store);
        task.collector.take_if(|(collector, then)| *then != magnitude || !collector.is_valid(&self.store));
        // A plan lasts until the recursive tables have grown severalfold, and each new row may make a group due.
        let to_come =
            task.watched().map(|atom| MIN_RUNS_TO_COME + 3 * self.store[atom.predicate].len() as usize);
        let runs = due.len() + to_come.sum::<usize>();
        let (collector, _) =
            task.collector.get_or_insert_with(|| (Collector::new(aggregate, false, runs, self), magnitude));
        collector.refresh(&mut self.store, self.settings.symbols);
        let mode = if aggregate.literals().any(Literal::is_open) { Mode::Foresee } else { Mode::Answer };
        self.evaluate_groups(aggregate, collector, mode, aggregate.demand.atom.predicate, due)?;
        Ok(Next::Wait)
    }

    /// Returns the rules that must run before the aggregate can.
    fn prepare(&mut self, task: &mut AggregateTask<'_>, component: &Component) -> Result<Vec<Piece>, Halt> {
        let mut pieces = Vec::new();
        if task.stage != Stage::Settled && !task.aggregate.demand.open {
            for number in 0..task.aggregate.elements.len() {
                if let Some(element) =
                    self.rewrite_element(&task.aggregate, number, component, &mut pieces)?
                {
                    task.aggregate.to_mut().elements[number] = element;
                }
            }
        }
        let aggregate = &*task.aggregate;
        if matches!(aggregate.kind, AggregateKind::Theory(..)) || aggregate.literals().any(Literal::is_open) {
            self.deferred.push(Deferred::Aggregate(Box::new(aggregate.clone())));
        }
        let is_recursive = |element: &&Element| {
            aggregate.depends_positively() && element.condition.iter().any(Literal::is_recursive)
        };
        for element in aggregate.elements.iter().filter(is_recursive) {
            let locals = variables_of(&element.condition).difference(&aggregate.globals);
            let arguments: Vec<_> = aggregate.globals.terms().into_iter().chain(locals.terms()).collect();
            let trigger =
                Atom { predicate: self.store.add_hidden(arguments.len()), arguments, span: Span::default() };
            let body =
                element.condition.iter().cloned().chain([demand_literal(aggregate, &locals)]).collect();
            pieces.push(Piece::Node(
                Node::Rule(Rule::new(Head::Domain(trigger.clone()), body, aggregate.origin)),
                Stage::Settled,
            ));
            task.triggers.push((trigger, 0));
        }
        Ok(pieces)
    }

    /// Names the element's condition by a rule, and keeps that if the hybrid layer can improve the rule.
    fn rewrite_element(
        &mut self,
        aggregate: &Aggregate,
        number: usize,
        component: &Component,
        pieces: &mut Vec<Piece>,
    ) -> Result<Option<Element>, Halt> {
        let element = &aggregate.elements[number];
        let variables = variables_of(&element.condition).union(&VarSet::of_terms(&element.tuple));
        let named = variables.intersection(&aggregate.globals).union(&VarSet::of_terms(&element.tuple));
        let may_rest_on_head = aggregate.kind == AggregateKind::Disjunction
            && (element.clause == crate::ir::Clause::Consequence || component.has_head_cycle);
        if element.condition.len() < 2
            || variables.len() <= 1
            || may_rest_on_head
            || element.condition.iter().any(Literal::is_open)
        {
            return Ok(None);
        }
        let mut body = element.condition.clone();
        let globals = variables.intersection(&aggregate.globals);
        if !globals.is_empty() {
            body.push(self.workbench().projection(&demand_literal(aggregate, &variables), &globals));
        }
        let name = Atom {
            predicate: self.store.add_hidden(named.len()),
            arguments: named.terms(),
            span: Span::default(),
        };
        let rule = Rule::new(Head::normal(name.clone()), body, aggregate.origin);
        let Some(replacement) = self.decide(&rule, Stage::Condition, component, false)? else {
            return Ok(None);
        };
        pieces.extend(replacement);
        Ok(Some(Element { condition: vec![Literal::positive(name)], ..element.clone() }))
    }

    pub(super) fn define_reserved(&mut self, aggregate: &Aggregate) -> Result<(), Halt> {
        let predicate = aggregate.result.unwrap_or(aggregate.demand.atom.predicate);
        let runs = self.store[predicate].len() as usize;
        let collector = Collector::new(aggregate, true, runs, self);
        if let AggregateKind::Theory(role, operator) = aggregate.kind {
            return self.write_theory_atoms(
                aggregate,
                role,
                operator,
                predicate,
                |engine, globals, elements| {
                    let mut batch = std::mem::take(&mut engine.stream.batch);
                    let outcome = collector.collect(
                        aggregate,
                        engine.context(),
                        globals,
                        elements,
                        &mut batch,
                        &mut Vec::new(),
                    );
                    engine.stream.batch = batch;
                    engine.take_reports(outcome.reports)
                },
            );
        }
        let table = &self.store[predicate];
        let reserved = (0..table.len()).filter(|&row| table.literal(row) != FACT);
        let due = Instances::new(aggregate.globals.len()).add(table, reserved);
        self.evaluate_groups(aggregate, &collector, Mode::Define, predicate, due)
    }
}
