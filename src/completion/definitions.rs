//! The rules of a step by their heads.

use std::ops::Range;

use super::rules::{Place, Rules};

pub(super) struct Definitions {
    /// The atoms that are new in the step. Every head is one.
    pub atoms: Range<i32>,
    /// By the index of an atom, where its places start.
    starts: Vec<usize>,
    places: Vec<Place>,
}

impl Definitions {
    pub fn new(rules: &Rules, atoms: Range<i32>) -> Definitions {
        // Counting two entries ahead lets the filling move each start into its place.
        let mut starts = vec![0; atoms.len() + 2];
        for rule in rules.iter() {
            rule.heads().iter().for_each(|head| starts[(head - atoms.start) as usize + 2] += 1);
        }
        (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
        let mut places = vec![0; starts[atoms.len() + 1]];
        for (place, rule) in rules.with_places() {
            for head in rule.heads() {
                let next = &mut starts[(head - atoms.start) as usize + 1];
                places[*next] = place;
                *next += 1;
            }
        }
        Definitions { atoms, starts, places }
    }

    /// A disjunction counts for each of its heads.
    pub fn rules(&self) -> usize {
        self.places.len()
    }

    /// The position of the literal's atom among the new ones, if it is new.
    #[inline]
    pub fn index(&self, literal: i32) -> Option<usize> {
        usize::try_from(literal.abs() - self.atoms.start).ok()
    }

    #[inline]
    pub fn of(&self, index: usize) -> &[Place] {
        &self.places[self.starts[index]..self.starts[index + 1]]
    }
}
