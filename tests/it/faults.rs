//! Files as people save them, and faults of the world around the command.

use std::ffi::OsStr;
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::process::{Command, Stdio};

use insta::assert_snapshot;

use crate::support::{
    Answers, GROUND, Output, Running, SOLVER_FORMATS, Scratch, assert_rejected, clasp, ground, run,
};

const CLEAN: &str =
    "% Who may come.\nguest(\"Zoë\"). guest(\"日本\").\n%* A block\ncomment. *%\n{ comes(G) } :- guest(G).\n";

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_output() {
    let (marked, windows) = (format!("\u{feff}{CLEAN}"), format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")));
    let variants = [
        ("byte-order mark", marked.clone().into_bytes()),
        ("CRLF", CLEAN.replace('\n', "\r\n").into()),
        ("CR", CLEAN.replace('\n', "\r").into()),
        ("no final newline", CLEAN.trim_end().into()),
        ("UTF-16LE with CRLF", utf16(&windows, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("Latin-1 comment", [b"% caf\xe9\n", CLEAN.as_bytes()].concat()),
    ];
    let (expected, scratch) = (ground(&[], CLEAN).success(), Scratch::with(&[]));
    assert!(expected.contains("comes(\"Zoë\")"));
    for (variant, bytes) in variants {
        scratch.write("saved.lp", &bytes);
        assert_eq!(scratch.ground(&["saved.lp"]).success(), expected, "{variant}");
        assert_eq!(ground(&[], bytes).success(), expected, "{variant}");
    }
}

#[test]
fn ambiguous_bytes_in_a_string_are_refused() {
    assert_snapshot!(ground(&[], b"guest(\"Zo\xeb\").").stderr);
}

#[test]
fn paths_may_have_spaces_accents_and_any_bytes() {
    let scratch =
        Scratch::with(&[("my plans/été.lp", "#include \"año 1.lp\". b :- c."), ("my plans/año 1.lp", "a.")]);
    let latin1 = OsStr::from_bytes(b"caf\xe9.lp");
    scratch.write(latin1, "d.");
    let output = run(scratch.command(&["my plans/été.lp"]).arg(latin1), "");
    assert!(output.stderr.starts_with("my plans/été.lp:1:27: info: "), "{}", output.stderr);
    assert_eq!(clasp(&output.success()), Answers::parse(["a d"]));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut process = Running::ground(&[]).feed("{ p(0) }. p(X+1) :- p(X).");
    process.read(100);
    drop(process.child().stdout.take());
    let (output, _) = process.finish();
    assert_eq!((output.code, output.stderr.as_str()), (Some(141), ""));
}

#[test]
fn a_full_disk_is_reported() {
    for argument in ["--output=intermediate", "--output=text", "--output=smodels", "--output=reify", "--man"]
    {
        let mut command = Command::new(GROUND);
        command.arg(argument).stdin(Stdio::piped()).stderr(Stdio::piped());
        command.stdout(File::options().write(true).open("/dev/full").unwrap());
        let process = Running::start(&mut command);
        let (output, _) = if argument == "--man" { process } else { process.feed("{ a }.") }.finish();
        assert_eq!(output.code, Some(1));
        let Output { stderr, .. } = output;
        assert!(stderr.starts_with("error: cannot write") && stderr.contains("No space left"), "{stderr}");
    }
}

#[test]
fn files_that_cannot_be_read_are_reported() {
    let scratch = Scratch::with(&[("folder/a.lp", "a.\n#include \"lost.lp\".\n")]);
    // Permissions would not stop a test that runs as root.
    std::os::unix::fs::symlink("loop.lp", scratch.path("loop.lp")).unwrap();
    let output = scratch.ground(&["missing.lp", "folder", "loop.lp", "folder/a.lp"]);
    assert_eq!(output.code, Some(1));
    assert_snapshot!(output.stderr);
}

#[test]
fn a_folder_on_standard_input_is_reported() {
    let output = Output::from(Command::new(GROUND).stdin(File::open("/").unwrap()).output().unwrap());
    assert!(output.stderr.starts_with("error: cannot read standard input: "), "{}", output.stderr);
    assert_rejected(&output.stdout);
}

#[test]
fn an_include_cycle_is_reported_and_read_once() {
    let scratch = Scratch::with(&[("a.lp", "#include \"b.lp\". a."), ("b.lp", "#include \"a.lp\". b.")]);
    let output = scratch.ground(&["a.lp"]);
    assert_snapshot!(output.stderr);
    assert_eq!(clasp(&output.success()), Answers::parse(["a b"]));
}

#[test]
fn clasp_rejects_the_output_of_every_failure() {
    let late_overflow = "{ p(1..20000) }. q(X*1000000000000000) :- p(X).";
    let cases =
        [("-", "a :- "), ("-", "p(X)."), ("-", late_overflow), ("missing.lp", ""), ("--nonsense", "")];
    for format in SOLVER_FORMATS {
        for (argument, program) in cases {
            let output = ground(&[format, argument], program);
            assert_eq!(output.code, Some(1), "{argument} {program}");
            assert_rejected(&output.stdout);
        }
    }
}
