//! What is known about the arguments of a body atom before its predicate has been derived.
//!
//! Any part of a body bounds the values that the whole can have. The part taken here is the guard of
//! the rule's own head with the finished tables that hang together with it. Tables that share no
//! variable are never multiplied.

use crate::ir::{Atom, Literal, PredicateId, Sign, Term, VarSet, safe_part, variables_of};
use crate::store::Store;
use crate::symbol::Relation;

/// Finding the groups of a body takes quadratic time, for each of its atoms.
const MAX_LITERALS: usize = 64;

/// The positions of some arguments, in ascending order.
pub(super) type Columns = Vec<usize>;

pub(super) fn project(atom: &Atom, columns: &[usize]) -> Vec<Term> {
    columns.iter().map(|&column| atom.arguments[column].clone()).collect()
}

/// A body, as far as it can be joined now.
pub(super) struct Known {
    /// One variable for each needed value of the head.
    given: VarSet,
    /// Equations between those and the head's arguments.
    guard: Vec<Literal>,
    literals: Vec<Literal>,
}

/// A join that gives some arguments of an atom.
pub(super) struct Binding {
    pub columns: Columns,
    pub body: Vec<Literal>,
    /// Empty if the join does not depend on the needed values of the head.
    pub given: VarSet,
}

/// Whether the literal can give a variable its value. The others only test.
fn is_binder(literal: &Literal) -> bool {
    literal.as_positive().is_some()
        || matches!(literal, Literal::Compare(Relation::Equal, _) | Literal::Range(..))
}

impl Known {
    /// `guarded` are the arguments of the head whose needed values will be given.
    pub fn new(body: &[Literal], guarded: Vec<Term>, is_complete: impl Fn(PredicateId) -> bool) -> Known {
        let spare = variables_of(body).union(&VarSet::of_terms(&guarded)).unused();
        let given: VarSet = spare.take(guarded.len()).collect();
        let equations = given.iter().zip(guarded).map(|(value, term)| [value.into(), term]);
        let guard = equations.map(|sides| Literal::Compare(Relation::Equal, sides)).collect();
        let is_usable = |literal: &&Literal| match literal {
            Literal::Atom(literal) => literal.sign != Sign::NotNot && is_complete(literal.atom.predicate),
            Literal::Compare(..) | Literal::Range(..) => true,
            // A function may fail on arguments that the whole body would never give it.
            Literal::Call(..) => false,
        };
        let usable = body.iter().filter(is_usable).filter(|literal| !literal.variables().is_empty());
        let mut literals: Vec<Literal> = usable.take(MAX_LITERALS).map(Literal::silenced).collect();
        literals.iter_mut().for_each(Literal::close);
        Known { given, guard, literals }
    }

    /// The arguments that are constants, or come straight from the head.
    pub fn bind_directly(&self, atom: &Atom) -> Binding {
        let passed = evaluate(atom, self.guard.clone(), self.given.clone());
        let constant = evaluate(atom, Vec::new(), VarSet::default());
        if passed.columns.len() > constant.columns.len() { passed } else { constant }
    }

    /// Also those that the tables give: by way of the head if possible, or else the smallest table's.
    pub fn bind(&self, atom: &Atom, store: &Store) -> Binding {
        let constant = evaluate(atom, Vec::new(), VarSet::default());
        let adds_columns = |binding: &Binding| binding.columns.len() > constant.columns.len();
        let start = self.given.union(&variables_of(&self.guard));
        let passed = evaluate(atom, [self.guard.clone(), self.group_of(start)].concat(), self.given.clone());
        if adds_columns(&passed) {
            return passed;
        }
        let variables = VarSet::of_terms(&atom.arguments);
        let groups = variables
            .iter()
            .take(MAX_LITERALS)
            .map(|variable| self.group_of([variable].into_iter().collect()));
        let bindings = groups.map(|group| evaluate(atom, group, VarSet::default())).filter(adds_columns);
        let smallest_table = |binding: &Binding| {
            let tables = binding.body.iter().filter_map(Literal::as_positive);
            tables.map(|literal| store[literal.atom.predicate].len()).min().unwrap_or(u32::MAX)
        };
        bindings.min_by_key(smallest_table).unwrap_or(constant)
    }

    /// The binders that hang together with these variables, and the tests on what those bind.
    fn group_of(&self, mut variables: VarSet) -> Vec<Literal> {
        loop {
            let before = variables.len();
            for own in self.literals.iter().filter(|literal| is_binder(literal)).map(Literal::variables) {
                if own.intersects(&variables) {
                    variables.extend(own.iter());
                }
            }
            if variables.len() == before {
                let members =
                    self.literals.iter().filter(|literal| literal.variables().is_subset(&variables));
                return members.cloned().collect();
            }
        }
    }
}

/// Cuts the body down to a safe one, and sees which arguments of the atom it decides.
fn evaluate(atom: &Atom, body: Vec<Literal>, given: VarSet) -> Binding {
    let (body, _) = safe_part(body, &given);
    let bound = variables_of(&body).union(&given);
    let columns = (0..atom.arguments.len()).filter(|&column| atom.arguments[column].is_bound_by(&bound));
    Binding { columns: columns.collect(), body, given }
}
