"""`clingo_main` with our control, and what the `clingo` command does for an application without `main`."""

import sys
from collections.abc import Sequence
from itertools import count
from typing import Any

import clingo
from clingo import Function, Number, SymbolType

from . import _scripts
from ._clingo import MainError, allow_main_errors, overrides, plain_main
from ._control import Control, Invocation

_HOOKS = (
    "program_name",
    "version",
    "message_limit",
    "logger",
    "print_model",
    "register_options",
    "validate_options",
)


def clingo_main(application: Any, arguments: Sequence[str] | None = None) -> int:  # noqa: ANN401
    """As `clingo.clingo_main`, but the application's `main` gets an `asp_ground.Control`."""
    arguments = sys.argv[1:] if arguments is None else arguments
    outer = Control._invocation
    Control._invocation = Invocation(
        arguments,
        application.logger if overrides(application, "logger") else None,
        application.message_limit if overrides(application, "message_limit") else outer.message_limit,
    )
    allow_main_errors()
    try:
        return plain_main(_Wrapper(application), arguments)  # type: ignore[arg-type]
    finally:
        Control._invocation = outer


class _Wrapper:
    def __init__(self, application: Any) -> None:  # noqa: ANN401
        self._application = application

    def __getattr__(self, name: str) -> object:
        if name in _HOOKS and overrides(self._application, name):
            return getattr(self._application, name)
        raise AttributeError(name)

    def main(self, given: clingo.Control, files: Sequence[str]) -> None:
        # Kept, since the solver may call into it until `clingo_main` returns.
        self._control = control = given if isinstance(given, Control) else Control(given._rep)
        if overrides(self._application, "main"):
            self._application.main(control, files)
        else:
            run_like_clingo(control, files, may_hide=False)


def run_like_clingo(control: Control, files: Sequence[str], *, may_hide: bool) -> None:
    """`may_hide` promises that the caller will not ask for hidden atoms."""
    try:
        for file in files or ["-"]:
            control.load(file)
        if main := _scripts.find_main():
            main(control)
        elif control._engine.includes_incmode():
            _solve_incrementally(control)
        else:
            # With that assumption, clasp would not see that its first answer is the only one.
            control.enable_enumeration_assumption = False
            control._ground([("base", [])], None, is_only=may_hide)
            control.solve()
    except Exception as error:
        raise MainError(_describe(error)) from None


def _describe(error: Exception) -> str:
    """A fault in a script needs its traceback. One that clingo or we have reported does not."""
    import traceback

    last_frame = [frame for frame, _ in traceback.walk_tb(error.__traceback__)][-1]
    package = last_frame.f_globals.get("__name__", "").partition(".")[0]
    if isinstance(error, RuntimeError | MemoryError) and package in ("clingo", "asp_ground"):
        return str(error)
    return "".join(traceback.format_exception(error))


def _solve_incrementally(control: Control) -> None:
    """`#include <incmode>.`"""
    least, most = (_number(control, name) for name in ("imin", "imax"))
    stop = control.get_const("istop")
    goal = "SAT" if stop is None else stop.string if stop.type == SymbolType.String else str(stop)
    control.add("check", ["t"], "#external query(t).")
    for step in count() if most is None else range(most):
        time = [Number(step)]
        control.ground([("check", time), ("step", time) if step else ("base", [])])
        control.assign_external(Function("query", time), True)
        result = control.solve()
        goes_on = goal in ("SAT", "UNSAT", "UNKNOWN") and str(result) != goal
        if result.interrupted or step + 1 == most or (step + 1 >= (least or 0) and not goes_on):
            return
        control.release_external(Function("query", time))


def _number(control: Control, name: str) -> int | None:
    value = control.get_const(name)
    return value.number if value is not None and value.type == SymbolType.Number else None
