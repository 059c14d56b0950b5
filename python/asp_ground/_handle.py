"""A call of `solve`, and the handle of its search."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from operator import index
from typing import Any, TypeVar

import clingo
from clingo import Symbol

from ._clingo import Search
from ._host import Host
from ._native import Link
from ._unnamed import Unnamed, checked, checking

# clasp finds an atom from here on to be out of range only when it has half prepared the program.
_ATOM_LIMIT = (1 << 28) - 1
# The bits of clingo's mode.
_ASYNC, _YIELD = 1, 2

_T = TypeVar("_T")
_Assumption = int | tuple[Symbol, bool]


class SolveHandle(clingo.SolveHandle):
    """Stands in for clingo's if there are unnamed atoms, or if asking for a model may run lazy joins."""

    def __init__(self, plain: clingo.SolveHandle, link: Link | None, unnamed: Unnamed) -> None:
        """With the `link`, Ctrl-C stops those joins."""
        vars(self).update(vars(plain))
        self._link, self._unnamed = link, unnamed

    def _advance(self, method: Callable[[], _T]) -> _T:
        return self._link.continue_search(method) if self._link else method()

    def get(self) -> clingo.SolveResult:
        return self._advance(super().get)

    def model(self) -> clingo.Model | None:
        return checked(self._advance(super().model), self._unnamed)

    def last(self) -> clingo.Model | None:
        return checked(super().last(), self._unnamed)


def solve(
    control: clingo.Control,
    link: Link,
    host: Host,
    assumptions: Sequence[Any],
    callbacks: tuple[Any, ...],
    *,
    on_core: Callable[[Sequence[int]], None] | None,
    on_last: Callable[[clingo.Model], None] | None,
    yield_: bool,
    async_: bool,
) -> clingo.SolveHandle | clingo.SolveResult:
    """`callbacks` are those of the search itself: `on_model`, `on_unsat`, `on_statistics` and `on_finish`."""
    # Wrong arguments must be found before the step ends.
    assumed = [_checked(assumption) for assumption in assumptions]
    search, mode = Search(), (_YIELD if yield_ else 0) | (_ASYNC if async_ else 0)
    if unnamed := link.unnamed_atoms(True):
        callbacks, on_last = (checking(callbacks[0], unnamed), *callbacks[1:]), checking(on_last, unnamed)

    def start() -> clingo.SolveResult | None:
        search.start(control, _literals(assumed, control), mode, callbacks)
        return None if mode else search.handle().get()

    try:
        result = link.search(start, bool(async_), host)
        handle = search.handle()
        if result is None:
            joins = mode == _YIELD and link.has_lazy_constraints()
            return SolveHandle(handle, link if joins else None, unnamed) if joins or unnamed else handle
        # The control is free again, so these may ground.
        if on_core is not None and result.unsatisfiable:
            on_core(handle.core())
        if on_last is not None and (last := handle.last()) is not None:
            on_last(last)
    except BaseException:
        if search.has_started():
            with suppress(Exception):
                search.handle().__exit__(None, None, None)
        raise
    handle.__exit__(None, None, None)
    return result


def _checked(assumption: Any) -> _Assumption:  # noqa: ANN401
    if not hasattr(assumption, "__index__"):
        if not isinstance(assumption[0], Symbol):
            raise TypeError(f"an assumption is a literal, or a symbol and its truth, not {assumption!r}")
        return assumption[0], bool(assumption[1])
    if abs(literal := index(assumption)) >= _ATOM_LIMIT:
        raise OverflowError(f"{literal} is not a literal")
    return literal


def _literals(assumptions: list[_Assumption], control: clingo.Control) -> list[int]:
    literals, atoms = [], None
    for assumption in assumptions:
        if isinstance(assumption, int):
            literals.append(assumption)
            continue
        atoms = control.symbolic_atoms if atoms is None else atoms
        symbol, truth = assumption
        if (atom := atoms[symbol]) is not None:
            literals.append(atom.literal if truth else -atom.literal)
        elif truth:
            # An unknown atom is false, and so is any contradiction.
            return [1, -1]
    return literals
