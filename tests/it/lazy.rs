//! Lazy constraints, as a backend with a solver gets them. `tools/random-sessions` runs them in clasp.

use std::collections::HashMap;
use std::io;

use asp_ground::lazy::{Constraint, Propagator, Solver, Trail};
use asp_ground::{Backend, Grounding, Method, Options, Program, Statement, Strategy};

use crate::support::ground;

const TRIANGLES: &str = "{ f(X,Y) } :- X = 1..n, Y = 1..n, X < Y. :- f(A,B), f(B,C), f(A,C).";

#[derive(Default)]
struct Host {
    constraints: Vec<Constraint>,
    atoms: HashMap<String, i32>,
    ground_constraints: usize,
}

impl Backend for Host {
    fn statement(&mut self, statement: Statement<'_>) -> io::Result<()> {
        match statement {
            Statement::ShowAtom { term, condition: &[atom], .. } => {
                _ = self.atoms.insert(term.to_string(), atom)
            }
            Statement::Rule { head: [], .. } => self.ground_constraints += 1,
            _ => {}
        }
        Ok(())
    }

    fn takes_lazy_constraints(&self) -> bool {
        true
    }

    fn lazy_constraint(&mut self, constraint: Constraint) -> io::Result<()> {
        self.constraints.push(constraint);
        Ok(())
    }
}

/// A solver that only notes what it is given. Its literals are the atoms.
#[derive(Default)]
struct Assignment {
    true_atoms: Vec<i32>,
    clauses: Vec<Vec<i32>>,
}

impl Solver for Assignment {
    fn value(&self, literal: i32) -> Option<bool> {
        self.true_atoms.contains(&literal.abs()).then_some(literal > 0)
    }

    fn add_clause(&mut self, clause: &[i32]) -> bool {
        self.clauses.push(clause.to_vec());
        true
    }
}

fn hosted(text: &str, n: u32, strategy: Strategy) -> (Host, Propagator, Grounding) {
    let (mut program, mut host, mut propagator) = (Program::new(), Host::default(), Propagator::default());
    program.add_source("lazy.lp", format!("#const n = {n}. {text}")).unwrap();
    let grounding = program.ground(&mut host, &Options::new().strategy(strategy).explain(true)).unwrap();
    for constraint in host.constraints.drain(..) {
        propagator.add(constraint, |atom| atom, &mut Assignment::default()).unwrap();
    }
    (host, propagator, grounding)
}

fn last_method(grounding: &Grounding) -> Method {
    grounding.statistics().rules.last().unwrap().decisions[0].method
}

#[test]
fn memory_follows_the_table_and_not_the_instances() {
    let bytes_per_row = |n: u32| {
        let (host, propagator, _) = hosted(TRIANGLES, n, Strategy::Lazy);
        assert_eq!(host.ground_constraints, 0);
        propagator.memory_bytes() / host.atoms.len()
    };
    // Each row is in 98 and in 398 instances.
    let (small, large) = (bytes_per_row(100), bytes_per_row(400));
    assert!(12 < large && large <= small && small < 100, "{small} and {large} bytes for each row");
}

#[test]
fn the_last_open_literal_is_propagated_until_the_solver_backtracks() {
    let (host, propagator, _) = hosted(TRIANGLES, 5, Strategy::Lazy);
    let [first, second, closing, apart] =
        ["f(1,2)", "f(2,4)", "f(1,4)", "f(3,5)"].map(|name| host.atoms[name]);
    let mut trail = Trail::default();
    let clauses_after = |trail: &mut Trail, true_atoms: &[i32]| {
        let mut solver = Assignment { true_atoms: true_atoms.to_vec(), clauses: Vec::new() };
        propagator.propagate(trail, &true_atoms[true_atoms.len() - 1..], &mut solver).unwrap();
        solver.clauses
    };
    let mut triangle = vec![-first, -second, -closing];
    triangle.sort_unstable();
    assert!(clauses_after(&mut trail, &[first]).is_empty());
    assert_eq!(clauses_after(&mut trail, &[first, second]), [triangle]);
    propagator.undo(&mut trail, 2);
    assert!(clauses_after(&mut trail, &[apart]).is_empty());
    assert!(clauses_after(&mut trail, &[apart, second]).is_empty());
}

#[test]
fn the_final_check_needs_no_trail() {
    let (host, propagator, _) = hosted(TRIANGLES, 5, Strategy::Lazy);
    let violations = |names: [&str; 3]| {
        let mut solver =
            Assignment { true_atoms: names.map(|name| host.atoms[name]).into(), clauses: Vec::new() };
        propagator.check(&mut solver).unwrap();
        solver.clauses.len()
    };
    assert_eq!(violations(["f(1,2)", "f(2,4)", "f(1,4)"]), 1);
    assert_eq!(violations(["f(1,2)", "f(2,4)", "f(1,5)"]), 0);
}

#[test]
fn the_default_strategy_takes_it_for_large_rules_only() {
    let method = |n| last_method(&hosted(TRIANGLES, n, Strategy::Auto).2);
    assert_eq!([method(40), method(200)], [Method::Standard, Method::Lazy]);
}

#[test]
fn a_recursive_rule_is_never_lazy() {
    let text = "{ f(1..n,1..n) }. in(1). in(A) :- in(B), f(B,C), f(C,A).";
    assert_eq!(last_method(&hosted(text, 4, Strategy::Lazy).2), Method::Standard);
}

#[test]
fn without_a_solver_decoupling_starts_early_unless_atoms_are_forced() {
    let method = |others: &str| {
        let mut program = Program::new();
        program.add_source("pipe.lp", format!("#const n = 200. {others} {TRIANGLES}")).unwrap();
        last_method(&program.evaluate(&Options::new().explain(true)).unwrap())
    };
    assert_eq!(method(""), Method::Decouple);
    assert_eq!(method(":- X = 1..n/2, #count { Y : f(X,Y) } < 9."), Method::Standard);
}

#[test]
fn the_command_refuses_the_flag_and_takes_the_comment_as_auto() {
    let refused = ground(&["--strategy=lazy"], "a.");
    assert!(refused.code != Some(0) && refused.stderr.contains("ground-solve"), "{}", refused.stderr);
    let rule = ":- f(A,B), f(B,C), f(A,C).";
    let commented = ground(&[], format!("{{ f(1..3,1..3) }}.\n%@ lazy\n{rule}"));
    assert!(commented.stderr.contains("`lazy` needs a solver"), "{}", commented.stderr);
    assert_eq!(commented.success(), ground(&[], format!("{{ f(1..3,1..3) }}.\n{rule}")).success());
}
