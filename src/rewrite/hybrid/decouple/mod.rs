//! Body-decoupled grounding: each literal is grounded over its own variables, and the solver joins.
//!
//! A constraint is checked by saturation (`saturation`). A rule is split in two,
//!
//! ```text
//! head(X) :- b(X).
//! b(X) :- body(X,Y).
//! ```
//!
//! The first is grounded as usual, over the candidates for `b`. For the second, the solver guesses a
//! witness `Y` for each true `b(X)` (`witness`), and the saturation checks that the body holds
//! nowhere else.
//!
//! The candidates are exactly the values for which the body can hold, and the heads that follow from
//! [facts](super::facts) are facts. So later rules see the same table as under standard grounding.
//!
//! A [`lazy`] rule is split in the same way, and has a propagator in place of the saturation.

mod blocks;
mod out;
mod pick;
mod saturation;
mod witness;

use blocks::Tables;
use out::Out;
use saturation::Saturation;

use super::domains::Domains;
use super::piece::{Decoupled, Joiner, Piece, Stage};
use super::{Method, Situation, Workbench, estimate, facts, lazy};
use crate::diagnostic::Report;
use crate::ir::{Atom, Head, Literal, Node, Rule, Term, variables_of};
use crate::lazy::Constraint;
use crate::output::Stream;
use crate::rewrite::passes::Pass;
use crate::rewrite::shape::is_stratified;
use crate::rewrite::terms::Numbers;
use crate::rewrite::workbench::helper_literal;
use crate::watch::Halt;

/// What writing a rule leaves to the caller.
#[derive(Default)]
pub(crate) struct Written {
    pub lazy: Option<Constraint>,
    /// Whether the ground rules say all, so that the solver need not run the lazy constraint.
    pub is_saturated: bool,
    pub reports: Vec<Report>,
}

/// Why decoupling the rule would not be sound, if it would not.
pub(super) fn obstacle(
    rule: &Rule,
    situation: &Situation<'_>,
    bench: &mut Workbench<'_>,
) -> Option<&'static str> {
    if !rule.head.is_constraint() && is_stratified(&rule.body, bench.store) {
        Some("its body is stratified, which leaves nothing for the solver to join")
    } else if rule.is_recursive() && situation.component.has_head_cycle {
        Some("it is recursive through a disjunction or an aggregate, where one witness does not show support")
    } else if blocks::binding_order(&rule.body).is_none() {
        Some("arithmetic ties its literals together, so that none has values of its own")
    } else {
        obstacle_to_joiner(Method::Decouple, rule, situation, bench)
    }
}

/// What keeps any body from the solver. It would take an operation that overflows for a false literal.
pub(super) fn obstacle_to_joiner(
    method: Method,
    rule: &Rule,
    situation: &Situation<'_>,
    bench: &mut Workbench<'_>,
) -> Option<&'static str> {
    Pass::of(method, rule).and_then(|pass| situation.refusal(pass, rule)).or_else(|| {
        let may_overflow = !Numbers::of_rule(rule, bench).cannot_overflow_in(&rule.body);
        may_overflow.then_some("the tables do not show that its arithmetic stays within 64 bits")
    })
}

/// About how many ground rules [`Decoupled::write`] would write.
pub(super) fn size(rule: &Rule, bench: &mut Workbench<'_>) -> f64 {
    let domains = Domains::measure(rule, bench);
    let head = rule.head.variables();
    let candidates = if rule.head.is_constraint() { 0.0 } else { domains.combinations(&head) };
    let values: f64 = variables_of(&rule.body).iter().map(|variable| domains.size(variable)).sum();
    let mut size = values * (pick::RULES_PER_VALUE + 4.0 * candidates);
    for (position, filters) in blocks::with_filters(&rule.body) {
        let variables = rule.body[position].variables();
        let combinations = domains.combinations(&variables);
        let literal = &rule.body[position];
        let tuples = if literal.as_positive().is_some() && !literal.terms().iter().any(Term::has_arithmetic) {
            let block: Vec<_> =
                filters.iter().map(|&filter| &rule.body[filter]).chain([literal]).cloned().collect();
            estimate::of_body(&block, &variables.terms(), bench).matches.min(combinations)
        } else {
            combinations
        };
        let sizes: Vec<f64> = variables.iter().map(|variable| domains.size(variable)).collect();
        size += if saturation::should_list_absent(tuples, &sizes) { combinations } else { tuples };
        size += candidates * tuples / domains.combinations(&variables.intersection(&head)).max(1.0);
    }
    size
}

pub(super) fn rewrite(rule: &Rule, joiner: Joiner, bench: &mut Workbench<'_>) -> Vec<Piece> {
    match facts::set_aside(rule, bench) {
        Some((settled, undecided)) => {
            [settled].into_iter().chain(rewrite_undecided(&undecided, joiner, bench)).collect()
        }
        None => rewrite_undecided(rule, joiner, bench),
    }
}

/// For a rule whose facts have been set aside.
pub(super) fn rewrite_undecided(rule: &Rule, joiner: Joiner, bench: &mut Workbench<'_>) -> Vec<Piece> {
    let (body, origin) = (rule.body.clone(), rule.origin);
    if rule.head.is_constraint() {
        return vec![Piece::Decoupled(Decoupled { body, head: None, joiner, origin })];
    }
    let [possible, name] = [(); 2].map(|()| bench.new_atom(rule.head.variables().terms()));
    let settled = |head, body| Piece::Node(Node::Rule(Rule::new(head, body, origin)), Stage::Settled);
    let reading = |atom: &Atom| vec![helper_literal(atom.clone(), rule.body.iter())];
    vec![
        // This join writes nothing, and leaves each head at its first witness.
        settled(Head::Domain(possible.clone()), body.clone()),
        settled(Head::Candidate(name.clone()), reading(&possible)),
        settled(rule.head.clone(), reading(&name)),
        Piece::Decoupled(Decoupled { body, head: Some(name), joiner, origin }),
    ]
}

impl Decoupled {
    /// Every table must be complete.
    pub fn write(mut self, bench: &mut Workbench<'_>, stream: &mut Stream<'_>) -> Result<Written, Halt> {
        // The least witness of a recursive rule may be one that rests on the head itself.
        let takes_least_witness = !self.body.iter().any(Literal::is_recursive);
        self.body.iter_mut().for_each(Literal::close);
        if self.head.as_ref().is_some_and(|head| bench.store[head.predicate].len() == 0) {
            return Ok(Written::default());
        }
        Ok(match self.joiner {
            Joiner::Saturation => {
                let reports = self.saturate(takes_least_witness, bench, stream)?;
                let is_wanted = self.head.is_none() && stream.decoupled_constraints().is_some();
                let tables = (is_wanted && lazy::has_tables(&self.body))
                    .then(|| lazy::tabulate(&self.body, None, bench, stream))
                    .transpose()?;
                Written { lazy: tables.map(|(constraint, _)| constraint), is_saturated: true, reports }
            }
            Joiner::Propagator => {
                let (constraint, reports) = lazy::tabulate(&self.body, self.head.as_ref(), bench, stream)?;
                Written { lazy: Some(constraint), is_saturated: false, reports }
            }
        })
    }

    fn saturate(
        &self,
        takes_least_witness: bool,
        bench: &mut Workbench<'_>,
        stream: &mut Stream<'_>,
    ) -> Result<Vec<Report>, Halt> {
        let mut reports = Vec::new();
        let Some(tables) = Tables::new(&self.body, self.head.as_ref(), bench, &mut reports)? else {
            return Ok(reports);
        };
        let mut out = Out { stream, watch: bench.watch };
        let mut check = Saturation::new(&tables, &mut out)?;
        for block in &tables.blocks {
            check.satisfy_where_false(block, &mut out)?;
        }
        if let Some(heads) = &tables.heads {
            witness::write(&tables, heads, takes_least_witness, &check, &mut out)?;
        }
        Ok(reports)
    }
}
