//! The `ground` command.

use std::io::Read;
use std::process::ExitCode;

use asp_ground::{Error, Format, Options, Program};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn run() -> Result<(), Error> {
    let (mut program, mut options, mut has_file) = (Program::new(), Options::new(), false);
    let mut arguments = std::env::args().skip(1);
    while let Some(argument) = arguments.next() {
        if argument == "-c" {
            program.define(&arguments.next().unwrap_or_default())?;
        } else if argument == "--threads" {
            options = options.threads(arguments.next().and_then(|count| count.parse().ok()).unwrap_or(0));
        } else if let Some(strategy) = argument.strip_prefix("--strategy=") {
            options = options.strategy(strategy.parse().unwrap_or_default());
        } else if argument.starts_with("--explain") {
            options = options.explain(true);
        } else {
            has_file = true;
            program.add_file(&argument)?;
        }
    }
    if !has_file {
        let mut text = Vec::new();
        _ = std::io::stdin().read_to_end(&mut text);
        program.add_source("<stdin>", text)?;
    }
    let grounding = program.write(Format::Aspif, &mut std::io::stdout().lock(), &options)?;
    grounding.diagnostics().iter().for_each(|diagnostic| eprintln!("{diagnostic}"));
    for rule in &grounding.statistics().rules {
        let methods: Vec<String> =
            rule.decisions.iter().map(|decision| decision.method.to_string()).collect();
        eprintln!("{{\"methods\":{methods:?}}}");
    }
    std::mem::forget(grounding);
    Ok(())
}

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("{error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
