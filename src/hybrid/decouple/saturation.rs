//! Lets the solver check that something holds for every assignment of the variables.
//!
//! A disjunction for each bit picks the number of each variable's value. `sat` follows from whatever
//! makes the pick harmless, and makes all bits both true and false. A model with `sat` is then
//! minimal only if no pick escapes, and there is exactly one such model for each answer set.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::Out;
use super::blocks::{Block, Entry, Tables};
use crate::hybrid::thresholds::{MIN_RANGE, SPARSE_TABLE};
use crate::ir::{Sign, Var};
use crate::output::Batch;
use crate::store::{FACT, Lit};
use crate::watch::Halt;

pub(super) struct Saturation {
    pub sat: Lit,
    picks: BTreeMap<Var, Pick>,
    /// Atoms for "the pick is in none of these entries", shared by all literals that have them.
    slices: HashMap<(Vec<Var>, Vec<Lit>), Lit>,
}

struct Pick {
    /// One atom for each value.
    values: Vec<Lit>,
    /// Atoms for "one of the first n values" and "one of the last n", as far as they were needed.
    chains: [Vec<Lit>; 2],
}

impl Pick {
    fn new(size: u32, sat: Lit, out: &mut Out<'_, '_>) -> Result<Pick, Halt> {
        let batch = out.batch();
        let width = size.next_power_of_two().ilog2();
        let bits: Vec<[Lit; 2]> = (0..width).map(|_| [(); 2].map(|()| batch.define(&[sat]))).collect();
        bits.iter().for_each(|bit| batch.disjunction(bit, &[]));
        let spelling = |code: u32, from: u32| {
            (from..width).map(|bit| bits[bit as usize][(code >> bit & 1) as usize]).collect::<Vec<_>>()
        };
        // A number past the last differs from it first in a bit that the last has clear.
        let last = size - 1;
        (0..width)
            .filter(|bit| last >> bit & 1 == 0)
            .for_each(|bit| batch.rule(sat, &spelling(last | 1 << bit, bit)));
        let mut values = Vec::new();
        for code in 0..size {
            values.push(out.batch().define(&spelling(code, 0)));
            out.checkpoint()?;
        }
        Ok(Pick { values, chains: Default::default() })
    }

    fn among_outermost(&mut self, count: usize, from_top: bool, batch: &mut Batch) -> Lit {
        let chain = &mut self.chains[usize::from(from_top)];
        while chain.len() < count {
            let link = batch.define(&[
                self.values[if from_top { self.values.len() - 1 - chain.len() } else { chain.len() }]
            ]);
            chain.last().into_iter().for_each(|&previous| batch.rule(link, &[previous]));
            chain.push(link);
        }
        chain[count - 1]
    }
}

impl Saturation {
    pub fn new(tables: &Tables, out: &mut Out<'_, '_>) -> Result<Saturation, Halt> {
        let sat = out.batch().new_atom();
        out.batch().constraint(&[-sat]);
        let picks =
            tables.variables().map(|variable| Ok((variable, Pick::new(tables.size(variable), sat, out)?)));
        Ok(Saturation { sat, picks: picks.collect::<Result<_, Halt>>()?, slices: HashMap::new() })
    }

    pub fn is(&self, variable: Var, code: u32) -> Lit {
        self.picks[&variable].values[code as usize]
    }

    /// `None` past the last value.
    pub fn at_least(&mut self, variable: Var, code: u32, batch: &mut Batch) -> Option<Lit> {
        let pick = self.pick(variable);
        let count = pick.values.len() - code as usize;
        (count > 0).then(|| pick.among_outermost(count, true, batch))
    }

    fn pick(&mut self, variable: Var) -> &mut Pick {
        self.picks.get_mut(&variable).expect("every variable is picked")
    }

    pub fn satisfy_where_false(&mut self, block: &Block, out: &mut Out<'_, '_>) -> Result<(), Halt> {
        let combinations: f64 =
            block.variables.iter().map(|variable| self.picks[variable].values.len() as f64).product();
        let is_decided = block.entries.iter().all(|entry| entry.atom == FACT);
        let uses_ranges = is_decided || (block.entries.len() as f64) < SPARSE_TABLE * combinations;
        let walk = Walk { block, uses_ranges };
        match block.entries.first() {
            Some(only) if block.variables.is_empty() => {
                walk.falsity(only).into_iter().for_each(|falsity| out.batch().rule(self.sat, &[falsity]));
                Ok(())
            }
            _ => self.derive_where_false(self.sat, block.variables.len(), &block.entries, walk, out),
        }
    }

    /// The entries agree on all but their first `depth` variables. Splits them by the last of those.
    fn derive_where_false(
        &mut self,
        head: Lit,
        depth: usize,
        entries: &[Entry],
        walk: Walk<'_>,
        out: &mut Out<'_, '_>,
    ) -> Result<(), Halt> {
        let variable = walk.block.variables[depth - 1];
        let mut first_absent = 0;
        for slice in entries.chunk_by(|a, b| a.codes[depth - 1] == b.codes[depth - 1]) {
            let code = slice[0].codes[depth - 1];
            self.derive_for_all(head, variable, first_absent..code, walk, out.batch());
            first_absent = code + 1;
            let falsity = if depth == 1 {
                walk.falsity(&slice[0])
            } else {
                Some(self.slice_is_false(depth - 1, slice, walk, out)?)
            };
            falsity
                .into_iter()
                .for_each(|falsity| out.batch().rule(head, &[self.is(variable, code), falsity]));
        }
        let size = self.picks[&variable].values.len() as u32;
        self.derive_for_all(head, variable, first_absent..size, walk, out.batch());
        out.checkpoint()
    }

    fn slice_is_false(
        &mut self,
        depth: usize,
        entries: &[Entry],
        walk: Walk<'_>,
        out: &mut Out<'_, '_>,
    ) -> Result<Lit, Halt> {
        let content = entries.iter().flat_map(|entry| {
            entry.codes[..depth].iter().map(|&code| code as Lit).chain([walk.falsity(entry).unwrap_or(FACT)])
        });
        let key = (walk.block.variables[..depth].to_vec(), content.collect());
        if let Some(&known) = self.slices.get(&key) {
            return Ok(known);
        }
        let atom = out.batch().new_atom();
        self.slices.insert(key, atom);
        self.derive_where_false(atom, depth, entries, walk, out).map(|()| atom)
    }

    fn derive_for_all(
        &mut self,
        head: Lit,
        variable: Var,
        codes: std::ops::Range<u32>,
        walk: Walk<'_>,
        batch: &mut Batch,
    ) {
        if !walk.uses_ranges || codes.end - codes.start < MIN_RANGE {
            return codes.for_each(|code| batch.rule(head, &[self.is(variable, code)]));
        }
        let pick = self.pick(variable);
        let (size, start, end) = (pick.values.len(), codes.start as usize, codes.end as usize);
        let from_start = (start > 0).then(|| pick.among_outermost(size - start, true, batch));
        let up_to_end = (end < size).then(|| pick.among_outermost(end, false, batch));
        batch.rule(head, &from_start.into_iter().chain(up_to_end).collect::<Vec<_>>());
    }
}

#[derive(Clone, Copy)]
struct Walk<'a> {
    block: &'a Block,
    uses_ranges: bool,
}

impl Walk<'_> {
    /// Nothing depends on `sat`, so a plain atom serves for `not not`.
    fn falsity(&self, entry: &Entry) -> Option<Lit> {
        (entry.atom != FACT).then(|| if self.block.sign == Sign::Not { entry.atom } else { -entry.atom })
    }
}
