//! Aggregates and conditional literals, in the place of the literals that read their results.

use super::Listing;
use super::terms::Scope;
use crate::ir::{Aggregate, AggregateFunction, AggregateKind, Clause, Element, Term, VarSet, variables_of};
use crate::symbol::Relation;

/// A relation with the aggregate on its left, and the text of the bound.
type Guard = (Relation, String);

impl Listing<'_> {
    /// `columns` are the arguments of the literal that reads it.
    pub(super) fn aggregate(&mut self, aggregate: &Aggregate, columns: &[Term], outer: &Scope<'_>) -> String {
        let (arguments, bounds) = columns.split_at(aggregate.globals.len());
        let scope = outer.inner(aggregate.globals.iter(), arguments);
        let guards: Vec<Guard> = aggregate
            .guards
            .iter()
            .zip(bounds)
            .map(|(&relation, bound)| (relation, outer.term(bound)))
            .collect();
        let text = match aggregate.kind {
            AggregateKind::Function(function) => {
                let set = self.set(function, &aggregate.elements, &scope);
                if aggregate.assigns {
                    format!("{} = {set}", outer.terms(bounds))
                } else {
                    guarded(&set, &guards)
                }
            }
            AggregateKind::Any => self.any(&aggregate.elements, &guards, &scope),
            AggregateKind::Conjunction => self.conjunction(&aggregate.elements, &scope),
            // No rewrite looks into these.
            AggregateKind::Disjunction | AggregateKind::Theory(..) => {
                self.glossary.sources.snippet(aggregate.span).split_whitespace().collect::<Vec<_>>().join(" ")
            }
        };
        format!("{}{text}", aggregate.sign.text())
    }

    fn set(&mut self, function: AggregateFunction, elements: &[Element], scope: &Scope<'_>) -> String {
        let name = function.text();
        let elements: Vec<String> =
            elements.iter().map(|element| self.element(element, &[], scope)).collect();
        format!("{name} {{ {} }}", elements.join("; "))
    }

    /// The guards become tests on its first term.
    fn element(&mut self, element: &Element, guards: &[Guard], outer: &Scope<'_>) -> String {
        let scope = scope_of(element, outer);
        let mut condition = self.literals(&element.condition, &scope);
        let test = |(relation, bound): &Guard| {
            format!("{} {} {bound}", scope.term(&element.tuple[0]), relation.text())
        };
        condition.extend(guards.iter().map(test));
        let tuple = scope.terms(&element.tuple);
        if condition.is_empty() { tuple } else { format!("{tuple} : {}", condition.join(", ")) }
    }

    /// A chain has no syntax of its own. With one bound it asks for the least or the greatest value.
    fn any(&mut self, elements: &[Element], guards: &[Guard], scope: &Scope<'_>) -> String {
        let extreme = match guards {
            [(Relation::Less | Relation::LessOrEqual, _)] => AggregateFunction::Min,
            [(Relation::Greater | Relation::GreaterOrEqual, _)] => AggregateFunction::Max,
            _ => {
                let elements: Vec<String> =
                    elements.iter().map(|element| self.element(element, guards, scope)).collect();
                return format!("#count {{ {} }} > 0", elements.join("; "));
            }
        };
        guarded(&self.set(extreme, elements, scope), guards)
    }

    /// The consequences of a condition come just before it, and each repeats it.
    fn conjunction(&mut self, elements: &[Element], outer: &Scope<'_>) -> String {
        let mut parts = Vec::new();
        for group in elements.split_inclusive(|element| element.clause == Clause::Condition) {
            let scope = group.iter().rev().fold(outer.clone(), |scope, element| scope_of(element, &scope));
            let (antecedent, consequences) = group.split_last().expect("a group is not empty");
            let condition = self.literals(&antecedent.condition, &scope);
            let mut alternatives = Vec::new();
            for consequence in consequences {
                let own = consequence.condition.get(condition.len()..).unwrap_or_default();
                alternatives.push(self.literals(own, &scope).join(", "));
            }
            let consequence =
                if alternatives.is_empty() { "#false".into() } else { alternatives.join(" | ") };
            parts.push(format!("{consequence} : {}", condition.join(", ")));
        }
        parts.join("; ")
    }
}

fn scope_of<'s>(element: &Element, outer: &Scope<'s>) -> Scope<'s> {
    let mut scope = outer.clone();
    scope.declare(&variables_of(&element.condition).union(&VarSet::of_terms(&element.tuple)));
    scope
}

/// The syntax has room for two guards, so more repeat the set.
fn guarded(set: &str, guards: &[Guard]) -> String {
    match guards {
        [] => set.into(),
        [(relation, bound)] => format!("{set} {} {bound}", relation.text()),
        [(first, left), second] => {
            format!("{left} {} {}", first.flipped().text(), guarded(set, std::slice::from_ref(second)))
        }
        _ => guards.chunks(2).map(|pair| guarded(set, pair)).collect::<Vec<_>>().join(", "),
    }
}
