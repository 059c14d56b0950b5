//! Which method each rule gets, and how its size grows, as the library reports them.

use asp_ground::Method::{Chain, Count, Decompose, Decouple, Standard};
use asp_ground::{
    Decision, Format, Grounding, Method, Options, Program, RuleKind, RuleReport, Strategy, Subject,
};

use crate::support::{Answers, clasp};

/// A guessed subgraph `f` of the complete directed graph, with guessed ranks for its vertices.
const GRAPH: &str = "v(1..n). { f(X,Y) } :- v(X), v(Y), X != Y. { rank(X,R) } :- v(X), v(R).";

const WALK: &str = ":- f(A,B), f(B,C), f(C,D).";
const TRIANGLE: &str = ":- f(A,B), f(A,C), f(B,C).";
const TWO_SUCCESSORS: &str = ":- f(X,Y), f(X,Z), Y != Z.";
const ASCENDING: &str = ":- f(X,Y), rank(X,R), rank(Y,S), S <= R.";
const CLIQUE: &str = "f(A,B), f(A,C), f(A,D), f(A,E), f(B,C), f(B,D), f(B,E), f(C,D), f(C,E), f(D,E)";

/// One grounding of some setup and the rules under test.
struct Run {
    grounding: Grounding,
    aspif: String,
}

impl Run {
    fn new(strategy: Strategy, setup: &str, n: u32, rules: &str) -> Run {
        Run::of(program(setup, n, rules), strategy)
    }

    fn of(program: Program, strategy: Strategy) -> Run {
        let (mut aspif, options) = (Vec::new(), Options::new().strategy(strategy).explain(true));
        let grounding = program.write(Format::Aspif, &mut aspif, &options).unwrap();
        Run { grounding, aspif: String::from_utf8(aspif).unwrap() }
    }

    fn rules(&self) -> impl Iterator<Item = &RuleReport> {
        self.grounding.statistics().rules.iter().filter(|rule| rule.location.file == "rules")
    }

    /// The last word on each rule itself: one that is recursive may be decided again as it grows.
    fn decisions(&self) -> Vec<&Decision> {
        self.rules().filter_map(|rule| rule.decisions.iter().rfind(|d| d.subject == Subject::Rule)).collect()
    }

    fn methods(&self) -> Vec<Method> {
        self.decisions().iter().map(|decision| decision.method).collect()
    }

    fn ground_rules(&self) -> u64 {
        self.rules().map(|rule| rule.ground_rules).sum()
    }

    fn warns_of_repeats(&self) -> bool {
        self.grounding.diagnostics().iter().any(|diagnostic| diagnostic.message.contains("--project"))
    }

    fn answers(&self) -> Answers {
        clasp(&self.aspif)
    }
}

fn program(setup: &str, n: u32, rules: &str) -> Program {
    let mut program = Program::new();
    program.add_source("setup", setup).unwrap();
    program.add_source("rules", rules).unwrap();
    program.define(&format!("n={n}")).unwrap();
    program
}

/// The k for which a size grows like nᵏ between `n` and twice that.
fn exponent(n: u32, size: impl Fn(u32) -> u64) -> f64 {
    (size(2 * n) as f64 / size(n) as f64).log2()
}

/// Terms of lower order move the measured exponent a little.
#[track_caller]
fn assert_grows_as(power: f64, strategy: Strategy, n: u32, rules: &str) {
    let found = exponent(n, |n| Run::new(strategy, GRAPH, n, rules).ground_rules());
    assert!((found - power).abs() < 0.3, "under {strategy}, `{rules}` grows as n^{found:.2}");
}

mod paper {
    use super::*;

    const GUESSES: &str = "{ f(X,Y) } :- e(X,Y). { g(X,Y) } :- e(X,Y). { h(X,Y) } :- e(X,Y).";
    const EXAMPLE: &str = "
        :- f(X1,X2), f(X2,X3), f(X3,X4).
        :- g(X1,X2), g(X1,X3), g(X2,X3).
        i(X1) :- h(X1,X2), h(X1,X3), h(X2,X3).";

    #[test]
    fn the_running_example_on_a_dense_graph() {
        let setup = format!("e(X,Y) :- X = 1..n, Y = 1..n, X != Y. {GUESSES}");
        let run = Run::new(Strategy::Paper, &setup, 20, EXAMPLE);
        assert_eq!(run.methods(), [Decompose, Decouple, Standard]);
        let shapes: Vec<_> =
            run.decisions().iter().map(|d| (d.kind, d.variables, d.arity, d.bag_size)).collect();
        let constraint = RuleKind::Constraint;
        assert_eq!(shapes, [(constraint, 4, 2, 2), (constraint, 3, 2, 3), (RuleKind::Tight, 3, 2, 3)]);
    }

    #[test]
    fn the_triangle_stays_standard_on_a_path() {
        let run = Run::new(Strategy::Paper, &format!("e(X,X+1) :- X = 1..n-1. {GUESSES}"), 100, EXAMPLE);
        let triangle = run.decisions()[1];
        assert_eq!(triangle.method, Standard);
        assert_eq!(triangle.reason, "decoupling is not estimated to be smaller");
    }
}

mod growth {
    use super::*;

    #[test]
    fn a_decomposed_walk_is_quadratic() {
        assert_grows_as(4.0, Strategy::Standard, 12, WALK);
        assert_grows_as(2.0, Strategy::Decompose, 20, WALK);
    }

    #[test]
    fn a_decoupled_triangle_is_quadratic() {
        assert_grows_as(3.0, Strategy::Standard, 20, TRIANGLE);
        assert_grows_as(2.0, Strategy::Decouple, 40, TRIANGLE);
    }

    #[test]
    fn a_decoupled_five_clique_rule_is_at_most_cubic() {
        let tight = (format!("in(A) :- {CLIQUE}."), RuleKind::Tight);
        let recursive = (format!("in(A) :- in(B), {CLIQUE}."), RuleKind::Recursive);
        for (rule, kind) in [tight, recursive] {
            let found = exponent(16, |n| {
                let run = Run::new(Strategy::Decouple, &format!("{GRAPH} in(1)."), n, &rule);
                assert_eq!((run.decisions()[0].kind, run.methods()[0]), (kind, Decouple));
                run.ground_rules()
            });
            assert!(found < 3.1, "the {kind} rule grows as n^{found:.2}");
        }
    }

    #[test]
    fn counted_copies_take_a_few_rules_for_each_key() {
        let three = ":- f(X,A), f(X,B), f(X,C), A < B, B < C.";
        assert_grows_as(3.0, Strategy::Standard, 20, TWO_SUCCESSORS);
        assert_grows_as(1.0, Strategy::Count, 20, TWO_SUCCESSORS);
        assert_grows_as(1.0, Strategy::Count, 20, three);
    }

    #[test]
    fn a_chain_spares_the_product_of_two_parts() {
        let later = ":- rank(1,R), rank(2,S), S < R.";
        assert_grows_as(2.0, Strategy::Standard, 30, later);
        assert_grows_as(1.0, Strategy::Chain, 30, later);
        assert_grows_as(4.0, Strategy::Standard, 12, ASCENDING);
        assert_grows_as(3.0, Strategy::Chain, 12, ASCENDING);
    }

    #[test]
    fn a_window_is_close_to_linear() {
        let near = ":- rank(1,R), rank(2,S), R < S, S <= R+n/3.";
        assert_grows_as(2.0, Strategy::Standard, 48, near);
        assert_grows_as(1.0, Strategy::Chain, 48, near);
    }

    #[test]
    fn assigned_extremes_are_linear() {
        for function in ["#min", "#max"] {
            let rule = format!("best(X) :- X = {function} {{ R : rank(1,R) }}.");
            assert_grows_as(1.0, Strategy::Standard, 40, &rule);
            assert_written_linearly(&rule);
            assert_written_linearly(&format!("{rule} rank(1,X) :- best(X), v(X)."));
        }
    }

    #[test]
    fn aggregates_that_differ_in_their_bound_share_their_elements() {
        assert_written_linearly("below(B) :- v(B), #min { R : rank(1,R) } < B.");
        // Each of the n elements needs a rule for its condition, and no more for each further bound.
        assert_grows_as(
            1.0,
            Strategy::Standard,
            40,
            "many(B) :- v(B), #count { R : rank(1,R), f(1,R) } >= B.",
        );
    }

    /// Counts numbers and not rules, since a single rule can list all elements.
    #[track_caller]
    fn assert_written_linearly(rule: &str) {
        let setup = "v(1..n). { rank(1,R) } :- v(R). #show.";
        let found =
            exponent(200, |n| Run::new(Strategy::Standard, setup, n, rule).aspif.split(' ').count() as u64);
        assert!(found < 1.1, "`{rule}` grows as n^{found:.2}");
    }
}

mod overrides {
    use super::*;

    #[test]
    fn a_pragma_beats_the_strategy_for_one_rule() {
        let rules = format!(
            "%@ decompose\n{WALK}\n%@ decouple\n{TRIANGLE}\n%@ count\n{TWO_SUCCESSORS}\n%@ chain\n{ASCENDING}\n{WALK}"
        );
        let run = Run::new(Strategy::Standard, GRAPH, 4, &rules);
        assert_eq!(run.methods(), [Decompose, Decouple, Count, Chain, Standard]);

        let run = Run::new(Strategy::Decouple, GRAPH, 4, &format!("%@ standard\n{TRIANGLE}\n{TRIANGLE}"));
        assert_eq!(run.methods(), [Standard, Decouple]);
    }

    #[test]
    fn a_decoupled_part_is_grounded_and_yields_to_pragmas() {
        let rules = format!("{WALK}\n#program rules.\n{TRIANGLE}\n%@ standard\n{WALK}");
        let mut program = program(GRAPH, 4, &rules);
        program.decouple_part("rules");
        assert_eq!(Run::of(program, Strategy::Auto).methods(), [Standard, Decouple, Standard]);
    }
}

mod decoupling {
    use super::*;

    const SPREAD: &str = "in(A) :- in(B), f(B,C), f(C,A).";

    #[test]
    fn only_decoupled_recursion_asks_for_projection() {
        let setup = format!("{GRAPH} in(1).");
        for &strategy in Strategy::ALL {
            let run = Run::new(strategy, &setup, 4, SPREAD);
            assert_eq!(run.warns_of_repeats(), strategy == Strategy::Decouple, "under {strategy}");
        }
        let run =
            Run::new(Strategy::Decouple, &setup, 4, &format!("{TRIANGLE} out(A) :- in(B), f(B,C), f(C,A)."));
        assert_eq!(run.methods(), [Decouple, Decouple]);
        assert!(!run.warns_of_repeats());
    }

    /// Rows of a sparse table and of a comparison cover their absent tuples in other ways than by a list.
    #[test]
    fn absent_tuples_count_as_false_in_every_kind_of_table() {
        let sparse = "v(1..n). { f(X,Y) } :- v(X), v(Y), (X*X+Y*7+X*Y)\\13 = 0, X != Y. #show f/2.";
        let rule = ":- f(A,B), f(B,C), f(C,D), A < D. some :- f(A,B), f(B,C), A < C. :- not some.";
        let answers = |strategy, rule| Run::new(strategy, sparse, 12, rule).answers();
        assert_ne!(answers(Strategy::Standard, rule), answers(Strategy::Standard, ""));
        assert_eq!(answers(Strategy::Decouple, rule), answers(Strategy::Standard, rule));
    }

    #[test]
    fn obstacles_are_explained() {
        let cases = [
            ("", ":- f(A,B), v(A), v(B).", "holds all variables"),
            ("", "low(A) :- v(A), v(B), v(C), A < B, B < C.", "stratified"),
            ("in(1) | in(2).", SPREAD, "recursive through a disjunction"),
            ("", ":- f(A,B*B), f(B,A*A), v(C).", "arithmetic ties"),
        ];
        for (setup, rule, reason) in cases {
            let run = Run::new(Strategy::Decouple, &format!("{GRAPH} {setup}"), 4, rule);
            let decision = run.decisions()[0];
            assert!(decision.method == Standard && decision.reason.contains(reason), "{rule}: {decision:?}");
        }
    }
}

mod spellings {
    use super::*;

    const RANKS: &str = "rank(1,S), rank(2,T)";
    const QUEENS: &str = "rank(R,C), rank(S,D)";
    const GAPS: [&str; 7] = [
        "T-S < 7",
        "2*(S-T)+3 >= 0",
        "|T-S| > 7",
        "|T-S| < n/3",
        "|T-S| != 2",
        "Gap = T-S, Gap > 1",
        "T-S = 1..n/2",
    ];
    const DIAGONALS: [&str; 7] = [
        "R < S, R-C = S-D",
        "R != S, S-R = C-D",
        "(R,C) != (S,D), R+C = D+S",
        "R < S, |R-S| = |C-D|",
        "R != S, C != D, |R-S| = |C-D|",
        "S-R > 0, |C-D| = S-R",
        "R < S, Down = S-R, Across = D-C, |Down| = |Across|",
    ];

    fn rules() -> impl Iterator<Item = (Method, Strategy, String)> {
        let chains = GAPS.map(|gap| (Chain, Strategy::Chain, format!(":- {RANKS}, {gap}.")));
        let counts = DIAGONALS.map(|diagonal| (Count, Strategy::Count, format!(":- {QUEENS}, {diagonal}.")));
        chains.into_iter().chain(counts)
    }

    #[test]
    fn the_default_strategy_sees_through_them() {
        for (method, _, rule) in rules() {
            let (setup, n, instances) = match method {
                Chain => ("{ rank(1..2,1..n) }.", 600, 130_000),
                _ => ("{ rank(1..n,1..n) }.", 60, 70_000),
            };
            let run = Run::new(Strategy::Auto, setup, n, &rule);
            assert_eq!(run.methods(), [method], "{rule}");
            assert!(run.ground_rules() < instances / 10, "{rule} takes {} rules", run.ground_rules());
        }
    }

    /// `a` is greater than every integer, and `#inf` less, but no difference with them is defined.
    #[test]
    fn undefined_operations_drop_the_same_instances() {
        let setup = "{ rank(1,(1;a;#inf); 2,(2;4;9;a); 3,3; a,1) } 2.";
        for (method, strategy, rule) in rules() {
            let run = Run::new(strategy, setup, 9, &rule);
            assert_eq!(run.methods(), [method], "{rule}");
            assert_eq!(run.answers(), Run::new(Strategy::Standard, setup, 9, &rule).answers(), "{rule}");
        }
    }

    #[test]
    fn equal_ground_terms_do_not_tell_copies_apart() {
        let (setup, rule) =
            ("{ q(1..2,1..2) }.", ":- q(R,C), q(S,D), R-C = S-D, X = 1, Y = 1, f(X) != f(Y).");
        let answers = |strategy| Run::new(strategy, setup, 1, rule).answers();
        assert_eq!(answers(Strategy::Count), answers(Strategy::Standard));
    }

    #[test]
    fn terms_stay_where_moving_them_would_overflow() {
        let setup = "{ rank(1..2,9223372036854775806..9223372036854775807) }.";
        let run = Run::new(Strategy::Chain, setup, 1, &format!(":- {RANKS}, T-S < 7."));
        assert_eq!((run.methods(), run.ground_rules()), (vec![Standard], 4));
    }
}

mod facts {
    use super::*;

    const NEARLY_FACTS: &str = "v(1..n). f(X,Y) :- v(X), v(Y), X != Y. { f(0,1..3) }.";
    const IN_CLIQUE: &str = "in(A) :- f(A,B), f(A,C), f(A,D), f(B,C), f(B,D), f(C,D).";

    #[test]
    fn heads_that_follow_from_facts_do_not_count_towards_decoupling() {
        let run = Run::new(Strategy::Auto, NEARLY_FACTS, 50, IN_CLIQUE);
        assert_eq!(run.grounding.facts("in", 1).count(), 50);
        assert_eq!((run.methods(), run.ground_rules()), (vec![Standard], 6));
    }

    #[test]
    fn a_decoupled_rule_keeps_its_facts() {
        let run = Run::new(Strategy::Decouple, NEARLY_FACTS, 6, IN_CLIQUE);
        assert_eq!((run.methods(), run.grounding.facts("in", 1).count()), (vec![Decouple], 6));
    }

    /// Each vertex has neighbours, but only those of one triangle have a witness.
    #[test]
    fn a_decoupled_rule_makes_no_more_atoms_possible() {
        let bipartite =
            "v(1..n). { f(X,Y) } :- v(X), v(Y), (X+Y)\\2 = 1. { f(-1,-2; -1,-3; -2,-3) }. :- f(X,Y), X > 0.";
        let rules = "in(A) :- f(A,B), f(A,C), f(B,C). #external seen(A) : in(A). [true] #show seen/1.";
        let run = Run::new(Strategy::Decouple, bipartite, 120, rules);
        assert_eq!(run.methods()[0], Decouple);
        assert_eq!(run.answers().distinct(), Answers::parse(["seen(-1)"]));
    }
}

mod default_strategy {
    use super::*;

    /// The tables are large, but only a few atoms may be true, so the answer sets can be listed.
    const FEW_TRUE: &str = "
        free(1,2; 1,3; 2,3; 3,4; 2,1).
        :- f(X,Y), not free(X,Y).
        :- rank(X,R), (X,R) != (1,2), (X,R) != (2,1), (X,R) != (3,3).
        #show f/2. #show rank/2.";

    #[track_caller]
    fn assert_picks(method: Method, n: u32, rule: &str) {
        let setup = format!("{GRAPH} {FEW_TRUE}");
        let run = Run::new(Strategy::Auto, &setup, n, rule);
        assert_eq!(run.methods(), [method], "{:#?}", run.decisions());

        // All atoms that may be true lie among the first four vertices.
        let expected = Run::new(Strategy::Standard, &setup, 4, rule).answers();
        assert_ne!(expected, Run::new(Strategy::Standard, &setup, 4, "").answers(), "the rule has no effect");
        assert_eq!(run.answers(), expected);
    }

    #[test]
    fn counts_symmetric_copies() {
        assert_picks(Count, 60, TWO_SUCCESSORS);
    }

    #[test]
    fn chains_a_comparison() {
        assert_picks(Chain, 40, ASCENDING);
    }

    #[test]
    fn decomposes_a_walk() {
        assert_picks(Decompose, 30, WALK);
    }

    #[test]
    fn decouples_a_huge_clique() {
        assert_picks(Decouple, 180, TRIANGLE);
    }

    #[test]
    fn rewrites_the_condition_of_an_aggregate() {
        let run = Run::new(Strategy::Auto, GRAPH, 30, ":- #count { A : f(A,B), f(B,C), f(C,D) } > 2.");
        let mut decisions = run.rules().flat_map(|rule| &rule.decisions);
        assert!(
            decisions.any(|decision| (decision.subject, decision.method) == (Subject::Condition, Decompose))
        );
        assert!(run.ground_rules() < 30_u64.pow(4) / 10);
    }

    #[test]
    fn leaves_small_rules_as_they_are() {
        let rules = [WALK, TRIANGLE, TWO_SUCCESSORS, ASCENDING].join("\n");
        let run = Run::new(Strategy::Auto, GRAPH, 8, &rules);
        assert_eq!(run.methods(), [Standard; 4]);
        assert_eq!(run.aspif, Run::new(Strategy::Standard, GRAPH, 8, &rules).aspif);
    }
}

#[test]
fn a_long_body_is_counted_where_samples_miss_its_matches() {
    let rule = ":- s(A), t(A,B), t(B,C), t(C,D), t(D,E), t(E,F), t(F,G), t(G,H), t(H,I).";
    // Each level has 40 dead ends for one way on, and the ways only branch at the end.
    let setup = "s(0). { t(L,L+1) } :- L = 0..3. { t(L,d(L,1..n)) } :- L = 0..3. { t(4,100..119) }.
                 { t(100..119,100..119) }.";
    let run = Run::new(Strategy::Auto, setup, 40, rule);
    assert_eq!(run.methods(), [Decompose]);
    assert_eq!(run.decisions()[0].estimates[0].0, Standard);
    assert!((160_000.0..200_000.0).contains(&run.decisions()[0].estimates[0].1));
    assert!(run.ground_rules() < 5_000);
}

#[test]
fn a_join_that_runs_far_past_its_estimate_is_decided_again() {
    // No sample sees the few rows of the hub.
    let setup = "{ f(X,X) } :- X = 1..n. { f(0,1..25) }.";
    let run = Run::new(Strategy::Auto, setup, 30_000, ":- f(X,A), f(X,B), f(X,C), f(X,D), f(X,E).");
    let decisions = run.rules().flat_map(|rule| &rule.decisions).filter(|d| d.subject == Subject::Rule);
    assert_eq!(decisions.map(|decision| decision.method).collect::<Vec<_>>(), [Standard, Decompose]);
    assert!(run.ground_rules() < 600_000, "of ten million");
}
