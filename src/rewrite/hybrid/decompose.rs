//! Splits a rule into one rule for each bag of a tree decomposition.
//!
//! ```text
//! :- e(A,B), e(B,C), e(C,D).
//! ```
//!
//! becomes, with n² ground rules each instead of n⁴,
//!
//! ```text
//! into(B) :- e(A,B).
//! from(C) :- e(C,D).
//! :- into(B), e(B,C), from(C).
//! ```

use super::Workbench;
use super::piece::{Piece, Stage};
use super::split::{Partition, Split, Splitter};
use crate::ir::{Head, Node, Rule, Var, VarSet};
use crate::rewrite::shape::cliques;
use crate::rewrite::workbench::helper_literal;

/// The bag of one variable, if it leaves something for another rule.
pub(super) fn bag_of(variable: Var, cliques: &[VarSet], head: &VarSet) -> Option<Partition> {
    Partition::around(cliques, [variable].into_iter().collect(), head, Vec::new())
}

/// Returns the pieces that define the part, and the rule that reads it.
pub(super) fn extract(
    split: Split,
    rule: &Rule,
    stage: Stage,
    bench: &mut Workbench<'_>,
) -> (Vec<Piece>, Rule) {
    let (body, name) = (split.guarded_part(), bench.new_atom(split.keys.terms()));
    let Split { mut rest, guard_rules: mut pieces, .. } = split;
    rest.push(helper_literal(name.clone(), body.iter()));
    let head = if rule.head.is_silent() { Head::Domain(name) } else { Head::normal(name) };
    pieces.push(Piece::Node(Node::Rule(Rule::new(head, body, rule.origin)), stage));
    (pieces, Rule::new(rule.head.clone(), rest, rule.origin))
}

/// Eliminates the variables in this order. `None` if no bag can be split off.
pub(super) fn along(
    order: &[Var],
    rule: &Rule,
    stage: Stage,
    bench: &mut Workbench<'_>,
) -> Option<Vec<Piece>> {
    let (mut pieces, mut remainder, head) = (Vec::new(), rule.clone(), rule.head.variables());
    for &variable in order {
        let partition = bag_of(variable, &cliques(&remainder), &head);
        if let Some(split) =
            partition.and_then(|partition| Splitter::new(&remainder).split(&partition, bench))
        {
            let defining;
            (defining, remainder) = extract(split, &remainder, stage, bench);
            pieces.extend(defining);
        }
    }
    (!pieces.is_empty())
        .then(|| pieces.into_iter().chain([Piece::Node(Node::Rule(remainder), stage)]).collect())
}
