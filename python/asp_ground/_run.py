"""One call of clingo's own `clingo_main`, whose `main` gets our control."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import clingo

from ._clingo import MainError, keep_main_errors, overrides, plain_main
from ._control import Control, Invocation
from ._native import arguments_for_clingo, grounder_options

_HOOKS = ("program_name", "version", "message_limit", "logger", "print_model")

# clasp's exit codes, to which it adds that of the last result.
_ERROR = 65
_OUT_OF_MEMORY = 33

Main = Callable[[Control, Sequence[str]], None]


class OutOfMemory(MainError):
    """clingo takes any failure of a `main` for an error, so the exit code is mended afterwards."""


def given_options(arguments: Sequence[str]) -> set[str]:
    return {name for name, _ in grounder_options(arguments)}


class Run:
    """To clingo it is the application. If it `repeats` a run, the real one does not get its options again."""

    def __init__(self, application: Any, arguments: list[str], main: Main, *, repeats: bool = False) -> None:  # noqa: ANN401
        self._application, self._arguments, self._main, self._repeats = application, arguments, main, repeats
        self._own_options: _OwnOptions | None = None
        self._is_out_of_memory = False

    @property
    def ends_process(self) -> bool:
        """Whether clingo will exit after its summary, and not return."""
        return "fast-exit" in given_options(self._arguments)

    def start(self) -> int:
        keep_main_errors()
        outer = Control._invocation
        try:
            code = plain_main(self, arguments_for_clingo(self._arguments, True))  # type: ignore[arg-type]
        finally:
            Control._invocation = outer
        return code & ~_ERROR | _OUT_OF_MEMORY if self._is_out_of_memory else code

    def __getattr__(self, name: str) -> object:
        if name in _HOOKS and overrides(self._application, name):
            return getattr(self._application, name)
        raise AttributeError(name)

    def register_options(self, options: clingo.ApplicationOptions) -> None:
        if overrides(self._application, "register_options"):
            self._own_options = _OwnOptions(options, ignores_values=self._repeats)
            self._application.register_options(self._own_options)

    def validate_options(self) -> object:
        is_asked = overrides(self._application, "validate_options") and not self._repeats
        return self._application.validate_options() if is_asked else True

    def main(self, given: clingo.Control, files: Sequence[str]) -> None:
        Control._invocation = Invocation(
            self._own_options.without_these(self._arguments) if self._own_options else self._arguments,
            getattr(self, "logger", None),
            getattr(self, "message_limit", 20),
        )
        # Kept, since the solver may call into it until `clingo_main` returns.
        self._control = Control(given._rep)
        try:
            self._main(self._control, files)
        except OutOfMemory:
            self._is_out_of_memory = True
            if self.ends_process:
                _leave_summary_to_child()
            raise


def _leave_summary_to_child() -> None:
    """Under `--fast-exit` clingo ends the process after its summary. Only a parent can change the code."""
    with suppress(OSError, AttributeError):
        if child := os.fork():
            os.waitpid(child, 0)
            os._exit(_OUT_OF_MEMORY)


class _OwnOptions(clingo.ApplicationOptions):
    """Notes an application's options. The grounder must not take one, or its value, for one of its own."""

    def __init__(self, plain: clingo.ApplicationOptions, *, ignores_values: bool) -> None:
        vars(self).update(vars(plain))
        self._ignores_values = ignores_values
        self._takes_value: dict[str, bool] = {}

    def add(
        self,
        group: str,
        option: str,
        description: str,
        parser: Callable[[str], bool],
        multi: bool = False,
        argument: str | None = None,
    ) -> None:
        self._note(option, takes_value=True)
        parser = (lambda _: True) if self._ignores_values else parser
        super().add(group, option, description, parser, multi, argument)

    def add_flag(self, group: str, option: str, description: str, target: clingo.Flag) -> None:
        self._note(option, takes_value=False)
        super().add_flag(group, option, description, target)

    def _note(self, option: str, *, takes_value: bool) -> None:
        """`option` is a name, perhaps with a letter and a level of help: `name,n,@2`."""
        name, *rest = option.split(",")
        spellings = [f"--{name}", *(f"-{letter}" for letter in rest if not letter.startswith("@"))]
        self._takes_value.update(dict.fromkeys(spellings, takes_value))

    def without_these(self, arguments: list[str]) -> list[str]:
        kept, rest = [], iter(arguments)
        for argument in rest:
            if argument.partition("=")[0] not in self._takes_value:
                kept.append(argument)
            elif self._takes_value.get(argument):
                next(rest, None)
        return kept
