//! What a strategy is told, and what it answers.

use std::borrow::Cow;

use super::decision::{Method, Strategy};
use super::piece::{Piece, Stage};
use crate::analysis::Component;
use crate::diagnostic::Span;
use crate::ir::Node;
use crate::join::Estimate;

pub(crate) struct Situation<'a> {
    pub strategy: Strategy,
    pub stage: Stage,
    pub component: &'a Component,
    /// All rules of the run.
    pub nodes: &'a [Node],
    pub span: Span,
    /// Whether the output takes lazy constraints.
    pub has_solver: bool,
    /// Whether the output's readers may count on a normal program to stay one.
    pub stays_normal: bool,
    pub explains: bool,
    /// What the rule's join has taken so far, if it ran far past its estimate.
    pub overrun: Option<Estimate>,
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
