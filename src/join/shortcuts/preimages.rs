//! Tabulates arithmetic that cannot be undone, so that its result can be an index key.
//!
//! With `W` bound, `day(D), W = D/7` has to try every day. An atom over the pairs of `D` and `D/7`
//! lets the planner go from the week straight to its days.

use super::finder::{Finder, column_of};
use super::sums::isolate;
use crate::ir::{Atom, AtomLiteral, Linear, Literal, Term, VarSet, variables_of};
use crate::store::Formula;
use crate::symbol::Relation;
use crate::tuning::or_tiny;

/// Tabulating and indexing a row takes as long as about this many steps of a join.
const STEPS_PER_ROW: f64 = or_tiny(12.0, 0.0);

/// The body with such atoms added, if there are any.
pub(super) fn add(finder: &mut Finder<'_>) -> Option<Vec<Literal>> {
    let has_arithmetic = |literal: &Literal| literal.terms().iter().any(Term::has_arithmetic);
    finder.written().iter().any(has_arithmetic).then_some(())?;
    let (mut body, sources) = (finder.body.to_vec(), finder.sources());
    let mut fresh = variables_of(&body).union(&finder.query.given).unused();
    for (position, literal) in
        finder.written().iter().enumerate().filter(|(_, literal)| has_arithmetic(literal))
    {
        if let Literal::Compare(Relation::Equal, [left, right]) = literal {
            body.extend(finder.keys_of(&Linear::addends(left, right), &sources));
        } else if let Some(literal) = literal.as_positive() {
            let mut atom = literal.atom.clone();
            for term in atom.arguments.iter_mut().filter(|term| term.has_arithmetic()) {
                let result = Term::from(fresh.next().expect("variables do not run out"));
                let mut others = sources.iter().filter(|(other, _)| *other != position);
                if let Some(pairs) = others.find_map(|(_, source)| finder.pairs(term, &result, source)) {
                    let term = std::mem::replace(term, result.clone());
                    body.extend([pairs, Literal::Compare(Relation::Equal, [result, term])]);
                }
            }
            body[position] = Literal::Atom(AtomLiteral { atom, ..*literal });
        }
    }
    (body.len() > finder.body.len()).then_some(body)
}

impl Finder<'_> {
    /// For each atom, its part of the equation as a key.
    fn keys_of(&mut self, equation: &Linear, sources: &[(usize, &Atom)]) -> Vec<Literal> {
        let (mut keys, mut tabulated) = (Vec::new(), Vec::new());
        for (_, source) in sources {
            let own: VarSet = source.arguments.iter().filter_map(Term::as_variable).collect();
            let own = own.difference(&self.query.given);
            let is_own = |addend: &Term| addend.is_bound_by(&own) && !addend.variables().is_empty();
            let Some((term, result)) = isolate(equation, is_own, self.symbols) else { continue };
            let (variables, others) = (term.variables(), result.variables());
            if !others.is_empty()
                && !others.intersects(&variables)
                && !tabulated.contains(&variables)
                && let Some(pairs) = self.pairs(&term, &result, source)
            {
                keys.push(pairs);
                tabulated.push(variables);
            }
        }
        keys
    }

    /// An atom over the result and the variables of a term, whose values come from `source`. There
    /// is none if some row makes the term fail, since the join must then report that.
    fn pairs(&mut self, term: &Term, result: &Term, source: &Atom) -> Option<Literal> {
        let (variables, mut solvable) = (term.variables(), VarSet::default());
        term.each_matched_variable(&mut |variable| _ = solvable.insert(variable));
        if variables.is_subset(&solvable) || variables.intersects(&self.query.given) {
            return None;
        }
        let inputs = variables.terms();
        let columns =
            [term].into_iter().chain(&inputs).map(|term| formula(term, source)).collect::<Option<_>>()?;
        self.view(source, columns, [vec![result.clone()], inputs].concat(), STEPS_PER_ROW)
    }
}

/// `None` unless each variable is an argument of the atom.
fn formula(term: &Term, atom: &Atom) -> Option<Formula> {
    let operand = |term| formula(term, atom);
    Some(match term {
        Term::Value(value) => Formula::Value(*value),
        Term::Variable(variable) => Formula::Column(column_of(*variable, atom)?),
        Term::Function(signature, arguments) => {
            Formula::Function(*signature, arguments.iter().map(operand).collect::<Option<_>>()?)
        }
        Term::Unary(op, only, _) => Formula::Unary(*op, Box::new(operand(only)?)),
        Term::Binary(op, both, _) => Formula::Binary(*op, Box::new([operand(&both[0])?, operand(&both[1])?])),
    })
}
