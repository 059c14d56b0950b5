"""Runs clingo in child processes, because some programs crash it or never finish."""

import os
import pickle
import signal
import tempfile
import traceback
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Generic, NoReturn, TypeVar

# Processor time, so that a busy machine changes no result.
SECONDS_PER_ITEM = 2

T = TypeVar("T")


class DiedError(Exception):
    """The child crashed or ran out of time."""


class Child(Generic[T]):
    """A forked process that computes items until it is done or dies."""

    def __init__(self, produce: Callable[[], Iterable[T]]) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115 (`items` closes it)
        self._pid = os.fork()
        if self._pid == 0:
            self._run(produce)

    def items(self) -> list[T]:
        """Wait for the child, and return what it finished."""
        _, status = os.waitpid(self._pid, 0)
        if os.waitstatus_to_exitcode(status) > 0:
            raise RuntimeError("a child process raised an exception")
        items = []
        with self._file, suppress(EOFError, pickle.UnpicklingError):
            self._file.seek(0)
            while True:
                items.append(pickle.load(self._file))
        return items

    def cancel(self) -> None:
        os.kill(self._pid, signal.SIGKILL)
        self.items()

    def _run(self, produce: Callable[[], Iterable[T]]) -> NoReturn:
        try:
            # With no handler the timer's signal ends the process, even inside native code.
            signal.setitimer(signal.ITIMER_PROF, SECONDS_PER_ITEM)
            for item in produce():
                pickle.dump(item, self._file)
                self._file.flush()
                signal.setitimer(signal.ITIMER_PROF, SECONDS_PER_ITEM)
            os._exit(0)
        except Exception:
            traceback.print_exc()
        finally:
            os._exit(1)


def isolated(compute: Callable[[], T]) -> T:
    """The result of `compute`, from a child process."""
    items = Child(lambda: [compute()]).items()
    if not items:
        raise DiedError
    return items[0]
