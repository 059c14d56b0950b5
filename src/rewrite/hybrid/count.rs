//! Replaces symmetric copies of a pattern by a count.
//!
//! ```text
//! :- holds(R,A), owner(A,P), holds(R,B), owner(B,Q), P < Q.
//! ```
//!
//! says that two different owners occur, so it becomes, with one rule for each `R`,
//!
//! ```text
//! :- #count { P : holds(R,A), owner(A,P) } >= 2.
//! ```
//!
//! The terms that tell the copies apart are their markers. Swapping two copies must leave the body
//! as it is, apart from the comparisons between the markers.

use std::collections::BTreeMap;

use super::split::{Partition, Summary};
use crate::ir::{AggregateFunction, AggregateKind, AtomLiteral, Literal, Rule, Term, Var, VarSet};
use crate::rewrite::shape::cliques;
use crate::symbol::{Relation, Symbol};

/// Each pair of markers is checked, which is only cheap for this many.
const MAX_COPIES: usize = 64;

/// A comparison that says two markers differ.
struct Link {
    position: usize,
    ends: [usize; 2],
    /// The first end is less than the second.
    is_ordered: bool,
}

pub(super) fn candidates(rule: &Rule) -> Vec<(Partition, Summary)> {
    let (markers, links) = markers_and_links(rule);
    let cliques = cliques(rule);
    let mut family_of: Vec<usize> = (0..markers.len()).collect();
    for link in &links {
        let [from, to] = link.ends.map(|end| family_of[end]);
        family_of.iter_mut().filter(|family| **family == from).for_each(|family| *family = to);
    }
    let family = |family: usize| {
        let members: Vec<usize> = (0..markers.len()).filter(|&marker| family_of[marker] == family).collect();
        let links: Vec<&Link> = links.iter().filter(|link| family_of[link.ends[0]] == family).collect();
        if !(2..=MAX_COPIES).contains(&members.len()) || !only_says_distinct(&members, &links) {
            return None;
        }
        let markers: Vec<&Term> = members.iter().map(|&member| markers[member]).collect();
        let partition = copies(rule, &cliques, &markers, links.iter().map(|link| link.position).collect())?;
        let guards = vec![(Relation::GreaterOrEqual, Term::Value(Symbol::small(markers.len() as i64)?))];
        let kind = AggregateKind::Function(AggregateFunction::Count);
        Some((partition, Summary { kind, tuple: markers[0].variables().terms(), guards }))
    };
    (0..markers.len()).filter_map(family).collect()
}

/// The predicates and columns in which a term's variables stand. Copies agree on that.
pub(super) fn places(term: &Term, rule: &Rule) -> Vec<(usize, usize)> {
    let (variables, mut places) = (term.variables(), Vec::new());
    for AtomLiteral { atom, .. } in rule.body.iter().filter_map(Literal::as_atom) {
        let holds_some = |&column: &usize| atom.arguments[column].variables().intersects(&variables);
        places.extend(
            (0..atom.arguments.len()).filter(holds_some).map(|column| (atom.predicate.index(), column)),
        );
    }
    places.sort_unstable();
    places
}

fn markers_and_links(rule: &Rule) -> (Vec<&Term>, Vec<Link>) {
    let (mut markers, mut links) = (Vec::<&Term>::new(), Vec::new());
    for (position, literal) in rule.body.iter().enumerate() {
        let (is_ordered, sides) = match literal {
            Literal::Compare(Relation::NotEqual, [a, b]) => (false, [a, b]),
            Literal::Compare(Relation::Less, [a, b]) | Literal::Compare(Relation::Greater, [b, a]) => {
                (true, [a, b])
            }
            _ => continue,
        };
        if sides.iter().any(|side| side.has_arithmetic() || side.variables().is_empty())
            || places(sides[0], rule) != places(sides[1], rule)
        {
            continue;
        }
        let ends = sides.map(|side| {
            markers.iter().position(|known| known.corresponds(side, &mut |a, b| a == b)).unwrap_or_else(
                || {
                    markers.push(side);
                    markers.len() - 1
                },
            )
        });
        links.push(Link { position, ends, is_ordered });
    }
    (markers, links)
}

/// Whether the links hold for some arrangement of any distinct values, and for no others.
fn only_says_distinct(members: &[usize], links: &[&Link]) -> bool {
    let index =
        |marker: usize| members.iter().position(|&member| member == marker).expect("it is in the family");
    let (mut less, mut unequal) = (vec![0u64; members.len()], vec![0u64; members.len()]);
    for link in links {
        let [a, b] = link.ends.map(index);
        *(if link.is_ordered { &mut less[a] } else { &mut unequal[a] }) |= 1 << b;
    }
    for via in 0..members.len() {
        let above = less[via];
        less.iter_mut().filter(|set| **set >> via & 1 == 1).for_each(|set| *set |= above);
    }
    let differ = |a: usize, b: usize| (less[a] | unequal[a]) >> b & 1 == 1;
    (0..members.len()).all(|a| !differ(a, a) && (0..a).all(|b| differ(a, b) || differ(b, a)))
}

/// From the variables of the first copy to those of another. Shared variables map to themselves.
#[derive(Clone, Default)]
struct Renaming(BTreeMap<Var, Var>);

impl Renaming {
    fn extend(&mut self, from: &[Term], to: &[Term]) -> bool {
        let mut pair = |a: Var, b: Var| match self.0.get(&a) {
            Some(&image) => image == b,
            None => self.0.values().all(|&image| image != b) && self.0.insert(a, b).is_none(),
        };
        from.len() == to.len() && from.iter().zip(to).all(|(a, b)| a.corresponds(b, &mut pair))
    }

    fn moved(&self) -> impl Iterator<Item = (Var, Var)> {
        self.0.iter().map(|(&from, &to)| (from, to)).filter(|(from, to)| from != to)
    }
}

fn have_same_form(a: &Literal, b: &Literal) -> bool {
    match (a, b) {
        (Literal::Atom(a), Literal::Atom(b)) => {
            (a.atom.predicate, a.sign, a.silent) == (b.atom.predicate, b.sign, b.silent)
        }
        (Literal::Compare(a, _), Literal::Compare(b, _)) => a == b,
        (Literal::Range(..), Literal::Range(..)) => true,
        (Literal::Call(a, ..), Literal::Call(b, ..)) => a == b,
        _ => false,
    }
}

/// Grows the first copy and another from their markers. Returns their literals, pair by pair.
fn twin(
    rule: &Rule,
    cliques: &[VarSet],
    markers: [&Term; 2],
    links: &[usize],
) -> Option<(Renaming, Vec<[usize; 2]>)> {
    let mut renaming = Renaming::default();
    let [first, other] = markers.map(std::slice::from_ref);
    renaming.extend(first, other).then_some(())?;
    let mut pairs: Vec<[usize; 2]> = Vec::new();
    loop {
        let mut free = (0..rule.body.len())
            .filter(|position| !links.contains(position) && !pairs.as_flattened().contains(position));
        let is_private =
            |position: &usize| renaming.moved().any(|(variable, _)| cliques[*position].contains(variable));
        let Some(own) = free.clone().find(is_private) else { return Some((renaming, pairs)) };
        let (facing, extended) = free.find_map(|facing| {
            let (a, b) = (&rule.body[own], &rule.body[facing]);
            let mut extended = (facing != own && have_same_form(a, b)).then(|| renaming.clone())?;
            extended.extend(a.terms(), b.terms()).then_some((facing, extended))
        })?;
        renaming = extended;
        pairs.push([own, facing]);
    }
}

fn copies(rule: &Rule, cliques: &[VarSet], markers: &[&Term], links: Vec<usize>) -> Option<Partition> {
    let twins: Vec<_> = markers[1..]
        .iter()
        .map(|marker| twin(rule, cliques, [markers[0], marker], &links))
        .collect::<Option<_>>()?;
    let side = |(renaming, pairs): &(Renaming, Vec<[usize; 2]>), side: usize| {
        let mut literals: Vec<usize> = pairs.iter().map(|pair| pair[side]).collect();
        literals.sort_unstable();
        (renaming.moved().map(|(from, to)| [from, to][side]).collect::<VarSet>(), literals)
    };
    let first = side(&twins[0], 0);
    twins.iter().all(|twin| side(twin, 0) == first).then_some(())?;
    let all: Vec<_> = [first.clone()].into_iter().chain(twins.iter().map(|twin| side(twin, 1))).collect();

    // A copy's own variables must occur nowhere else.
    let mut taken = rule.head.variables();
    for (variables, literals) in &all {
        let users = (0..cliques.len())
            .filter(|position| !links.contains(position) && cliques[*position].intersects(variables));
        (!variables.intersects(&taken) && users.eq(literals.iter().copied())).then_some(())?;
        taken.extend(variables.iter());
    }
    let dropped: Vec<usize> =
        all[1..].iter().flat_map(|(_, literals)| literals).chain(&links).copied().collect();
    let (private, inside) = first;
    let used: VarSet = inside
        .iter()
        .flat_map(|&position| cliques[position].iter())
        .chain(markers[0].variables().iter())
        .collect();
    (!inside.is_empty() && inside.iter().all(|position| !dropped.contains(position))).then(|| Partition {
        inside,
        dropped,
        keys: used.difference(&private),
    })
}
