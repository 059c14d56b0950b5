"""Propagators and an observer of the user's. Each propagator forbids the same whatever the ground program."""

from collections.abc import Callable, Sequence

from clingo import (
    Assignment,
    Control,
    Function,
    Number,
    Observer,
    PropagateControl,
    PropagateInit,
    Propagator,
    PropagatorCheckMode,
)


def _pairs(init: PropagateInit) -> list[list[int]]:
    """The solver's literals for `g(2,k)` and `q(k)`, or `w(k)`, which must not hold together."""
    pairs = []
    for name in "qw":
        for atom in init.symbolic_atoms.by_signature(name, 1):
            guess = init.symbolic_atoms[Function("g", [Number(2), *atom.symbol.arguments])]
            if guess is not None and guess.literal and atom.literal:
                pairs.append([init.solver_literal(guess.literal), init.solver_literal(atom.literal)])
    return pairs


class _AtTheStart(Propagator):
    """Adds its clauses through a variable of its own."""

    def init(self, init: PropagateInit) -> None:
        for first, second in _pairs(init):
            copy = init.add_literal()
            if not all(map(init.add_clause, ([copy, -first], [-copy, first], [-copy, -second]))):
                return


class _Checking(Propagator):
    mode = PropagatorCheckMode.Total

    def init(self, init: PropagateInit) -> None:
        init.check_mode = self.mode
        self.pairs = _pairs(init)
        for pair in self.pairs:
            for literal in pair:
                init.freeze_literal(literal)

    def check(self, control: PropagateControl) -> None:
        if violated := next(
            (pair for pair in self.pairs if all(map(control.assignment.is_true, pair))), None
        ):
            control.add_nogood(violated)


class _CheckingOften(_Checking):
    mode = PropagatorCheckMode.Both


class _Watching(_Checking):
    def init(self, init: PropagateInit) -> None:
        super().init(init)
        for first, _ in self.pairs:
            init.add_watch(first)

    def propagate(self, control: PropagateControl, changes: Sequence[int]) -> None:
        for pair in self.pairs:
            if pair[0] in changes and not (control.add_nogood(pair) and control.propagate()):
                return


class _Deciding(Propagator):
    def decide(self, thread_id: int, assignment: Assignment, fallback: int) -> int:
        return -fallback


class _Observing(Observer):
    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        pass


PLUGINS: dict[str, Callable[[Control], None]] = {
    "clauses at the start": lambda control: control.register_propagator(_AtTheStart()),
    "a check": lambda control: control.register_propagator(_Checking()),
    "frequent checks": lambda control: control.register_propagator(_CheckingOften()),
    "watches": lambda control: control.register_propagator(_Watching()),
    "decisions": lambda control: control.register_propagator(_Deciding()),
    "an observer": lambda control: control.register_observer(_Observing()),
}
