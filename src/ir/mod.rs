//! The core language. All of gringo's language is lowered to two kinds of [`Node`]: rules whose
//! bodies are flat lists of literals, and aggregates that talk to those rules through hidden
//! predicates. Joins and hybrid rewrites therefore never meet a nested construct.

mod access;
mod aggregate;
mod demand;
mod joins;
mod linear;
mod literal;
mod origin;
mod rule;
mod substitute;
mod term;
mod validate;
mod variable;

pub(crate) use aggregate::{Aggregate, AggregateKind, Clause, Element, TheoryRole};
pub(crate) use demand::{Emptiness, emptiness};
pub(crate) use joins::Join;
pub(crate) use linear::{Linear, Summand};
pub(crate) use literal::{Atom, AtomLiteral, Literal, bind_all, is_safe, safe_part, variables_of};
pub(crate) use origin::Origin;
pub(crate) use rule::{Directive, Head, Node, Precedence, Rule};
pub(crate) use substitute::first_unused;
pub(crate) use term::{Term, VarSet};
pub(crate) use variable::Var;

use crate::diagnostic::Span;
pub(crate) use crate::store::PredicateId;
use crate::symbol::{Name, Signature};
pub(crate) use crate::syntax::ast::{AggregateFunction, Pragma, Sign};

/// A statement as the user wrote it, which may have become any number of nodes.
#[derive(Clone, Debug)]
pub(crate) struct SourceRule {
    pub span: Span,
    pub pragma: Option<Pragma>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Predicate {
    User(Signature),
    /// Made by a rewrite, with this arity.
    Hidden(usize),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    /// Indexed by [`PredicateId`].
    pub predicates: Vec<Predicate>,
    pub nodes: Vec<Node>,
    /// Indexed by [`Origin`].
    pub source_rules: Vec<SourceRule>,
    /// `None` shows every atom.
    pub shown: Option<Vec<Signature>>,
    /// The text of each `#theory` definition.
    pub theories: Vec<Name>,
}
