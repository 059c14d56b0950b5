//! Splits the aggregates off a body, each into a demand rule, an aggregate node and a result atom.
//! [`crate::ir::Aggregate`] shows the outcome.

use super::aggregates::Group;
use super::lowering::{Body, Lowering};
use super::scope::Spelling;
use crate::ir::{
    Aggregate, AggregateKind, Atom, AtomLiteral, Head, Literal, Node, Sign, Term, Var, VarSet, bind_all,
    variables_of,
};
use crate::symbol::Relation;

impl Group {
    pub(super) fn is_theory_atom(&self) -> bool {
        matches!(self.kind, AggregateKind::Theory(..))
    }
}

impl Lowering<'_> {
    /// Checks safety and returns a flat body, in which each aggregate is an atom of its result.
    pub(super) fn flatten(&mut self, mut body: Body, needed: VarSet) -> Option<Vec<Literal>> {
        let mut is_safe = self.secure_body(&mut body, needed);
        let Body { mut literals, mut groups } = body;
        for element in groups.iter_mut().flat_map(|group| &mut group.elements) {
            is_safe &= self.secure_element(element, &literals);
        }
        if !is_safe {
            return None;
        }
        if literals.len() + groups.len() > 1 {
            self.project_positive_atoms(&mut literals);
        }
        // Theory atoms come last, so that they are only asked for where the rest of the body can hold.
        let theory_atoms: Vec<_> = groups.extract_if(.., |group| group.is_theory_atom()).collect();
        let mut bound = VarSet::default();
        while !groups.is_empty() {
            bind_all(&literals, &mut bound);
            let test = groups.iter().position(|group| group.outer_variables(&self.scope).is_subset(&bound));
            let assignment =
                || groups.iter().position(|group| group.assigned_term(&self.scope, &bound).is_some());
            let group = groups.remove(test.or_else(assignment).expect("the body is safe"));
            self.split_off(group, &bound, &mut literals);
        }
        if !theory_atoms.is_empty() {
            bind_all(&literals, &mut bound);
            let bounds = theory_atoms.iter().flat_map(|atom| &atom.guards).map(|(_, term)| term);
            literals.extend(bounds.filter(|term| term.has_arithmetic()).cloned().map(Literal::defined));
            theory_atoms.into_iter().for_each(|atom| self.split_off(atom, &bound, &mut literals));
        }
        Some(literals)
    }

    fn split_off(&mut self, mut group: Group, bound: &VarSet, body: &mut Vec<Literal>) {
        let unbound_guards: Vec<_> =
            group.guards.extract_if(.., |(_, term)| !term.is_bound_by(bound)).collect();
        let value = (!unbound_guards.is_empty())
            .then(|| Term::from(self.scope.fresh(Spelling::Invented, group.span)));
        for (_, assigned) in unbound_guards.iter().filter(|(relation, _)| *relation == Relation::Equal) {
            group.guards.extend(body.iter().filter_map(|literal| guard_on(assigned, literal, bound)));
        }
        let mut columns = self.demand_columns(&group);
        let demand = self.hidden_atom(columns.clone(), group.span);
        self.add_rule(Head::Domain(demand.clone()), evaluable_part(body, bound));

        match (&unbound_guards[..], &value) {
            ([(_, only)], _) => columns.push(only.clone()),
            (_, Some(value)) => {
                columns.push(value.clone());
                let compare =
                    |(relation, term): (Relation, Term)| Literal::Compare(relation, [value.clone(), term]);
                body.extend(unbound_guards.into_iter().map(compare));
            }
            (_, None) => {}
        }
        let result = self.hidden_atom(columns, group.span);
        self.add_aggregate(group, demand, Some(&result));
        body.push(Literal::positive(result));
    }

    pub(super) fn demand_columns(&self, group: &Group) -> Vec<Term> {
        let mut columns = group.globals(&self.scope).terms();
        columns.extend(group.guards.iter().map(|(_, bound)| bound.clone()));
        columns
    }

    pub(super) fn add_aggregate(&mut self, group: Group, demand: Atom, result: Option<&Atom>) {
        self.program.nodes.push(Node::Aggregate(Box::new(Aggregate {
            kind: group.kind,
            sign: group.sign,
            globals: group.globals(&self.scope),
            guards: group.guards.iter().map(|(relation, _)| *relation).collect(),
            elements: group.elements,
            assigns: result.is_some_and(|result| result.arguments.len() > demand.arguments.len()),
            result: result.map(|result| result.predicate),
            demand: AtomLiteral { sign: Sign::Positive, atom: demand, silent: true, open: false },
            span: group.span,
            origin: self.origin,
        })));
    }
}

/// With `N = #count {..}, N > 3`, values up to 3 need not be written at all.
fn guard_on(assigned: &Term, literal: &Literal, bound: &VarSet) -> Option<(Relation, Term)> {
    let (variable, Literal::Compare(relation, [left, right])) = (assigned.as_variable()?, literal) else {
        return None;
    };
    [(left, *relation, right), (right, relation.flipped(), left)]
        .into_iter()
        .find(|(side, _, other)| side.as_variable() == Some(variable) && other.is_bound_by(bound))
        .map(|(_, relation, other)| (relation, other.clone()))
}

/// The literals that make sense before the remaining aggregates have assigned their variables.
fn evaluable_part(body: &[Literal], bound: &VarSet) -> Vec<Literal> {
    let mut spare = variables_of(body).unused();
    let mut part = Vec::new();
    for literal in body {
        let mut literal = literal.clone();
        match &mut literal {
            Literal::Atom(atom) if atom.sign == Sign::Positive => {
                blank_out(&mut atom.atom.arguments, bound, &mut spare)
            }
            Literal::Compare(Relation::Equal, sides) if sides.iter().any(|side| side.is_bound_by(bound)) => {
                blank_out(sides, bound, &mut spare);
            }
            other if !other.variables().is_subset(bound) => continue,
            _ => {}
        }
        part.push(literal);
    }
    part
}

/// Lets any value match where a term needs a variable that has none yet.
fn blank_out(terms: &mut [Term], bound: &VarSet, spare: &mut impl Iterator<Item = Var>) {
    for term in terms.iter_mut().filter(|term| !term.is_bound_by(bound)) {
        if let Term::Function(_, arguments) = term {
            blank_out(arguments, bound, spare);
        } else {
            *term = spare.next().expect("variables do not run out").into();
        }
    }
}
