"""Compares what the solver has left to guess in the grounder's program and in gringo's.

Equal answer sets can hide a translation that stalls the search. So some guesses of an answer set are assumed,
and both programs are looked at when propagation has ended, before the solver's first decision.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from clingo import Assignment, BackendType, Control, PropagateInit, TruthValue

from .solving import Solution
from .trees import Functions

ANSWERS_TRIED = 4
SHARES_OF_GUESSES = (1, 0.75, 0.5, 0.25)

_RULE, _OUTPUT, _EXTERNAL, _THEORY = "1459"
_TRUTH_VALUES = (TruthValue.Free, TruthValue.True_, TruthValue.False_, TruthValue.Release)


@dataclass(frozen=True)
class Undecided:
    shown: frozenset[str]
    # Of the solver, helpers included.
    variables: int

    def exceeds(self, other: "Undecided") -> bool:
        # Two translations have different helpers, so their number only tells if one side has none left.
        return len(self.shown) > len(other.shown) or self.variables > other.variables == 0


class GroundProgram:
    """The rules of an aspif text in a solver, with an atom for each shown term."""

    def __init__(self, aspif: str, options: Sequence[str]) -> None:
        self.control = Control(["--warn=none", *options])
        self.atoms: dict[str, int] = {}
        self.guessed: set[str] = set()
        self._literals: dict[str, int] = {}
        self._undecided = Undecided(frozenset(), 0)
        self._load(aspif)
        self.control.register_propagator(self)  # type: ignore[arg-type]

    def _load(self, aspif: str) -> None:
        with self.control.backend() as backend:
            atoms: dict[int, int] = defaultdict(backend.add_atom)
            guessed: set[int] = set()
            shown: list[tuple[str, list[int]]] = []

            def literals(numbers: Sequence[int]) -> list[int]:
                return [atoms[number] if number > 0 else -atoms[-number] for number in numbers]

            for kind, _, rest in (line.partition(" ") for line in aspif.splitlines()):
                if kind == _OUTPUT:
                    length, _, rest = rest.partition(" ")
                    name, condition = rest.encode()[: int(length)], rest.encode()[int(length) :]
                    shown.append((name.decode(), literals([*map(int, condition.split()[1:])])))
                elif kind == _EXTERNAL:
                    atom, value = map(int, rest.split())
                    backend.add_external(atoms[atom], _TRUTH_VALUES[value])
                    guessed.add(atoms[atom])
                elif kind == _RULE:
                    is_choice, size, *numbers = map(int, rest.split())
                    head, (has_weights, *body) = literals(numbers[:size]), numbers[size:]
                    guessed.update(head if is_choice or size > 1 else [])
                    if has_weights:
                        pairs = list(zip(literals(body[2::2]), body[3::2], strict=True))
                        backend.add_weight_rule(head, body[0], pairs, bool(is_choice))
                    else:
                        backend.add_rule(head, literals(body[1:]), bool(is_choice))
            for term, holds in shown:
                if term not in self.atoms:
                    self.atoms[term] = backend.add_atom()
                backend.add_rule([self.atoms[term]], holds)
                self.guessed.update([term] if guessed.intersection(holds) else [])

    def undecided_after(self, values: Mapping[str, bool]) -> Undecided:
        """What propagation leaves open once the shown terms have these values."""
        self._undecided = Undecided(frozenset(), 0)
        atoms = self.atoms
        self.control.solve(
            [atoms[term] if value else -atoms[term] for term, value in values.items() if term in atoms]
        )
        return self._undecided

    def init(self, init: PropagateInit) -> None:
        self._literals = {term: init.solver_literal(atom) for term, atom in self.atoms.items()}

    def decide(self, _thread: int, assignment: Assignment, fallback: int) -> int:
        # A search would learn clauses, and so strengthen the next look.
        self.control.interrupt()
        if not self._undecided.variables:
            shown = frozenset(term for term, literal in self._literals.items() if assignment.is_free(literal))
            self._undecided = Undecided(shown, len(assignment) - len(assignment.trail))
        return fallback


def weakness(program: str, aspif: str, solution: Solution) -> str | None:
    """Describes assumptions under which `aspif` leaves more to guess than gringo's output for the program."""
    reference = _ground_with_gringo(program)
    if any(line.startswith(_THEORY) for line in reference.splitlines()):
        return None
    # Whether preprocessing sees through a small program is luck, so a loss must show with and without it.
    first, second = (
        next(_losses(GroundProgram(aspif, options), GroundProgram(reference, options), solution), None)
        for options in ([], ["--eq=0"])
    )
    return first and second


def _losses(ours: GroundProgram, theirs: GroundProgram, solution: Solution) -> Iterator[str]:
    random = Random(0)
    answers = sorted({tuple(sorted(shown)) for shown, _ in solution.answers})
    guessed = sorted(theirs.guessed)
    for answer in random.sample(answers, min(len(answers), ANSWERS_TRIED)):
        for share in SHARES_OF_GUESSES:
            values = {term: term in answer for term in random.sample(guessed, round(share * len(guessed)))}
            left, left_by_gringo = ours.undecided_after(values), theirs.undecided_after(values)
            if left.exceeds(left_by_gringo):
                assumed = ", ".join(
                    term if value else f"not {term}" for term, value in sorted(values.items())
                )
                more = " ".join(sorted(left.shown - left_by_gringo.shown)) or "helper atoms"
                yield f"assuming {assumed or 'nothing'} does not decide {more}"


def _ground_with_gringo(program: str) -> str:
    with TemporaryDirectory() as folder:
        file = Path(folder, "program.aspif")
        control = Control(["--warn=none"])
        control.register_backend(BackendType.Aspif, str(file), replace=True)
        control.add(program)
        control.ground([("base", [])], Functions())
        control.solve()
        del control
        return file.read_text(encoding="utf-8")
