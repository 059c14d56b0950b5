"""The handle of a search that runs on the caller's thread whenever a model is asked for."""

import clingo

from ._native import Link


class SolveHandle(clingo.SolveHandle):
    """Ctrl-C stops its lazy joins."""

    def __init__(self, plain: clingo.SolveHandle, link: Link) -> None:
        vars(self).update(vars(plain))
        self._link = link

    def get(self) -> clingo.SolveResult:
        return self._link.continue_search(super().get)

    def model(self) -> clingo.Model | None:
        return self._link.continue_search(super().model)
