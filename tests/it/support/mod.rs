//! Runs `ground` and the reference solvers. A helper panics when its process misbehaves.

mod answers;
mod process;
mod solvers;

use std::path::{Path, PathBuf};
use std::process::Command;

pub use answers::{Answer, Answers};
pub use process::{Output, run};
pub use solvers::{clasp, clasp_with, clingo, clingo_dl, gringo, python};

/// The binary under test.
pub const GROUND: &str = env!("CARGO_BIN_EXE_ground");

/// Every value of `--strategy`.
pub const STRATEGIES: [&str; 7] = ["auto", "standard", "paper", "decompose", "decouple", "count", "chain"];

/// Runs `ground` in the repository's root.
pub fn ground(args: &[&str], stdin: impl AsRef<[u8]>) -> Output {
    run(Command::new(GROUND).args(args).current_dir(in_repository("")), stdin)
}

/// The absolute form of a path that starts at the repository's root.
pub fn in_repository(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}
