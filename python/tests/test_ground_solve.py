"""`ground-solve` against the `clingo` command."""

import os
import pty
import signal
import subprocess
from pathlib import Path

import pytest

from support import CLINGO, GROUND_SOLVE, ONLY_OURS, calls, run

ENDLESS = "p(0). p(X+1) :- p(X)."
STEPS = """#include <incmode>.
#program step(t). {on(t)}.
#program check(t). :- query(t), t < 2. :- query(t), t > 3."""
CASES = [
    ("f(1). {p(1..3)}. q(X) :- p(X), not p(X+1). :- q(2).", []),
    ("f(1). {p(1..n)}. #show p/1. #show f/1. #show t(X) : p(X). #show 1.", ["-c", "n=2"]),
    ("a. :- a.", []),
    ("1 {p(1..3)}. :~ p(X). [X@X\\2]", ["--opt-mode=enum"]),
    ("{a;b}. #project a/0. #show a/0.", ["--project"]),
    ("{a;b}. c. #show.", ["--show-preds=a/0,c/0"]),
    ("{a}. b. :~ a. [1@2,x]", ["--rewrite-minimize"]),
    ("{a}. b. c :- a, b.", ["--preserve-facts=all", "--single-shot", "--fast-exit"]),
    ("#external e. [true] #external f. [free] {a;b}. #edge (1,2) : a. #edge (2,1) : b.", ["-t2"]),
    (STEPS, []),
    (STEPS, ["-c", "imin=4"]),
    (STEPS, ["-c", "imax=2"]),
    (STEPS, ["-c", "imax=5", "-c", "istop=never"]),
    (STEPS, ["-c", 'istop="UNSAT"', "-c", "imin=3"]),
    (
        "p(@f(1..2)). #script (python)\ndef f(x): return [x, x]\n#end.",
        [],
    ),
    ("{a}. #script (python)\ndef main(c): c.solve(); c.ground([('base', [])]); c.solve()\n#end.", []),
    ("asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n0\n", []),
    ("asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n0\nb :- a. c. #show b/0.", []),
    ("asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n0\nb :- a.", []),
]


@pytest.fixture
def file(tmp_path: Path) -> Path:
    return tmp_path / "program.lp"


@pytest.mark.parametrize(("program", "options"), CASES)
def test_answers_and_exit_code_are_clingos(file: Path, program: str, options: list[str]) -> None:
    file.write_text(program)
    ours, theirs = (run(*command, file, "0", "--outf=2", *options) for command in (GROUND_SOLVE, CLINGO))
    assert ours.returncode == theirs.returncode != 65, ours.stderr
    assert calls(ours.stdout) == calls(theirs.stdout)


def test_it_reads_standard_input_with_our_engine() -> None:
    assert calls(run(*GROUND_SOLVE, "--outf=2", stdin=ONLY_OURS).stdout) == [[(["big(3)", "p(7)"], [])]]


def test_the_only_answer_exhausts_the_search() -> None:
    assert run(*GROUND_SOLVE, stdin="a.").returncode == run(*CLINGO, stdin="a.").returncode == 30


def test_a_limit_of_zero_is_none() -> None:
    assert run(*GROUND_SOLVE, "--max-rules=0", "--memory-limit=0", stdin="a.").returncode == 30


def test_controls_that_a_script_makes_are_ours() -> None:
    script = "#script (python)\nimport clingo\ndef main(_): print(type(clingo.Control()).__module__)\n#end."
    assert "asp_ground" in run(*GROUND_SOLVE, stdin=script).stdout


def test_a_heuristic_decides_the_first_answer() -> None:
    program = "{a;b}. #heuristic b. [1,true]"
    assert calls(run(*GROUND_SOLVE, "--outf=2", "--heuristic=domain", stdin=program).stdout) == [
        [(["b"], [])]
    ]


@pytest.mark.parametrize(
    ("program", "options", "message"),
    [
        ("a.\np(.", [], "program.lp:2:3-4: error: "),
        ("a.\np(X).", [], "program.lp:2:1-6: error: "),
        ("a.\np(2**40).", [], "program.lp:2:"),
        ("a.\n#script (lua) x = 1 #end.", [], "program.lp:2:1-26: error: lua support not available"),
        (
            "a.\n#script (python) print('ran') #end.",
            ["--no-scripts"],
            "program.lp:2:1: error: scripts are refused",
        ),
        (ENDLESS, ["--max-rules=100"], "program.lp:1:7-22: error: grounding passed the limit of 100 rules"),
        (ENDLESS, ["--memory-limit=1M"], "grounding passed the limit of 1.0 MiB"),
    ],
)
def test_errors_are_located(file: Path, program: str, options: list[str], message: str) -> None:
    file.write_text(program)
    result = run(*GROUND_SOLVE, file, *options)
    assert result.returncode == 65 and message in result.stderr and "Traceback" not in result.stderr
    assert "ran" not in result.stdout and "SATISFIABLE" not in result.stdout


def test_a_fault_in_a_script_has_its_traceback() -> None:
    result = run(*GROUND_SOLVE, stdin="p(@f()). #script (python)\ndef f(): return 1 / 0\n#end.")
    assert result.returncode == 65 and "ZeroDivisionError" in result.stderr and ", in f" in result.stderr


@pytest.mark.parametrize("option", ["--strategy=best", "--max-rules=-1", "--memory-limit=much"])
def test_wrong_values_are_refused(option: str) -> None:
    result = run(*GROUND_SOLVE, option, stdin="a.")
    assert result.returncode == run(*CLINGO, "--models=many").returncode and "invalid value" in result.stderr


def test_the_time_limit_covers_grounding() -> None:
    result = run(*GROUND_SOLVE, "--time-limit=1", stdin=ENDLESS)
    assert result.returncode == 1 and "TIME LIMIT" in result.stdout


def test_explain_and_profile() -> None:
    program = "{e(1..3,1..3)}.\n:- e(A,B), e(B,C), e(A,C)."
    result = run(*GROUND_SOLVE, "--strategy=decouple", "--explain", "--profile", stdin=program)
    assert all(text in result.stderr for text in ("-:2:1: :- e(A,B)", "choice: decouple", "matches"))


def test_a_terminal_sees_progress_and_ctrl_c_ends_the_run(file: Path) -> None:
    file.write_text(ENDLESS)
    screen, terminal = pty.openpty()
    command = [*GROUND_SOLVE, str(file), "--time-limit=60"]
    # Tests that a shell runs in the background ignore Ctrl-C, and a child would inherit that.
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, text=True) as process:
        signal.signal(signal.SIGINT, handler)
        os.close(terminal)
        first = os.read(screen, 200)
        process.send_signal(signal.SIGINT)
        assert b"grounding: " in first and "UNKNOWN" in process.communicate()[0]
    os.close(screen)
