//! Only a forced strategy adds disjunctions to smodels or reified output.

use crate::support::ground;

const TRIANGLES: &str = "v(1..n). { e(X,Y) } :- v(X), v(Y), X < Y. :- e(A,B), e(B,C), e(A,C). #show.";

fn is_disjunctive(format: &str, output: &str) -> bool {
    if format == "--output=smodels" {
        return output.lines().any(|line| line.starts_with("8 "));
    }
    // The source has no disjunction, and its choices have one atom each.
    let heads = output.lines().filter_map(|line| line.strip_prefix("rule(disjunction(")?.split(')').next());
    let members = |head| output.matches(&format!("\natom_tuple({head},")).count();
    heads.collect::<std::collections::BTreeSet<_>>().into_iter().any(|head| members(head) > 1)
}

#[test]
fn the_default_strategy_decouples_for_aspif_alone() {
    let methods = |format| {
        let output = ground(&["-c", "n=150", "--explain=json", format], TRIANGLES);
        assert_eq!(output.code, Some(0));
        assert!(format == "--output=intermediate" || !is_disjunctive(format, &output.stdout), "{format}");
        output.json_messages()[2]["methods"][0].clone()
    };
    let formats = ["--output=intermediate", "--output=smodels", "--output=reify"];
    assert_eq!(formats.map(methods), ["decouple", "standard", "standard"]);
}

#[test]
fn a_forced_strategy_says_that_it_adds_disjunctions() {
    let recursive =
        TRIANGLES.replace(":- e(A,B)", "#show r/1. r(1). r(A) :- r(B), e(A,B)").replace("X < Y", "X != Y");
    for source in [TRIANGLES, &recursive] {
        for format in ["--output=smodels", "--output=reify"] {
            let output = ground(&["-c", "n=4", "--strategy=decouple", format], source);
            assert!(is_disjunctive(format, &output.stdout), "{format}");
            assert!(
                output.stderr.contains("decoupled, which makes the program disjunctive"),
                "{}",
                output.stderr
            );
        }
        assert!(!ground(&["-c", "n=4", "--strategy=decouple"], source).stderr.contains("disjunctive"));
    }
}
