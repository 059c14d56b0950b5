//! The published decision, with its estimates: Beiser, Hecher and Woltran, "Automated Hybrid
//! Grounding Using Structural and Data-Driven Heuristics", ICLP 2025.

use super::domains::Domains;
use super::piece::{Joiner, Stage};
use super::verdict::{Situation, Verdict};
use super::{Method, Workbench, decompose, decouple};
use crate::analysis::Elimination;
use crate::ir::{Rule, Var, VarSet, variables_of};
use crate::rewrite::shape::{cliques, is_stratified, largest_arity};

pub(super) fn decide(rule: &Rule, situation: &Situation<'_>, bench: &mut Workbench<'_>) -> Verdict {
    if is_stratified(&rule.body, bench.store) {
        return Verdict::standard("every body predicate is stratified");
    }
    let (domains, cliques) = (Domains::measure(rule, bench), cliques(rule));
    let Elimination { order, bag_size, .. } =
        Elimination::best(&cliques, &rule.head.variables(), |variable| domains.size(variable));
    let heads: Vec<VarSet> = match rule.head.atoms() {
        [] if !rule.head.is_constraint() => vec![rule.head.variables()],
        atoms => atoms.iter().map(|atom| VarSet::of_terms(&atom.arguments)).collect(),
    };
    let (standard, decoupled) =
        (join_size(&domains.tables, &domains), decoupled_size(&heads, &cliques, &domains));
    let decomposed =
        (bag_size < variables_of(&rule.body).len()).then(|| decomposed_size(&order, &cliques, &domains));
    let estimates = [
        (Method::Standard, Some(standard)),
        (Method::Decompose, decomposed),
        (Method::Decouple, Some(decoupled)),
    ];
    let estimates = estimates.into_iter().filter_map(|(method, size)| Some((method, size?))).collect();

    if decomposed.is_some_and(|size| size < standard)
        && let Some(pieces) = decompose::along(&order, rule, Stage::Derived, bench)
    {
        let reason = "its bags have fewer variables than the rule, and are estimated to be smaller";
        return Verdict { estimates, ..Verdict::new(Method::Decompose, pieces, reason) };
    }
    let (factor, times) = match (rule.head.is_constraint(), rule.is_recursive()) {
        (true, _) => (1, "the arity"),
        (_, false) => (2, "twice the arity"),
        (_, true) => (3, "three times the arity"),
    };
    let verdict = if factor * largest_arity(rule) >= bag_size {
        Verdict::standard(format!("{times} is not below the bag size"))
    } else if decoupled >= standard {
        Verdict::standard("decoupling is not estimated to be smaller")
    } else if let Some(obstacle) = decouple::obstacle(rule, situation, bench) {
        Verdict::standard(obstacle)
    } else {
        let reason = format!("{times} is below the bag size, and decoupling is estimated to be smaller");
        Verdict::new(Method::Decouple, decouple::rewrite(rule, Joiner::Saturation, bench), reason)
    };
    Verdict { estimates, ..verdict }
}

/// J: the product of the tables, divided by a variable's domain each time that it occurs again.
fn join_size(tables: &[(VarSet, f64)], domains: &Domains) -> f64 {
    let (mut size, mut seen) = (1.0, VarSet::default());
    for (variables, tuples) in tables {
        size *= tuples / domains.combinations(&variables.intersection(&seen)).max(1.0);
        seen.extend(variables.iter());
    }
    size
}

/// The sum of J over the rules of the decomposition. A helper predicate has no table yet, so it
/// counts with the size of its rule, or all combinations of its arguments if those are fewer.
fn decomposed_size(order: &[Var], cliques: &[VarSet], domains: &Domains) -> f64 {
    let (mut tables, mut cliques, mut total) = (domains.tables.clone(), cliques.to_vec(), 0.0);
    for &variable in order {
        let bag: VarSet =
            cliques.iter().filter(|clique| clique.contains(variable)).flat_map(VarSet::iter).collect();
        if cliques.iter().all(|clique| clique.is_subset(&bag)) {
            break;
        }
        let inside: Vec<_> = tables.extract_if(.., |(variables, _)| variables.contains(variable)).collect();
        let unlisted = inside.iter().fold(bag.clone(), |left, (variables, _)| left.difference(variables));
        let size = join_size(&inside, domains) * domains.combinations(&unlisted);
        let keys: VarSet = bag.iter().filter(|&other| other != variable).collect();
        total += size;
        tables.push((keys.clone(), size.min(domains.combinations(&keys))));
        cliques.retain(|clique| !clique.contains(variable));
        cliques.push(keys);
    }
    total + join_size(&tables, domains)
}

/// H: the seven parts of the published encoding.
fn decoupled_size(heads: &[VarSet], body: &[VarSet], domains: &Domains) -> f64 {
    let total =
        |literals: &[VarSet]| literals.iter().map(|literal| domains.combinations(literal)).sum::<f64>();
    let values = |variables: &VarSet| variables.iter().map(|variable| domains.size(variable)).sum::<f64>();
    let all: VarSet = body.iter().flat_map(VarSet::iter).collect();
    let per_head = |size: &dyn Fn(&VarSet) -> f64| {
        heads.iter().map(|head| size(head) * domains.combinations(head)).sum::<f64>()
    };

    let head_guess = 2.0 * total(heads);
    let variable_guesses = 2.0 * values(&all);
    let satisfiability = total(heads) + total(body);
    let unfoundedness = total(heads);
    let witness_guess = per_head(&|head| values(&all.difference(head)));
    let justification = per_head(&|head| satisfiability - domains.combinations(head));
    head_guess + variable_guesses + 2.0 + satisfiability + unfoundedness + witness_guess + justification
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(variables: &[u32]) -> VarSet {
        variables.iter().copied().map(Var::new).collect()
    }

    /// Literals over a graph with 10 vertices and 60 edges.
    fn graph(literals: &[[u32; 2]]) -> (Vec<VarSet>, Domains) {
        let cliques: Vec<VarSet> = literals.iter().map(|literal| set(literal)).collect();
        let sizes = literals.as_flattened().iter().map(|&variable| (Var::new(variable), 10.0)).collect();
        (
            cliques.clone(),
            Domains { sizes, tables: cliques.into_iter().map(|clique| (clique, 60.0)).collect() },
        )
    }

    const TRIANGLE: [[u32; 2]; 3] = [[0, 1], [0, 2], [1, 2]];

    #[test]
    fn j_of_a_triangle() {
        let (_, domains) = graph(&TRIANGLE);
        // 60 · (60 / 10) · (60 / 100)
        assert_eq!(join_size(&domains.tables, &domains).round(), 216.0);
    }

    #[test]
    fn j_of_a_path_before_and_after_decomposition() {
        let (cliques, domains) = graph(&[[0, 1], [1, 2], [2, 3]]);
        assert_eq!(join_size(&domains.tables, &domains), 60.0 * 6.0 * 6.0);
        // Each of the three rules has one edge, and helpers of 10 tuples that join without loss.
        assert_eq!(decomposed_size(&[0, 1, 2, 3].map(Var::new), &cliques, &domains), 3.0 * 60.0);
    }

    #[test]
    fn h_of_a_triangle_constraint() {
        let (body, domains) = graph(&TRIANGLE);
        // Variable guesses 2 · 30, the constant, and satisfiability 3 · 100.
        assert_eq!(decoupled_size(&[], &body, &domains), 60.0 + 2.0 + 300.0);
    }

    #[test]
    fn h_of_a_triangle_rule_with_one_head_variable() {
        let (body, domains) = graph(&TRIANGLE);
        let parts = [2 * 10, 2 * 30, 2, 10 + 300, 10, 20 * 10, 300 * 10];
        assert_eq!(decoupled_size(&[set(&[0])], &body, &domains), parts.iter().sum::<i32>().into());
    }
}
