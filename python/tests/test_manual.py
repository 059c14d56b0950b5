"""The manual's examples run."""

import re
import shlex
from pathlib import Path

from support import GROUND_SOLVE, LAUNCHER, PYTHON, run

ROOT = Path(__file__).parents[2]


def page(name: str) -> str:
    return (ROOT / "docs" / name).read_text()


def test_the_example_of_a_control() -> None:
    [code] = re.findall(r"```python\n(.*?)```", page("python.md"), re.DOTALL)
    assert run(PYTHON, "-c", code).stdout == "on(1)\n"


def test_clingo_dl_under_the_launcher() -> None:
    [arguments] = re.findall(r"^python -m asp_ground (.*)", page("formats.md"), re.MULTILINE)
    assert "(table,3)=" in run(*LAUNCHER, *shlex.split(arguments), cwd=ROOT).stdout


def test_the_examples_of_ground_solve() -> None:
    lines = re.findall(r"^ground-solve (examples/.*)", page("ground-solve.md"), re.MULTILINE)
    results = [run(*GROUND_SOLVE, *shlex.split(line, comments=True), cwd=ROOT) for line in lines]
    assert [result.returncode for result in results] == [30, 10, 10]
