//! Ways around the grounding bottleneck, and the choice between them.
//!
//! [`decide`] looks at a rule just before it is grounded, with the tables as they stand. It either
//! leaves the rule alone or replaces it by pieces. A piece that is decided afresh has fewer
//! variables, atoms or absolute values than its rule, so this ends.

mod auto;
mod chain;
mod count;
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
mod piece;
mod spelling;
mod split;
mod steps;
mod thresholds;
mod tree;
mod verdict;

pub(crate) use decouple::Written;
pub(crate) use estimate::Patience;
pub(crate) use facts::Closure;
pub(crate) use piece::{Decoupled, Piece, Stage};
pub(crate) use verdict::Situation;

use super::passes::Pass;
use super::shape::{cliques, is_stratified, largest_arity};
use super::{Decision, Method, RuleKind, Strategy, Subject, Workbench};
use crate::analysis::Elimination;
use crate::diagnostic::{Category, Report, Span};
use crate::ir::{Literal, Rule, variables_of};
use crate::listing::Rewrite;
use crate::store::Store;
use verdict::Verdict;

#[derive(Default)]
pub(crate) struct Choice {
    /// `None` leaves the rule as it is.
    pub pieces: Option<Vec<Piece>>,
    pub decision: Option<Decision>,
    pub reports: Vec<Report>,
    /// `None` if the size of the join has no bearing on the choice.
    pub patience: Option<Patience>,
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
    let verdict = by_strategy(strategy, rule, situation, bench);
    // Strategies may ask earlier, to save work or to fall back on another method. None gets past this.
    let refusal = Pass::of(verdict.method, rule).and_then(|pass| situation.refusal(pass, rule));
    let Verdict { method, pieces, reason, mut estimates } = refusal.map_or(verdict, Verdict::standard);
    let expected = estimates.first().map_or(0.0, |&(_, cost)| cost);
    let patience = (strategy == Strategy::Auto).then(|| Patience::new(expected, situation.overrun));
    let decision = situation.explains.then(|| {
        // A function of the user's is not called for an estimate.
        if estimates.is_empty() && !rule.body.iter().any(Literal::is_call) {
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

fn by_strategy(
    strategy: Strategy,
    rule: &Rule,
    situation: &Situation<'_>,
    bench: &mut Workbench<'_>,
) -> Verdict {
    // The default asks later, since it leaves most rules alone for their size.
    if !matches!(strategy, Strategy::Auto | Strategy::Standard)
        && let Some(refusal) = situation.refusal_of_helpers(rule)
    {
        return Verdict::standard(refusal);
    }
    match strategy {
        Strategy::Standard => Verdict::standard("standard grounding was asked for"),
        Strategy::Auto => auto::decide(rule, situation, bench),
        Strategy::Paper => paper::decide(rule, situation, bench),
        Strategy::Decompose => forced::decompose(rule, bench),
        Strategy::Decouple => forced::decouple(rule, situation, bench),
        Strategy::Count => forced::count(rule, bench),
        Strategy::Chain => forced::chain(rule, bench),
        Strategy::Lazy => forced::lazy(rule, situation, bench),
        Strategy::Eager => forced::eager(rule, bench),
    }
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

fn kind_of(rule: &Rule, store: &Store) -> RuleKind {
    match () {
        () if is_stratified(&rule.body, store) => RuleKind::Stratified,
        () if rule.head.is_constraint() => RuleKind::Constraint,
        () if rule.is_recursive() => RuleKind::Recursive,
        () => RuleKind::Tight,
    }
}
