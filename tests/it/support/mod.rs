//! Runs `ground` and the reference solvers. A helper panics when its process misbehaves.

mod answers;
mod library;
mod process;
mod running;
mod scratch;
mod solvers;
mod terminal;

use std::path::{Path, PathBuf};
use std::process::Command;

pub use answers::{Answer, Answers};
pub use library::{facts, formatted, program, written};
pub use process::{Output, run};
pub use running::{Running, wait_until};
pub use scratch::Scratch;
pub use solvers::{assert_rejected, clasp, clasp_steps, clasp_with, clingo, clingo_dl, gringo, python};
pub use terminal::Terminal;

/// The binary under test.
pub const GROUND: &str = env!("CARGO_BIN_EXE_ground");

/// Every value of `--strategy`.
pub const STRATEGIES: [&str; 8] =
    ["auto", "standard", "paper", "decompose", "decouple", "count", "chain", "eager"];

/// The formats that clasp reads.
pub const SOLVER_FORMATS: [&str; 2] = ["--output=intermediate", "--output=smodels"];

/// A program whose grounding never ends.
pub const ENDLESS: &str = "p(0). p(X+1) :- p(X).";

/// A program whose second line is a join of days that has no match.
pub const BARREN_JOIN: &str = "n(1..1000).\n:- n(A), n(B), n(C), n(D), n(E), (A*B+C*D+E) * (A*E+B*C+D) = -1.";

/// Runs `ground` in the repository's root.
pub fn ground(args: &[&str], stdin: impl AsRef<[u8]>) -> Output {
    run(Command::new(GROUND).args(args).current_dir(in_repository("")), stdin)
}

/// The standard output of one of cargo's examples.
pub fn run_example(name: &str, arguments: &[&str]) -> String {
    // `cargo run` has no `--workspace`. With other features than `tools/test`, all would be compiled again.
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--workspace", "--message-format=json", "--example", name]);
    let messages = run(cargo.current_dir(in_repository("")), "").success();
    let executable = |line| {
        let message: serde_json::Value = serde_json::from_str(line).ok()?;
        message["executable"].as_str().map(String::from)
    };
    let example = messages.lines().find_map(executable).expect("cargo names what it has built");
    run(Command::new(example).args(arguments).current_dir(in_repository("")), "").success()
}

/// The absolute form of a path that starts at the repository's root.
pub fn in_repository(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}
