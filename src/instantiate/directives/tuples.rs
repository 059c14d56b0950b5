//! Costs and shown terms count once, however many steps give them conditions.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::output::Batch;
use crate::store::{FACT, Lit};
use crate::symbol::Symbol;

/// For each tuple, the literal under which it has been counted so far.
#[derive(Default)]
pub(super) struct CountedTuples(HashMap<SmallVec<[Symbol; 4]>, Lit>);

impl CountedTuples {
    /// The literal under which the tuple counts now and did not before, if there can be one.
    /// Nobody will ask about the last run, so it adds nothing.
    pub fn count(
        &mut self,
        tuple: &[Symbol],
        condition: Lit,
        is_last: bool,
        batch: &mut Batch,
    ) -> Option<Lit> {
        let Some(earlier) = self.0.get_mut(tuple) else {
            if !is_last {
                self.0.insert(tuple.into(), condition);
            }
            return Some(condition);
        };
        if *earlier == FACT || *earlier == condition {
            return None;
        }
        if condition == FACT {
            return Some(-std::mem::replace(earlier, FACT));
        }
        let added = batch.define(&[condition, -*earlier]);
        if !is_last {
            let either = batch.define(&[added]);
            batch.rule(either, &[std::mem::replace(earlier, either)]);
        }
        Some(added)
    }
}
