"""Runs a command and reports its time, memory and output."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from typing import IO

# -E: with PYTHONUNBUFFERED set, clingo writes ten times slower.
CLINGO = [sys.executable, "-E", "-m", "clingo"]

# A solver's exit code tells its result.
GOOD_ENDS = (0, 10, 20, 30)


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output_megabytes: float


def run(command: list[str], limit: float, output: IO[bytes]) -> Run | None:
    """None if it takes longer than `limit` seconds."""
    with tempfile.NamedTemporaryFile("r") as usage:
        # Measured from Python, the peak would include the interpreter that was forked.
        timed = ["time", "--quiet", "-f", "%M", "-o", usage.name, *command]
        started = time.perf_counter()
        with subprocess.Popen(timed, stdout=output, stderr=subprocess.PIPE, start_new_session=True) as child:
            try:
                _, messages = child.communicate(timeout=limit)
            except subprocess.TimeoutExpired:
                os.killpg(child.pid, signal.SIGKILL)
                return None
        seconds = time.perf_counter() - started
        if child.returncode not in GOOD_ENDS or b"*** ERROR" in messages:
            sys.exit(f"{' '.join(command)} failed:\n{messages.decode()}")
        return Run(seconds, int(usage.read()) / 1024, os.fstat(output.fileno()).st_size / 1e6)


def ground(command: list[str], limit: float) -> Run | None:
    """The fastest of up to three runs into a file, fewer if they are long."""
    runs: list[Run] = []
    while len(runs) < 3 and sum(done.seconds for done in runs) < 2:
        with tempfile.TemporaryFile() as output:
            result = run(command, limit, output)
        if result is None:
            return None
        runs.append(result)
    return min(runs, key=lambda done: done.seconds)


def ground_and_solve(command: list[str], limit: float) -> float | None:
    """The seconds until clasp has a first answer set."""
    with tempfile.NamedTemporaryFile() as program, tempfile.TemporaryFile() as verdict:
        grounding = run(command, limit, program)
        if grounding is None:
            return None
        solving = run([*CLINGO, "--mode=clasp", "-q", program.name], limit - grounding.seconds, verdict)
        if solving is None:
            return None
        verdict.seek(0)
        if b"\nSATISFIABLE" not in verdict.read():
            sys.exit(f"{' '.join(command)} has no answer set, but every workload should")
        return grounding.seconds + solving.seconds


def solve(command: list[str], limit: float) -> float | None:
    """The seconds until a command that grounds and solves has a first answer set."""
    with tempfile.TemporaryFile() as verdict:
        result = run([*command, "-q"], limit, verdict)
    return result.seconds if result else None
