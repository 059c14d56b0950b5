//! Follows the externals that a later step may still give rules, and the atoms that depend on them.
//!
//! What becomes of such an external depends on what clasp's preprocessing knows of it. If it has merged `p` with
//! `e`, it drops `e :- p.`, and `e` stays external. Clauses would hide that, so these atoms keep their rules.

use hashbrown::HashSet;

use crate::completion::RuleSet;
use crate::solve::clingo::Literal;

#[derive(Default)]
pub(in crate::solve) struct OpenExternals {
    ours: HashSet<i32>,
    /// Those that were declared past the grounder.
    theirs: HashSet<Literal>,
    /// By atom. An external depends on itself.
    is_dependent: Vec<bool>,
    /// The atoms below may depend on one through rules that we have not seen.
    unseen_below: i32,
}

impl OpenExternals {
    pub fn is_empty(&self) -> bool {
        self.ours.is_empty() && self.theirs.is_empty()
    }

    pub fn declare(&mut self, atom: i32) {
        self.ours.insert(atom);
        self.mark(atom);
    }

    pub fn declare_theirs(&mut self, atom: Literal) {
        self.theirs.insert(atom);
    }

    pub fn release(&mut self, ours: Option<i32>, theirs: Literal) {
        self.theirs.remove(&theirs);
        ours.map(|atom| self.ours.remove(&atom));
        if self.is_empty() {
            self.is_dependent.clear();
            self.unseen_below = 0;
        }
    }

    /// The backend may have given any rules to the atoms below `limit`.
    pub fn note_unseen_rules(&mut self, limit: i32) {
        if !self.is_empty() {
            self.unseen_below = limit;
        }
    }

    #[inline]
    pub fn affect(&self, literal: i32) -> bool {
        literal.abs() < self.unseen_below
            || self.is_dependent.get(literal.unsigned_abs() as usize) == Some(&true)
    }

    /// Tells whether that is new.
    fn mark(&mut self, atom: i32) -> bool {
        self.is_dependent.resize(self.is_dependent.len().max(atom as usize + 1), false);
        !std::mem::replace(&mut self.is_dependent[atom as usize], true)
    }

    /// Marks the heads that depend on an external through these rules.
    pub fn spread(&mut self, set: &RuleSet) {
        if self.is_empty() {
            return;
        }
        // Most rules come after those for their bodies, so one pass finds most, and often that there is none.
        let mut has_found = false;
        for rule in set.rules.iter() {
            if rule.literals().any(|literal| self.affect(literal)) {
                rule.heads().iter().for_each(|&head| has_found |= self.mark(head));
            }
        }
        if !has_found {
            return;
        }
        // Each atom with a head that it leads to. The heads of a disjunction lead to each other, in a ring.
        let mut edges = Vec::new();
        for rule in set.rules.iter().filter(|rule| !rule.heads().iter().all(|&head| self.affect(head))) {
            let heads = rule.heads();
            edges.extend(rule.literals().map(|literal| (literal.abs(), heads[0])));
            let ring = heads.iter().copied().zip(heads.iter().copied().cycle().skip(1));
            edges.extend(ring.filter(|(from, to)| from != to));
        }
        edges.sort_unstable();
        let mut reached: Vec<i32> =
            edges.iter().filter(|edge| self.affect(edge.0)).map(|edge| edge.1).collect();
        while let Some(atom) = reached.pop() {
            if self.mark(atom) {
                let leaving = edges[edges.partition_point(|edge| edge.0 < atom)..].iter();
                reached.extend(leaving.take_while(|edge| edge.0 == atom).map(|edge| edge.1));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Literal, OpenExternals, RuleSet};
    use crate::packed::Rule;

    #[test]
    fn dependence_follows_rules_in_any_order_until_the_last_release() {
        let (mut set, mut externals) = (RuleSet::default(), OpenExternals::default());
        set.add_rule(Rule::Disjunction { heads: &[6, 4], body: &[] });
        set.add_rule(Rule::Normal { head: 4, body: &[3, 5] });
        set.add_rule(Rule::Choice { head: 3, body: &[-2] });
        set.add_rule(Rule::Normal { head: 2, body: &[1] });
        externals.declare(1);
        externals.spread(&set);
        let affected =
            |externals: &OpenExternals| Vec::from_iter((1..8).filter(|&atom| externals.affect(-atom)));
        assert_eq!(affected(&externals), [1, 2, 3, 4, 6]);
        externals.release(Some(1), Literal(9));
        assert!(affected(&externals).is_empty());
    }
}
