//! Hidden atoms are derived only where they are needed, with the same answer sets.

use asp_ground::{Format, Grounder, Options, Strategy, Writer};

use crate::support::{clasp, clingo, ground, program};

const CLOSURE: &str = "edge(X,X+1) :- X = 1..400.\npath(X,Y) :- edge(X,Y).\n";

/// What `--explain` says was done to each rule that was touched, and the rules and facts that were made.
fn effects(args: &[&str], source: &str) -> (Vec<String>, u64) {
    let output = ground(&[args, &["--explain=json", "-Wnone"]].concat(), source);
    assert_eq!(output.code, Some(0), "{}", output.stderr);
    let rules = output.json_messages();
    let touched = rules.iter().filter_map(|rule| {
        Some(format!("{} {}", rule["location"]["line"], rule["demand"]["effect"].as_str()?))
    });
    let size =
        |rule: &serde_json::Value| rule["ground_rules"].as_u64().unwrap() + rule["facts"].as_u64().unwrap();
    (touched.collect(), rules.iter().map(size).sum())
}

#[test]
fn a_closure_is_walked_from_the_end_that_is_known() {
    let recursions = ["path(X,Y), path(Y,Z)", "path(X,Y), edge(Y,Z)", "edge(X,Y), path(Y,Z)"];
    let demands = ["path(390,Y)?", "path(X,11)?", "end(11). #show. #show X : end(Y), path(X,Y)."];
    for (recursion, demand) in
        recursions.iter().flat_map(|recursion| demands.map(|demand| (recursion, demand)))
    {
        let source = format!("{CLOSURE}path(X,Z) :- {recursion}.\n{demand}");
        let (effects, size) = effects(&[], &source);
        assert!(effects.len() == 1 && size < 900, "{source}\n{effects:?} {size}");
        assert_eq!(
            ground(&[], &source).success().matches("\n4 ").count(),
            if demand.contains("390") { 11 } else { 10 }
        );
    }
}

#[test]
fn constants_and_small_tables_reach_through_definitions() {
    let source = "v(1..90). { e(X,Y) } :- v(X), v(Y), X < Y. pair(1,3). pair(2,9).
        wedge(X,Y,Z) :- e(X,Y), e(Y,Z).
        triangle(X,Z) :- wedge(X,Y,Z), e(X,Z).
        open(X,Z) :- wedge(X,Y,Z), not e(X,Z).
        :- pair(X,Z), not triangle(X,Z). #show e/2.";
    let (effects, size) = effects(&[], source);
    assert_eq!(effects, ["2 restricted", "3 restricted", "4 dropped"]);
    assert!(size < 4200, "{size}");
    let explanation = ground(&["--explain"], source).stderr;
    assert!(
        explanation.contains("  dropped: `open/2` is hidden, and nothing needs these atoms\n"),
        "{explanation}"
    );
    assert!(
        explanation.contains("  restricted: `triangle/2` is only needed for 2 values of arguments 1,2\n")
    );
}

#[test]
fn an_aggregate_is_evaluated_for_the_needed_instances() {
    let source = "v(1..300). e(X,Y) :- v(X), v(Y), (X+Y) \\ 2 = 0. #show e/2.
        degree(X,N) :- v(X), N = #count { Y : e(X,Y), v(Y), v(Z), Z < 4 }. #show degree(N) : degree(7,N).";
    let output = ground(&["--explain=json"], source);
    let degree =
        output.json_messages().into_iter().find(|rule| rule["demand"]["effect"] == "restricted").unwrap();
    assert!(degree["matches"].as_u64().unwrap() < 1000, "{degree}");
    assert!(output.success().contains(" degree(150) "));
}

#[test]
fn a_needed_value_is_not_taken_for_the_bound_of_its_aggregate() {
    for test in ["N > 3", "N > 3, N != 9", "v(L), L < 3, L < N"] {
        let source = format!(
            "v(1..300). e(X,Y) :- v(X), v(Y), (X+Y) \\ 2 = 0. #show e/0. #show ok : degree(7,150).
            degree(X,N) :- v(X), N = #count {{ Y : e(X,Y), v(Y), v(Z), Z < 4 }}, {test}."
        );
        assert!(effects(&[], &source).0.contains(&"2 restricted".into()), "{test}");
        assert!(ground(&["-Wnone"], &source).success().contains("\n4 2 ok 0\n"), "{test}");
    }
}

#[test]
fn whatever_reads_a_restricted_table_sees_the_same() {
    let closure = "v(1..4). e(1,2). { e(X,X+1) } :- v(X). #show e/2. #show o/1.
        p(X,Y) :- e(X,Y). p(X,Z) :- p(X,Y), p(Y,Z).";
    for reader in [
        "#external o(X) : p(3,X). [true]",
        "#external o(X) : v(X), not p(1,X). [true]",
        "1 { o(X) : p(1,X) } 1 :- p(2,4).",
        "o(X) : p(X,3); o(9) :- e(3,4).",
        "not p(1,3) :- p(3,5).",
        "o(N) :- 1 < #count { X : p(1,X) } = N.",
        "q(-X) :- p(1,X). o(1) :- q(-3). o(2) :- q(a).",
        ":~ p(X,4), not p(X,5). [X,X]",
    ] {
        let source = format!("{closure}\n{reader}");
        assert!(effects(&["--strategy=eager"], &source).0.contains(&"2 linearized".into()), "{reader}");
        let aspif = ground(&["--strategy=eager", "-Wnone"], &source).success();
        assert_eq!(clasp(&aspif), clingo(&[], &source), "{reader}");
    }
}

#[test]
fn a_demand_for_most_of_a_table_changes_nothing() {
    let source = format!(
        "{CLOSURE}path(X,Z) :- path(X,Y), edge(Y,Z). #show. #show X : edge(X,_), path(X,Y), Y-X = 399."
    );
    assert_eq!(effects(&[], &source).0, [""; 0]);
}

#[test]
fn all_atoms_are_derived_where_somebody_may_ask_for_them() {
    let source = "{ a }. b. hidden :- b. #show a/0.";
    assert_eq!(effects(&[], source).0, ["1 dropped"]);
    for option in ["--strategy=standard", "--preserve-facts=symtab", "--keep-facts", "--text"] {
        assert_eq!(effects(&[option], source).0, [""; 0], "{option}");
    }
    let facts = |options: Options| program(source).evaluate(&options).unwrap().facts("hidden", 0).count();
    let on = Options::new().only_needed(true);
    assert_eq!([Options::new(), Options::new().strategy(Strategy::Auto), on.clone()].map(facts), [1, 1, 0]);

    let (mut grounder, mut out) =
        (Grounder::new(program(&format!("{source} #program last. late :- hidden."))), Vec::new());
    let mut writer = Writer::new(Format::Aspif, &mut out);
    grounder.ground(&[("base", &[])], &mut writer, &on).unwrap();
    let grounding = grounder.ground_last(&[("last", &[])], &mut writer, &on).unwrap();
    assert_eq!(["hidden", "late"].map(|name| grounding.facts(name, 0).count()), [1, 0]);
}
