//! Lets the minimality check pick one value for a variable.
//!
//! Between each two neighbouring values, a disjunction says on which side the pick lies. So a range
//! of values takes two literals at most. Every atom follows from `sat`.

use std::ops::Range;

use super::Out;
use crate::store::Lit;
use crate::watch::Halt;

pub(super) const RULES_PER_VALUE: f64 = 10.0;

pub(super) struct Pick {
    /// For each gap between values: the pick is below it, and above it.
    gaps: Vec<[Lit; 2]>,
    /// For each value: it is picked, and it is not.
    values: Vec<[Lit; 2]>,
}

impl Pick {
    pub fn new(size: u32, sat: Lit, out: &mut Out<'_, '_>) -> Result<Pick, Halt> {
        let mut pick = Pick { gaps: Vec::new(), values: Vec::new() };
        for _ in 1..size {
            let batch = out.batch();
            let [below, above] = [(); 2].map(|()| batch.define(&[sat]));
            batch.disjunction(&[below, above], &[]);
            if let Some(&[below_earlier, above_earlier]) = pick.gaps.last() {
                batch.rule(below, &[below_earlier]);
                batch.rule(above_earlier, &[above]);
            }
            pick.gaps.push([below, above]);
            out.checkpoint()?;
        }
        for code in 0..size {
            let batch = out.batch();
            let [is, is_not] = [(); 2].map(|()| batch.define(&[sat]));
            batch.rule(is, &pick.within(code..code + 1));
            for others in [0..code, code + 1..size].into_iter().filter(|others| !others.is_empty()) {
                batch.rule(is_not, &pick.within(others));
            }
            pick.values.push([is, is_not]);
            out.checkpoint()?;
        }
        Ok(pick)
    }

    pub fn size(&self) -> u32 {
        self.gaps.len() as u32 + 1
    }

    pub fn is(&self, code: u32) -> Lit {
        self.values[code as usize][0]
    }

    pub fn is_not(&self, code: u32) -> Lit {
        self.values[code as usize][1]
    }

    /// A body that holds if the pick is in this range, which must not be empty.
    pub fn within(&self, codes: Range<u32>) -> Vec<Lit> {
        let from_start = codes.start.checked_sub(1).map(|gap| self.gaps[gap as usize][1]);
        let up_to_end = self.gaps.get(codes.end as usize - 1).map(|[below, _]| *below);
        from_start.into_iter().chain(up_to_end).collect()
    }
}
