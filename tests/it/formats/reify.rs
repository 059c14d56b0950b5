use std::collections::BTreeSet;

use asp_ground::{Format, Options};

use super::{REIFY, STRINGS, for_each_case};
use crate::support::{Answers, clingo, facts, formatted, gringo, program};

fn solve(reified: &str) -> Answers {
    clingo(&["--warn=none"], &[reified, include_str!("meta.lp")].concat())
}

#[test]
fn the_suites_keep_their_answer_sets() {
    for_each_case(REIFY, |reified, expected| expected.compare(&solve(reified)));
}

#[test]
fn strings_and_repeated_literals_survive() {
    let weights = "{ a; b }. c :- #sum { 2,x : a; 2,y : a; 2,z : b } >= 4. :~ a. [2,x] :~ a. [2,y]";
    for source in [STRINGS, weights] {
        assert_eq!(solve(&formatted(source, REIFY)), clingo(&[], source));
    }
}

/// Reads every kind of fact back into a form without numbers.
const DESCRIPTION: &str = r#"
    name(A,N) :- output(N,T), literal_tuple(T,A).
    is(project(N)) :- project(A), name(A,N).
    is(external(N,V)) :- external(A,V), name(A,N).
    is(heuristic(N,M,B,P,C)) :- heuristic(A,M,B,P,T), name(A,N), literal_tuple(T,L), name(L,C).
    is(edge(C)) :- edge(U,V,T), U != V, literal_tuple(T,L), name(L,C).
    is(cycle(N,M)) :- scc(C,A), scc(C,B), name(A,N), name(B,M).
    term(I,X) :- theory_number(I,X).
    term(I,X) :- theory_string(I,X).
    items(T,0,()) :- theory_tuple(T).
    items(T,K+1,(Xs,X)) :- items(T,K,Xs), theory_tuple(T,K,I), term(I,X).
    items(T,Xs) :- items(T,K,Xs), not theory_tuple(T,K,_).
    term(I,(F,Xs)) :- theory_function(I,J,T), term(J,F), items(T,Xs).
    term(I,(Kind,Xs)) :- theory_sequence(I,Kind,T), items(T,Xs).
    is(element(N,Xs,C)) :- theory_atom(_,I,Es), term(I,N), theory_element_tuple(Es,E), theory_element(E,T,Ls),
                           items(T,Xs), literal_tuple(Ls,L), name(L,C).
    is(directive(N,O,X)) :- theory_atom(0,I,Es,J,K), theory_element_tuple(Es), term(I,N), term(J,O), term(K,X).
"#;

#[test]
fn the_facts_say_what_those_of_gringo_say() {
    let source = r#"{ a; b }. #project a/0. #external x. [free] #heuristic a : b. [-1@2,init] #edge (u,v) : a.
        l :- a. l :- m. m :- l. n :- a. n :- n. o :- a. o :- p. p :- q. q :- o, not l.
        #theory t { term { + : 0, binary, left }; &t/0 : term, head; &d/1 : term, {<=}, term, directive }.
        &t { 1+x, "s\"\n" : a; (1,), [2,f(y)], {} : b }. &d(1) { } <= 3."#;
    let describe = |reified: String| {
        facts(&program(&(reified + DESCRIPTION)).evaluate(&Options::new()).unwrap(), "is", 1)
    };
    let ours = describe(formatted(source, Format::Reify { sccs: true, steps: false }));
    assert_eq!(ours, describe(gringo(&["--output=reify", "--reify-sccs"], source).unwrap()));
    let kinds: BTreeSet<_> = ours.iter().map(|fact| fact.split('(').nth(1)).collect();
    assert_eq!(kinds.len(), 7, "{ours:?}");
    assert!(!formatted(source, REIFY).contains("scc("));
}

#[test]
fn steps_add_a_last_argument() {
    let source = "{ a }. b :- a. b :- c. c :- b. :~ a. [1]";
    let plain = formatted(source, Format::Reify { sccs: true, steps: false });
    assert_eq!(formatted(source, Format::Reify { sccs: true, steps: true }), plain.replace(").\n", ",0).\n"));
}
