//! Puts together the program that the command line names.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use asp_ground::{Diagnostic, Error, Program};

use crate::arguments::ProgramArguments;
use crate::console::{Console, Reported};

pub const STDIN: &str = "-";

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == STDIN
}

pub fn names_stdin(paths: &[PathBuf]) -> bool {
    paths.iter().any(|path| is_stdin(path))
}

pub fn read_stdin(console: &Console) -> Result<Vec<u8>, Reported> {
    let mut bytes = Vec::new();
    io::stdin()
        .read_to_end(&mut bytes)
        .map(|_| bytes)
        .map_err(|error| console.fail(format!("cannot read standard input: {error}")))
}

/// Goes on after an error, so that one run reports on all files. `stdin` is the text for the first `-`.
pub fn load(
    program: &mut Program,
    arguments: &ProgramArguments,
    files: &[PathBuf],
    mut stdin: Option<Vec<u8>>,
    console: &Console,
) -> Result<(), Reported> {
    let mut result = Ok(());
    let mut check = |step: Result<(), Error>| {
        if let Err(error) = step {
            console.diagnostics(error.diagnostics());
            result = Err(Reported);
        }
    };
    arguments.constants.iter().for_each(|definition| check(program.define(definition)));
    arguments.show_preds.iter().for_each(|shown| program.show_predicate(&shown.name, shown.arity.into()));
    arguments.decouple_part.iter().for_each(|part| program.decouple_part(part));
    if arguments.rewrite_minimize {
        program.rewrite_minimize();
    }
    program.preserve_facts(arguments.preserved_facts());
    for file in files {
        if !is_stdin(file) {
            check(program.add_file(file));
        } else if let Some(text) = stdin.take() {
            check(program.add_source("<stdin>", text));
        }
    }
    result
}

/// Returns the warnings and infos.
pub fn prepare(program: &mut Program, console: &Console) -> Result<Vec<Diagnostic>, Reported> {
    program.prepare().map_err(|error| {
        console.diagnostics(error.diagnostics());
        Reported
    })
}
