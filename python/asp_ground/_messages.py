"""Passes the engine's messages to a logger, under the rules of clingo's."""

import os
import sys
from collections.abc import Iterable
from contextlib import suppress

from clingo.core import Logger, MessageCode

from ._native import ProgramError

_CATEGORIES = {
    "atom-undefined": "AtomUndefined",
    "file-included": "FileIncluded",
    "operation-undefined": "OperationUndefined",
    "global-variable": "GlobalVariable",
    "other": "Other",
}


def write_to_stderr(text: str) -> None:
    """As for clingo, a stream that is full or closed is no error. Nothing stays in a buffer to fail later."""
    with suppress(OSError, ValueError):
        if sys.stderr is not sys.__stderr__:
            print(text, end="", file=sys.stderr, flush=True)
        elif sys.stderr:
            sys.stderr.flush()
            rest = text.encode(errors="replace")
            while rest:
                rest = rest[os.write(sys.stderr.fileno(), rest) :]


class Log:
    def __init__(self, logger: Logger | None, limit: int) -> None:
        self._logger = logger
        self._allowance = limit
        self._muted: set[str] = set()

    def switch(self, value: str) -> None:
        """Follows a `-W` option."""
        name = value.removeprefix("no-")
        codes = {code for key, code in _CATEGORIES.items() if name in (key, "all", "none")}
        self._muted = self._muted | codes if value.startswith("no") else self._muted - codes

    def write(self, messages: Iterable[tuple[str, str]]) -> None:
        for code, text in messages:
            # The cause of a failure is never left out.
            if code != "RuntimeError" and (code in self._muted or self._allowance <= 0):
                continue
            self._allowance -= 1
            if self._logger:
                self._logger(MessageCode[code], text)
            else:
                write_to_stderr(text + "\n")

    def failure(self, error: ProgramError, summary: str) -> RuntimeError:
        """Logs the messages. `summary` is clingo's text for the exception, on which clients rely."""
        messages, cause = error.args
        self.write(messages)
        # clingo has this one in the exception.
        redefinitions = (text for _, text in messages if ": error: redefinition of atom" in text)
        return RuntimeError(cause or next(redefinitions, summary).partition("\n")[0])
