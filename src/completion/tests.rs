use super::circuit::{FALSE, TRUE};
use super::{Completed, Insight, Partition, RuleSet, brute_force, complete};
use crate::packed::Rule;

fn set_of(rules: &[Rule<'_>]) -> RuleSet {
    let mut set = RuleSet::default();
    rules.iter().for_each(|&rule| set.add_rule(rule));
    set
}

fn completed(rules: &[Rule<'_>], atoms: i32) -> Completed {
    completed_with(Insight::Full, rules, atoms)
}

fn completed_with(insight: Insight, rules: &[Rule<'_>], atoms: i32) -> Completed {
    let set = set_of(rules);
    let partition = Partition::new(&set, 1..atoms + 1, &[]);
    complete(set, partition, insight)
}

const fn normal(head: i32, body: &[i32]) -> Rule<'_> {
    Rule::Normal { head, body }
}

const fn free(head: i32) -> Rule<'static> {
    Rule::Choice { head, body: &[] }
}

#[test]
fn random_programs_keep_each_answer_set_once() {
    const CASES: usize = 20_000;
    let mut random = fastrand::Rng::with_seed(1);
    let (mut with_several, mut mixed) = (0, 0);
    for _ in 0..CASES {
        let mut bytes = [0; 256];
        random.fill(&mut bytes);
        let checked = brute_force::check(&bytes);
        with_several += usize::from(checked.answer_sets > 1);
        mixed += usize::from(checked.is_mixed);
    }
    assert!(with_several > CASES / 4 && mixed > CASES / 4, "{with_several} and {mixed}");
}

#[test]
fn equal_atoms_and_bodies_share_a_variable() {
    let rules =
        [free(1), free(2), normal(3, &[1, -2]), normal(4, &[-2, 1]), normal(5, &[4]), normal(6, &[-5])];
    let Completed { signals, circuit, .. } = completed(&rules, 6);
    assert_eq!(signals[2..], [signals[2], signals[2], signals[2], -signals[2]]);
    // The constant, two choices and one body.
    assert_eq!(circuit.variables, 4);
}

#[test]
fn an_atom_that_only_blocks_itself_is_false_without_a_search() {
    let Completed { signals, circuit, .. } = completed(&[free(1), free(2), normal(3, &[1, 2, -3])], 3);
    assert!(signals[2] == FALSE || circuit.nogoods.iter().any(|nogood| nogood == [signals[2]]));
}

#[test]
fn only_full_insight_compares_the_bodies_of_an_atom() {
    let sum = Rule::Weight { head: 3, bound: 1, body: &[[1, 1], [-1, 1]] };
    let rules = [free(1), normal(2, &[1]), normal(2, &[-1]), sum];
    assert_eq!(completed_with(Insight::Full, &rules, 3).signals[1..], [TRUE, TRUE]);
    let signals = completed_with(Insight::OfSolver, &rules, 3).signals;
    assert!(!signals.contains(&TRUE) && signals[1] != signals[2]);
}

#[test]
fn only_cycles_keep_their_rules() {
    let completed =
        completed(&[free(1), normal(2, &[1]), normal(2, &[3]), normal(3, &[2]), normal(4, &[3])], 4);
    assert_eq!([1, 2, 3, 4].map(|atom| completed.defines(atom)), [true, false, false, true]);
}

#[test]
fn a_sum_is_recursive_only_through_a_positive_literal() {
    let is_recursive = |third| {
        let set = set_of(&[normal(1, &[2]), normal(2, &[1]), third]);
        Partition::new(&set, 1..4, &[]).has_recursive_sum
    };
    assert!(is_recursive(Rule::Weight { head: 1, bound: 1, body: &[[2, 1], [3, 1]] }));
    assert!(!is_recursive(Rule::Weight { head: 1, bound: 1, body: &[[-2, 1], [3, 1]] }));
    assert!(!is_recursive(Rule::Weight { head: 3, bound: 1, body: &[[1, 1], [2, 1]] }));
}
