//! Turns the comparisons of values into aggregates with guards.
//!
//! ```text
//! :- S = #max {..}, limit(L), S > L.
//! :- A = #sum { X : left(X) }, B = #count { Y : right(Y) }, A > 2*B+1.
//! ```
//!
//! become
//!
//! ```text
//! :- limit(L), #max {..} > L.
//! :- #sum { X,0,X : left(X); -2,1,Y : right(Y) } > 1.
//! ```

use super::draft::{Draft, Obstacle, Value};
use super::parts::{self, Algebra, Part, Weighted};
use crate::ir::{Aggregate, AggregateFunction, AggregateKind, Atom, AtomLiteral, Literal, Node, Sign, Term};
use crate::rewrite::Workbench;
use crate::rewrite::terms::absolute;
use crate::rewrite::workbench::helper_literal;
use crate::symbol::Relation;

/// One of the ways in which the comparisons can hold. There are several for the likes of `|A-B| > 3`.
pub(super) struct Case<'d> {
    /// Comparisons that have no value left.
    tests: Vec<Literal>,
    pub aggregates: Vec<Guarded<'d>>,
}

/// An aggregate that is not yet a node.
pub(super) struct Guarded<'d> {
    pub parts: Vec<Part<'d>>,
    guards: Vec<(Relation, Term)>,
}

/// One of these holds exactly if the draft's comparisons do.
pub(super) fn cases(algebra: Algebra<'_>) -> Result<Vec<Case<'_>>, Obstacle> {
    let mut alternatives = vec![algebra.draft.comparisons.clone()];
    absolute::expand(&mut alternatives, algebra.numbers, &|operand| algebra.draft.has_values([operand]));
    alternatives.into_iter().map(|comparisons| Case::new(comparisons, algebra)).collect()
}

impl<'d> Case<'d> {
    fn new(comparisons: Vec<Literal>, algebra: Algebra<'d>) -> Result<Case<'d>, Obstacle> {
        let mut case = Case { tests: Vec::new(), aggregates: Vec::new() };
        for comparison in comparisons {
            match &comparison {
                Literal::Compare(relation, sides) if algebra.draft.has_values(sides) => {
                    let new = Guarded::new(*relation, sides, algebra)?;
                    match case.aggregates.iter_mut().find(|known| known.has_parts(&new.parts)) {
                        Some(known) => known.guards.extend(new.guards),
                        None => case.aggregates.push(new),
                    }
                }
                _ => case.tests.push(comparison),
            }
        }
        Ok(case)
    }

    /// Whether its guards can be possible, and certain, exactly where the values would be. A head whose value
    /// has vanished, or is multiplied by zero, may become a fact.
    pub fn is_exact(&self, draft: &Draft<'_>) -> bool {
        let has_no_facts = draft.head.atoms().is_empty() || draft.head.is_silent();
        let stays_undecided =
            |value| self.parts_of(value).any(|part| part.constant_factor().is_some_and(|factor| factor != 0));
        let is_exact = |value| (has_no_facts || stays_undecided(value)) && Value::is_listed_as_written(value);
        !self.splits_a_value(draft) && draft.values.iter().all(is_exact)
    }

    /// Two aggregates over one value may each be possible, with different sums.
    pub fn splits_a_value(&self, draft: &Draft<'_>) -> bool {
        draft.values.iter().any(|value| self.parts_of(value).count() > 1)
    }

    fn parts_of(&self, value: &Value<'_>) -> impl Iterator<Item = &Part<'d>> {
        let variable = value.variable;
        self.aggregates
            .iter()
            .flat_map(|guarded| &guarded.parts)
            .filter(move |part| part.value.variable == variable)
    }

    /// The draft's body with the results of the aggregates. Those and their demands are added to `nodes`.
    pub fn body(
        &self,
        checks_values: bool,
        algebra: Algebra<'_>,
        nodes: &mut Vec<Node>,
        bench: &mut Workbench<'_>,
    ) -> Vec<Literal> {
        let mut body = [&algebra.draft.body[..], &self.tests].concat();
        for guarded in &self.aggregates {
            let (mut aggregate, result) = guarded.as_node(checks_values, algebra, bench);
            aggregate.demand.open = body.iter().any(Literal::is_recursive);
            let derives_nothing = algebra.draft.head.atoms().is_empty();
            let demand = aggregate.demand_rules(body.clone(), derives_nothing, bench.symbols);
            nodes.extend(demand.into_iter().map(Node::Rule));
            nodes.push(Node::Aggregate(Box::new(aggregate)));
            body.push(helper_literal(result, body.iter()));
        }
        body
    }
}

impl<'d> Guarded<'d> {
    /// It is an obstacle if the weights would not fit the solver.
    fn new(relation: Relation, sides: &[Term; 2], algebra: Algebra<'d>) -> Result<Guarded<'d>, Obstacle> {
        let guarded = match Guarded::of_lone_value(relation, sides, algebra) {
            Some(guarded) => guarded,
            None => Guarded::of_sum(relation, sides, algebra)?,
        };
        let fits = guarded.parts.iter().map(|part| part.heaviest).sum::<f64>() <= f64::from(i32::MAX);
        fits.then_some(guarded).ok_or_else(|| algebra.draft.obstacle_in(sides))
    }

    /// The value may be that of any function, and the bound any term.
    fn of_lone_value(
        relation: Relation,
        [left, right]: &[Term; 2],
        algebra: Algebra<'d>,
    ) -> Option<Guarded<'d>> {
        [(left, relation, right), (right, relation.flipped(), left)].into_iter().find_map(
            |(lone, relation, bound)| {
                let value = algebra
                    .draft
                    .value(lone.as_variable()?)
                    .filter(|_| !algebra.draft.has_values([bound]))?;
                Some(Guarded {
                    parts: vec![algebra.part(value, algebra.number(1))],
                    guards: vec![(relation, bound.clone())],
                })
            },
        )
    }

    /// Both sides must be integers: `S+1 < L` holds where `L` is a name, and `S < L-1` is undefined there.
    fn of_sum(
        mut relation: Relation,
        sides: &[Term; 2],
        algebra: Algebra<'d>,
    ) -> Result<Guarded<'d>, Obstacle> {
        let mut sum = algebra.numbers.difference(sides).ok_or_else(|| algebra.draft.obstacle_in(sides))?;
        // With one sign for both, `A-B < 3` and `B-A < 3` are guards of one aggregate.
        if algebra.read(&sum)?.parts[0].constant_factor().is_some_and(i64::is_negative) {
            sum.negate();
            relation = relation.flipped();
        }
        let Weighted { parts, mut rest } = algebra.read(&sum)?;
        rest.negate();
        Ok(Guarded { parts, guards: vec![(relation, algebra.numbers.spell(&rest))] })
    }

    fn has_parts(&self, parts: &[Part<'_>]) -> bool {
        let is_same = |(own, other): (&Part<'_>, &Part<'_>)| {
            own.value.variable == other.value.variable
                && own.factor.corresponds(&other.factor, &mut |a, b| a == b)
        };
        self.parts.len() == parts.len() && self.parts.iter().zip(parts).all(is_same)
    }

    /// Also returns the atom of its result.
    fn as_node(
        &self,
        checks_values: bool,
        algebra: Algebra<'_>,
        bench: &mut Workbench<'_>,
    ) -> (Aggregate, Atom) {
        let (function, elements) = match &self.parts[..] {
            [only] if only.constant_factor() == Some(1) => {
                (only.value.function(), algebra.draft.elements(only.value))
            }
            parts => (AggregateFunction::Sum, algebra.elements(parts)),
        };
        let (globals, span) = (parts::globals(&self.parts), self.parts[0].value.aggregate.span);
        let (guards, bounds): (Vec<Relation>, Vec<Term>) = self.guards.iter().cloned().unzip();
        let columns = [globals.terms(), bounds].concat();
        let [demand, result] = [(); 2].map(|()| Atom { span, ..bench.new_atom(columns.clone()) });
        let aggregate = Aggregate {
            kind: AggregateKind::Function(function),
            sign: Sign::Positive,
            globals,
            guards,
            elements,
            demand: AtomLiteral { sign: Sign::Positive, atom: demand, silent: true, open: false },
            result: Some(result.predicate),
            assigns: false,
            checks_values,
            span,
            origin: algebra.draft.origin,
        };
        (aggregate, result)
    }
}
