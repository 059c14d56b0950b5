"""Counts the groundings of all processes under the launcher, for `--report`.

Each grounding appends a line to one file, and a parent of the program sums them up. So nothing is lost
however a process ends.
"""

import os
import signal
from contextlib import suppress
from typing import NoReturn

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
    """Returns the path of the file, in a child that is to run the program."""
    import tempfile

    file, path = tempfile.mkstemp(prefix="asp-ground-")
    os.close(file)
    if child := os.fork():
        code = _wait_for(child)
        with open(path) as lines:
            rows = [line.split() for line in lines if line.endswith("\n")]
        os.remove(path)
        write_to_stderr(_summary(rows))
        _exit_as(code)
    return path


def _wait_for(child: int) -> int:
    def pass_on(number: int, _frame: object) -> None:
        if number != signal.SIGINT or not _is_in_foreground():
            with suppress(ProcessLookupError):
                os.kill(child, number)

    for number in signal.SIGINT, signal.SIGTERM, signal.SIGHUP:
        signal.signal(number, pass_on)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def _is_in_foreground() -> bool:
    """Whether the child gets a terminal's Ctrl-C by itself."""
    with suppress(OSError), open("/dev/tty", "rb", buffering=0) as terminal:
        return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    return False


def _summary(rows: list[list[str]]) -> str:
    def counted(number: int, one: str, several: str) -> str:
        return f"{number:,} {one if number == 1 else several}"

    programs = counted(sum(int(row[1]) for row in rows), "program", "programs")
    calls = counted(len(rows), "call", "calls")
    processes = counted(len({row[0] for row in rows}), "process", "processes")
    seconds = sum(float(row[2]) for row in rows)
    return f"asp_ground: grounded {programs} in {seconds:.3f} s ({calls}, {processes})\n"


def _exit_as(code: int) -> NoReturn:
    """A negative code is that of a signal."""
    if code < 0:
        with suppress(OSError):
            signal.signal(-code, signal.SIG_DFL)
        os.kill(os.getpid(), -code)
    os._exit(code if code >= 0 else 128 - code)
