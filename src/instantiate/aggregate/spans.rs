//! "One of the literals from here to there holds", for many ranges over one list, in little space.
//!
//! A ray is a chain of atoms that grows from an anchor, each link adding one literal to the last.
//! Prefixes and suffixes need one ray each. Any other range is two rays from the most aligned
//! position inside it, so all ranges together take at most n log n links.

use std::ops::Range;

use hashbrown::HashMap;

use super::evaluate::Writer;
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
        define: impl Fn(usize, &mut Writer<'_>) -> Lit,
        writer: &mut Writer<'_>,
        out: &mut Vec<Lit>,
    ) {
        let len = self.literals.len();
        let mut literal = |position: usize, writer: &mut Writer<'_>| {
            *self.literals[position].get_or_insert_with(|| define(position, writer))
        };
        if !self.is_shared || range.len() == 1 {
            return out.extend(range.map(|position| literal(position, writer)));
        }
        let anchor = match range {
            Range { start: 0, .. } => 0,
            Range { end, .. } if end == len => len,
            Range { start, end } => (end - 1) & (usize::MAX << (start ^ (end - 1)).ilog2()),
        };
        for (is_upwards, links) in [(false, anchor - range.start), (true, range.end - anchor)] {
            let ray = self.rays.entry((anchor, is_upwards)).or_default();
            while ray.len() < links {
                let next =
                    literal(if is_upwards { anchor + ray.len() } else { anchor - 1 - ray.len() }, writer);
                ray.push(ray.last().and_then(|&last| writer.or(&[last, next])).unwrap_or(next));
            }
            out.extend(links.checked_sub(1).map(|last| ray[last]));
        }
    }
}
