"""A line on the terminal that says how far a grounding has come."""

import os
import sys
import time
from collections.abc import Callable

# A shorter wait needs no explanation.
_QUIET_SECONDS = 1.0
_CLEAR = "\r\x1b[K"


class ProgressLine:
    """Entered for each grounding, and cleared after it."""

    def __enter__(self) -> Callable[[str | None, int, int], None]:
        self._started, self._is_shown = time.monotonic(), False
        return self._show

    def __exit__(self, *_: object) -> None:
        if self._is_shown:
            print(_CLEAR, end="", file=sys.stderr, flush=True)

    def _show(self, place: str | None, rules: int, memory_bytes: int) -> None:
        seconds = time.monotonic() - self._started
        if seconds >= _QUIET_SECONDS:
            line = f"grounding: {seconds:.0f} s, {rules:,} rules, {memory_bytes >> 20:,} MiB  {place or ''}"
            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            print(_CLEAR + line[: width - 1], end="", file=sys.stderr, flush=True)
            self._is_shown = True
