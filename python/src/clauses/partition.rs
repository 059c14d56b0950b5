//! Finds the atoms that completion does not describe. They keep their rules.

use std::ops::Range;

use super::definitions::Definitions;
use crate::rules::{Rule, Rules};

/// Shifting a disjunction takes the square of its length, so a longer one stays as it is.
const MOST_SHIFTED_HEADS: usize = 8;

/// Atoms go by their index among the step's new ones.
pub struct Partition {
    pub(super) definitions: Definitions,
    /// Each atom that has rules, after those that it depends on positively.
    pub(super) order: Vec<u32>,
    pub(super) is_kept: Vec<bool>,
    components: Vec<u32>,
}

impl Partition {
    /// `foreign` are atoms to which the solver gives a meaning of its own.
    pub fn new(rules: &Rules, atoms: Range<i32>, foreign: &[i32]) -> Partition {
        let definitions = Definitions::new(rules, atoms);
        let mut walk = Walk::new(rules, &definitions);
        let mut disjunctions = Vec::new();
        // The engine's order has most atoms before their negations.
        for (_, rule) in rules.iter() {
            rule.heads()
                .iter()
                .filter_map(|&head| definitions.index(head))
                .for_each(|head| walk.start_from(head));
            if let Rule::Disjunction { heads, .. } = rule {
                disjunctions.push(heads);
            }
        }
        let Walk { order, is_cyclic, marks, .. } = walk;
        let mut partition = Partition { definitions, order, is_kept: is_cyclic, components: marks };
        disjunctions.retain(|heads| !partition.can_shift(heads));
        for &atom in disjunctions.into_iter().flatten().chain(foreign) {
            if let Some(index) = partition.definitions.index(atom) {
                partition.is_kept[index] = true;
            }
        }
        partition
    }

    /// Whether the solver gives the atom its value. The others are completed.
    #[inline]
    fn keeps(&self, atom: i32) -> bool {
        self.definitions.index(atom).is_none_or(|index| self.is_kept[index])
    }

    /// Whether a disjunction means the same as one normal rule for each of its heads.
    fn can_shift(&self, heads: &[i32]) -> bool {
        let component = |&head: &i32| self.definitions.index(head).map(|index| self.components[index]);
        let is_alone = |position: usize| {
            heads[..position].iter().all(|other| component(other) != component(&heads[position]))
        };
        heads.len() <= MOST_SHIFTED_HEADS && (1..heads.len()).all(is_alone)
    }

    /// The rules of the kept atoms.
    pub fn kept_rules(&self, rules: &Rules) -> Rules {
        let mut kept = Rules::default();
        if !self.order.iter().any(|&index| self.is_kept[index as usize]) {
            return kept;
        }
        for (_, rule) in rules.iter() {
            match rule {
                Rule::Disjunction { heads, body } if self.can_shift(heads) => {
                    for &head in heads.iter().filter(|&&head| self.keeps(head)) {
                        kept.push(Rule::Normal {
                            head,
                            body: &shifted(head, heads, body).collect::<Vec<_>>(),
                        });
                    }
                }
                _ if self.keeps(rule.heads()[0]) => kept.push(rule),
                _ => {}
            }
        }
        kept
    }

    /// About how much of [`Rules::size`] is kept.
    pub fn kept_size(&self, rules: &Rules) -> usize {
        let kept = self.order.iter().map(|&index| index as usize).filter(|&index| self.is_kept[index]);
        let rules = kept.flat_map(|index| self.definitions.of(index)).map(|&place| rules.at(place));
        rules.map(|rule| (2 + rule.literals().count()).div_ceil(rule.heads().len())).sum()
    }
}

/// The body under which a disjunction derives one of its heads.
pub(super) fn shifted(head: i32, heads: &[i32], body: &[i32]) -> impl Iterator<Item = i32> {
    body.iter().copied().chain(heads.iter().filter(move |&&other| other != head).map(|other| -other))
}

const UNSEEN: u32 = 0;
/// The marks from here on name finished components, and so never lower the mark of an open atom.
const FINISHED: u32 = 1 << 31;

/// Tarjan's search for the components of the positive dependencies, without recursion.
struct Walk<'a> {
    rules: &'a Rules,
    definitions: &'a Definitions,
    /// For an open atom, the lowest height in `open` that it is known to reach.
    marks: Vec<u32>,
    /// The atoms whose component is not finished.
    open: Vec<u32>,
    path: Vec<Visit>,
    /// The dependencies that the atoms on the path have still to look at.
    edges: Vec<u32>,
    order: Vec<u32>,
    is_cyclic: Vec<bool>,
}

#[derive(Clone, Copy)]
struct Visit {
    atom: usize,
    height: u32,
    first_edge: usize,
}

impl<'a> Walk<'a> {
    fn new(rules: &'a Rules, definitions: &'a Definitions) -> Walk<'a> {
        let atoms = definitions.atoms.len();
        let (open, path, edges, order) = Default::default();
        Walk {
            rules,
            definitions,
            marks: vec![UNSEEN; atoms],
            open,
            path,
            edges,
            order,
            is_cyclic: vec![false; atoms],
        }
    }

    #[inline]
    fn start_from(&mut self, root: usize) {
        if self.marks[root] == UNSEEN {
            self.enter(root);
        }
        while let Some(&visit) = self.path.last() {
            match self.edges[visit.first_edge..].last().map(|&next| next as usize) {
                Some(next) if self.marks[next] == UNSEEN => self.enter(next),
                Some(next) => {
                    self.edges.pop();
                    self.is_cyclic[next] |= next == visit.atom;
                    self.marks[visit.atom] = self.marks[visit.atom].min(self.marks[next]);
                }
                None => self.leave(visit),
            }
        }
    }

    fn enter(&mut self, atom: usize) {
        self.open.push(atom as u32);
        let height = self.open.len() as u32;
        self.marks[atom] = height;
        self.path.push(Visit { atom, height, first_edge: self.edges.len() });
        for &place in self.definitions.of(atom) {
            for literal in self.rules.at(place).literals().filter(|&literal| literal > 0) {
                let unfinished = self.definitions.index(literal).filter(|&next| self.marks[next] < FINISHED);
                self.edges.extend(unfinished.map(|next| next as u32));
            }
        }
    }

    fn leave(&mut self, Visit { atom, height, .. }: Visit) {
        self.path.pop();
        if self.marks[atom] < height {
            return;
        }
        let members = self.open.drain(height as usize - 1..);
        let is_cycle = members.len() > 1;
        for member in members {
            self.marks[member as usize] = FINISHED | atom as u32;
            self.is_cyclic[member as usize] |= is_cycle;
            self.order.extend((!self.definitions.of(member as usize).is_empty()).then_some(member));
        }
    }
}
