//! Expands pools by lowering the same syntax again and again, each time with other picks.
//!
//! ```text
//! p(a;b) :- q(1;2).
//! ```
//!
//! is lowered four times. The picks advance like an odometer, whose wheels are the pools in the
//! order met.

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

    pub fn combinations(&self) -> usize {
        self.wheels.iter().fold(1, |product, wheel| product.saturating_mul(wheel.size))
    }

    /// Moves to the next combination, if there is one.
    pub fn advance(&mut self) -> bool {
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
