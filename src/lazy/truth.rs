//! A constraint that is ready for the search, and what one solver thread knows about its rows.

use super::Constraint;
use super::plan::{Plan, plan};
use super::view::View;
use crate::store::FACT;

/// Its relations have the solver's literals.
pub(super) struct Compiled {
    pub constraint: Constraint,
    pub views: Vec<View>,
    pub plans: Vec<Plan>,
    /// By relation, the views that have a bit for each row.
    whole_views: Vec<Vec<usize>>,
    /// By relation, the plans that start from a false row and from a true one.
    pub seeded: Vec<[Vec<usize>; 2]>,
    pub variables: usize,
}

impl Compiled {
    pub fn new(constraint: Constraint) -> Compiled {
        let relations = &constraint.relations;
        let (mut shapes, mut plans) = (Vec::new(), Vec::new());
        let mut seeded = vec![[Vec::new(), Vec::new()]; relations.len()];
        for (number, body) in constraint.bodies.iter().enumerate() {
            let mut positive = 0;
            for (seed, member) in body.members.iter().enumerate() {
                positive += usize::from(!member.is_negated);
                let can_change = relations[member.relation].literals.iter().any(|&literal| literal != FACT);
                if can_change {
                    seeded[member.relation][usize::from(!member.is_negated)].push(plans.len());
                }
                // A sweep over all instances starts from the first two positive members.
                if can_change || !member.is_negated && positive <= 2 {
                    plans.push(plan(number, body, seed, relations, &mut shapes));
                }
            }
        }
        let mut whole_views = vec![Vec::new(); relations.len()];
        for (number, shape) in shapes.iter().enumerate() {
            if shape.keys.len() + 1 == relations[shape.relation].arity {
                whole_views[shape.relation].push(number);
            }
        }
        let views =
            shapes.into_iter().map(|shape| View::new(shape.clone(), &relations[shape.relation])).collect();
        let members = constraint.bodies.iter().flat_map(|body| &body.members);
        let variables =
            members.flat_map(|member| &member.variables).map(|variable| variable.number + 1).max();
        Compiled { views, plans, whole_views, seeded, variables: variables.unwrap_or(0) as usize, constraint }
    }

    /// The plans of a body that start from a positive member.
    pub fn positive_plans(&self, body: usize) -> impl Iterator<Item = &Plan> {
        let members = &self.constraint.bodies[body].members;
        self.plans.iter().filter(move |plan| plan.body == body && !members[plan.seed].is_negated)
    }

    pub fn bytes(&self) -> usize {
        let relations =
            self.constraint.relations.iter().map(|relation| relation.cells.len() + relation.literals.len());
        4 * (relations.sum::<usize>() + self.constraint.values.len())
            + self.views.iter().map(View::bytes).sum::<usize>()
    }
}

/// For each block of each view, the bits of the rows that are known to be false, and to be true.
pub(super) struct Truth(pub Vec<Vec<[u64; 2]>>);

impl Truth {
    /// `value` is asked about the literal of each row that is no fact.
    pub fn new(compiled: &Compiled, value: impl Fn(i32) -> Option<bool>) -> Truth {
        let blank =
            |view: &View| vec![[0; 2]; if view.block_of_row.is_empty() { 0 } else { view.blocks.len() }];
        let mut truth = Truth(compiled.views.iter().map(blank).collect());
        for (number, relation) in compiled.constraint.relations.iter().enumerate() {
            for (row, &literal) in (0..).zip(&relation.literals) {
                if let Some(is_true) = if literal == FACT { Some(true) } else { value(literal) } {
                    truth.set(compiled, number, row, is_true);
                }
            }
        }
        truth
    }

    /// Tells whether that is news.
    #[inline]
    pub fn set(&mut self, compiled: &Compiled, relation: usize, row: u32, is_true: bool) -> bool {
        let mut is_news = false;
        self.update(compiled, relation, row, |bits, bit| {
            is_news = bits[usize::from(is_true)] & bit == 0;
            bits[usize::from(is_true)] |= bit;
        });
        is_news
    }

    #[inline]
    pub fn forget(&mut self, compiled: &Compiled, relation: usize, row: u32) {
        self.update(compiled, relation, row, |bits, bit| *bits = bits.map(|word| word & !bit));
    }

    #[inline]
    fn update(
        &mut self,
        compiled: &Compiled,
        relation: usize,
        row: u32,
        mut change: impl FnMut(&mut [u64; 2], u64),
    ) {
        let codes = compiled.constraint.relations[relation].row(row);
        for &number in &compiled.whole_views[relation] {
            let view = &compiled.views[number];
            let bits = &mut self.0[number][view.block_of_row[row as usize] as usize];
            change(bits, 1 << (codes[view.shape.target] % 64));
        }
    }
}
