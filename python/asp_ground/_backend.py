"""clingo's backend, which also tells the engine of the atoms that later rules can match."""

from typing import Any

import clingo
from clingo import Symbol, TruthValue

from ._native import Engine


class Backend(clingo.Backend):
    def __init__(self, plain: clingo.Backend, engine: Engine) -> None:
        super().__init__(plain._rep, plain._error)
        self._engine = engine
        self._symbols: dict[int, int] = {}
        self._externals: dict[int, TruthValue] = {}

    def __enter__(self) -> "Backend":
        self._engine.before_backend()
        super().__enter__()
        return self

    def __exit__(self, *exception: Any) -> Any:  # noqa: ANN401
        result = super().__exit__(*exception)
        symbols, externals = self._symbols, self._externals
        self._symbols, self._externals = {}, {}
        self._engine.after_backend(
            list(symbols.values()), [symbols[atom] for atom in externals if atom in symbols]
        )
        for atom, value in externals.items():
            if value == TruthValue.Release:
                self._engine.after_release(atom)
        return result

    def add_atom(self, symbol: Symbol | None = None) -> int:
        atom = super().add_atom(symbol)
        if symbol is not None:
            self._symbols[atom] = symbol._rep
        return atom

    def add_external(self, atom: int, value: TruthValue = TruthValue.False_) -> None:
        super().add_external(atom, value)
        self._externals[atom] = value
