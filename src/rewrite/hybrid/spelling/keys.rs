//! Names the value on which two copies of a pattern agree, so that they can be counted for each value.
//!
//! ```text
//! :- q(R,C), q(S,D), R != S, C != D, S-R = D-C.
//! :- q(R,C), q(S,D), R != S, K = R-C, K = S-D.
//! ```
//!
//! On one diagonal the columns differ exactly if the rows do, so one comparison says it all.

use std::cmp::Ordering;

use super::sides;
use crate::ir::{Linear, Literal, Rule, Summand, Term, Var, variables_of};
use crate::rewrite::hybrid::count::{self, places};
use crate::rewrite::terms::Numbers;
use crate::symbol::Relation;

/// At most this many ways to read the equations of a rule are tried.
const MAX_READINGS: usize = 32;

/// An equation, read as "this term of one copy equals that of another".
#[derive(Clone)]
struct Agreement {
    position: usize,
    terms: [Term; 2],
    coupling: Option<Coupling>,
}

/// What an equation `a*X + b*Y = a*X' + b*Y'` says: `Y` compares with `Y'` as `X` does with `X'`, or the other way.
#[derive(Clone, Copy)]
struct Coupling {
    leading: [Var; 2],
    following: [Var; 2],
}

/// The rule with a key for each equation between copies, if that lets it be counted.
pub(super) fn keyed(rule: &Rule, numbers: &Numbers<'_>) -> Option<Rule> {
    let mut readings: Vec<Vec<Agreement>> = vec![Vec::new()];
    for position in 0..rule.body.len() {
        let options = agreements(position, rule, numbers);
        if !options.is_empty() {
            let extended = readings.iter().flat_map(|reading| {
                options.iter().map(|option| reading.iter().chain([option]).cloned().collect())
            });
            readings = extended.take(MAX_READINGS).collect();
        }
    }
    let mut rules = readings
        .iter()
        .filter(|reading| !reading.is_empty())
        .map(|reading| with_keys(rule, reading, numbers));
    rules.find(|keyed| !count::candidates(keyed).is_empty())
}

fn agreements(position: usize, rule: &Rule, numbers: &Numbers<'_>) -> Vec<Agreement> {
    let Literal::Compare(Relation::Equal, written) = &rule.body[position] else { return Vec::new() };
    let mut found = Vec::new();
    let sum = sides::movable(written, numbers).filter(|sum| sum.constant == 0);
    // The second half of the ways only swaps the sides.
    for mut sides in sum.iter().flat_map(|sum| sides::all(sum).take(((1 << sum.summands.len()) - 1) / 2)) {
        for side in &mut sides {
            side.summands.sort_by_cached_key(|summand| (places(&summand.term, rule), summand.factor));
        }
        if sides[0].summands[0].factor < 0 {
            sides.iter_mut().for_each(Linear::negate);
        }
        let terms = sides.each_ref().map(|side| numbers.spell(side));
        found.push(Agreement { position, terms, coupling: Coupling::of(&sides) });
    }
    found.push(Agreement { position, terms: written.clone(), coupling: None });
    found.retain(|Agreement { terms: [own, other], .. }| {
        let stand_alike = &mut |a: Var, b: Var| places(&a.into(), rule) == places(&b.into(), rule);
        own.corresponds(other, stand_alike) && !own.corresponds(other, &mut |a, b| a == b)
    });
    found
}

fn with_keys(rule: &Rule, agreements: &[Agreement], numbers: &Numbers<'_>) -> Rule {
    let is_kept = |position: &usize| agreements.iter().all(|agreement| agreement.position != *position);
    let mut body: Vec<Literal> = (0..rule.body.len()).filter(is_kept).map(|p| rule.body[p].clone()).collect();
    for coupling in agreements.iter().filter_map(|agreement| agreement.coupling) {
        coupling.merge_orders(&mut body, numbers);
    }
    // Equations that share a term share their key: a third copy agrees with the second.
    let mut keys: Vec<(Var, &Term)> = Vec::new();
    for (unused, Agreement { terms, .. }) in variables_of(&rule.body).unused().zip(agreements) {
        let is = |term: &Term, other: &Term| term.corresponds(other, &mut |a, b| a == b);
        let known = keys.iter().find(|(_, known)| terms.iter().any(|term| is(term, known)));
        let key = known.map_or(unused, |&(key, _)| key);
        for term in terms {
            if !keys.iter().any(|&(other, known)| other == key && is(term, known)) {
                keys.push((key, term));
            }
        }
    }
    body.extend(
        keys.into_iter().map(|(key, term)| Literal::Compare(Relation::Equal, [key.into(), term.clone()])),
    );
    Rule::new(rule.head.clone(), body, rule.origin)
}

impl Coupling {
    fn of([own, other]: &[Linear; 2]) -> Option<Coupling> {
        let ([x, y], [other_x, other_y]) = (&own.summands[..], &other.summands[..]) else { return None };
        let pair = |a: &Summand, b: &Summand| {
            (a.factor == b.factor && a.factor != 0).then_some([a.term.as_variable()?, b.term.as_variable()?])
        };
        let following = if (x.factor < 0) == (y.factor < 0) { pair(other_y, y)? } else { pair(y, other_y)? };
        Some(Coupling { leading: pair(x, other_x)?, following })
    }

    /// Replaces all that the body says about the order of the two copies by one strict comparison, if it comes to that.
    fn merge_orders(self, body: &mut Vec<Literal>, numbers: &Numbers<'_>) {
        let said: Vec<Relation> = body.iter().filter_map(|literal| self.order_in(literal, numbers)).collect();
        let admits = |ordering| said.iter().all(|relation| relation.admits(ordering));
        let merged = match [Ordering::Less, Ordering::Equal, Ordering::Greater].map(admits) {
            [true, false, true] => Relation::NotEqual,
            [true, false, false] => Relation::Less,
            [false, false, true] => Relation::Greater,
            _ => return,
        };
        body.retain(|literal| self.order_in(literal, numbers).is_none());
        body.push(Literal::Compare(merged, self.leading.map(Term::from)));
    }

    /// How the leading variables compare, if that is all the literal says.
    fn order_in(self, literal: &Literal, numbers: &Numbers<'_>) -> Option<Relation> {
        let read = |relation: Relation, [a, b]: [Var; 2]| {
            let is_pair = |pair| pair == self.leading || pair == self.following;
            is_pair([a, b]).then_some(relation).or(is_pair([b, a]).then_some(relation.flipped()))
        };
        if let Literal::Compare(Relation::NotEqual, [left @ Term::Function(..), right]) = literal {
            let is_coupled = &mut |a, b| read(Relation::NotEqual, [a, b]).is_some();
            let is_pattern = !left.has_arithmetic() && !left.variables().is_empty();
            let compares_copies = is_pattern && left.corresponds(right, is_coupled);
            return compares_copies.then_some(Relation::NotEqual);
        }
        let (relation, variables) = as_order(literal, numbers)?;
        read(relation, variables)
    }
}

/// The literal as a plain comparison of two variables, which means the same if both are integers.
fn as_order(literal: &Literal, numbers: &Numbers<'_>) -> Option<(Relation, [Var; 2])> {
    let Literal::Compare(relation, sides) = literal else { return None };
    if let [Term::Variable(left), Term::Variable(right)] = sides {
        return Some((*relation, [*left, *right]));
    }
    let sum = numbers.difference(sides)?;
    let (left, right) = match &sum.summands[..] {
        [a, b] | [b, a] if a.factor > 0 && a.factor == -b.factor => (a, b),
        _ => return None,
    };
    let relation = match (relation, sum.constant) {
        (_, 0) => *relation,
        (Relation::LessOrEqual, 1) => Relation::Less,
        (Relation::GreaterOrEqual, -1) => Relation::Greater,
        _ => return None,
    };
    Some((relation, [left.term.as_variable()?, right.term.as_variable()?]))
}

/// Turns the likes of `B-A > 0` and `A+1 <= B` into `A < B`. Tells whether there was one.
pub(super) fn plain_orders(body: &mut [Literal], numbers: &Numbers<'_>) -> bool {
    let mut has_changed = false;
    for literal in body.iter_mut().filter(|literal| literal.terms().iter().any(Term::has_arithmetic)) {
        if let Some((relation, variables)) = as_order(literal, numbers)
            && let sides = variables.map(Term::from)
            && sides.iter().all(|side| numbers.is_integer(side))
        {
            *literal = Literal::Compare(relation, sides);
            has_changed = true;
        }
    }
    has_changed
}
