//! Lets the minimality check pick one value for a variable.
//!
//! Between each two neighbouring values, a disjunction says on which side the pick lies. So a range
//! of values takes two literals at most. Every atom follows from `sat`.

use std::ops::Range;

use super::out::Out;
use crate::output::Batch;
use crate::store::Lit;
use crate::watch::Halt;

pub(super) const RULES_PER_VALUE: f64 = 7.0;

pub(super) struct Pick {
    /// For each gap between values: the pick is below it, and above it.
    gaps: Vec<[Lit; 2]>,
    /// For each value: it is picked.
    is: Vec<Lit>,
    /// For each value: it is not picked. Few are needed, so each is defined when it is first read.
    is_not: Vec<Option<Lit>>,
    sat: Lit,
}

impl Pick {
    pub fn new(size: u32, sat: Lit, out: &mut Out<'_, '_>) -> Result<Pick, Halt> {
        let mut pick = Pick { gaps: Vec::new(), is: Vec::new(), is_not: vec![None; size as usize], sat };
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
            let is = batch.define(&[sat]);
            batch.rule(is, &pick.within(code..code + 1));
            pick.is.push(is);
            out.checkpoint()?;
        }
        Ok(pick)
    }

    pub fn size(&self) -> u32 {
        self.gaps.len() as u32 + 1
    }

    pub fn is(&self, code: u32) -> Lit {
        self.is[code as usize]
    }

    pub fn is_not(&mut self, code: u32, batch: &mut Batch) -> Lit {
        if let Some(known) = self.is_not[code as usize] {
            return known;
        }
        let atom = batch.define(&[self.sat]);
        for others in [0..code, code + 1..self.size()].into_iter().filter(|others| !others.is_empty()) {
            batch.rule(atom, &self.within(others));
        }
        *self.is_not[code as usize].insert(atom)
    }

    /// A body that holds if the pick is in this range, which must not be empty.
    pub fn within(&self, codes: Range<u32>) -> Vec<Lit> {
        let from_start = codes.start.checked_sub(1).map(|gap| self.gaps[gap as usize][1]);
        let up_to_end = self.gaps.get(codes.end as usize - 1).map(|[below, _]| *below);
        from_start.into_iter().chain(up_to_end).collect()
    }
}
