//! "Some true element has a value that satisfies the guards": the heart of the chain rewrite.

use super::ranges::{Guards, allowed_among};
use super::spans::Spans;
use super::writer::{Stop, Truth, UNDECIDED, Writer};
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

    pub fn satisfies(&mut self, guards: &Guards, writer: &mut Writer<'_>) -> Result<Truth, Stop> {
        let Any { elements, symbols, ref sorted, .. } = *self;
        let ranges = allowed_among(sorted, |&entry| elements.tuple(entry)[0], guards, symbols);
        let ranges = ranges.iter().map(|range| range.start as usize..range.end as usize);
        if ranges.clone().any(|range| self.certain_before[range.end] > self.certain_before[range.start]) {
            return Ok(Some(FACT));
        }
        if writer.is_foreseeing() {
            return Ok(UNDECIDED.filter(|_| ranges.len() > 0));
        }
        let mut literals = Vec::new();
        let define = |position: usize, writer: &mut Writer<'_>| {
            writer.entry(elements, sorted[position], Clause::Condition)
        };
        for range in ranges {
            self.spans.cover(range, define, writer, &mut literals)?;
        }
        writer.or(&literals)
    }
}
