"""What programs that call the `clingo` command rely on."""

import json
import re
import subprocess
from pathlib import Path

import clingo
import pytest

import asp_ground
from support import CLINGO, GROUND_SOLVE, LAUNCHER, PYTHON, calls, run

ONE_SHOT = "{ a; b }. c :- a, not b."
STEPS = (
    "#include <incmode>. #const imax = 3. #program step(t). { on(t) }. #program check(t). :- query(t), t < 2."
)
FUNCTION = "{ p(@f(1)) }. #script (python)\nprint('script')\ndef f(x): return x\n#end."
MAIN = "{ a }. #script (python)\nprint('script')\ndef main(c): c.ground(); c.solve(); c.solve()\n#end."
PIGEONS = "1 { in(P,1..12) } 1 :- P = 1..13. :~ in(P,H), in(Q,H), P < Q. [1,P,Q]"
# clingo's side of `ground-solve`, with our grounder.
APPLICATION = [*LAUNCHER, *CLINGO[1:]]


@pytest.fixture(params=["file", "standard input", "pipe", "include"])
def given(request, tmp_path):
    """Runs a command on a program that reaches it in one of the ways."""
    (tmp_path / "outer.lp").write_text('#include "program.lp".')
    source = {"file": ["program.lp"], "pipe": ["/dev/stdin"], "include": ["outer.lp"]}.get(request.param, [])

    def run_on(command, program, *options):
        (tmp_path / "program.lp").write_text(program)
        return run(*command, *source, *options, stdin=program, cwd=tmp_path)

    return run_on


def outline(result):
    """All of the output that does not depend on the search."""
    lines = [
        line
        for line in result.stdout.splitlines()
        if re.match(r"Reading|Solving|script|Calls|Models|\w*SAT", line)
    ]
    return result.returncode, sorted(lines), result.stdout.count(" version "), result.stderr


@pytest.mark.parametrize("program", [ONE_SHOT, STEPS, FUNCTION, MAIN])
def test_the_output_is_clingos_wherever_the_program_comes_from(given, program):
    theirs = outline(given(CLINGO, program, "0"))
    assert outline(given(GROUND_SOLVE, program, "0")) == theirs
    assert outline(given(APPLICATION, program, "0")) == theirs


@pytest.mark.parametrize("command", [GROUND_SOLVE, APPLICATION])
def test_json_is_whole_after_a_second_start(command):
    ours, theirs = (run(*each, "0", "--outf=2", stdin=STEPS).stdout for each in (command, CLINGO))
    assert calls(ours) == calls(theirs) and json.loads(ours)["Input"] == json.loads(theirs)["Input"]


@pytest.mark.parametrize("program", [ONE_SHOT, STEPS, FUNCTION, MAIN])
def test_only_steps_are_marked_as_incremental(given, program):
    def header(command):
        return re.search("^asp .*", given(command, program, "--mode=gringo").stdout, re.MULTILINE)[0]

    assert header(GROUND_SOLVE) == header(CLINGO)


@pytest.mark.parametrize("start", ["", "#include <incmode>.", "#script (python) #end."])
def test_a_time_limit_gives_clingos_exit_code(start):
    ours, theirs = (
        run(*each, "-q", "--time-limit=1", stdin=start + PIGEONS) for each in (GROUND_SOLVE, CLINGO)
    )
    assert ours.returncode == theirs.returncode and "TIME LIMIT" in ours.stdout


def test_the_value_of_an_option_is_no_input(tmp_path):
    (tmp_path / "lemmas").write_text("a.")
    ours, theirs = (
        run(*command, "--lemma-out", tmp_path / "lemmas", stdin=STEPS) for command in (GROUND_SOLVE, CLINGO)
    )
    assert outline(ours) == outline(theirs)


def test_python_ends_in_order_after_a_script(tmp_path):
    script = "#script (python)\nimport atexit, beside\natexit.register(print, beside.WORD)\n#end."
    (tmp_path / "beside.py").write_text("WORD = 'last'")
    result = run(*GROUND_SOLVE, stdin=script, cwd=tmp_path)
    assert result.returncode == 30 and result.stdout.endswith("last\n")


def test_files_are_read_in_clingos_order_and_all_are_reported_on(tmp_path):
    for name, text in (
        ("1", "#external e. [true]"),
        ("2", "#external e. [false]"),
        ("3", "a b."),
        ("4", "c d."),
    ):
        (tmp_path / f"{name}.lp").write_text(text)
    ours, theirs = (
        run(*each, "1.lp", "2.lp", "--outf=2", cwd=tmp_path).stdout for each in (GROUND_SOLVE, CLINGO)
    )
    assert calls(ours) == calls(theirs)
    result = run(*GROUND_SOLVE, "3.lp", "1.lp", "4.lp", cwd=tmp_path)
    assert result.returncode == 65 and result.stderr.count(": error: ") == 2


TEXTS = [
    "f(1). { p(1..3) }. q :- 2 { p(X) }, f(1). h(X) :- p(X). :~ q. [1] #show p/1. #show t(X) : h(X).",
    "{ p(@f(1)) }. #script (python)\ndef f(x): return x\n#end.",
    "{ a }. #program more. b :- 1 { a; c }. { c }. #show b/0.\n"
    "#script (python)\ndef main(c): c.ground(); c.ground([('more', [])]); c.solve()\n#end.",
]


@pytest.mark.parametrize("program", TEXTS)
@pytest.mark.parametrize("options", [["--text"], ["-o", "text", "--mode=gringo"], ["--output=intermediate"]])
def test_the_printed_program_has_the_same_answers(program, options):
    def solved(text):
        return calls(run(*CLINGO, "0", "--outf=2", "--opt-mode=enum", stdin=text).stdout)

    printed = run(*GROUND_SOLVE, *options, stdin=program)
    assert (printed.returncode, printed.stderr) == (0, "")
    assert solved(printed.stdout) == solved(program)
    assert printed.stdout.startswith("asp ") == ("intermediate" in options[0])


@pytest.mark.parametrize("main", ["", "#script (python)\ndef main(c): c.ground(); c.solve()\n#end."])
def test_plain_rules_are_spelt_as_by_clingo(main):
    program = (
        "{a}. {b}:-a. c;d:-b. e:-not a. :-c. #external x.[true] #show t:a. #heuristic a:b.[1@0,sign]" + main
    )
    ours, theirs = (run(*each, "--text", stdin=program).stdout for each in (GROUND_SOLVE, CLINGO))
    assert sorted(ours.splitlines()) == sorted(theirs.splitlines())


def test_text_is_only_rewritten_on_request():
    program = "{ e(1..25,1..25) }. p(A,D) :- e(A,B), e(B,C), e(C,D)."
    assert "_aux" not in run(*GROUND_SOLVE, "--text", stdin=program).stdout
    assert "_aux" in run(*GROUND_SOLVE, "--text", "--strategy=decompose", stdin=program).stdout


def test_text_has_hidden_atoms_and_nothing_for_a_wrong_program():
    assert "hidden(2).\n" in run(*GROUND_SOLVE, "--text", stdin="hidden(1+1). #show.").stdout
    result = run(*GROUND_SOLVE, "--text", stdin="a. p(X).")
    assert (result.returncode, result.stdout) == (65, "")


def test_text_under_a_main_that_looks_at_the_atoms():
    application = """
import sys, clingo
class Application:
    def main(self, control, files):
        control.add("#theory t { t {}; &q/0 : t, head }. &q { 1 }. a. { b }.")
        control.ground()
        print(len(control.symbolic_atoms), control.solve(), file=sys.stderr)
        try:
            control.backend().__enter__()
        except RuntimeError as error:
            print(error, file=sys.stderr)
sys.exit(clingo.clingo_main(Application()))"""
    ours, theirs = (run(*python, "-c", application, "--text") for python in (LAUNCHER, [PYTHON]))
    assert (ours.returncode, ours.stderr) == (theirs.returncode, theirs.stderr)
    assert set(theirs.stdout.splitlines()) <= set(ours.stdout.splitlines())


def test_debugging_output_has_the_names():
    result = run(*GROUND_SOLVE, "--output-debug=all", "0", stdin="{ a }. b :- a.")
    assert sorted(result.stderr.splitlines()) == ["% b:-a.", "% {a}.", "%% b:-a.", "%% {a}."]
    assert result.returncode == 30


def test_shown_predicates_cause_no_message():
    result = run(*GROUND_SOLVE, "--show-preds=b/0,absent/1", "-V0", stdin="a. b.")
    assert (result.stdout, result.stderr) == ("b\nSATISFIABLE\n", "")


def named(name: str, folder: Path) -> Path:
    (folder / name).symlink_to(GROUND_SOLVE[0])
    return folder / name


@pytest.mark.parametrize("name", ["clingo", "gringo"])
def test_under_their_names_it_gives_their_version(tmp_path, name):
    expected = [f"{name} version {clingo.__version__}", f"ground-solve version {asp_ground.__version__}"]
    command = named(name, tmp_path)
    assert [run(command, option).stdout.splitlines()[:2] for option in ("--version", "-v")] == [expected] * 2
    assert run(*GROUND_SOLVE, "--version").stdout.splitlines()[0] == expected[1]


def test_under_the_name_clingo_the_output_starts_as_clingos(tmp_path):
    command = named("clingo", tmp_path)
    assert run(command).stdout.splitlines()[:2] == run(*CLINGO).stdout.splitlines()[:2]
    assert json.loads(run(command, "--outf=2").stdout)["Solver"] == f"clingo version {clingo.__version__}"


def test_under_the_name_gringo_it_only_grounds(tmp_path):
    command = named("gringo", tmp_path)
    results = [run(command, *options, stdin=text) for text, options in [("a.", ["-t"]), ("", []), ("a", [])]]
    assert [(each.returncode, each.stdout) for each in results] == [
        (0, "a.\n"),
        (0, "asp 1 0 0\n0\n"),
        (1, ""),
    ]


@pytest.mark.parametrize("work", ["control.add('a b')", "control.add('p(X).'); control.ground()"])
def test_an_error_under_a_main_keeps_its_message(work):
    application = f"""
import sys, clingo
class Application:
    def main(self, control, files): {work}
sys.exit(clingo.clingo_main(Application()))"""
    ours, theirs = (run(*python, "-c", application) for python in (LAUNCHER, [PYTHON]))
    assert (ours.returncode, ours.stderr.splitlines()[-1]) == (
        theirs.returncode,
        theirs.stderr.splitlines()[-1],
    )


def test_an_applications_options_are_its_own_and_are_parsed_once():
    application = """
import sys, clingo
class Application:
    def register_options(self, options):
        options.add("Own", "show", "", lambda value: print("show", value) or True)
        options.add("Own", "note,N", "", lambda value: print("note", value) or True)
sys.exit(clingo.clingo_main(Application()))"""
    arguments = ["-c", application, "--show", "all", "-N", "-cimax=1", "-V0", "-q"]
    ours, theirs = (run(*python, *arguments, stdin=STEPS) for python in (LAUNCHER, [PYTHON]))
    assert (ours.returncode, ours.stdout) == (theirs.returncode, theirs.stdout)


def test_standard_input_is_the_descriptor():
    script = """
import io, sys, clingo
sys.stdin = io.StringIO("replaced.")
control = clingo.Control()
control.load("-")
control.ground()
control.solve(on_model=print)"""
    assert run(*LAUNCHER, "-c", script, stdin="piped.").stdout == "piped\n"
    closed = subprocess.run(["sh", "-c", '"$@" <&-', "sh", *LAUNCHER, "-c", script], capture_output=True)
    assert (closed.returncode, closed.stdout) == (0, b"\n")


def test_completes_step_allows_more_rewrites_under_a_main():
    program = """{ e(1..9,1..9) }. a :- e(A,B), e(B,C), e(A,C).
#script (python)\ndef main(c): c.ground(); c.solve()\n#end."""
    reports = [
        run(*GROUND_SOLVE, "--strategy=decouple", "--explain", *options, stdin=program).stderr
        for options in ([], ["--completes-step"])
    ]
    assert ["choice: decouple" in report for report in reports] == [False, True]
