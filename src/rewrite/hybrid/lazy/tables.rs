//! Grounds each literal of a lazy body alone, and numbers the values.

use hashbrown::HashMap;

use super::layout::{Layout, Tabled};
use crate::diagnostic::{Report, Span};
use crate::ir::{Atom, Literal, Term, Var, VarSet};
use crate::lazy::{Body, Check, Member, Relation};
use crate::rewrite::hybrid::Workbench;
use crate::store::{FACT, TupleSet};
use crate::symbol::Symbol;
use crate::watch::Halt;

pub(super) struct Tables {
    pub relations: Vec<Relation>,
    /// By code. Until they are [sorted](Tables::sort_values), they are in the order of their arrival.
    pub values: Vec<Symbol>,
    codes: HashMap<Symbol, u32>,
    /// For each relation that other literals may share, its atom and the variables of its columns.
    patterns: Vec<(usize, Literal, Vec<Var>)>,
    /// Stands in the one column of a literal that has no variables.
    dummy: Var,
    pub reports: Vec<Report>,
}

/// In the order of their first occurrence.
fn variables_in_order(literal: &Literal) -> Vec<Var> {
    let mut variables = Vec::new();
    let mut note =
        |variable| variables.extend(Some(variable).filter(|variable| !variables.contains(variable)));
    literal.terms().iter().for_each(|term| term.each_variable(&mut note));
    variables
}

impl Tables {
    pub fn new(layout: &Layout) -> Tables {
        let (relations, values, codes, patterns, reports) = Default::default();
        Tables { relations, values, codes, patterns, dummy: Var::new(layout.first_free), reports }
    }

    pub fn body(&mut self, layout: &Layout, bench: &mut Workbench<'_>) -> Result<Body, Halt> {
        let checks =
            layout.checks.iter().map(|literal| Check { literal: literal.clone(), is_negated: false });
        let mut body = Body { members: Vec::new(), checks: checks.collect() };
        for tabled in &layout.tables {
            let member = self.member(tabled, &body.members, bench)?;
            body.members.push(member);
        }
        if body.members.is_empty() || body.members.iter().any(|member| member.variables == [self.dummy]) {
            let code = self.code(Symbol::ZERO);
            let unit = self.add(Relation { arity: 1, cells: vec![code], literals: vec![FACT] });
            body.members.push(Member { relation: unit, variables: vec![self.dummy], is_negated: false });
        }
        Ok(body)
    }

    pub fn add(&mut self, relation: Relation) -> usize {
        self.relations.push(relation);
        self.relations.len() - 1
    }

    /// `earlier` gives the inputs their values.
    pub fn member(
        &mut self,
        tabled: &Tabled,
        earlier: &[Member],
        bench: &mut Workbench<'_>,
    ) -> Result<Member, Halt> {
        let Tabled { literal, is_negated, inputs } = tabled;
        let mut variables = variables_in_order(literal);
        let is_silent = literal.as_atom().is_some_and(|atom| atom.silent);
        let is_shared = inputs.is_empty() && !is_silent;
        let relation = match self.find_pattern(literal, &variables).filter(|_| is_shared) {
            Some(known) => known,
            None => {
                let mut query = vec![literal.clone()];
                if let (Literal::Atom(atom), true) = (&mut query[0], *is_negated) {
                    // Under `not`, silence makes only the facts count, so they must be told apart.
                    atom.silent = false;
                }
                query.extend(inputs.iter().map(|variable| self.domain(variable, earlier, bench)));
                let relation = self.tabulate(&query, &variables, is_silent && *is_negated, bench)?;
                self.patterns.extend(is_shared.then(|| (relation, literal.clone(), variables.clone())));
                relation
            }
        };
        variables.extend(variables.is_empty().then_some(self.dummy));
        Ok(Member { relation, variables, is_negated: *is_negated })
    }

    /// The relation of an atom that differs from this one only in the names of its variables.
    fn find_pattern(&self, literal: &Literal, variables: &[Var]) -> Option<usize> {
        let atom = &literal.as_atom()?.atom;
        let column = |variables: &[Var], variable| variables.iter().position(|&other| other == variable);
        let found = self.patterns.iter().find(|(_, known, known_variables)| {
            let same_column = &mut |own, other| column(variables, own) == column(known_variables, other);
            known.as_atom().is_some_and(|known| known.atom.predicate == atom.predicate)
                && atom
                    .arguments
                    .iter()
                    .zip(known.terms())
                    .all(|(own, other)| own.corresponds(other, same_column))
        });
        found.map(|&(relation, ..)| relation)
    }

    /// The codes that every positive member allows for the variable, in ascending order.
    pub fn codes_of(&self, variable: Var, members: &[Member]) -> Vec<u32> {
        let mut allowed = vec![true; self.values.len()];
        for member in members.iter().filter(|member| !member.is_negated) {
            let Some(column) = member.variables.iter().position(|&other| other == variable) else { continue };
            let relation = &self.relations[member.relation];
            let mut present = vec![false; self.values.len()];
            relation
                .cells
                .iter()
                .skip(column)
                .step_by(relation.arity)
                .for_each(|&code| present[code as usize] = true);
            allowed.iter_mut().zip(present).for_each(|(allowed, present)| *allowed &= present);
        }
        (0..).zip(allowed).filter_map(|(code, is_allowed)| is_allowed.then_some(code)).collect()
    }

    fn domain(&self, variable: Var, members: &[Member], bench: &mut Workbench<'_>) -> Literal {
        let mut values = TupleSet::new(1);
        self.codes_of(variable, members)
            .into_iter()
            .for_each(|code| _ = values.insert(&[self.values[code as usize]]));
        let predicate = bench.store.add_facts(values);
        Literal::positive(Atom { predicate, arguments: vec![variable.into()], span: Span::default() })
    }

    fn code(&mut self, value: Symbol) -> u32 {
        *self.codes.entry(value).or_insert_with(|| {
            self.values.push(value);
            self.values.len() as u32 - 1
        })
    }

    /// The rows have the atoms of the query's first literal.
    fn tabulate(
        &mut self,
        query: &[Literal],
        variables: &[Var],
        only_facts: bool,
        bench: &mut Workbench<'_>,
    ) -> Result<usize, Halt> {
        let mut outputs: Vec<Term> = variables.iter().copied().map(Term::from).collect();
        outputs.extend(outputs.is_empty().then_some(Term::Value(Symbol::ZERO)));
        let plan = bench.plan(query, &outputs, &VarSet::default());
        let mut relation = Relation { arity: outputs.len(), ..Relation::default() };
        // A function may return a value twice.
        let mut seen = query[0].is_call().then(|| TupleSet::new(outputs.len()));
        let mut add_row = |registers: &[Symbol]| {
            let values = || plan.outputs.iter().map(|&output| registers[output as usize]);
            let atom = plan.slots.first().map_or(FACT, |slot| slot.atom(registers));
            if (atom == FACT || !only_facts)
                && seen.as_mut().is_none_or(|seen| seen.insert(&values().collect::<Vec<_>>()).1)
            {
                relation.cells.extend(values().map(|value| self.code(value)));
                relation.literals.push(atom);
            }
            bench.watch.check_memory(size_of_val(&relation.cells[..])).is_ok()
        };
        let outcome = plan.run(bench.context(), &[], u64::MAX, &mut Vec::new(), &mut add_row);
        if let Some(error) = outcome.reports.iter().find(|report| report.is_error()) {
            return Err(error.clone().into());
        }
        self.reports.extend(outcome.reports);
        bench.watch.check_memory(size_of_val(&relation.cells[..]))?;
        bench.watch.check_time()?;
        Ok(self.add(relation))
    }

    /// Numbers the values in their order, so that codes compare as they do. No table can be added afterwards.
    pub fn sort_values(&mut self, bench: &Workbench<'_>) {
        let arrived = self.values.clone();
        self.values.sort_unstable_by(|&a, &b| bench.symbols.compare(a, b));
        self.codes = self.values.iter().copied().zip(0..).collect();
        let new_codes: Vec<u32> = arrived.iter().map(|value| self.codes[value]).collect();
        for cell in self.relations.iter_mut().flat_map(|relation| &mut relation.cells) {
            *cell = new_codes[*cell as usize];
        }
    }
}
