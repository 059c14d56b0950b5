"""Decides whether clingo is to blame for a difference, by setting it against itself.

It solves variants that must have the same answer sets. If one of them gives the grounder's result,
clingo contradicts itself and the difference is not held against the grounder.
"""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from random import Random

from .check import Checker, Difference, Problem, compare
from .isolation import DiedError
from .solving import Answer, Solution

NO_PREPROCESSING = ["--eq=0"]

# An atom that is true in every answer set, but that no grounder knows to be a fact.
_VEIL = "veil"
_RULE = re.compile(r"(?!:~|#(?!count|sum|min\b|max\b))")


def excuse(checker: Checker, program: str, difference: Difference) -> str | None:
    """How clingo comes to agree with the grounder, if it does."""
    grounding = difference.grounding
    if grounding is None or difference.problem not in (Problem.ANSWERS, Problem.PROJECTIONS):
        return None
    for name, variant, options in _variants(program.splitlines()):
        with suppress(DiedError):
            result = checker.oracle("\n".join(variant), options)
            if not isinstance(result, Solution) or not result.complete:
                continue
            if not compare(_unveiled(result), difference.found, grounding):
                return name
    if not compare(difference.expected, checker.solve(program, grounding, NO_PREPROCESSING), grounding):
        return "when it solves the grounder's output with --eq=0"
    return None


def _variants(statements: list[str]) -> Iterator[tuple[str, list[str], list[str]]]:
    yield "with --eq=0", statements, NO_PREPROCESSING
    yield "with the statements reversed", statements[::-1], []
    for seed in range(3):
        yield "with the statements shuffled", Random(seed).sample(statements, len(statements)), []
    veil = [f"{{ {_VEIL} }}.", f":- not {_VEIL}."]
    yield "with the facts hidden", [s if ":-" in s else _veiled(s) for s in statements] + veil, []
    yield "with the facts and all that follows from them hidden", [*map(_veiled, statements), *veil], []


def _veiled(statement: str) -> str:
    if not _RULE.match(statement):
        return statement
    head, _, body = statement.removesuffix(".").partition(":-")
    return f"{head} :- {body}; {_VEIL}." if body.strip() else f"{head} :- {_VEIL}."


def _unveiled(result: Solution) -> Solution:
    answers: Counter[Answer] = Counter()
    for (shown, costs), count in result.answers.items():
        answers[shown - {_VEIL}, costs] += count
    return replace(result, answers=answers)
