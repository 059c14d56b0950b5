//! What must hold of every node, whether it comes from the source or from a rewrite.

use super::{Atom, Literal, Node, VarSet, bind_all, variables_of};
use crate::store::Store;

impl Node {
    /// Which invariant of the core language the node breaks, if any. The store has its tables.
    pub fn flaw(&self, store: &Store) -> Option<&'static str> {
        let fits = |atom: &Atom| store[atom.predicate].arity() == atom.arguments.len();
        let fits_its_head = match self {
            Node::Rule(rule) => rule.head.atoms().iter().all(fits),
            Node::Aggregate(aggregate) => {
                aggregate.result.is_none_or(|result| store[result].arity() == aggregate.result_arity())
            }
        };
        if !fits_its_head || !self.read().all(|literal| fits(&literal.atom)) {
            return Some("an atom does not have the arity of its table");
        }
        if let Node::Rule(rule) = self
            && rule.head.is_silent()
            && !rule.body.iter().filter_map(Literal::as_atom).all(|literal| literal.silent)
        {
            return Some("a rule that writes nothing has a literal that would be written");
        }
        let is_unsafe = self.joins().into_iter().any(|join| {
            let mut bound = VarSet::default();
            bind_all(join.body.iter(), &mut bound);
            !variables_of(join.body.iter()).union(&VarSet::of_terms(join.outputs)).is_subset(&bound)
        });
        is_unsafe.then_some("a variable is not bound by the body")
    }
}
