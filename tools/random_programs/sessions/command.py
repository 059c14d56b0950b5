"""Solves in one shot as the command does. Only that drops hidden atoms, and lets clasp eliminate ours."""

import json
import os
import tempfile
from collections import Counter
from collections.abc import Callable, Sequence

from ..solving import Answer, Refusal, Solution
from .client import Result, summarize
from .options import Options

# The exit code for an error.
_ERROR = 65


def run(main: Callable[[Sequence[str]], int], program: str, options: Options) -> list[Result]:
    """It takes over the standard streams, and so is for a child process. Wrong options give no result."""
    with tempfile.NamedTemporaryFile("w", suffix=".lp") as source, tempfile.TemporaryFile() as output:
        source.write(program)
        source.flush()
        streams = [os.dup(1), os.dup(2)]
        with open(os.devnull, "wb") as nowhere:
            os.dup2(output.fileno(), 1)
            os.dup2(nowhere.fileno(), 2)
        code = main([source.name, "--outf=2", "--quiet=0", *options.arguments()])
        for number, stream in enumerate(streams, 1):
            os.dup2(stream, number)
            os.close(stream)
        output.seek(0)
        printed = output.read()
    if not printed:
        return []
    if code & _ERROR == _ERROR:
        return [Refusal(f"exit code {code}")]
    # The levels have no names here, and a grounder may leave out one at which nothing costs.
    answers: list[Answer] = [
        (frozenset(witness["Value"]), tuple((0, cost) for cost in witness.get("Costs", ()) if cost))
        for witness in json.loads(printed)["Call"][0].get("Witnesses", ())
    ]
    return [summarize(options.question, [(answer, False) for answer in answers])]


def as_printed(solution: Solution) -> Solution:
    """Without the names of the levels."""
    answers = solution.answers.elements()
    return Solution(Counter((shown, tuple((0, cost) for _, cost in costs)) for shown, costs in answers))
