"""Enumerates answer sets with the clingo module, from source or from aspif."""

import re
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

from clingo import Control, Model, Symbol

from .trees import Functions

MAX_ANSWERS = 300

_OUTPUT = re.compile(r"^4 (\d+) (.*)", re.MULTILINE)
_WRAPPER = "shown_term("

# The shown terms, and the (priority, cost) pairs with a cost other than zero.
Answer = tuple[frozenset[str], tuple[tuple[int, int], ...]]


@dataclass(frozen=True)
class Solution:
    """What a solver makes of a program."""

    answers: Counter[Answer]
    # How many answer sets remain under the `#project` statements, if there are any.
    projections: int | None = None

    @property
    def complete(self) -> bool:
        return self.answers.total() <= MAX_ANSWERS


@dataclass(frozen=True)
class Refusal:
    """The program could not be read or grounded."""

    message: str


def solve_source(text: str, projects: bool = False, options: Sequence[str] = ()) -> Solution | Refusal:
    """Ground and solve; `projects` asks for `Solution.projections` too."""

    def load(control: Control) -> None:
        control.add(text)
        control.ground([("base", [])], Functions())

    return _solve(load, projects, options)


def solve_aspif(aspif: str, projects: bool = False, options: Sequence[str] = ()) -> Solution | Refusal:
    """Like `solve_source`, for a ground program."""
    with tempfile.NamedTemporaryFile("w", encoding="utf-8", suffix=".aspif") as file:
        file.write(_OUTPUT.sub(_wrapped, aspif))
        file.flush()
        return _solve(lambda control: control.load_aspif([file.name]), projects, options)


def _wrapped(output: re.Match[str]) -> str:
    # Unlike clasp, the module takes a shown `-p` for an atom, and forbids it together with a shown `p`.
    length, rest = int(output[1]), output[2].encode()
    return f"4 {len(_WRAPPER) + length + 1} {_WRAPPER}{rest[:length].decode()}){rest[length:].decode()}"


def _solve(load: Callable[[Control], None], projects: bool, options: Sequence[str]) -> Solution | Refusal:
    messages: list[str] = []

    def enumerate_answers(*more: str) -> Counter[Answer]:
        arguments = [str(MAX_ANSWERS + 1), "--opt-mode=enum", "--warn=none", *more]
        control = Control(arguments, logger=lambda _, message: messages.append(message))
        load(control)
        answers: list[Answer] = []
        control.solve(on_model=lambda model: answers.append(answer_of(model)))
        return Counter(answers)

    try:
        answers = enumerate_answers(*options)
        return Solution(answers, enumerate_answers("--project=project").total() if projects else None)
    except RuntimeError as error:
        return Refusal("".join(messages) or str(error))


def answer_of(model: Model) -> Answer:
    # Wrapping and printing each symbol anew would take longer than solving, so use the raw handles.
    handles = model.symbols(shown=True)._p_symbols  # type: ignore[attr-defined]
    costs = model.cost
    levels = zip(model.priority, costs, strict=True) if costs else ()
    return frozenset(map(_term, handles)), tuple(level for level in levels if level[1])


@cache
def _term(handle: int) -> str:
    text = str(Symbol(handle))
    return text[len(_WRAPPER) : -1] if text.startswith(_WRAPPER) else text
