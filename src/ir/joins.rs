//! Rules and aggregates in one shape: joins, for the sake of an atom that they define.

use std::borrow::Cow;

use super::{Aggregate, Atom, Literal, Node, Term, variables_of};

/// A body, and the terms that are computed for each of its matches.
pub(crate) struct Join<'n> {
    pub body: Cow<'n, [Literal]>,
    pub outputs: Vec<&'n Term>,
}

impl Node {
    /// An aggregate reads its instances, and each element's condition for each instance.
    pub fn joins(&self) -> Vec<Join<'_>> {
        let aggregate = match self {
            Node::Rule(rule) => {
                return vec![Join { body: Cow::Borrowed(&rule.body), outputs: rule.head.terms().collect() }];
            }
            Node::Aggregate(aggregate) => aggregate,
        };
        let instance = [Literal::positive(aggregate.instance_and_value().0)];
        let elements = aggregate.elements.iter().map(|element| Join {
            body: [&instance, &element.condition[..]].concat().into(),
            outputs: element.tuple.iter().collect(),
        });
        [Join { body: instance.to_vec().into(), outputs: Vec::new() }].into_iter().chain(elements).collect()
    }

    /// The atom that the node defines, if it is exactly one, in the variables of its joins.
    pub fn defined_atom(&self) -> Option<Cow<'_, Atom>> {
        match self {
            Node::Rule(rule) => {
                if let [atom] = rule.head.atoms() {
                    Some(Cow::Borrowed(atom))
                } else {
                    None
                }
            }
            Node::Aggregate(aggregate) => {
                let (mut atom, value) = aggregate.instance_and_value();
                atom.predicate = aggregate.result?;
                atom.arguments.truncate(aggregate.instance_columns());
                atom.arguments.extend(aggregate.assigns.then_some(value));
                Some(Cow::Owned(atom))
            }
        }
    }
}

impl Aggregate {
    /// A row of the demand, and a variable for the value. The bounds get variables that the elements do not know.
    fn instance_and_value(&self) -> (Atom, Term) {
        let in_tuples = self.elements.iter().flat_map(|element| &element.tuple);
        let mut taken = variables_of(self.literals()).union(&self.globals);
        in_tuples.for_each(|term| taken.extend(term.variables().iter()));
        let mut spare = taken.unused().map(Term::from);
        let mut instance = Atom { arguments: self.globals.terms(), ..self.demand.atom };
        instance.arguments.extend(spare.by_ref().take(self.demand.atom.arguments.len() - self.globals.len()));
        (instance, spare.next().expect("variables do not run out"))
    }
}
