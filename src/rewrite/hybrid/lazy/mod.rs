//! Leaves a rule to a [propagator](crate::lazy), which joins its literals during the search.
//!
//! A rule with a head is split as for decoupling, and its hidden head gets a `witness`.

mod layout;
mod tables;
mod witness;

use layout::{Layout, Tabled};
use tables::Tables;

use super::domains::Domains;
use super::{Method, Situation, Workbench, decouple, estimate};
use crate::diagnostic::Report;
use crate::ir::{Atom, Literal, Rule, VarSet, variables_of};
use crate::lazy::Constraint;
use crate::output::Stream;
use crate::rewrite::shape::is_stratified;
use crate::watch::Halt;

/// A value of a witness takes a choice and a rule, and a row in each of two tables.
const COST_OF_A_RUNG: f64 = 4.0;
/// Each literal gets a plan over all others, in a time that grows with the cube of their number or faster.
/// That cannot be interrupted, and takes seconds for 400.
const MOST_LITERALS: usize = 100;

/// Why the rule cannot be lazy, if it cannot.
pub(super) fn obstacle(
    rule: &Rule,
    situation: &Situation<'_>,
    bench: &mut Workbench<'_>,
) -> Option<&'static str> {
    if is_stratified(&rule.body, bench.store) {
        Some("its body is stratified, which leaves nothing for the solver to join")
    } else if rule.is_recursive() && !rule.head.is_constraint() {
        Some("it is recursive, and only ground rules show the solver what supports its head")
    } else if rule.body.len() > MOST_LITERALS {
        Some("its body is so long that planning its joins would hold up the solver")
    } else if !has_tables(&rule.body) {
        Some("its equations only give values together, so that none has a table of its own")
    } else {
        decouple::obstacle_to_joiner(Method::Lazy, rule, situation, bench)
    }
}

pub(super) fn has_tables(body: &[Literal]) -> bool {
    body.len() <= MOST_LITERALS && Layout::new(body).is_some()
}

/// About how many rows and ground rules [`tabulate`] would make. There must be no obstacle.
pub(super) fn size(rule: &Rule, bench: &mut Workbench<'_>) -> f64 {
    let (domains, head) = (Domains::measure(rule, bench), rule.head.variables());
    let mut size = 0.0;
    for Tabled { literal, inputs, .. } in Layout::new(&rule.body).expect("that would be an obstacle").tables {
        size += if inputs.is_empty() {
            estimate::of_body(std::slice::from_ref(&literal), &literal.variables().terms(), bench).matches
        } else {
            domains.combinations(&inputs)
        };
    }
    if !rule.head.is_constraint() {
        let rungs: f64 =
            variables_of(&rule.body).difference(&head).iter().map(|variable| domains.size(variable)).sum();
        size += COST_OF_A_RUNG * rungs * domains.combinations(&head);
    }
    size
}

/// Makes the tables of `head :- body.`, and writes the rules of its witness. Every table must be complete.
pub(super) fn tabulate(
    body: &[Literal],
    head: Option<&Atom>,
    bench: &mut Workbench<'_>,
    stream: &mut Stream<'_>,
) -> Result<(Constraint, Vec<Report>), Halt> {
    let layout = Layout::new(body).expect("that would be an obstacle");
    let mut tables = Tables::new(&layout);
    let body = tables.body(&layout, bench)?;
    let head = head.map(|head| Tabled {
        literal: Literal::positive(head.clone()),
        is_negated: false,
        inputs: VarSet::default(),
    });
    let head = head.map(|head| tables.member(&head, &[], bench)).transpose()?;
    tables.sort_values(bench);
    let (bodies, witnesses) = match head {
        Some(head) => witness::write(&body, &head, &mut tables, stream, bench.watch)?,
        None => (vec![body], Vec::new()),
    };
    let Tables { relations, values, reports, .. } = tables;
    Ok((Constraint { relations, bodies, witnesses, values, arithmetic: None }, reports))
}
