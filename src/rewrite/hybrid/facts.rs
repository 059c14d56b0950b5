//! Keeps a rewrite from losing facts. Negation, recursion and aggregates in later rules may need
//! them to stay finite, and `#external` reads them.
//!
//! A match whose literals all hold for sure is a match over copies of the tables that have only
//! the facts. So with `e'` for the facts of `e`,
//!
//! ```text
//! in(A) :- e(A,B), e(B,C), e(A,C).
//! ```
//!
//! becomes two rules, of which only the second is left for a rewrite:
//!
//! ```text
//! in(A) :- sure(A).                                % sure(A) :- e'(A,B), e'(B,C), e'(A,C).
//! in(A) :- e(A,B), e(B,C), e(A,C), not sure(A).
//! ```
//!
//! The facts of a recursive rule are not known beforehand. A [`Closure`] finds them afterwards.

use hashbrown::HashMap;

use super::Workbench;
use super::piece::{Piece, Stage};
use crate::ir::{Atom, AtomLiteral, Head, Literal, Node, PredicateId, Rule, Sign};
use crate::store::{FACT, Store, Table, TupleSet};

/// Whether the tables leave room for a match that holds for sure.
fn may_be_certain(body: &[Literal], store: &Store) -> bool {
    let has_a_fact = |table: &Table| (0..table.len()).any(|row| table.literal(row) == FACT);
    body.iter().filter_map(Literal::as_atom).filter(|literal| !literal.silent).all(|literal| {
        if literal.sign == Sign::Not { !literal.open } else { has_a_fact(&store[literal.atom.predicate]) }
    })
}

/// The rule for the heads that follow from facts alone, and the rule for the others.
/// `None` if there are no such heads, or if the rule is recursive.
pub(super) fn set_aside(rule: &Rule, bench: &mut Workbench<'_>) -> Option<(Piece, Rule)> {
    if rule.head.is_constraint() || rule.is_recursive() || !may_be_certain(&rule.body, bench.store) {
        return None;
    }
    let body = Copies::default().certain_body(&rule.body, bench.store);
    let sure = bench.tabulate(&body, &rule.head.variables(), u64::MAX)?;
    if bench.store[sure.predicate].len() == 0 {
        return None;
    }
    let settled = Rule::new(rule.head.clone(), vec![Literal::positive(sure.clone())], rule.origin);
    let mut undecided = rule.clone();
    undecided.body.push(Literal::signed(Sign::Not, sure));
    Some((Piece::Node(Node::Rule(settled), Stage::Settled), undecided))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Rows {
    Facts,
    All,
}

/// Hidden tables that have some rows of another table as their facts.
#[derive(Default)]
struct Copies(HashMap<(PredicateId, Rows), PredicateId>);

impl Copies {
    fn of(&mut self, predicate: PredicateId, rows: Rows, store: &mut Store) -> PredicateId {
        *self.0.entry((predicate, rows)).or_insert_with(|| {
            let table = &store[predicate];
            let mut tuples = TupleSet::new(table.arity());
            for row in (0..table.len()).filter(|&row| rows == Rows::All || table.literal(row) == FACT) {
                tuples.insert(table.row(row));
            }
            store.add_facts(tuples)
        })
    }

    /// Matches where the body holds for sure. It must have no open `not`, which never does.
    fn certain_body(&mut self, body: &[Literal], store: &mut Store) -> Vec<Literal> {
        let mut body = body.to_vec();
        for literal in &mut body {
            let Literal::Atom(AtomLiteral { sign, atom, silent: false, open }) = literal else { continue };
            // An atom that may yet be derived is no fact so far.
            *open &= *sign == Sign::Positive;
            let rows = if *sign == Sign::Not { Rows::All } else { Rows::Facts };
            if self.0.contains_key(&(atom.predicate, rows)) || !store[atom.predicate].has_only_facts() {
                atom.predicate = self.of(atom.predicate, rows, store);
            }
        }
        body
    }
}

/// The recursive rules of a finished component once more, over their facts alone.
///
/// Decoupling derives no facts. The other rewrites can miss some: a helper atom may turn into a fact
/// after the rule that reads it has had its turn, and only new rows give it another.
pub(crate) struct Closure {
    pub rules: Vec<Rule>,
    /// Each head predicate, and the table in which the rules collect its facts.
    pub heads: Vec<(PredicateId, PredicateId)>,
}

impl Closure {
    /// Whether the rule may have a fact among the heads that are still undecided.
    pub fn may_add_to(rule: &Rule, store: &Store) -> bool {
        normal_head(rule).is_some_and(|head| !store[head.predicate].has_only_facts())
            && may_be_certain(&rule.body, store)
    }

    pub fn new<'r>(recursive_rules: impl Iterator<Item = &'r Rule>, store: &mut Store) -> Closure {
        let is_open_negation =
            |literal: &AtomLiteral| literal.sign == Sign::Not && literal.open && !literal.silent;
        let definite: Vec<(&Atom, &Rule)> = recursive_rules
            .filter(|rule| !rule.body.iter().filter_map(Literal::as_atom).any(is_open_negation))
            .filter_map(|rule| Some((normal_head(rule)?, rule)))
            .collect();
        let (mut copies, mut heads) = (Copies::default(), Vec::new());
        for (head, _) in &definite {
            if !copies.0.contains_key(&(head.predicate, Rows::Facts)) {
                heads.push((head.predicate, copies.of(head.predicate, Rows::Facts, store)));
            }
        }
        let mut over_facts = |&(head, rule): &(&Atom, &Rule)| {
            let head = Atom { predicate: copies.of(head.predicate, Rows::Facts, store), ..head.clone() };
            Rule::new(Head::Domain(head), copies.certain_body(&rule.body, store), rule.origin)
        };
        Closure { rules: definite.iter().map(&mut over_facts).collect(), heads }
    }
}

fn normal_head(rule: &Rule) -> Option<&Atom> {
    match &rule.head {
        Head::Disjunction(atoms) if atoms.len() == 1 => atoms.first(),
        _ => None,
    }
}
