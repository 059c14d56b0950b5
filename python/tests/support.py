"""Running commands, and reading answers in a form that does not depend on any order."""

import json
import os
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import clingo

# It would hide output that is lost in a buffer.
os.environ.pop("PYTHONUNBUFFERED", None)

PYTHON = sys.executable
GROUND_SOLVE = [str(Path(PYTHON).with_name("ground-solve"))]
LAUNCHER = [PYTHON, "-m", "asp_ground"]
_CLINGO_MAIN = (
    "import sys, clingo, clingo.script; clingo.script.enable_python(); "
    "sys.exit(clingo.clingo_main(type('Clingo', (), {})()))"
)
CLINGO = [PYTHON, "-c", _CLINGO_MAIN]

ONLY_OURS = "big(X) :- X = 1..3, X * 2147483647 * 4 > 2147483647 * 9. p(X) :- X * X = 49, X > 0, X < 9."
"""gringo's arithmetic wraps around. Its answer is not `big(3) p(7)`."""


def run(*command: str | Path, stdin: str = "", cwd: Path | None = None) -> subprocess.CompletedProcess[str]:
    return subprocess.run(command, input=stdin, capture_output=True, text=True, timeout=120, cwd=cwd)


def names(symbols: Iterable[object]) -> list[str]:
    return sorted(map(str, symbols))


def answers(control: clingo.Control, **options: Any) -> list[list[str]]:  # noqa: ANN401
    found: list[list[str]] = []
    control.solve(on_model=lambda model: found.append(names(model.symbols(shown=True))), **options)
    return sorted(found)


def calls(output: str) -> list[list[tuple[list[str], list[int]]]]:
    """The answers and costs of each solve call in the output of `--outf=2`."""
    return [
        sorted((sorted(answer["Value"]), answer.get("Costs", [])) for answer in call.get("Witnesses", []))
        for call in json.loads(output)["Call"]
    ]
