"""A line on the terminal that says how far a grounding has come."""

import os
import sys
import time

from ._messages import write_to_stderr

# A shorter wait needs no explanation.
_QUIET_SECONDS = 1.0
_CLEAR = "\r\x1b[K"


class ProgressLine:
    def __init__(self) -> None:
        self._started: float | None = None
        self._is_shown = False

    def show(self, place: str | None, rules: int, memory_bytes: int) -> None:
        """The first call after `clear` starts the clock."""
        self._started = self._started or time.monotonic()
        seconds = time.monotonic() - self._started
        if seconds >= _QUIET_SECONDS and sys.stderr.isatty():
            line = f"grounding: {seconds:.0f} s, {rules:,} rules, {memory_bytes >> 20:,} MiB  {place or ''}"
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            write_to_stderr(_CLEAR + line[: width - 1])
            self._is_shown = True

    def clear(self) -> None:
        if self._is_shown:
            write_to_stderr(_CLEAR)
        self._started, self._is_shown = None, False
