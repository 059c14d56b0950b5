//! Joins the elements of an aggregate for one value of its globals.

use crate::instantiate::elements::Elements;
use crate::instantiate::settings::Settings;
use crate::ir::{Aggregate, AggregateKind, Clause, Literal, Sign};
use crate::join::{Context, Outcome, Plan, Query};
use crate::output::GivenAtoms;
use crate::store::{FACT, Lit, Store};
use crate::symbol::{Symbol, Symbols};

pub(super) struct Collector {
    /// One for each element.
    plans: Vec<Plan>,
    /// Collecting stops here, and the caller reports the limit.
    memory_limit: usize,
    /// Atoms of earlier steps, which cannot depend on the aggregate.
    pub given: GivenAtoms,
}

#[derive(Default)]
pub(super) struct Collected {
    pub work: u64,
    pub matches: u64,
    pub reports: Vec<crate::diagnostic::Report>,
    /// A conditional literal has a condition that is certain and no consequence to go with it.
    pub is_refuted: bool,
}

impl Collector {
    /// `is_final` says that no atom will be derived any more.
    pub fn new(
        aggregate: &Aggregate,
        is_final: bool,
        runs: usize,
        store: &mut Store,
        settings: &Settings<'_>,
    ) -> Collector {
        let memory_limit = settings.watch.limits.memory.unwrap_or(usize::MAX);
        let plans = aggregate.elements.iter().map(|element| {
            let mut body = std::borrow::Cow::Borrowed(&element.condition[..]);
            if is_final {
                body.to_mut().iter_mut().for_each(Literal::close);
            }
            let (outputs, given) = (element.tuple.iter().collect(), aggregate.globals.clone());
            Plan::new(
                &Query { body: &body, outputs, given, runs: runs as u32, ..Query::default() },
                store,
                settings.symbols,
            )
        });
        Collector { plans: plans.collect(), memory_limit, given: GivenAtoms::default() }
    }

    pub fn is_valid(&self, store: &Store) -> bool {
        self.plans.iter().all(|plan| plan.is_valid(store))
    }

    pub fn refresh(&self, store: &mut Store, symbols: &Symbols) {
        self.plans.iter().for_each(|plan| plan.refresh(store, symbols));
    }

    pub fn first_plan(&self) -> Option<&Plan> {
        self.plans.first()
    }

    /// `double_negation` gives the literal for `not not` of an atom. `registers` is scratch space.
    pub fn collect(
        &self,
        aggregate: &Aggregate,
        context: Context<'_>,
        globals: &[Symbol],
        elements: &mut Elements,
        mut double_negation: impl FnMut(Lit) -> Lit,
        registers: &mut Vec<Symbol>,
    ) -> Collected {
        elements.clear();
        let mut collected = Collected::default();
        for (number, (plan, element)) in self.plans.iter().zip(&aggregate.elements).enumerate() {
            let can_refute =
                aggregate.kind == AggregateKind::Conjunction && element.clause == Clause::Condition;
            let is_recursive = |slot: &&crate::join::Slot| element.condition[slot.position].is_recursive();
            let recursive: Vec<_> =
                plan.slots.iter().filter(is_recursive).filter(|_| aggregate.depends_positively()).collect();
            let mut is_refuted = false;
            let mut add = |registers: &[Symbol]| {
                let tuple = plan.outputs.iter().map(|&output| registers[output as usize]);
                let condition =
                    plan.slots.iter().filter_map(|slot| match (slot.sign, slot.atom(registers)) {
                        (_, FACT) => None,
                        (Sign::Positive, atom) => Some(atom),
                        // An atom without a number only occurs while foreseeing, when nothing is written.
                        (Sign::Not, atom) => Some(atom.wrapping_neg()),
                        (Sign::NotNot, atom) => Some(double_negation(atom)),
                    });
                let entry = elements.add(number, element.clause, tuple, condition);
                let atoms = recursive.iter().map(|slot| slot.atom(registers));
                elements.recursive_atoms.extend(atoms.filter(|&atom| !self.given.contains(atom)));
                is_refuted = can_refute
                    && elements.is_certain(entry, Clause::Condition)
                    && !elements.is_possible(entry, Clause::Consequence);
                !is_refuted && elements.bytes() <= self.memory_limit
            };
            let Outcome { work, matches, reports, was_aborted, .. } =
                plan.run(context, globals, u64::MAX, registers, &mut add);
            collected.work += work + 1;
            collected.matches += matches;
            collected.reports.extend(reports);
            collected.is_refuted = is_refuted;
            if was_aborted {
                break;
            }
        }
        collected
    }
}
