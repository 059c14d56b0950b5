//! Does without the values of an assigned aggregate, where a rule only compares or minimizes them.
//!
//! `S = #sum {..}` over guessed atoms needs an atom and a weight rule for every sum that can come out.
//!
//! ```text
//! total(S) :- S = #sum { W,I : in(I), weight(I,W) }.
//! :- total(S), S > 500.
//! :~ total(S). [S]
//! ```
//!
//! needs one weight rule, once `total` is hidden:
//!
//! ```text
//! :- #sum { W,I : in(I), weight(I,W) } > 500.
//! :~ in(I), weight(I,W). [W,I]
//! ```
//!
//! Each rule is rewritten on its own: `carriers` puts the bodies of predicates like `total` in their
//! place, `draft` takes the values out, and `guards` and `costs` say the same without them. An
//! assignment or a carrier stays if some rule still reads it.
//!
//! This is only sound if the aggregate does not depend positively on the rule, and only pays if its
//! elements are guessed. Both are told from the rules alone (`survey`).

mod carriers;
mod costs;
mod draft;
mod guards;
mod linear;
mod survey;

use std::ops::Range;

use hashbrown::HashSet;

use carriers::Carriers;
use costs::Costs;
use draft::{Draft, Obstacle};
pub(crate) use survey::Premises;
use survey::Survey;

use crate::analysis::{Component, schedule};
use crate::hybrid::{Decision, Method};
use crate::ir::{Directive, Head, Node, Origin, Predicate, PredicateId, Program, Rule};
use crate::symbol::Symbols;

pub(crate) struct WithoutValues {
    pub program: Program,
    pub components: Vec<Component>,
    pub changes: Vec<Change>,
}

/// What was done to a source rule.
pub(crate) struct Change {
    pub origin: Origin,
    pub decision: Decision,
    /// The nodes of the new program that have come of it.
    pub nodes: Range<usize>,
}

/// `None` if there is nothing to rewrite.
pub(crate) fn without_values(
    program: &Program,
    components: &[Component],
    premises: &Premises<'_>,
    symbols: &Symbols,
) -> Option<WithoutValues> {
    let survey = Survey::new(program, premises)?;
    let mut rewriter = Rewriter {
        survey: &survey,
        carriers: Carriers::default(),
        costs: Costs::new(program, premises, symbols),
        symbols,
        predicates: program.predicates.clone(),
        changes: Vec::new(),
    };
    rewriter.find_carriers(program, components);
    let mut nodes = rewriter.needed_nodes(program)?;
    let components = schedule(&mut nodes, symbols);
    let Rewriter { predicates, changes, .. } = rewriter;
    let (source_rules, shown, theories) =
        (program.source_rules.clone(), program.shown.clone(), program.theories.clone());
    Some(WithoutValues {
        program: Program { predicates, nodes, source_rules, shown, theories },
        components,
        changes,
    })
}

struct Rewriter<'a> {
    survey: &'a Survey<'a>,
    carriers: Carriers<'a>,
    costs: Costs<'a>,
    symbols: &'a Symbols,
    predicates: Vec<Predicate>,
    changes: Vec<Change>,
}

/// What takes the place of a rule.
struct Replacement {
    nodes: Vec<Node>,
    methods: Vec<Method>,
    /// Whether no value is left.
    is_complete: bool,
}

impl<'a> Rewriter<'a> {
    /// A carrier is a hidden predicate with one rule, which cannot do without a value.
    fn find_carriers(&mut self, program: &'a Program, components: &[Component]) {
        for &index in components.iter().flat_map(|component| &component.nodes) {
            if let Node::Rule(rule) = &program.nodes[index as usize]
                && self.reads_value(rule)
                && let Some(predicate) = self.survey.merely_defined_by(rule)
            {
                let predicates = self.predicates.len();
                if !self.replace(rule, index as usize).is_some_and(|replacement| replacement.is_complete) {
                    self.carriers.add(predicate, rule);
                }
                self.predicates.truncate(predicates);
            }
        }
    }

    fn reads_value(&self, rule: &Rule) -> bool {
        rule.body
            .iter()
            .any(|literal| self.survey.assignment(literal).is_some() || self.carriers.has(literal))
    }

    /// Rewrites all nodes but those of the aggregates and carriers that nothing reads any more.
    fn needed_nodes(&mut self, program: &Program) -> Option<Vec<Node>> {
        let is_optional =
            |predicate| self.survey.is_replaceable(predicate) || self.carriers.defines(predicate);
        let optional: HashSet<PredicateId> = program
            .nodes
            .iter()
            .flat_map(Node::written)
            .filter(|&predicate| is_optional(predicate))
            .collect();
        let is_needed = |node: &Node| !node.written().any(|predicate| optional.contains(&predicate));
        let mut pending: Vec<usize> =
            (0..program.nodes.len()).filter(|&index| is_needed(&program.nodes[index])).collect();
        let (mut unread, mut outcomes) = (optional.clone(), Vec::new());
        while let Some(index) = pending.pop() {
            let node = &program.nodes[index];
            let replacement = if let Node::Rule(rule) = node { self.replace(rule, index) } else { None };
            let nodes = replacement.as_ref().map_or(std::slice::from_ref(node), |new| &new.nodes);
            for literal in nodes.iter().flat_map(Node::read) {
                if unread.remove(&literal.atom.predicate) {
                    pending.extend(self.survey.definers(literal.atom.predicate));
                }
            }
            outcomes.push((index, replacement));
        }
        if outcomes
            .iter()
            .all(|(_, replacement)| replacement.as_ref().is_none_or(|new| new.methods.is_empty()))
        {
            return None;
        }
        outcomes.sort_unstable_by_key(|(index, _)| *index);
        let mut nodes = Vec::new();
        for (index, replacement) in outcomes {
            match (&program.nodes[index], replacement) {
                (Node::Rule(rule), Some(replacement)) => {
                    let first = nodes.len();
                    nodes.extend(replacement.nodes);
                    // The rules are the outcome of all methods, and are listed after the last.
                    if let Some((&last, earlier)) = replacement.methods.split_last() {
                        self.changes.extend(earlier.iter().map(|&method| change(rule, method, 0..0)));
                        self.changes.push(change(rule, last, first..nodes.len()));
                    }
                }
                (node, _) => nodes.push(node.clone()),
            }
        }
        let unfolded = self.carriers.rules().filter(|(predicate, _)| unread.contains(predicate));
        let named = unfolded
            .filter(|(predicate, _)| matches!(program.predicates[predicate.index()], Predicate::User(_)));
        self.changes.extend(named.map(|(_, rule)| change(rule, Method::Unfold, 0..0)));
        Some(nodes)
    }

    /// Tries to take all values out of the rule, and leaves in one more after each obstacle.
    fn replace(&mut self, rule: &Rule, index: usize) -> Option<Replacement> {
        if !self.reads_value(rule) || !self.survey.may_rewrite(rule) {
            return None;
        }
        let mut kept = Vec::new();
        loop {
            let predicates = self.predicates.len();
            match self.attempt(rule, index, &kept) {
                Ok(replacement) => return replacement,
                Err(Obstacle(position)) => kept.push(position),
            }
            self.predicates.truncate(predicates);
        }
    }

    /// `kept` are the positions of the literals whose values stay.
    fn attempt(
        &mut self,
        rule: &Rule,
        index: usize,
        kept: &[usize],
    ) -> Result<Option<Replacement>, Obstacle> {
        let (unfolded, sources) = self.carriers.unfold(rule, kept)?;
        let Some(draft) = Draft::new(unfolded, &sources, kept, self.survey)? else { return Ok(None) };
        let mut methods = Vec::new();
        let mut nodes = Vec::new();
        let bodies = if matches!(rule.head, Head::Domain(_)) {
            // A demand may list more than is needed.
            vec![draft.body.clone()]
        } else {
            if !self.survey.may_be_inexact(rule) && !guards::are_exact(&draft) {
                return Err(draft.any_obstacle());
            }
            let is_only_minimized = draft.comparisons.is_empty() && draft.has_values(draft.head.terms());
            methods.extend((!is_only_minimized).then_some(Method::Guard));
            guards::bodies(&draft, &mut self.predicates, &mut nodes, self.symbols)?
        };
        match &draft.head {
            Head::Directive(Directive::Minimize, terms) if draft.has_values(terms) => {
                methods.push(Method::Minimize);
                for body in bodies {
                    nodes.extend(self.costs.rules(&draft, terms, body, index)?.into_iter().map(Node::Rule));
                }
            }
            head => {
                draft.forbid_values(head.terms())?;
                nodes.extend(
                    bodies.into_iter().map(|body| Node::Rule(Rule::new(head.clone(), body, rule.origin))),
                );
            }
        }
        Ok(Some(Replacement { nodes, methods, is_complete: kept.is_empty() }))
    }
}

fn change(rule: &Rule, method: Method, nodes: Range<usize>) -> Change {
    let reason = match method {
        Method::Guard => "the value of an aggregate is only compared, so the comparison becomes its guard",
        Method::Minimize => "the value of an aggregate is only minimized, so its elements become the costs",
        _ => {
            "its hidden head only carries the value of an aggregate, so the rules that read it take its body"
        }
    };
    Change { origin: rule.origin, decision: Decision::without_estimates(rule, method, reason), nodes }
}
