//! Decides on one rule that reads values, at its turn.

use super::costs::{self, Costs};
use super::draft::{Draft, Obstacle};
use super::groups::{Census, Size};
use super::guards::{self, Case};
use super::parts::Algebra;
use super::price::{Price, Savings};
use super::survey::Survey;
use crate::ir::{Head, Node, Origin, PredicateId, Rule};
use crate::listing::Rewrite;
use crate::rewrite::passes::Pass;
use crate::rewrite::terms::Numbers;
use crate::rewrite::{Decision, Method, Note, Strategy, Workbench};

pub(super) enum Outcome {
    AsWritten,
    /// These read nothing that is postponed.
    Replaced(Vec<Node>),
    /// Nothing can be decided until these have their tables.
    Wants(Vec<PredicateId>),
}

pub(super) struct Rewriter<'a> {
    survey: Survey<'a>,
    census: Census,
    costs: Costs,
    savings: Savings,
    changes: Vec<Change>,
}

struct Change {
    rule: Rule,
    methods: Vec<Method>,
    price: Price,
    nodes: Vec<Node>,
    carriers: Vec<PredicateId>,
}

impl<'a> Rewriter<'a> {
    pub fn new(survey: Survey<'a>) -> Rewriter<'a> {
        let (census, costs, savings, changes) = Default::default();
        Rewriter { survey, census, costs, savings, changes }
    }

    /// Tries to take all values out of the node, and leaves in one more after each obstacle.
    pub fn decide(
        &mut self,
        node: &Node,
        is_postponed: &dyn Fn(PredicateId) -> bool,
        bench: &mut Workbench<'_>,
    ) -> Outcome {
        let Some(rule) = self.survey.reader(node) else { return Outcome::AsWritten };
        let mut kept = Vec::new();
        while let Some(draft) = self.survey.draft(rule, &mut kept) {
            let wanted: Vec<_> = draft.read_predicates().filter(|&read| is_postponed(read)).collect();
            if !wanted.is_empty() {
                return Outcome::Wants(wanted);
            }
            match self.attempt(rule, &draft, is_postponed, bench) {
                Ok(nodes) => return Outcome::Replaced(nodes),
                Err(Obstacle(position)) => kept.push(position),
            }
        }
        Outcome::AsWritten
    }

    fn attempt(
        &mut self,
        rule: &Rule,
        draft: &Draft<'a>,
        is_postponed: &dyn Fn(PredicateId) -> bool,
        bench: &mut Workbench<'_>,
    ) -> Result<Vec<Node>, Obstacle> {
        let permissions = self.survey.permissions;
        let is_demand = matches!(rule.head, Head::Domain(_));
        // A demand writes no rules, so it only gains by leaving the values unlisted.
        if let Some(listed) = draft.values.iter().find(|value| is_demand && !is_postponed(value.result())) {
            return Err(listed.obstacle());
        }
        if let Some(cost) = draft.cost() {
            let may_minimize = Pass::Minimize.may_rewrite(rule.origin, permissions)
                && self.costs.has_own_tuples(rule, permissions.program(), bench.symbols);
            may_minimize.then_some(()).ok_or_else(|| draft.obstacle_in(cost))?;
        }

        let sizes = draft.values.iter().map(|value| self.census.measure(value, draft, bench));
        let sizes: Vec<Size> = sizes.collect::<Result<_, _>>()?;
        let numbers = numbers_of(draft, &sizes, bench)?;
        let algebra = Algebra { draft, sizes: &sizes, numbers: &numbers };
        let cases = guards::cases(algebra)?;
        let weight = draft.cost().map(|cost| algebra.read_term(&cost[0])).transpose()?;

        // An instance too many, of a demand or of a head, might meet an error that no real one does.
        let may_be_loose = !is_demand
            && Pass::LooseGuard.may_rewrite(rule.origin, permissions)
            && draft.head.terms().all(|term| numbers.cannot_overflow(term));
        // Nor may a head have far more atoms than it should, for which its readers would pay.
        let has_many_atoms = !draft.head.atoms().is_empty() && !draft.head.variables().is_empty();
        let fits = |case: &Case<'_>| {
            case.is_exact(draft) || may_be_loose && !(has_many_atoms && case.splits_a_value(draft))
        };
        if !cases.iter().all(fits) {
            return Err(draft.any_obstacle());
        }

        let price = Price::new(algebra, &cases, weight.as_ref(), &self.savings, is_postponed, bench);
        if !price.favours_rewriting() && self.survey.strategy_of(rule.origin) != Strategy::Eager {
            return Err(price.cheapest_to_keep(draft));
        }
        let statements = match &weight {
            Some(weight) => self.costs.statements(weight, algebra, bench)?,
            None => vec![(draft.head.clone(), Vec::new())],
        };
        let checks_values = !may_be_loose || has_many_atoms || price.affords_checking_values();
        let nodes = replacement(&cases, &statements, checks_values, algebra, bench);

        self.savings.book(&price, draft);
        if !is_demand {
            let is_only_minimized = draft.comparisons.is_empty() && weight.is_some();
            let guard = (!is_only_minimized).then_some(Method::Guard);
            let methods = guard.into_iter().chain(weight.map(|_| Method::Minimize)).collect();
            let (rule, nodes, carriers) = (rule.clone(), nodes.clone(), draft.carriers.clone());
            self.changes.push(Change { rule, methods, price, nodes, carriers });
        }
        Ok(nodes)
    }

    pub fn explain(self, is_left_out: impl Fn(PredicateId) -> bool) -> Vec<(Origin, Note, Rewrite)> {
        let mut notes = Vec::new();
        let mut note = |rule: &Rule, method, estimates, nodes| {
            let decision = Decision { estimates, ..Decision::about_values(rule, method, reason(method)) };
            notes.push((rule.origin, Note::Decision(decision), Rewrite { nodes, ..Rewrite::default() }));
        };
        let mut unfolded: Vec<PredicateId> = Vec::new();
        for Change { rule, methods, price, nodes, carriers } in self.changes {
            // The rules are the outcome of all methods, and are listed after the last.
            let (&last, earlier) = methods.split_last().expect("a change has a method");
            earlier.iter().for_each(|&method| note(&rule, method, Vec::new(), Vec::new()));
            note(&rule, last, price.estimates(last), nodes);
            unfolded.extend(carriers.into_iter().filter(|&carrier| is_left_out(carrier)));
        }
        unfolded.sort_unstable_by_key(|carrier| carrier.index());
        unfolded.dedup();
        for carrier in unfolded {
            note(self.survey.carriers.rule(carrier), Method::Unfold, Vec::new(), Vec::new());
        }
        notes
    }
}

/// Fails if the rule computes anything that might overflow, since it would do so for more instances.
fn numbers_of<'b>(
    draft: &Draft<'_>,
    sizes: &[Size],
    bench: &mut Workbench<'b>,
) -> Result<Numbers<'b>, Obstacle> {
    let compared = draft.comparisons.iter().flat_map(|comparison| comparison.terms());
    let arguments = draft.values.iter().flat_map(|value| &value.arguments);
    let computed = compared.chain(arguments);
    let mut numbers = Numbers::measure(&draft.body, computed.clone().chain(draft.head.terms()), bench);
    for (value, size) in draft.values.iter().zip(sizes).filter(|(value, _)| value.is_sum()) {
        numbers.learn(&value.variable.into(), Some(size.weight.max(1)), true);
    }
    if !numbers.cannot_overflow_in(&draft.body) {
        return Err(draft.any_obstacle());
    }
    match computed.into_iter().find(|term| !numbers.cannot_overflow(term)) {
        Some(unbounded) => Err(draft.obstacle_in([unbounded])),
        None => Ok(numbers),
    }
}

/// For each case its aggregates, and then each statement under it.
fn replacement(
    cases: &[Case<'_>],
    statements: &[costs::Statement],
    checks_values: bool,
    algebra: Algebra<'_>,
    bench: &mut Workbench<'_>,
) -> Vec<Node> {
    let mut nodes = Vec::new();
    for case in cases {
        let body = case.body(checks_values, algebra, &mut nodes, bench);
        let rule = |(head, condition): &costs::Statement| {
            Node::Rule(Rule::new(head.clone(), [&body[..], condition].concat(), algebra.draft.origin))
        };
        nodes.extend(statements.iter().map(rule));
    }
    nodes
}

fn reason(method: Method) -> &'static str {
    match method {
        Method::Guard => "the value of an aggregate is only compared, so the comparison becomes its guard",
        Method::Minimize => "the value of an aggregate is only minimized, so its elements become the costs",
        _ => {
            "its hidden head only carries the value of an aggregate, so the rules that read it take its body"
        }
    }
}
