"""Runs the grounder under test."""

import json
import re
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

METHODS = ("decompose", "decouple", "count", "chain")
DEMAND_EFFECTS = ("dropped", "restricted", "linearized")
REWRITES = ("decompose", "count", "chain", "respelt", "guard", "minimize", "unfold", *DEMAND_EFFECTS)
STRATEGIES = ("auto", "standard", "paper", *METHODS, "eager")

# More than any profile needs. It stops a runaway grounding before that fills the memory.
MAX_RULES = 500_000

_LOCATED_ERROR = re.compile(r":\d+:\d+\S*: error:")


@dataclass(frozen=True)
class Grounding:
    """One finished run."""

    code: int
    output: str
    messages: str
    # The methods and other rewrites that `--explain` names for any rule. A batch does not explain.
    methods: frozenset[str] | None

    @property
    def refused(self) -> bool:
        return self.code == 1 and _LOCATED_ERROR.search(self.messages) is not None

    @property
    def may_repeat_answers(self) -> bool:
        return "decouple" in (self.methods or ()) and "--project" in self.messages


@dataclass(frozen=True)
class Grounder:
    path: str
    # Whether to ask for `--text` instead of aspif.
    text: bool
    timeout: float
    # What batches have grounded already, by program and strategy.
    ready: Mapping[tuple[str, str], Grounding] = field(default_factory=dict)

    def run(self, program: str, strategy: str) -> Grounding | None:
        """Ground a program; `None` if that takes too long."""
        if grounding := self.ready.get((program, strategy)):
            return grounding
        done = self._start(strategy, ["--explain=json"], program)
        if done is None:
            return None
        lines = done.stderr.decode(errors="replace").splitlines()
        methods = frozenset(m for line in lines if line.startswith("{") for m in _rewrites(line))
        messages = "\n".join(line for line in lines if not line.startswith("{"))
        return Grounding(done.returncode, done.stdout.decode(errors="replace"), messages, methods)

    def prepared_for(self, programs: Sequence[str], strategies: Sequence[str]) -> "Grounder":
        """Ground them in one batch for each strategy. Starting a process takes far longer than grounding."""
        if not programs:
            return self
        with tempfile.TemporaryDirectory() as folder:
            files = {str(Path(folder, f"{index}.lp")): program for index, program in enumerate(programs)}
            for file, program in files.items():
                Path(file).write_text(program, encoding="utf-8")
            ready = {
                (files[file], strategy): grounding
                for strategy in strategies
                for file, grounding in self._batch(list(files), strategy, Path(folder, strategy))
            }
        return replace(self, ready=ready)

    def _batch(self, files: list[str], strategy: str, folder: Path) -> Iterator[tuple[str, Grounding]]:
        """The plain successes. Any other program is left to `run`, which tells more."""
        done = self._start(strategy, ["--jobs=1", f"--out-dir={folder}", "--batch", *files])
        for line in done.stdout.decode().splitlines() if done else []:
            record = json.loads(line)
            if record["status"] == "ok" and "--project" not in line:
                output = Path(record["output"]).read_text(encoding="utf-8", errors="replace")
                yield record["instance"], Grounding(0, output, "", None)

    def _start(
        self, strategy: str, arguments: list[str], stdin: str = ""
    ) -> subprocess.CompletedProcess[bytes] | None:
        command = [self.path, f"--strategy={strategy}", f"--max-rules={MAX_RULES}"]
        command += ["--text", *arguments] if self.text else arguments
        try:
            return subprocess.run(command, input=stdin.encode(), capture_output=True, timeout=self.timeout)
        except subprocess.TimeoutExpired:
            return None


def _rewrites(explanation: str) -> Iterator[str]:
    rule = json.loads(explanation)
    yield from rule["methods"]
    if rule["demand"]:
        yield rule["demand"]["effect"]
    if any("respelt" in decision["reason"] for decision in rule["decisions"]):
        yield "respelt"
