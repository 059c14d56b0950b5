"""The rules, externals and shown terms of an aspif text."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from clingo import Backend, TruthValue

_RULE, _OUTPUT, _EXTERNAL, _THEORY = "1459"
_TRUTH_VALUES = (TruthValue.Free, TruthValue.True_, TruthValue.False_, TruthValue.Release)


@dataclass(frozen=True)
class Rule:
    head: tuple[int, ...]
    is_choice: bool
    # Pairs of a literal and its weight.
    body: tuple[tuple[int, int], ...]
    # `None` if the whole body must hold.
    bound: int | None

    @property
    def guesses(self) -> bool:
        return self.is_choice or len(self.head) > 1


@dataclass
class GroundProgram:
    rules: list[Rule] = field(default_factory=list)
    externals: list[tuple[int, TruthValue]] = field(default_factory=list)
    # Each with its condition.
    shown: list[tuple[str, list[int]]] = field(default_factory=list)
    has_theory_atoms: bool = False

    @staticmethod
    def parse(aspif: str) -> "GroundProgram":
        program = GroundProgram()
        for kind, _, rest in (line.partition(" ") for line in aspif.split("\n")):
            program.has_theory_atoms |= kind == _THEORY
            if kind == _OUTPUT:
                length, _, rest = rest.partition(" ")
                term, condition = rest.encode()[: int(length)], rest.encode()[int(length) :]
                program.shown.append((term.decode(), [*map(int, condition.split()[1:])]))
            elif kind == _EXTERNAL:
                atom, value = map(int, rest.split())
                program.externals.append((atom, _TRUTH_VALUES[value]))
            elif kind == _RULE:
                program.rules.append(_rule(*map(int, rest.split())))
        return program

    def guessed_atoms(self) -> set[int]:
        heads = {atom for rule in self.rules if rule.guesses for atom in rule.head}
        return heads | {atom for atom, _ in self.externals}

    def guessed_terms(self) -> list[str]:
        atoms = self.guessed_atoms()
        return sorted({term for term, condition in self.shown if atoms.intersection(condition)})

    def with_equal_atoms_merged(self) -> "GroundProgram":
        """Bodies read only the first of several atoms that have the same rules."""
        rules, guessed = self.rules, self.guessed_atoms()
        while True:
            definitions: dict[int, set[Rule]] = defaultdict(set)
            for rule in rules:
                for atom in set(rule.head) - guessed:
                    definitions[atom].add(replace(rule, head=(), body=tuple(sorted(rule.body))))
            first_with: dict[frozenset[Rule], int] = {}
            first = {atom: first_with.setdefault(frozenset(own), atom) for atom, own in definitions.items()}
            first |= {-atom: -other for atom, other in first.items()}
            merged = [replace(r, body=tuple((first.get(lit, lit), w) for lit, w in r.body)) for r in rules]
            if merged == rules:
                return replace(self, rules=rules)
            rules = merged

    def add_to(self, backend: Backend) -> dict[str, int]:
        """Returns an atom for each shown term."""
        atoms: dict[int, int] = defaultdict(backend.add_atom)

        def literals(numbers: Iterable[int]) -> list[int]:
            return [atoms[number] if number > 0 else -atoms[-number] for number in numbers]

        for rule in self.rules:
            head, body = literals(rule.head), literals(literal for literal, _ in rule.body)
            if rule.bound is None:
                backend.add_rule(head, body, rule.is_choice)
            else:
                weighted = [(literal, weight) for literal, (_, weight) in zip(body, rule.body, strict=True)]
                backend.add_weight_rule(head, rule.bound, weighted, rule.is_choice)
        for atom, value in self.externals:
            backend.add_external(atoms[atom], value)
        shown: dict[str, int] = defaultdict(backend.add_atom)
        for term, condition in self.shown:
            backend.add_rule([shown[term]], literals(condition))
        return dict(shown)


def _rule(is_choice: int, head_size: int, *numbers: int) -> Rule:
    head, (has_weights, *body) = numbers[:head_size], numbers[head_size:]
    if has_weights:
        return Rule(head, bool(is_choice), tuple(zip(body[2::2], body[3::2], strict=True)), body[0])
    return Rule(head, bool(is_choice), tuple((literal, 1) for literal in body[1:]), None)
