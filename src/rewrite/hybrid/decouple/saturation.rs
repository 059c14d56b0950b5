//! Lets the solver check that something holds for every assignment of the variables.
//!
//! Disjunctions [pick](super::pick) a value for each variable. `sat` follows from whatever makes the
//! picks harmless, and makes all their atoms true. A model with `sat` is then minimal only if no
//! picks escape, and there is exactly one such model for each answer set.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::blocks::{Block, Entry, Tables};
use super::out::Out;
use super::pick::Pick;
use crate::ir::{Sign, Var};
use crate::output::Batch;
use crate::rewrite::hybrid::thresholds::{LITERALS_PER_RULE, MAX_LISTED_DOMAIN, SPARSE_TABLE, WORTH_SUMMARY};
use crate::store::{FACT, Lit};
use crate::watch::Halt;

pub(super) struct Saturation {
    pub sat: Lit,
    picks: BTreeMap<Var, Pick>,
    /// Atoms for "the picks hit no true entry of these", shared by all literals that have them.
    slices: HashMap<(Vec<Var>, Vec<Lit>), Lit>,
}

/// A value that a literal allows, and what makes the literal false there, if anything does.
type Case = (u32, Option<Lit>);

/// Whether a table with this many undecided tuples, over domains of these sizes, gets a rule for each absent one.
pub(super) fn should_list_absent(tuples: f64, sizes: &[f64]) -> bool {
    tuples >= SPARSE_TABLE * sizes.iter().product::<f64>()
        && sizes.iter().all(|&size| size <= MAX_LISTED_DOMAIN)
}

impl Saturation {
    pub fn new(tables: &Tables, out: &mut Out<'_, '_>) -> Result<Saturation, Halt> {
        let sat = out.batch().new_atom();
        out.batch().constraint(&[-sat]);
        let picks =
            tables.variables().map(|variable| Ok((variable, Pick::new(tables.size(variable), sat, out)?)));
        Ok(Saturation { sat, picks: picks.collect::<Result<_, Halt>>()?, slices: HashMap::new() })
    }

    pub fn pick(&self, variable: Var) -> &Pick {
        &self.picks[&variable]
    }

    pub fn satisfy_where_false(&mut self, block: &Block, out: &mut Out<'_, '_>) -> Result<(), Halt> {
        let sizes = block.variables.iter().map(|&variable| f64::from(self.pick(variable).size()));
        let lists_absent = block.entries.iter().any(|entry| entry.atom != FACT)
            && should_list_absent(block.entries.len() as f64, &sizes.collect::<Vec<_>>());
        let walk = Walk { block, lists_absent };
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
        let mut cases = Vec::new();
        for slice in entries.chunk_by(|a, b| a.codes[depth - 1] == b.codes[depth - 1]) {
            let falsity = match depth {
                1 => walk.falsity(&slice[0]),
                _ => Some(self.slice_is_false(depth - 1, slice, walk, out)?),
            };
            cases.push((slice[0].codes[depth - 1], falsity));
        }
        let pick = self.picks.get_mut(&walk.block.variables[depth - 1]).expect("each variable has a pick");
        walk.derive_where_absent(head, pick, &cases, out.batch());
        derive_by_cases(head, pick, &cases, out.batch());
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
            let codes = entry.codes[..depth].iter().map(|&code| code as Lit);
            codes.chain([walk.falsity(entry).unwrap_or(FACT)])
        });
        let key = (walk.block.variables[..depth].to_vec(), content.collect());
        if let Some(&known) = self.slices.get(&key) {
            return Ok(known);
        }
        // Saturated, or the solver would branch on it, and make every entry true to make it false.
        let atom = out.batch().define(&[self.sat]);
        self.slices.insert(key, atom);
        self.derive_where_false(atom, depth, entries, walk, out).map(|()| atom)
    }
}

#[derive(Clone, Copy)]
struct Walk<'a> {
    block: &'a Block,
    /// Whether each absent tuple gets a rule. Otherwise the size follows the table, not the domains.
    lists_absent: bool,
}

impl Walk<'_> {
    /// Nothing depends on `sat`, so a plain atom serves for `not not`.
    fn falsity(self, entry: &Entry) -> Option<Lit> {
        (entry.atom != FACT).then(|| if self.block.sign == Sign::Not { entry.atom } else { -entry.atom })
    }

    fn derive_where_absent(self, head: Lit, pick: &mut Pick, cases: &[Case], batch: &mut Batch) {
        let present = || cases.iter().map(|&(code, _)| code);
        let starts = [0].into_iter().chain(present().map(|code| code + 1));
        let runs = starts.zip(present().chain([pick.size()])).map(|(start, end)| start..end);
        let runs: Vec<_> = runs.filter(|run| !run.is_empty()).collect();
        if self.lists_absent {
            runs.into_iter().flatten().for_each(|code| batch.rule(head, &[pick.is(code)]));
        } else if runs.len() <= 1 + cases.len() / LITERALS_PER_RULE {
            runs.into_iter().for_each(|run| batch.rule(head, &pick.within(run)));
        } else {
            let none_present: Vec<Lit> = present().map(|code| pick.is_not(code, batch)).collect();
            batch.rule(head, &none_present);
        }
    }
}

fn derive_by_cases(head: Lit, pick: &Pick, cases: &[Case], batch: &mut Batch) {
    for &(code, falsity) in cases {
        falsity.into_iter().for_each(|falsity| batch.rule(head, &[pick.is(code), falsity]));
    }
    // Redundant, but it spares the check a proof by cases. Without it, clasp learns clauses that
    // name every atom of the table, and takes minutes over a check that is trivial.
    let all_false: Option<Vec<Lit>> = cases.iter().map(|&(_, falsity)| falsity).collect();
    if let Some(all_false) = all_false.filter(|all_false| all_false.len() >= WORTH_SUMMARY) {
        batch.rule(head, &all_false);
    }
}
