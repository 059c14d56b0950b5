//! Flattens a query into goals that each relate a few registers and have no direction yet.
//!
//! ```text
//! p(f(X), Y+1), X < Y      becomes      p(A,B), A = f(X), B = Y + ONE, X < Y
//! ```
//!
//! so an equation can later run forwards, to make an index key, or backwards, to solve for `Y`.

use smallvec::SmallVec;

use super::plan::Registers;
use super::{Query, Register};
use crate::diagnostic::Span;
use crate::ir::{Atom, AtomLiteral, Literal, PredicateId, Sign, Term, Var};
use crate::symbol::{BinaryOp, Callee, Relation, Signature, Symbol, UnaryOp};

#[derive(Clone, Copy)]
pub(super) struct AtomGoal {
    pub position: usize,
    pub predicate: PredicateId,
    pub sign: Sign,
    pub silent: bool,
    pub open: bool,
    /// The rest of the body implies it, so it need not be tested.
    pub is_implied: bool,
}

/// The comments give the goal's registers.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Arguments.
    Atom(AtomGoal),
    /// Left, right.
    Compare(Relation),
    /// Whole, parts. Within a positive atom the whole need not be stored if it is new.
    Compound { signature: Signature, only_probes: bool },
    /// Result, operand.
    Unary(UnaryOp, Span),
    /// Result, left, right.
    Binary(BinaryOp, Span),
    /// Value, low, high.
    Range(Span),
    /// Result, arguments.
    Call(Callee, Span),
}

pub(super) struct Goal {
    pub kind: Kind,
    pub registers: Registers,
}

#[derive(Clone, Default)]
pub(super) struct RegisterInfo {
    pub constant: Option<Symbol>,
    pub is_given: bool,
    /// An output depends on it.
    pub is_wanted: bool,
    pub users: SmallVec<[u32; 4]>,
}

#[derive(Default)]
pub(super) struct Goals {
    pub goals: Vec<Goal>,
    /// The goals from here on compute outputs, and wait for the whole body.
    pub body_len: usize,
    pub registers: Vec<RegisterInfo>,
    pub given: Registers,
    pub outputs: Vec<Register>,
    pub has_intervals: bool,
    /// Sorted.
    variables: Vec<(Var, Register)>,
}

impl Goals {
    /// The literals after the first `written` are implied by those.
    pub fn new(query: &Query<'_>, written: usize) -> Goals {
        let mut goals = Goals::default();
        for variable in query.given.iter() {
            let register = goals.variable(variable);
            goals.registers[register as usize].is_given = true;
            goals.given.push(register);
        }
        for (position, literal) in query.body.iter().enumerate() {
            goals.add_literal(position, literal, position >= written);
        }
        goals.body_len = goals.goals.len();
        goals.has_intervals = query.body.iter().any(|literal| matches!(literal, Literal::Range(..)));
        for (index, goal) in goals.goals.iter().enumerate() {
            for &register in &goal.registers {
                goals.registers[register as usize].users.push(index as u32);
            }
        }
        for term in &query.outputs {
            let register = goals.flatten(term, false);
            goals.outputs.push(register);
            term.each_variable(&mut |variable| {
                let register = goals.variable(variable);
                goals.registers[register as usize].is_wanted = true;
            });
        }
        goals
    }

    pub fn info(&self, register: Register) -> &RegisterInfo {
        &self.registers[register as usize]
    }

    /// The goals of the body that hold the register.
    pub fn users(&self, register: Register) -> impl Iterator<Item = &Goal> {
        self.info(register).users.iter().map(|&user| &self.goals[user as usize])
    }

    pub fn initially_bound(&self) -> Vec<bool> {
        self.registers.iter().map(|info| info.is_given || info.constant.is_some()).collect()
    }

    /// The signature and the parts, if some goal says that the register holds a function term.
    pub fn structure(&self, register: Register) -> Option<(Signature, &[Register])> {
        self.users(register).find_map(|goal| match goal.kind {
            Kind::Compound { signature, .. } if goal.registers[0] == register => {
                Some((signature, &goal.registers[1..]))
            }
            _ => None,
        })
    }

    fn fresh(&mut self, constant: Option<Symbol>) -> Register {
        self.registers.push(RegisterInfo { constant, ..RegisterInfo::default() });
        self.registers.len() as Register - 1
    }

    fn variable(&mut self, variable: Var) -> Register {
        match self.variables.binary_search_by_key(&variable, |entry| entry.0) {
            Ok(found) => self.variables[found].1,
            Err(position) => {
                let register = self.fresh(None);
                self.variables.insert(position, (variable, register));
                register
            }
        }
    }

    fn add_literal(&mut self, position: usize, literal: &Literal, is_implied: bool) {
        let kind = match literal {
            Literal::Compare(Relation::Equal, [left, right]) => return self.add_equation(left, right),
            Literal::Compare(relation, _) => Kind::Compare(*relation),
            Literal::Range(_, span) => Kind::Range(*span),
            Literal::Call(callee, _, span) => Kind::Call(*callee, *span),
            Literal::Atom(literal) => {
                let AtomLiteral { sign, silent, open, atom: Atom { predicate, .. } } = *literal;
                Kind::Atom(AtomGoal { position, predicate, sign, silent, open, is_implied })
            }
        };
        let only_probes = literal.as_positive().is_some();
        let registers = literal.terms().iter().map(|term| self.flatten(term, only_probes)).collect();
        self.goals.push(Goal { kind, registers });
    }

    fn add_equation(&mut self, left: &Term, right: &Term) {
        match (left, right) {
            (Term::Function(a, left), Term::Function(b, right)) if a == b => {
                left.iter().zip(right).for_each(|(left, right)| self.add_equation(left, right));
            }
            (other, compound) | (compound, other) if !compound.children().is_empty() => {
                let result = self.flatten(other, false);
                self.flatten_into(result, compound, false);
            }
            _ => {
                let registers = [left, right].into_iter().map(|side| self.flatten(side, false)).collect();
                self.goals.push(Goal { kind: Kind::Compare(Relation::Equal), registers });
            }
        }
    }

    fn flatten(&mut self, term: &Term, only_probes: bool) -> Register {
        match term {
            Term::Value(value) => self.fresh(Some(*value)),
            Term::Variable(variable) => self.variable(*variable),
            _ => {
                let result = self.fresh(None);
                self.flatten_into(result, term, only_probes);
                result
            }
        }
    }

    fn flatten_into(&mut self, result: Register, term: &Term, only_probes: bool) {
        let (kind, only_probes) = match term {
            Term::Function(signature, _) => {
                (Kind::Compound { signature: *signature, only_probes }, only_probes)
            }
            Term::Unary(op, _, span) => (Kind::Unary(*op, *span), false),
            Term::Binary(op, _, span) => (Kind::Binary(*op, *span), false),
            Term::Value(_) | Term::Variable(_) => unreachable!("these are registers"),
        };
        let mut registers = Registers::from_slice(&[result]);
        registers.extend(term.children().iter().map(|child| self.flatten(child, only_probes)));
        self.goals.push(Goal { kind, registers });
    }

    /// Whether a value for the register would be a key of an atom, or solve the sum that it stands for.
    fn leads_on(&self, register: Register, bound: &[bool]) -> bool {
        self.users(register).any(|user| match (user.kind, &user.registers[..]) {
            (Kind::Atom(atom), _) => atom.sign == Sign::Positive,
            (Kind::Binary(BinaryOp::Add | BinaryOp::Subtract, _), &[sum, left, right]) => {
                sum == register && (bound[left as usize] || bound[right as usize])
            }
            _ => false,
        })
    }

    /// How the goal can run with these registers bound, if at all.
    pub fn mode(&self, goal: &Goal, bound: &[bool]) -> Option<Mode> {
        let is_bound = |position: usize| bound[goal.registers[position] as usize];
        let inputs_are_bound = (1..goal.registers.len()).all(is_bound);
        if goal.registers.is_empty() || is_bound(0) && inputs_are_bound {
            return Some(if let Kind::Call(..) = goal.kind { Mode::Enumerate } else { Mode::Test });
        }
        let is_factor =
            |position: usize| self.info(goal.registers[position]).constant.is_some_and(|c| c != Symbol::ZERO);
        match goal.kind {
            Kind::Atom(atom) => (atom.sign == Sign::Positive).then_some(Mode::Enumerate),
            Kind::Range(_) | Kind::Call(..) => inputs_are_bound.then_some(Mode::Enumerate),
            Kind::Compare(Relation::Equal) | Kind::Compound { .. } | Kind::Unary(..) | Kind::Binary(..)
                if inputs_are_bound =>
            {
                Some(Mode::Forwards)
            }
            _ if !is_bound(0) => None,
            Kind::Compare(Relation::Equal) | Kind::Compound { .. } | Kind::Unary(UnaryOp::Minus, _) => {
                Some(Mode::Backwards)
            }
            Kind::Unary(UnaryOp::Absolute, _) if self.leads_on(goal.registers[1], bound) => {
                Some(Mode::Enumerate)
            }
            Kind::Binary(BinaryOp::Add | BinaryOp::Subtract, _) if is_bound(1) || is_bound(2) => {
                Some(Mode::Backwards)
            }
            Kind::Binary(BinaryOp::Multiply, _) if is_factor(1) || is_factor(2) => Some(Mode::Backwards),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    /// All registers are bound.
    Test,
    /// Computes the first register from the others.
    Forwards,
    /// Computes the unbound ones from the first.
    Backwards,
    /// Has any number of solutions.
    Enumerate,
}
