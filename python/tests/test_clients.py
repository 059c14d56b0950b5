"""Clients from PyPI, unchanged: under the launcher they must give what they give on plain clingo."""

import json
from pathlib import Path

import pytest

from support import LAUNCHER, ONLY_OURS, PYTHON, calls, run

CLIENTS = Path(__file__).with_name("clients")
SCHEDULE = """
task(a,2; b,3). { first(a) }.
&diff { 0 - T } <= 0 :- task(T,_).
&diff { a - b } <= -D :- task(a,D), first(a).
&diff { b - a } <= -D :- task(b,D), not first(a).
late :- &diff { 0 - b } <= -1, first(a).
"""
SUM = """
&dom { 1..3 } = x(I) :- I = 1..2. { big }.
&sum { x(I) : I = 1..2 } >= 5 :- big. &distinct { x(1); x(2) }.
low :- &sum { 2*x(1) } < 3.
"""


@pytest.mark.parametrize("script", ["with_clorm.py", "with_clingox.py"])
def test_library(script: str) -> None:
    ours, theirs = run(*LAUNCHER, CLIENTS / script), run(PYTHON, CLIENTS / script)
    assert ours.returncode == theirs.returncode == 0, ours.stderr + theirs.stderr
    assert sorted(ours.stdout.splitlines()) == sorted(theirs.stdout.splitlines()) != []


@pytest.mark.parametrize(("module", "program"), [("clingodl", SCHEDULE), ("clingcon", SUM)])
def test_theory_solver(module: str, program: str) -> None:
    arguments = ["-m", module, "0", "--outf=2"]
    ours, theirs = run(*LAUNCHER, *arguments, stdin=program), run(PYTHON, *arguments, stdin=program)
    assert ours.returncode == theirs.returncode == 30, ours.stderr
    assert calls(ours.stdout) == calls(theirs.stdout)
    [[(answer, _)]] = calls(run(*LAUNCHER, *arguments, stdin=ONLY_OURS).stdout)
    assert answer == ["big(3)", "p(7)"]


def test_clingraph(tmp_path: Path) -> None:
    encoding = tmp_path / "picture.lp"
    encoding.write_text(
        'node(X) :- n(X). edge((X,X+1)) :- n(X), n(X+1). attr(node,X,label,@concat("n",X)) :- n(X).'
    )
    arguments = [CLIENTS / "with_clingraph.py", f"--viz-encoding={encoding}", "--out=dot"]
    facts = json.dumps(
        {"Solver": "", "Result": "SATISFIABLE", "Call": [{"Witnesses": [{"Value": ["n(1)", "n(2)"]}]}]}
    )
    ours, theirs = run(*LAUNCHER, *arguments, stdin=facts), run(PYTHON, *arguments, stdin=facts)
    assert "1 -- 2" in ours.stdout and "n2" in ours.stdout, ours.stderr
    assert sorted(ours.stdout.splitlines()) == sorted(theirs.stdout.splitlines())
