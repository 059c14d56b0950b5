"""Shows a fault of clasp's on our ground program, with nothing of ours in the solver.

Under `--eq`, clasp can lose the rule that a later step gives to an external. And after a search with edges,
it can mix up those that have one literal. Both depend on the exact ground program, so gringo's may escape
where ours does not. Here an observer takes down our rules, and plain controls get them through their
backends. If those disagree with each other, clasp is at fault.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import clingo
from clingo import TruthValue

from .client import Client, Result, configure
from .script import Action, Configure, Script, Solve

_MOST_MODELS = 5000
_EQ = "asp.eq"

MakeControl = Callable[[Script], clingo.Control]


@dataclass(frozen=True)
class _Search:
    # That of its result among all.
    position: int


@dataclass(frozen=True)
class _Statement:
    # Of the backend.
    method: str
    arguments: tuple[Any, ...]


_Event = _Statement | Configure | _Search
# By the position of their search.
_Answers = dict[int, set[tuple[bool, ...]]]


class _Recorder(Client, clingo.Observer):
    """Performs a script under `--eq=0`, and takes down what bears on clasp's preprocessing."""

    def __init__(self, script: Script, make_control: MakeControl) -> None:
        control = make_control(script.with_setting(_EQ, "0"))
        super().__init__(script, control, intrudes=True)
        self.events: list[_Event] = []
        self.atoms = 0
        control.register_observer(self)

    def _do(self, action: Action) -> None:
        position = len(self._results)
        if isinstance(action, Configure):
            self.events.append(action)
        if not (isinstance(action, Configure) and action.key == _EQ):
            super()._do(action)
        if isinstance(action, Solve):
            self.events.append(_Search(position))

    def _note(self, method: str, literals: Sequence[int], *arguments: object) -> None:
        self.atoms = max([self.atoms, *map(abs, literals)])
        self.events.append(_Statement(method, arguments))

    def rule(self, choice: bool, head: Sequence[int], body: Sequence[int]) -> None:
        self._note("add_rule", [*head, *body], list(head), list(body), choice)

    def weight_rule(
        self, choice: bool, head: Sequence[int], lower_bound: int, body: Sequence[tuple[int, int]]
    ) -> None:
        literals = [*head, *(literal for literal, _ in body)]
        self._note("add_weight_rule", literals, list(head), lower_bound, list(body), choice)

    def external(self, atom: int, value: TruthValue) -> None:
        self._note("add_external", [atom], atom, value)

    def acyc_edge(self, node_u: int, node_v: int, condition: Sequence[int]) -> None:
        self._note("add_acyc_edge", condition, node_u, node_v, list(condition))

    def assume(self, literals: Sequence[int]) -> None:
        self._note("add_assume", literals, list(literals))


def _bears_on_preprocessing(key: str) -> bool:
    return key == "configuration" or key.startswith("asp.")


def _replay(events: list[_Event], atoms: int, script: Script, *, merges: bool = True) -> _Answers:
    """The answer sets of each search that has few enough."""
    control, found = clingo.Control(["0"], logger=lambda *_: None), {}
    for event in [*(Configure(*setting) for setting in script.options.settings), *events]:
        match event:
            case Configure(key, value) if _bears_on_preprocessing(key):
                configure(control, key, value)
            case _Statement(method, arguments):
                with control.backend() as backend:
                    getattr(backend, method)(*arguments)
            case _Search(position):
                if not merges:
                    configure(control, _EQ, "0")
                    # Only an update of the program makes an option count.
                    control.ground([])
                with control.solve(yield_=True) as handle:
                    models = {
                        tuple(map(model.is_true, range(1, atoms + 1)))
                        for model in islice(handle, _MOST_MODELS)
                    }
                if len(models) < _MOST_MODELS:
                    found[position] = models
    return found


def first_lost_rule(script: Script, make_control: MakeControl) -> tuple[int, list[Result]] | None:
    """The first search in which clasp contradicts itself, and our results under `--eq=0`."""
    recorder = _Recorder(script, make_control)
    results = recorder.perform()
    merged, plain = (
        _replay(recorder.events, recorder.atoms, script, merges=merges) for merges in (True, False)
    )
    position = _first_difference(merged, plain)
    return None if position is None else (position, results)


def first_confused_edge(script: Script, make_control: MakeControl) -> int | None:
    """The first search whose answer sets clasp changes for having searched before, if there are edges."""
    recorder = _Recorder(script, make_control)
    recorder.perform()
    events, earlier = recorder.events, list[_Event]()
    if not any(isinstance(event, _Statement) and event.method == "add_acyc_edge" for event in events):
        return None
    fresh: _Answers = {}
    for event in events:
        if isinstance(event, _Search):
            fresh |= _replay([*earlier, event], recorder.atoms, script)
            earlier = [
                old for old in earlier if not (isinstance(old, _Statement) and old.method == "add_assume")
            ]
        else:
            earlier.append(event)
    return _first_difference(_replay(events, recorder.atoms, script), fresh)


def _first_difference(left: _Answers, right: _Answers) -> int | None:
    return min(
        (position for position in left.keys() & right.keys() if left[position] != right[position]),
        default=None,
    )
