//! The grounder as a Datalog engine: which packages does a security advisory affect?
//!
//! The rules are prepared once. Each question is asked of a clone, with its own facts.

use asp_ground::{Error, Options, Program, Value};

const RULES: &str = "
    affected(P) :- depends(P,Q), flawed(Q).
    affected(P) :- depends(P,Q), affected(Q).";

const DEPENDENCIES: [(&str, &str); 6] = [
    ("app", "http"),
    ("app", "images"),
    ("http", "tls"),
    ("http", "zlib"),
    ("images", "png"),
    ("png", "zlib"),
];

fn main() -> Result<(), Error> {
    let mut database = Program::new();
    database.add_source("advisories.lp", RULES)?;
    for (package, dependency) in DEPENDENCIES {
        database.add_fact(&Value::function("depends", [package.into(), dependency.into()]))?;
    }
    database.prepare()?;

    for flawed in ["zlib", "tls"] {
        let mut question = database.clone();
        question.add_fact(&Value::function("flawed", [flawed.into()]))?;
        let grounding = question.evaluate(&Options::new())?;
        let mut affected: Vec<&str> =
            grounding.facts("affected", 1).filter_map(|fact| fact.arguments().next()?.as_string()).collect();
        affected.sort_unstable();
        println!("a flaw in {flawed} affects: {}", affected.join(", "));
    }
    Ok(())
}
