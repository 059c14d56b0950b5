"""Controls with a planted fault, to see that the comparison finds it."""

import os
import re
from collections.abc import Sequence
from typing import Any

import clingo

import asp_ground


def _now_and_then() -> bool:
    """In one run of ten, and not again when the run is repeated."""
    return os.urandom(1)[0] < 26


class _DropsConstraints(asp_ground.Control):
    def _add2(self, name: str, parameters: Sequence[str], program: str) -> None:
        super()._add2(name, parameters, re.sub(r"(?m)^:-.*", "", program) if _now_and_then() else program)


class _RepeatsAnswers(asp_ground.Control):
    def _add2(self, name: str, parameters: Sequence[str], program: str) -> None:
        super()._add2(name, parameters, program)
        if _now_and_then():
            with self.backend() as backend:
                backend.add_rule([backend.add_atom()], choice=True)


class _ForgetsExternals(asp_ground.Control):
    def assign_external(self, external: clingo.Symbol | int, truth: bool | None) -> None:
        if not _now_and_then():
            super().assign_external(external, truth)


class _HidesConflicts(asp_ground.Control):
    @property
    def is_conflicting(self) -> bool:
        return False


class _HidesBackendAtoms(asp_ground.Control):
    def backend(self) -> clingo.Backend:
        return clingo.Control.backend(self)


class _GroundsWhenRefused(asp_ground.Control):
    def ground(self, parts: Any = (("base", ()),), context: object = None) -> None:  # noqa: ANN401
        for part in parts if any(isinstance(value, int) for _, values in parts for value in values) else ():
            super().ground([part], context)
        super().ground(parts, context)


FAULTS: dict[str, type[asp_ground.Control]] = {
    "drops-constraints": _DropsConstraints,
    "repeats-answers": _RepeatsAnswers,
    "forgets-externals": _ForgetsExternals,
    "hides-conflicts": _HidesConflicts,
    "hides-backend-atoms": _HidesBackendAtoms,
    "grounds-when-refused": _GroundsWhenRefused,
}
