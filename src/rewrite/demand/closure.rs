//! Transitive closures, which can be walked from whichever end is known.
//!
//! ```text
//! path(X,Y) :- use(X,Y).
//! path(X,Z) :- path(X,Y), path(Y,Z).
//! ```
//!
//! asks for paths from every vertex on the way. With the second rule as
//!
//! ```text
//! path(S,Y) :- path(S,X), use(X,Y).
//! ```
//!
//! paths from one source only ask for paths from that source. A linear rule is turned round in the
//! same way. Further arguments, such as a time, must be the same throughout a path.

use hashbrown::HashMap;

use crate::ir::{
    Atom, AtomLiteral, Head, Literal, Node, PredicateId, Rule, Sign, Term, Var, VarSet, variables_of,
};

/// A linear rule is recognised by trying each pair of arguments.
const MAX_ARITY: usize = 6;

pub(super) struct Closure<'n> {
    /// The arguments that hold the two ends of a path.
    pub ends: [usize; 2],
    /// The number of the recursive node.
    pub recursion: u32,
    recursive_rule: &'n Rule,
    /// The other rules, which give the paths of one step.
    steps: Vec<&'n Rule>,
}

impl<'n> Closure<'n> {
    /// `writers` are all the nodes that define the predicate. It must have no facts besides.
    pub fn recognise(predicate: PredicateId, writers: &[u32], nodes: &'n [Node]) -> Option<Closure<'n>> {
        let (mut recursive, mut steps) = (None, Vec::new());
        for &index in writers {
            let Node::Rule(rule @ Rule { head: Head::Disjunction(_), .. }) = &nodes[index as usize] else {
                return None;
            };
            if rule.body.iter().any(|literal| as_call(literal, predicate).is_some()) {
                recursive.replace((index, rule)).is_none().then_some(())?;
            } else if rule.body.iter().any(Literal::is_open) {
                return None;
            } else {
                steps.push(rule);
            }
        }
        let (recursion, recursive_rule) = recursive?;
        let arity = Some(head_of(recursive_rule).arguments.len()).filter(|&arity| arity <= MAX_ARITY)?;
        let mut pairs =
            (0..arity).flat_map(|from| (0..arity).map(move |to| [from, to])).filter(|[from, to]| from != to);
        let ends = pairs.find(|&ends| {
            is_transitivity(recursive_rule, ends)
                || matches!(steps[..], [step] if is_variant(recursive_rule, &extension(step, ends)))
        })?;
        Some(Closure { ends, recursion, recursive_rule, steps })
    }

    /// The rules to take the recursive one's place, if the needed arguments include an end that it
    /// does not keep fixed.
    pub fn rules_from(&self, columns: &[usize]) -> Option<Vec<Rule>> {
        let [from, to] = self.ends;
        let ends = [[from, to], [to, from]].into_iter().find(|[fixed, _]| columns.contains(fixed))?;
        let origin = self.recursive_rule.origin;
        let rules: Vec<Rule> =
            self.steps.iter().map(|step| Rule { origin, ..extension(step, ends) }).collect();
        let is_as_written = matches!(&rules[..], [rule] if is_variant(self.recursive_rule, rule));
        (!is_as_written).then_some(rules)
    }
}

fn head_of(rule: &Rule) -> &Atom {
    &rule.head.atoms()[0]
}

fn as_call(literal: &Literal, predicate: PredicateId) -> Option<&AtomLiteral> {
    literal.as_atom().filter(|literal| literal.atom.predicate == predicate)
}

/// The rule that adds a step to a path, whose end at `fixed` stays.
fn extension(step: &Rule, [fixed, moving]: [usize; 2]) -> Rule {
    let mut longer = head_of(step).clone();
    let start = variables_of(&step.body).unused().next().expect("there is no last variable");
    let junction = std::mem::replace(&mut longer.arguments[fixed], start.into());
    let mut shorter = longer.clone();
    shorter.arguments[moving] = junction;
    let shorter =
        Literal::Atom(AtomLiteral { sign: Sign::Positive, atom: shorter, silent: false, open: true });
    Rule::new(Head::normal(longer), [&[shorter], &step.body[..]].concat(), step.origin)
}

/// `p(X,Z) :- p(X,Y), p(Y,Z).` is the extension by a step that is itself any path.
fn is_transitivity(rule: &Rule, ends: [usize; 2]) -> bool {
    let variables: VarSet = (0..head_of(rule).arguments.len() as u32).map(Var::new).collect();
    let any = Atom { arguments: variables.terms(), ..*head_of(rule) };
    let step = Rule::new(Head::normal(any.clone()), vec![Literal::positive(any)], rule.origin);
    is_variant(rule, &extension(&step, ends))
}

/// Whether the rules differ only in the names of their variables, and in the place of the
/// extension's first literal.
fn is_variant(rule: &Rule, extension: &Rule) -> bool {
    let predicate = head_of(rule).predicate;
    let mut calls =
        (0..rule.body.len()).filter(|&position| as_call(&rule.body[position], predicate).is_some());
    rule.body.len() == extension.body.len()
        && calls.any(|first| {
            let order = [first].into_iter().chain((0..rule.body.len()).filter(|&position| position != first));
            let mut renaming = Renaming::default();
            renaming.terms(&head_of(rule).arguments, &head_of(extension).arguments)
                && order
                    .zip(&extension.body)
                    .all(|(position, other)| renaming.literals(&rule.body[position], other))
        })
}

/// Pairs variables one to one.
#[derive(Default)]
struct Renaming {
    forward: HashMap<Var, Var>,
    backward: HashMap<Var, Var>,
}

impl Renaming {
    fn terms(&mut self, left: &[Term], right: &[Term]) -> bool {
        let mut pair =
            |a, b| *self.forward.entry(a).or_insert(b) == b && *self.backward.entry(b).or_insert(a) == a;
        left.len() == right.len() && left.iter().zip(right).all(|(a, b)| a.corresponds(b, &mut pair))
    }

    fn literals(&mut self, left: &Literal, right: &Literal) -> bool {
        let is_same_kind = match (left, right) {
            (Literal::Atom(a), Literal::Atom(b)) => {
                (a.sign, a.silent, a.atom.predicate) == (b.sign, b.silent, b.atom.predicate)
            }
            (Literal::Compare(a, _), Literal::Compare(b, _)) => a == b,
            (Literal::Range(..), Literal::Range(..)) => true,
            _ => false,
        };
        is_same_kind && self.terms(left.terms(), right.terms())
    }
}
