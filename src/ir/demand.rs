//! The rules that list the instances of an aggregate.
//!
//! An aggregate that cannot hold when it is empty is only asked for where it has an element:
//!
//! ```text
//! near(A,B) :- job(A), job(B), 1 #count { R : uses(R,A), uses(R,B) }.
//! ```
//!
//! has the demand below, whose join can start from `uses` and never sees all pairs of jobs.
//!
//! ```text
//! demand(A,B) :- job(A), job(B), uses(R,A), uses(R,B).
//! ```

use super::{
    Aggregate, AggregateFunction, AggregateKind, Element, Head, Literal, Rule, Sign, Term, Var, VarSet,
    first_unused, variables_of,
};
use crate::symbol::{Relation, Symbol, Symbols};

/// Each element that may be the one to be there joins the body again.
const MAX_DRIVING_ELEMENTS: usize = 16;

impl Aggregate {
    /// The rules that fill the demand from a body. A negated aggregate is only driven by its elements if
    /// the rule `derives_nothing`: otherwise they might wait for the very answer that waits for them.
    pub fn demand_rules(&self, body: Vec<Literal>, derives_nothing: bool, symbols: &Symbols) -> Vec<Rule> {
        let rule = |body| Rule::new(Head::Domain(self.demand.atom.clone()), body, self.origin);
        let may_be_driven = (self.sign == Sign::Positive || derives_nothing) && self.is_worth_driving(&body);
        let Some((when_empty, drivers)) = may_be_driven.then(|| self.ways_to_hold(symbols)).flatten() else {
            return vec![rule(body)];
        };
        let offset = first_unused(&body);
        let apart =
            |variable: Var| (!self.globals.contains(variable)).then(|| variable.shifted(offset).into());
        let conditions = drivers.into_iter().map(|element| {
            let mut condition = element.condition.clone();
            condition.iter_mut().for_each(|literal| literal.substitute(&apart));
            condition
        });
        conditions.chain(when_empty).map(|extra| rule([&body[..], &extra].concat())).collect()
    }

    /// Whether the body may have many more matches than any of its tables has rows.
    fn is_worth_driving(&self, body: &[Literal]) -> bool {
        let lists_globals = |literal: &Literal| {
            literal.as_positive().is_some() && self.globals.is_subset(&literal.variables())
        };
        // A function of the user's must not see more instances for this.
        self.globals.len() > 1 && !body.iter().any(lists_globals) && !self.literals().any(Literal::is_call)
    }

    /// The tests under which it holds when empty, if it can, and the elements of which it needs one otherwise.
    fn ways_to_hold(&self, symbols: &Symbols) -> Option<(Option<Vec<Literal>>, Vec<&Element>)> {
        let AggregateKind::Function(function) = self.kind else { return None };
        let bounds = &self.demand.atom.arguments[self.globals.len()..];
        let guards: Vec<_> = self.guards.iter().copied().zip(bounds.iter().cloned()).collect();
        let when_empty = match emptiness(function, self.sign, &guards, symbols) {
            Emptiness::Holds => return None,
            Emptiness::Fails => None,
            Emptiness::Depends => {
                let empty = Term::Value(empty_value(function));
                let test = |(relation, bound): &(_, Term)| {
                    Literal::Compare(*relation, [empty.clone(), bound.clone()])
                };
                Some(guards.iter().map(test).collect())
            }
        };
        let mut drivers: Vec<&Element> = self.elements.iter().collect();
        if function == AggregateFunction::Count && self.sign != Sign::Not {
            self.drop_weakest(&mut drivers, least_count(&guards).saturating_sub(1));
        }
        let can_drive = drivers.iter().all(|element| self.listed_globals(element) > 0);
        (can_drive && (1..=MAX_DRIVING_ELEMENTS).contains(&drivers.len())).then_some((when_empty, drivers))
    }

    /// With `2 { a(X); e(X,Y) }`, `a(X)` alone is not enough, so it need not drive.
    fn drop_weakest(&self, drivers: &mut Vec<&Element>, mut too_few: usize) {
        drivers.sort_by_key(|element| self.listed_globals(element));
        too_few = too_few.min(drivers.len().saturating_sub(1));
        drivers.retain(|element| {
            let is_dropped = too_few > 0 && VarSet::of_terms(&element.tuple).is_subset(&self.globals);
            too_few -= usize::from(is_dropped);
            !is_dropped
        });
    }

    /// How many globals the element's positive atoms have.
    fn listed_globals(&self, element: &Element) -> usize {
        let positive = element.condition.iter().filter(|literal| literal.as_positive().is_some());
        variables_of(positive).intersection(&self.globals).len()
    }
}

/// What becomes of an aggregate without elements.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Emptiness {
    Fails,
    /// It fails for most values of its bounds.
    Depends,
    /// It holds, or is likely to.
    Holds,
}

pub(crate) fn emptiness(
    function: AggregateFunction,
    sign: Sign,
    guards: &[(Relation, Term)],
    symbols: &Symbols,
) -> Emptiness {
    let outcome = |(relation, bound): &(Relation, Term)| {
        bound.as_value().map(|bound| symbols.satisfies(empty_value(function), *relation, bound))
    };
    let asks_for_more = |(relation, bound): &(Relation, Term)| {
        let upwards = if function == AggregateFunction::Min { relation.flipped() } else { *relation };
        bound.as_value().is_none()
            && matches!(upwards, Relation::Greater | Relation::GreaterOrEqual | Relation::Equal)
    };
    match sign {
        Sign::Not if guards.iter().all(|guard| outcome(guard) == Some(true)) => Emptiness::Fails,
        Sign::Not => Emptiness::Holds,
        _ if guards.iter().any(|guard| outcome(guard) == Some(false)) => Emptiness::Fails,
        _ if guards.iter().any(asks_for_more) => Emptiness::Depends,
        _ => Emptiness::Holds,
    }
}

fn empty_value(function: AggregateFunction) -> Symbol {
    match function {
        AggregateFunction::Min => Symbol::SUPREMUM,
        AggregateFunction::Max => Symbol::INFIMUM,
        AggregateFunction::Count | AggregateFunction::Sum | AggregateFunction::SumPlus => Symbol::ZERO,
    }
}

/// The least count that the constant guards allow.
fn least_count(guards: &[(Relation, Term)]) -> usize {
    let least = |(relation, bound): &(Relation, Term)| {
        let bound = usize::try_from(bound.as_value()?.as_small()?).ok()?;
        match relation {
            Relation::GreaterOrEqual | Relation::Equal => Some(bound),
            Relation::Greater => Some(bound + 1),
            _ => None,
        }
    };
    guards.iter().filter_map(least).max().unwrap_or(0)
}
