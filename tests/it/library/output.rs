//! Receiving the ground program, and looking into the tables.

use std::collections::BTreeMap;
use std::io;

use asp_ground::{Backend, ErrorKind, ExternalValue, Format, HeuristicModifier, Options, Statement};

use super::evaluated;
use crate::support::{facts, program, written};

/// Passes each statement to a closure.
struct Visitor<F> {
    visit: F,
    wants_names: bool,
    finishes: usize,
}

fn visitor<F: FnMut(Statement<'_>) -> io::Result<()>>(wants_names: bool, visit: F) -> Visitor<F> {
    Visitor { visit, wants_names, finishes: 0 }
}

impl<F: FnMut(Statement<'_>) -> io::Result<()>> Backend for Visitor<F> {
    fn statement(&mut self, statement: Statement<'_>) -> io::Result<()> {
        assert_eq!(self.finishes, 0, "a statement after the end");
        (self.visit)(statement)
    }

    fn finish(&mut self) -> io::Result<()> {
        self.finishes += 1;
        Ok(())
    }

    fn wants_names(&self) -> bool {
        self.wants_names
    }
}

#[test]
fn a_backend_gets_typed_statements() {
    let source = "{ a }. b; c :- not a. #external e. [free] #heuristic b : a. [2@1,level] #edge (x,y) : c.
                  #project b/0. :~ c. [-3@4] #show t : a. #show b/0.";
    let (mut names, mut seen) = (BTreeMap::new(), Vec::new());
    let mut backend = visitor(true, |statement| {
        let name =
            |literal: &i32| format!("{}{}", if *literal < 0 { "~" } else { "" }, names[&literal.abs()]);
        let list = |literals: &[i32]| literals.iter().map(name).collect::<String>();
        seen.push(match statement {
            Statement::Name { atom, term, .. } => return Ok(_ = names.insert(atom, term.to_string())),
            Statement::Choice { head, body: [], .. } => format!("choice {}", list(head)),
            Statement::Rule { head, body, .. } => format!("rule {} {}", list(head), list(body)),
            Statement::External { atom, value: ExternalValue::Free, .. } => format!("free {}", name(&atom)),
            Statement::Heuristic {
                atom,
                modifier: HeuristicModifier::Level,
                bias: 2,
                priority: 1,
                condition,
                ..
            } => {
                format!("level {} {}", name(&atom), list(condition))
            }
            Statement::Edge { from: 0, to: 1, condition, .. } => format!("edge {}", list(condition)),
            Statement::Project { atoms, .. } => format!("project {}", list(atoms)),
            Statement::Minimize { priority: 4, literals: [[literal, -3]], .. } => {
                format!("cost {}", name(literal))
            }
            Statement::ShowTerm { term, condition, .. } => format!("term {term} {}", list(condition)),
            Statement::ShowAtom { term, condition, .. } => format!("atom {term} {}", list(condition)),
            other => panic!("unexpected {other:?}"),
        });
        Ok(())
    });
    program(source).ground(&mut backend, &Options::new()).unwrap();
    assert_eq!(backend.finishes, 1);
    seen.sort();
    let expected = [
        "atom b b",
        "choice a",
        "cost c",
        "edge c",
        "free e",
        "level b a",
        "project b",
        "rule bc ~a",
        "term t a",
    ];
    assert_eq!(seen, expected);
}

#[test]
fn names_come_on_request_and_agree_with_the_lookup() {
    let source =
        "f(1). { p(1..4) }. -q(X) :- p(X), not r(X). r(X) :- p(X), not -q(X). :- #count { X : p(X) } > 2.";
    for wants_names in [false, true] {
        let (mut names, mut plain_facts) = (BTreeMap::new(), Vec::new());
        let mut backend = visitor(wants_names, |statement| {
            match statement {
                Statement::Name { atom, term, .. } => assert!(names.insert(atom, term.to_value()).is_none()),
                Statement::Fact { term, .. } => plain_facts.push(term.to_string()),
                _ => {}
            }
            Ok(())
        });
        let grounding = program(source).ground(&mut backend, &Options::new()).unwrap();
        let atoms = grounding.statistics().atoms as i32;
        let looked_up: BTreeMap<_, _> =
            (-1..=atoms + 1).filter_map(|atom| Some((atom, grounding.atom(atom)?.to_value()))).collect();
        assert!(looked_up.len() == 12 && atoms > 12, "the aggregate needs a helper, which has no name");
        if wants_names {
            assert_eq!((names, plain_facts), (looked_up, vec!["f(1)".to_owned()]));
        } else {
            assert!(names.is_empty() && plain_facts.is_empty());
        }
    }
}

#[test]
fn a_failing_backend_ends_the_grounding_unfinished() {
    let mut backend = visitor(false, |_| Err(io::Error::other("no room")));
    let error = program("{ p(0) }. p(X+1) :- p(X).").ground(&mut backend, &Options::new()).unwrap_err();
    assert_eq!((error.kind(), backend.finishes), (ErrorKind::Output, 0));
    assert_eq!(std::error::Error::source(&error).unwrap().to_string(), "no room");
}

#[test]
fn facts_are_the_atoms_known_to_be_true() {
    let grounding = evaluated(program("p(1). { p(2) }. p(3) :- p(1), not q. -p(4). p(5,6). #show."));
    assert_eq!(facts(&grounding, "p", 1), ["p(1)", "p(3)"]);
    assert_eq!(facts(&grounding, "-p", 1), ["-p(4)"]);
    assert_eq!(facts(&grounding, "p", 2), ["p(5,6)"]);
    assert_eq!(grounding.facts("p", 3).chain(grounding.facts("unknown", 0)).count(), 0);
    let mut predicates: Vec<_> = grounding.predicates().collect();
    predicates.sort();
    assert_eq!(
        predicates,
        [("-p", 1), ("p", 1), ("p", 2), ("q", 0)].map(|(name, arity)| (name.into(), arity))
    );
}

#[test]
fn terms_can_be_taken_apart() {
    let grounding = evaluated(program(r#"-p(2**40, "a\nb", -f(x), (1,2))."#));
    let atom = grounding.facts("-p", 4).next().unwrap();
    assert_eq!((atom.name(), atom.is_negative(), atom.as_number()), (Some("p"), true, None));
    let [number, string, function, tuple] = atom.arguments().collect::<Vec<_>>()[..] else {
        panic!("{atom}")
    };
    assert_eq!((number.as_number(), number.name()), (Some(1 << 40), None));
    assert_eq!((string.as_string(), string.arguments().len()), (Some("a\nb"), 0));
    assert_eq!((function.name(), function.is_negative()), (Some("f"), true));
    assert_eq!((tuple.name(), tuple.arguments().len()), (Some(""), 2));
}

#[test]
fn showing_a_predicate_hides_the_others() {
    let mut program = program("p. -q(1). q(2).");
    program.show_predicate("-q", 1);
    assert_eq!(written(program, Format::Aspif, &Options::new()), "asp 1 0 0\n4 5 -q(1) 0\n0\n");
}

#[test]
fn of_tied_heuristics_the_first_is_written_last_so_that_it_counts() {
    let aspif =
        crate::support::formatted("{ a }. #heuristic a. [1,sign] #heuristic a. [-1,sign]", Format::Aspif);
    let first = crate::support::clasp_with(&["--heuristic=domain"], &aspif).swap_remove(0);
    assert_eq!(first.to_string(), "a");
}
