//! Runs a child process to its end.

use std::io::Write;
use std::process::{Command, Stdio};
use std::thread;

/// What a finished process left behind.
#[derive(Clone, Debug)]
pub struct Output {
    /// `None` if a signal ended the process.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    /// The standard output of a process that must have succeeded.
    #[track_caller]
    pub fn success(self) -> String {
        assert_eq!(self.code, Some(0), "the process failed:\n{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Standard error, which must have JSON on every line.
    pub fn json_messages(&self) -> Vec<serde_json::Value> {
        let parse = |line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {line}"));
        self.stderr.lines().map(parse).collect()
    }

    /// Whether `ground` said that a decoupled recursive rule may repeat answer sets.
    pub fn may_repeat_answers(&self) -> bool {
        self.stderr.contains("--project")
    }
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Output {
        Output {
            code: output.status.code(),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }
}

/// Runs `command` with `stdin` as its input.
pub fn run(command: &mut Command, stdin: impl AsRef<[u8]>) -> Output {
    let spawned = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn();
    let mut child = spawned.unwrap_or_else(|error| panic!("cannot start {command:?}: {error}"));
    let (mut pipe, input) = (child.stdin.take().expect("stdin is piped"), stdin.as_ref());
    let output = thread::scope(|scope| {
        // A second thread, or two full pipes would block both sides. The child need not read it all.
        scope.spawn(move || pipe.write_all(input).ok());
        child.wait_with_output().expect("the child's output is readable")
    });
    output.into()
}
