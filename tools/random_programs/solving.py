"""Enumerates answer sets with the clingo module, from source or from aspif."""

import re
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from clingo import Control, Model, Symbol
from clingo._internal import _ffi, _lib  # type: ignore[attr-defined]

from .theory import TheoryAtoms
from .trees import Functions

MAX_ANSWERS = 300

_OUTPUT = re.compile(r"^4 (\d+) (.*)", re.MULTILINE)
_WRAPPER = "shown_term("

# The shown terms and true theory atoms, and the (priority, cost) pairs with a cost other than zero.
Answer = tuple[frozenset[str], tuple[tuple[int, int], ...]]


@dataclass(frozen=True)
class Solution:
    """What a solver makes of a program."""

    answers: Counter[Answer]
    # How many answer sets remain under the `#project` statements, if there are any.
    projections: int | None = None
    # The priorities that the answer sets have a cost for, even one of zero.
    levels: tuple[int, ...] = ()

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
        control.add(text + _shows_for_aspif(text))
        control.ground([("base", [])], Functions())

    return _solve(load, projects, options)


def has_aspif(text: str) -> bool:
    """Whether a ground program stands before the source."""
    return text.startswith("asp ")


def _shows_for_aspif(text: str) -> str:
    # Unlike the `clingo` command, the module lets a later `#show` hide what a ground program names.
    outputs = _OUTPUT.findall(text) if has_aspif(text) else []
    return "".join(f"\n#show {rest[: int(length)]} : {rest[: int(length)]}." for length, rest in outputs)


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

    def solution(*more: str) -> Solution:
        arguments = [str(MAX_ANSWERS + 1), "--opt-mode=enum", "--warn=none", *more]
        control = Control(arguments, logger=lambda _, message: messages.append(message))
        load(control)
        return _enumerate(control)

    try:
        whole = solution(*options)
        return (
            replace(whole, projections=solution("--project=project").answers.total()) if projects else whole
        )
    except RuntimeError as error:
        return Refusal("".join(messages) or str(error))


def _enumerate(control: Control) -> Solution:
    theory_atoms = TheoryAtoms(control)
    answers: list[Answer] = []
    levels: list[int] = []

    def record(model: Model) -> None:
        if not answers:
            levels.extend(model.priority)
        answers.append((shown_in(model).union(theory_atoms.true_in(model)), costs_of(model, levels)))

    control.solve(on_model=record)
    return Solution(Counter(answers), levels=tuple(levels))


def shown_in(model: Model) -> frozenset[str]:
    # `Model.symbols` and the printing of each symbol anew would take longer than solving.
    size = _ffi.new("size_t*")
    _lib.clingo_model_symbols_size(model._rep, _lib.clingo_show_type_shown, size)
    handles = _ffi.new("clingo_symbol_t[]", size[0])
    if not _lib.clingo_model_symbols(model._rep, _lib.clingo_show_type_shown, handles, size[0]):
        raise MemoryError
    return frozenset(map(_term, handles))


def costs_of(model: Model, levels: Sequence[int]) -> tuple[tuple[int, int], ...]:
    return tuple(level for level in zip(levels, model.cost, strict=True) if level[1]) if levels else ()


@cache
def _term(handle: int) -> str:
    text = str(Symbol(handle))
    return text[len(_WRAPPER) : -1] if text.startswith(_WRAPPER) else text
