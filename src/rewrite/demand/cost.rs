//! Which definitions are worth a look, and when a restriction clearly pays. Costs are in matches.

use crate::ir::{Literal, Node, variables_of};
use crate::rewrite::Workbench;
use crate::store::Store;
use crate::tuning::or_tiny;

/// Cheaper definitions take a few milliseconds. They are grounded in their turn, which makes their
/// tables available for restricting the others.
pub(super) const WORTH_HOLDING: f64 = or_tiny(50_000.0, 4.0);

/// A guard costs a lookup for each match and may hide a rule's shape from other rewrites, so it must
/// divide the cost by this much.
pub(super) const GAIN: f64 = or_tiny(3.0, 0.9);

/// Listing needed values may take a few passes over the tables that give them, and small tables
/// count as this many rows more. It is all wasted if the values turn out to be too many.
const TRACING_STEPS_PER_ROW: u64 = 4;
const TRACING_FREE_ROWS: u64 = or_tiny(25_000, 10);

/// All tracing of one run shares an allowance of steps, so that attempts which fail cost little of what they
/// might have saved. Each held definition adds a share of its cost. That of a recursion is only a bound, so
/// it adds a share of the rows that it reads, which a guard that pays can hardly outnumber.
const FREE_ALLOWANCE: u64 = or_tiny(40_000, 400);
const ALLOWANCE_PER_MATCH: f64 = 1.0 / 64.0;
const ALLOWANCE_PER_ROW: f64 = 0.5;
/// Enough to hand constants on, when the allowance is used up.
const LEAST_BUDGET: u64 = or_tiny(2_000, 20);

/// Rules are read again in each attempt and each sweep, and layers of definitions make for many of both. So
/// there is an allowance of such visits too: a few for each rule, and one for so many of the steps above.
const FREE_VISITS: u64 = or_tiny(500, 40);
const VISITS_PER_NODE: u64 = 2;
const STEPS_PER_VISIT: u64 = 100;
/// Passing over a component that is held back is this many times quicker than a visit.
const PASSES_PER_VISIT: usize = 16;

/// Each release of a single definition costs a tracing of the demand. After this many, all that are
/// held are released together.
pub(super) const MAX_SINGLE_RELEASES: usize = 8;

/// A sample has this many matches, unless this many walks do not find them.
const SAMPLE: (u32, u32) = (48, 1_000);

fn table_sizes<'b>(body: &'b [Literal], store: &'b Store) -> impl Iterator<Item = u32> + 'b {
    body.iter().filter_map(Literal::as_positive).map(|literal| store[literal.atom.predicate].len())
}

pub(super) fn tracing_budget(body: &[Literal], store: &Store) -> u64 {
    TRACING_STEPS_PER_ROW * (TRACING_FREE_ROWS + table_sizes(body, store).map(u64::from).sum::<u64>())
}

/// What tracing may still take.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    steps: u64,
    visits: u64,
}

impl Allowance {
    pub const UNLIMITED: Allowance = Allowance { steps: u64::MAX, visits: u64::MAX };

    pub fn for_program(nodes: usize) -> Allowance {
        Allowance { steps: FREE_ALLOWANCE, visits: FREE_VISITS + VISITS_PER_NODE * nodes as u64 }
    }

    /// Adds the share of a definition that is held back at this cost.
    pub fn earn<'n>(&mut self, nodes: impl Iterator<Item = &'n Node> + Clone, cost: f64, store: &Store) {
        let steps = if nodes.clone().any(is_recursive) {
            let largest = nodes.flat_map(Node::read_predicates).map(|predicate| store[predicate].len()).max();
            (ALLOWANCE_PER_ROW * f64::from(largest.unwrap_or(0))) as u64
        } else {
            (ALLOWANCE_PER_MATCH * cost) as u64
        };
        self.steps = self.steps.saturating_add(steps);
        self.visits = self.visits.saturating_add(steps / STEPS_PER_VISIT);
    }

    /// The steps for one attempt, which leave as many for those after it.
    pub fn steps_for_attempt(self) -> u64 {
        LEAST_BUDGET.max(self.steps / 2)
    }

    pub fn spend_steps(&mut self, steps: u64) {
        self.steps = self.steps.saturating_sub(steps);
    }

    pub fn has_visits(self) -> bool {
        self.visits > 0
    }

    pub fn spend_visits(&mut self, visits: usize) {
        self.visits = self.visits.saturating_sub(visits as u64);
    }

    pub fn spend_on_sweep(&mut self, components: usize) {
        self.spend_visits(components.div_ceil(PASSES_PER_VISIT));
    }
}

pub(super) fn is_recursive(node: &Node) -> bool {
    matches!(node, Node::Rule(rule) if rule.is_recursive())
}

/// An estimate, or zero if the sizes of the tables show that it is not worth holding.
pub(super) fn of_component<'n>(
    nodes: impl Iterator<Item = &'n Node> + Clone,
    bench: &mut Workbench<'_>,
) -> f64 {
    if nodes.clone().any(is_recursive) {
        // No sample tells how far a recursion goes. Each row that it starts from may meet each row that it reads.
        let rows = |predicate| bench.store[predicate].len();
        let starts = nodes.clone().flat_map(Node::written).map(rows).max().unwrap_or(0);
        let largest = nodes.flat_map(Node::read_predicates).map(rows).max().unwrap_or(0);
        return f64::from(starts) * f64::from(largest);
    }
    let bodies: Vec<_> = nodes.flat_map(Node::joins).map(|join| join.body).collect();
    let may_be_costly = |body: &[Literal]| {
        body.iter().any(|literal| matches!(literal, Literal::Range(..)))
            || table_sizes(body, bench.store).map(f64::from).product::<f64>() >= WORTH_HOLDING
    };
    if !bodies.iter().any(|body| may_be_costly(body)) {
        return 0.0;
    }
    bodies.iter().map(|body| matches(body, bench)).sum()
}

/// An estimate.
pub(super) fn matches(body: &[Literal], bench: &mut Workbench<'_>) -> f64 {
    bench.sample(body, &variables_of(body).terms(), SAMPLE).matches
}
