//! Hands the conditions of elements to the hybrid layer.
//!
//! ```text
//! ok(A) :- v(A), p(B) : e(A,B), e(B,C), e(C,D).
//! ```
//!
//! gets a name for its condition, if the rule for that name can be decomposed, counted, chained or decoupled:
//!
//! ```text
//! walk(A,B) :- e(A,B), e(B,C), e(C,D).
//! ok(A) :- v(A), p(B) : walk(A,B).
//! ```

use std::borrow::Cow;

use super::grounder::AggregateGrounder;
use crate::diagnostic::Span;
use crate::instantiate::question::{Occasion, Question, Surroundings};
use crate::ir::{
    Aggregate, AggregateKind, Atom, Clause, Element, Head, Literal, Rule, Term, VarSet, variables_of,
};
use crate::rewrite::{Piece, Stage};
use crate::watch::Halt;

impl AggregateGrounder<'_, '_> {
    /// Returns the rules that must run before the aggregate can.
    pub(super) fn rewrite_conditions(
        &mut self,
        aggregate: &mut Cow<'_, Aggregate>,
        around: Surroundings<'_>,
    ) -> Result<Vec<Piece>, Halt> {
        let mut pieces = Vec::new();
        for number in 0..aggregate.elements.len() {
            if !may_be_named(aggregate, &aggregate.elements[number], around) {
                continue;
            }
            let (name, rule) = self.naming_rule(aggregate, &aggregate.elements[number]);
            let question =
                Question { rule: &rule, stage: Stage::Condition, around, occasion: Occasion::First };
            if let Some(replacement) = question.ask(self.settings, self.atoms, self.supervisor)?.pieces {
                pieces.extend(replacement);
                use_name(aggregate.to_mut(), number, name);
            }
        }
        Ok(pieces)
    }

    /// The name is over the variables that are needed outside the condition.
    fn naming_rule(&mut self, aggregate: &Aggregate, element: &Element) -> (Atom, Rule) {
        let in_tuple = VarSet::of_terms(&element.tuple);
        let variables = variables_of(&element.condition).union(&in_tuple);
        let globals = variables.intersection(&aggregate.globals);
        let mut body = element.condition.clone();
        if !globals.is_empty() {
            body.push(
                self.settings
                    .workbench(&mut self.atoms.store)
                    .projection(&demand_literal(aggregate, &variables), &globals),
            );
        }
        let arguments = globals.union(&in_tuple).terms();
        let name = Atom {
            predicate: self.atoms.store.add_hidden(arguments.len()),
            arguments,
            span: Span::default(),
        };
        (name.clone(), Rule::new(Head::normal(name), body, aggregate.origin))
    }
}

fn may_be_named(aggregate: &Aggregate, element: &Element, around: Surroundings<'_>) -> bool {
    let may_rest_on_head = aggregate.kind == AggregateKind::Disjunction && around.component.has_head_cycle;
    // A theory solver sees each instance of a condition as an element, and may count them.
    let is_theory = aggregate.is_theory_atom();
    let variables = || variables_of(&element.condition).union(&VarSet::of_terms(&element.tuple));
    element.clause == Clause::Condition
        && !may_rest_on_head
        && !is_theory
        && element.condition.len() > 1
        && variables().len() > 1
        && !element.condition.iter().any(Literal::is_open)
}

/// The demand's row over the globals and any bounds, as a literal for the elements' variables.
fn demand_literal(aggregate: &Aggregate, taken: &VarSet) -> Literal {
    let bounds = taken.union(&aggregate.globals).unused().take(aggregate.guards.len()).map(Term::from);
    let mut demand = aggregate.demand.clone();
    demand.atom.arguments = aggregate.globals.terms().into_iter().chain(bounds).collect();
    Literal::Atom(demand)
}

fn use_name(aggregate: &mut Aggregate, number: usize, name: Atom) {
    let name = Literal::positive(name);
    let (earlier, [element, ..]) = aggregate.elements.split_at_mut(number) else {
        unreachable!("it is there")
    };
    let hidden = variables_of(&element.condition).difference(&name.variables());
    if aggregate.kind == AggregateKind::Conjunction {
        // The consequences of a condition come just before it, and each repeats it to find its instances.
        for consequence in earlier.iter_mut().rev().take_while(|other| other.clause == Clause::Consequence) {
            consequence.condition.retain(|literal| !literal.variables().intersects(&hidden));
            consequence.condition.push(name.silenced());
        }
    }
    element.condition = vec![name];
}
