//! Asks the hybrid layer for something better than grounding a rule as it stands.

use super::atoms::Atoms;
use super::settings::Settings;
use super::supervisor::Supervisor;
use crate::analysis::{Component, Permissions};
use crate::ir::Rule;
use crate::join::Estimate;
use crate::rewrite::{self, Choice, Situation, Stage};
use crate::watch::Halt;

/// Why a rule is being decided.
#[derive(Clone, Copy)]
pub(super) enum Occasion {
    First,
    /// Its recursive tables have grown.
    Growth,
    /// Its join has taken this much, which is far more than expected.
    Overrun(Estimate),
}

/// Where a node stands in the program.
#[derive(Clone, Copy)]
pub(super) struct Surroundings<'a> {
    pub component: &'a Component,
    pub permissions: &'a Permissions<'a>,
}

pub(super) struct Question<'q> {
    pub rule: &'q Rule,
    pub stage: Stage,
    pub around: Surroundings<'q>,
    pub occasion: Occasion,
}

impl Question<'_> {
    pub fn ask(
        self,
        settings: &Settings<'_>,
        atoms: &mut Atoms<'_>,
        supervisor: &mut Supervisor<'_>,
    ) -> Result<Choice, Halt> {
        let Question { rule, stage, around, occasion } = self;
        let Some(source) = settings.source_rule(rule.origin) else { return Ok(Choice::default()) };
        let strategy = settings.strategy.for_rule(source);
        let overrun = if let Occasion::Overrun(spent) = occasion { Some(spent) } else { None };
        let situation = Situation {
            strategy,
            stage,
            component: around.component,
            permissions: around.permissions,
            span: source.span,
            has_solver: atoms.stream.takes_lazy_constraints(),
            stays_normal: settings.stays_normal,
            explains: settings.explains,
            overrun,
        };
        let mut choice = rewrite::decide(rule, &situation, &mut settings.workbench(&mut atoms.store));
        supervisor.take_reports(std::mem::take(&mut choice.reports))?;
        let is_news = matches!(occasion, Occasion::First) || choice.pieces.is_some();
        if let Some(decision) = choice.decision.take().filter(|_| is_news) {
            supervisor.ledger.book_decision(rule.origin, decision, choice.rewrite());
        }
        Ok(choice)
    }
}
