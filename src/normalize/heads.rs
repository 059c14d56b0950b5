//! Lowers the heads of rules.
//!
//! ```text
//! 1 { a(X) : d(X) } 2 :- b.
//! ```
//!
//! becomes a choice for each element and a constraint for the bounds:
//!
//! ```text
//! { a(X) } :- b, d(X).
//! :- b, not 1 { a(X) : d(X) } 2.
//! ```
//!
//! A longer body may get an atom of its own first, which both rules read.
//!
//! A head literal that is not a positive atom derives nothing, and moves to the body as its opposite.

use std::cmp::Ordering;

use super::body::{Body, Group};
use super::literals::opposite;
use super::lowering::Lowering;
use crate::ir::{
    AggregateFunction, AggregateKind, Atom, Clause, Element, Head, Literal, Node, Sign, Term, VarSet,
    variables_of,
};
use crate::symbol::{BinaryOp, Relation, Symbol};
use crate::syntax::ast::{self, Conditional, LiteralKind};

/// An atom that a head may derive, under a condition that binds its local variables.
struct Derivable {
    atom: Atom,
    condition: Vec<Literal>,
}

fn as_positive_atom(literal: &ast::Literal) -> Option<&ast::Atom> {
    match &literal.kind {
        LiteralKind::Atom(atom) if literal.sign == Sign::Positive => Some(atom),
        _ => None,
    }
}

/// An element whose tuple the function has to ignore chooses nothing.
fn weight_test(function: AggregateFunction, element: &Element) -> Option<Literal> {
    match (function, element.tuple.first()) {
        (AggregateFunction::Count, _) | (AggregateFunction::Min | AggregateFunction::Max, Some(_)) => None,
        (_, None) => Some(Literal::FALSE),
        (AggregateFunction::Sum | AggregateFunction::SumPlus, Some(weight)) => {
            let operands = Box::new([weight.clone(), Term::Value(Symbol::ZERO)]);
            Some(Literal::defined(Term::Binary(BinaryOp::Add, operands, element.span)))
        }
    }
}

impl Lowering<'_> {
    pub(super) fn head(&mut self, head: &ast::Head, mut body: Body, is_bodiless: bool) {
        match head {
            ast::Head::Disjunction(elements) => self.disjunction(elements, body),
            ast::Head::Aggregate(aggregate) => self.head_aggregate(aggregate, body),
            ast::Head::Theory(atom) => {
                if let Some(group) = self.theory_atom(atom, None, is_bodiless, &mut body.literals) {
                    self.head_group(group, Vec::new(), body);
                }
            }
            directive => self.directive(directive, body),
        }
    }

    fn disjunction(&mut self, elements: &[Conditional], mut body: Body) {
        let mut atoms = Vec::new();
        let mut conditional = Vec::new();
        for element in elements {
            match (as_positive_atom(&element.literal), element.condition.is_empty()) {
                (Some(atom), true) => atoms.push(self.head_atom(atom, &mut body.literals)),
                (Some(atom), false) => conditional.push((atom, element)),
                (None, true) => {
                    self.literal_with_sign(
                        &element.literal,
                        opposite(element.literal.sign),
                        &mut body.literals,
                    );
                }
                (None, false) => body.groups.push(self.refuted_head_element(element)),
            }
        }
        if conditional.is_empty() {
            return self.finish_rule(Head::Disjunction(atoms), body);
        }

        let (kind, guards, span) = (AggregateKind::Disjunction, Vec::new(), self.span);
        let mut group = Group { kind, sign: Sign::Positive, guards, elements: Vec::new(), span };
        let mut derivable = Vec::new();
        for atom in atoms {
            let arithmetic = atom.arguments.iter().filter(|argument| argument.has_arithmetic());
            body.literals.extend(arithmetic.cloned().map(Literal::defined));
            let tuple = vec![self.number(group.elements.len())];
            let always = Element { clause: Clause::Condition, tuple, condition: Vec::new(), span: atom.span };
            let head = Derivable { atom, condition: Vec::new() };
            group.elements.extend([head.consequence_of(&always), always]);
            derivable.push(head);
        }
        for (atom, element) in conditional {
            let number = group.elements.len();
            self.for_each_element_copy(|lowering| {
                let (antecedent, heads) = lowering.disjunct(atom, element, number, &body.literals);
                group.elements.extend(heads.iter().map(|head| head.consequence_of(&antecedent)));
                group.elements.push(antecedent);
                derivable.extend(heads);
            });
        }
        self.head_group(group, derivable, body);
    }

    /// The condition of `atom : condition` in a head, and the atoms that it asks for together.
    ///
    /// Instances of the condition that agree on the atom's variables make one disjunct. That shows in
    /// recursion: `p : c(X)` supports `p` by any `c`, even if another `c` rests on `p`.
    fn disjunct(
        &mut self,
        atom: &ast::Atom,
        element: &Conditional,
        number: usize,
        body: &[Literal],
    ) -> (Element, Vec<Derivable>) {
        let mut antecedent = self.keyed_condition(element, number);
        self.secure_element(&mut antecedent, body);
        let (mut heads, mut used) = (Vec::new(), VarSet::default());
        self.for_each_pick(|lowering| {
            let mut own = Vec::new();
            let atom = lowering.head_atom(atom, &mut own);
            used.extend(VarSet::of_terms(&atom.arguments).union(&variables_of(&own)).iter());
            heads.push(Derivable { atom, condition: [&antecedent.condition[..], &own].concat() });
        });
        antecedent.tuple = self.element_key(number, &VarSet::of_terms(&antecedent.tuple).intersection(&used));
        (antecedent, heads)
    }

    /// A head that is only known once its conditions are: a hidden atom stands in for the body.
    fn head_group(&mut self, mut group: Group, mut derivable: Vec<Derivable>, body: Body) {
        let Some(body) = self.flatten(body, group.outer_variables(&self.scope)) else { return };
        let mut is_safe = derivable.iter_mut().all(|head| self.secure_derivable(head, &body));
        is_safe &= group.elements.iter_mut().all(|element| self.secure_element(element, &body));
        if is_safe {
            let applies = self.hidden_atom(self.demand_columns(&group), group.span);
            self.add_rule(Head::normal(applies.clone()), body);
            for Derivable { atom, mut condition } in derivable {
                condition.push(Literal::positive(applies.clone()));
                self.add_rule(Head::Candidate(atom), condition);
            }
            self.program.nodes.push(Node::Aggregate(Box::new(self.aggregate(group, applies))));
        }
    }

    fn secure_derivable(&mut self, head: &mut Derivable, body: &[Literal]) -> bool {
        let (tuple, condition) = (head.atom.arguments.clone(), std::mem::take(&mut head.condition));
        let mut element = Element { clause: Clause::Condition, tuple, condition, span: head.atom.span };
        let is_safe = self.secure_element(&mut element, body);
        head.condition = element.condition;
        is_safe
    }

    fn head_aggregate(&mut self, aggregate: &ast::Aggregate, mut body: Body) {
        let guards = self.guards(aggregate, &mut body.literals);
        let bounds = guards.iter().map(|(_, bound)| bound);
        body.literals
            .extend(bounds.filter(|bound| Term::has_arithmetic(bound)).cloned().map(Literal::defined));
        let kind = AggregateKind::Function(aggregate.function);
        let mut group = Group { kind, sign: Sign::Not, guards, elements: Vec::new(), span: aggregate.span };
        let mut choices = Vec::new();
        for (number, source) in aggregate.elements.iter().enumerate() {
            self.for_each_element_copy(|lowering| {
                let (element, chosen) = lowering.element(source, number, true);
                if let Some(atom) = chosen {
                    let mut condition = element.condition[..element.condition.len() - 1].to_vec();
                    let fallible =
                        element.tuple.iter().filter(|term| source.tuple.is_some() && term.has_arithmetic());
                    condition.extend(fallible.cloned().map(Literal::defined));
                    condition.extend(weight_test(aggregate.function, &element));
                    choices.push(Derivable { atom, condition });
                }
                group.elements.push(element);
            });
        }
        let has_theory_atom = body.groups.iter().any(Group::is_theory_atom);
        let outer = group.outer_variables(&self.scope);
        let Some(mut body) = self.flatten(body, outer.clone()) else { return };
        let mut is_safe = choices.iter_mut().all(|choice| self.secure_derivable(choice, &body));
        is_safe &= group.elements.iter_mut().all(|element| self.secure_element(element, &body));
        if !is_safe {
            return;
        }
        // gringo keeps an instance with a theory atom even if the bounds hold for sure, and so does this rule.
        if !group.guards.is_empty() && (has_theory_atom || gains_by_one_literal(&group, &body, &outer)) {
            let applies = self.hidden_atom(outer.terms(), group.span);
            self.add_rule(Head::normal(applies.clone()), body);
            body = vec![Literal::positive(applies)];
        }
        for Derivable { atom, mut condition } in choices {
            if body.len() + condition.len() > 1 {
                self.project_positive_atoms(&mut condition);
            }
            if group.guards.is_empty() {
                self.split_off_calls(&mut condition, &body);
            }
            self.add_rule(Head::Choice(atom), body.iter().cloned().chain(condition).collect());
        }
        if !group.guards.is_empty() {
            self.finish_rule(Head::FALSE, Body { literals: body, groups: vec![group] });
        }
    }
}

/// Whether one atom for the body lets the solver see more: that a chosen atom makes the bounds apply, if there are
/// several bodies, or that bounds out of reach leave no choice, if there are several literals.
fn gains_by_one_literal(bounds: &Group, body: &[Literal], outer: &VarSet) -> bool {
    let atoms = || body.iter().filter(|literal| literal.as_atom().is_some_and(|atom| !atom.silent));
    // clasp can take an atom that stands for `not not p` for `p` itself, and so for support. One of the two
    // negations may be in another rule.
    if body.iter().filter_map(Literal::as_atom).any(|atom| atom.sign != Sign::Positive) {
        return false;
    }
    let lower_bounds = || {
        bounds
            .guards
            .iter()
            .filter(|(relation, _)| relation.admits(Ordering::Greater) || *relation == Relation::Equal)
    };
    if !variables_of(atoms()).is_subset(outer) {
        // Without a lower bound, a product of atoms need only be gone through where there are elements.
        let is_product = outer.len() > 1 && !atoms().any(|atom| outer.is_subset(&atom.variables()));
        if !is_product || lower_bounds().next().is_some() {
            return true;
        }
    }
    // A single atom is out of reach only when nothing is left to choose.
    let is_one = |(relation, bound): &(Relation, Term)| {
        *relation != Relation::Greater
            && bound.as_value().and_then(Symbol::as_small).is_some_and(|number| number <= 1)
    };
    atoms().count() > 1 && !lower_bounds().all(is_one)
}

impl Derivable {
    fn consequence_of(&self, antecedent: &Element) -> Element {
        let atom = Literal::positive(self.atom.clone());
        let condition = self.condition.iter().map(Literal::silenced).chain([atom]).collect();
        Element { clause: Clause::Consequence, condition, ..antecedent.clone() }
    }
}
