//! Grounding in steps, with clasp solving each.

use asp_ground::{Error, ExternalValue, Format, Grounder, Options, Value, Writer};

use crate::support::{Answers, assert_rejected, clasp, clasp_steps, formatted, gringo, ground, program};

/// A grounder with the output that it writes to.
struct Session<'a> {
    grounder: Grounder,
    writer: Writer<'a>,
}

impl Session<'_> {
    fn try_ground(&mut self, part: &str, parameters: &[Value]) -> Result<u64, Error> {
        let grounded = self.grounder.ground(&[(part, parameters)], &mut self.writer, &Options::new())?;
        Ok(grounded.statistics.ground_rules)
    }

    #[track_caller]
    fn ground(&mut self, part: &str) -> u64 {
        self.try_ground(part, &[]).unwrap_or_else(|error| panic!("{error}"))
    }

    fn end_step(&mut self) {
        self.grounder.end_step(&mut self.writer).unwrap();
    }

    fn number(&self, atom: &Value) -> i32 {
        self.grounder.find(atom).and_then(|atom| atom.number).unwrap()
    }

    fn atoms(&self, name: &str, arity: usize) -> Vec<String> {
        self.grounder.atoms(name, arity).map(|atom| atom.term.to_string()).collect()
    }
}

fn output_of(source: &str, steps: impl FnOnce(&mut Session<'_>)) -> String {
    let mut aspif = Vec::new();
    steps(&mut Session {
        grounder: Grounder::new(program(source)),
        writer: Writer::new(Format::Aspif, &mut aspif),
    });
    String::from_utf8(aspif).unwrap()
}

/// The answer sets after `base`, and after `later`.
fn two_steps(source: &str) -> Vec<Answers> {
    clasp_steps(&output_of(source, |session| {
        for part in ["base", "later"] {
            session.ground(part);
            session.end_step();
        }
    }))
}

fn atom(name: &str, argument: i32) -> Value {
    Value::function(name, [argument.into()])
}

#[test]
fn earlier_rules_stay_as_they_were_decided() {
    let steps = two_steps(
        "n(1). m(X) :- n(X). calm :- not storm. size(N) :- N = #count { X : n(X) }.
         x :- not y. y :- not x, never.
         #program later. n(2). storm. y. now(N) :- N = #count { X : n(X) }.",
    );
    assert_eq!(steps[1], Answers::parse(["n(1) m(1) calm size(1) x n(2) storm y now(2)"]));
}

#[test]
fn a_later_call_decides_the_value_of_an_external_and_within_one_the_text_does() {
    let source = "#external a. [true] #program later. #external a. [free]";
    let (on, open) = (Answers::parse(["a"]), Answers::parse(["", "a"]));
    assert_eq!(two_steps(source), [on.clone(), open.clone()]);
    for (calls, expected) in [
        (&[&["base"][..], &["later"]][..], open),
        (&[&["base", "later"]], on.clone()),
        (&[&["later", "base"]], on),
    ] {
        let output = output_of(source, |session| {
            for parts in calls {
                let parts: Vec<(&str, &[Value])> = parts.iter().map(|&part| (part, &[][..])).collect();
                session.grounder.ground(&parts, &mut session.writer, &Options::new()).unwrap();
            }
            session.end_step();
        });
        assert_eq!(clasp_steps(&output), [expected], "{calls:?}");
    }
}

#[test]
fn costs_shown_terms_signs_and_edges_reach_across_steps() {
    let steps = two_steps(
        "{ a }. :~ a. [3,t] #show. #show some : a. #program later. { b }. :~ b. [3,t] #show some : b.",
    );
    assert_eq!(steps[1], Answers::parse(["", "some [3@0]", "some [3@0]", "some [3@0]"]));
    let steps = two_steps("{ p(1); -p(2) }. #program later. -p(1). p(2).");
    assert_eq!(steps[1], Answers::parse(["-p(1) p(2)"]));
    let steps = two_steps("{ a }. #edge (u,v) : a. #program later. #edge (v,u).");
    assert_eq!(steps[1], Answers::parse([""]));
}

#[test]
fn an_atom_of_an_earlier_step_is_not_recursive() {
    let steps =
        two_steps("{ p(1) }. #program later. p(2) :- #sum { 1 : p(X), X < 2; 2 : p(X), X > 1 } != 1.");
    assert_eq!(steps[1], Answers::parse(["p(2)", "p(1)"]));
}

#[test]
fn an_external_whose_rules_cannot_support_it_keeps_its_value() {
    let aspif = output_of("#external a. [true] #external c. [true] { b }. a :- a, b. c :- b.", |session| {
        session.ground("base");
        session.end_step();
    });
    assert_eq!(clasp_steps(&aspif)[0], Answers::parse(["a", "a b c"]));
}

#[test]
fn externals_are_assigned_released_and_defined() {
    let source = "#external e(1..3). #program later. { c }. e(3) :- c.";
    let aspif = output_of(source, |session| {
        session.ground("base");
        let [one, two, three] = [1, 2, 3].map(|n| session.number(&atom("e", n)));
        assert!(session.grounder.assign_external(one, ExternalValue::True));
        assert!(session.grounder.assign_external(two, ExternalValue::Free));
        session.end_step();
        assert!(session.grounder.assign_external(two, ExternalValue::Release));
        assert!(!session.grounder.assign_external(two, ExternalValue::True));
        session.ground("later");
        assert!(!session.grounder.atom(three).unwrap().is_external);
        session.end_step();
        assert_eq!(session.atoms("e", 1), ["e(1)", "e(3)"]);
    });
    assert_eq!(
        clasp_steps(&aspif),
        [Answers::parse(["e(1)", "e(1) e(2)"]), Answers::parse(["e(1)", "e(1) c e(3)"])]
    );
}

#[test]
fn an_atom_gets_all_its_rules_in_one_step() {
    let source = "{ a; b }.\nc(1) :- a.\n#program later.\nc(1) :- b.";
    let aspif = output_of(source, |session| {
        session.ground("base");
        session.ground("later");
        session.end_step();
    });
    assert_eq!(clasp(&aspif), Answers::parse(["", "a c(1)", "b c(1)", "a b c(1)"]));

    let aspif = output_of(source, |session| {
        session.ground("base");
        session.end_step();
        let error = session.try_ground("later", &[]).unwrap_err();
        assert_eq!(
            error.to_string(),
            "test.lp:4:1: error: redefinition of atom `c(1)`, which has a rule from an earlier step, at test.lp:2:1"
        );
        assert!(error.diagnostics().last().unwrap().help.as_ref().unwrap().contains("#external"));
        assert!(
            session
                .try_ground("nothing", &[])
                .unwrap_err()
                .to_string()
                .contains("an earlier step has failed")
        );
        assert!(session.grounder.end_step(&mut session.writer).is_err());
    });
    assert_rejected(&aspif);
}

#[test]
fn text_facts_and_constants_can_be_added_between_steps() {
    let aspif = output_of("#const k = 2. { p(1..3) }. #show p/1.", |session| {
        assert_eq!(session.grounder.constant("k").and_then(|k| k.as_number()), Some(2));
        assert!(session.grounder.constant("p").is_none());
        session.ground("base");
        session.end_step();
        session.grounder.add_to_part("ban", &["k"], "ban.lp", ":- p(k). :- p(X), bad(X).").unwrap();
        session.grounder.add_fact("data", &atom("bad", 3)).unwrap();
        session.ground("data");
        session.try_ground("ban", &[1.into()]).unwrap();
        session.end_step();
    });
    // As in clingo, the constant `k` hides the parameter.
    assert_eq!(clasp_steps(&aspif)[1], Answers::parse(["", "p(1)"]));
}

#[test]
fn rules_match_what_was_made_elsewhere() {
    let aspif = output_of("both(X) :- sure(X), maybe(X).", |session| {
        session.grounder.declare_fact(&atom("sure", 1)).unwrap();
        assert_eq!(session.grounder.declare_atom(&atom("sure", 1)).unwrap(), None);
        let maybe = session.grounder.declare_atom(&atom("maybe", 1)).unwrap().unwrap();
        assert!(session.grounder.declare_external(maybe, ExternalValue::Free));
        session.ground("base");
        let latest: Vec<_> = session.grounder.latest_atoms().map(|atom| atom.term.to_string()).collect();
        assert_eq!(latest, ["sure(1)", "maybe(1)", "both(1)"]);
        session.end_step();
    });
    assert_eq!(clasp(&aspif), Answers::parse(["sure(1)", "sure(1) maybe(1) both(1)"]));
}

#[test]
fn fixed_atoms_shrink_later_steps() {
    // The first use builds indexes, which must follow the rows that move.
    let source = "{ p(1..40,1..40) }. k(1..40). #program use(t). q(X,Y,t) :- k(X), p(X,Y).";
    output_of(source, |session| {
        session.ground("base");
        (0..5).for_each(|time| assert_eq!(session.try_ground("use", &[time.into()]).unwrap(), 1600));
        session.end_step();
        let cell = |x: i32, y: i32| Value::function("p", [x.into(), y.into()]);
        let cells = (1..=40).flat_map(|x| (1..=40).map(move |y| (x, y)));
        let sign = |x: i32, y: i32| [-1, 1, 0][usize::from(x <= y) + usize::from(x < y)];
        let literals: Vec<i32> = cells.map(|(x, y)| sign(x, y) * session.number(&cell(x, y))).collect();
        let kept = session.number(&cell(39, 40));
        session.grounder.fix(&literals);

        assert!(session.grounder.find(&cell(2, 1)).is_none());
        assert!(session.grounder.find(&cell(2, 2)).unwrap().is_fact());
        assert_eq!(session.grounder.atom(kept).unwrap().term.to_string(), "p(39,40)");
        assert_eq!(session.try_ground("use", &[5.into()]).unwrap(), 40 * 39 / 2);
        assert_eq!(session.grounder.latest_atoms().filter(|atom| atom.is_fact()).count(), 40);
    });
}

const INCREMENTAL: &str = "#include <incmode>.
    at(0,0). #show at/2.
    #program step(t). 1 { at(X+1,t); at(X+2,t) } 1 :- at(X,t-1). :~ at(X,t), X > t. [1,X]
    #program check(t). :- query(t), not at(3,t).";

#[test]
fn the_incremental_mode_writes_the_steps_that_gringo_writes() {
    for options in [&["-c", "imax=4"][..], &["-c", "imax=4", "-c", "imin=3", "-c", "istop=\"UNKNOWN\""]] {
        let script = "import sys, clingo; sys.exit(clingo.clingo_main(type('App', (), {})()))";
        let mut reference = std::process::Command::new(crate::support::python());
        reference.args(["-E", "-c", script, "--mode=gringo"]).args(options);
        let expected = clasp_steps(&crate::support::run(&mut reference, INCREMENTAL).success());
        assert!(expected.len() >= 3 && expected[1].0.is_empty() && !expected[2].0.is_empty());
        assert_eq!(clasp_steps(&ground(options, INCREMENTAL).success()), expected);
    }
}

#[test]
fn the_incremental_mode_in_other_formats() {
    let source = format!("{INCREMENTAL} #const imax = 2.");
    let text = formatted(&source, Format::Text);
    assert_eq!(text.matches("#external").count(), 2);
    assert_eq!(clasp(&gringo(&[], &text).unwrap()).0.len(), 2);
    let reified = formatted(&source, Format::Reify { sccs: false, steps: true });
    assert!(reified.starts_with("tag(incremental).\n"));
    assert!(
        reified.contains("external(1,true,0).") && reified.contains("external(1,release,1)."),
        "{reified}"
    );
    assert!(
        ground(&["--output=smodels"], source).stderr.contains("cannot express a program of several steps")
    );
}

#[test]
fn the_incremental_mode_needs_a_bound() {
    let output = ground(&[], INCREMENTAL);
    assert!(
        output.stderr.contains("<stdin>:1:1") && output.stderr.contains("ground-solve"),
        "{}",
        output.stderr
    );
    assert_rejected(&output.stdout);
    let output = ground(&["-c", "imax=1000", "--max-rules=100"], INCREMENTAL);
    assert!(output.stderr.contains("limit of 100 rules"), "{}", output.stderr);
}
