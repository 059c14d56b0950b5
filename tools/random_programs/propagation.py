"""Compares what the solver has left to guess in the grounder's program and in gringo's.

Equal answer sets can hide a translation that stalls the search. So some guesses of an answer set are assumed,
and both programs are looked at when propagation has ended, before the solver's first decision.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from clingo import Assignment, BackendType, Control, PropagateInit

from .ground_program import GroundProgram
from .solving import Solution
from .trees import HELPER, Functions

ANSWERS_TRIED = 4
SHARES_OF_GUESSES = (1, 0.75, 0.5, 0.25)

# Whether preprocessing sees through a small program is luck, so a loss must show with and without it.
_SOLVER_OPTIONS: list[list[str]] = [[], ["--eq=0"]]


@dataclass(frozen=True)
class Undecided:
    shown: frozenset[str] = frozenset()
    # Of the solver, helpers included.
    variables: int = 0

    def exceeds(self, other: "Undecided") -> bool:
        # Two translations have different helpers, so their number only tells if one side has none left.
        return len(self.shown) > len(other.shown) or self.variables > other.variables == 0


class _GuessNeededError(Exception):
    """Ends a search before its first decision."""


class Probe:
    """A solver that stops at its first decision. It is its own propagator."""

    def __init__(self, program: GroundProgram, options: Sequence[str]) -> None:
        self._control = Control(["--warn=none", *options])
        with self._control.backend() as backend:
            self._atoms = program.add_to(backend)
        self._literals: dict[str, int] = {}
        self._undecided = Undecided()
        self._control.register_propagator(self)  # type: ignore[arg-type]

    def undecided_after(self, values: Mapping[str, bool]) -> Undecided:
        """What propagation leaves open once these shown terms have these values."""
        known = [(self._atoms[term], value) for term, value in values.items() if term in self._atoms]
        self._undecided = Undecided()
        with suppress(_GuessNeededError):
            self._control.solve([atom if value else -atom for atom, value in known])
        return self._undecided

    def init(self, init: PropagateInit) -> None:
        self._literals = {term: init.solver_literal(atom) for term, atom in self._atoms.items()}

    def decide(self, _thread: int, assignment: Assignment, _fallback: int) -> int:
        shown = frozenset(term for term, literal in self._literals.items() if assignment.is_free(literal))
        self._undecided = Undecided(shown, len(assignment) - len(assignment.trail))
        # Even one decision could teach the solver a clause, and so strengthen the next look.
        raise _GuessNeededError


def weakness(source: str, ours: GroundProgram, strategy: str, solution: Solution) -> str | None:
    """Describes assumptions under which `ours` leaves more to guess than gringo's program for the source."""
    theirs = _ground_with_gringo(source)
    if theirs.has_theory_atoms:
        return None
    # A rewrite hides that two parts of an instance are one atom, which only shows while guesses are open.
    shares = SHARES_OF_GUESSES if strategy == "standard" else (1,)
    assumptions = list(_assumptions(theirs.guessed_terms(), shares, solution))
    loss = None
    for options in _SOLVER_OPTIONS:
        losses = _losses(Probe(ours, options), Probe(theirs, options), assumptions)
        if not (loss := next(losses, None)):
            break
    return loss


def _assumptions(
    guessed: list[str], shares: Sequence[float], solution: Solution
) -> Iterator[dict[str, bool]]:
    random = Random(0)
    answers = sorted({tuple(sorted(shown)) for shown, _ in solution.answers})
    for answer in random.sample(answers, min(len(answers), ANSWERS_TRIED)):
        for share in shares:
            yield {term: term in answer for term in random.sample(guessed, round(share * len(guessed)))}


def _losses(ours: Probe, theirs: Probe, assumptions: list[dict[str, bool]]) -> Iterator[str]:
    for values in assumptions:
        left, left_by_gringo = ours.undecided_after(values), theirs.undecided_after(values)
        if left.exceeds(left_by_gringo):
            assumed = ", ".join(term if values[term] else f"not {term}" for term in sorted(values))
            more = " ".join(sorted(left.shown - left_by_gringo.shown)) or "helper atoms"
            yield f"assuming {assumed or 'nothing'} does not decide {more}"


def _ground_with_gringo(source: str) -> GroundProgram:
    with TemporaryDirectory() as folder:
        file = Path(folder, "program.aspif")
        control = Control(["--warn=none"])
        control.register_backend(BackendType.Aspif, str(file), replace=True)
        control.add(source)
        control.ground([("base", [])], Functions())
        control.solve()
        # Only this closes the file.
        del control
        program = GroundProgram.parse(file.read_text(encoding="utf-8"))
    return replace(program, shown=[output for output in program.shown if not output[0].startswith(HELPER)])
