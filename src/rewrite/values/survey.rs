//! What the rules alone tell: which values might be done without, and what is left of a rule without them.

use hashbrown::{HashMap, HashSet};

use super::carriers::Carriers;
use super::draft::{Draft, Obstacle};
use crate::analysis::{Component, Permissions};
use crate::ir::{Aggregate, AggregateKind, Directive, Head, Literal, Node, Origin, PredicateId, Rule, Sign};
use crate::rewrite::Strategy;
use crate::rewrite::passes::Pass;
use crate::store::Store;
use crate::symbol::Relation;

/// Each obstacle costs another draft. After this many, a rule keeps all its values.
const MAX_OBSTACLES: usize = 6;

pub(super) struct Survey<'a> {
    pub permissions: &'a Permissions<'a>,
    strategy: Strategy,
    /// All aggregates, by their results.
    aggregates: HashMap<PredicateId, &'a Aggregate>,
    /// The results of the assignments whose elements may be guessed. Any other has just one value.
    assignments: HashSet<PredicateId>,
    pub carriers: Carriers<'a>,
}

/// Whether a guard on it means what a comparison of its value does. On a cycle it would not.
pub(super) fn has_plain_value(aggregate: &Aggregate) -> bool {
    matches!(aggregate.kind, AggregateKind::Function(_))
        && aggregate.sign == Sign::Positive
        && !aggregate.literals().any(Literal::is_recursive)
}

/// Whether the last column of its result is its value.
fn ends_with_value(aggregate: &Aggregate) -> bool {
    aggregate.assigns || aggregate.checks_values && aggregate.guards == [Relation::Equal]
}

impl<'a> Survey<'a> {
    /// `None` if there is no assignment over guessed atoms. The store has nothing that the rules derive.
    pub fn new(
        components: &[Component],
        permissions: &'a Permissions<'a>,
        strategy: Strategy,
        store: &Store,
    ) -> Option<Survey<'a>> {
        let nodes = &permissions.program().nodes;
        let aggregates = nodes.iter().filter_map(|node| match node {
            Node::Aggregate(aggregate) => Some((aggregate.result?, &**aggregate)),
            Node::Rule(_) => None,
        });
        let plain = aggregates
            .clone()
            .filter(|(_, aggregate)| ends_with_value(aggregate) && has_plain_value(aggregate));
        let mut assignments: HashSet<PredicateId> = plain.map(|(result, _)| result).collect();
        if !assignments.is_empty() {
            let is_guessed = guessed_predicates(permissions, store);
            assignments.retain(|result| is_guessed[result.index()]);
        }
        if assignments.is_empty() {
            return None;
        }
        let (aggregates, carriers) = (aggregates.collect(), Carriers::default());
        let mut survey = Survey { permissions, strategy, aggregates, assignments, carriers };
        for &index in components.iter().flat_map(|component| &component.nodes) {
            if let Node::Rule(rule) = &nodes[index as usize]
                && let Some(predicate) = survey.carrier_defined_by(rule, store)
            {
                survey.carriers.add(predicate, rule);
            }
        }
        Some(survey)
    }

    /// A carrier is a predicate that may be left out, and whose one rule cannot do without a value.
    fn carrier_defined_by(&self, rule: &Rule, store: &Store) -> Option<PredicateId> {
        let Head::Disjunction(atoms) = &rule.head else { return None };
        let [head] = &atoms[..] else { return None };
        let is_plain = self.reads_value(rule)
            && self.permissions.uses().writers(head.predicate).len() == 1
            && store[head.predicate].len() == 0
            && self.strategy_of(rule.origin) != Strategy::Paper
            && Pass::Unfold.may_omit(head.predicate, self.permissions);
        let mut kept = Vec::new();
        is_plain.then(|| self.draft(rule, &mut kept));
        (!kept.is_empty()).then_some(head.predicate)
    }

    /// The predicates that some rule may turn out not to need.
    pub fn dispensable(&self) -> impl Iterator<Item = PredicateId> {
        let rules = self.permissions.program().nodes.iter().filter_map(|node| self.reader(node));
        // A demand follows the rule that it serves.
        let drafts =
            rules.filter(|rule| !rule.head.is_silent()).filter_map(|rule| self.draft(rule, &mut Vec::new()));
        drafts.flat_map(|draft| {
            let aggregates = draft.values.into_iter().map(|value| value.aggregate);
            let tables = aggregates
                .flat_map(|aggregate| aggregate.result.into_iter().chain([aggregate.demand.atom.predicate]));
            tables.chain(draft.carriers)
        })
    }

    /// The node as a rule that reads a value, and may be rewritten.
    pub fn reader<'n>(&self, node: &'n Node) -> Option<&'n Rule> {
        let Node::Rule(rule) = node else { return None };
        let has_fitting_head = match rule.head {
            Head::Disjunction(_) | Head::Choice(_) | Head::Domain(_) => true,
            Head::Directive(directive, _) => matches!(directive, Directive::Minimize | Directive::Show),
            Head::Candidate(_) => false,
        };
        let is_reader = has_fitting_head
            && self.reads_value(rule)
            && self.strategy_of(rule.origin) != Strategy::Paper
            && Pass::Guard.may_rewrite(rule.origin, self.permissions);
        is_reader.then_some(rule)
    }

    pub fn strategy_of(&self, origin: Origin) -> Strategy {
        let source = self.permissions.program().source_rules.get(origin.0 as usize);
        source.map_or(self.strategy, |source| self.strategy.for_rule(source))
    }

    fn reads_value(&self, rule: &Rule) -> bool {
        rule.body.iter().any(|literal| self.assignment(literal).is_some() || self.carriers.has(literal))
    }

    /// The rule without as many values as can go. `kept` are the positions of the literals whose values
    /// stay, and gains one for each obstacle. `None` if all stay.
    pub fn draft(&self, rule: &Rule, kept: &mut Vec<usize>) -> Option<Draft<'a>> {
        while kept.len() <= MAX_OBSTACLES {
            match self.carriers.unfold(rule, kept).and_then(|unfolded| Draft::new(unfolded, kept, self)) {
                Ok(draft) => return draft,
                Err(Obstacle(position)) => kept.push(position),
            }
        }
        None
    }

    /// The aggregate whose result the literal reads.
    pub fn aggregate(&self, literal: &Literal) -> Option<&'a Aggregate> {
        self.aggregates.get(&literal.as_positive()?.atom.predicate).copied()
    }

    /// The same, if that is an assignment which may be worth doing without.
    pub fn assignment(&self, literal: &Literal) -> Option<&'a Aggregate> {
        self.aggregate(literal)
            .filter(|aggregate| aggregate.result.is_some_and(|result| self.assignments.contains(&result)))
    }
}

/// For each predicate, whether it may have atoms that are no facts.
fn guessed_predicates(permissions: &Permissions<'_>, store: &Store) -> Vec<bool> {
    let program = permissions.program();
    let guesses = |node: &&Node| {
        let chooses = matches!(node, Node::Rule(rule)
            if matches!(rule.head, Head::Choice(_) | Head::Candidate(_)) || rule.head.atoms().len() > 1);
        chooses
            || node.read().any(|literal| !literal.silent && literal.open && literal.sign != Sign::Positive)
    };
    let given = (0..program.predicates.len()).map(PredicateId::new);
    let given = given.filter(|&predicate| !store[predicate].has_only_facts());
    let start = program.nodes.iter().filter(guesses).flat_map(Node::written).chain(given);
    permissions.uses().downstream(start, |node, guessed| {
        node.read().any(|literal| !literal.silent && literal.atom.predicate == guessed)
    })
}
