//! Shorthands for grounding through the library.

use asp_ground::{Format, Grounding, Options, Program};

/// A program of one source, called `test.lp`.
#[track_caller]
pub fn program(source: &str) -> Program {
    let mut program = Program::new();
    program.add_source("test.lp", source).unwrap();
    program
}

/// The output for a program that must be valid.
#[track_caller]
pub fn written(program: Program, format: Format, options: &Options) -> String {
    let mut output = Vec::new();
    program.write(format, &mut output, options).unwrap_or_else(|error| panic!("{error}"));
    String::from_utf8(output).expect("every format is UTF-8")
}

/// The output for a source, with the default options.
#[track_caller]
pub fn formatted(source: &str, format: Format) -> String {
    written(program(source), format, &Options::new())
}

/// The facts of a predicate as text, sorted.
pub fn facts(grounding: &Grounding, name: &str, arity: usize) -> Vec<String> {
    let mut facts: Vec<String> = grounding.facts(name, arity).map(|fact| fact.to_string()).collect();
    facts.sort();
    facts
}
