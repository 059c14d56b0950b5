//! `#count`, `#sum`, `#min` and `#max` as one thing: a position on a scale, which true elements move.
//!
//! For a sum the position is the value. For `#min` and `#max` it is the rank of the value, with the
//! value that is certain at zero. Guards allow a range of positions but for some gaps, and each of those is
//! "at least its start, and not at least its end". Those atoms are shared by all guards of a group.

use std::cmp::Ordering;
use std::ops::Range;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::gaps::Gaps;
use super::ranges::{Guards, Ranges, allowed, allowed_sums, equal_range, union};
use super::recursive::{self, Inequality};
use super::spans::Spans;
use super::sums::Sums;
use super::tuples::{self, Ignored};
use super::weights::{Weights, greatest_common_divisor};
use super::writer::{Stop, Truth, UNDECIDED, Writer};
use crate::diagnostic::{Report, Span};
use crate::instantiate::elements::Elements;
use crate::ir::{Aggregate, AggregateFunction, Clause};
use crate::store::{FACT, Lit};
use crate::symbol::{Relation, Symbol, Symbols};
use crate::watch::{Halt, Watch};

pub(super) struct Scale<'a> {
    function: AggregateFunction,
    elements: &'a Elements,
    symbols: &'a Symbols,
    span: Span,
    /// The entries that are not certain, each with its weight, or by ascending rank with that rank.
    undecided: Vec<(usize, i128)>,
    positions: Range<i128>,
    form: Form,
    at_least: HashMap<i128, Lit>,
    gaps: Option<Gaps>,
    // These two are about the entries that are not certain.
    has_negative_weight: bool,
    is_recursive: bool,
}

enum Form {
    Sum(Option<Weights>),
    /// The value at each position.
    Extreme(Vec<Symbol>, Spans),
}

impl<'a> Scale<'a> {
    pub fn new(
        function: AggregateFunction,
        aggregate: &Aggregate,
        elements: &'a Elements,
        is_shared: bool,
        symbols: &'a Symbols,
        reports: &mut Vec<Report>,
    ) -> Scale<'a> {
        let (undecided, form, at_least) = (Vec::new(), Form::Sum(None), HashMap::new());
        let mut scale = Scale {
            function,
            elements,
            symbols,
            span: aggregate.span,
            undecided,
            positions: 0..1,
            form,
            at_least,
            gaps: None,
            has_negative_weight: false,
            is_recursive: false,
        };
        let mut ignore = |entry: usize, ignored: Ignored| {
            let span = aggregate.elements[elements.element(entry)].span;
            ignored.report(elements.tuple(entry), span, symbols, reports);
        };
        match function {
            AggregateFunction::Min | AggregateFunction::Max => scale.rank(is_shared, &mut ignore),
            _ => scale.weigh(&mut ignore),
        }
        scale.has_negative_weight = scale.undecided.iter().any(|&(_, weight)| weight < 0);
        scale.is_recursive =
            scale.undecided.iter().any(|&(entry, _)| elements.is_recursive(entry, Clause::Condition));
        scale
    }

    fn weigh(&mut self, ignore: &mut impl FnMut(usize, Ignored)) {
        for entry in 0..self.elements.len() {
            match tuples::weight(self.function, self.elements.tuple(entry), self.symbols) {
                Err(why) => ignore(entry, why),
                Ok(0) => {}
                Ok(weight) if self.elements.is_certain(entry, Clause::Condition) => {
                    self.positions = self.positions.start + weight..self.positions.end + weight;
                }
                Ok(weight) => {
                    self.positions = self.positions.start + weight.min(0)..self.positions.end + weight.max(0);
                    self.undecided.push((entry, weight));
                }
            }
        }
    }

    fn rank(&mut self, is_shared: bool, ignore: &mut impl FnMut(usize, Ignored)) {
        let elements = self.elements;
        let mut certain =
            if self.function == AggregateFunction::Max { Symbol::INFIMUM } else { Symbol::SUPREMUM };
        let mut others = Vec::new();
        for entry in 0..elements.len() {
            match tuples::value(elements.tuple(entry)) {
                Err(why) => ignore(entry, why),
                Ok(value) if self.compare(value, certain).is_le() => {}
                Ok(value) if elements.is_certain(entry, Clause::Condition) => certain = value,
                Ok(value) => others.push((entry, value)),
            }
        }
        others.retain(|&(_, value)| self.compare(value, certain).is_gt());
        others.sort_by(|a, b| self.compare(a.1, b.1));
        let mut values = vec![certain];
        for (entry, value) in others {
            values.extend(Some(value).filter(|value| Some(value) != values.last()));
            self.undecided.push((entry, values.len() as i128 - 1));
        }
        self.positions = 0..values.len() as i128;
        self.form = Form::Extreme(values, Spans::new(self.undecided.len(), is_shared));
    }

    /// Compares two values by their positions.
    fn compare(&self, a: Symbol, b: Symbol) -> Ordering {
        if self.function == AggregateFunction::Min {
            self.symbols.compare(b, a)
        } else {
            self.symbols.compare(a, b)
        }
    }

    fn oriented(&self, relation: Relation) -> Relation {
        if self.function == AggregateFunction::Min { relation.flipped() } else { relation }
    }

    fn allowed(&self, guards: &Guards) -> Ranges {
        let Form::Extreme(values, _) = &self.form else {
            return allowed_sums(self.positions.clone(), guards, self.symbols);
        };
        let locate = |bound: Symbol| equal_range(values, |&value| self.compare(value, bound));
        allowed(
            self.positions.clone(),
            guards.iter().map(|&(relation, bound)| (self.oriented(relation), locate(bound))),
        )
    }

    /// Whether all its values can be listed in no time.
    pub fn is_short(&self) -> bool {
        self.positions.end - self.positions.start <= 1 << 10
    }

    pub fn value_at(&self, position: i128) -> Result<Symbol, Report> {
        match &self.form {
            Form::Extreme(values, _) => Ok(values[position as usize]),
            Form::Sum(_) => tuples::sum_as_symbol(position, self.span, self.symbols),
        }
    }

    /// The positions that one list of guards allows and some set of elements reaches.
    pub fn reachable(
        &self,
        guards: impl Iterator<Item = Guards>,
        watch: &Watch<'_>,
    ) -> Result<Vec<i128>, Halt> {
        let allowed = union(guards.map(|guards| self.allowed(&guards)));
        let has_no_gaps = matches!(self.form, Form::Extreme(..))
            || self.undecided.iter().all(|(_, weight)| weight.abs() == 1);
        if has_no_gaps {
            return Ok(allowed.into_iter().flatten().collect());
        }
        let least = self.positions.start;
        let is_allowed = |sum: &i128| {
            allowed
                .get(allowed.partition_point(|range| range.end <= *sum))
                .is_some_and(|range| range.start <= *sum)
        };
        let mut offsets = Sums::below(allowed.last().map_or(0, |last| last.end - least));
        for (_, weight) in &self.undecided {
            offsets.add_weight(weight.abs());
            watch.check_memory(offsets.listed_bytes())?;
            watch.check_time()?;
            // Each of these will take a rule.
            if watch.limits.rules.is_some() {
                let sums = offsets.iter().map(|offset| least + offset);
                watch.check_size(sums.filter(is_allowed).count() as u64, 0)?;
            }
        }
        Ok(offsets.iter().map(|offset| least + offset).filter(is_allowed).collect())
    }

    pub fn equals(&mut self, position: i128, writer: &mut Writer<'_>) -> Result<Truth, Stop> {
        self.lies_in(std::slice::from_ref(&(position..position + 1)), writer)
    }

    pub fn satisfies(&mut self, guards: &Guards, writer: &mut Writer<'_>) -> Result<Truth, Stop> {
        self.lies_in(&self.allowed(guards), writer)
    }

    /// As `satisfies`, but possible and certain exactly where one of the values would be, each with its own atom.
    pub fn has_value_within(
        &mut self,
        guards: &Guards,
        writer: &mut Writer<'_>,
        watch: &Watch<'_>,
    ) -> Result<Truth, Stop> {
        let ranges = self.allowed(guards);
        if let Form::Sum(_) = self.form {
            let weights = self.undecided.iter().map(|(_, weight)| weight.abs());
            let gaps = self.gaps.get_or_insert_with(|| Gaps::new(self.positions.start, weights.collect()));
            if gaps.swallow(&ranges, watch)? {
                return Ok(None);
            }
        }
        Ok(match self.lies_in(&ranges, writer)? {
            Some(FACT) if self.undecided.is_empty() => Some(FACT),
            Some(FACT) if writer.is_foreseeing() => UNDECIDED,
            Some(FACT) => Some(writer.batch.define(&[])),
            truth => truth,
        })
    }

    fn lies_in(&mut self, ranges: &[Range<i128>], writer: &mut Writer<'_>) -> Result<Truth, Stop> {
        match ranges {
            [] => return Ok(None),
            [all] if *all == self.positions => return Ok(Some(FACT)),
            _ if writer.is_foreseeing() => return Ok(UNDECIDED),
            _ => {}
        }
        if self.is_recursive && self.skips_all_gaps(ranges) {
            return self
                .lies_in(std::slice::from_ref(&(ranges[0].start..ranges[ranges.len() - 1].end)), writer);
        }
        // If elements only move the position up, a single range is reached by support and passed by `not`.
        let is_convex = ranges.len() == 1 && !self.has_negative_weight;
        if !is_convex && self.is_recursive {
            let alternatives: Vec<_> = ranges.iter().map(|range| self.inequalities(range)).collect();
            return recursive::any_of(&alternatives, self.elements, self.span, writer).map(Some);
        }
        let (start, end) = (ranges[0].start, ranges[ranges.len() - 1].end);
        let mut needed = SmallVec::<[Lit; 4]>::from_slice(&self.within(start..end, writer)?);
        for pair in ranges.windows(2) {
            let in_gap = self.within(pair[0].end..pair[1].start, writer)?;
            let in_gap = writer.and(in_gap);
            needed.push(writer.not(in_gap));
        }
        Ok(Some(writer.and(needed)))
    }

    /// Whether there are gaps, and the weights have a common divisor that keeps every sum out of them.
    fn skips_all_gaps(&self, ranges: &[Range<i128>]) -> bool {
        let unit = || self.undecided.iter().map(|(_, weight)| weight.abs()).fold(0, greatest_common_divisor);
        let next_sum = |position: i128| position + (self.positions.start - position).rem_euclid(unit());
        matches!(self.form, Form::Sum(_))
            && ranges.len() > 1
            && ranges.windows(2).all(|pair| next_sum(pair[0].end) >= pair[1].start)
    }

    /// Two literals that together put the position within the range.
    fn within(&mut self, range: Range<i128>, writer: &mut Writer<'_>) -> Result<[Lit; 2], Stop> {
        let is_inner = self.positions.start < range.start && range.end < self.positions.end;
        let reached = match self.form {
            // The solver then sees which elements can make the difference.
            Form::Extreme(..) if is_inner => self.any_ranked(range.clone(), writer)?,
            _ => self.at_least(range.start, writer)?,
        };
        Ok([reached, self.below(range.end, writer)?])
    }

    fn below(&mut self, position: i128, writer: &mut Writer<'_>) -> Result<Lit, Stop> {
        match position < self.positions.end {
            true => self.at_least(position, writer).map(|reached| writer.not(reached)),
            false => Ok(FACT),
        }
    }

    fn at_least(&mut self, position: i128, writer: &mut Writer<'_>) -> Result<Lit, Stop> {
        if position <= self.positions.start {
            return Ok(FACT);
        }
        if let Some(&known) = self.at_least.get(&position) {
            return Ok(known);
        }
        let literal = match &mut self.form {
            Form::Sum(weights) => {
                let weights = match weights {
                    Some(weights) => weights,
                    None => {
                        let mut terms = Vec::with_capacity(self.undecided.len());
                        for &(entry, weight) in &self.undecided {
                            let literal = writer.entry(self.elements, entry, Clause::Condition)?;
                            terms
                                .push((if weight < 0 { writer.not(literal) } else { literal }, weight.abs()));
                        }
                        weights.insert(Weights::new(&terms))
                    }
                };
                weights.at_least(position - self.positions.start, self.span, writer)?
            }
            Form::Extreme(..) => self.any_ranked(position..self.positions.end, writer)?,
        };
        self.at_least.insert(position, literal);
        Ok(literal)
    }

    /// Holds if an element with one of these ranks does.
    fn any_ranked(&mut self, ranks: Range<i128>, writer: &mut Writer<'_>) -> Result<Lit, Stop> {
        let Scale { form: Form::Extreme(_, spans), elements, undecided, .. } = self else {
            unreachable!("a sum has no ranks")
        };
        let define = |index: usize, writer: &mut Writer<'_>| {
            writer.entry(elements, undecided[index].0, Clause::Condition)
        };
        let [start, end] =
            [ranks.start, ranks.end].map(|limit| undecided.partition_point(|&(_, rank)| rank < limit));
        let mut literals = Vec::new();
        spans.cover(start..end, define, writer, &mut literals)?;
        Ok(writer.or(&literals)?.expect("some element has each rank"))
    }

    /// The range as conditions on the elements themselves.
    fn inequalities(&self, range: &Range<i128>) -> Vec<Inequality> {
        let terms = |weight_of: &dyn Fn(i128) -> i128| {
            self.undecided.iter().map(|&(entry, key)| (entry, weight_of(key))).collect()
        };
        let (lower, upper) = match self.form {
            Form::Sum(_) => {
                let certain = self.positions.start
                    - self.undecided.iter().map(|(_, weight)| weight.min(&0)).sum::<i128>();
                let lower = Inequality { terms: terms(&|weight| weight), bound: range.start - certain };
                (lower, Inequality { terms: terms(&|weight| -weight), bound: certain + 1 - range.end })
            }
            Form::Extreme(..) => {
                let lower = Inequality { terms: terms(&|rank| (rank >= range.start).into()), bound: 1 };
                (lower, Inequality { terms: terms(&|rank| -i128::from(rank >= range.end)), bound: 0 })
            }
        };
        let mut needed = Vec::new();
        if range.start > self.positions.start {
            needed.push(lower);
        }
        if range.end < self.positions.end {
            needed.push(upper);
        }
        needed
    }
}
