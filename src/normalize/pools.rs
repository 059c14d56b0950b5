//! Expands pools by lowering the same syntax again and again, each time with other picks.
//!
//! ```text
//! p(a;b) :- q(1;2).
//! ```
//!
//! is lowered four times. The picks advance like an odometer, whose wheels are the pools in the
//! order met.

use super::lowering::Lowering;
use crate::diagnostic::Report;

/// How many copies the pools of one statement may expand to, elements included.
const MAX_POOL_EXPANSION: usize = 2_000_000;

#[derive(Default)]
pub(super) struct Odometer {
    wheels: Vec<Wheel>,
    met: usize,
}

struct Wheel {
    pick: usize,
    size: usize,
    /// Picks the failing link of a negated chain, and not the alternative of a pool.
    is_link: bool,
}

impl Odometer {
    pub fn pick<'t, T>(&mut self, alternatives: &'t [T]) -> &'t T {
        &alternatives[self.pick_index(alternatives.len(), false)]
    }

    pub fn pick_link(&mut self, links: usize) -> usize {
        self.pick_index(links, true)
    }

    /// The alternatives picked so far. Copies that differ only in a link are one element.
    pub fn alternatives(&self) -> impl Iterator<Item = usize> {
        self.wheels[..self.met].iter().filter(|wheel| !wheel.is_link).map(|wheel| wheel.pick)
    }

    fn pick_index(&mut self, size: usize, is_link: bool) -> usize {
        if size == 1 {
            return 0;
        }
        if self.met == self.wheels.len() {
            self.wheels.push(Wheel { pick: 0, size, is_link });
        }
        self.met += 1;
        self.wheels[self.met - 1].pick
    }

    fn combinations(&self) -> usize {
        self.wheels.iter().fold(1, |product, wheel| product.saturating_mul(wheel.size))
    }

    /// Moves to the next combination, if there is one.
    fn advance(&mut self) -> bool {
        self.met = 0;
        while let Some(wheel) = self.wheels.last_mut() {
            wheel.pick += 1;
            if wheel.pick < wheel.size {
                return true;
            }
            self.wheels.pop();
        }
        false
    }
}

impl Lowering<'_> {
    /// Calls `lower` once for each combination of the pools that it meets.
    pub(super) fn for_each_pick(&mut self, mut lower: impl FnMut(&mut Self)) {
        let outer = std::mem::take(&mut self.pools);
        while !self.is_refused {
            lower(self);
            if self.copies.max(self.pools.combinations()) > MAX_POOL_EXPANSION {
                self.refuse(
                    Report::error(
                        self.span,
                        format!("pools expand to more than {MAX_POOL_EXPANSION} copies"),
                    )
                    .help("list the alternatives as facts, and let variables range over those"),
                );
            }
            if !self.pools.advance() {
                break;
            }
            self.copies += 1;
        }
        self.pools = outer;
    }
}
