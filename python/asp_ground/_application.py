"""`clingo_main` with our control, and what the `clingo` command does for an application without `main`."""

import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import clingo

from . import _scripts
from ._clingo import MainError, allow_main_errors, overrides, plain_main
from ._control import Control, Invocation
from ._native import grounder_options

_HOOKS = (
    "program_name",
    "version",
    "message_limit",
    "logger",
    "print_model",
    "register_options",
    "validate_options",
)

# clasp's exit codes, to which it adds that of the last result.
_ERROR = 65
_OUT_OF_MEMORY = 33


class OutOfMemory(MainError):
    """clingo takes any failure of a `main` for an error, so the exit code is mended afterwards."""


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
    wrapper = _Wrapper(application, exits_itself="fast-exit" in dict(grounder_options(list(arguments))))
    try:
        code = plain_main(wrapper, arguments)  # type: ignore[arg-type]
        return code & ~_ERROR | _OUT_OF_MEMORY if wrapper.is_out_of_memory else code
    finally:
        Control._invocation = outer


class _Wrapper:
    def __init__(self, application: Any, *, exits_itself: bool) -> None:  # noqa: ANN401
        self._application = application
        self._exits_itself = exits_itself
        self.is_out_of_memory = False

    def __getattr__(self, name: str) -> object:
        if name in _HOOKS and overrides(self._application, name):
            return getattr(self._application, name)
        raise AttributeError(name)

    def main(self, given: clingo.Control, files: Sequence[str]) -> None:
        # Kept, since the solver may call into it until `clingo_main` returns.
        self._control = control = given if isinstance(given, Control) else Control(given._rep)
        try:
            if overrides(self._application, "main"):
                self._application.main(control, files)
            else:
                run_like_clingo(control, files, may_hide=False)
        except OutOfMemory:
            self.is_out_of_memory = True
            if self._exits_itself:
                _leave_summary_to_child()
            raise


def _leave_summary_to_child() -> None:
    """Under `--fast-exit` clingo ends the process after its summary. Only a parent can change the code."""
    with suppress(OSError, AttributeError):
        if child := os.fork():
            os.waitpid(child, 0)
            os._exit(_OUT_OF_MEMORY)


def run_like_clingo(control: Control, files: Sequence[str], *, may_hide: bool) -> None:
    """`may_hide` promises that the caller will not ask for hidden atoms."""
    try:
        control._reads_for_command = True
        for file in files or ["-"]:
            control.load(file)
        control._reads_for_command = False
        if main := _scripts.find_main():
            # It may look at the atoms at once, so no source can wait any longer.
            control.add("")
            main(control)
        else:
            control._run(may_hide=may_hide)
    except MemoryError:
        raise OutOfMemory("std::bad_alloc") from None
    except Exception as error:
        raise MainError(_describe(error)) from None


def _describe(error: Exception) -> str:
    """A fault in a script needs its traceback. One that clingo or we have reported does not."""
    import traceback

    last_frame = [frame for frame, _ in traceback.walk_tb(error.__traceback__)][-1]
    package = last_frame.f_globals.get("__name__", "").partition(".")[0]
    if isinstance(error, RuntimeError) and package in ("clingo", "asp_ground"):
        return str(error)
    return "".join(traceback.format_exception(error))
