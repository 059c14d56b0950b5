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

use super::draft::{Comparison, Draft, Obstacle, Value};
use super::linear::{Algebra, Linear};
use crate::diagnostic::Span;
use crate::ir::{
    Aggregate, AggregateFunction, AggregateKind, Atom, AtomLiteral, Clause, Element, Literal, Node,
    Predicate, PredicateId, Sign, Term, VarSet,
};
use crate::symbol::{BinaryOp, Relation, Symbols, UnaryOp};

/// Each `|A-B| > 3` doubles the rule.
const MAX_BODIES: usize = 8;

/// An aggregate that is not yet a node.
struct Guarded {
    function: AggregateFunction,
    elements: Vec<Element>,
    globals: VarSet,
    guards: Vec<(Relation, Term)>,
    span: Span,
}

/// Whether the guards can only seem satisfiable if they are. Between two bounds, a sum may have no value.
pub(super) fn are_exact(draft: &Draft<'_>) -> bool {
    let has_one_bound = |comparisons: &Vec<Comparison>| {
        comparisons.len() <= 1 && comparisons.iter().all(|(relation, _)| *relation != Relation::Equal)
    };
    alternatives(draft).is_ok_and(|alternatives| alternatives.iter().all(has_one_bound))
}

/// Bodies without values, of which one holds exactly if the draft's body and comparisons do.
/// Their aggregates are added to `nodes`.
pub(super) fn bodies(
    draft: &Draft<'_>,
    predicates: &mut Vec<Predicate>,
    nodes: &mut Vec<Node>,
    symbols: &Symbols,
) -> Result<Vec<Vec<Literal>>, Obstacle> {
    let mut bodies = Vec::new();
    for comparisons in alternatives(draft)? {
        let mut body = draft.body.clone();
        for guarded in aggregates(comparisons, Algebra { draft, symbols }, &mut body)? {
            let (aggregate, result) = guarded.into_node(draft, predicates);
            let derives_nothing = draft.head.atoms().is_empty();
            nodes.extend(
                aggregate.demand_rules(body.clone(), derives_nothing, symbols).into_iter().map(Node::Rule),
            );
            nodes.push(Node::Aggregate(Box::new(aggregate)));
            body.push(Literal::positive(result));
        }
        bodies.push(body);
    }
    Ok(bodies)
}

/// The comparisons with a value on the left of each, and with `|E|` spelt out as `E` and `-E`.
fn alternatives(draft: &Draft<'_>) -> Result<Vec<Vec<Comparison>>, Obstacle> {
    let is_absolute =
        |term: &Term| matches!(term, Term::Unary(UnaryOp::Absolute, ..)) && draft.has_values([term]);
    let mut alternatives = vec![Vec::new()];
    for (relation, [left, right]) in &draft.comparisons {
        let is_flipped = !draft.has_values([left]) || is_absolute(right);
        let (left, relation, right) =
            if is_flipped { (right, relation.flipped(), left) } else { (left, *relation, right) };
        let compared = |term: Term| (relation, [term, right.clone()]);
        let choices = match left {
            Term::Unary(UnaryOp::Absolute, operand, span) => {
                let negated = Term::Unary(UnaryOp::Minus, operand.clone(), *span);
                let both = [(**operand).clone(), negated].map(compared);
                match relation {
                    Relation::Less | Relation::LessOrEqual => vec![both.into()],
                    Relation::Greater | Relation::GreaterOrEqual => both.map(|one| vec![one]).into(),
                    Relation::Equal | Relation::NotEqual => vec![vec![compared(left.clone())]],
                }
            }
            _ => vec![vec![compared(left.clone())]],
        };
        if alternatives.len() * choices.len() > MAX_BODIES {
            return Err(draft.any_obstacle());
        }
        let extended = |known: &Vec<Comparison>| {
            choices.iter().map(|more| [&known[..], more].concat()).collect::<Vec<_>>()
        };
        alternatives = alternatives.iter().flat_map(extended).collect();
    }
    Ok(alternatives)
}

/// Adds to `body` what the aggregates need in order to be defined.
fn aggregates(
    comparisons: Vec<Comparison>,
    algebra: Algebra<'_>,
    body: &mut Vec<Literal>,
) -> Result<Vec<Guarded>, Obstacle> {
    let draft = algebra.draft;
    let (mut plain, mut sums) = (Vec::<(&Value<'_>, Guarded)>::new(), Vec::new());
    for (relation, [left, right]) in comparisons {
        let lone_value = left.as_variable().and_then(|variable| draft.value(variable));
        let Some(value) = lone_value.filter(|_| !draft.has_values([&right])) else {
            sums.push(Guarded::linear(&left, relation, &right, algebra, body)?);
            continue;
        };
        match plain.iter_mut().find(|(known, _)| known.variable == value.variable) {
            Some((_, guarded)) => guarded.guards.push((relation, right)),
            None => plain.push((value, Guarded::plain(value, (relation, right), draft))),
        }
    }
    Ok(plain.into_iter().map(|(_, guarded)| guarded).chain(sums).collect())
}

impl Guarded {
    fn plain(value: &Value<'_>, guard: (Relation, Term), draft: &Draft<'_>) -> Guarded {
        Guarded {
            function: value.function(),
            elements: draft.elements(value),
            globals: VarSet::of_terms(&value.arguments),
            guards: vec![guard],
            span: value.aggregate.span,
        }
    }

    fn linear(
        left: &Term,
        relation: Relation,
        right: &Term,
        algebra: Algebra<'_>,
        body: &mut Vec<Literal>,
    ) -> Result<Guarded, Obstacle> {
        let (left, other) = (algebra.linear(left)?, algebra.linear(right)?);
        let span = left.parts[0].0.aggregate.span;
        let sum = |linear: &Linear<'_>, bound| Guarded {
            function: AggregateFunction::Sum,
            elements: algebra.elements(linear),
            globals: linear.globals(),
            guards: vec![(relation, bound)],
            span,
        };
        if !other.parts.is_empty() || is_integer_if_defined(right, algebra.symbols) {
            let difference = algebra.combined(BinaryOp::Subtract, left, other, span);
            let bound = algebra.binary(BinaryOp::Subtract, algebra.number(0), difference.rest.clone(), span);
            return Ok(sum(&difference, bound));
        }
        // `S+1 < L` holds where `L` is a name, but `S < L-1` would be undefined. So the 1 becomes an element.
        let mut guarded = sum(&left, right.clone());
        guarded.globals.extend(left.rest.variables().iter());
        body.extend(left.rest.has_arithmetic().then(|| Literal::defined(left.rest.clone())));
        guarded.elements.push(Element {
            clause: Clause::Condition,
            tuple: vec![left.rest],
            condition: Vec::new(),
            span,
        });
        Ok(guarded)
    }

    /// Also returns the atom of its result.
    fn into_node(self, draft: &Draft<'_>, predicates: &mut Vec<Predicate>) -> (Aggregate, Atom) {
        let Guarded { function, elements, globals, guards, span } = self;
        let (guards, bounds): (Vec<Relation>, Vec<Term>) = guards.into_iter().unzip();
        let arguments = [globals.terms(), bounds].concat();
        let [demand, result] = [(); 2].map(|()| {
            predicates.push(Predicate::Hidden(arguments.len()));
            Atom { predicate: PredicateId::new(predicates.len() - 1), arguments: arguments.clone(), span }
        });
        let aggregate = Aggregate {
            kind: AggregateKind::Function(function),
            sign: Sign::Positive,
            globals,
            guards,
            elements,
            demand: AtomLiteral { sign: Sign::Positive, atom: demand, silent: true, open: false },
            result: Some(result.predicate),
            assigns: false,
            span,
            origin: draft.origin,
        };
        (aggregate, result)
    }
}

fn is_integer_if_defined(term: &Term, symbols: &Symbols) -> bool {
    match term {
        Term::Value(value) => symbols.as_number(*value).is_some(),
        Term::Unary(UnaryOp::Minus, operand, _) => is_integer_if_defined(operand, symbols),
        Term::Unary(..) | Term::Binary(..) => true,
        Term::Variable(_) | Term::Function(..) => false,
    }
}
