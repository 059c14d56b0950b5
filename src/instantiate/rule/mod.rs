//! A rule's turn: the hybrid decision, then rounds of semi-naive evaluation.

mod commit;
mod draft;
mod ground;
mod grounder;
mod unsimplified;

use std::borrow::Cow;
use std::ops::Range;

use super::growth::Magnitude;
use super::question::{Occasion, Question, Surroundings};
use super::semi_naive::{Round, SemiNaive, Variants, may_match};
use super::turn::Next;
use crate::ir::{Atom, Head, Literal, Rule};
use crate::join::{Plan, Query};
use crate::rewrite::{self, Choice, Patience, Stage};
use crate::store::Store;
use crate::tuning::or_tiny;
use crate::watch::Halt;
use commit::{Join, Scratch};
pub(super) use grounder::RuleGrounder;

/// A round that adds at most this many facts costs less than the turns of the rules that it wakes.
const SMALL_ROUND: u64 = 8;
/// So a turn goes on through this many of them, and the readers get their rows together.
const SMALL_ROUNDS_PER_TURN: usize = or_tiny(256, 2);

pub(super) struct RuleTask<'a> {
    pub rule: Cow<'a, Rule>,
    stage: Stage,
    rounds: SemiNaive,
    /// Only a rule that has had a second round has one.
    scratch: Option<Box<Scratch>>,
    progress: Progress,
    decided: Option<Basis>,
}

/// What the last decision rested on. It is made again when this changes.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Basis {
    /// Of the recursive tables.
    magnitude: Magnitude,
    has_only_facts: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// Some positive literal has had no row so far.
    Waiting,
    Started,
    /// The rule's only instance has been dealt with.
    Done,
}

impl<'a> RuleTask<'a> {
    pub fn new(rule: Cow<'a, Rule>, stage: Stage) -> RuleTask<'a> {
        let rounds = SemiNaive::new(&rule.body);
        RuleTask { rule, stage, rounds, scratch: None, progress: Progress::Waiting, decided: None }
    }

    pub fn watched(&self) -> impl Iterator<Item = &Atom> {
        self.rounds.recursive_atoms(&self.rule.body)
    }

    #[inline]
    fn is_idle(&self, store: &Store) -> bool {
        let mut positive = self.rule.body.iter().filter_map(Literal::as_positive);
        match self.progress {
            Progress::Waiting => positive.any(|literal| !may_match(&literal.atom, &(0..u32::MAX), store)),
            Progress::Started => false,
            Progress::Done => true,
        }
    }
}

/// Deciding brings indexes up to date, which must not move them under a join that then goes on.
fn reads_still_tables(rule: &Rule) -> bool {
    let is_written = |read: &Atom| rule.head.atoms().iter().any(|head| head.predicate == read.predicate);
    !rule.is_recursive()
        && !rule.body.iter().filter_map(Literal::as_positive).any(|read| is_written(&read.atom))
}

fn query(rule: &Rule) -> Query<'_> {
    let unless_fact = match (&rule.head, rule.head.atoms()) {
        (Head::Directive(..), _) => None,
        (_, [atom]) => atom.arguments.iter().all(|argument| argument.children().is_empty()).then_some(atom),
        _ => None,
    };
    Query { body: &rule.body, outputs: rule.head.terms().collect(), unless_fact, ..Query::default() }
}

impl RuleGrounder<'_, '_> {
    pub(super) fn turn(&mut self, task: &mut RuleTask<'_>, around: Surroundings<'_>) -> Result<Next, Halt> {
        if task.is_idle(&self.atoms.store) {
            return Ok(Next::Wait);
        }
        let basis = Basis {
            magnitude: Magnitude::of(task.watched(), &self.atoms.store),
            has_only_facts: rewrite::is_stratified(&task.rule.body, &self.atoms.store),
        };
        let mut patience = None;
        if task.decided != Some(basis) {
            let occasion = task.decided.replace(basis).map_or(Occasion::First, |_| Occasion::Growth);
            let choice = self.choose(&task.rule, task.stage, around, occasion)?;
            if let Some(pieces) = choice.pieces {
                return Ok(Next::ReplaceBy(pieces));
            }
            patience = choice.patience.filter(|_| reads_still_tables(&task.rule));
        }
        let is_first_step = task.progress == Progress::Waiting;
        if is_first_step && task.rule.is_ground() && !self.keeps_facts_in(&task.rule) {
            task.progress = Progress::Done;
            return self.write_ground_rule(&task.rule).map(|()| Next::Wait);
        }

        task.progress = Progress::Started;
        let RuleTask { rule, stage, rounds, scratch, .. } = task;
        // Such facts follow whatever other rules do, so those lose nothing by waiting for them.
        let derives_facts =
            basis.has_only_facts && matches!(&rule.head, Head::Disjunction(atoms) if atoms.len() == 1);
        for _ in 0..SMALL_ROUNDS_PER_TURN {
            let rows_before = self.head_rows(rule);
            match rounds.next_round(&rule.body, &self.atoms.store) {
                Some(Round::AllRows(windows)) => {
                    return self.join_all_rows(rule, *stage, windows, around, patience);
                }
                Some(Round::NewRows(variants)) => self.join_new_rows(rule, variants, scratch)?,
                None => break,
            }
            if !derives_facts || !(1..=SMALL_ROUND).contains(&(self.head_rows(rule) - rows_before)) {
                break;
            }
        }
        Ok(Next::Wait)
    }

    /// The instances that are written before a rewrite takes over stay true, and do no harm.
    fn join_all_rows(
        &mut self,
        rule: &Rule,
        stage: Stage,
        windows: &[Range<u32>],
        around: Surroundings<'_>,
        mut patience: Option<Patience>,
    ) -> Result<Next, Halt> {
        if self.keeps_facts_in(rule) {
            return self.join_keeping_facts(rule, windows, None).map(|()| Next::Wait);
        }
        let plan = Plan::new(&query(rule), &mut self.atoms.store, self.settings.symbols);
        let mut join = Join::new(rule, &plan, windows);
        self.start_join(&mut join, &mut Scratch::default())?;
        while !join.is_over() {
            if patience.is_some_and(|patience| patience.is_spent(join.spent, &rule.body, &self.atoms.store)) {
                let choice = self.choose(rule, stage, around, Occasion::Overrun(join.spent))?;
                if let Some(pieces) = choice.pieces {
                    return Ok(Next::ReplaceBy(pieces));
                }
                patience = choice.patience;
            }
            self.run_wave(&mut join)?;
        }
        Ok(Next::Wait)
    }

    fn join_new_rows(
        &mut self,
        rule: &Rule,
        mut variants: Variants<'_>,
        scratch: &mut Option<Box<Scratch>>,
    ) -> Result<(), Halt> {
        while let Some(variant) = variants.next_join(&self.atoms.store) {
            let windows = variant.windows;
            if self.keeps_facts_in(rule) {
                self.join_keeping_facts(rule, windows, Some(variant.recent))?;
            } else {
                let plan = variant.plan(|| query(rule), &mut self.atoms.store, self.settings.symbols);
                self.run_join(&mut Join::new(rule, plan, windows), scratch.get_or_insert_default())?;
            }
        }
        Ok(())
    }

    fn choose(
        &mut self,
        rule: &Rule,
        stage: Stage,
        around: Surroundings<'_>,
        occasion: Occasion,
    ) -> Result<Choice, Halt> {
        let question = Question { rule, stage, around, occasion };
        question.ask(self.settings, self.atoms, self.supervisor)
    }
}
