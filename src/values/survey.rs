//! Which assignments are worth doing without, and which rules may be changed for that.

use hashbrown::{HashMap, HashSet};

use crate::hybrid::Strategy;
use crate::ir::{
    Aggregate, AggregateKind, Directive, Head, Literal, Node, Origin, Predicate, PredicateId, Program, Rule,
    Sign,
};
use crate::symbol::Signature;

/// What the rules alone do not tell.
pub(crate) struct Premises<'a> {
    pub strategy: Strategy,
    /// No rules were grounded before these, and none will be after.
    pub is_whole: bool,
    /// Atoms that are not shown may be left out.
    pub may_omit_atoms: bool,
    /// Whether the predicate has atoms from elsewhere than the rules.
    pub has_rows: &'a dyn Fn(Signature) -> bool,
    /// Whether some of those are no facts.
    pub has_guessed_rows: &'a dyn Fn(Signature) -> bool,
}

pub(super) struct Survey<'a> {
    program: &'a Program,
    premises: &'a Premises<'a>,
    /// For each predicate, the nodes that write it.
    definers: Vec<Vec<usize>>,
    /// All aggregates, by their results.
    aggregates: HashMap<PredicateId, &'a Aggregate>,
    /// The results of the assignments that are worth doing without.
    assignments: HashSet<PredicateId>,
    /// The demands and results of the aggregates that may be replaced.
    replaceable: HashSet<PredicateId>,
    /// Which guessed atoms are possible decides on some `#external`, or on whether a theory atom exists.
    tells_possible_atoms: bool,
}

impl<'a> Survey<'a> {
    /// `None` if there is no such assignment.
    pub fn new(program: &'a Program, premises: &'a Premises<'a>) -> Option<Survey<'a>> {
        let aggregates = program.nodes.iter().filter_map(|node| match node {
            Node::Aggregate(aggregate) => Some((aggregate.result?, &**aggregate)),
            Node::Rule(_) => None,
        });
        let replaceable = aggregates.clone().filter(|(_, aggregate)| {
            matches!(aggregate.kind, AggregateKind::Function(_))
                && aggregate.sign == Sign::Positive
                && !aggregate.literals().any(Literal::is_recursive)
                && allows_rewrites(aggregate.origin, program, premises)
        });
        let mut assignments: HashSet<PredicateId> = replaceable
            .clone()
            .filter(|(_, aggregate)| aggregate.assigns)
            .map(|(result, _)| result)
            .collect();
        if assignments.is_empty() {
            return None;
        }
        let is_guessed = guessed_predicates(program, premises);
        assignments.retain(|result| is_guessed[result.index()]);
        if assignments.is_empty() {
            return None;
        }
        let mut definers = vec![Vec::new(); program.predicates.len()];
        for (index, node) in program.nodes.iter().enumerate() {
            node.written().for_each(|predicate| definers[predicate.index()].push(index));
        }
        let aggregates: HashMap<_, _> = aggregates.collect();
        let declares = |node: &&Node| {
            matches!(node, Node::Rule(Rule { head: Head::Directive(Directive::External(..), _), .. }))
                || node.read_predicates().any(|predicate| is_theory_atom(predicate, &aggregates))
        };
        let mut conditions = program.nodes.iter().filter(declares).flat_map(Node::read);
        Some(Survey {
            program,
            premises,
            definers,
            tells_possible_atoms: conditions.any(|literal| is_guessed[literal.atom.predicate.index()]),
            aggregates,
            assignments,
            replaceable: replaceable
                .flat_map(|(result, aggregate)| [result, aggregate.demand.atom.predicate])
                .collect(),
        })
    }

    /// The aggregate whose result the literal reads.
    pub fn aggregate(&self, literal: &Literal) -> Option<&'a Aggregate> {
        self.aggregates.get(&literal.as_positive()?.atom.predicate).copied()
    }

    /// The same, if that is an assignment which is worth doing without.
    pub fn assignment(&self, literal: &Literal) -> Option<&'a Aggregate> {
        self.aggregate(literal)
            .filter(|aggregate| aggregate.result.is_some_and(|result| self.assignments.contains(&result)))
    }

    /// Whether it is the demand or the result of an aggregate that may be replaced.
    pub fn is_replaceable(&self, predicate: PredicateId) -> bool {
        self.replaceable.contains(&predicate)
    }

    pub fn definers(&self, predicate: PredicateId) -> &[usize] {
        &self.definers[predicate.index()]
    }

    /// The head's predicate, if this rule alone defines it and nothing but rules can ask for it.
    pub fn merely_defined_by(&self, rule: &Rule) -> Option<PredicateId> {
        let Head::Disjunction(atoms) = &rule.head else { return None };
        let [atom] = &atoms[..] else { return None };
        let is_hidden = match self.program.predicates[atom.predicate.index()] {
            Predicate::Hidden(_) => true,
            Predicate::User(signature) => self.may_omit(signature),
        };
        let is_plain = self.definers(atom.predicate).len() == 1 && !rule.is_recursive();
        (is_hidden && is_plain && allows_rewrites(rule.origin, self.program, self.premises))
            .then_some(atom.predicate)
    }

    fn may_omit(&self, signature: Signature) -> bool {
        let Premises { is_whole, may_omit_atoms, has_rows, .. } = self.premises;
        let is_complement =
            |other: &Predicate| matches!(other, Predicate::User(other) if *other == signature.negated());
        *is_whole
            && *may_omit_atoms
            && self.program.shown.as_ref().is_some_and(|shown| !shown.contains(&signature))
            && !has_rows(signature)
            && !has_rows(signature.negated())
            && !self.program.predicates.iter().any(is_complement)
    }

    pub fn may_rewrite(&self, rule: &Rule) -> bool {
        let has_fitting_head = match &rule.head {
            Head::Domain(_) | Head::Directive(Directive::Minimize | Directive::Show, _) => true,
            // A guard can make a fact of a head that was only possible.
            Head::Disjunction(_) | Head::Choice(_) => rule.head.is_constraint() || !self.tells_possible_atoms,
            Head::Candidate(_) | Head::Directive(..) => false,
        };
        let has_theory_atom = (rule.body.iter().filter_map(Literal::as_atom))
            .any(|literal| is_theory_atom(literal.atom.predicate, &self.aggregates));
        has_fitting_head && !has_theory_atom && allows_rewrites(rule.origin, self.program, self.premises)
    }

    /// Whether the head may become possible where the body can never hold. Later steps could tell.
    pub fn may_be_inexact(&self, rule: &Rule) -> bool {
        self.premises.is_whole || rule.head.atoms().is_empty()
    }
}

/// In a body, such an atom is free and exists wherever an instance of its rule does.
fn is_theory_atom(predicate: PredicateId, aggregates: &HashMap<PredicateId, &Aggregate>) -> bool {
    aggregates.get(&predicate).is_some_and(|aggregate| matches!(aggregate.kind, AggregateKind::Theory(..)))
}

fn allows_rewrites(origin: Origin, program: &Program, premises: &Premises<'_>) -> bool {
    let pragma = program.source_rules.get(origin.0 as usize).and_then(|rule| rule.pragma);
    !matches!(pragma.map_or(premises.strategy, Strategy::of_pragma), Strategy::Standard | Strategy::Paper)
}

/// For each predicate, whether it may have atoms that are no facts.
fn guessed_predicates(program: &Program, premises: &Premises<'_>) -> Vec<bool> {
    let mut readers = vec![Vec::new(); program.predicates.len()];
    let mut pending = Vec::new();
    for (index, predicate) in program.predicates.iter().enumerate() {
        if matches!(predicate, Predicate::User(signature) if (premises.has_guessed_rows)(*signature)) {
            pending.push(PredicateId::new(index));
        }
    }
    for node in &program.nodes {
        let mut is_guess = match node {
            Node::Rule(rule) => {
                matches!(rule.head, Head::Choice(_) | Head::Candidate(_)) || rule.head.atoms().len() > 1
            }
            Node::Aggregate(_) => false,
        };
        for literal in node.read().filter(|literal| !literal.silent) {
            is_guess |= literal.open && literal.sign != Sign::Positive;
            readers[literal.atom.predicate.index()].push(node);
        }
        pending.extend(node.written().filter(|_| is_guess));
    }
    let mut is_guessed = vec![false; program.predicates.len()];
    while let Some(predicate) = pending.pop() {
        if !std::mem::replace(&mut is_guessed[predicate.index()], true) {
            pending.extend(readers[predicate.index()].iter().flat_map(|node| node.written()));
        }
    }
    is_guessed
}
