//! Decomposes a long body in one go. Each single step may gain too little, where all together
//! gain a thousandfold. No sample is needed, so this also serves a rule on which samples have failed.

use super::domains::Domains;
use super::piece::Stage;
use super::thresholds::{ROWS_PER_TRIAL_STEP, SMALL_BAGS, WHOLE_DECOMPOSITION_GAIN, WORTH_A_TRIAL};
use super::verdict::Verdict;
use super::{Method, Workbench, decompose};
use crate::analysis::Elimination;
use crate::ir::{Literal, Rule, Var, VarSet};
use crate::rewrite::shape::{cliques, is_long, is_stratified};
use crate::symbol::Symbol;

/// Decomposing a long body reads each of its tables. This tries whether the join itself takes less.
pub(super) fn is_quicker_than_deciding(rule: &Rule, bench: &mut Workbench<'_>) -> bool {
    let tables = rule.body.iter().filter_map(Literal::as_positive);
    let rows: u64 = tables.map(|literal| u64::from(bench.store[literal.atom.predicate].len())).sum();
    if !is_long(rule) || rule.is_recursive() || rows < WORTH_A_TRIAL {
        return false;
    }
    let plan = bench.plan(&rule.body, &rule.head.variables().terms(), &VarSet::default());
    !plan
        .run(bench.context(), &[], rows / ROWS_PER_TRIAL_STEP, &mut Vec::new(), &mut |_: &[Symbol]| true)
        .was_aborted
}

/// The solver never sees a join of facts, so where decomposing it is cheap for sure, that beats
/// trusting an estimate.
pub(super) fn decompose_facts(rule: &Rule, bench: &mut Workbench<'_>) -> Option<Verdict> {
    (is_long(rule) && is_stratified(&rule.body, bench.store)).then_some(())?;
    let elimination = eliminate(rule, &Domains::measure(rule, bench));
    (elimination.combinations <= SMALL_BAGS).then_some(())?;
    let pieces = decompose::along(&elimination.order, rule, Stage::Settled, bench)?;
    Some(Verdict::new(Method::Decompose, pieces, "it is a long join of facts, and all its bags are small"))
}

/// `cost` is that of the rule as it stands.
pub(super) fn decompose_whole(rule: &Rule, cost: f64, bench: &mut Workbench<'_>) -> Option<Verdict> {
    let domains = Domains::measure(rule, bench);
    let order = eliminate(rule, &domains).order;
    let after = size_at_most(&order, cliques(rule), &domains);
    (after * WHOLE_DECOMPOSITION_GAIN <= cost).then_some(())?;
    let pieces = decompose::along(&order, rule, Stage::Derived, bench)?;
    let reason = format!("it is large, and its bags together are at least {:.0} times smaller", cost / after);
    let estimates = vec![(Method::Standard, cost), (Method::Decompose, after)];
    Some(Verdict { estimates, ..Verdict::new(Method::Decompose, pieces, reason) })
}

fn eliminate(rule: &Rule, domains: &Domains) -> Elimination {
    Elimination::best(&cliques(rule), &rule.head.variables(), |variable| domains.size(variable))
}

/// A bag has no more rows than one of its tables times the values of its other variables.
fn size_at_most(order: &[Var], mut cliques: Vec<VarSet>, domains: &Domains) -> f64 {
    let rows = |bag: &VarSet| {
        let through = |(own, rows): &(VarSet, f64)| rows * domains.combinations(&bag.difference(own));
        domains.tables.iter().map(through).fold(domains.combinations(bag), f64::min)
    };
    let mut size = 0.0;
    for &variable in order {
        let holders = cliques.extract_if(.., |clique| clique.contains(variable));
        let bag = holders.fold(VarSet::default(), |bag, clique| bag.union(&clique));
        size += rows(&bag);
        cliques.push(bag.iter().filter(|&other| other != variable).collect());
    }
    size + rows(&cliques.iter().flat_map(VarSet::iter).collect())
}
