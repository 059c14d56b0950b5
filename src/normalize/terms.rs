//! Lowers terms: replaces constants, folds what is ground, and moves intervals and calls into
//! literals of their own.
//!
//! ```text
//! p(2*n, 1..X) :- q(X).       % with n = 3
//! p(6, V) :- q(X), V = 1..X.
//! ```

use super::lowering::Lowering;
use super::scope::Spelling;
use crate::diagnostic::Span;
use crate::ir::{Literal, Term};
use crate::symbol::{BinaryOp, Callee, Relation, Signature, Symbol, UnaryOp, View};
use crate::syntax::ast::{self, TermKind};

impl Lowering<'_> {
    /// The literals that the term needs are added to `literals`.
    pub(super) fn term(&mut self, term: &ast::Term, literals: &mut Vec<Literal>) -> Term {
        match &term.kind {
            TermKind::Value(value) => self.value(*value, term.span, literals),
            TermKind::Variable(name) => self.scope.named(*name, term.span).into(),
            TermKind::Anonymous => self.scope.fresh(Spelling::Anonymous, term.span).into(),
            TermKind::Pool(alternatives) => {
                let picked = self.pools.pick(alternatives);
                self.term(picked, literals)
            }
            TermKind::Function(name, arguments) => {
                let arguments = self.terms(arguments, literals);
                self.function(Signature::new(*name, arguments.len(), false), arguments)
            }
            TermKind::Unary(op, operand) => {
                let operand = self.term(operand, literals);
                self.noting_failure(self.unary(*op, operand, term.span), literals)
            }
            TermKind::Binary(op, left, right) => {
                let operands = [self.term(left, literals), self.term(right, literals)];
                self.noting_failure(self.binary(*op, operands, term.span), literals)
            }
            TermKind::Interval(low, high) => {
                let (low, high) = (self.term(low, literals), self.term(high, literals));
                let value = Term::from(self.scope.fresh(Spelling::Invented, term.span));
                literals.push(Literal::Range(Box::new([value.clone(), low, high]), term.span));
                value
            }
            TermKind::Call(name, arguments) => {
                let mut terms = self.terms(arguments, literals);
                let result = Term::from(self.scope.fresh(Spelling::Invented, term.span));
                terms.insert(0, result.clone());
                literals.push(Literal::Call(Callee { name: *name, is_remembered: true }, terms, term.span));
                self.usage.calls.push((*name, term.span));
                result
            }
        }
    }

    pub(super) fn terms(&mut self, terms: &[ast::Term], literals: &mut Vec<Literal>) -> Vec<Term> {
        terms.iter().map(|term| self.term(term, literals)).collect()
    }

    pub(super) fn number(&self, number: usize) -> Term {
        Term::Value(self.symbols.number(number as i64))
    }

    pub(super) fn function(&self, signature: Signature, arguments: Vec<Term>) -> Term {
        match arguments.iter().map(Term::as_value).collect::<Option<Vec<_>>>() {
            Some(values) => Term::Value(self.symbols.function(signature, &values)),
            None => Term::Function(signature, arguments),
        }
    }

    /// As in clingo, a constant hides a parameter of the same name.
    fn value(&mut self, value: Symbol, span: Span, literals: &mut Vec<Literal>) -> Term {
        let Some(value) = self.constants.replace(value, self.symbols) else {
            return Term::Binary(BinaryOp::Divide, Box::new([const { Term::Value(Symbol::ZERO) }; 2]), span);
        };
        if let View::Function(Signature { name, arity: 0, negative }, _) = self.symbols.view(value)
            && let Some(&parameter) = self.parameters.get(&name)
        {
            let mut parameter = Term::Value(parameter);
            if self.gringo_view.is_some() {
                let variable = Term::from(self.scope.fresh(Spelling::Invented, span));
                literals.push(Literal::Compare(Relation::Equal, [variable.clone(), parameter]));
                parameter = variable;
            }
            return if negative { self.unary(UnaryOp::Minus, parameter, span) } else { parameter };
        }
        Term::Value(value)
    }

    /// The place of the term's own operation, if that is undefined for all values of the variables.
    pub(super) fn sure_failure(&self, term: &Term) -> Option<Span> {
        let (Term::Unary(.., span) | Term::Binary(.., span)) = term else { return None };
        let is_no_number = |operand: &Term| match operand {
            Term::Value(value) => self.symbols.as_number(*value).is_none(),
            other => matches!(other, Term::Function(..)),
        };
        let divides_by_zero = matches!(term, Term::Binary(BinaryOp::Divide | BinaryOp::Remainder, ..))
            && term.children()[1].as_value() == Some(Symbol::ZERO);
        (divides_by_zero || term.children().iter().any(is_no_number)).then_some(*span)
    }

    /// Gives an operation that is sure to fail a literal of its own, where the safety check finds it.
    fn noting_failure(&self, term: Term, literals: &mut Vec<Literal>) -> Term {
        literals.extend(self.sure_failure(&term).map(|_| Literal::defined(term.clone())));
        term
    }

    /// An operation without a value stays as it is, to be reported if grounding reaches it.
    fn unary(&self, op: UnaryOp, operand: Term, span: Span) -> Term {
        match operand {
            Term::Function(signature, arguments) if op == UnaryOp::Minus => {
                Term::Function(signature.negated(), arguments)
            }
            _ => match operand.as_value().map(|value| op.apply(value, self.symbols)) {
                Some(Ok(value)) => Term::Value(value),
                _ => Term::Unary(op, Box::new(operand), span),
            },
        }
    }

    fn binary(&self, op: BinaryOp, operands: [Term; 2], span: Span) -> Term {
        if let [Term::Value(left), Term::Value(right)] = operands
            && let Ok(value) = op.apply(left, right, self.symbols)
        {
            return Term::Value(value);
        }
        Term::Binary(op, Box::new(operands), span)
    }
}
