//! A body between its lowering and its flattening.

use super::scope::Scope;
use crate::diagnostic::Span;
use crate::ir::{AggregateKind, Element, Emptiness, Literal, Sign, Term, VarSet, emptiness};
use crate::symbol::{Relation, Symbols};

/// A lowered body whose aggregates are not yet split off.
#[derive(Default)]
pub(super) struct Body {
    pub literals: Vec<Literal>,
    pub groups: Vec<Group>,
}

/// An aggregate that still sits in its rule.
pub(super) struct Group {
    pub kind: AggregateKind,
    pub sign: Sign,
    pub guards: Vec<(Relation, Term)>,
    pub elements: Vec<Element>,
    pub span: Span,
}

impl Group {
    pub fn is_theory_atom(&self) -> bool {
        matches!(self.kind, AggregateKind::Theory(..))
    }

    pub fn emptiness(&self, symbols: &Symbols) -> Emptiness {
        match self.kind {
            AggregateKind::Function(function) => emptiness(function, self.sign, &self.guards, symbols),
            _ => Emptiness::Holds,
        }
    }

    pub fn globals(&self, scope: &Scope) -> VarSet {
        let terms =
            self.elements.iter().flat_map(|e| e.condition.iter().flat_map(Literal::terms).chain(&e.tuple));
        VarSet::of_terms(terms).iter().filter(|&variable| scope.get(variable).is_global).collect()
    }

    pub fn outer_variables(&self, scope: &Scope) -> VarSet {
        self.globals(scope).union(&VarSet::of_terms(self.guards.iter().map(|(_, bound)| bound)))
    }

    /// The guard that takes its value from the aggregate, given what is bound.
    pub fn assigned_term(&self, scope: &Scope, bound: &VarSet) -> Option<&Term> {
        let can_assign = matches!(self.kind, AggregateKind::Function(_)) && self.sign == Sign::Positive;
        let binds_more = |term: &Term| {
            let mut found = false;
            term.each_matched_variable(&mut |variable| found |= !bound.contains(variable));
            found
        };
        let (_, term) =
            self.guards.iter().find(|(relation, term)| *relation == Relation::Equal && binds_more(term))?;
        (can_assign && self.globals(scope).is_subset(bound)).then_some(term)
    }

    pub fn bind_assigned(&self, scope: &Scope, bound: &mut VarSet) {
        if let Some(term) = self.assigned_term(scope, bound) {
            term.each_matched_variable(&mut |variable| _ = bound.insert(variable));
        }
    }
}
