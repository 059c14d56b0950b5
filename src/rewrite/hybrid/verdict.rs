//! What a strategy is told, and what it answers.

use std::borrow::Cow;

use super::piece::{Piece, Stage};
use crate::analysis::{Component, Permissions};
use crate::diagnostic::Span;
use crate::ir::Rule;
use crate::join::Estimate;
use crate::rewrite::passes::Pass;
use crate::rewrite::{Method, Strategy};

pub(crate) struct Situation<'a> {
    pub strategy: Strategy,
    pub stage: Stage,
    pub component: &'a Component,
    pub permissions: &'a Permissions<'a>,
    pub span: Span,
    /// Whether the output takes lazy constraints.
    pub has_solver: bool,
    /// Whether the output's readers may count on a normal program to stay one.
    pub stays_normal: bool,
    pub explains: bool,
    /// What the rule's join has taken so far, if it ran far past its estimate.
    pub overrun: Option<Estimate>,
}

impl Situation<'_> {
    /// Why the pass must not touch the rule, if it must not.
    pub(super) fn refusal(&self, pass: Pass, rule: &Rule) -> Option<&'static str> {
        pass.refusal(rule.origin, self.permissions)
    }

    /// A rule that may not even be decomposed permits none of these passes.
    pub(super) fn refusal_of_helpers(&self, rule: &Rule) -> Option<&'static str> {
        self.refusal(Pass::Decompose, rule)
    }
}

/// What a strategy comes back with.
pub(super) struct Verdict {
    pub method: Method,
    pub pieces: Vec<Piece>,
    pub reason: Cow<'static, str>,
    pub estimates: Vec<(Method, f64)>,
}

impl Verdict {
    pub fn new(method: Method, pieces: Vec<Piece>, reason: impl Into<Cow<'static, str>>) -> Verdict {
        Verdict { method, pieces, reason: reason.into(), estimates: Vec::new() }
    }

    pub fn standard(reason: impl Into<Cow<'static, str>>) -> Verdict {
        Verdict::new(Method::Standard, Vec::new(), reason)
    }
}
