//! "Some true element has a value that satisfies the guards": the heart of the chain rewrite.

use super::evaluate::{Guards, Truth, UNDECIDED, Writer};
use super::ranges::{allowed, equal_range};
use super::spans::Spans;
use crate::instantiate::elements::Elements;
use crate::ir::Clause;
use crate::store::FACT;
use crate::symbol::Symbols;

pub(super) struct Any<'a> {
    elements: &'a Elements,
    symbols: &'a Symbols,
    /// The entries by ascending value.
    sorted: Vec<usize>,
    /// For each position, how many entries before it are certain.
    certain_before: Vec<u32>,
    spans: Spans,
}

impl<'a> Any<'a> {
    pub fn new(elements: &'a Elements, is_shared: bool, symbols: &'a Symbols) -> Any<'a> {
        let mut sorted: Vec<usize> = (0..elements.len()).collect();
        sorted.sort_unstable_by(|&a, &b| symbols.compare(elements.tuple(a)[0], elements.tuple(b)[0]));
        let mut certain_before = vec![0];
        for (position, &entry) in sorted.iter().enumerate() {
            certain_before
                .push(certain_before[position] + u32::from(elements.is_certain(entry, Clause::Condition)));
        }
        Any { elements, symbols, spans: Spans::new(sorted.len(), is_shared), sorted, certain_before }
    }

    pub fn satisfies(&mut self, guards: &Guards, writer: &mut Writer<'_>) -> Truth {
        let Any { elements, symbols, ref sorted, .. } = *self;
        let locate = |bound| equal_range(sorted, |&entry| symbols.compare(elements.tuple(entry)[0], bound));
        let ranges = allowed(
            0..sorted.len() as i128,
            guards.iter().map(|&(relation, bound)| (relation, locate(bound))),
        );
        let ranges = ranges.iter().map(|range| range.start as usize..range.end as usize);
        if ranges.clone().any(|range| self.certain_before[range.end] > self.certain_before[range.start]) {
            return Some(FACT);
        }
        if writer.is_foreseeing {
            return UNDECIDED.filter(|_| ranges.len() > 0);
        }
        let mut literals = Vec::new();
        let define = |position: usize, writer: &mut Writer<'_>| {
            elements.literal(sorted[position], Clause::Condition, writer.batch)
        };
        ranges.for_each(|range| self.spans.cover(range, define, writer, &mut literals));
        writer.or(&literals)
    }
}
