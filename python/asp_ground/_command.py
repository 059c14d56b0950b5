"""What the `clingo` command does for an application without a `main`.

clasp works otherwise if no step follows: it simplifies more, ends at once on a signal, and does not mark its
output as incremental. clingo decides that when it has read the program, but for a `main` it decides before.
So the command starts for one shot. If the program then needs another start, it is carried over to a second
run, and neither the end of the first nor the start of the second is printed.
"""

import os
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

from . import _scripts
from ._clingo import MainError, overrides
from ._control import Control
from ._native import ReadProgram, exit_process, flush_c_streams
from ._run import OutOfMemory, Run, given_options


class Command:
    def prepare(self, control: Control) -> None:
        """Comes before anything else in each run."""

    def conclude(self) -> None:
        """Comes before clingo's summary."""

    def may_end_process(self) -> bool:
        """Whether the process may end with the summary, which spares freeing the solver."""
        return False

    def run(self, application: Any, arguments: list[str]) -> int:  # noqa: ANN401
        self._application, self._arguments = application, arguments
        self._carried: _Carried | None = None
        self._first_arguments = self._arguments_for(has_steps=False)
        self._first = Run(self._application, self._first_arguments, self._read)
        code = self._first.start()
        return code if self._carried is None else self._run_again(self._carried)

    def _arguments_for(self, *, has_steps: bool) -> list[str]:
        wanted = {"single-shot": not has_steps, "fast-exit": self.may_end_process()}
        given = given_options(self._arguments)
        return [f"--{name}" for name in wanted if wanted[name] and name not in given] + self._arguments

    def _read(self, control: Control, files: Sequence[str]) -> None:
        self.prepare(control)
        with self._reporting_errors():
            _load(control, files or ["-"])
            arguments = self._arguments_for(
                has_steps=control._link.includes_incmode() or bool(_scripts.find_main())
            )
            if arguments == self._first_arguments:
                self._work(control)
                return
        self._carried = _Carried(control._link.take_program(), arguments)
        if self._first.ends_process:
            exit_process(self._run_again(self._carried))

    def _run_again(self, carried: "_Carried") -> int:
        def main(control: Control, _files: Sequence[str]) -> None:
            carried.arrive()
            self.prepare(control)
            with self._reporting_errors():
                control._link.put_program(carried.program)
                self._work(control)

        try:
            return Run(self._application, carried.arguments, main, repeats=True).start()
        finally:
            carried.arrive()

    def _work(self, control: Control) -> None:
        if main := _scripts.find_main():
            # It may look at the atoms at once, so no source can wait any longer.
            control.add("")
            main(control)
        else:
            control._run(may_hide=not overrides(self._application, "print_model"))

    @contextmanager
    def _reporting_errors(self) -> Iterator[None]:
        try:
            yield
        except MemoryError:
            raise OutOfMemory("std::bad_alloc") from None
        except Exception as error:
            raise MainError(_describe(error)) from None
        finally:
            self.conclude()


class _Carried:
    """A program on its way to the second run. Until it arrives, nothing is printed."""

    def __init__(self, program: ReadProgram, arguments: list[str]) -> None:
        self.program, self.arguments = program, arguments
        self._seconds_left = signal.getitimer(signal.ITIMER_REAL)[0]
        self._streams: dict[int, int] = {}
        flush_c_streams()
        with open(os.devnull, "wb") as nowhere:
            for stream in {1, 2} - {nowhere.fileno()}:
                with suppress(OSError):
                    self._streams[stream] = os.dup(stream)
                    os.dup2(nowhere.fileno(), stream)

    def arrive(self) -> None:
        flush_c_streams()
        while self._streams:
            stream, saved = self._streams.popitem()
            os.dup2(saved, stream)
            os.close(saved)
        # The second run has started `--time-limit` afresh.
        if seconds := self._seconds_left:
            signal.setitimer(signal.ITIMER_REAL, seconds)
            self._seconds_left = 0


def _load(control: Control, files: Sequence[str]) -> None:
    """As clingo does: from the last file to the first, and on after a fault, so as to report on all."""
    failure = None
    control._reads_for_command = True
    for file in reversed(files):
        try:
            control.load(file)
        except RuntimeError as error:
            failure = failure or error
    control._reads_for_command = False
    if failure:
        raise failure


def _describe(error: Exception) -> str:
    """A fault in a script needs its traceback. One that clingo or we have reported does not."""
    import traceback

    last_frame = [frame for frame, _ in traceback.walk_tb(error.__traceback__)][-1]
    package = last_frame.f_globals.get("__name__", "").partition(".")[0]
    if isinstance(error, RuntimeError) and package in ("clingo", "asp_ground"):
        return str(error)
    return "".join(traceback.format_exception(error))
