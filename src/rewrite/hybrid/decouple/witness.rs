//! Founds the head of a decoupled rule on a guessed witness.
//!
//! For each candidate `b`, the solver gives one value to each other variable. One atom for each
//! literal says that it holds there, and `b` follows from them all. The dependency on the body stays
//! positive, so the solver's own unfounded-set check handles recursion.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::blocks::{Block, Entry, Tables};
use super::out::Out;
use super::saturation::Saturation;
use crate::ir::{Sign, Var};
use crate::output::Batch;
use crate::store::{FACT, Lit};
use crate::watch::Halt;

type Codes = SmallVec<[u32; 4]>;

/// For each variable that is not in the head, the atom that guesses each of its viable values.
type Guesses = BTreeMap<Var, Vec<Option<Lit>>>;

/// A block's entries by their values for the head's variables.
struct Slices<'a> {
    block: &'a Block,
    /// Pairs of a column of the block and a column of the head.
    shared: Vec<(usize, usize)>,
    entries: HashMap<Codes, Vec<&'a Entry>>,
}

impl<'a> Slices<'a> {
    fn new(block: &'a Block, head: &[Var]) -> Slices<'a> {
        let in_head = |(column, variable): (usize, &Var)| {
            Some((column, head.iter().position(|other| other == variable)?))
        };
        let shared: Vec<_> = block.variables.iter().enumerate().filter_map(in_head).collect();
        let mut entries: HashMap<Codes, Vec<&Entry>> = HashMap::new();
        for entry in &block.entries {
            entries
                .entry(shared.iter().map(|&(column, _)| entry.codes[column]).collect())
                .or_default()
                .push(entry);
        }
        Slices { block, shared, entries }
    }

    fn at(&self, candidate: &Entry) -> &[&'a Entry] {
        let key: Codes = self.shared.iter().map(|&(_, column)| candidate.codes[column]).collect();
        self.entries.get(&key).map_or(&[], Vec::as_slice)
    }
}

pub(super) fn write(
    tables: &Tables,
    heads: &Block,
    takes_least: bool,
    check: &Saturation,
    out: &mut Out<'_, '_>,
) -> Result<(), Halt> {
    let blocks: Vec<Slices<'_>> =
        tables.blocks.iter().map(|block| Slices::new(block, &heads.variables)).collect();
    let others: Vec<Var> =
        tables.variables().filter(|variable| !heads.variables.contains(variable)).collect();
    let comparisons: Vec<[Lit; 2]> =
        others.iter().map(|_| [(); 2].map(|()| out.batch().new_atom())).collect();
    for candidate in
        heads.entries.iter().filter(|candidate| blocks.iter().all(|slices| !slices.at(candidate).is_empty()))
    {
        let is_false = out.batch().define(&[-candidate.atom]);
        let guess_for = |&variable: &Var| {
            (variable, guess(variable, tables.size(variable), candidate, &blocks, -is_false, out.batch()))
        };
        let guesses: Guesses = others.iter().map(guess_for).collect();
        let mut support = Support::default();
        let mut body: Vec<Lit> = blocks
            .iter()
            .map(|slices| support.holds(slices, candidate, &guesses, out))
            .collect::<Result<_, _>>()?;
        body.retain(|&literal| literal != FACT);
        out.batch().rule(candidate.atom, &body);

        let mut is_picked: Vec<Lit> =
            heads.variables.iter().zip(&candidate.codes).map(|(&v, &code)| check.pick(v).is(code)).collect();
        if takes_least {
            compare_with_pick(&guesses, &is_picked, &comparisons, check, out.batch());
        } else {
            is_picked.push(-is_false);
            out.batch().rule(check.sat, &is_picked);
        }
        out.checkpoint()?;
    }
    if takes_least {
        // A pick is harmless if the witness is no later, in lexicographic order. Any other witness
        // leaves an earlier pick that escapes, so each answer set appears once.
        let mut so_far = Vec::new();
        for [is_less, is_at_most] in comparisons {
            out.batch().rule(check.sat, &[&so_far[..], &[is_less]].concat());
            so_far.push(is_at_most);
        }
        out.batch().rule(check.sat, &so_far);
    }
    Ok(())
}

/// At most one value, and only where the head holds. Values that some literal rules out are left out.
fn guess(
    variable: Var,
    size: u32,
    candidate: &Entry,
    blocks: &[Slices<'_>],
    head_holds: Lit,
    batch: &mut Batch,
) -> Vec<Option<Lit>> {
    let mut is_viable = vec![true; size as usize];
    for slices in blocks {
        if let Some(column) = slices.block.variables.iter().position(|&other| other == variable) {
            let mut occurs = vec![false; size as usize];
            slices.at(candidate).iter().for_each(|entry| occurs[entry.codes[column] as usize] = true);
            is_viable.iter_mut().zip(occurs).for_each(|(is_viable, occurs)| *is_viable &= occurs);
        }
    }
    let atoms: Vec<Option<Lit>> =
        is_viable.into_iter().map(|is_viable| is_viable.then(|| batch.new_atom())).collect();
    atoms.iter().flatten().for_each(|&atom| batch.choice(atom, &[head_holds]));
    let several = batch.new_atom();
    batch.weight_rule(several, 2, &atoms.iter().flatten().map(|&atom| [atom, 1]).collect::<Vec<_>>());
    batch.constraint(&[several]);
    atoms
}

/// The guessed variables of a literal: each with its column and its atoms.
type Guessed<'a> = [(usize, &'a [Option<Lit>])];

/// Atoms for "a literal holds at the witness" of one candidate. Literals that agree in all but
/// their last variable, like `e(A,B)` and `e(A,C)`, share nearly all rules.
#[derive(Default)]
struct Support(HashMap<Vec<[Lit; 2]>, Lit>);

impl Support {
    fn holds(
        &mut self,
        slices: &Slices<'_>,
        candidate: &Entry,
        guesses: &Guesses,
        out: &mut Out<'_, '_>,
    ) -> Result<Lit, Halt> {
        let columns = slices.block.variables.iter().enumerate();
        let guessed: Vec<_> =
            columns.filter_map(|(column, variable)| Some((column, &guesses.get(variable)?[..]))).collect();
        self.among(slices.at(candidate), &guessed, slices.block.sign, out)
    }

    /// The entries differ only in the guessed variables. The result may be `FACT`.
    fn among(
        &mut self,
        entries: &[&Entry],
        guessed: &Guessed<'_>,
        sign: Sign,
        out: &mut Out<'_, '_>,
    ) -> Result<Lit, Halt> {
        let Some((&(column, atoms), earlier)) = guessed.split_last() else {
            return Ok(match (sign, entries[0].atom) {
                (Sign::Positive, atom) | (_, atom @ FACT) => atom,
                (Sign::Not, atom) => -atom,
                (Sign::NotNot, atom) => -out.batch().define(&[-atom]),
            });
        };
        let mut bodies = Vec::new();
        for slice in entries.chunk_by(|a, b| a.codes[column] == b.codes[column]) {
            if let Some(guess) = atoms[slice[0].codes[column] as usize] {
                bodies.push([guess, self.among(slice, earlier, sign, out)?]);
            }
        }
        let atom = *self.0.entry(bodies).or_insert_with_key(|bodies| {
            let atom = out.batch().new_atom();
            bodies.iter().for_each(|body| out.batch().rule(atom, &body[..1 + usize::from(body[1] != FACT)]));
            atom
        });
        out.checkpoint().map(|()| atom)
    }
}

/// Derives, for each variable, that the picked candidate's witness is below or at most the pick.
fn compare_with_pick(
    guesses: &Guesses,
    is_picked: &[Lit],
    comparisons: &[[Lit; 2]],
    check: &Saturation,
    batch: &mut Batch,
) {
    for ((&variable, atoms), &[is_less, is_at_most]) in guesses.iter().zip(comparisons) {
        let pick = check.pick(variable);
        for (code, witness) in (0..).zip(atoms).filter_map(|(code, atom)| Some((code, (*atom)?))) {
            for (head, least_pick) in [(is_less, code + 1), (is_at_most, code)] {
                if least_pick < pick.size() {
                    batch
                        .rule(head, &[is_picked, &[witness], &pick.within(least_pick..pick.size())].concat());
                }
            }
        }
    }
}
