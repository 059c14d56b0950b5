//! Everything that ranges over a set of elements: aggregates, conditional literals, conditional
//! disjunctions and theory atoms.
//!
//! ```text
//! busy(D) :- day(D), limit(L), #count { T : task(D,T) } > L.
//! ```
//!
//! is a rule that lists the instances needed, an [`Aggregate`] that answers for each, and a rule
//! that reads the answers:
//!
//! ```text
//! demand(D,L) :- day(D), limit(L).                    % a domain: writes nothing
//! result(D,L) == #count { T : task(D,T) } > L         % for each row of demand
//! busy(D) :- day(D), limit(L), result(D,L).
//! ```

use super::{AggregateFunction, AtomLiteral, Literal, Origin, PredicateId, Sign, Term, VarSet};
use crate::diagnostic::Span;
use crate::symbol::{Name, Relation, Symbol, Symbols};

#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub kind: AggregateKind,
    pub sign: Sign,
    /// The variables of the elements that come from outside.
    pub globals: VarSet,
    /// How the aggregate's value compares with each bound. If it `assigns`, they only spare it the
    /// values that the rule would reject.
    pub guards: Vec<Relation>,
    pub elements: Vec<Element>,
    /// An atom over the globals and then the bounds. In a head, its truth is that of the rule's body.
    pub demand: AtomLiteral,
    /// Over the globals and the value if it `assigns`, else over the columns of the demand. `None` in a head.
    pub result: Option<PredicateId>,
    pub assigns: bool,
    /// It stands for comparisons of an assigned value. So it is only possible if some sum satisfies the
    /// guards, and only a fact if there is just one value.
    pub checks_values: bool,
    pub span: Span,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum AggregateKind {
    Function(AggregateFunction),
    /// The first term of some true element satisfies all guards.
    Any,
    /// A conditional literal in a body: each true condition has a true consequence.
    Conjunction,
    /// A head with conditions: some true condition gets all its consequences.
    Disjunction,
    /// Its bounds are the atom's name and, after this operator, its guard.
    Theory(TheoryRole, Option<Name>),
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum TheoryRole {
    Head,
    Body,
    Directive,
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub clause: Clause,
    pub tuple: Vec<Term>,
    pub condition: Vec<Literal>,
    pub span: Span,
}

/// Conjunctions and disjunctions pair up elements of the two clauses that have equal tuples.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(crate) enum Clause {
    Condition,
    Consequence,
}

impl Aggregate {
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.elements.iter().flat_map(|element| &element.condition)
    }

    /// How many leading columns the result shares with the demand. An assigned value takes the place of the bounds.
    pub fn instance_columns(&self) -> usize {
        if self.assigns { self.globals.len() } else { self.demand.atom.arguments.len() }
    }

    pub fn result_arity(&self) -> usize {
        self.instance_columns() + usize::from(self.assigns)
    }

    /// Whether deriving more elements can make the aggregate possible.
    pub fn depends_positively(&self) -> bool {
        self.sign == Sign::Positive && !self.is_theory_atom()
    }

    pub fn is_theory_atom(&self) -> bool {
        matches!(self.kind, AggregateKind::Theory(..))
    }
}

impl AggregateFunction {
    /// What a tuple adds to a count or a sum, unless that ignores it.
    #[inline]
    pub fn weight(self, tuple: &[Symbol], symbols: &Symbols) -> Option<i64> {
        if self == AggregateFunction::Count {
            return Some(1);
        }
        let weight = symbols.as_number(*tuple.first()?)?;
        (weight >= 0 || self != AggregateFunction::SumPlus).then_some(weight)
    }
}
