"""What a run of a grounder costs. CPU time, so that a busy machine changes little."""

import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

MAX_MEMORY_BYTES = 4 << 30


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(command: list[str], program: Path, max_seconds: int) -> Usage | None:
    """None if the run fails or passes a limit."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (max_seconds, max_seconds))
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY_BYTES, MAX_MEMORY_BYTES))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    with tempfile.NamedTemporaryFile("r") as peak:
        # Measured from Python, the peak would include the interpreter that was forked.
        timed = ["time", "-f", "%M", "-o", peak.name, *command, str(program)]
        before = children_seconds()
        run = subprocess.run(timed, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, preexec_fn=limit)
        if run.returncode != 0 or b"*** ERROR" in run.stderr:
            return None
        return Usage(children_seconds() - before, int(peak.read()) / 1024)
