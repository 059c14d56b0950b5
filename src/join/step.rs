//! What single steps do to the registers. Running and sampling a plan share this.

use std::ops::Range;

use smallvec::SmallVec;

use super::plan::{Action, Limit, Pattern, Probe, Scan, Source, Target};
use super::{Context, Register, UNNUMBERED};
use crate::diagnostic::{Report, Span};
use crate::ir::Sign;
use crate::store::{FACT, Table, TupleSet};
use crate::symbol::{Callee, Symbol};

/// The candidates of a loop, each found by its position.
pub(super) enum Candidates<'a> {
    Rows(&'a Scan, &'a Table, Range<u32>),
    Listed(&'a Scan, &'a Table, &'a [u32]),
    /// Rows in the order of their values, of which only those in the window count.
    Windowed(&'a Scan, &'a Table, &'a [u32], Range<u32>),
    Numbers {
        target: Target,
        first: i64,
        stride: u64,
        count: u64,
    },
    Values(Register, Vec<Symbol>),
}

/// Once a range scan has found its start, its end is mostly within this many rows.
const SHORT_RANGE: usize = 8;

/// The number of rows that come before a limit. That is first looked for at `guess`, and then just after it.
#[inline(always)]
fn boundary(rows: &[u32], guess: usize, is_before: impl Fn(u32) -> bool) -> usize {
    let guess = guess.min(rows.len());
    let (skipped, rest) = match rows.split_at(guess) {
        ([earlier @ .., last], _) if !is_before(*last) => (0, earlier),
        (_, [first, ..]) if !is_before(*first) => return guess,
        (_, [_, second, ..]) if !is_before(*second) => return guess + 1,
        (_, rest) if rest.get(SHORT_RANGE).is_some_and(|&row| !is_before(row)) => {
            (guess, &rest[..SHORT_RANGE])
        }
        (_, rest) => (guess, rest),
    };
    skipped + rest.partition_point(|&row| is_before(row))
}

impl Candidates<'_> {
    #[inline]
    pub fn len(&self) -> u64 {
        match self {
            Candidates::Rows(.., rows) => rows.len() as u64,
            Candidates::Listed(.., rows) | Candidates::Windowed(.., rows, _) => rows.len() as u64,
            Candidates::Numbers { count, .. } => *count,
            Candidates::Values(_, values) => values.len() as u64,
        }
    }
}

pub(super) struct Machine<'a> {
    pub context: Context<'a>,
    pub registers: &'a mut [Symbol],
    /// At most one for each place.
    pub reports: Vec<Report>,
    pub has_failed: bool,
}

impl<'a> Machine<'a> {
    #[inline]
    pub fn new(context: Context<'a>, registers: &'a mut [Symbol]) -> Machine<'a> {
        Machine { context, registers, reports: Vec::new(), has_failed: false }
    }

    #[inline(always)]
    pub fn get(&self, register: Register) -> Symbol {
        self.registers[register as usize]
    }

    /// Returns true, as a step that succeeds does.
    #[inline(always)]
    pub fn set(&mut self, register: Register, value: Symbol) -> bool {
        self.registers[register as usize] = value;
        true
    }

    #[inline(always)]
    fn values(&self, registers: &[Register]) -> SmallVec<[Symbol; 8]> {
        let mut values = [Symbol::ZERO; 8];
        if registers.len() > values.len() {
            return registers.iter().map(|&register| self.get(register)).collect();
        }
        values.iter_mut().zip(registers).for_each(|(value, &register)| *value = self.get(register));
        SmallVec::from_buf_and_len(values, registers.len())
    }

    /// Looks up the values of the registers, which need no buffer if they are few.
    fn find(&self, tuples: &TupleSet, registers: &[Register]) -> Option<u32> {
        match *registers {
            [a] => tuples.find_inlined(&[self.get(a)]),
            [a, b] => tuples.find_inlined(&[self.get(a), self.get(b)]),
            [a, b, c] => tuples.find_inlined(&[self.get(a), self.get(b), self.get(c)]),
            [a, b, c, d] => tuples.find_inlined(&[self.get(a), self.get(b), self.get(c), self.get(d)]),
            _ => tuples.find(&self.values(registers)),
        }
    }

    /// Runs a step that has at most one solution, and tells whether it has one.
    #[inline(always)]
    pub fn apply(&mut self, action: &Action) -> bool {
        match *action {
            Action::Test(relation, [left, right]) => self.test(left, relation, right),
            Action::Probe(ref probe) => self.probe(probe),
            Action::Binary { op, target, operands, span } => self.binary(op, target, operands, span),
            Action::Within([value, low, high], span) => self.is_within(value, [low, high], span),
            _ => self.apply_rare(action),
        }
    }

    fn apply_rare(&mut self, action: &Action) -> bool {
        let symbols = self.context.symbols;
        match *action {
            Action::Copy { target, source } => self.set(target, self.get(source)),
            Action::UnlessFact(predicate, ref arguments) => {
                self.context.store[predicate].literal_of(&self.values(arguments)) != Some(FACT)
            }
            Action::Intern(register) => self.set(register, self.interned(register)),
            Action::Unary { op, target, operand, span } => self.unary(op, target, operand, span),
            Action::Solve { op, target, operands } => self.solve(op, target, operands),
            Action::Build { signature, target, ref parts, only_probes } => {
                // Whether a term is stored yet depends on other threads, so a miss must not fail early.
                let whole = match only_probes {
                    true => symbols.find_function(signature, &self.values(parts)).unwrap_or(Symbol::ABSENT),
                    false => symbols.function(signature, &self.values(parts)),
                };
                self.set(target, whole)
            }
            Action::Unpack { signature, whole, ref pattern } => symbols
                .unpack(self.get(whole), signature)
                .is_some_and(|parts| self.fit(pattern, |position| parts.get(position))),
            _ => unreachable!("handled by the caller"),
        }
    }

    #[inline(always)]
    fn fit(&mut self, pattern: &Pattern, cell: impl Fn(usize) -> Symbol) -> bool {
        for &(column, register) in &pattern.binds {
            self.set(register, cell(column as usize));
        }
        pattern.checks.iter().all(|&(column, register)| self.get(register) == cell(column as usize))
    }

    #[inline(always)]
    fn probe(&mut self, probe: &Probe) -> bool {
        let table = &self.context.store[probe.predicate];
        let row = self.find(table.tuples(), &probe.arguments);
        let atom = match (probe.sign, row.map(|row| (row, table.literal(row)))) {
            (Sign::Positive, Some((row, _))) if !self.window(probe.position).contains(&row) => return false,
            (Sign::Positive, None) | (Sign::Not, Some((_, FACT))) => return false,
            (_, Some((_, atom))) => atom,
            (_, None) if probe.open => {
                table.promised_atom(&self.values(&probe.arguments)).unwrap_or(UNNUMBERED)
            }
            (Sign::Not, None) => FACT,
            (Sign::NotNot, None) => return false,
        };
        probe.slot.is_none_or(|slot| self.set(slot, Symbol::from_bits(atom as u32)))
    }

    #[inline(always)]
    fn window(&self, position: usize) -> Range<u32> {
        self.context.windows.get(position).cloned().unwrap_or(0..u32::MAX)
    }

    #[inline(always)]
    pub fn candidates(&mut self, source: &'a Source) -> Candidates<'a> {
        match *source {
            Source::Table(ref scan) => self.rows(scan),
            Source::Shortest(ref scans) => self.shortest(scans),
            Source::Range { target, limits, span } => {
                let [first, last] = self.limits(limits, span).unwrap_or([1, 0]);
                let count = if first <= last { last.abs_diff(first).saturating_add(1) } else { 0 };
                Candidates::Numbers { target, first, stride: 1, count }
            }
            Source::Signs { target, magnitude } => match self.number(magnitude) {
                Some(magnitude @ 0..) => {
                    let count = if magnitude == 0 { 1 } else { 2 };
                    Candidates::Numbers { target, first: -magnitude, stride: 2 * magnitude as u64, count }
                }
                _ => Candidates::Numbers { target, first: 0, stride: 0, count: 0 },
            },
            Source::Call { callee, target, ref arguments, span } => {
                Candidates::Values(target, self.call(callee, arguments, span))
            }
        }
    }

    #[inline(always)]
    fn rows(&self, scan: &'a Scan) -> Candidates<'a> {
        let table = &self.context.store[scan.predicate];
        let window = self.window(scan.position);
        let Some((index, keys)) = &scan.index else {
            return Candidates::Rows(scan, table, window.start..window.end.min(table.len()));
        };
        let index = table.index(*index);
        let mut rows = self.find(&index.keys, keys).map_or(&[][..], |group| index.rows(group));
        if let Some((column, limits)) = &scan.sorted {
            let rows = self.narrow(rows, table, *column, limits);
            return match scan.open {
                true => Candidates::Windowed(scan, table, rows, window),
                false => Candidates::Listed(scan, table, rows),
            };
        }
        if window.start > 0 {
            rows = &rows[rows.partition_point(|&row| row < window.start)..];
        }
        if window.end < table.len() && rows.last().is_some_and(|&last| last >= window.end) {
            rows = &rows[..rows.partition_point(|&row| row < window.end)];
        }
        Candidates::Listed(scan, table, rows)
    }

    fn shortest(&self, scans: &'a [Scan]) -> Candidates<'a> {
        scans.iter().map(|scan| self.rows(scan)).min_by_key(Candidates::len).expect("there are several")
    }

    fn narrow(&self, mut rows: &'a [u32], table: &Table, column: u32, limits: &[Limit]) -> &'a [u32] {
        let symbols = self.context.symbols;
        let value = |row: u32| table.row(row)[column as usize];
        for limit in limits {
            let Limit { relation, .. } = *limit;
            let at = match (self.sum(limit), &limit.plus[..], &limit.minus[..]) {
                (Some(sum), ..) => {
                    // Right if the column counts up by one, as times and positions do.
                    let least = rows.first().and_then(|&row| value(row).as_small());
                    let guess = least.and_then(|least| usize::try_from(sum - i128::from(least)).ok());
                    boundary(rows, guess.unwrap_or(0), |row| {
                        relation.admits(symbols.compare_to_number(value(row), sum)) == limit.is_upper()
                    })
                }
                (None, &[term], []) => boundary(rows, 0, |row| {
                    symbols.satisfies(value(row), relation, self.get(term)) == limit.is_upper()
                }),
                // The arithmetic is undefined, which the comparison itself will report.
                (None, ..) => continue,
            };
            rows = if limit.is_upper() { &rows[..at] } else { &rows[at..] };
        }
        rows
    }

    /// Binds the loop's registers to one candidate, and tells whether it fits.
    #[inline(always)]
    pub fn take(&mut self, candidates: &Candidates<'_>, position: u64) -> bool {
        let (scan, table, row) = match *candidates {
            Candidates::Rows(scan, table, ref rows) => (scan, table, rows.start + position as u32),
            Candidates::Listed(scan, table, rows) => (scan, table, rows[position as usize]),
            Candidates::Windowed(scan, table, rows, ref window) => match rows[position as usize] {
                row if window.contains(&row) => (scan, table, row),
                _ => return false,
            },
            Candidates::Numbers { target, first, stride, .. } => {
                return self.set_number(target, first.wrapping_add_unsigned(position * stride));
            }
            Candidates::Values(target, ref values) => return self.set(target, values[position as usize]),
        };
        let cells = table.row(row);
        self.fit(&scan.pattern, |column| cells[column])
            && scan.slot.is_none_or(|slot| self.set(slot, Symbol::from_bits(table.literal(row) as u32)))
    }

    fn call(&mut self, callee: Callee, arguments: &[Register], span: Span) -> Vec<Symbol> {
        let results =
            self.context.functions.call(callee, &self.values(arguments), span, self.context.symbols);
        results.unwrap_or_else(|error| {
            self.fault(span, true, || error);
            Vec::new()
        })
    }

    /// Returns false, as a step that fails does.
    #[cold]
    pub fn fault(&mut self, span: Span, is_error: bool, report: impl FnOnce() -> Report) -> bool {
        if !self.has_failed && (is_error || self.reports.iter().all(|earlier| earlier.span != Some(span))) {
            self.reports.push(report());
        }
        self.has_failed |= is_error;
        false
    }
}
