"""Compares the grounder with clingo on one program."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import partial

from .ground_program import GroundProgram
from .grounder import Grounder, Grounding
from .isolation import DiedError, isolated
from .propagation import weakness
from .queries import without_queries
from .solving import Refusal, Solution, has_aspif, solve_aspif, solve_source


class Kind(Enum):
    """What clingo makes of a program."""

    SEVERAL = "several answer sets"
    ONE = "one answer set"
    UNSATISFIABLE = "unsatisfiable"
    REFUSED = "refused"
    TOO_BIG = "skipped: too many answer sets"
    ORACLE_DIED = "skipped: clingo crashes or hangs"


class Problem(Enum):
    ANSWERS = "different answer sets"
    PROJECTIONS = "different projections"
    LEVELS = "different levels of cost"
    PROPAGATION = "weaker propagation"
    REFUSED = "wrongly refused"
    ACCEPTED = "wrongly accepted"
    UNREADABLE = "unreadable output"
    CRASH = "crash"
    TIMEOUT = "timeout"


@dataclass(frozen=True)
class Difference:
    problem: Problem
    strategy: str
    expected: Solution | Refusal
    found: Solution | Refusal
    grounding: Grounding | None


@dataclass
class Outcome:
    kind: Kind
    # For each strategy that ran with `--explain`, the methods that it used.
    methods: dict[str, frozenset[str]] = field(default_factory=dict)
    difference: Difference | None = None


@dataclass(frozen=True)
class Checker:
    grounder: Grounder
    strategies: Sequence[str]
    # Whether each solver call gets a process of its own: slower, but survives and locates a crash.
    careful: bool = False
    # Whether the ground program must also propagate as much as gringo's.
    measures_propagation: bool = False

    def check(self, program: str) -> Outcome:
        """Compare the grounder with clingo."""
        try:
            expected = self.oracle(program)
        except DiedError:
            return Outcome(Kind.ORACLE_DIED)
        return self.check_against(expected, program)

    def check_against(
        self, expected: Solution | Refusal, program: str, options: Sequence[str] = ()
    ) -> Outcome:
        """Try the strategies in turn, up to the first difference. The options are the solver's."""
        outcome = Outcome(_kind(expected))
        if outcome.kind is Kind.TOO_BIG:
            return outcome
        agreed = set()
        for strategy in self.strategies:
            grounding = self.grounder.run(program, strategy)
            if grounding is None:
                outcome.difference = Difference(Problem.TIMEOUT, strategy, expected, Refusal(""), None)
                break
            if grounding.methods is not None:
                outcome.methods[strategy] = grounding.methods
            key = (grounding.code, grounding.refused, grounding.output, grounding.may_repeat_answers)
            if key in agreed:
                continue
            found = self.solve(program, grounding, options)
            if problem := compare(expected, found, grounding):
                outcome.difference = Difference(problem, strategy, expected, found, grounding)
                break
            if self.measures_propagation and (loss := _loss(program, grounding, strategy, expected)):
                outcome.difference = Difference(
                    Problem.PROPAGATION, strategy, expected, Refusal(loss), grounding
                )
                break
            agreed.add(key)
        return outcome

    def oracle(self, program: str, options: Sequence[str] = ()) -> Solution | Refusal:
        """clingo's result. Raises `DiedError`."""
        return self._call(partial(solve_source, without_queries(program), "#project" in program, options))

    def solve(self, program: str, grounding: Grounding, options: Sequence[str] = ()) -> Solution | Refusal:
        """The solver's result on the grounder's output."""
        if grounding.code != 0:
            return Refusal(f"exit code {grounding.code}\n{grounding.messages}")
        solve = solve_source if self.grounder.text else solve_aspif
        if grounding.may_repeat_answers:
            options = [*options, "--project=show"]
        try:
            return self._call(partial(solve, grounding.output, "#project" in program, options))
        except DiedError:
            return Refusal("the solver crashes or hangs")

    def _call(self, solve: Callable[[], Solution | Refusal]) -> Solution | Refusal:
        return isolated(solve) if self.careful else solve()


def compare(expected: Solution | Refusal, found: Solution | Refusal, grounding: Grounding) -> Problem | None:
    """What is wrong with a grounding whose result is `found`, if anything."""
    if grounding.refused:
        return None if isinstance(expected, Refusal) else Problem.REFUSED
    if grounding.code != 0:
        return Problem.CRASH
    if isinstance(expected, Refusal):
        return Problem.ACCEPTED
    if isinstance(found, Refusal):
        return Problem.UNREADABLE
    if not (
        _same_sets(expected, found) if grounding.may_repeat_answers else expected.answers == found.answers
    ):
        return Problem.ANSWERS
    if expected.projections != found.projections:
        return Problem.PROJECTIONS
    return None if expected.levels == found.levels else Problem.LEVELS


def _loss(program: str, grounding: Grounding, strategy: str, expected: Solution | Refusal) -> str | None:
    if isinstance(expected, Refusal) or has_aspif(program) or without_queries(program) != program:
        return None
    return weakness(program, GroundProgram.parse(grounding.output), strategy, expected)


def _same_sets(expected: Solution, projected: Solution) -> bool:
    # Of answer sets that differ only in costs or theory atoms, projection keeps an arbitrary one.
    def shown(solution: Solution) -> set[frozenset[str]]:
        return {frozenset(t for t in terms if not t.startswith("&")) for terms, _ in solution.answers}

    same_terms = shown(expected) == shown(projected)
    return same_terms and projected.answers.keys() <= expected.answers.keys()


def _kind(result: Solution | Refusal) -> Kind:
    if isinstance(result, Refusal):
        return Kind.REFUSED
    if not result.complete:
        return Kind.TOO_BIG
    return {0: Kind.UNSATISFIABLE, 1: Kind.ONE}.get(result.answers.total(), Kind.SEVERAL)
