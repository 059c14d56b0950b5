"""`python -m asp_ground` and `install()`."""

from pathlib import Path

import pytest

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


@pytest.mark.parametrize("arguments", [[], ["-m"], ["--strategy=best", "a.py"], ["no such script.py"]])
def test_misuse_is_explained(arguments: list[str]) -> None:
    result = run(*LAUNCHER, *arguments)
    assert result.returncode == 2 and result.stderr.startswith(("usage:", "error: cannot open"))
