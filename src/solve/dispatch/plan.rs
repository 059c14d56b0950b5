//! Decides on the route of a step that may go as clauses, and completes it. Any thread can do that.

use std::ops::Range;

use super::Held;
use crate::completion::{self, Completed, Partition, RuleSet};
use crate::solve::route::{Handover, Obstacle, Route};

/// The work on a step that needs no solver.
pub(in crate::solve) struct Planner {
    pub(super) held: Held,
    pub(super) new_atoms: Range<i32>,
    pub(super) handover: Handover,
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
        let Planner { held: Held { rules, externals, .. }, new_atoms, handover, obstacle } = self;
        if let Some(obstacle) = obstacle {
            return Plan::of_rules(rules, &obstacle);
        }
        let partition = Partition::new(&rules, new_atoms, &Vec::from_iter(externals));
        let share = 1.0 - partition.kept_size(&rules) as f64 / rules.size() as f64;
        if partition.has_recursive_sum {
            return Plan::of_rules(rules, &Obstacle::RecursiveSum);
        } else if handover.is_too_little(share) {
            return Plan::of_rules(rules, &Obstacle::Cyclic);
        }
        let (route, kept) = (Some(Route::clauses(share.max(0.0))), partition.kept_rules(&rules));
        Plan { route, rules: kept, clauses: Some(completion::complete(rules, partition)) }
    }
}
