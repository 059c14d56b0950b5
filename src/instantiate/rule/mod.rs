//! A rule's turn: the hybrid decision, then a semi-naive step.
//!
//! The task remembers how many rows of each recursive literal it has seen. A step joins the new
//! rows of one literal with the old rows of those before it and all rows of those after it, so each
//! combination is met exactly once.

mod commit;
mod draft;
mod ground;
mod grounder;
mod unsimplified;

use std::borrow::Cow;
use std::ops::Range;

use super::growth::Magnitude;
use super::question::{Occasion, Question, Surroundings};
use super::turn::Next;
use crate::ir::{Atom, Head, Literal, Rule};
use crate::join::{Plan, Query};
use crate::rewrite::{self, Choice, Patience, Stage};
use crate::store::Store;
use crate::watch::Halt;
use commit::{Join, Scratch};
pub(super) use grounder::RuleGrounder;

pub(super) struct RuleTask<'a> {
    pub rule: Cow<'a, Rule>,
    stage: Stage,
    recursive: Vec<Recursion>,
    windows: Vec<Range<u32>>,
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

struct Recursion {
    position: usize,
    seen: u32,
    variant: Option<Box<Variant>>,
}

/// The join that starts from one literal's new rows.
struct Variant {
    plan: Plan,
    /// The size of the tables when the plan was made.
    magnitude: Magnitude,
    scratch: Scratch,
}

/// With more literals that have new rows, one join of all rows beats a plan and a join for each.
/// It repeats earlier ground rules, which is harmless.
const MAX_VARIANTS: usize = 64;

impl<'a> RuleTask<'a> {
    pub fn new(rule: Cow<'a, Rule>, stage: Stage) -> RuleTask<'a> {
        let positions = (0..rule.body.len()).filter(|&position| rule.body[position].is_recursive());
        let recursive = positions.map(|position| Recursion { position, seen: 0, variant: None }).collect();
        RuleTask { rule, stage, recursive, windows: Vec::new(), progress: Progress::Waiting, decided: None }
    }

    pub fn watched(&self) -> impl Iterator<Item = &Atom> {
        self.recursive.iter().map(|recursion| atom_at(&self.rule, recursion.position))
    }

    #[inline]
    fn is_idle(&self, store: &Store) -> bool {
        let mut positive = self.rule.body.iter().filter_map(Literal::as_positive);
        match self.progress {
            Progress::Waiting => positive.any(|literal| cannot_match(&literal.atom, &(0..u32::MAX), store)),
            Progress::Started => false,
            Progress::Done => true,
        }
    }

    /// Fixes the rows that this step reads, whatever it adds itself.
    #[inline]
    fn open_windows(&mut self, store: &Store) {
        self.windows.resize(self.rule.body.len(), 0..u32::MAX);
        for recursion in &self.recursive {
            self.windows[recursion.position] =
                0..store[atom_at(&self.rule, recursion.position).predicate].len();
        }
    }

    #[inline]
    fn needs_too_many_variants(&self, store: &Store) -> bool {
        let has_news = |recursion: &&Recursion| {
            let new_rows = recursion.seen..self.windows[recursion.position].end;
            !cannot_match(atom_at(&self.rule, recursion.position), &new_rows, store)
        };
        self.recursive.len() > MAX_VARIANTS && self.recursive.iter().filter(has_news).count() > MAX_VARIANTS
    }

    fn mark_all_rows_seen(&mut self) {
        for recursion in &mut self.recursive {
            recursion.seen = self.windows[recursion.position].end;
        }
    }
}

#[inline]
fn atom_at(rule: &Rule, position: usize) -> &Atom {
    &rule.body[position].as_atom().expect("recursive literals are atoms").atom
}

/// Whether a quick look shows that no row in the window matches.
#[inline]
fn cannot_match(atom: &Atom, window: &Range<u32>, store: &Store) -> bool {
    let table = &store[atom.predicate];
    window.start >= window.end.min(table.len())
        || atom.as_ground().is_some_and(|tuple| table.find(&tuple).is_none_or(|row| !window.contains(&row)))
}

/// Deciding brings indexes up to date, which must not move them under a join that then goes on.
fn reads_still_tables(rule: &Rule) -> bool {
    let is_written = |read: &Atom| rule.head.atoms().iter().any(|head| head.predicate == read.predicate);
    !rule.is_recursive()
        && !rule.body.iter().filter_map(Literal::as_positive).any(|read| is_written(&read.atom))
}

fn query<'r>(rule: &'r Rule, recent: Option<(usize, u32)>) -> Query<'r> {
    let unless_fact = match (&rule.head, rule.head.atoms()) {
        (Head::Directive(..), _) => None,
        (_, [atom]) => atom.arguments.iter().all(|argument| argument.children().is_empty()).then_some(atom),
        _ => None,
    };
    Query { body: &rule.body, outputs: rule.head.terms().collect(), recent, unless_fact, ..Query::default() }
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
            let choice = self.choose(task, around, occasion)?;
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
        task.open_windows(&self.atoms.store);
        if is_first_step || task.needs_too_many_variants(&self.atoms.store) {
            task.mark_all_rows_seen();
            return self.join_all_rows(task, around, patience);
        }
        self.join_new_rows(task, basis.magnitude).map(|()| Next::Wait)
    }

    /// The instances that are written before a rewrite takes over stay true, and do no harm.
    fn join_all_rows(
        &mut self,
        task: &RuleTask<'_>,
        around: Surroundings<'_>,
        mut patience: Option<Patience>,
    ) -> Result<Next, Halt> {
        let rule = &*task.rule;
        if self.keeps_facts_in(rule) {
            return self.join_keeping_facts(rule, &task.windows, None).map(|()| Next::Wait);
        }
        let plan = Plan::new(&query(rule, None), &mut self.atoms.store, self.settings.symbols);
        let mut join = Join::new(rule, &plan, &task.windows);
        self.start_join(&mut join, &mut Scratch::default())?;
        while !join.is_over() {
            if patience.is_some_and(|patience| patience.is_spent(join.spent, &rule.body, &self.atoms.store)) {
                let choice = self.choose(task, around, Occasion::Overrun(join.spent))?;
                if let Some(pieces) = choice.pieces {
                    return Ok(Next::ReplaceBy(pieces));
                }
                patience = choice.patience;
            }
            self.run_wave(&mut join)?;
        }
        Ok(Next::Wait)
    }

    fn join_new_rows(&mut self, task: &mut RuleTask<'_>, magnitude: Magnitude) -> Result<(), Halt> {
        let rule = &*task.rule;
        for recursion in &mut task.recursive {
            let position = recursion.position;
            let new_rows = recursion.seen..task.windows[position].end;
            recursion.seen = new_rows.end;
            task.windows[position] = new_rows.clone();
            if self.keeps_facts_in(rule) {
                self.join_keeping_facts(rule, &task.windows, Some((position, new_rows.len() as u32)))?;
            } else if !cannot_match(atom_at(rule, position), &new_rows, &self.atoms.store) {
                recursion
                    .variant
                    .take_if(|old| old.magnitude != magnitude || !old.plan.is_valid(&self.atoms.store));
                let Variant { plan, scratch, .. } = &mut **recursion.variant.get_or_insert_with(|| {
                    let query = query(rule, Some((position, new_rows.len() as u32)));
                    let plan = Plan::new(&query, &mut self.atoms.store, self.settings.symbols);
                    Box::new(Variant { plan, magnitude, scratch: Scratch::default() })
                });
                plan.refresh(&mut self.atoms.store, self.settings.symbols);
                self.run_join(&mut Join::new(rule, plan, &task.windows), scratch)?;
            }
            task.windows[position] = 0..new_rows.start;
        }
        Ok(())
    }

    fn choose(
        &mut self,
        task: &RuleTask<'_>,
        around: Surroundings<'_>,
        occasion: Occasion,
    ) -> Result<Choice, Halt> {
        let question = Question { rule: &task.rule, stage: task.stage, around, occasion };
        question.ask(self.settings, self.atoms, self.supervisor)
    }
}
