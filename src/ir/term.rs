//! Terms with variables. Each has at most one value: pools, intervals and calls are gone.

use smallvec::SmallVec;

use super::Var;
use crate::diagnostic::Span;
use crate::symbol::{BinaryOp, Signature, Symbol, UnaryOp};

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Value(Symbol),
    Variable(Var),
    Function(Signature, Vec<Term>),
    Unary(UnaryOp, Box<Term>, Span),
    Binary(BinaryOp, Box<[Term; 2]>, Span),
}

impl Term {
    pub fn children(&self) -> &[Term] {
        match self {
            Term::Value(_) | Term::Variable(_) => &[],
            Term::Function(_, arguments) => arguments,
            Term::Unary(_, operand, _) => std::slice::from_ref(operand),
            Term::Binary(_, operands, _) => &operands[..],
        }
    }

    pub fn as_value(&self) -> Option<Symbol> {
        if let Term::Value(value) = self { Some(*value) } else { None }
    }

    pub fn as_variable(&self) -> Option<Var> {
        if let Term::Variable(variable) = self { Some(*variable) } else { None }
    }

    pub fn each_variable(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Term::Variable(variable) => visit(*variable),
            _ => self.children().iter().for_each(|child| child.each_variable(visit)),
        }
    }

    pub fn variables(&self) -> VarSet {
        let mut variables = VarSet::default();
        self.each_variable(&mut |variable| _ = variables.insert(variable));
        variables
    }

    pub fn is_bound_by(&self, bound: &VarSet) -> bool {
        match self {
            Term::Variable(variable) => bound.contains(*variable),
            _ => self.children().iter().all(|child| child.is_bound_by(bound)),
        }
    }

    /// Whether evaluating the term can fail.
    pub fn has_arithmetic(&self) -> bool {
        matches!(self, Term::Unary(..) | Term::Binary(..)) || self.children().iter().any(Term::has_arithmetic)
    }

    /// Visits the variables that get a value when the term is matched against a ground one.
    pub fn each_matched_variable(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Term::Variable(variable) => visit(*variable),
            Term::Value(_) | Term::Function(..) | Term::Unary(UnaryOp::Minus, ..) => {
                self.children().iter().for_each(|child| child.each_matched_variable(visit));
            }
            Term::Unary(..) | Term::Binary(..) => self.linear_variable().into_iter().for_each(visit),
        }
    }

    /// `X` in a term such as `2*(X+1)`.
    fn linear_variable(&self) -> Option<Var> {
        match self {
            Term::Variable(variable) => Some(*variable),
            Term::Unary(UnaryOp::Minus, operand, _) => operand.linear_variable(),
            Term::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply), operands, _) => {
                let ([Term::Value(constant), other] | [other, Term::Value(constant)]) = &**operands else {
                    return None;
                };
                other.linear_variable().filter(|_| *op != BinaryOp::Multiply || *constant != Symbol::ZERO)
            }
            _ => None,
        }
    }

    /// Whether the terms are the same once `pair` has accepted each two facing variables.
    pub fn corresponds(&self, other: &Term, pair: &mut impl FnMut(Var, Var) -> bool) -> bool {
        let same_root = match (self, other) {
            (Term::Variable(a), Term::Variable(b)) => return pair(*a, *b),
            (Term::Value(a), Term::Value(b)) => a == b,
            (Term::Function(a, _), Term::Function(b, _)) => a == b,
            (Term::Unary(a, ..), Term::Unary(b, ..)) => a == b,
            (Term::Binary(a, ..), Term::Binary(b, ..)) => a == b,
            _ => false,
        };
        same_root && self.children().iter().zip(other.children()).all(|(a, b)| a.corresponds(b, pair))
    }
}

impl From<Var> for Term {
    fn from(variable: Var) -> Term {
        Term::Variable(variable)
    }
}

/// A set of variables, which iterates in ascending order.
#[derive(Clone, Default, PartialEq, Eq, Hash, Debug)]
pub(crate) struct VarSet(SmallVec<[Var; 8]>);

impl VarSet {
    pub fn insert(&mut self, variable: Var) -> bool {
        self.0.binary_search(&variable).map_err(|position| self.0.insert(position, variable)).is_err()
    }

    pub fn contains(&self, variable: Var) -> bool {
        self.0.binary_search(&variable).is_ok()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Var> + Clone + '_ {
        self.0.iter().copied()
    }

    /// The variables after the last one of the set.
    pub fn unused(&self) -> impl Iterator<Item = Var> + use<> {
        (self.0.last().map_or(0, |last| last.number + 1)..).map(Var::new)
    }

    pub fn terms(&self) -> Vec<Term> {
        self.iter().map(Term::Variable).collect()
    }

    pub fn is_subset(&self, other: &VarSet) -> bool {
        self.iter().all(|variable| other.contains(variable))
    }

    pub fn intersects(&self, other: &VarSet) -> bool {
        self.iter().any(|variable| other.contains(variable))
    }

    pub fn union(&self, other: &VarSet) -> VarSet {
        self.iter().chain(other.iter()).collect()
    }

    pub fn intersection(&self, other: &VarSet) -> VarSet {
        VarSet(self.iter().filter(|&variable| other.contains(variable)).collect())
    }

    pub fn difference(&self, other: &VarSet) -> VarSet {
        VarSet(self.iter().filter(|&variable| !other.contains(variable)).collect())
    }

    pub fn of_terms<'a>(terms: impl IntoIterator<Item = &'a Term>) -> VarSet {
        let mut variables = VarSet::default();
        terms.into_iter().for_each(|term| term.each_variable(&mut |variable| _ = variables.insert(variable)));
        variables
    }
}

impl Extend<Var> for VarSet {
    fn extend<I: IntoIterator<Item = Var>>(&mut self, variables: I) {
        variables.into_iter().for_each(|variable| _ = self.insert(variable));
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(variables: I) -> VarSet {
        let mut set = VarSet::default();
        set.extend(variables);
        set
    }
}
