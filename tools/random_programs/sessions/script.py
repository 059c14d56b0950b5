"""What a client does with a control, and what it sees."""

from collections import Counter
from dataclasses import dataclass
from functools import partial

from clingo import Control, Function, Model, Number, Symbol, TheoryAtom, parse_term

from ..solving import MAX_ANSWERS, Answer, Refusal, Solution, answer_of
from ..trees import Functions


@dataclass(frozen=True)
class Add:
    text: str


@dataclass(frozen=True)
class Ground:
    parts: tuple[tuple[str, tuple[int, ...]], ...]


@dataclass(frozen=True)
class Assign:
    atom: str
    value: bool | None


@dataclass(frozen=True)
class Release:
    atom: str


@dataclass(frozen=True)
class Solve:
    assumptions: tuple[tuple[str, bool], ...] = ()


Action = Add | Ground | Assign | Release | Solve


def in_one_shot(program: str) -> list[Action]:
    return [Add(program), Ground((("base", ()),)), Solve()]


def describe(script: list[Action]) -> str:
    return "\n".join(action.text.rstrip() if isinstance(action, Add) else f"% {action}" for action in script)


def perform(script: list[Action], control: Control) -> list[Solution | Refusal]:
    """The result of each solve call, up to an error or to one with too many answer sets."""
    results: list[Solution | Refusal] = []
    try:
        for action in script:
            match action:
                case Add(text):
                    control.add(text)
                case Ground(parts):
                    control.ground([(name, list(map(Number, values))) for name, values in parts], Functions())
                case Assign(atom, value):
                    control.assign_external(parse_term(atom), value)
                case Release(atom):
                    control.release_external(parse_term(atom))
                case Solve():
                    results.append(solution := _solve(action, control))
                    if solution.answers.total() > MAX_ANSWERS:
                        break
    except RuntimeError as error:
        results.append(Refusal(str(error)))
    return results


def _solve(call: Solve, control: Control) -> Solution:
    theory_atoms = [(_spell(atom), atom.literal) for atom in control.theory_atoms]
    answers: list[Answer] = []
    assumptions = [(_assumable(atom, control), value) for atom, value in call.assumptions]
    control.solve(assumptions, on_model=partial(_record, answers, theory_atoms))
    return Solution(Counter(answers))


def _assumable(text: str, control: Control) -> Symbol:
    """clingo ignores an assumption about an atom that it lists without a literal, though that is false."""
    atom = control.symbolic_atoms[symbol := parse_term(text)]
    return Function("absent") if atom is not None and atom.literal == 0 else symbol


def _spell(atom: TheoryAtom) -> str:
    return f"&{atom.term}{sorted(str(term) for element in atom.elements for term in element.terms)}"


def _record(answers: list[Answer], theory_atoms: list[tuple[str, int]], model: Model) -> None:
    shown, costs = answer_of(model)
    true = {text for text, literal in theory_atoms if literal == 0 or model.is_true(literal)}
    answers.append((shown | true, costs))
