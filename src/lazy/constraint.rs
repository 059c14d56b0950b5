//! A lazy constraint as the grounder hands it over: tables of numbered values, and bodies over them.

use std::fmt;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Report, Sources, Span};
use crate::ir::{Literal, Term, Var};
use crate::store::{FACT, Lit};
use crate::symbol::{ArithmeticFault, Symbol, Symbols};

/// What one rule forbids. Give it to a [`Propagator`](super::Propagator).
pub struct Constraint {
    pub(crate) relations: Vec<Relation>,
    /// None of them may hold.
    pub(crate) bodies: Vec<Body>,
    /// For each head of a rule, its atom and then the choices that pick its witness.
    pub(crate) witnesses: Vec<Vec<Lit>>,
    /// In ascending order. A value's code is its position.
    pub(crate) values: Vec<Symbol>,
    /// Only there if some check needs more than codes, with the error for an overflow.
    pub(crate) arithmetic: Option<(Arc<Symbols>, Diagnostic)>,
}

impl fmt::Debug for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Constraint").finish_non_exhaustive()
    }
}

/// Distinct rows of codes, each with a literal or `FACT`. A row that is not there is false.
#[derive(Default)]
pub(crate) struct Relation {
    /// At least one.
    pub arity: usize,
    pub cells: Vec<u32>,
    pub literals: Vec<Lit>,
}

impl Relation {
    #[inline]
    pub fn row(&self, row: u32) -> &[u32] {
        &self.cells[row as usize * self.arity..][..self.arity]
    }

    pub fn len(&self) -> u32 {
        self.literals.len() as u32
    }
}

/// Each variable occurs in a member that is not negated.
#[derive(Clone, Default)]
pub(crate) struct Body {
    pub members: Vec<Member>,
    pub checks: Vec<Check>,
}

#[derive(Clone)]
pub(crate) struct Member {
    pub relation: usize,
    /// A different one for each column.
    pub variables: Vec<Var>,
    pub is_negated: bool,
}

/// A comparison or an interval, all of whose variables have values.
#[derive(Clone)]
pub(crate) struct Check {
    pub literal: Literal,
    /// A negated check also holds where a term is undefined.
    pub is_negated: bool,
}

impl Check {
    /// The comparison, if it is one of two variables, whose codes can stand in for their values.
    pub fn as_plain(&self) -> Option<(Var, crate::symbol::Relation, Var)> {
        let Literal::Compare(relation, [left, right]) = &self.literal else { return None };
        let relation = if self.is_negated { relation.negated() } else { *relation };
        Some((left.as_variable()?, relation, right.as_variable()?))
    }
}

/// A number has left the 64 bits.
pub(super) struct Overflow;

impl Constraint {
    /// Lends the symbols only to checks that need them, since a loan makes the next step copy them.
    pub(crate) fn equip(&mut self, symbols: &Arc<Symbols>, place: Option<Span>, sources: &Sources) {
        if self.bodies.iter().flat_map(|body| &body.checks).any(|check| check.as_plain().is_none()) {
            let overflow = Report::error(place, "a number in this lazy rule does not fit 64 bits");
            self.arithmetic = Some((Arc::clone(symbols), overflow.resolve(sources)));
        }
    }

    /// The atoms of the ground program that it reads, some of them more than once.
    pub fn atoms(&self) -> impl Iterator<Item = i32> {
        let literals = self.relations.iter().flat_map(|relation| &relation.literals);
        literals.filter(|&&literal| literal != FACT).map(|literal| literal.abs())
    }

    /// `codes` is indexed by variable.
    pub(super) fn holds(&self, check: &Check, codes: &[u32]) -> Result<bool, Overflow> {
        if let Some((left, relation, right)) = check.as_plain() {
            return Ok(relation.admits(codes[left.number as usize].cmp(&codes[right.number as usize])));
        }
        let mut values = smallvec::SmallVec::<[Symbol; 3]>::new();
        for term in check.literal.terms() {
            let Some(value) = self.value(term, codes)? else { return Ok(check.is_negated) };
            values.push(value);
        }
        let symbols = self.symbols();
        let number = |position: usize| symbols.as_number(values[position]);
        let holds = match &check.literal {
            Literal::Compare(relation, _) => relation.admits(symbols.compare(values[0], values[1])),
            _ => {
                matches!([0, 1, 2].map(number), [Some(value), Some(low), Some(high)] if low <= value && value <= high)
            }
        };
        Ok(holds != check.is_negated)
    }

    /// The code of the term's value, if it has a value and some table has that.
    pub(super) fn code(&self, term: &Term, codes: &[u32]) -> Result<Option<u32>, Overflow> {
        let find = |value| self.values.binary_search_by(|&other| self.symbols().compare(other, value)).ok();
        Ok(self.value(term, codes)?.and_then(find).map(|code| code as u32))
    }

    fn symbols(&self) -> &Symbols {
        &self.arithmetic.as_ref().expect("a check that is not plain has brought them").0
    }

    fn value(&self, term: &Term, codes: &[u32]) -> Result<Option<Symbol>, Overflow> {
        let mut operands = smallvec::SmallVec::<[Symbol; 4]>::new();
        for child in term.children() {
            let Some(value) = self.value(child, codes)? else { return Ok(None) };
            operands.push(value);
        }
        let result = match term {
            Term::Value(value) => Ok(*value),
            Term::Variable(variable) => Ok(self.values[codes[variable.number as usize] as usize]),
            Term::Function(signature, _) => Ok(self.symbols().function(*signature, &operands)),
            Term::Unary(op, ..) => op.apply(operands[0], self.symbols()),
            Term::Binary(op, ..) => op.apply(operands[0], operands[1], self.symbols()),
        };
        match result {
            Ok(value) => Ok(Some(value)),
            Err(ArithmeticFault::Undefined) => Ok(None),
            Err(_) => Err(Overflow),
        }
    }
}
