//! Every other test trusts the solver helpers, so check them on programs with known answers.

use crate::support::{Answers, clasp, clingo, clingo_dl, gringo, ground};

#[test]
fn repeated_answer_sets_stay_repeated() {
    let answers = clingo(&[], "{ a; b }. #show a/0.");
    assert_eq!(answers, Answers::parse(["", "", "a", "a"]));
    assert_eq!(answers.distinct(), Answers::parse(["", "a"]));
}

#[test]
fn costs_keep_their_priorities() {
    let answers = clingo(&["-c", "n=7"], "{ a }. :~ a. [n@5] :~ not a. [2@-1]");
    assert_eq!(answers, Answers::parse(["a [7@5]", "[2@-1]"]));
}

#[test]
#[should_panic(expected = "the solver failed")]
fn truncated_aspif_is_not_taken_for_unsatisfiable() {
    let aspif = ground(&[], "{ a }.").success();
    clasp(aspif.strip_suffix("0\n").expect("aspif ends with a zero"));
}

#[test]
fn clingo_dl_enforces_difference_constraints() {
    let aspif = gringo(
        &[],
        "#theory dl { term { - : 1, unary; - : 0, binary, left }; &__diff_h/0 : term, {<=}, term, head }.
         { late }.
         &__diff_h { 0 - x } <= -2.
         &__diff_h { x - 0 } <= 1 :- late.",
    );
    assert_eq!(clingo_dl(&aspif.unwrap()), Answers::parse(["dl(x,2)"]));
}
