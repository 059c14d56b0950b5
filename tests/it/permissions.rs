//! A rewrite only runs where nothing can tell it from the rule, where it cannot fail, and where it pays.

use asp_ground::{Format, Grounder, Method, Options, Program, Statistics, Strategy, Value, Writer};

use crate::support::{STRATEGIES, clasp, clasp_steps, clasp_with, clingo, ground, program};

const GRAPH: &str = "v(1..3). { e(X,Y) } :- v(X), v(Y), X != Y.";
const WALK: &str = "e(A,B), e(B,C), e(C,D)";

/// Those other than the standard one.
fn methods_in(statistics: &Statistics) -> Vec<Method> {
    let decisions = statistics.rules.iter().flat_map(|rule| &rule.decisions);
    decisions.map(|decision| decision.method).filter(|&method| method != Method::Standard).collect()
}

fn run(program: Program, options: Options) -> (String, Statistics) {
    let mut aspif = Vec::new();
    let grounding = program.write(Format::Aspif, &mut aspif, &options.explain(true)).unwrap();
    (String::from_utf8(aspif).unwrap(), grounding.statistics().clone())
}

fn methods(source: &str, options: Options) -> Vec<Method> {
    methods_in(&run(program(source), options.only_needed(true)).1)
}

fn forced(strategy: Strategy) -> Options {
    Options::new().strategy(strategy)
}

#[track_caller]
fn assert_as_clingo(source: &str) {
    let expected = clingo(&[], source);
    for strategy in STRATEGIES {
        let aspif = ground(&["-Wnone", "--strategy", strategy], source).success();
        assert_eq!(clasp(&aspif), expected, "{strategy}: {source}");
    }
}

#[test]
fn a_hidden_atom_on_an_odd_loop_is_a_constraint() {
    assert_as_clingo("{ p(1..3) }. heavy(N) :- N = #count { X : p(X) }, N > 1, not heavy(N). #show p/1.");
    assert_as_clingo(
        "{ p(1..3) }. n(N) :- N = #count { X : p(X) }, not veto. veto :- n(N), N > 1. #show p/1.",
    );
}

#[test]
fn a_head_that_is_free_without_rules_gets_none_from_a_rewrite() {
    let sums = "{ p(2;4) }. sum(S) :- S = #sum { X : p(X) }. odd(3). #show p/1.";
    assert_as_clingo(&format!("{sums} #external x. [true] x :- sum(S), odd(S). #show x/0."));
    let theory = "#theory t { plain { }; &on/0 : plain, any }. seen :- &on { }. #show seen/0.";
    assert_as_clingo(&format!("{sums} {theory} &on {{ }} :- sum(S), odd(S)."));

    assert_eq!(methods(&format!("{GRAPH} x(A) :- {WALK}. #show x/1."), forced(Strategy::Decompose)).len(), 1);
    let external = format!("{GRAPH} #external x(9). x(A) :- {WALK}.");
    assert_eq!(methods(&external, forced(Strategy::Decompose)), []);
    assert_eq!(
        methods(&format!("{GRAPH} #external x(9).\n%@ decompose\nx(A) :- {WALK}."), Options::new()),
        []
    );
}

#[test]
fn a_value_that_no_sum_takes_leaves_no_rule_and_no_level() {
    let sums = "{ p(3;5;9;14) }. sum(S) :- S = #sum { X : p(X) }. want(10). #show p/1.";
    for reader in [
        ":~ sum(S), want(S). [1@7] :~ p(X). [X@1]",
        "hit :- sum(S), 9 < S, S < 12. :~ hit. [1@7] :~ p(X). [X@1]",
        // No value is certain, so `not some` is still possible.
        "some :- sum(S), S >= 0. :~ not some. [1@7] :~ p(X). [X@1]",
        "hit(S) :- S = #sum { 2*X : p(X) }, T = #sum { 4*X : p(X) }, S = T+1. #external e(S) : hit(S). [true] #show e/1.",
        "hit :- S = #sum { 2 : p(3) }, T = #sum { 4 : p(5); 8 : p(9) }, S = T+1. :~ hit. [1@7] :~ p(X). [X@1]",
        "step(0). step(X+1) :- step(X), sum(X). #show step/1.",
    ] {
        assert_as_clingo(&format!("{sums} {reader}"));
    }
    let tied = "{ p(2;4;8) }. :~ A = #sum { X : p(X) }, B = #sum { 2*X : p(X) }, A = B+1. [1]";
    assert_eq!(methods(tied, Options::new()), [Method::Guard]);
    let gap = "{ p(2;4;8) }. odd :- S = #sum { X : p(X) }, 6 < S, S < 8.";
    let (aspif, statistics) = run(program(gap), Options::new());
    assert_eq!(methods_in(&statistics), [Method::Guard]);
    assert!(!aspif.contains("odd"), "{aspif}");
}

#[test]
fn guards_that_are_possible_apart_are_only_used_where_nothing_can_tell() {
    let rule = "{ p(1..4) }. k(2). h :- S = #sum { X : p(X) }, k(K), S > 6, K*S < 12.";
    assert_eq!(methods(rule, forced(Strategy::Eager)), [Method::Guard]);
    let told = format!("{rule} :~ h. [1@3]");
    assert_eq!(methods(&told, forced(Strategy::Eager)), []);
    assert_as_clingo(&told);
    let many = "{ p(10;20) }. k(1..30). h(K) :- S = #sum { X : p(X) }, k(K), S >= K, 2*S <= 2*K.";
    assert_eq!(run(program(many), forced(Strategy::Eager)).0.matches(" h(").count(), 3);
}

#[test]
fn a_rewrite_raises_no_error_of_its_own() {
    for source in [
        "{ a(1;2); b(1;2) }. w(1,900000001;2,600000007).
         :- A = #sum { W,I : a(I), w(I,W) }, B = #sum { W,I : b(I), w(I,W) }, A < B.",
        "{ a; b }. c :- a. :~ S = #sum { 1700 : a; 1 : b }. [S*1000000,x] :~ c. [900000000,y]",
        "{ p(1..2); q(1..2); r(1..2) }. h(D) :- p(X), q(Y), D = |X-Y|, r(Z), Z < X.",
        "{ p(1;4000) }. :~ S = #sum { X : p(X) }, S < 9. [S*1000000]",
        "{ p(1) }. m(1,3;2,2000000000). t(A*A*A,S) :- m(K,A), S = #sum { 1 : p(K) }, S > 0.
         o(M) :- t(M,S). #show o/1.",
        "m(1,2;2,3;9,70). { f(1,2;2,1) }. o(K) :- m(K,A), f(K,B), D = 3**(A+B-B), D > 4.",
        "m(1,2;2,3;9,70). { f(1,2;2,1) }. :- m(K,A), f(K,B), 3**A-A < B+9.",
        "n(1..99). small(1..3,a). { on }. power(2**X,Y) :- n(X), small(X,Y), on. #show ok : power(4,_). #show.",
    ] {
        assert_as_clingo(source);
    }
}

#[test]
fn an_overflow_in_an_instance_is_an_error_under_every_strategy() {
    for source in [
        "m(1,2;2,70). { f(1,2;2,1) }. o(K) :- m(K,A), f(K,B), D = 3**(A+B-B), D > 4.",
        "m(1,2;2,70). { f(1,2;2,1) }. :- m(K,A), f(K,B), 3**A-A < B+9.",
        // The first operation only overflows outside the instances, and the second inside.
        "n(3;100000;5000000000). ok(3;100000). p(Z) :- n(X), Y = X*X, Z = Y*Y, ok(X).",
        "n(70). { p }. p :- not #sum { 2**X : n(X), p } > 1.",
        "p(1). p(X+1) :- p(X). p(X*1000000) :- p(X).",
    ] {
        for strategy in STRATEGIES {
            let output = ground(&["--time-limit=60", "--strategy", strategy], source);
            assert!(output.stderr.contains("overflows"), "{strategy}: {source}\n{}", output.stderr);
        }
    }
}

#[test]
fn a_rule_that_calls_a_function_is_grounded_as_written() {
    let mut program = program(&format!("{GRAPH} :- {WALK}, @same(A) = 1."));
    program.register_function("same", |terms| Ok(vec![Value::Number(terms[0].as_number().unwrap())]));
    assert_eq!(methods_in(&run(program, forced(Strategy::Decompose)).1), []);
}

#[test]
fn a_cycle_that_aspif_closes_keeps_its_meaning() {
    // `a :- b.`
    let aspif = "asp 1 0 0\n1 0 1 1 0 1 2\n4 1 a 1 1\n4 1 b 1 2\n0\n";
    assert_as_clingo(&format!("{aspif}{{ c }}. b :- N = #count {{ 1 : a; 2 : c }}, N > 0."));
    assert_as_clingo(&format!(
        "{aspif}{{ c(1..2); d(1..2) }}. k(1) :- a. k(2) :- c(1). b :- k(X), c(Y), d(Z)."
    ));
    // A rule that cannot be on that cycle is still rewritten.
    let apart = format!("{aspif}{{ c }}. d :- N = #count {{ 1 : a; 2 : c }}, N > 0.");
    assert_eq!(methods(&apart, forced(Strategy::Eager)), [Method::Guard]);
}

/// The methods of each call, and the output of the one step that they make.
fn in_two_calls(source: &str, options: &Options) -> ([Vec<Method>; 2], String) {
    let (mut grounder, mut aspif) = (Grounder::new(program(source)), Vec::new());
    let mut writer = Writer::new(Format::Aspif, &mut aspif);
    let methods = [("base", false), ("later", true)].map(|(part, is_last)| {
        let options = options.clone().explain(true).completes_step(is_last);
        methods_in(&grounder.ground(&[(part, &[])], &mut writer, &options).unwrap().statistics)
    });
    grounder.end_step(&mut writer).unwrap();
    writer.finish().unwrap();
    (methods, String::from_utf8(aspif).unwrap())
}

#[test]
fn a_cycle_that_a_second_call_closes_keeps_its_meaning() {
    let by_value = "b :- N = #count { 1 : a; 2 : c }, N > 0.";
    let by_join = "k(1) :- a. k(2) :- c. b :- k(X), d(Y), d(Z), Y < Z.";
    for source in [
        format!("#external a. {{ c }}. {by_value} #program later. a :- b."),
        format!("#external b. {{ c }}. a :- b. #program later. {by_value}"),
        format!("#external a. {{ c; d(1..2) }}. {by_join} #program later. a :- b."),
        format!("{{ a; c; d(1..2) }}. g :- b. a :- g. {{ b }} :- c. #program later. {by_join}"),
    ] {
        let expected = clasp_steps(&in_two_calls(&source, &forced(Strategy::Standard)).1);
        for strategy in [Strategy::Auto, Strategy::Eager, Strategy::Decouple, Strategy::Paper] {
            let (methods, aspif) = in_two_calls(&source, &forced(strategy));
            assert!(
                !methods.concat().iter().any(|method| matches!(method, Method::Guard | Method::Decouple))
            );
            assert_eq!(clasp_steps(&aspif), expected, "{strategy}: {source}");
        }
    }
    let apart = format!("{{ a; c }}. #program later. {by_value}");
    assert_eq!(in_two_calls(&apart, &forced(Strategy::Eager)).0, [vec![], vec![Method::Guard]]);
}

#[test]
fn supported_models_keep_their_hidden_loops() {
    let source = format!("{GRAPH} idle :- idle, e(1,2). :- e(A,B), e(B,C), e(C,A). #show e/2.");
    let supported = |options: Options| {
        let aspif = run(program(&source), options.only_needed(true).supported_models(true)).0;
        clasp_with(&["--supp-models"], &aspif)
    };
    assert_eq!(supported(forced(Strategy::Decouple)), supported(forced(Strategy::Standard)));
    assert_eq!(methods(&source, forced(Strategy::Decouple)), [Method::Decouple]);
}

#[test]
fn a_recursive_rule_is_only_decoupled_if_answer_sets_may_repeat() {
    let source = format!("{GRAPH} in(1). in(C) :- in(A), e(A,B), e(B,C), e(A,C).");
    assert_eq!(methods(&source, forced(Strategy::Decouple)), [Method::Decouple]);
    assert_eq!(methods(&source, forced(Strategy::Decouple).repeat_answer_sets(false)), []);
}

#[test]
fn values_stay_where_they_are_cheaper() {
    let looked_up = "n(1..300). price(D,D+5) :- n(D). { link(V,1..3) } :- n(V). #show pay/2.
        degree(V,D) :- n(V), D = #count { W : link(V,W) }. pay(V,C) :- degree(V,D), price(D,C).";
    let few = "bin(1..20). { in(1..200,B) } :- bin(B). #show in/2.
        kinds(B,N) :- bin(B), N = #count { I\\3 : in(I,B) }. :- kinds(A,N), kinds(B,M), N > M+1.";
    let seldom_equal = "n(1..200). { a(X,1..3) } :- n(X). #show a/2.
        total(X,S) :- n(X), S = #sum { X*X*I+I,I : a(X,I) }. :- total(X,S), total(Y,S), X < Y, S > 0.";
    for source in [looked_up, few, seldom_equal] {
        let cost = |strategy| {
            let statistics = run(program(source), forced(strategy).only_needed(true)).1;
            statistics.ground_rules + statistics.matches
        };
        assert!(cost(Strategy::Auto) <= cost(Strategy::Standard), "{source}");
        assert_eq!(methods(source, Options::new()), [], "{source}");
        assert!(methods(source, forced(Strategy::Eager)).contains(&Method::Guard), "{source}");
    }
}

#[test]
fn only_the_groups_that_a_rule_asks_for_are_measured() {
    let source = "n(1..3000). next(X,X+1) :- n(X). at(X,X) :- n(X). { in(1..9) }.
        :- next(X,Y), at(X,A), at(Y,B), S = #sum { I*(B-A),I : in(I) }, S > 30.";
    // All pairs would take more memory than this.
    assert_eq!(methods(source, Options::new().memory_limit(8 << 20)), [Method::Guard]);
}

#[test]
fn a_long_body_with_a_short_join_is_not_decomposed() {
    let walk: Vec<String> = (0..8).map(|step| format!("e(X{step},X{})", step + 1)).collect();
    let source = format!("e(X,X+1) :- X = 1..3000. from(1). to(X8) :- from(X0), {}.", walk.join(", "));
    let statistics = run(program(&source), Options::new()).1;
    let reasons = statistics.rules.iter().flat_map(|rule| &rule.decisions).map(|decision| &decision.reason);
    assert_eq!(reasons.filter(|reason| reason.contains("shorter than the tables")).count(), 1);
}

#[test]
fn a_rule_is_not_decoupled_if_its_computed_variables_have_many_values() {
    let source = "n(1..32). { e(X,Y) } :- n(X), n(Y), X != Y.
        :- e(A,B), e(A,C), e(A,D), e(B,C), e(B,D), e(C,D), P = A*B, Q = B*C, R = C*D, P+Q > R.";
    assert!(!methods(source, Options::new().memory_limit(256 << 20)).contains(&Method::Decouple));
}

#[test]
fn guards_that_overlap_write_each_instance_once() {
    let source = "{ a(1..4); b(1..4) }. both(X,Y) :- a(X), b(Y). row(1..4). column(1..4).
        :- row(X), both(X,Y), Y > X. :- column(Y), both(X,Y), Y+2 < X. #show a/1.";
    let (aspif, statistics) = run(program(source), forced(Strategy::Eager).only_needed(true));
    assert!(
        statistics
            .rules
            .iter()
            .any(|rule| rule.demand.as_ref().is_some_and(|demand| demand.reason.contains(", and ")))
    );
    let mut lines: Vec<&str> = aspif.lines().collect();
    lines.sort_unstable();
    assert!(lines.windows(2).all(|pair| pair[0] != pair[1]), "{aspif}");
}
