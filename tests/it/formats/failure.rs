use std::io::{self, Write};
use std::process::Command;

use asp_ground::{ErrorKind, Format, Options};

use super::REIFY;
use crate::support::{formatted, program, python, run};

const FORMATS: [Format; 4] = [Format::Aspif, Format::Text, Format::Smodels, REIFY];

/// The modes of clingo that read a format.
fn readers(format: Format) -> &'static [&'static str] {
    match format {
        Format::Aspif => &["--mode=clasp", "--mode=clingo"],
        Format::Smodels => &["--mode=clasp"],
        _ => &["--mode=clingo"],
    }
}

fn is_solved(mode: &str, input: &[u8]) -> bool {
    let output = run(Command::new(python()).args(["-E", "-m", "clingo", "--quiet", mode]), input);
    output.stdout.contains("SATISFIABLE")
}

#[track_caller]
fn assert_rejected(format: Format, output: &[u8]) {
    for mode in readers(format) {
        assert!(!is_solved(mode, output), "{mode} accepts failed {format:?} output");
    }
}

#[test]
fn whole_output_is_accepted() {
    for format in FORMATS {
        let output = formatted("{ a }.", format);
        assert!(readers(format).iter().all(|mode| is_solved(mode, output.as_bytes())), "{format:?}");
    }
}

#[test]
fn a_failure_before_any_output_is_rejected() {
    for format in FORMATS {
        let (mut by_hand, mut output) = (Vec::new(), Vec::new());
        format.write_failure(&mut by_hand).unwrap();
        program("unsafe(X).").write(format, &mut output, &Options::new()).unwrap_err();
        assert_eq!(output, by_hand);
        assert_rejected(format, &output);
    }
}

#[test]
fn a_failure_half_way_is_rejected() {
    for format in FORMATS {
        let (endless, mut output) = (program("{ p(0) }. p(X+1) :- p(X)."), Vec::new());
        let error = endless.write(format, &mut output, &Options::new().max_rules(20_000)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::RuleLimit);
        assert!(output.len() > 100_000, "{format:?} is not streamed");
        assert_rejected(format, &output);
    }
}

/// Keeps what has left the process by the time of each flush.
#[derive(Default)]
struct Flushes {
    bytes: Vec<u8>,
    lengths: Vec<usize>,
}

impl Write for Flushes {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.lengths.push(self.bytes.len());
        Ok(())
    }
}

#[test]
fn a_kill_between_two_writes_leaves_a_syntax_error() {
    for format in [Format::Text, Format::Smodels, REIFY] {
        let mut out = Flushes::default();
        program("{ p(1..8000) }. :~ p(X). [0,X]").write(format, &mut out, &Options::new()).unwrap();
        let (_, unfinished) = out.lengths.split_last().unwrap();
        for &length in [unfinished.first(), unfinished.last()].map(Option::unwrap) {
            assert_rejected(format, &out.bytes[..length]);
        }
    }
}

#[test]
fn a_full_disk_is_an_output_error() {
    for format in FORMATS {
        for source in ["{ p(1..9) }.", "{ p(1..50000) }."] {
            let error = program(source).write(format, &mut &mut [0; 20][..], &Options::new()).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Output);
            assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::WriteZero);
        }
    }
}
