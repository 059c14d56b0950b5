//! Decides on the route of a step, and does all for it that needs no solver.

use std::ops::Range;

use crate::clauses::{self, Completed, Partition};
use crate::route::{Route, Wish};
use crate::rules::Program;

pub struct Plan {
    pub route: Route,
    /// What goes through the backend.
    pub rules: Program,
    pub clauses: Option<Completed>,
}

impl Plan {
    /// The heads are all among `new_atoms`. `foreign` are atoms to which the solver gives a meaning of its own.
    pub fn new(program: Program, new_atoms: Range<i32>, foreign: &[i32], wish: Wish) -> Plan {
        let partition = Partition::new(&program.rules, new_atoms, foreign);
        let route = wish.route(program.size(), partition.kept_size(&program.rules));
        if let Route::Rules(_) = route {
            return Plan { route, rules: program, clauses: None };
        }
        let rules = Program { rules: partition.kept_rules(&program.rules), ..Program::default() };
        Plan { route, rules, clauses: Some(clauses::complete(program, partition)) }
    }
}
