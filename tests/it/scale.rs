//! Inputs that are extreme in one dimension neither overflow the stack nor change their meaning.

use asp_ground::{Grounding, Options, Program};

const LARGE: usize = 100_000;
const LONG: usize = 2_000;
/// Few enough rows that a quadratic join ends, and so fails its test.
const ROWS: usize = 10_000;
const STEPS_PER_ROW: u64 = 100;

/// Runs on a small stack, as a library's caller might.
fn evaluate(text: String) -> Grounding {
    let ground = move || {
        let mut program = Program::new();
        program.add_source("scale.lp", text).unwrap();
        program.evaluate(&Options::new()).unwrap()
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(ground).unwrap().join().unwrap()
}

fn facts(grounding: &Grounding, name: &str) -> Vec<String> {
    let mut facts: Vec<String> = grounding.facts(name, 1).map(|fact| fact.to_string()).collect();
    facts.sort();
    facts
}

/// Pairing the rows, or reading them all in each round, would take thousands of steps for each.
#[track_caller]
fn assert_linear(grounding: &Grounding, rows: usize, case: &str) {
    let (steps, rows) = (grounding.statistics().join_steps, rows as u64);
    assert!((rows..STEPS_PER_ROW * rows).contains(&steps), "{steps} steps for {rows} rows: {case}");
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_deep_derived_list_is_compared_and_printed() {
    let grounding = evaluate(format!(
        "list(0,a;0,b). list(N+1,c(L)) :- list(N,L), N < {LARGE}.
         least(L) :- list({LARGE},L), list({LARGE},M), L < M."
    ));
    assert_eq!(facts(&grounding, "least"), [format!("least({}a{})", "c(".repeat(LARGE), ")".repeat(LARGE))]);
}

#[test]
fn a_long_body_of_atoms() {
    let walk = joined(LONG, ", ", |n| format!("e(X{n},X{})", n + 1));
    let grounding = evaluate(format!("e(1,2;2,1;3,4). walks(X0) :- {walk}."));
    assert_eq!(facts(&grounding, "walks"), ["walks(1)", "walks(2)"]);
}

#[test]
fn a_long_recursive_body() {
    let walk = joined(LONG, ", ", |n| format!("e(X{n},X{})", n + 1));
    let grounding = evaluate(format!("e(1,1). e(X0+1,X0) :- X0 < 3, {walk}. from(X) :- e(X,_)."));
    assert_eq!(facts(&grounding, "from"), ["from(1)", "from(2)", "from(3)"]);
}

#[test]
fn a_long_body_of_equations_in_reverse() {
    let steps = joined(LONG, ", ", |n| format!("X{} = X{}+1", LONG - n, LONG - n - 1));
    assert_eq!(facts(&evaluate(format!("p(1). q(X{LONG}) :- {steps}, p(X0).")), "q"), ["q(2001)"]);
}

#[test]
fn a_long_chain_of_predicates() {
    let rules = joined(LARGE, "\n", |n| format!("p{}(X) :- p{n}(X).", n + 1));
    assert_eq!(facts(&evaluate(format!("{rules} p0(7).")), "p100000"), ["p100000(7)"]);
}

#[test]
fn a_long_cycle_of_ground_rules() {
    let rules = joined(LARGE, "\n", |n| format!("p({n}) :- p({}).", (n + 1) % LARGE));
    assert_eq!(evaluate(format!("{rules} p(0).")).facts("p", 1).count(), LARGE);
}

#[test]
fn a_wide_pool() {
    let pool = joined(LARGE, ";", |n| n.to_string());
    let grounding = evaluate(format!("p({pool}). size(N) :- N = #count {{ X : p(X) }}."));
    assert_eq!(facts(&grounding, "size"), ["size(100000)"]);
}

#[test]
fn a_disjunction_that_a_fact_satisfies_ends_an_endless_recursion() {
    assert_eq!(facts(&evaluate("p(0). done. p(X+1) | done :- p(X).".into()), "p"), ["p(0)"]);
}

#[test]
fn triangles_around_a_hub_are_found_without_pairing_its_neighbours() {
    let grounding = evaluate(format!(
        "e(0,1..{ROWS}). e(1..{ROWS},0). e(7,8).
         corners(t(A,B,C)) :- e(A,B), e(B,C), e(C,A)."
    ));
    assert_eq!(facts(&grounding, "corners"), ["corners(t(0,7,8))", "corners(t(7,8,0))", "corners(t(8,0,7))"]);
    assert_linear(&grounding, 2 * ROWS, "triangles");
}

#[test]
fn a_recursive_aggregate_that_takes_a_round_for_each_atom() {
    for body in ["1 { a(X) : e(X,Y) }", "a(X) : e(X,Y)", "#sum+ { 2,X : a(X), e(X,Y) } > 1"] {
        let grounding = evaluate(format!("e(X,X+1) :- X = 1..{ROWS}. a(1). a(Y) :- e(_,Y), {body}."));
        assert_eq!(grounding.facts("a", 1).count(), ROWS + 1, "{body}");
        assert_linear(&grounding, ROWS, body);
    }
}

#[test]
fn arithmetic_that_cannot_be_undone_serves_as_a_key() {
    let grounding = evaluate(format!(
        "day(0..{LARGE}).
         short(W) :- day(W), 0 < #count {{ D : day(D), W = D/7 }} < 7.
         near(X) :- day(X), day(Y), X/3 = Y/5 + 33333.
         reached(1). reached(X) :- day(X), reached(X/2+X/2-1)."
    ));
    assert_eq!(facts(&grounding, "short"), ["short(14285)"]);
    assert_eq!(facts(&grounding, "near"), ["near(100000)", "near(99999)"]);
    assert_eq!(grounding.facts("reached", 1).count(), LARGE);
    assert_linear(&grounding, LARGE, "quotients");
}

#[test]
fn an_interval_is_a_test_where_an_atom_has_fewer_values() {
    for condition in ["event(T), T = L..H", "L..H = T, event(T)", "event(T), T+1 = L+1..H+1"] {
        let grounding = evaluate(format!(
            "event(X*1000000000) :- X = 1..300. window(1500000000,3500000000).
             hit(T) :- window(L,H), {condition}."
        ));
        assert_eq!(facts(&grounding, "hit"), ["hit(2000000000)", "hit(3000000000)"], "{condition}");
        assert_linear(&grounding, 300, condition);
    }
    let grounding = evaluate(
        "event(X*1000000000) :- X = 1..300. window(1,99000000000).
         hits(N) :- window(L,H), N = #count { T : event(T), T = L..H }."
            .into(),
    );
    assert_eq!(facts(&grounding, "hits"), ["hits(99)"]);
    assert_linear(&grounding, 300, "in an element");
}

#[test]
fn wide_integers_that_no_atom_keeps_take_no_memory() {
    let grounding = evaluate(
        "t(5000000000+X*1000) :- X = 1..400. d(1..999). blocked(5000001001;5000002001).
         due(E) :- t(S), d(D), E = S+D, E\\400999 = 5000001002\\400999, E > S, E < a.
         stuck(S) :- t(S), d(D), blocked(S+D).
         last(f(S+D)) :- t(S), d(D), not t(S+D+1), -(S+D) < -5000399998, D > 998."
            .into(),
    );
    assert_eq!(facts(&grounding, "due"), ["due(5000001002)"]);
    assert_eq!(facts(&grounding, "stuck"), ["stuck(5000001000)", "stuck(5000002000)"]);
    assert_eq!(facts(&grounding, "last"), ["last(f(5000400999))"]);
    assert!(grounding.statistics().memory_bytes < 400 * 999, "less than a byte for each sum");
}

#[test]
fn a_bounded_difference_is_a_range_scan() {
    for band in ["S < T, T-S < 3", "S-T > -3, S < T", "|S-T| <= 2, S < T", "T+1 = S+2..S+3", "1 > T-S-2 > -2"]
    {
        let grounding =
            evaluate(format!("t(X*10) :- X = 1..{ROWS}. t(52;73;89). close((S,T)) :- t(S), t(T), {band}."));
        assert_eq!(facts(&grounding, "close"), ["close((50,52))", "close((89,90))"], "{band}");
        assert_linear(&grounding, ROWS, band);
    }
}

/// Ways to say that `T` is at most `L` after `S`.
const SOON_AFTER: [&str; 5] =
    ["T = S+1..S+L", "S < T, T <= S+L", "0 < T-S <= L", "T-S = 1..L", "|T-S| <= L, T > S"];

#[test]
fn a_round_of_a_recursion_reads_only_the_range_that_it_needs() {
    for soon in SOON_AFTER {
        for rule in [
            format!("reach(T) :- reach(S), len(L), {soon}, time(T)."),
            format!("reach(T) :- time(T), 1 #count {{ S : reach(S), {} }}.", soon.replace('L', "2")),
            // The table that is scanned belongs to the recursion.
            format!("reach(T) :- reach(S), len(L), {soon}, time(T). time(T-1) :- reach(T), T > 1."),
        ] {
            let grounding = evaluate(format!("time(0..{ROWS}). len(2). reach(0). {rule}"));
            assert_eq!(grounding.facts("reach", 1).count(), ROWS + 1, "{rule}");
            assert_linear(&grounding, ROWS, &rule);
        }
    }
}

#[test]
fn a_range_scan_follows_a_table_that_grows_in_any_order() {
    // The prime is above `ROWS`, so the multiples do not repeat.
    for value in ["N", "-N", "N*7919\\10007"] {
        let grounding = evaluate(format!(
            "step(1). step(N+1) :- step(N), N < {ROWS}.
             seen({value}) :- step(N).
             near(S,T) :- seen(S), seen(T), S < T, T < S+3.
             step(1) :- near(_,_).
             pairs(S,T) :- seen(S), T = S+1..S+2, seen(T)."
        ));
        let [near, pairs] = ["near", "pairs"].map(|name| grounding.facts(name, 2).count());
        assert!(near == pairs && near > ROWS, "{near} of {pairs} for {value}");
        assert_linear(&grounding, ROWS, value);
    }
}

#[test]
fn an_equation_across_atoms_serves_as_a_key() {
    for equation in ["S-R = D-C", "R+D = C+S", "0 = S-(R+D)+C", "2*R+D+1 = 1+C+2*S-(S-R)"] {
        let grounding = evaluate(format!(
            "q(X,3*X) :- X = 1..{ROWS}. q(20,30;1,15). same((R,S)) :- q(R,C), q(S,D), R < S, {equation}."
        ));
        assert_eq!(facts(&grounding, "same"), ["same((1,7))", "same((5,20))"], "{equation}");
        assert_linear(&grounding, ROWS, equation);
    }
}

#[test]
fn a_rearranged_equation_does_not_overflow() {
    let grounding = evaluate(
        "p(X,X) :- X = 1..999. q(X,X+1) :- X = 1..999. q(5,5). p(9000000000000000000,-9000000000000000000).
         same(A) :- p(A,B), q(C,D), A-C = B-D, A < 3. any(C) :- p(A,B), q(C,D), A+C = B+D."
            .into(),
    );
    assert_eq!(facts(&grounding, "same"), ["same(1)", "same(2)"]);
    assert_eq!(facts(&grounding, "any"), ["any(5)"]);
}

#[test]
fn neighbours_by_distance_are_found_without_pairing_all_cells() {
    let grounding =
        evaluate("cell(1..150,1..150). next(X,Y,A,B) :- cell(X,Y), cell(A,B), |X-A| + |Y-B| = 1.".into());
    assert_eq!(grounding.facts("next", 4).count(), 4 * 150 * 149);
    // A range scan leaves a cell the three rows around it, of 150.
    let steps = grounding.statistics().join_steps;
    assert!(steps < 150 * 150 * (4 * 150), "{steps} steps");
}

#[test]
fn candidates_that_are_rejected_in_blocks_hide_no_match_and_no_fault() {
    let grounding = evaluate(
        "v(1..200). v(a). product((X,Y)) :- v(X), v(Y), X*Y*(X-Y) = 199*3*196.
         square(X) :- X = -500..500, X*X/(X-7) = 28."
            .into(),
    );
    assert_eq!(facts(&grounding, "product"), ["product((199,196))", "product((199,3))"]);
    assert_eq!(
        facts(&grounding, "square"),
        ["square(12)", "square(13)", "square(14)", "square(15)", "square(16)", "square(17)"]
    );
    assert!(grounding.diagnostics().iter().any(|info| info.message.contains("`49/0`")));
}

#[test]
fn an_undefined_key_is_still_reported() {
    let grounding = evaluate("v(0..2000). one(K) :- v(K), #count { X : v(X), 2000/X = K } = 1000.".into());
    assert_eq!(facts(&grounding, "one"), ["one(1)"]);
    assert!(grounding.diagnostics().iter().any(|info| info.message.contains("2000/0")));
}

#[test]
fn many_layers_of_one_predicate_stay_stratified() {
    let rules = joined(LONG, "\n", |n| format!("h(c{},X) :- d(X), not h(c{n},X).", n + 1));
    let grounding = evaluate(format!("d(1;2). h(c0,1). {rules} last(X) :- h(c{LONG},X)."));
    assert_eq!(facts(&grounding, "last"), ["last(1)"]);
}

#[test]
fn many_layers_that_differ_in_a_nested_constant_stay_stratified() {
    let layer = |n| format!("h(at(X,l({n})),X)");
    let rules = joined(LONG, "\n", |n| format!("{} :- d(X), not {}.", layer(n + 1), layer(n)));
    let grounding = evaluate(format!("d(1;2). h(at(1,l(0)),1). {rules} last(X) :- {}.", layer(LONG)));
    assert_eq!(facts(&grounding, "last"), ["last(1)"]);
}

#[test]
fn a_long_cycle_of_rules_that_differ_in_a_nested_constant() {
    let rules = joined(LARGE, "\n", |n| format!("h(at(X,{n})) :- h(at(X,{})).", (n + 1) % LARGE));
    assert_eq!(evaluate(format!("{rules} h(at(a,0)).")).facts("h", 1).count(), LARGE);
}

#[test]
fn a_long_cycle_of_rules_that_differ_in_a_constant() {
    let rules = joined(LARGE, "\n", |n| format!("h({n},X) :- h({},X).", (n + 1) % LARGE));
    assert_eq!(evaluate(format!("{rules} h(0,a).")).facts("h", 2).count(), LARGE);
}
