//! Rejects the candidates of a loop in blocks, where arithmetic and comparisons follow it.
//!
//! No index helps with `t(S), d(D), (S+D)\60 = 0`. Doing each operation for a whole block costs a
//! fraction of running the steps for each candidate. The steps still run for all that pass, and for
//! any on which an operation fails, so a sieve changes nothing but the time.

use super::Register;
use super::plan::{Action, Loops, Operation, Sieve, Source, Step};
use super::step::{Candidates, Machine};
use crate::symbol::{BinaryOp, Relation};
use crate::tuning::or_tiny;

/// One bit of a word for each candidate.
const BLOCK: usize = u64::BITS as usize;
/// Shorter loops do not repay setting up a block.
const MIN_CANDIDATES: u64 = or_tiny(24, 2);
const MAX_LANES: usize = 12;

/// The values of a register, for each candidate of a block.
type Lane = [i64; BLOCK];

struct Builder<'a> {
    source: &'a Source,
    operations: Vec<Operation>,
    lanes: Vec<Register>,
}

impl Sieve {
    /// `None` unless the steps after the loop compute something and test it.
    pub fn new(source: &Source, after: &[Step]) -> Option<Sieve> {
        matches!(source, Source::Table(_) | Source::Range { .. }).then_some(())?;
        let mut builder = Builder { source, operations: Vec::new(), lanes: Vec::new() };
        after.iter().try_for_each(|step| builder.add(step));
        let mut operations = builder.operations;
        operations.truncate(operations.iter().rposition(|op| matches!(op, Operation::Test(..)))? + 1);
        let computes = operations.iter().any(|op| matches!(op, Operation::Unary(..) | Operation::Binary(..)));
        computes.then_some(Sieve(operations))
    }

    /// The candidates from `first` on that fail for sure, and the loops to blame for that.
    #[inline(never)]
    fn sift(
        &self,
        machine: &Machine<'_>,
        candidates: &Candidates<'_>,
        first: u64,
        count: usize,
    ) -> (u64, Loops) {
        let mut lanes = [[0; BLOCK]; MAX_LANES];
        let (mut filled, mut blamed) = (0, 0);
        // A bit for each candidate. One that lacks a number somewhere is left to the steps.
        let (mut rejected, mut unsure) = (0, 0);
        for &operation in &self.0 {
            let (earlier, later) = lanes.split_at_mut(filled);
            if let Operation::Test(relation, [left, right], depends) = operation {
                let failing = failing(relation, &earlier[left], &earlier[right], count) & !unsure & !rejected;
                blamed |= if failing == 0 { 0 } else { depends };
                rejected |= failing;
            } else {
                unsure |= operation.fill(&mut later[0][..count], earlier, machine, candidates, first);
                filled += 1;
            }
        }
        (rejected, blamed)
    }
}

impl Builder<'_> {
    /// `None` where the sieve ends.
    fn add(&mut self, step: &Step) -> Option<()> {
        let (target, operation) = match step.action {
            Action::Unary { op, target, operand, .. } => (target, Operation::Unary(op, self.lane(operand)?)),
            Action::Binary { op, target, operands: [left, right], .. } => {
                (target, Operation::Binary(op, [self.lane(left)?, self.lane(right)?]))
            }
            Action::Test(relation, [left, right]) => {
                let operands = [self.lane(left)?, self.lane(right)?];
                self.operations.push(Operation::Test(relation, operands, step.depends));
                return Some(());
            }
            Action::Probe(_) | Action::UnlessFact(..) | Action::Intern(_) => return Some(()),
            _ => return None,
        };
        self.push(target.register, operation).map(|_| ())
    }

    fn lane(&mut self, register: Register) -> Option<usize> {
        let load = match self.source {
            Source::Table(scan) => scan
                .pattern
                .binds
                .iter()
                .find(|bind| bind.1 == register)
                .map(|bind| Operation::Column(bind.0)),
            Source::Range { target, .. } if target.register == register => Some(Operation::Number),
            _ => None,
        };
        let known = self.lanes.iter().position(|&own| own == register);
        known.or_else(|| self.push(register, load.unwrap_or(Operation::Repeat(register))))
    }

    fn push(&mut self, register: Register, operation: Operation) -> Option<usize> {
        (self.lanes.len() < MAX_LANES).then(|| {
            self.operations.push(operation);
            self.lanes.push(register);
            self.lanes.len() - 1
        })
    }
}

impl Operation {
    /// Returns the candidates for which there is no number.
    #[inline(always)]
    fn fill(
        self,
        lane: &mut [i64],
        earlier: &[Lane],
        machine: &Machine<'_>,
        candidates: &Candidates<'_>,
        first: u64,
    ) -> u64 {
        let number = |term| machine.context.symbols.as_number(term);
        match (self, candidates) {
            (Operation::Repeat(register), _) => {
                let value = machine.number(register);
                fill(lane, |_| value)
            }
            (Operation::Column(column), Candidates::Rows(_, table, rows)) => {
                fill(lane, |at| number(table.row(rows.start + first as u32 + at as u32)[column as usize]))
            }
            (
                Operation::Column(column),
                Candidates::Listed(_, table, rows) | Candidates::Windowed(_, table, rows, _),
            ) => fill(lane, |at| number(table.row(rows[first as usize + at])[column as usize])),
            (Operation::Number, Candidates::Numbers { first: low, .. }) => {
                fill(lane, |at| low.checked_add_unsigned(first + at as u64))
            }
            (Operation::Unary(op, operand), _) => fill(lane, |at| op.on_number(earlier[operand][at]).ok()),
            (Operation::Binary(op, [left, right]), _) => {
                let (left, right) = (&earlier[left], &earlier[right]);
                // The common operators each get a loop in which they are known.
                match op {
                    BinaryOp::Add => fill(lane, |at| left[at].checked_add(right[at])),
                    BinaryOp::Subtract => fill(lane, |at| left[at].checked_sub(right[at])),
                    BinaryOp::Multiply => fill(lane, |at| left[at].checked_mul(right[at])),
                    BinaryOp::Divide => fill(lane, |at| left[at].checked_div(right[at])),
                    BinaryOp::Remainder => fill(lane, |at| left[at].checked_rem(right[at])),
                    _ => fill(lane, |at| op.on_numbers(left[at], right[at]).ok()),
                }
            }
            _ => unreachable!("a sieve fits its loop, and tests fill no lane"),
        }
    }
}

#[inline(always)]
fn fill(lane: &mut [i64], value: impl Fn(usize) -> Option<i64>) -> u64 {
    let mut missing = 0;
    for (at, cell) in lane.iter_mut().enumerate().take(BLOCK) {
        match value(at) {
            Some(number) => *cell = number,
            None => missing |= 1 << at,
        }
    }
    missing
}

fn failing(relation: Relation, left: &Lane, right: &Lane, count: usize) -> u64 {
    let pairs = left.iter().zip(right).take(count).rev();
    pairs.fold(0, |bits, (left, right)| bits << 1 | u64::from(!relation.admits(left.cmp(right))))
}

/// A sieve at work on the candidates of one loop.
pub(super) struct Sifting<'a> {
    /// `None` once it has let too many pass.
    sieve: Option<&'a Sieve>,
    block_start: u64,
    block_end: u64,
    rejected: u64,
    pub blamed: Loops,
}

impl<'a> Sifting<'a> {
    #[inline(always)]
    pub fn new(sieve: Option<&'a Sieve>, candidates: u64) -> Sifting<'a> {
        let sieve = sieve.filter(|_| candidates >= MIN_CANDIDATES);
        Sifting { sieve, block_start: 0, block_end: 0, rejected: 0, blamed: 0 }
    }

    /// How many candidates from `position` on can be skipped.
    #[inline(always)]
    pub fn rejects(
        &mut self,
        machine: &Machine<'_>,
        candidates: &Candidates<'_>,
        position: u64,
        end: u64,
    ) -> u64 {
        let Some(sieve) = self.sieve else { return 0 };
        if position >= self.block_end {
            let count = (end - position).min(BLOCK as u64);
            let (rejected, blamed) = sieve.sift(machine, candidates, position, count as usize);
            (self.block_start, self.block_end, self.rejected) = (position, position + count, rejected);
            self.blamed |= blamed;
            if 4 * u64::from(rejected.count_ones()) < count {
                self.sieve = None;
            }
        }
        (self.rejected >> (position - self.block_start)).trailing_ones().into()
    }
}
