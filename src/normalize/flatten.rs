//! Splits the aggregates off a body, each into a demand rule, an aggregate node and a result atom.
//! [`crate::ir::Aggregate`] shows the outcome.

use super::body::{Body, Group};
use super::calls::PendingCalls;
use super::lowering::Lowering;
use super::scope::Spelling;
use crate::ir::{
    Aggregate, Atom, AtomLiteral, Head, Literal, Node, Sign, Term, Var, VarSet, bind_all, variables_of,
};
use crate::symbol::Relation;

/// A body while its aggregates are split off.
struct FlatBody {
    literals: Vec<Literal>,
    /// The variables that the literals bind, and those that they did before any aggregate assigned one.
    bound: VarSet,
    unassigned: VarSet,
    /// Those that an aggregate has given its value.
    assigned: VarSet,
    derives_nothing: bool,
}

impl Lowering<'_> {
    /// Checks safety and returns a flat body, in which each aggregate is an atom of its result.
    pub(super) fn flatten(&mut self, body: Body, needed: VarSet) -> Option<Vec<Literal>> {
        self.flatten_body(body, needed, false)
    }

    /// Adds the rule, if it is safe.
    pub(super) fn finish_rule(&mut self, head: Head, body: Body) {
        if let Some(body) = self.flatten_body(body, head.variables(), head.atoms().is_empty()) {
            self.add_rule(head, body);
        }
    }

    fn flatten_body(
        &mut self,
        mut body: Body,
        needed: VarSet,
        derives_nothing: bool,
    ) -> Option<Vec<Literal>> {
        let mut is_safe = self.secure_body(&mut body, needed);
        let Body { mut literals, mut groups } = body;
        for element in groups.iter_mut().flat_map(|group| &mut group.elements) {
            is_safe &= self.secure_element(element, &literals);
        }
        if !is_safe {
            return None;
        }
        // A function with effects is to see each row of its only atom.
        let only_feeds_calls = literals.iter().any(Literal::is_call)
            && literals.iter().filter_map(Literal::as_atom).count() + groups.len() == 1;
        if literals.len() + groups.len() > 1 && !only_feeds_calls {
            self.project_positive_atoms(&mut literals);
        }
        // Theory atoms come last, so that they are only asked for where the rest of the body can hold.
        let theory_atoms: Vec<_> = groups.extract_if(.., |group| group.is_theory_atom()).collect();
        let mut flat = FlatBody {
            literals,
            bound: VarSet::default(),
            unassigned: VarSet::default(),
            assigned: VarSet::default(),
            derives_nothing,
        };
        if !groups.is_empty() {
            bind_all(&flat.literals, &mut flat.unassigned);
        }
        let mut calls = self.take_calls(&mut flat.literals);
        if !groups.is_empty() || !theory_atoms.is_empty() || !calls.is_empty() {
            bind_all(&flat.literals, &mut flat.bound);
        }
        // Those that need an element go first, since they narrow the demand of the others.
        groups.sort_by_key(|group| group.emptiness(self.symbols));
        while !groups.is_empty() || !calls.is_empty() {
            if let Some(position) = self.group_before(&calls, &groups, &flat) {
                self.split_off(groups.remove(position), &mut flat);
            } else if let Some(call) = calls.take_next(flat.literals.iter(), &flat.bound) {
                self.split_off_call(call, &mut flat.literals, &[], &flat.bound);
                bind_all(&flat.literals, &mut flat.bound);
            } else {
                let position = self.next_group(&groups, &flat.bound).expect("the body is safe");
                self.split_off(groups.remove(position), &mut flat);
            }
        }
        let bounds = theory_atoms.iter().flat_map(|atom| &atom.guards).map(|(_, term)| term);
        flat.literals.extend(bounds.filter(|term| term.has_arithmetic()).cloned().map(Literal::defined));
        theory_atoms.into_iter().for_each(|atom| self.split_off(atom, &mut flat));
        Some(flat.literals)
    }

    /// The position of one that only tests, or else of one that can assign its value.
    fn next_group(&self, groups: &[Group], bound: &VarSet) -> Option<usize> {
        let only_tests = |group: &Group| group.outer_variables(&self.scope).is_subset(bound);
        let can_assign = |group: &Group| group.assigned_term(&self.scope, bound).is_some();
        groups.iter().position(only_tests).or_else(|| groups.iter().position(can_assign))
    }

    /// One that needs none of the calls, and may so spare them instances.
    fn group_before(&self, calls: &PendingCalls, groups: &[Group], body: &FlatBody) -> Option<usize> {
        if calls.is_empty() {
            return None;
        }
        let settled = calls.settled(body.literals.iter());
        let waiting = body.unassigned.union(&body.bound).difference(&settled);
        groups.iter().position(|group| {
            !group.outer_variables(&self.scope).intersects(&waiting)
                && self.next_group(std::slice::from_ref(group), &settled).is_some()
        })
    }

    fn split_off(&mut self, mut group: Group, body: &mut FlatBody) {
        let demanding = evaluable_part(&body.literals, &body.bound);
        let assigns = group.guards.iter().any(|(_, term)| !term.is_bound_by(&body.bound));
        let checks_values = !assigns && self.could_have_assigned(&group, body);
        let value = assigns.then(|| self.assigned_value(&mut group, body));
        body.assigned.extend(value.as_ref().and_then(Term::as_variable));
        let demand = self.hidden_atom(self.demand_columns(&group), group.span);
        let columns = match value {
            Some(value) => group.globals(&self.scope).terms().into_iter().chain([value]).collect(),
            None => demand.arguments.clone(),
        };
        let result = self.hidden_atom(columns, group.span);
        let aggregate = Aggregate {
            result: Some(result.predicate),
            assigns,
            checks_values,
            ..self.aggregate(group, demand)
        };
        let demand_rules = aggregate.demand_rules(demanding, body.derives_nothing, self.symbols);
        self.program.nodes.extend(demand_rules.into_iter().map(Node::Rule));
        self.program.nodes.push(Node::Aggregate(Box::new(aggregate)));
        body.literals.push(Literal::positive(result));
        if assigns {
            bind_all(&body.literals, &mut body.bound);
        }
    }

    /// In `S = #sum {..}, T = #sum {..}, S = T+1`, the equation binds `T` and the second sum only tests it. For
    /// gringo both assign, so the rule has no instance for a `T` that no sum takes.
    fn could_have_assigned(&self, group: &Group, body: &FlatBody) -> bool {
        let is_taken =
            |term: &Term| term.as_variable().is_some_and(|variable| body.assigned.contains(variable));
        group.assigned_term(&self.scope, &body.unassigned).is_some_and(|term| !is_taken(term))
    }

    /// Moves the guards of an assignment into the body, as comparisons with the term that it returns.
    /// The group keeps those that can spare it some values.
    fn assigned_value(&mut self, group: &mut Group, body: &mut FlatBody) -> Term {
        let mut guards = std::mem::take(&mut group.guards);
        let is_assigned = |(relation, term): &(Relation, Term)| {
            *relation == Relation::Equal && term.as_variable().is_some() && !term.is_bound_by(&body.bound)
        };
        let value = match guards.iter().position(is_assigned) {
            Some(position) => guards.remove(position).1,
            None => self.scope.fresh(Spelling::Invented, group.span).into(),
        };
        let compare = |(relation, term): (Relation, Term)| Literal::Compare(relation, [value.clone(), term]);
        body.literals.extend(guards.into_iter().map(compare));
        let known = body.unassigned.intersection(&body.bound);
        group.guards.extend(body.literals.iter().filter_map(|literal| guard_on(&value, literal, &known)));
        value
    }

    pub(super) fn demand_columns(&self, group: &Group) -> Vec<Term> {
        let mut columns = group.globals(&self.scope).terms();
        columns.extend(group.guards.iter().map(|(_, bound)| bound.clone()));
        columns
    }

    /// The node for a group, so far without a result.
    pub(super) fn aggregate(&self, group: Group, demand: Atom) -> Aggregate {
        Aggregate {
            kind: group.kind,
            sign: group.sign,
            globals: group.globals(&self.scope),
            guards: group.guards.iter().map(|(relation, _)| *relation).collect(),
            elements: group.elements,
            assigns: false,
            checks_values: false,
            result: None,
            demand: AtomLiteral { sign: Sign::Positive, atom: demand, silent: true, open: false },
            span: group.span,
            origin: self.origin,
        }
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

/// The literals that make sense before the remaining aggregates and calls have assigned their variables.
pub(super) fn evaluable_part(body: &[Literal], bound: &VarSet) -> Vec<Literal> {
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
