"""clingo's backend. What later rules can match, and what bears on the hand-over, goes through the link."""

from collections.abc import Sequence
from typing import Any, Literal

import clingo
from clingo import Symbol, TruthValue

from ._clingo import CallbackErrors
from ._native import Link


class Backend(clingo.Backend):
    def __init__(self, plain: clingo.Backend, link: Link, control: clingo.Control) -> None:
        super().__init__(plain._rep, plain._error)
        self._link = link
        # The link must not outlast it.
        self._control = control

    def __enter__(self) -> "Backend":
        with CallbackErrors(self._error):
            self._link.open_backend()
        return self

    def __exit__(self, *exception: Any) -> Literal[False]:  # noqa: ANN401
        with CallbackErrors(self._error):
            self._link.close_backend()
        return False

    def add_atom(self, symbol: Symbol | None = None) -> int:
        return super().add_atom() if symbol is None else self._link.backend_atom(symbol._rep)

    def add_external(self, atom: int, value: TruthValue = TruthValue.False_) -> None:
        with CallbackErrors(self._error):
            self._link.backend_external(atom, value.value)

    def add_acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        self._link.before_edge()
        super().add_acyc_edge(node_u, node_v, condition)
