"""Counts the groundings of all processes under the launcher, for `--report`.

Each grounding appends a line to one file, and the launcher sums them up at its exit. If it ends without
Python's exit handlers, a process that has waited for that does it.
"""

import atexit
import os
from contextlib import suppress
from typing import TextIO

from ._messages import write_to_stderr


class Tally:
    def __init__(self, path: str) -> None:
        self._path = path

    def count(self, seconds: float, *, starts_program: bool) -> None:
        # The file is gone if this process has outlived the launcher.
        with suppress(OSError):
            file = os.open(self._path, os.O_WRONLY | os.O_APPEND)
            try:
                os.write(file, f"{os.getpid()} {starts_program:d} {seconds}\n".encode())
            finally:
                os.close(file)


def report_at_exit() -> str:
    """Returns the path of the file. Raises `OSError` if there can be none."""
    import tempfile

    file, path = tempfile.mkstemp(prefix="asp-ground-")
    lines, launcher = os.fdopen(file), os.getpid()
    alive = _start_watcher(lines, path)

    @atexit.register
    def report() -> None:
        if os.getpid() == launcher:
            with suppress(OSError):
                os.write(alive, b".")
            _report(lines, path)

    return path


def _start_watcher(lines: TextIO, path: str) -> int:
    """It reports when the returned pipe is closed, unless that has had a byte. It is nobody's child."""
    watched, alive = os.pipe()
    if child := os.fork():
        os.close(watched)
        with suppress(ChildProcessError):
            os.waitpid(child, 0)
        return alive
    try:
        # A signal for the program's group must not end it.
        os.setsid()
        if not os.fork():
            for descriptor in {0, 1, alive} - {watched, lines.fileno()}:
                with suppress(OSError):
                    os.close(descriptor)
            if not os.read(watched, 1):
                _report(lines, path)
    finally:
        os._exit(0)


def _report(lines: TextIO, path: str) -> None:
    with suppress(OSError):
        os.remove(path)
    with suppress(OSError), lines:
        write_to_stderr(_summary([line.split() for line in lines if line.endswith("\n")]))


def _summary(rows: list[list[str]]) -> str:
    def counted(number: int, one: str, several: str) -> str:
        return f"{number:,} {one if number == 1 else several}"

    programs = counted(sum(int(row[1]) for row in rows), "program", "programs")
    calls = counted(len(rows), "call", "calls")
    processes = counted(len({row[0] for row in rows}), "process", "processes")
    seconds = sum(float(row[2]) for row in rows)
    return f"asp_ground: grounded {programs} in {seconds:.3f} s ({calls}, {processes})\n"
