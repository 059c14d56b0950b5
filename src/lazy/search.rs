//! Finds the instances of a body in which one row takes part and all literals, or all but one, are true.

use std::ops::{Range, RangeInclusive};

use smallvec::SmallVec;

use super::constraint::Overflow;
use super::plan::{Plan, Read, Role, Step};
use super::truth::{Compiled, Truth};
use super::{Body, Member};
use crate::store::FACT;
use crate::symbol::Relation as Comparison;

/// The solver, as a [`Propagator`](super::Propagator) needs it. Literals are the solver's own.
pub trait Solver {
    /// The truth of a literal, if it is assigned.
    fn value(&self, literal: i32) -> Option<bool>;

    /// Adds a clause that is unit or false under the assignment. During the search the solver may
    /// forget it later. Returns false if the solver has to backtrack before it takes more.
    fn add_clause(&mut self, clause: &[i32]) -> bool;

    /// Asked for each row that a join visits, so it must be cheap. True ends the join. That only loses
    /// propagation, but an assignment whose [check](super::Propagator::check) was ended is no answer set.
    #[inline]
    fn should_stop(&mut self) -> bool {
        false
    }
}

pub(super) enum Stop {
    /// The solver wants to go on itself.
    Backtrack,
    Overflow,
}

impl From<Overflow> for Stop {
    fn from(_: Overflow) -> Stop {
        Stop::Overflow
    }
}

/// Whether an instance may still have a literal that is not true.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Slack {
    /// Only violated instances are wanted.
    None,
    Unused,
    /// One instance makes the open literal false, so the first is enough.
    Used,
}

pub(super) struct Search<'a, S> {
    pub compiled: &'a Compiled,
    pub truth: &'a mut Truth,
    pub solver: &'a mut S,
    /// Is told the relation and the row of what the search adds to `truth`.
    pub learnt: &'a mut dyn FnMut(usize, u32),
    /// By variable.
    pub codes: &'a mut [u32],
}

type Bitsets = SmallVec<[Range<usize>; 6]>;

fn set_bits(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(bit)
    })
}

/// The bits of the block with this index whose codes are in the range. It must have some.
fn within(range: &RangeInclusive<u32>, index: u32) -> u64 {
    let low = range.start().saturating_sub(index * 64);
    let high = (range.end() - index * 64).min(63);
    (u64::MAX << low) & (u64::MAX >> (63 - high))
}

impl<'a, S: Solver> Search<'a, S> {
    /// The seed's literal must be true at this row, unless it has used the slack.
    pub fn run(&mut self, plan: &'a Plan, row: u32, slack: Slack) -> Result<(), Stop> {
        let seed = &self.body(plan).members[plan.seed];
        let codes = self.compiled.constraint.relations[seed.relation].row(row);
        seed.variables
            .iter()
            .zip(codes)
            .for_each(|(variable, &code)| self.codes[variable.number as usize] = code);
        self.ask_solver()?;
        if self.passes(plan, &plan.checks)? {
            self.extend(plan, row, &plan.steps, slack)?;
        }
        Ok(())
    }

    #[inline]
    fn ask_solver(&mut self) -> Result<(), Stop> {
        if self.solver.should_stop() { Err(Stop::Backtrack) } else { Ok(()) }
    }

    fn body(&self, plan: &Plan) -> &'a Body {
        &self.compiled.constraint.bodies[plan.body]
    }

    fn passes(&self, plan: &Plan, checks: &[usize]) -> Result<bool, Overflow> {
        for &check in checks {
            if !self.compiled.constraint.holds(&self.body(plan).checks[check], self.codes)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Tells whether it has used the open literal that it was given.
    fn extend(
        &mut self,
        plan: &'a Plan,
        seed_row: u32,
        steps: &'a [Step],
        slack: Slack,
    ) -> Result<bool, Stop> {
        let Some((step, later)) = steps.split_first() else {
            self.forbid(plan, seed_row)?;
            return Ok(slack == Slack::Used);
        };
        let Some(range) = self.range(step)? else { return Ok(false) };
        let bitsets: Bitsets = step.reads.iter().map(|read| self.bitset(read)).collect();
        let positive = step.reads.iter().zip(&bitsets).filter(|(read, _)| read.role != Role::Negated);
        let blocks = positive.min_by_key(|(_, bitset)| bitset.len());
        // Only the lookup of a negated member has no positive one beside it.
        let blocks = blocks.map(|(read, bitset)| &self.compiled.views[read.view].blocks[bitset.clone()]);
        let (first, last) = (range.start() / 64, range.end() / 64);
        let listed = blocks
            .into_iter()
            .flat_map(|blocks| &blocks[blocks.partition_point(|block| block.index < first)..]);
        let indexes = listed.map(|block| block.index).chain(blocks.is_none().then_some(first));

        for index in indexes.take_while(|&index| index <= last) {
            let (all_true, one_open) = self.candidates(step, &bitsets, index, within(&range, index), slack);
            for bit in set_bits(all_true | one_open) {
                self.codes[step.variable.number as usize] = index * 64 + bit;
                self.ask_solver()?;
                if !self.passes(plan, &step.checks)? {
                    continue;
                }
                if one_open >> bit & 1 == 1 {
                    self.open_one(plan, seed_row, step, later, &bitsets)?;
                } else if self.extend(plan, seed_row, later, slack)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// The codes that the comparisons leave to the step's variable.
    fn range(&self, step: &Step) -> Result<Option<RangeInclusive<u32>>, Overflow> {
        let only = match &step.equals {
            Some(term) => match self.compiled.constraint.code(term, self.codes)? {
                None => return Ok(None),
                code => code,
            },
            None => step.is_bound.then(|| self.codes[step.variable.number as usize]),
        };
        let (mut low, mut high) = only.map_or((0, i64::from(u32::MAX)), |code| (code.into(), code.into()));
        for &(comparison, other) in &step.limits {
            let code = i64::from(self.codes[other.number as usize]);
            let gap = i64::from(matches!(comparison, Comparison::Less | Comparison::Greater));
            if !comparison.admits(std::cmp::Ordering::Less) {
                low = low.max(code + gap);
            }
            if !comparison.admits(std::cmp::Ordering::Greater) {
                high = high.min(code - gap);
            }
        }
        Ok((low <= high).then_some(low as u32..=high as u32))
    }

    #[inline]
    fn bitset(&self, read: &Read) -> Range<usize> {
        self.compiled.views[read.view].bitset(read.keys.iter().map(|key| self.codes[key.number as usize]))
    }

    /// Of the `wanted` values in one block, those that make all of the step's literals true, and
    /// those that leave exactly one open.
    #[inline]
    fn candidates(
        &self,
        step: &Step,
        bitsets: &Bitsets,
        index: u32,
        wanted: u64,
        slack: Slack,
    ) -> (u64, u64) {
        let (mut all_true, mut one_open) = (wanted, 0);
        for (read, bitset) in step.reads.iter().zip(bitsets) {
            let (is_true, is_open) = self.bits(read, self.compiled.views[read.view].block(bitset, index));
            one_open = one_open & is_true | all_true & is_open;
            all_true &= is_true;
        }
        (all_true, if slack == Slack::Unused { one_open } else { 0 })
    }

    /// Where in a block the member's literal is true, and where it is not known.
    #[inline]
    fn bits(&self, read: &Read, block: Option<usize>) -> (u64, u64) {
        let Some(block) = block else { return (if read.role == Role::Negated { u64::MAX } else { 0 }, 0) };
        let mask = self.compiled.views[read.view].blocks[block].mask;
        if read.role == Role::Filter {
            return (mask, 0);
        }
        let [false_rows, true_rows] = self.truth.0[read.view][block];
        (
            if read.role == Role::Negated { false_rows | !mask } else { true_rows },
            mask & !(false_rows | true_rows),
        )
    }

    /// Goes on from a value that leaves one of the step's literals open.
    fn open_one(
        &mut self,
        plan: &'a Plan,
        seed_row: u32,
        step: &Step,
        later: &'a [Step],
        bitsets: &Bitsets,
    ) -> Result<(), Stop> {
        let code = self.codes[step.variable.number as usize];
        let open = step.reads.iter().zip(bitsets).find_map(|(read, bitset)| {
            let view = &self.compiled.views[read.view];
            let block = view.block(bitset, code / 64)?;
            (self.bits(read, Some(block)).1 >> (code % 64) & 1 == 1)
                .then(|| Some((read, view.row(block, code)?)))?
        });
        // An earlier value of the block may have settled it.
        let Some((read, row)) = open else { return Ok(()) };
        let member = &self.body(plan).members[read.member];
        // Only the assignments that make a literal true are watched. The others are asked for, and remembered.
        let literal = self.literal(member, row);
        let is_false = |search: &Self| search.solver.value(literal) == Some(false);
        let is_settled = is_false(self) || self.extend(plan, seed_row, later, Slack::Used)? && is_false(self);
        if is_settled && self.truth.set(self.compiled, member.relation, row, member.is_negated) {
            (self.learnt)(member.relation, row);
        }
        Ok(())
    }

    fn literal(&self, member: &Member, row: u32) -> i32 {
        let literal = self.compiled.constraint.relations[member.relation].literals[row as usize];
        if member.is_negated { -literal } else { literal }
    }

    /// Gives the solver the instance that the variables now name.
    fn forbid(&mut self, plan: &Plan, seed_row: u32) -> Result<(), Stop> {
        let members = &self.body(plan).members;
        let mut clause: SmallVec<[i32; 8]> = SmallVec::new();
        clause.push(-self.literal(&members[plan.seed], seed_row));
        for step in &plan.steps {
            let code = self.codes[step.variable.number as usize];
            for read in step.reads.iter().filter(|read| read.role != Role::Filter) {
                let view = &self.compiled.views[read.view];
                let row = view.block(&self.bitset(read), code / 64).and_then(|block| view.row(block, code));
                clause.extend(row.map(|row| -self.literal(&members[read.member], row)));
            }
        }
        clause.retain(|literal| *literal != FACT);
        clause.sort_unstable();
        clause.dedup();
        if self.solver.add_clause(&clause) { Ok(()) } else { Err(Stop::Backtrack) }
    }
}
