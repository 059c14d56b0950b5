//! "One of the literals from here to there holds", for many ranges over one list, in little space.
//!
//! A ray is a chain of atoms that grows from an anchor, each link adding one literal to the last.
//! Prefixes and suffixes need one ray each. Any other range is two rays from the most aligned
//! position inside it, so all ranges together take at most n log n links.

use std::ops::Range;

use hashbrown::HashMap;

use super::writer::{Stop, Writer};
use crate::store::Lit;

pub(super) struct Spans {
    /// `None` until a range needs the literal.
    literals: Vec<Option<Lit>>,
    /// Keyed by the anchor and by whether the ray runs upwards.
    rays: HashMap<(usize, bool), Vec<Lit>>,
    /// Chains only pay if several ranges are asked for.
    is_shared: bool,
}

impl Spans {
    pub fn new(len: usize, is_shared: bool) -> Spans {
        Spans { literals: vec![None; len], rays: HashMap::new(), is_shared }
    }

    /// Adds literals whose disjunction is that of the range. `define` makes the literal at a position.
    pub fn cover(
        &mut self,
        range: Range<usize>,
        define: impl Fn(usize, &mut Writer<'_>) -> Result<Lit, Stop>,
        writer: &mut Writer<'_>,
        out: &mut Vec<Lit>,
    ) -> Result<(), Stop> {
        let len = self.literals.len();
        let mut literal = |position: usize, writer: &mut Writer<'_>| match self.literals[position] {
            Some(known) => Ok(known),
            None => define(position, writer).inspect(|&new| self.literals[position] = Some(new)),
        };
        if !self.is_shared || range.len() == 1 {
            for position in range {
                out.push(literal(position, writer)?);
            }
            return Ok(());
        }
        let anchor = match range {
            Range { start: 0, .. } => 0,
            Range { end, .. } if end == len => len,
            Range { start, end } => (end - 1) & (usize::MAX << (start ^ (end - 1)).ilog2()),
        };
        for (is_upwards, links) in [(false, anchor - range.start), (true, range.end - anchor)] {
            let ray = self.rays.entry((anchor, is_upwards)).or_default();
            while ray.len() < links {
                let position = if is_upwards { anchor + ray.len() } else { anchor - 1 - ray.len() };
                let next = literal(position, writer)?;
                match ray.last() {
                    Some(&last) => ray.extend(writer.or(&[last, next])?),
                    None => ray.push(next),
                }
            }
            out.extend(links.checked_sub(1).map(|last| ray[last]));
        }
        Ok(())
    }
}
