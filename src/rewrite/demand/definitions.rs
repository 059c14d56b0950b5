//! Which predicates are merely defined, and which of those nothing needs.
//!
//! A predicate is merely defined if the permissions let its atoms be left out: they are hidden, and follow
//! from the others without ruling out or multiplying any answer set.

use crate::analysis::Permissions;
use crate::ir::{Node, PredicateId};
use crate::rewrite::passes::Pass;

/// Both lists are indexed by the program's predicates.
pub(super) struct Definitions {
    pub is_merely_defined: Vec<bool>,
    pub is_needed: Vec<bool>,
}

impl Definitions {
    pub fn new(permissions: &Permissions<'_>) -> Definitions {
        let count = permissions.program().predicates.len();
        let may_omit = |index| Pass::Restrict.may_omit(PredicateId::new(index), permissions);
        let mut definitions =
            Definitions { is_merely_defined: (0..count).map(may_omit).collect(), is_needed: Vec::new() };
        let statements =
            permissions.program().nodes.iter().filter(|node| definitions.merely_defines(node).is_none());
        definitions.is_needed = permissions.uses().upstream(statements.flat_map(Node::read_predicates));
        definitions
    }

    /// Whether the node does nothing but define a predicate that is merely defined.
    pub fn merely_defines(&self, node: &Node) -> Option<PredicateId> {
        node.written().next().filter(|predicate| self.is_merely_defined[predicate.index()])
    }
}
