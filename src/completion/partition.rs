//! Finds the atoms that completion does not describe. They keep their rules.

use std::ops::Range;

use super::definitions::Definitions;
use super::rules::{RuleSet, Rules};
use crate::analysis::strongly_connected;
use crate::packed::Rule;
use crate::tuning::or_tiny;

/// Shifting a disjunction takes the square of its length, so a longer one stays as it is.
const MOST_SHIFTED_HEADS: usize = or_tiny(8, 3);

/// Atoms go by their index among the new ones.
pub(crate) struct Partition {
    pub(super) definitions: Definitions,
    /// Each atom that has rules, after those that it depends on positively.
    pub(super) order: Vec<u32>,
    pub(super) is_kept: Vec<bool>,
    /// The strong component of each atom that has rules.
    components: Vec<u32>,
    /// Whether a positive cycle runs through a weight rule.
    pub has_recursive_sum: bool,
}

impl Partition {
    /// All heads are among the new `atoms`. A solver gives the `foreign` ones a meaning of its own.
    pub fn new(set: &RuleSet, atoms: Range<i32>, foreign: &[i32]) -> Partition {
        let (rules, definitions) = (&set.rules, Definitions::new(&set.rules, atoms));
        let graph = Dependencies::new(rules, &definitions);
        // In the order of the rules, most atoms come before their negations.
        let heads = rules.iter().flat_map(|rule| (0..rule.heads().len()).map(move |n| rule.heads()[n]));
        let roots = heads.map(|head| (head - definitions.atoms.start) as u32);
        let successor = |atom: u32, n: usize| graph.of(atom as usize).get(n).map(|&next| Some(next));
        let found = strongly_connected(definitions.atoms.len(), roots, successor);
        let components = found.component_of;
        let is_cyclic =
            |atom| graph.of(atom).iter().any(|&next| components[next as usize] == components[atom]);
        let is_kept = (0..definitions.atoms.len()).map(is_cyclic).collect();

        let mut partition =
            Partition { definitions, order: found.order, is_kept, components, has_recursive_sum: false };
        foreign.iter().for_each(|&atom| partition.keep(atom));
        for rule in rules.iter() {
            match rule {
                Rule::Disjunction { heads, .. } if !partition.can_shift(heads) => {
                    heads.iter().for_each(|&head| partition.keep(head));
                }
                Rule::Weight { head, .. } if partition.keeps(head) => {
                    let own = partition.component(head);
                    partition.has_recursive_sum |=
                        rule.literals().any(|literal| literal > 0 && partition.component(literal) == own);
                }
                _ => {}
            }
        }
        partition
    }

    fn keep(&mut self, atom: i32) {
        if let Some(index) = self.definitions.index(atom) {
            self.is_kept[index] = true;
        }
    }

    /// Whether the solver gives the atom its value. The others are completed.
    #[inline]
    fn keeps(&self, atom: i32) -> bool {
        self.definitions.index(atom).is_none_or(|index| self.is_kept[index])
    }

    fn component(&self, atom: i32) -> Option<u32> {
        self.definitions.index(atom).map(|index| self.components[index])
    }

    /// Whether two different heads depend on each other.
    fn has_head_cycle(&self, heads: &[i32]) -> bool {
        let mut heads: smallvec::SmallVec<[_; 8]> =
            heads.iter().map(|&head| (self.component(head), head)).collect();
        heads.sort_unstable();
        heads.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1)
    }

    /// Whether a disjunction is replaced by one normal rule for each of its heads.
    fn can_shift(&self, heads: &[i32]) -> bool {
        heads.len() <= MOST_SHIFTED_HEADS && !self.has_head_cycle(heads)
    }

    /// The rules of the kept atoms.
    pub fn kept_rules(&self, set: &RuleSet) -> RuleSet {
        let mut kept = RuleSet::default();
        if !self.order.iter().any(|&index| self.is_kept[index as usize]) {
            return kept;
        }
        for rule in set.rules.iter() {
            match rule {
                Rule::Disjunction { heads, body } if self.can_shift(heads) => {
                    for &head in heads.iter().filter(|&&head| self.keeps(head)) {
                        let body: Vec<i32> = shifted(head, heads, body).collect();
                        kept.add_rule(Rule::Normal { head, body: &body });
                    }
                }
                _ if self.keeps(rule.heads()[0]) => kept.add_rule(rule),
                _ => {}
            }
        }
        kept
    }

    /// About how much of [`RuleSet::size`] is kept.
    pub fn kept_size(&self, set: &RuleSet) -> usize {
        let kept = self.order.iter().map(|&index| index as usize).filter(|&index| self.is_kept[index]);
        let rules = kept.flat_map(|index| self.definitions.of(index)).map(|&place| set.rules.at(place));
        rules.map(|rule| (2 + rule.literals().count()).div_ceil(rule.heads().len())).sum()
    }
}

/// The body under which a disjunction derives one of its heads.
pub(super) fn shifted(head: i32, heads: &[i32], body: &[i32]) -> impl Iterator<Item = i32> {
    body.iter().copied().chain(heads.iter().filter(move |&&other| other != head).map(|other| -other))
}

/// For each atom, those with rules that stand positively in its bodies.
struct Dependencies {
    starts: Vec<usize>,
    successors: Vec<u32>,
}

impl Dependencies {
    fn new(rules: &Rules, definitions: &Definitions) -> Dependencies {
        let (mut starts, mut successors) = (Vec::with_capacity(definitions.atoms.len() + 1), Vec::new());
        for atom in 0..definitions.atoms.len() {
            starts.push(successors.len());
            for &place in definitions.of(atom) {
                let positive = rules.at(place).literals().filter(|&literal| literal > 0);
                let new = positive.filter_map(|literal| definitions.index(literal));
                successors
                    .extend(new.filter(|&next| !definitions.of(next).is_empty()).map(|next| next as u32));
            }
        }
        starts.push(successors.len());
        Dependencies { starts, successors }
    }

    #[inline]
    fn of(&self, atom: usize) -> &[u32] {
        &self.successors[self.starts[atom]..self.starts[atom + 1]]
    }
}
