"""Runs the grounder under test."""

import json
import re
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass

METHODS = ("decompose", "decouple", "count", "chain")
DEMAND_EFFECTS = ("dropped", "restricted", "linearized")
REWRITES = ("decompose", "count", "chain", "respelt", "guard", "minimize", "unfold", *DEMAND_EFFECTS)
STRATEGIES = ("auto", "standard", "paper", *METHODS, "eager")

# Far more than any profile needs. It stops a runaway grounding before that fills the memory.
MAX_RULES = 2_000_000

_LOCATED_ERROR = re.compile(r":\d+:\d+\S*: error:")


@dataclass(frozen=True)
class Grounding:
    """One finished run."""

    code: int
    output: str
    messages: str
    # The methods and other rewrites that `--explain` names for any rule.
    methods: frozenset[str]

    @property
    def refused(self) -> bool:
        return self.code == 1 and _LOCATED_ERROR.search(self.messages) is not None

    @property
    def may_repeat_answers(self) -> bool:
        return "decouple" in self.methods and "--project" in self.messages


@dataclass(frozen=True)
class Grounder:
    path: str
    # Whether to ask for `--text` instead of aspif.
    text: bool
    timeout: float

    def run(self, program: str, strategy: str) -> Grounding | None:
        """Ground a program; `None` if that takes too long."""
        command = [self.path, f"--strategy={strategy}", "--explain=json", f"--max-rules={MAX_RULES}"]
        command += ["--text"] if self.text else []
        try:
            done = subprocess.run(command, input=program.encode(), capture_output=True, timeout=self.timeout)
        except subprocess.TimeoutExpired:
            return None
        lines = done.stderr.decode(errors="replace").splitlines()
        methods = frozenset(m for line in lines if line.startswith("{") for m in _rewrites(line))
        messages = "\n".join(line for line in lines if not line.startswith("{"))
        return Grounding(done.returncode, done.stdout.decode(errors="replace"), messages, methods)


def _rewrites(explanation: str) -> Iterator[str]:
    rule = json.loads(explanation)
    yield from rule["methods"]
    if rule["demand"]:
        yield rule["demand"]["effect"]
    if any("respelt" in decision["reason"] for decision in rule["decisions"]):
        yield "respelt"
