//! Writes the costs of a run, level by level.

use std::collections::BTreeMap;

use crate::output::Batch;
use crate::store::Lit;

/// By priority.
#[derive(Default)]
pub(super) struct Costs(BTreeMap<i32, Level>);

/// Pairs of a literal and its weight.
#[derive(Default)]
struct Level {
    as_written: Vec<[i32; 2]>,
    of_elements: Vec<[i32; 2]>,
}

impl Costs {
    pub fn add(&mut self, priority: i32, literal: Lit, weight: i32, is_of_element: bool) {
        let level = self.0.entry(priority).or_default();
        if is_of_element { &mut level.of_elements } else { &mut level.as_written }.push([literal, weight]);
    }

    pub fn write(self, batch: &mut Batch) {
        for (priority, Level { mut as_written, mut of_elements }) in self.0 {
            // The solver adds up the weights of equivalent literals, in 32 bits. The value of a sum had an atom
            // of its own, so its elements must not be what makes that overflow.
            let weights = as_written.iter().chain(&of_elements).map(|[_, weight]| i64::from(*weight).abs());
            if weights.sum::<i64>() > i32::MAX.into() {
                of_elements.iter_mut().for_each(|[literal, _]| *literal = separate_copy(*literal, batch));
            }
            as_written.append(&mut of_elements);
            batch.minimize(priority, &as_written);
        }
    }
}

/// An atom that holds exactly if the literal does, and that the solver does not take for the same variable.
fn separate_copy(literal: Lit, batch: &mut Batch) -> Lit {
    let copy = batch.new_atom();
    batch.choice(copy, &[]);
    batch.constraint(&[copy, -literal]);
    batch.constraint(&[-copy, literal]);
    copy
}
