//! Ways around the grounding bottleneck, and the choice between them.
//!
//! [`decide`] looks at a rule just before it is grounded, with the tables as they stand. It either
//! leaves the rule alone or replaces it by pieces. A piece that is decided afresh has fewer
//! variables, atoms or absolute values than its rule, so this ends.

mod auto;
mod chain;
mod count;
mod decision;
mod decompose;
mod decouple;
mod dense;
mod domains;
mod estimate;
mod facts;
mod forced;
mod lazy;
mod long;
mod paper;
mod spelling;
mod split;
mod steps;
mod thresholds;
mod tree;
mod workbench;

pub use decision::{Decision, Method, RuleKind, Strategy, Subject};
pub(crate) use decouple::{Decoupled, Written};
pub(crate) use estimate::Patience;
pub(crate) use facts::Closure;
pub(crate) use workbench::Workbench;

use crate::analysis::{Component, Elimination};
use crate::diagnostic::{Category, Report, Span};
use crate::ir::{Literal, Node, Rule, Sign, VarSet, variables_of};
use crate::join::Estimate;
use crate::listing::Rewrite;
use crate::store::Store;

pub(crate) enum Piece {
    Node(Node, Stage),
    /// Written once all atoms are known.
    Decoupled(Decoupled),
}

/// Where a node comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stage {
    Source,
    /// Names the condition of an element.
    Condition,
    /// Made by a rewrite, and decided afresh.
    Derived,
    /// Made by a rewrite, and grounded as it is.
    Settled,
}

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

#[derive(Default)]
pub(crate) struct Choice {
    /// `None` leaves the rule as it is.
    pub pieces: Option<Vec<Piece>>,
    pub decision: Option<Decision>,
    pub reports: Vec<Report>,
    /// `None` if the size of the join has no bearing on the choice.
    pub patience: Option<Patience>,
}

/// What a strategy comes back with.
struct Verdict {
    method: Method,
    pieces: Vec<Piece>,
    reason: std::borrow::Cow<'static, str>,
    estimates: Vec<(Method, f64)>,
}

impl Verdict {
    fn new(method: Method, pieces: Vec<Piece>, reason: impl Into<std::borrow::Cow<'static, str>>) -> Verdict {
        Verdict { method, pieces, reason: reason.into(), estimates: Vec::new() }
    }

    fn standard(reason: impl Into<std::borrow::Cow<'static, str>>) -> Verdict {
        Verdict::new(Method::Standard, Vec::new(), reason)
    }
}

pub(crate) fn decide(rule: &Rule, situation: &Situation<'_>, bench: &mut Workbench<'_>) -> Choice {
    let subject = match situation.stage {
        Stage::Settled => return Choice::default(),
        Stage::Source if !rule.head.is_silent() => Subject::Rule,
        Stage::Condition => Subject::Condition,
        Stage::Source | Stage::Derived => Subject::Helper,
    };
    let lacks_solver = situation.strategy == Strategy::Lazy && !situation.has_solver;
    let strategy = if lacks_solver { Strategy::Auto } else { situation.strategy };
    let verdict = match strategy {
        Strategy::Standard => Verdict::standard("standard grounding was asked for"),
        Strategy::Auto => auto::decide(rule, situation, bench),
        Strategy::Paper => paper::decide(rule, situation, bench),
        Strategy::Decompose => forced::decompose(rule, bench),
        Strategy::Decouple => forced::decouple(rule, situation, bench),
        Strategy::Count => forced::count(rule, bench),
        Strategy::Chain => forced::chain(rule, bench),
        Strategy::Lazy => forced::lazy(rule, bench),
        Strategy::Eager => forced::eager(rule, bench),
    };
    let Verdict { method, pieces, reason, mut estimates } = verdict;
    let expected = estimates.first().map_or(0.0, |&(_, cost)| cost);
    let patience = (strategy == Strategy::Auto).then(|| Patience::new(expected, situation.overrun));
    let decision = situation.explains.then(|| {
        if estimates.is_empty() {
            estimates.push((Method::Standard, estimate::of_rule(rule, bench).matches));
        }
        let (variables, arity) = (variables_of(&rule.body).len(), largest_arity(rule));
        let bag_size = Elimination::best(&cliques(rule), &rule.head.variables(), |_| 2.0).bag_size;
        let (kind, reason) = (kind_of(rule, bench.store), reason.into_owned());
        Decision { subject, kind, variables, arity, bag_size, estimates, method, reason, rules: Vec::new() }
    });
    let mut reports = Vec::new();
    if method == Method::Decouple {
        reports.extend(decoupling_info(rule, situation));
    }
    reports.extend(lacks_solver.then(|| no_solver_info(situation.span)));
    Choice { pieces: (!pieces.is_empty()).then_some(pieces), decision, reports, patience }
}

/// A place gets one info, so this has all that there is to say.
fn decoupling_info(rule: &Rule, situation: &Situation<'_>) -> Option<Report> {
    let info = |message: String| Report::info(Category::Other, situation.span, message);
    let disjunctive = if situation.stays_normal { ", which makes the program disjunctive" } else { "" };
    if rule.is_recursive() {
        let message = format!(
            "this recursive rule is decoupled{disjunctive}: count answer sets with clasp's --project"
        );
        let report = info(message).label("an answer set may appear once for each way to derive this head");
        return Some(report.help("a `%@ standard` comment before the rule keeps each answer set unique"));
    }
    situation.stays_normal.then(|| {
        info(format!("this rule is decoupled{disjunctive}"))
            .label("tools and meta-encodings for normal programs will misread it")
            .help("`--strategy=auto` adds no disjunction to smodels or reified output")
    })
}

impl Choice {
    /// A copy of the pieces, for an explanation. A constraint that goes to the solver whole has made no rule.
    pub fn rewrite(&self) -> Rewrite {
        let mut rewrite = Rewrite::default();
        if let Some([Piece::Decoupled(_)]) = self.pieces.as_deref() {
            return rewrite;
        }
        for piece in self.pieces.iter().flatten() {
            match piece {
                Piece::Node(node, _) => rewrite.nodes.push(node.clone()),
                Piece::Decoupled(rule) => rewrite.for_solver.push(rule.as_rule()),
            }
        }
        rewrite
    }
}

fn no_solver_info(span: Span) -> Report {
    Report::info(Category::Other, span, "`lazy` needs a solver in the same process, so this rule gets `auto`")
        .help("`ground-solve` has one")
}

/// Whether every match of the body is true for sure, as far as the tables show.
pub(crate) fn is_stratified(body: &[Literal], store: &Store) -> bool {
    body.iter().filter_map(Literal::as_atom).all(|literal| {
        literal.silent
            || store[literal.atom.predicate].has_only_facts()
                && (literal.sign == Sign::Positive || !literal.open)
    })
}

fn kind_of(rule: &Rule, store: &Store) -> RuleKind {
    match () {
        () if is_stratified(&rule.body, store) => RuleKind::Stratified,
        () if rule.head.is_constraint() => RuleKind::Constraint,
        () if rule.is_recursive() => RuleKind::Recursive,
        () => RuleKind::Tight,
    }
}

fn cliques(rule: &Rule) -> Vec<VarSet> {
    rule.body.iter().map(Literal::variables).collect()
}

fn largest_arity(rule: &Rule) -> usize {
    let in_body = rule.body.iter().filter_map(Literal::as_atom).map(|literal| &literal.atom);
    in_body.chain(rule.head.atoms()).map(|atom| atom.arguments.len()).max().unwrap_or(0)
}

/// Whether no single literal, nor the head, holds all variables. Only then is there anything to gain.
fn is_wider_than_its_literals(rule: &Rule) -> bool {
    let all = variables_of(&rule.body).len();
    rule.head.variables().len() < all && rule.body.iter().all(|literal| literal.variables().len() < all)
}
