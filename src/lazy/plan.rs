//! For each member of a body, the order in which to bind the other variables once one of its rows is true.

use super::view::Shape;
use super::{Body, Check, Member, Relation};
use crate::ir::{Literal, Term, Var, VarSet};
use crate::symbol::Relation as Comparison;

pub(super) struct Plan {
    pub body: usize,
    /// The member that the plan starts from.
    pub seed: usize,
    /// The checks that the seed's variables suffice for.
    pub checks: Vec<usize>,
    pub steps: Vec<Step>,
}

/// Binds one variable, or looks a member up whose variables the seed has bound.
pub(super) struct Step {
    pub variable: Var,
    pub is_bound: bool,
    pub reads: Vec<Read>,
    /// How the variable compares with earlier ones.
    pub limits: Vec<(Comparison, Var)>,
    /// A term that gives the variable its only value.
    pub equals: Option<Term>,
    pub checks: Vec<usize>,
}

/// A bitset of values for the step's variable.
pub(super) struct Read {
    pub member: usize,
    pub view: usize,
    pub keys: Vec<Var>,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Positive,
    Negated,
    /// The member has further variables to bind, so this only tells which values have a row at all.
    Filter,
}

struct Planner<'a> {
    body: &'a Body,
    relations: &'a [Relation],
    shapes: &'a mut Vec<Shape>,
    bound: VarSet,
    /// The checks that no step has taken yet.
    waiting: Vec<usize>,
}

/// Adds the views that the plan needs to `shapes`.
pub(super) fn plan(
    number: usize,
    body: &Body,
    seed: usize,
    relations: &[Relation],
    shapes: &mut Vec<Shape>,
) -> Plan {
    let bound = body.members[seed].variables.iter().copied().collect();
    let mut planner = Planner { body, relations, shapes, bound, waiting: (0..body.checks.len()).collect() };
    let checks = planner.ready_checks();
    let mut steps = Vec::new();
    for (position, member) in body.members.iter().enumerate().filter(|&(position, _)| position != seed) {
        if let (0, Some(&variable)) = (planner.unbound(member), member.variables.last()) {
            let reads = vec![planner.read(position, variable)];
            steps.push(Step {
                variable,
                is_bound: true,
                reads,
                limits: Vec::new(),
                equals: None,
                checks: Vec::new(),
            });
        }
    }
    while let Some(variable) = planner.next_variable() {
        steps.push(planner.bind(variable));
    }
    Plan { body: number, seed, checks, steps }
}

/// The term that the check sets the variable equal to.
fn equated<'c>(check: &'c Check, variable: Var, bound: &VarSet) -> Option<&'c Term> {
    let (Literal::Compare(Comparison::Equal, [left, right]), false) = (&check.literal, check.is_negated)
    else {
        return None;
    };
    let mut directions = [(left, right), (right, left)].into_iter();
    directions
        .find(|(own, other)| own.as_variable() == Some(variable) && other.is_bound_by(bound))
        .map(|sides| sides.1)
}

impl Planner<'_> {
    fn unbound(&self, member: &Member) -> usize {
        member.variables.iter().filter(|&&variable| !self.bound.contains(variable)).count()
    }

    fn members_with(&self, variable: Var) -> impl Iterator<Item = (usize, &Member)> {
        self.body.members.iter().enumerate().filter(move |(_, member)| member.variables.contains(&variable))
    }

    /// Few rows are true, so the variable that completes most positive members has fewest values.
    /// Next come those that share a member with a bound one, and then those of the smallest table.
    fn next_variable(&self) -> Option<Var> {
        let variables = self.body.members.iter().flat_map(|member| &member.variables).copied();
        variables.filter(|&variable| !self.bound.contains(variable)).max_by_key(|&variable| {
            let positive =
                || self.members_with(variable).map(|(_, member)| member).filter(|member| !member.is_negated);
            let is_computed =
                self.body.checks.iter().any(|check| equated(check, variable, &self.bound).is_some());
            let linked = || positive().filter(|member| self.unbound(member) < member.variables.len());
            let completed = linked().filter(|member| self.unbound(member) == 1).count();
            let rows = positive().map(|member| self.relations[member.relation].len()).min();
            (is_computed, completed, linked().count(), std::cmp::Reverse((rows, variable)))
        })
    }

    fn bind(&mut self, variable: Var) -> Step {
        let is_useful = |member: &Member| self.unbound(member) == 1 || !member.is_negated;
        let mut members: Vec<usize> = self
            .members_with(variable)
            .filter(|(_, member)| is_useful(member))
            .map(|(position, _)| position)
            .collect();
        // A filter without keys costs a pass over its table, and removes little.
        let narrows = |&position: &usize| {
            let member = &self.body.members[position];
            self.unbound(member) == 1 || self.unbound(member) < member.variables.len()
        };
        if members.iter().any(|position| narrows(position) && !self.body.members[*position].is_negated) {
            members.retain(narrows);
        }
        let reads = members.into_iter().map(|position| self.read(position, variable)).collect();
        let earlier = self.bound.clone();
        self.bound.insert(variable);

        let mut step =
            Step { variable, is_bound: false, reads, limits: Vec::new(), equals: None, checks: Vec::new() };
        for number in self.ready_checks() {
            let check = &self.body.checks[number];
            match (check.as_plain(), equated(check, variable, &earlier)) {
                (Some((left, comparison, right)), _)
                    if comparison != Comparison::NotEqual && left != right =>
                {
                    step.limits.push(if left == variable {
                        (comparison, right)
                    } else {
                        (comparison.flipped(), left)
                    });
                }
                (None, Some(term)) if step.equals.is_none() => step.equals = Some(term.clone()),
                _ => step.checks.push(number),
            }
        }
        step
    }

    fn ready_checks(&mut self) -> Vec<usize> {
        let is_ready =
            |number: &mut usize| self.body.checks[*number].literal.variables().is_subset(&self.bound);
        self.waiting.extract_if(.., is_ready).collect()
    }

    fn read(&mut self, position: usize, variable: Var) -> Read {
        let member = &self.body.members[position];
        let columns = || member.variables.iter().copied().enumerate();
        let (columns_of_keys, keys): (Vec<_>, Vec<_>) =
            columns().filter(|&(_, other)| other != variable && self.bound.contains(other)).unzip();
        let target =
            member.variables.iter().position(|&other| other == variable).expect("it is the member's");
        let role = match (keys.len() + 1 == member.variables.len(), member.is_negated) {
            (false, _) => Role::Filter,
            (true, false) => Role::Positive,
            (true, true) => Role::Negated,
        };
        let shape = Shape { relation: member.relation, keys: columns_of_keys, target };
        let view = self.shapes.iter().position(|known| *known == shape).unwrap_or_else(|| {
            self.shapes.push(shape);
            self.shapes.len() - 1
        });
        Read { member: position, view, keys, role }
    }
}
