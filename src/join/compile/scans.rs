//! Chooses how an atom's rows are read, and builds the indexes for that.

use super::Compiler;
use crate::ir::Sign;
use crate::join::access::Access;
use crate::join::goals::{AtomGoal, Goal, Kind};
use crate::join::order::Turn;
use crate::join::plan::{Limit, Registers, Scan, Source, Step};
use crate::store::Selector;
use crate::tuning::or_tiny;

/// Reading this few rows is faster than hashing a key.
const SMALL_TABLE: u32 = or_tiny(4, 1);
/// A table is read whole this often before the next reader builds an index after all.
const MAX_UNINDEXED_SCANS: f64 = 3.0;
/// A plan that picks its own rows out of all new ones counts as this much of such a scan.
const RECENT_SCAN: f64 = or_tiny(1.0 / 64.0, 1.5);
/// Sorting an index pays if groups are at least this large, and each row is visited this often.
const WORTH_SORTING: f64 = or_tiny(12.0, 0.0);
/// Shorter lists of candidates are not worth comparing with others.
const WORTH_INTERSECTING: f64 = or_tiny(32.0, 0.0);

impl Compiler<'_> {
    /// Where the goal closes a cycle and some of its keys have very many rows, binds its registers
    /// from whichever atom of the cycle has the fewest. The goal itself is then left as a probe.
    pub(super) fn intersect(&mut self, goal: &Goal, turn: Turn, later: &[Turn]) {
        let Kind::Atom(atom) = goal.kind else { return };
        if self.loops == 0 || turn.fanout < WORTH_INTERSECTING {
            return;
        }
        let unbound = |goal: &Goal| {
            let mut registers = goal.registers.clone();
            registers.retain(|register| !self.bound[*register as usize]);
            registers.sort_unstable();
            registers.dedup();
            registers
        };
        let (goals, targets) = (self.goals, unbound(goal));
        let mut members = vec![(atom, goal)];
        members.extend(later.iter().map(|turn| &goals.goals[turn.goal]).filter_map(
            |other| match other.kind {
                Kind::Atom(atom) if atom.sign == Sign::Positive && unbound(other) == targets => {
                    Some((atom, other))
                }
                _ => None,
            },
        ));
        if members.len() == 1 || !self.is_skewed(atom, goal) {
            return;
        }
        let mut scans: Vec<Scan> = members.iter().map(|&(atom, goal)| self.scan(atom, goal, turn)).collect();
        // Indexes stand still during a join, so all slices of a loop choose the same one. Tables may grow.
        scans.retain(|scan| scan.index.is_some());
        if scans.len() < 2 {
            return;
        }
        let inputs = members.iter().flat_map(|(_, goal)| goal.registers.iter().copied());
        let depends =
            self.sources_of(&inputs.chain(scans.iter().flat_map(Scan::inputs)).collect::<Registers>());
        let action = self.repeat(Source::Shortest(scans));
        self.push(Step { action, depends }, targets.into_iter());
    }

    fn is_skewed(&mut self, atom: AtomGoal, goal: &Goal) -> bool {
        let access = Access::new(self.goals, goal, &self.bound);
        let keys = access.keys.iter().map(|(path, _)| path);
        access.spread(keys, &mut self.store[atom.predicate], self.symbols).is_skewed()
    }

    pub(super) fn scan(&mut self, atom: AtomGoal, goal: &Goal, turn: Turn) -> Scan {
        let access = Access::new(self.goals, goal, &self.bound);
        let selector = access.selector();
        let sorted = self.sort_column(atom, goal, &selector, turn);
        let index = (sorted.is_some() || self.wants_index(atom, &selector)).then(|| {
            let column = sorted.as_ref().map(|(column, _)| *column);
            let index = self.store[atom.predicate].request_index(selector.clone(), column, self.symbols);
            (index, access.keys.iter().map(|(_, register)| *register).collect())
        });
        let is_key = |column| selector.keys.iter().any(|path| path.is_column() && path.column == column);
        let pattern = self.pattern(&goal.registers, |column| index.is_some() && is_key(column));
        let AtomGoal { predicate, position, open, .. } = atom;
        Scan { predicate, position, open, index, sorted, pattern, slot: None }
    }

    fn is_recent(&self, atom: AtomGoal) -> bool {
        self.query.recent.is_some_and(|recent| recent.position == atom.position)
    }

    fn wants_index(&mut self, atom: AtomGoal, selector: &Selector) -> bool {
        let is_recent = self.is_recent(atom);
        let table = &mut self.store[atom.predicate];
        let is_read_once = self.loops == 0 && self.query.runs <= 1;
        if *selector == Selector::default() || table.len() <= SMALL_TABLE {
            return false;
        }
        if is_read_once && is_recent {
            return table.note_scans(selector, None, RECENT_SCAN) > MAX_UNINDEXED_SCANS;
        }
        !is_read_once
            || self.query.recent.is_some()
            || table.has_index(selector)
            || table.note_scans(selector, None, 1.0) > MAX_UNINDEXED_SCANS
    }

    /// The column with the most comparisons to bound registers, if a range scan on it pays.
    fn sort_column(
        &mut self,
        atom: AtomGoal,
        goal: &Goal,
        selector: &Selector,
        turn: Turn,
    ) -> Option<(u32, Vec<Limit>)> {
        if self.is_recent(atom) || turn.fanout < WORTH_SORTING {
            return None;
        }
        let free = (0..).zip(&goal.registers).filter(|&(_, &register)| !self.bound[register as usize]);
        let columns = free.map(|(column, &register)| (column, self.limits(register)));
        let (column, limits) =
            columns.filter(|(_, limits)| !limits.is_empty()).max_by_key(|(_, limits)| limits.len())?;
        let table = &mut self.store[atom.predicate];
        let scans = turn.visits * turn.fanout / f64::from(table.len().max(1));
        // A table that grows must be kept sorted too, so for it only the rounds so far count.
        let rounds = match self.query.recent {
            Some(recent) if atom.open => recent.round.into(),
            _ => self.query.rounds(),
        };
        // A plan that is only sampled never makes all its scans, so one at most counts for later plans.
        let pays = scans * rounds >= WORTH_SORTING
            || table.note_scans(selector, Some(column), scans.min(1.0)) >= WORTH_SORTING;
        pays.then_some((column, limits))
    }
}
