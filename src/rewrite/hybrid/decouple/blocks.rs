//! Numbers the values of each variable, and grounds each literal alone over those numbers.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use crate::diagnostic::{Report, Span};
use crate::ir::{Atom, Literal, Sign, Term, Var, VarSet, bind_all};
use crate::join::Outcome;
use crate::rewrite::hybrid::Workbench;
use crate::store::{FACT, Lit, TupleSet};
use crate::symbol::Symbol;
use crate::watch::Halt;

/// The places where one literal can be true.
pub(super) struct Block {
    pub variables: Vec<Var>,
    pub sign: Sign,
    /// Sorted, with the last variable as the most significant.
    pub entries: Vec<Entry>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Entry {
    /// The number of each variable's value.
    pub codes: smallvec::SmallVec<[u32; 4]>,
    /// `FACT` if the literal is true for sure.
    pub atom: Lit,
}

struct Domain {
    literal: Literal,
    codes: HashMap<Symbol, u32>,
}

pub(super) struct Tables {
    domains: BTreeMap<Var, Domain>,
    pub blocks: Vec<Block>,
    /// The candidates for the head.
    pub heads: Option<Block>,
}

/// The literals that give or narrow values, in an order in which each can be grounded over the
/// values found before.
pub(super) fn binding_order(body: &[Literal]) -> Option<Vec<&Literal>> {
    let (mut order, mut known) = (Vec::new(), VarSet::default());
    let mut waiting: Vec<&Literal> = body.iter().collect();
    waiting.sort_by_key(|literal| literal.as_positive().is_none());
    while !waiting.is_empty() {
        let before = waiting.len();
        waiting.retain(|&literal| {
            let (variables, mut bound) = (literal.variables(), known.clone());
            bind_all([literal], &mut bound);
            let is_ready = variables.is_subset(&bound);
            if is_ready && (bound != known || literal.as_positive().is_some()) {
                order.push(literal);
                known = bound;
            }
            !is_ready
        });
        (waiting.len() < before).then_some(())?;
    }
    Some(order)
}

/// The position of each literal that needs a block, and of the comparisons that only filter it.
pub(super) fn with_filters(body: &[Literal]) -> Vec<(usize, Vec<usize>)> {
    let atoms = (0..body.len()).filter(|&position| body[position].as_atom().is_some());
    let mut blocks: Vec<(usize, Vec<usize>)> = atoms.map(|position| (position, Vec::new())).collect();
    for filter in (0..body.len()).filter(|&position| body[position].as_atom().is_none()) {
        let variables = body[filter].variables();
        let mut holders = blocks
            .iter_mut()
            .filter(|(position, _)| variables.is_subset(&body[*position].variables()))
            .peekable();
        if holders.peek().is_some() {
            holders.for_each(|(_, filters)| filters.push(filter));
        } else {
            blocks.push((filter, Vec::new()));
        }
    }
    blocks
}

fn settle(
    outcome: Outcome,
    bytes: usize,
    bench: &Workbench<'_>,
    reports: &mut Vec<Report>,
) -> Result<(), Halt> {
    if let Some(error) = outcome.reports.iter().find(|report| report.is_error()) {
        return Err(error.clone().into());
    }
    reports.extend(outcome.reports);
    bench.watch.check_memory(bytes)?;
    bench.watch.check_time()
}

impl Tables {
    /// `None` if the body can never hold.
    pub fn new(
        body: &[Literal],
        head: Option<&Atom>,
        bench: &mut Workbench<'_>,
        reports: &mut Vec<Report>,
    ) -> Result<Option<Tables>, Halt> {
        let head = head.cloned().map(Literal::positive);
        let mut tables = Tables { domains: BTreeMap::new(), blocks: Vec::new(), heads: None };
        for literal in head.iter().chain(binding_order(body).expect("that would be an obstacle")) {
            tables.narrow(literal, bench, reports)?;
        }
        for (position, filters) in with_filters(body) {
            let block =
                tables.block(&body[position], filters.iter().map(|&filter| &body[filter]), bench, reports)?;
            if block.entries.is_empty() {
                return Ok(None);
            }
            tables.blocks.push(block);
        }
        tables.heads = head.map(|head| tables.block(&head, [].into_iter(), bench, reports)).transpose()?;
        Ok(Some(tables))
    }

    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.domains.keys().copied()
    }

    pub fn size(&self, variable: Var) -> u32 {
        self.domains[&variable].codes.len() as u32
    }

    fn within_domains(&self, literal: &Literal) -> Vec<Literal> {
        let variables = literal.variables();
        let known = variables.iter().filter_map(|variable| self.domains.get(&variable));
        [literal].into_iter().chain(known.map(|domain| &domain.literal)).cloned().collect()
    }

    /// Leaves the literal's variables the values with which it can hold.
    fn narrow(
        &mut self,
        literal: &Literal,
        bench: &mut Workbench<'_>,
        reports: &mut Vec<Report>,
    ) -> Result<(), Halt> {
        let variables = literal.variables();
        let (tuples, outcome) = bench.values(&self.within_domains(literal), &variables.terms(), u64::MAX);
        settle(outcome, tuples.bytes(), bench, reports)?;
        for (column, variable) in variables.iter().enumerate() {
            let mut distinct = TupleSet::new(1);
            (0..tuples.len()).for_each(|row| _ = distinct.insert(&tuples.row(row)[column..=column]));
            let mut values: Vec<Symbol> = (0..distinct.len()).map(|row| distinct.row(row)[0]).collect();
            values.sort_unstable_by(|&a, &b| bench.symbols.compare(a, b));
            let atom = Atom {
                predicate: bench.store.add_facts(distinct),
                arguments: vec![variable.into()],
                span: Span::default(),
            };
            self.domains.insert(
                variable,
                Domain { literal: Literal::positive(atom), codes: values.into_iter().zip(0..).collect() },
            );
        }
        Ok(())
    }

    fn block<'l>(
        &self,
        literal: &Literal,
        filters: impl Iterator<Item = &'l Literal>,
        bench: &mut Workbench<'_>,
        reports: &mut Vec<Report>,
    ) -> Result<Block, Halt> {
        let mut variables = Vec::new();
        let mut note =
            |variable| variables.extend(Some(variable).filter(|variable| !variables.contains(variable)));
        literal.terms().iter().for_each(|term| term.each_variable(&mut note));
        let mut body = self.within_domains(literal);
        body.extend(filters.cloned());
        let outputs: Vec<Term> = variables.iter().copied().map(Term::from).collect();
        let plan = bench.plan(&body, &outputs, &VarSet::default());

        let domains: Vec<&Domain> = variables.iter().map(|variable| &self.domains[variable]).collect();
        let mut entries = Vec::new();
        let outcome =
            plan.run(bench.context(), &[], u64::MAX, &mut Vec::new(), &mut |registers: &[Symbol]| {
                let codes = plan
                    .outputs
                    .iter()
                    .zip(&domains)
                    .map(|(&output, domain)| domain.codes[&registers[output as usize]]);
                entries.push(Entry {
                    codes: codes.collect(),
                    atom: plan.slots.first().map_or(FACT, |slot| slot.atom(registers)),
                });
                bench.watch.check_memory(size_of_val(&entries[..])).is_ok()
            });
        settle(outcome, size_of_val(&entries[..]), bench, reports)?;
        entries.sort_unstable_by(|a, b| a.codes.iter().rev().cmp(b.codes.iter().rev()));
        entries.dedup();
        Ok(Block {
            variables,
            sign: literal.as_atom().map_or(Sign::Positive, |literal| literal.sign),
            entries,
        })
    }
}
