//! Measures the groups of an aggregate, one for each value of its globals, in the live tables.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::draft::{Draft, Obstacle, Value};
use crate::ir::{
    AggregateFunction, Element, Literal, PredicateId, Term, VarSet, is_safe, safe_part, variables_of,
};
use crate::join::Plan;
use crate::rewrite::{Workbench, is_stratified};
use crate::store::{FACT, TupleSet};
use crate::symbol::Symbol;

type Tuple = SmallVec<[Symbol; 4]>;

/// Of some groups that have elements, taken together.
#[derive(Clone, Copy, Default)]
pub(super) struct Size {
    pub groups: f64,
    /// Of the elements' conditions.
    pub matches: f64,
    /// The matches that take a rule, since their tuple is not simply one atom.
    pub definitions: f64,
    /// How many values can come out, at most.
    pub values: f64,
    /// The literals in the weight rules for all those values.
    pub listed_literals: f64,
    /// The absolute weights of the heaviest group, added up.
    pub weight: u64,
}

impl Size {
    fn add(&mut self, other: Size) {
        self.groups += other.groups;
        self.matches += other.matches;
        self.definitions += other.definitions;
        self.values += other.values;
        self.listed_literals += other.listed_literals;
        self.weight = self.weight.max(other.weight);
    }
}

/// Remembers each group, by the result of its aggregate and its globals, since many rules may read it.
#[derive(Default)]
pub(super) struct Census(HashMap<(PredicateId, Tuple), Size>);

impl Census {
    /// Covers all groups that the draft can ask for. It is an obstacle if each has just one value.
    pub fn measure(
        &mut self,
        value: &Value<'_>,
        draft: &Draft<'_>,
        bench: &mut Workbench<'_>,
    ) -> Result<Size, Obstacle> {
        let aggregate = value.aggregate;
        if aggregate.elements.iter().all(|element| is_stratified(&element.condition, bench.store)) {
            return Err(value.obstacle());
        }
        let overflows = bench.overflows.count();
        let groups = groups_with_elements(value, draft, bench).ok_or(value.obstacle())?;
        let (mut total, mut plans) = (Size::default(), None);
        for globals in groups {
            let key = (value.result(), globals);
            if !self.0.contains_key(&key) {
                let plans = plans.get_or_insert_with(|| {
                    let plan = |element: &Element| {
                        bench.plan(&element.condition, &element.tuple, &aggregate.globals)
                    };
                    aggregate.elements.iter().map(plan).collect::<Vec<_>>()
                });
                let size = measure_group(value.function(), plans, &key.1, bench);
                if bench.overflows.count() > overflows {
                    break;
                }
                self.0.insert(key.clone(), size);
            }
            total.add(self.0[&key]);
        }
        let is_of_use = total.values > total.groups && bench.overflows.count() == overflows;
        is_of_use.then_some(total).ok_or(value.obstacle())
    }
}

/// `None` if a recursion has yet to find the globals, or if grounding is to stop.
fn groups_with_elements(
    value: &Value<'_>,
    draft: &Draft<'_>,
    bench: &mut Workbench<'_>,
) -> Option<Vec<Tuple>> {
    if value.arguments.is_empty() {
        return Some(vec![Tuple::new()]);
    }
    let (globals, whole) = (VarSet::of_terms(&value.arguments), draft.finished_body());
    let near = whole.iter().filter(|literal| literal.variables().intersects(&globals));
    let near = safe_part(near.cloned().collect(), &VarSet::default()).0;
    let read: Vec<Literal> = whole.iter().chain(value.aggregate.literals()).cloned().collect();
    let budget = bench.side_budget(&read);
    // A dense body is slow to join, and the literals that touch the globals then give a few groups too many.
    let attempts = [(&whole, budget), (&near, budget), (&whole, u64::MAX)];
    attempts.into_iter().find_map(|(body, work_limit)| groups_of(body, value, draft, work_limit, bench))
}

fn groups_of(
    body: &[Literal],
    value: &Value<'_>,
    draft: &Draft<'_>,
    work_limit: u64,
    bench: &mut Workbench<'_>,
) -> Option<Vec<Tuple>> {
    let mut groups = TupleSet::new(value.arguments.len());
    for element in draft.elements(value) {
        let joined = [body, &element.condition].concat();
        (is_safe(&joined) && VarSet::of_terms(&value.arguments).is_subset(&variables_of(&joined)))
            .then_some(())?;
        let (found, outcome) = bench.values(&joined, &value.arguments, work_limit);
        (!outcome.was_aborted).then_some(())?;
        (0..found.len()).for_each(|row| _ = groups.insert(found.row(row)));
    }
    Some((0..groups.len()).map(|row| Tuple::from_slice(groups.row(row))).collect())
}

fn measure_group(
    function: AggregateFunction,
    plans: &[Plan],
    globals: &[Symbol],
    bench: &Workbench<'_>,
) -> Size {
    let (mut is_certain, mut scratch) = (HashMap::<Tuple, bool>::new(), Vec::new());
    let (mut matches, mut definitions) = (0, 0);
    for plan in plans {
        let mut add = |registers: &[Symbol]| {
            let tuple = plan.outputs.iter().map(|&output| registers[output as usize]).collect();
            let (atoms, tuples) =
                (plan.slots.iter().filter(|slot| slot.atom(registers) != FACT).count(), is_certain.len());
            *is_certain.entry(tuple).or_default() |= atoms == 0;
            definitions += u32::from(atoms > 1 || atoms == 1 && is_certain.len() == tuples);
            bench.watch.check_memory(is_certain.allocation_size()).is_ok()
        };
        matches += plan.run(bench.context(), globals, u64::MAX, &mut scratch, &mut add).matches;
    }
    let undecided = is_certain.values().filter(|&&is_certain| !is_certain).count() as f64;
    let size = Size {
        groups: 1.0,
        matches: matches as f64,
        definitions: definitions.into(),
        values: undecided + 1.0,
        ..Size::default()
    };
    let weight_of = |tuple: &Tuple| function.weight(tuple, bench.symbols).map_or(0, i64::unsigned_abs);
    if matches!(function, AggregateFunction::Min | AggregateFunction::Max) {
        return size;
    }
    let mut weights: Vec<u64> = is_certain
        .iter()
        .filter(|(_, is_certain)| !**is_certain)
        .map(|(tuple, _)| weight_of(tuple))
        .collect();
    weights.retain(|&weight| weight > 0);
    weights.sort_unstable();
    // Equal weights are only told apart by how many are taken.
    let choices: f64 = weights.chunk_by(u64::eq).map(|equal| equal.len() as f64 + 1.0).product();
    let values = choices.min(1.0 + weights.iter().map(|&weight| weight as f64).sum::<f64>());
    let weight = is_certain.keys().map(weight_of).fold(0, u64::saturating_add);
    Size { values, listed_literals: values * weights.len() as f64, weight, ..size }
}

/// About how many instances the draft has, before any value is compared.
pub(super) fn instances(draft: &Draft<'_>, bench: &mut Workbench<'_>) -> f64 {
    let body = draft.finished_body();
    let compared = draft.comparisons.iter().flat_map(Literal::terms);
    let arguments = draft.values.iter().flat_map(|value| &value.arguments);
    let told_apart = VarSet::of_terms(draft.head.terms().chain(compared).chain(arguments));
    let outputs: Vec<Term> = told_apart.intersection(&variables_of(&body)).terms();
    bench.sample(&body, &outputs, super::price::SAMPLE).matches
}
