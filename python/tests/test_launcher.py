"""`python -m asp_ground` and `install()`."""

import re
from pathlib import Path

import pytest

from asp_ground import Control, Settings
from asp_ground._settings import OPTIONS
from support import LAUNCHER, ONLY_OURS, PYTHON, run

SOLVE = f"control.add({ONLY_OURS!r}); control.ground([('base', [])]); control.solve(on_model=show)\n"
SHOW = "def show(model): print(*sorted(model.symbols(shown=True)))\n"
ANSWER = "big(3) p(7)\n"


def test_a_script_gets_our_engine_and_its_own_arguments(tmp_path: Path) -> None:
    (tmp_path / "neighbour.py").write_text("from clingo.control import Control\n")
    script = tmp_path / "script.py"
    script.write_text(
        f"import sys, neighbour\n{SHOW}control = neighbour.Control()\n{SOLVE}"
        "print(__name__, sys.argv[1:], 'main' in globals()); sys.exit(7)"
    )
    expected = ANSWER + "__main__ ['-m', 'x'] False\n"
    for command in ([script], ["-m", "script"]):
        result = run(*LAUNCHER, *command, "-m", "x", cwd=tmp_path)
        assert (result.returncode, result.stdout) == (7, expected), result.stderr
    assert ANSWER not in run(PYTHON, script).stdout


@pytest.mark.parametrize(
    "main", ["", "def main(self, control, files): control.load('-'); control.ground(); control.solve()"]
)
def test_an_application_keeps_its_hooks_and_options(tmp_path: Path, main: str) -> None:
    script = tmp_path / "application.py"
    script.write_text(f"""
import sys
from clingo.application import Application, clingo_main
class App(Application):
    program_name = "app"
    def logger(self, code, message): print("logged", code.name)
    def print_model(self, model, printer): print("all:", *sorted(model.symbols(atoms=True)))
    {main}
sys.exit(clingo_main(App()))
""")
    result = run(*LAUNCHER, script, "0", "-c", "n=5", stdin=ONLY_OURS + " q(n) :- not r. #show.")
    assert result.returncode == 30, result.stderr
    assert all(
        line in result.stdout for line in ("app version", "logged AtomUndefined", "all: big(3) p(7) q(5)")
    )


def test_clingos_own_module_runs() -> None:
    result = run(*LAUNCHER, "--strategy=standard", "-m", "clingo", "-V0", stdin=ONLY_OURS)
    assert sorted(result.stdout.split()) == ["SATISFIABLE", "big(3)", "p(7)"]


def test_install_reaches_earlier_imports_and_subclasses() -> None:
    script = f"""
from clingo import Control
class Own(Control): pass
{SHOW}
import asp_ground
asp_ground.install(explain=True)
for control in (Control(), Own()):
    {SOLVE}
    assert control.rule_reports
"""
    result = run(PYTHON, "-c", script)
    assert (result.stdout, result.stderr) == (ANSWER * 2, "")


def test_importing_changes_nothing() -> None:
    script = """
import clingo, clingo.ast, clingo.script, clingo.theory
watched = clingo, clingo.Control, clingo.ast.ProgramBuilder, clingo.theory.Theory
def state(): return [dict(vars(item)) for item in watched]
before = state()
import asp_ground
print(state() == before)
"""
    assert run(PYTHON, "-c", script).stdout == "True\n"


@pytest.mark.parametrize(
    "arguments", [[], ["-m"], ["--strategy=best", "a.py"], ["--explain=1", "a.py"], ["no such script.py"]]
)
def test_misuse_is_explained(arguments: list[str]) -> None:
    result = run(*LAUNCHER, *arguments)
    assert result.returncode == 2 and result.stderr.startswith(("usage:", "error: cannot open"))


def test_every_setting_is_an_option() -> None:
    assert OPTIONS.keys() == Settings.__annotations__.keys()
    options = (
        "--handover clauses --threads=1 --time-limit=9.5 --memory-limit=1M --max-rules=0 --completes-step"
    )
    result = run(*LAUNCHER, *options.split(), "-c", "import clingo; print(clingo.Control._defaults)")
    chosen = dict(handover="clauses", threads=1, time_limit=9.5, memory_limit=1 << 20, completes_step=True)  # noqa: C408
    assert result.stdout == f"{Control._defaults | chosen}\n"


def test_explanations_go_to_standard_error() -> None:
    result = run(*LAUNCHER, "--explain", "--handover=clauses", "-m", "clingo", stdin="{ a }. b :- a.")
    assert "-:1:8: b :- a." in result.stderr and "hand-over: clauses" in result.stderr


CHILDREN = f"""
import multiprocessing, subprocess, sys
def solve():
    from clingo import Control
    {SHOW}
    control = Control(); {SOLVE}
def call(*command):
    return subprocess.run(command, input={ONLY_OURS!r}, stdout=subprocess.PIPE, text=True).stdout
if __name__ == "__main__":
    child = multiprocessing.get_context("spawn").Process(target=solve)
    child.start()
    child.join()
    print(*sorted(call(sys.executable, "-I", "-m", "clingo", "-V0").split()[:2]))
    print(*sorted(call("clingo", "-V0").split()[:2]))
    print(*sorted(call("sh", "-c", "gringo --text").replace(".", "").split()))
    print(call(sys.executable, "-c", "import sys; print('clingo' in sys.modules)"), end="")
    threads = "import asp_ground, clingo; print(clingo.Control._defaults['threads'])"
    print(call(sys.executable, "-c", threads), end="")
"""


def test_children_get_our_engine_and_are_counted(tmp_path: Path) -> None:
    (tmp_path / "parent.py").write_text(CHILDREN)
    result = run(*LAUNCHER, "--report", "--threads=1", tmp_path / "parent.py")
    assert result.stdout == ANSWER * 4 + "False\n1\n", result.stderr
    assert re.fullmatch(
        r"asp_ground: grounded 4 programs in \d+\.\d+ s \(4 calls, 4 processes\)\n", result.stderr
    )


@pytest.mark.parametrize(
    ("ending", "code"), [("sys.exit(3)", 3), ("os._exit(4)", 4), ("os.kill(os.getpid(), 9)", -9)]
)
def test_the_report_comes_however_the_program_ends(ending: str, code: int) -> None:
    program = (
        f"import os, sys, clingo; control = clingo.Control(); control.ground(); control.ground(); {ending}"
    )
    result = run(*LAUNCHER, "--report", "-c", program)
    assert (
        result.returncode == code
        and "1 program in " in result.stderr
        and "(2 calls, 1 process)" in result.stderr
    )


def test_a_builder_is_ours_also_if_it_is_imported_after_the_control_is_made() -> None:
    script = f"""
import sys, clingo
control = clingo.Control()
print("clingo.ast" in sys.modules)
from clingo import ast
with ast.ProgramBuilder(control) as builder:
    ast.parse_string({ONLY_OURS!r}, builder.add)
{SHOW}control.ground(); control.solve(on_model=show)"""
    assert run(*LAUNCHER, "-c", script).stdout == "False\n" + ANSWER


def test_the_report_does_not_come_between_the_program_and_its_caller(tmp_path: Path) -> None:
    """The program keeps its process, has no strange child, and may remove the folder of the tally."""
    program = """
import os, shutil, clingo
clingo.Control().ground()
shutil.rmtree(os.environ["TMPDIR"])
try:
    os.wait()
except ChildProcessError:
    print(os.getpid())"""
    shell = f'trap "" CHLD; echo $$; TMPDIR="{tmp_path}" exec "$@"'
    result = run("bash", "-c", shell, "bash", *LAUNCHER, "--report", "-c", program)
    started, running = result.stdout.split()
    assert (result.returncode, running) == (0, started)
    assert re.fullmatch(r"asp_ground: grounded 1 program .*\n", result.stderr)
