//! Rules and aggregates in one shape: bodies that read atoms, for the sake of a head.

use std::borrow::Cow;

use crate::ir::{Aggregate, Atom, Literal, Node, Term, variables_of};

pub(super) struct Shape<'n> {
    /// The atom that the node defines, if it is exactly one.
    pub head: Option<Cow<'n, Atom>>,
    /// Each is joined on its own.
    pub bodies: Vec<Cow<'n, [Literal]>>,
}

impl Shape<'_> {
    pub fn of(node: &Node) -> Shape<'_> {
        match node {
            Node::Rule(rule) => {
                let head = if let [atom] = rule.head.atoms() { Some(Cow::Borrowed(atom)) } else { None };
                Shape { head, bodies: vec![Cow::Borrowed(&rule.body[..])] }
            }
            Node::Aggregate(aggregate) => Shape::of_aggregate(aggregate),
        }
    }

    /// An aggregate reads its instances, and each element's condition for each instance.
    fn of_aggregate(aggregate: &Aggregate) -> Shape<'static> {
        let mut spare = variables_of(aggregate.literals()).union(&aggregate.globals).unused().map(Term::from);
        // The bounds are terms over variables that the elements do not know.
        let mut instance = Atom { arguments: aggregate.globals.terms(), ..aggregate.demand.atom };
        instance
            .arguments
            .extend(spare.by_ref().take(aggregate.demand.atom.arguments.len() - aggregate.globals.len()));
        let head = aggregate.result.map(|predicate| {
            let shared = &instance.arguments[..aggregate.instance_columns()];
            let value = spare.take(aggregate.assigns.into());
            let arguments = shared.iter().cloned().chain(value).collect();
            Cow::Owned(Atom { predicate, arguments, span: instance.span })
        });
        let instance = [Literal::positive(instance)];
        let conditions = aggregate.elements.iter().map(|element| &element.condition[..]);
        let bodies = [&[][..]].into_iter().chain(conditions).map(|rest| [&instance, rest].concat().into());
        Shape { head, bodies: bodies.collect() }
    }
}
