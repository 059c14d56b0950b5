"""Bodies that set off each rewrite, for the profiles that put them where a rewrite could go wrong.

d/1 e/2      facts over the values 1 to 3
w/2 want/1   facts: weights whose sums have gaps, and numbers in and between those sums
g/1 h/1 f/2  guesses, and a few facts
t0/2 b0/2 …  hidden definitions that a body reads
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import combinations

from .base import braces, rule
from .hidden import BINARY_USES, Hidden
from .rewrites import AGREEMENTS, DISTINCTIONS, LINEAR_LINKS

# `K` is global where the body binds it.
WEIGHTED = ("W,I : g(I), w(I,W)", "W,I : f(K,I), w(I,W)")
REPEATING = ("W : g(I), w(I,W)", "W,I : f(I,_), w(I,W)")
COUNTED = ("I : g(I)", "I : f(K,I)", "2*I : g(I)", "I,J : f(I,J)", "I : h(I)")
# Empty tuples, and those that are equal to each other or to one that a rewrite might make up.
COLLIDING = (
    ": g(1)",
    ": h(I)",
    ": g(I)",
    "1 : g(2)",
    "1 : h(I)",
    "1",
    "2",
    "1,0 : h(I)",
    "1,1 : g(I)",
    "() : g(3)",
)
# Of the value `S`. Each `{c}` is a number near a sum. None puts `S` between two numbers: gringo would
# take all between them to be possible sums, and `ground` need not follow it there.
VALUE_TESTS = (
    *["S {r} {c}", "want(S)", "want(L), S {r} L", "want(L), S+1 {r} L"] * 2,
    "S = {c}",
    "want(L), L-1 < S, S < L+1",
    "want(L), S+X {r} L",
    "want(L), 2*S = L",
    "|S-{c}| {r} 1",
    "|S-{c}|-1 {r} 0",
    "want(S+X)",
    "not want(S)",
    "S >= X",
)
# No sum passes these. `gap` holds `{c}`, which lies between two sums.
GAP_TESTS = ("S = {c}", "gap(S)", "gap(S)", "gap(L), L-1 < S, S < L+1", "|S-{c}| < 1")
# Each has a summand that a rewrite might turn into an element.
SHIFTED_TESTS = ("d(L), S+1 {r} L", "S+1 {r} X", "d(L), S+X {r} L", "d(L), S+2 {r} L", "S+1 {r} 2")
# Of two values.
PAIR_TESTS = ("S {r} T", "S {r} T", "S = T", "S-T {r} {c}", "S+T = {c}", "2*S {r} T+1", "|S-T| {r} {c}")
COPIES = (
    "f(X,A), f(X,B), A != B",
    "f(X,A), f(X,B), A < B",
    "f(A,X), f(B,X), g(A), g(B), A != B",
    "g(A), g(B), A < B, d(X)",
    "g(A), g(B), g(C), A < B, B < C, h(X)",
    "e(X,A), g(A), e(X,B), g(B), A != B",
)
PATHS = (
    "f(X,A), e(A,B), g(B)",
    "e(X,A), f(A,B), e(B,C), g(C)",
    "f(X,A), f(A,B), not g(B)",
    "e(X,A), g(A), f(B,X), not h(B)",
    "d(X), f(A,B), e(B,C), g(C)",
    "f(X,A), e(A,B), e(B,X)",
    "e(X,A), e(A,B), f(X,B), not f(B,A)",
    "g(X), g(A), g(B), not f(X,A), not f(A,B), e(B,X)",
)
DEFINITIONS = (
    "@(X,Z) :- R(X,Y), R(Y,Z).",
    "@(X,Y) :- U(X), U(Y), X != Y.",
    "@(X,D) :- R(X,Y), D = |X-Y|.",
    "@(X,Y) :- R(Y,X).\n@(c,Y) :- U(Y).",
    "@(X,Y) :- d(X), d(Y), not R(X,Y).",
    "@(X,Y) :- d(X), d(Y), 1 #count { Z : R(X,Z), R(Y,Z) }.",
)


@dataclass
class Trigger:
    """A body that binds `X` to a small number, and the rules that it reads."""

    literals: list[str]
    definitions: list[str] = field(default_factory=list)
    # The variables that hold the values of aggregates.
    values: str = ""

    def statements(self, head: str, *more: str) -> list[str]:
        return [*self.definitions, rule(head, [*self.literals, *more])]


class Triggers(Hidden):
    aims_at: Sequence[str] = ("decompose", "decouple", "count", "chain")
    rewrites: Sequence[str] = ("decompose", "count", "chain", "guard", "unfold", "restricted")
    portion = 105
    weight_of_gaps = 1

    def setup(self) -> list[str]:
        self.values = ["1", "2", "3"]
        self.defined = {1: [], 2: []}
        self.names = 0
        # For each predicate, the rows that are facts and those that are guessed.
        self.rows: dict[str, tuple[list[str], list[str]]] = {}
        self.weights = self.choose_weights()
        pairs = [f"{x},{y}" for x in self.values for y in self.values]
        # Copies of a pattern only match where two pairs share a value.
        hub = self.pick(*self.values)
        guessed_pairs = self.sample([pair for pair in pairs if hub in pair], 3)
        return [
            "d(1..3).",
            f"e({';'.join(self.sample(pairs, 5))}).",
            f"w({';'.join(f'{item},{weight}' for item, weight in enumerate(self.weights, 1))}).",
            f"want({self.near_a_sum()};{self.near_a_sum()}).",
            self.guess("g", self.sample(self.values, self.pick(2, 2, 3))),
            self.guess("h", self.sample(self.values, 1)),
            self.guess("f", guessed_pairs),
        ]

    def guess(self, name: str, rows: list[str]) -> str:
        # Solving takes most of the time, so the answer sets are kept few.
        atoms = [f"{name}({row})" for row in rows]
        facts = int(len(atoms) == 3 and self.chance(0.7))
        self.rows[name] = rows[:facts], rows[facts:]
        return " ".join([f"{atom}." for atom in atoms[:facts]] + [f"{braces(atoms[facts:])}."])

    def choose_weights(self) -> list[int]:
        return self.shuffled(self.pick([3, 5, 9], [2, 4, 6], [1, 2, 12], [-3, 2, 7], [3, 3, 4], [0, 2, 5]))

    def near_a_sum(self) -> int:
        sums = [sum(part) for size in range(3) for part in combinations(self.weights, size)]
        return self.pick(1, 2, 3, *(total + self.pick(0, 0, 1, -1) for total in sums))

    def gap(self) -> int:
        """A number that the weights of `g` do not add up to, between their sums if there is one."""
        sure, guessed = ([self.weights[int(item) - 1] for item in rows] for rows in self.rows["g"])
        sums = {sum(sure) + sum(part) for size in range(4) for part in combinations(guessed, size)}
        *between, beyond = sorted({total + 1 for total in sums} - sums)
        return self.random.choice(between or [beyond])

    def unguessed(self, name: str) -> str:
        """An atom that only a rule can make true, if there is one. Only such a one can be unfounded."""
        rows = [f"{x},{y}" for x in self.values for y in self.values] if name == "f" else self.values
        others = [row for row in rows if not any(row in taken for taken in self.rows[name])]
        return f"{name}({self.pick(*others or rows)})"

    def name(self, stem: str) -> str:
        self.names += 1
        return f"{stem}{self.names}"

    def shows(self, *signatures: str) -> list[str]:
        return [f"#show {signature}." for signature in ["g/1", "h/1", "f/2", "o/1", *signatures]]

    def trigger(self) -> Trigger:
        kinds: dict[Callable[[], Trigger], float] = {
            self.compared_value: 4,
            self.missed_value: self.weight_of_gaps,
            self.shifted_value: 1.5,
            self.symmetric_copies: 3,
            self.linked_parts: 2,
            self.long_body: 2,
            self.demanded: 3,
        }
        return self.weighted(kinds)()

    def bystander(self) -> list[str]:
        """An unrelated rule. A pass that rewrites it may then touch the others."""
        trigger = self.compared_value() if self.chance(0.6) else self.trigger()
        return trigger.statements("o(k(X))")

    # Values of aggregates

    def elements(self, function: str) -> list[str]:
        usual = self.pick(*(COUNTED if function == "#count" else [*WEIGHTED * 3, *REPEATING, *COUNTED]))
        colliding = self.sample(COLLIDING, self.pick(1, 2))
        return self.pick([usual], [usual], [usual], [usual, *colliding], colliding)

    def aggregate_of(self, function: str) -> str:
        return f"{function} {braces(self.elements(function))}"

    def assigned(self, variable: str, trigger: Trigger, aggregate: str) -> None:
        """Let the trigger bind the variable to the aggregate's value, directly or through hidden rules."""
        key = "X," if "K" in aggregate else ""
        literals = [f"{variable} = {aggregate.replace('K', 'X')}"]
        for _ in range(self.pick(0, 0, 1, 1, 1, 2)):
            carrier = f"{self.name('t')}({key}{variable})"
            trigger.definitions.append(rule(carrier, ["d(X)", *literals] if key else literals))
            literals = [carrier]
        trigger.literals += literals
        trigger.values += variable

    def compared_value(self) -> Trigger:
        trigger = Trigger([self.pick("d(X)", "d(X)", "h(X)", "X = 1")])
        is_pair = self.chance(0.25)
        for variable in "ST" if is_pair else "S":
            self.assigned(variable, trigger, self.aggregate_of(self.function()))
        test = self.pick(*(PAIR_TESTS if is_pair else VALUE_TESTS))
        trigger.literals.append(test.format(r=self.relation(), c=self.near_a_sum()))
        return trigger

    def missed_value(self) -> Trigger:
        """It has no instance, though the least and the greatest sum would allow one."""
        gap = self.gap()
        trigger = Trigger([self.pick("d(X)", "h(X)", "X = 1")])
        self.assigned("S", trigger, f"#sum {braces(WEIGHTED[:1])}")
        trigger.definitions.append(f"gap({gap}).")
        trigger.literals.append(self.pick(*GAP_TESTS).format(c=gap))
        return trigger

    def shifted_value(self) -> Trigger:
        trigger = Trigger(["d(X)"])
        elements = [self.pick(": g(I)", ": h(I)", "1 : h(I)"), *self.sample(COLLIDING, self.pick(0, 1))]
        self.assigned("S", trigger, f"{self.pick('#count', '#count', '#sum')} {braces(elements)}")
        trigger.literals.append(self.pick(*SHIFTED_TESTS).format(r=self.relation()))
        return trigger

    # Counts, chains, decomposition and decoupling

    def symmetric_copies(self) -> Trigger:
        if self.chance(0.6):
            return Trigger([self.pick(*COPIES)])
        return Trigger(["f(A,A2), f(B,B2)", self.pick(*AGREEMENTS), self.pick(*DISTINCTIONS), "d(X)"])

    def linked_parts(self) -> Trigger:
        link = self.pick(self.pick(*LINEAR_LINKS), self.pick("{x} {rel} {y}", "{x} < {y}, {y} <= {x}+1"))
        parts = self.pick("f(X,A), g(B)", "e(X,A), g(A), f(B,_)", "d(X), g(A), f(X,B)", "f(A,X), f(X,B)")
        return Trigger([parts, link.format(x="A", y="B", rel=self.relation(), c=self.pick(0, 1, 2))])

    def long_body(self) -> Trigger:
        return Trigger([self.pick(*PATHS)])

    # Demand

    def demanded(self) -> Trigger:
        definitions = []
        self.defined = {1: [], 2: []}
        for _ in range(self.pick(1, 1, 2)):
            name = self.name("b")
            template = self.closure() if self.chance(0.55) else self.pick(*DEFINITIONS)
            definitions += self.fill(template).replace("@", name).splitlines()
            self.defined[2].append(name)
        return Trigger([self.fill(self.pick(*BINARY_USES)).replace("P(", f"{name}(")], definitions)
