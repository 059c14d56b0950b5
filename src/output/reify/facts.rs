//! Writes the facts of reified output, and each distinct tuple once.

use std::io::{self, Write};

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::output::WeightedLiteral;
use crate::output::lines::{Joined, Lines, Part};

#[derive(Clone, Copy)]
enum Kind {
    Atoms,
    Literals,
    WeightedLiterals,
    TheoryTerms,
    TheoryElements,
}

/// For each kind, its predicate and how many numbers make one member.
const KINDS: [(&str, usize); 5] = [
    ("atom_tuple", 1),
    ("literal_tuple", 1),
    ("weighted_literal_tuple", 2),
    ("theory_tuple", 2),
    ("theory_element_tuple", 1),
];

type Members = SmallVec<[i32; 4]>;

pub(super) struct Facts<'a> {
    lines: Lines<'a>,
    /// What follows the arguments of every fact.
    closing: &'static str,
    tuples: [HashMap<Members, i32>; KINDS.len()],
}

fn set(members: &[i32]) -> Members {
    let mut set = Members::from_slice(members);
    set.sort_unstable();
    set.dedup();
    set
}

impl<'a> Facts<'a> {
    pub fn new(out: &'a mut dyn Write, steps: bool) -> Facts<'a> {
        Facts { lines: Lines::new(out), closing: if steps { ",0)." } else { ")." }, tuples: <_>::default() }
    }

    pub fn write(&mut self, predicate: &str, arguments: impl Part) -> io::Result<()> {
        self.lines.write((predicate, "(", arguments, self.closing))
    }

    pub fn finish(&mut self) -> io::Result<()> {
        self.lines.finish()
    }

    pub fn atom_tuple(&mut self, atoms: &[i32]) -> io::Result<i32> {
        self.tuple(Kind::Atoms, set(atoms))
    }

    pub fn literal_tuple(&mut self, literals: &[i32]) -> io::Result<i32> {
        self.tuple(Kind::Literals, set(literals))
    }

    /// The weights of a repeated literal are added up, since two equal facts would count once.
    pub fn weighted_literal_tuple(&mut self, pairs: &[WeightedLiteral]) -> io::Result<i32> {
        let mut pairs = pairs.to_vec();
        pairs.sort_unstable();
        let mut members = Members::new();
        for run in pairs.chunk_by(|left, right| left[0] == right[0]) {
            let weight: i64 = run.iter().map(|&[_, weight]| i64::from(weight)).sum();
            let too_large = |_| io::Error::other(format!("the weight {weight} does not fit in 32 bits"));
            members.extend([run[0][0], weight.try_into().map_err(too_large)?]);
        }
        self.tuple(Kind::WeightedLiterals, members)
    }

    pub fn theory_tuple(&mut self, terms: &[i32]) -> io::Result<i32> {
        self.tuple(Kind::TheoryTerms, (0..).zip(terms).flat_map(|(index, &term)| [index, term]).collect())
    }

    pub fn theory_element_tuple(&mut self, elements: &[i32]) -> io::Result<i32> {
        self.tuple(Kind::TheoryElements, set(elements))
    }

    fn tuple(&mut self, kind: Kind, members: Members) -> io::Result<i32> {
        let known = &self.tuples[kind as usize];
        if let Some(&id) = known.get(&members) {
            return Ok(id);
        }
        let (id, (predicate, width)) = (known.len() as i32, KINDS[kind as usize]);
        self.write(predicate, id)?;
        for member in members.chunks(width) {
            self.write(predicate, (id, ",", Joined(member.iter().copied(), ",")))?;
        }
        self.tuples[kind as usize].insert(members, id);
        Ok(id)
    }
}
