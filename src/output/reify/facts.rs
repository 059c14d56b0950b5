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
    /// The last argument of every fact, if steps are numbered.
    step: Option<u32>,
    /// Whether the fact that announces a program of several steps is still to be written.
    owes_tag: bool,
    tuples: [HashMap<Members, i32>; KINDS.len()],
}

fn set(members: &[i32]) -> Members {
    let mut set = Members::from_slice(members);
    set.sort_unstable();
    set.dedup();
    set
}

impl<'a> Facts<'a> {
    pub fn new(out: &'a mut dyn Write, numbers_steps: bool, has_steps: bool) -> Facts<'a> {
        let step = numbers_steps.then_some(0);
        Facts { lines: Lines::new(out), step, owes_tag: has_steps, tuples: <_>::default() }
    }

    pub fn lines(&mut self) -> &mut Lines<'a> {
        &mut self.lines
    }

    pub fn write(&mut self, predicate: &str, arguments: impl Part) -> io::Result<()> {
        if std::mem::take(&mut self.owes_tag) {
            self.lines.write("tag(incremental).")?;
        }
        self.lines.write((predicate, "(", arguments, self.step.map(|step| (",", step)), ")."))
    }

    /// A numbered step has tuples of its own.
    pub fn end_step(&mut self) {
        if let Some(step) = &mut self.step {
            *step += 1;
            self.tuples = <_>::default();
        }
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
