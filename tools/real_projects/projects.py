"""The jobs. None uses the network."""

import re
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Project:
    name: str
    job: str
    arguments: str
    """For Python, in the folder `jobs`. `{bin}` is the folder of the installed commands."""
    result: Callable[[str], str]
    """What of the output must be the same. It is empty if the job has not run to its end."""


def _found(pattern: str) -> Callable[[str], str]:
    return lambda output: ", ".join(
        " ".join(each.split()) for each in re.findall(pattern, output, re.MULTILINE)
    )


def _asprins_tests(output: str) -> str:
    has_ended = re.search(r"^(OK: All tests|ERROR: There were errors)", output, re.MULTILINE)
    tests, failures = output.count("Testing "), output.count("\nEXPECTED:")
    return f"{tests - failures} passed, {failures} failed" if has_ended else ""


def _summary(output: str) -> str:
    found = re.search(r"^(\w*SATISFIABLE)$.*^Calls +: (\d+)", output, re.MULTILINE | re.DOTALL)
    return f"{found[1].lower()} at call {found[2]}" if found else ""


def _pytests(output: str) -> str:
    counts = _found(r"\b\d+ (?:passed|failed|errors?)\b")(output)
    failed = _found(r"^FAILED \S*::(\S+)")(output)
    return f"{counts} (`{failed}`)" if failed else counts


_OWN_LINE = _found(r"^result: (.*)")

PROJECTS = [
    Project("asprin", "Its own tests", "{bin}/asprin --test", _asprins_tests),
    Project("bonesis", "Networks that fit observations", "with_bonesis.py", _OWN_LINE),
    Project("clingcon", "Queens as integer constraints", "-m clingcon queens.lp -q", _summary),
    Project("clingo-dl", "A job shop with a deadline", "-m clingodl job-shop.lp -q", _summary),
    Project("clorm", "Facts in, a closure out", "with_clorm.py", _OWN_LINE),
    Project(
        "clyngor",
        "Its own tests",
        "-m pytest --quiet -p no:cacheprovider --pyargs clyngor.test",
        _pytests,
    ),
    Project("draco", "Judging 60 charts", "with_draco.py", _OWN_LINE),
    Project(
        "plingo", "Reachability over uncertain arcs", "{bin}/plingo network.lp -q", _found(r"^\S+: 0\.\d+$")
    ),
    Project("telingo", "The towers of Hanoi", "-m telingo hanoi.lp -q", _summary),
]
