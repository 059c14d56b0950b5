//! Ground programs as input, beside rules.

use asp_ground::{Format, Grounder, Options, Program, Writer};

use crate::support::{
    Answers, SOLVER_FORMATS, STRATEGIES, Scratch, assert_rejected, clasp, clingo, gringo, ground,
};

/// With `|` for the end of a line.
fn aspif(lines: &str) -> String {
    format!("asp 1 0 0|{lines}|0|").replace('|', "\n")
}

fn answers(ground_program: &str, rules: &str) -> Answers {
    let scratch = Scratch::with(&[("ground.aspif", ground_program), ("rules.lp", rules)]);
    let paths = ["ground.aspif", "rules.lp"].map(|name| scratch.path(name).display().to_string());
    let rules_first = scratch.ground(&["rules.lp", "ground.aspif"]).success();
    assert_eq!(clasp(&rules_first), clingo(&[&paths[1], &paths[0]], ""), "{rules}");
    let expected = clingo(&[&paths[0], &paths[1]], "");
    for strategy in STRATEGIES {
        let output = scratch.ground(&["ground.aspif", "rules.lp", "--strategy", strategy]);
        assert!(!output.stderr.contains("occurs in no rule head"), "{}", output.stderr);
        assert_eq!(clasp(&output.success()), expected, "{strategy}: {rules}");
    }
    expected
}

#[test]
fn rules_read_and_derive_the_atoms_that_it_names() {
    let named = aspif(
        "1 1 2 5 70 0 0|4 1 a 1 5|4 13 p(\"x y\",#sup) 1 70|4 1 f 0|4 2 -n 1 -5|4 1 m 2 5 70|4 1 m 1 -70|4 1 3 1 5",
    );
    for rules in
        ["", "b :- a. q(X) :- p(X,_). g :- f. h :- -n. i :- not m.", "a :- z. { z }. m :- z.", "a.", "{ n }."]
    {
        answers(&named, rules);
    }
    let plain = aspif("1 1 2 1 2 0 0|4 1 a 1 1|4 1 c 1 2");
    assert_ne!(answers(&plain, "b :- a. #show."), answers(&plain, "b :- a. #show b/0. #show c/0."));
}

#[test]
fn a_cycle_may_run_through_both() {
    let back = aspif("1 0 1 1 0 1 2|4 4 r(1) 1 1|4 4 s(1) 1 2");
    answers(&back, "{ e(1,2); e(2,3) }. s(X) :- r(X), e(X,Y), e(Y,Z).");
}

#[test]
fn every_kind_of_statement_is_passed_on() {
    let program = "{ a(1..4) }. b ; c :- 2 { a(X) }. f. #external x. [free] d :- x, not a(1). :- a(2), a(3), f.
        #minimize { X@2 : a(X); -1 : b }. #edge (1,2) : a(1). #edge (2,1) : a(4). #heuristic b. [1,true] #project b.";
    let expected = clingo(&[], program);
    for first in [gringo(&[], program).unwrap(), ground(&[], program).success()] {
        let second = ground(&[], &first).success();
        assert_eq!(clasp(&second), expected);
        assert!(second.contains("\n7 4 ") && second.contains("\n3 1 "), "{second}");
        assert_eq!(clingo(&[], &ground(&["--text"], &first).success()), expected);
    }
    let sums =
        "1 1 2 1 2 0 0|1 1 2 3 4 1 2 3 1 1 2 1 1 0|1 0 0 1 2 2 3 1 4 1|1 0 2 5 6 1 -1 0|6 1 -5|10 a comment";
    let sums = aspif(&format!("{sums}|4 1 a 1 1|4 1 b 1 2|4 1 c 1 3|4 1 d 1 4|4 1 e 1 6"));
    assert_eq!(clasp(&ground(&[], &sums).success()), clasp(&sums));
}

#[test]
fn theory_atoms_are_passed_on() {
    let theory =
        "#theory t { u { - : 1, unary; + : 0, binary, left }; &a/1 : u, {<=}, u, any; &d/0 : u, directive }.";
    let program =
        format!("{theory} {{ p }}. &a(1) {{ x+(-2),\"s\" : p; [f(),(1,2)] }} <= {{3}} :- p. &d {{ y }}.");
    let atoms = |input: &str| -> Vec<String> {
        let text = ground(&["--text"], input).success();
        text.lines().filter(|line| line.starts_with('&')).map(String::from).collect()
    };
    assert_eq!(atoms(&program).len(), 2);
    let [mut direct, mut again] = [atoms(&program), atoms(&ground(&[], &program).success())];
    direct.sort();
    again.sort();
    assert_eq!(again, direct);
}

#[test]
fn several_sources_meet_in_their_names_alone() {
    let first = aspif("1 1 1 1 0 0|4 1 a 1 1|8 0 1 0");
    let second = aspif("1 0 1 1 0 1 2|4 1 b 1 1|4 1 a 1 2|8 1 0 0") + "c :- b.";
    let scratch = Scratch::with(&[("1", &first), ("2", &second), ("3", "#include \"2\". #edge (1,0).")]);
    assert_eq!(clasp(&scratch.ground(&["1", "3"]).success()), clingo(&[], "{ a }. b :- a. c :- b."));
}

#[test]
fn it_is_read_in_any_step_and_its_assumptions_end_with_that_step() {
    let (mut grounder, options, mut out) = (Grounder::new(Program::new()), Options::new(), Vec::new());
    let mut writer = Writer::new(Format::Aspif, &mut out);
    grounder.add_source("first", "{ a }. #program later. c :- b.").unwrap();
    grounder.ground(&[("base", &[])], &mut writer, &options).unwrap();
    grounder.end_step(&mut writer).unwrap();
    grounder.add_source("second", aspif("1 0 1 7 0 1 9|4 1 b 1 7|4 1 a 1 9|6 1 7")).unwrap();
    grounder.ground(&[("later", &[])], &mut writer, &options).unwrap();
    grounder.end_step(&mut writer).unwrap();
    grounder.ground_last(&[], &mut writer, &options).unwrap();
    drop(writer);

    let mut solver = std::process::Command::new(crate::support::python());
    let report =
        crate::support::run(solver.args(["-m", "clingo", "--mode=clasp", "--outf=2", "0"]), out).stdout;
    let report: serde_json::Value = serde_json::from_str(&report).unwrap();
    let sizes = |call: &serde_json::Value| {
        let witnesses = call["Witnesses"].as_array().unwrap().iter();
        let mut sizes: Vec<usize> =
            witnesses.map(|witness| witness["Value"].as_array().unwrap().len()).collect();
        sizes.sort_unstable();
        sizes
    };
    let calls: Vec<_> = report["Call"].as_array().unwrap().iter().map(sizes).collect();
    assert_eq!(calls, [vec![0, 1], vec![3], vec![0, 3]]);
}

#[test]
fn damage_is_an_error_with_its_place() {
    let cases = [
        ("asp 2 0 0|0|", "1:7: error: only version 1.0"),
        ("asp 1 0 0 quick|0|", "1:11: error: expected `incremental`"),
        ("asp 1 0 0|1 0 1 1 0 0|", "3:1: error: the ground program is cut short"),
        ("asp 1 0 0|!!! grounding failed|", "2:1: error: expected the kind of a statement"),
        ("asp 1 0 0|1 0 2000000000 1|0|", "2:17: error: expected an atom"),
        ("asp 1 0 0|1 0 0 0 1 0|0|", "2:11: error: a literal cannot be zero"),
        ("asp 1 0 0|1 0 0 1 1 1 2 -1|0|", "2:15: error: expected a weight"),
        ("asp 1 0 0|1 0 0 0 0 0|0|", "2:11: error: expected the end of the line"),
        ("asp 1 0 0|4 9 a 0|0|", "2:3: error: the string on this line"),
        ("asp 1 0 0|4 4 p(X) 0|0|", "2:5: error: expected a ground term"),
        ("asp 1 0 0|9 2 0 0 0|0|", "2:7: error: no earlier line defines this term"),
        ("asp 1 0 0 incremental|0|1 0 0 0 0|0|", "3:1: error: aspif with several steps"),
    ];
    for (text, message) in cases {
        let output = ground(&[], text.replace('|', "\n"));
        assert!(output.stderr.starts_with(&format!("<stdin>:{message}")), "{text}\n{}", output.stderr);
        assert_eq!(output.code, Some(1));
    }
    SOLVER_FORMATS.iter().for_each(|format| assert_rejected(&ground(&[format], "asp 1 0 0\n").stdout));
    assert_eq!(ground(&["--text"], "asp :- b. b.").success(), "b.\nasp.\n");
}
