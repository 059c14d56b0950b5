//! Doing without the value of an aggregate keeps the answer sets and their costs.

use std::collections::BTreeSet;

use crate::support::{clasp, clingo, ground};

const GUESS: &str = "v(1..3). { e(X) } :- v(X). #show e/1.";
const TOTAL: &str = "total(S) :- S = #sum { X : e(X) }.";

/// `expected` are the methods other than the standard one, in alphabetical order.
#[track_caller]
fn assert_rewritten(expected: &[&str], rules: &str) {
    let source = format!("{GUESS} {rules}");
    let output = ground(&["--explain=json", "-Wnone"], &source);
    let reports = output.json_messages();
    let methods = reports.iter().flat_map(|report| report["methods"].as_array().unwrap());
    let methods: BTreeSet<&str> =
        methods.filter_map(|method| method.as_str()).filter(|&name| name != "standard").collect();
    assert_eq!(Vec::from_iter(methods), expected, "{rules}");
    assert_eq!(clasp(&output.stdout), clingo(&[], &source), "{rules}");
}

#[test]
fn a_guard_rejects_what_the_comparisons_did() {
    for rules in [
        ":- S = #sum { X : e(X) }, S != 1, S != 3, S > 0, S < 6.",
        ":- A = #sum { X : e(X) }, B = #count { X : e(X) }, |A-2*B| > 0.",
        "#show low(X) : v(X), S = #max { Y : e(Y) }, S < X. #show none : S = #min { Y : e(Y) }, S = #sup.",
        "p :- S = #count { X : e(X); 4 : not p }, S > 2. #show p/0.",
    ] {
        assert_rewritten(&["guard"], rules);
    }
}

#[test]
fn terms_that_are_no_integers_count_as_they_did() {
    for rules in [
        ":- S = #sum { X : e(X); a : e(1) }, S+1 > 6.",
        ":- S = #sum+ { -1 : e(1); a : e(2); 2 : e(3) }, 2*S > 3.",
        // No name can be added to, but every integer is below one.
        "w(a;2). #show above(L) : w(L), S = #sum { X : e(X) }, S+L > 4.",
    ] {
        assert_rewritten(&["guard"], rules);
    }
    assert_rewritten(&[], "w(a;2). #show below(L) : w(L), S = #sum { X : e(X) }, S+1 < L.");
    assert_rewritten(&["guard"], "w(2;3). #show below(L) : w(L), S = #count { : e(1); X : e(X) }, S+1 < L.");
    assert_rewritten(&["minimize"], ":~ S = #sum { X : e(X); a : e(1); f(1) : e(2) }. [S]");
    assert_rewritten(&["minimize"], "w(a;2). :~ w(K), S = #count { X : e(X) }. [S*K+1,K]");
}

#[test]
fn equal_cost_tuples_still_count_once() {
    let carrier = "before(X,S) :- v(X), S = #count { Y : e(Y), Y < X }.";
    assert_rewritten(&["minimize", "unfold"], &format!("{carrier} :~ before(X,S). [S,X]"));
    assert_rewritten(&[], &format!("{carrier} :~ before(X,S). [S]"));
    assert_rewritten(&[], &format!("{carrier} :~ before(X,S). [S,X\\2]"));
    assert_rewritten(
        &["minimize", "unfold"],
        &format!("{TOTAL} :~ total(S). [S] #maximize {{ S@2 : total(S) }}."),
    );
    assert_rewritten(&[], &format!("{TOTAL} :~ total(S). [S] :~ e(X). [X]"));
}

#[test]
fn a_carrier_stays_while_something_reads_its_values() {
    assert_rewritten(&["guard", "unfold"], &format!("{TOTAL} :- total(3). :- total(S), S > 4."));
    assert_rewritten(&["guard"], &format!("{TOTAL} :- total(S), S > 4. #show sum(S) : total(S)."));
    assert_rewritten(&["guard"], &format!("{TOTAL} :- total(S), S > 4. :- not total(3), e(3)."));
}

#[test]
fn a_cycle_that_no_atom_can_close_leaves_no_level_of_costs() {
    for rules in [
        "r(X,X) :- e(X), not not r(0,f(_)). :~ r(X,Y). [X]",
        "r(X,X) :- X = { r((1,2),Y-1) }. :~ not r(X,X), r(X,X). [1]",
    ] {
        let aspif = ground(&["-Wnone"], format!("{GUESS} {rules}")).success();
        assert!(!aspif.lines().any(|line| line.starts_with("2 ")), "{rules}");
    }
}
