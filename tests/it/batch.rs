//! `--batch`: many instances, each to a file of its own.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::process::Command;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::support::{
    BARREN_JOIN, ENDLESS, GROUND, Output, Running, Scratch, Terminal, in_repository, run, wait_until,
};

const ENCODING: &str = "\
#const colours = 2.
1 { colour(N,1..colours) } 1 :- node(N).
:- edge(A,B), colour(A,C), colour(B,C).
#show colour/2.
";
const BATCH: [&str; 5] = ["encoding.lp", "--batch", "in", "--out-dir", "out"];

fn path_graph(nodes: usize) -> String {
    (1..=nodes).map(|node| format!("node({node}). edge({node},{}).\n", node + 1)).collect()
}

/// The encoding, and the instances `in/01.lp` and so on.
fn with_instances(count: usize) -> Scratch {
    let scratch = Scratch::with(&[("encoding.lp", ENCODING)]);
    (1..=count).for_each(|number| scratch.write(format!("in/{number:02}.lp"), path_graph(number)));
    scratch
}

fn batch(scratch: &Scratch, options: &[&str]) -> Output {
    scratch.ground(&[&BATCH, options].concat())
}

/// The JSON lines by instance.
fn outcomes(stdout: &str) -> BTreeMap<String, Value> {
    let lines = stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    let outcomes: BTreeMap<_, _> =
        lines.map(|line| (line["instance"].as_str().unwrap().into(), line)).collect();
    assert_eq!(outcomes.len(), stdout.lines().count(), "an instance came twice:\n{stdout}");
    outcomes
}

/// The instances that a successful batch has grounded.
fn grounded(output: Output) -> Vec<String> {
    let outcomes = outcomes(&output.success()).into_iter();
    outcomes.filter(|(_, outcome)| outcome["status"] == "ok").map(|(instance, _)| instance).collect()
}

/// The files that one unbroken run leaves.
fn unbroken(scratch: &Scratch) -> BTreeMap<String, String> {
    scratch.ground(&["encoding.lp", "--batch", "in", "--out-dir", "unbroken"]).success();
    scratch.files("unbroken")
}

#[test]
fn each_output_has_the_bytes_of_a_single_run() {
    let scratch = with_instances(2);
    scratch.write(
        "in/rules.lp",
        "node(a;f(\"b\");1..3). { edge(A,B) } :- node(A), node(B), A < B. #show edge/2.",
    );
    scratch.write("in/constants.lp", "node(colours). node(extra). edge(colours,extra). #const extra = 7.");
    scratch.write("in/empty.lp", "");
    for (format, extension) in
        [("intermediate", "aspif"), ("text", "text"), ("smodels", "smodels"), ("reify", "reify")]
    {
        let options = ["--output", format, "-c", "colours=3"];
        let outcomes = outcomes(&batch(&scratch, &options).success());
        assert_eq!(outcomes.len(), 5);
        for (instance, outcome) in outcomes {
            let single = scratch.ground(&[&["encoding.lp", &instance], &options[..]].concat()).success();
            let output = instance.replace("in/", "out/").replace("lp", extension);
            assert_eq!(scratch.read(&output), single, "{output}");
            assert_eq!((&outcome["output"], &outcome["bytes"]), (&json!(output), &json!(single.len())));
        }
    }
}

#[test]
fn a_line_has_the_sizes_and_the_infos_of_its_instance() {
    let scratch =
        Scratch::with(&[("encoding.lp", "{ a(X) } :- n(X), not m(X)."), ("in/x.lp", "n(1). n(2).")]);
    let output = batch(&scratch, &[]);
    assert_eq!(output.stderr, "");
    let outcome = &outcomes(&output.success())["in/x.lp"];
    assert_eq!(["ground_rules", "facts", "atoms"].map(|key| &outcome[key]), [2, 2, 2]);
    assert!(outcome["seconds"].is_f64() && outcome["error"].is_null());
    let messages = outcome["messages"].as_array().unwrap();
    assert_eq!(messages.len(), 1);
    assert!(messages[0]["message"].as_str().unwrap().contains("`m/1`"));
    assert_eq!(outcomes(&batch(&scratch, &["-Wnone"]).success())["in/x.lp"]["messages"], json!([]));
}

#[test]
fn takes_files_folders_and_a_list() {
    let files = ["a.lp", "in/b.asp", "in/deep/c", "in/.hidden", "año \"1\".lp", "in/encoding.lp"];
    let scratch = Scratch::with(&files.map(|file| (file, "a.")));
    let args = ["in/encoding.lp", "--batch", "a.lp", "in", "-", "--out-dir", "in"];
    // The second run must not take the outputs of the first for instances.
    for _ in 0..2 {
        let output = run(&mut scratch.command(&args), "año \"1\".lp\r\n\r\nin/../a.lp");
        assert_eq!(grounded(output), ["a.lp", "año \"1\".lp", "in/b.asp", "in/deep/c"]);
    }
    assert!(scratch.read("in/año \"1\".aspif").starts_with("asp 1 0 0\n"));
}

#[test]
fn equal_names_do_not_overwrite_each_other() {
    let scratch = Scratch::with(&[("encoding.lp", ""), ("in/easy/x.lp", "easy."), ("in/hard/x.lp", "hard.")]);
    (1..=3).for_each(|shard| _ = batch(&scratch, &["--shard", &format!("{shard}/3")]).success());
    assert!(
        scratch.read("out/easy-x.aspif").contains("easy")
            && scratch.read("out/hard-x.aspif").contains("hard")
    );
    let absolute = scratch.path("in/hard");
    let respelt =
        ["encoding.lp", "--resume", "--out-dir", "out", "--batch", absolute.to_str().unwrap(), "./in/easy"];
    assert_eq!(grounded(scratch.ground(&respelt)), [""; 0]);
}

#[test]
fn a_broken_or_runaway_instance_fails_alone() {
    let cases = [
        ("node(1", "--max-rules=0", "input"),
        (ENDLESS, "--max-rules=1000", "rule-limit"),
        (ENDLESS, "--memory-limit=2M", "memory-limit"),
        (BARREN_JOIN, "--time-limit=2", "time-limit"),
    ];
    for (instance, limit, cause) in cases {
        let scratch = with_instances(3);
        let mut expected = unbroken(&scratch);
        expected.retain(|name, _| !name.contains("02"));
        batch(&scratch, &[]).success();
        // Hidden, the endless rule would not be grounded at all.
        scratch.write("in/02.lp", instance.replace(ENDLESS, &format!("{ENDLESS} #show p/1.")));
        let output = batch(&scratch, &[limit, "--jobs=1"]);
        assert_eq!(output.code, Some(1));
        let failure = &outcomes(&output.stdout)["in/02.lp"];
        assert_eq!((&failure["status"], &failure["cause"]), (&json!("failed"), &json!(cause)));
        assert!(output.stderr.starts_with("in/02.lp:"), "{}", output.stderr);
        assert_eq!(failure["error"], output.stderr.lines().next().unwrap());
        assert_eq!(scratch.files("out"), expected);
    }
}

#[test]
fn an_error_in_the_encoding_names_the_instance() {
    let scratch = Scratch::with(&[("encoding.lp", "p(X+1) :- p(X)."), ("in/x.lp", "p(0).")]);
    insta::assert_snapshot!(batch(&scratch, &["--max-rules=10"]).stderr);
}

#[test]
fn an_output_that_cannot_be_written_fails_alone() {
    let scratch = with_instances(2);
    scratch.write("out/01.aspif/in the way", "");
    let outcomes = outcomes(&batch(&scratch, &[]).stdout);
    assert_eq!(
        (&outcomes["in/01.lp"]["cause"], &outcomes["in/02.lp"]["status"]),
        (&json!("output"), &json!("ok"))
    );
}

#[test]
fn what_concerns_all_instances_fails_the_batch() {
    let scratch = Scratch::with(&[("bad.lp", "p(X)."), ("x.lp", "a."), ("empty/.keep", "")]);
    let cases = [
        ("bad.lp --batch x.lp --out-dir out", "unsafe"),
        ("--batch empty --out-dir out", "no instances"),
        ("--batch x.lp --out-dir bad.lp", "cannot create the folder `bad.lp`"),
        ("- --batch - --out-dir out", "standard input cannot be both"),
        ("--batch x.lp --out-dir out --shard 0/2", "I from 1 to N"),
    ];
    for (args, expected) in cases {
        let output = scratch.ground(&args.split(' ').collect::<Vec<_>>());
        assert!(output.code == Some(1) && output.stderr.contains(expected), "{args}: {}", output.stderr);
    }
}

#[test]
fn resume_redoes_exactly_what_has_changed() {
    let scratch = with_instances(3);
    scratch.write("in/03.lp", "#include \"shared.lp\".");
    scratch.write("shared.lp", path_graph(3));
    let resume = |options: &[&str]| grounded(batch(&scratch, &[&["--resume"], options].concat()));
    assert_eq!(resume(&[]).len(), 3);
    assert_eq!(resume(&["--threads=2", "--jobs=1", "--time-limit=600"]), [""; 0]);
    assert_eq!(grounded(batch(&scratch, &[])).len(), 3);

    scratch.write("in/01.lp", path_graph(7));
    assert_eq!(resume(&[]), ["in/01.lp"]);
    scratch.write("shared.lp", path_graph(8));
    assert_eq!(resume(&[]), ["in/03.lp"]);
    scratch.write("out/02.aspif", scratch.read("out/02.aspif").replace('1', "2"));
    fs::remove_file(scratch.path("out/01.aspif")).unwrap();
    assert_eq!(resume(&[]), ["in/01.lp", "in/02.lp"]);
    scratch.write("encoding.lp", format!("{ENCODING} a."));
    assert_eq!(resume(&[]).len(), 3);
    for option in ["-ccolours=3", "--strategy=standard", "--show-preds=node/1", "--decouple-part=base"] {
        assert_eq!((resume(&[option]).len(), resume(&[]).len()), (3, 3), "{option}");
    }
}

/// Starts a batch whose eleventh instance never ends, and waits until that is partly written.
fn stuck_half_way(scratch: &Scratch) -> Running {
    scratch.write("in/11.lp", "{ p(0) }. p(X+1) :- p(X).");
    let process = Running::piped(&mut scratch.command(&[&BATCH[..], &["--jobs=1"]].concat()));
    wait_until(|| fs::metadata(scratch.path("out/.ground/11.aspif.part")).is_ok_and(|file| file.len() > 0));
    scratch.write("in/11.lp", path_graph(11));
    process
}

#[test]
fn a_killed_batch_resumes_to_the_files_of_an_unbroken_one() {
    let scratch = with_instances(20);
    let mut process = stuck_half_way(&scratch);
    process.signal(Signal::KILL);
    assert_eq!(outcomes(&process.finish().0.stdout).len(), 10);
    assert!(!scratch.path("out/11.aspif").exists());
    assert_eq!(grounded(batch(&scratch, &["--resume"])).len(), 10);
    assert_eq!(scratch.files("out"), unbroken(&scratch));
}

#[test]
fn resume_removes_the_temporary_of_an_instance_that_it_skips() {
    let scratch = with_instances(12);
    batch(&scratch, &[]).success();
    drop(stuck_half_way(&scratch));
    assert_eq!(grounded(batch(&scratch, &["--resume"])), [""; 0]);
    assert_eq!(scratch.files("out"), unbroken(&scratch));
}

#[test]
fn an_interrupted_batch_leaves_only_whole_outputs() {
    let scratch = with_instances(20);
    let mut process = stuck_half_way(&scratch);
    process.signal(Signal::INT);
    let (output, died_of) = process.finish();
    assert_eq!(died_of, Some(Signal::INT));
    assert!(output.stderr.contains("`--resume` goes on"), "{}", output.stderr);
    assert_eq!(scratch.files("out").len(), 2 * 10);
}

#[test]
fn resume_opens_records_of_version_one_and_redoes_others() {
    let scratch = Scratch::with(&[("encoding.lp", ""), ("in/x.lp", "{ a }.")]);
    batch(&scratch, &[]).success();
    // A fingerprint holds for one release only.
    let current: Value = serde_json::from_str(&scratch.read("out/.ground/x.aspif.json")).unwrap();
    let fixture = |name| fs::read_to_string(in_repository("tests/it/fixtures/record-v1").join(name)).unwrap();
    let record = fixture("x.aspif.json").replace(&"0".repeat(32), current["fingerprint"].as_str().unwrap());
    let status = |record: &str| {
        scratch.write("out/x.aspif", fixture("x.aspif"));
        scratch.write("out/.ground/x.aspif.json", record);
        outcomes(&batch(&scratch, &["--resume"]).success())["in/x.lp"]["status"].clone()
    };
    assert_eq!(status(&record), "skipped");
    assert_eq!(status(&record.replace('}', ",\"added_later\":1}")), "skipped");
    assert_eq!(status(&record.replace("\"version\":1", "\"version\":2")), "ok");
    assert_eq!(status(&record[..20]), "ok");
}

#[test]
fn resume_grounds_again_what_an_earlier_release_wrote() {
    let scratch = Scratch::with(&[("encoding.lp", ""), ("in/x.lp", "{ a }.")]);
    let fixture = |name| fs::read_to_string(in_repository("tests/it/fixtures").join(name)).unwrap();
    let record = fixture("release-0.1.0/x.aspif.json");
    scratch.write("out/x.aspif", fixture("record-v1/x.aspif"));
    scratch.write("out/.ground/x.aspif.json", &record);
    let status = || outcomes(&batch(&scratch, &["--resume"]).success())["in/x.lp"]["status"].clone();
    assert_eq!([status(), status()], ["ok", "skipped"]);

    // The record still opens: its fingerprint alone was out of date.
    let fingerprint =
        |record: &str| serde_json::from_str::<Value>(record).unwrap()["fingerprint"].to_string();
    let current = fingerprint(&scratch.read("out/.ground/x.aspif.json"));
    scratch.write("out/x.aspif", fixture("record-v1/x.aspif"));
    scratch.write("out/.ground/x.aspif.json", record.replace(&fingerprint(&record), &current));
    assert_eq!(status(), "skipped");
}

#[test]
fn shards_are_disjoint_complete_and_stable() {
    let scratch = with_instances(40);
    let shards = || [1, 2, 3].map(|shard| grounded(batch(&scratch, &["--shard", &format!("{shard}/3")])));
    let before = shards();
    assert!(before.iter().all(|shard| shard.len() > 5));
    assert_eq!((before.concat().len(), BTreeSet::from_iter(before.concat()).len()), (40, 40));
    assert_eq!(scratch.files("out"), unbroken(&scratch));

    scratch.write("in/00.lp", "");
    let mut after = shards();
    after.iter_mut().for_each(|shard| shard.retain(|instance| instance != "in/00.lp"));
    assert_eq!(after, before);
}

#[test]
fn shards_run_under_gnu_parallel() {
    let scratch = with_instances(30);
    let mut parallel = Command::new("parallel");
    parallel
        .current_dir(scratch.path(""))
        .env("PARALLEL_HOME", scratch.path(""))
        .env("HOME", scratch.path(""));
    parallel
        .args(["--quote", GROUND])
        .args(BATCH)
        .args(["--resume", "--shard", "{}/4", ":::", "1", "2", "3", "4"]);
    assert_eq!(grounded(run(&mut parallel, "")).len(), 30);
    assert_eq!(scratch.files("out"), unbroken(&scratch));
}

#[test]
fn a_terminal_gets_a_progress_bar() {
    let scratch = with_instances(4);
    scratch.write("in/04.lp", BARREN_JOIN);
    let command = scratch.command(&[&BATCH[..], &["--jobs=1", "--time-limit=100"]].concat());
    Terminal::run(command, &[]).wait_for("3/4 instances");
}
