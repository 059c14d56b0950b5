//! Where gringo's order of statements shows: in the value of an external that is declared more than once,
//! and in the theory atoms under a head that another rule makes a fact.

use rayon::prelude::*;

use crate::support::{clasp, gringo, ground};

fn agree_with_gringo(programs: &[&str]) {
    programs.par_iter().for_each(|source| {
        let expected = clasp(&gringo(&[], source).unwrap());
        for strategy in ["auto", "standard", "decouple"] {
            let aspif = ground(&["--strategy", strategy], source).success();
            assert_eq!(clasp(&aspif), expected, "{source} under {strategy}");
        }
    });
}

#[test]
fn the_last_declaration_counts_if_a_later_statement_reads_the_atom() {
    agree_with_gringo(&[
        "#external a. [true] #external a. [false]",
        "#external a. [true] #external a. [false] b :- a.",
        "#external a. [true] #external a. [false] b :- not a.",
        "b :- a. #external a. [true] #external a. [false]",
        "#external a. [true] b :- a. #external a. [false]",
        "#external a. [true] #external a. [false] b :- a. #external a. [free]",
        "#external a. [true] #external a. [free] b :- 1 { a }.",
        "#external a. [true] #external a. [free] #show t : a.",
        "#external a. [true] #external a. [free] #show a/0.",
        "#external a. [true] #external a. [free] b :- #count { 1 : a }.",
        "#external a(1). [true] #external a(1). [free] b :- a(1/0).",
        "#external a(2). [true] #external a(1..2). #heuristic a(1) : 1 { a(2) }. [1,true]",
        "#external a. [true] #external a. [release] #external a. [free] b :- a.",
    ]);
}

#[test]
fn a_statement_reads_the_declarations_that_may_match_it() {
    agree_with_gringo(&[
        "#external p(1..3). #external p(2). [true] q(X) :- p(X).",
        "#external p(1..3). #external p(2). [true] q :- p(1).",
        "#external p(2). [true] #external p(1..3). q :- p(1).",
        "#external p(1,a). [true] #external p(1,a). q :- p(X,X).",
        "d(1;2). #external p(X) : d(X). [true] #external p(2) : d(1). [free] q :- p(2).",
        "#external p(1..2). [true] #external p(2). [free] x :- p(1), 1 { p(X) }.",
        "#external p(2). [free] #external p(1..2). [true] x :- p(1), 1 { p(X) }.",
        "#external p(2). [free] #external p(1..2). [true] x :- 1 { p(X) }, p(1).",
        "#external p(2). [free] #external p(1..2). [true] x :- 1 { p(1); p(2) }.",
        "#external a : b. [true] #external a. [false] #external b : a. [true] #external b. [free]",
    ]);
}

#[test]
fn pools_and_variables_give_several_values() {
    agree_with_gringo(&[
        "#external a. [(true;false)]",
        "#external a. [(true;false)] b :- a.",
        "#external p(1;2). [(true;free)] q :- p(2).",
        "v(true). v(false). #external a : v(V). [V]",
        "v(1,true). v(1,false). v(2,free). #external p(X) : v(X,V). [V]",
    ]);
}

#[test]
fn most_atoms_with_an_anonymous_variable_are_read_after_all_statements() {
    let readers = [
        "x :- p(_).",
        ":- p(_), 1 = 2.",
        "x :- not p(_).",
        "{ x } :- p(_).",
        "{ y }. x :- y, p(_).",
        "{ x : p(_) }.",
        "x :- 1 { p(_) }.",
        "x :- 1 { not p(_) }.",
        "#show t : p(_).",
        "{ y }. x :- p(_) : y.",
    ];
    for reader in readers {
        agree_with_gringo(&[&format!("{reader} #external p(1). [true] #external p(1). [free]")]);
    }
}

#[test]
fn a_theory_atom_exists_unless_its_head_is_a_fact_by_then() {
    let (plain, free) = ("f :- e.", "f :- &t { 1 }.");
    for rules in [[plain, free], [free, plain]].map(|rules| rules.join(" ")) {
        let source = format!("#theory t {{ t {{ }}; &t/0 : t, body }}. e. {rules}");
        agree_with_gringo(&[&source, &format!("{source} g :- f."), &format!("g :- f. {source}")]);
    }
    agree_with_gringo(&["#theory t { t { }; &t/0 : t, body }. f(1+0). f(1) :- &t { 1 }."]);
}
