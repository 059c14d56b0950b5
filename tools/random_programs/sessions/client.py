"""Performs a script on a control, and keeps what the two sides must agree on."""

from collections import Counter
from collections.abc import Callable
from functools import reduce
from typing import Any

from clingo import Control, Function, Model, Number, Symbol, TheoryAtom, TruthValue, ast, parse_term

from ..solving import MAX_ANSWERS, Answer, Refusal, Solution, costs_of, shown_in
from ..trees import Functions
from . import script as actions
from .options import Question
from .plugins import PLUGINS
from .script import Action, Script, Truth

# Text is what a call has shown, where that is no set of answers.
Result = Solution | Refusal | str

INTRUSIONS: dict[str, Callable[[Control], object]] = {
    "ground": lambda control: control.ground([("step", [Number(99)])]),
    "solve": lambda control: control.solve(),
    "backend": lambda control: control.backend().__enter__(),
    "release_external": lambda control: control.release_external(Function("y")),
    "cleanup": lambda control: control.cleanup(),
}

_WRONG_ARGUMENTS: dict[str, tuple[Any, ...]] = {
    "solve": ([(1, 2, 3), "y"],),
    "ground": ([("step", [Number(98)]), ("step", [97])],),
    "assign_external": (1 << 40, True),
}


def summarize(question: Question, answers: list[tuple[Answer, bool]]) -> Solution:
    """Each answer comes with whether it is known to be optimal."""
    found = [answer for answer, _ in answers]
    match question:
        case Question.OPTIMAL if any(is_optimal for _, is_optimal in answers):
            found = [answer for answer, is_optimal in answers if is_optimal]
        case Question.CONSEQUENCES:
            found = found[-1:]
        case Question.SHOWN | Question.MINIMAL if len(found) <= MAX_ANSWERS:
            found = list(set(found))
        case Question.PROJECTIONS:
            found = [(frozenset(), ())] * len(found)
    return Solution(Counter(found))


def configure(control: Control, key: str, value: str) -> None:
    *groups, name = key.split(".")
    setattr(reduce(getattr, groups, control.configuration), name, value)


class Client:
    """A call that is to be refused is only made if `intrudes`: clingo does not survive them all."""

    def __init__(self, script: Script, control: Control, *, intrudes: bool) -> None:
        self._script, self._control, self._intrudes = script, control, intrudes
        self._backend: Any = None
        self._results: list[Result] = []

    def perform(self) -> list[Result]:
        """The results up to an error, or to a call with too many answer sets."""
        try:
            for action in self._script.actions:
                self._do(action)
                if any(isinstance(last, Solution) and not last.complete for last in self._results[-1:]):
                    break
        except RuntimeError as error:
            self._results.append(Refusal(str(error)))
        return self._results

    def _do(self, action: Action) -> None:
        control = self._control
        match action:
            case actions.Add(text, False):
                control.add(text)
            case actions.Add(text, True):
                with ast.ProgramBuilder(control) as builder:
                    ast.parse_string(text, builder.add)
            case actions.Ground(parts):
                control.ground([(name, list(map(Number, values))) for name, values in parts], Functions())
            case actions.Assign(atom, value):
                control.assign_external(parse_term(atom), value)
            case actions.Release(atom):
                control.release_external(parse_term(atom))
            case actions.Solve():
                self._solve(action)
            case actions.WrongCall(method) if self._intrudes:
                self._expect_refusal(method, lambda: getattr(control, method)(*_WRONG_ARGUMENTS[method]))
            case actions.Backend(True):
                self._backend = control.backend().__enter__()
            case actions.Backend(False):
                self._backend.__exit__(None, None, None)
            case actions.BackendRule():
                self._add_to_backend(action)
            case actions.Configure(key, value):
                configure(control, key, value)
            case actions.Register(plugin):
                PLUGINS[plugin](control)
            case actions.Project(atoms, replaces):
                literals = [literal for atom in atoms if (literal := self._literal(atom))]
                (control.replace_project if replaces else control.add_project)(literals)
            case actions.Simple("no cleanup"):
                control.enable_cleanup = False
            case actions.Simple("is_conflicting"):
                _ = control.is_conflicting
            case actions.Simple(method):
                getattr(control, method)()
            case actions.ExpectConflict():
                self._results.append(f"is_conflicting: {control.is_conflicting}")

    def _expect_refusal(self, name: str, call: Callable[[], object]) -> None:
        try:
            call()
        except (RuntimeError, TypeError, AttributeError, OverflowError):
            return
        self._results.append(f"`{name}` was not refused")

    def _literal(self, text: str) -> int:
        """Zero for an atom that is false."""
        atom = self._control.symbolic_atoms[parse_term(text)]
        return 0 if atom is None else atom.literal

    def _add_to_backend(self, rule: actions.BackendRule) -> None:
        backend = self._backend
        if not self._intrudes:
            # If the backend has stayed open during a search, clingo's clean-up would drop the next new atom.
            backend.add_rule([], [backend.add_atom()])
        literals = [(self._literal(atom), truth) for atom, truth in rule.body]
        # A new atom without rules stands for one that is false.
        body = [(literal or backend.add_atom()) * (1 if truth else -1) for literal, truth in literals]
        head = [backend.add_atom(parse_term(atom)) for atom in rule.head]
        match rule.kind:
            case "rule" | "choice":
                backend.add_rule(head, body, rule.kind == "choice")
            case "count":
                backend.add_weight_rule(head, 2, [(literal, 1) for literal in body])
            case "cost":
                backend.add_minimize(1, [(literal, 2) for literal in body])
            case "edge":
                # The grounders number their own vertices from zero.
                backend.add_acyc_edge(100, 101, body[:1])
                backend.add_acyc_edge(101, 100, body[1:])
            case "external":
                backend.add_external(head[0], TruthValue.Free)

    def _solve(self, call: actions.Solve) -> None:
        control, question = self._control, self._script.options.question
        lists_all = question in (Question.ALL, Question.OPTIMAL, Question.SUPPORTED)
        theory_atoms = [(_spell(atom), atom.literal) for atom in control.theory_atoms if lists_all]
        answers: list[tuple[Answer, bool]] = []
        levels: list[int] = []

        def record(model: Model) -> None:
            if not answers and lists_all:
                levels.extend(model.priority)
            shown, costs = shown_in(model), costs_of(model, levels)
            true = {text for text, literal in theory_atoms if literal == 0 or model.is_true(literal)}
            answers.append(((shown | true, costs), question is Question.OPTIMAL and model.optimality_proven))
            for name in call.intrusions if self._intrudes and len(answers) == 1 else ():
                self._expect_refusal(name, lambda: INTRUSIONS[name](control))  # noqa: B023 (it is called at once)

        assumptions = [self._assumable(assumption) for assumption in call.assumptions]
        if call.manner == "callback":
            control.solve(assumptions, on_model=record)
        elif call.manner == "background":
            with control.solve(assumptions, on_model=record, async_=True) as handle:
                handle.get()
        else:
            with control.solve(assumptions, yield_=True) as handle:
                for model in handle:
                    record(model)
                    if call.manner == "first only":
                        break
        is_partial = call.manner == "first only"
        self._results.append(
            f"has an answer: {bool(answers)}" if is_partial else summarize(question, answers)
        )

    def _assumable(self, assumption: Truth) -> tuple[Symbol, bool]:
        """clingo ignores an assumption about a false atom that it lists without a literal."""
        text, truth = assumption
        return parse_term(text if self._literal(text) else "absent"), truth


def _spell(atom: TheoryAtom) -> str:
    return f"&{atom.term}{sorted(str(term) for element in atom.elements for term in element.terms)}"
