//! Decides on the route of a step that may go as clauses, and completes it. Any thread can do that.

use std::ops::Range;

use crate::completion::{self, Completed, Insight, Partition, RuleSet};
use crate::solve::route::{Handover, Obstacle, Route};

/// The work on a step that needs no solver.
pub(in crate::solve) struct Planner {
    pub(super) rules: RuleSet,
    /// Further constraints, which go as they are.
    pub(super) kept_constraints: RuleSet,
    /// The atoms that keep their rules, whatever those are.
    pub(super) kept_atoms: Vec<i32>,
    pub(super) new_atoms: Range<i32>,
    pub(super) handover: Handover,
    pub(super) insight: Insight,
    pub(super) obstacle: Option<Obstacle>,
}

pub(in crate::solve) struct Plan {
    /// `None` if there were no rules.
    pub(super) route: Option<Route>,
    /// What goes through the backend.
    pub(super) rules: RuleSet,
    pub(super) clauses: Option<Completed>,
}

impl Plan {
    pub(super) fn of_rules(rules: RuleSet, obstacle: &Obstacle) -> Plan {
        Plan { route: (rules.size() > 0).then(|| Route::rules(obstacle)), rules, clauses: None }
    }
}

impl Planner {
    pub fn has_work(&self) -> bool {
        self.obstacle.is_none()
    }

    pub fn plan(self) -> Plan {
        let Planner { mut rules, kept_constraints, kept_atoms, new_atoms, handover, insight, obstacle } =
            self;
        if let Some(obstacle) = obstacle {
            return Plan::of_rules(rules, &obstacle);
        }
        let partition = Partition::new(&rules, new_atoms, &kept_atoms);
        let completed_size = rules.size().saturating_sub(partition.kept_size(&rules));
        let share = completed_size as f64 / (rules.size() + kept_constraints.size()) as f64;
        let obstacle = match () {
            () if partition.has_recursive_sum => Some(Obstacle::RecursiveSum),
            () if handover.is_too_little(share) => Some(Obstacle::MostlyKept),
            () => handover.is_too_small(completed_size).then_some(Obstacle::Small),
        };
        if let Some(obstacle) = obstacle {
            rules.append(kept_constraints);
            return Plan::of_rules(rules, &obstacle);
        }
        let mut kept = partition.kept_rules(&rules);
        kept.append(kept_constraints);
        let clauses = Some(completion::complete(rules, partition, insight));
        Plan { route: Some(Route::clauses(share)), rules: kept, clauses }
    }
}
