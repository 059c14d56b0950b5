"""The programs of `cycles` and `heads`, with bodies so large that the default strategy rewrites them.

The padding is atoms over values from 10 on. They are possible, so they count as instances, and a
constraint makes them false, so they add no answer set. Decoupling starts at sizes that take clingo too
long, so only a build with `tiny-thresholds` shows it by default.
"""

from collections.abc import Callable

from .cycles import Cycles
from .heads import Heads
from .numbers import FRAGILE, STRAYS
from .triggers import Trigger

# Each is a body over `@`, and the rows that take it a little past 50,000 instances.
LARGE_BODIES = (
    ("@(X,A), @(X,B), A != B", "c,10..260"),
    ("@(X,A), @(X,B), A < B", "c,10..350"),
    ("@(X,A), @(X,B), @(X,C), A < B, B < C", "c,10..82"),
    ("@(X,A), @(X,B), A+2 <= B, h(_)", "c,10..350"),
    ("@(X,A), @(Y,B), e(X,Y), A-B > 1", "1..3,10..170"),
    ("@(X,A), @(X,B), |A-B| > 1", "c,10..260"),
    ("@(X,A), @(A,B), @(B,C), @(C,D), d(X)", "1..3,10..21;10..21,10..21"),
    ("@(X,A), @(A,B), @(B,C), not g(C)", "10..25,10..25"),
)
# Each defines `P`, of which little is needed.
LARGE_DEFINITIONS = (
    ("P(X,Y) :- @(X,A), @(Y,A).", "10..240,10"),
    ("P(X,D) :- @(X,A), @(A,B), D = |A-B|.", "10..240,10;10,11..240"),
    ("P(X,Y) :- @(X,Y).\nP(X,Z) :- P(X,Y), P(Y,Z).", "10..240,241;241,242..470"),
    ("P(X,Y) :- @(X,Y).\nP(X,Z) :- @(X,Y), P(Y,Z).", "10..240,241;241,242..470"),
)
NARROW_USES = ("P(c,X)", "P(X,c)", "P(c,c), X = c", "h(Y), P(Y,X)", "e(X,Y), not P(X,Y)", "g(X), P(X,1)")


class Padded(Cycles, Heads):
    portion = 10
    is_large = True

    def rules(self) -> list[str]:
        while True:
            self.is_padded = False
            statements = Cycles.rules(self) if self.chance(0.5) else Heads.rules(self)
            if any("10.." in statement for statement in statements):
                return statements

    def trigger(self) -> Trigger:
        # A second large body would only double the time.
        if self.is_padded:
            return super().trigger()
        self.is_padded = True
        kinds: dict[Callable[[], Trigger], float] = {
            self.large_body: 6,
            self.large_definition: 3,
            self.large_fragile_definition: 1.5,
        }
        return self.weighted(kinds)()

    def padding(self, rows: str) -> list[str]:
        # With a constraint on each atom, clasp would drop rules as it reads them, which an external can tell.
        return ["pad(X,Y) :- f(X,Y).", f"{{ pad({rows}) }}.", ":- 1 { pad(X,Y) : Y >= 10 }."]

    def large_body(self) -> Trigger:
        body, rows = self.pick(*LARGE_BODIES)
        return Trigger([body.replace("@", "pad")], self.padding(rows))

    def large_definition(self) -> Trigger:
        definition, rows = self.pick(*LARGE_DEFINITIONS)
        definitions = definition.replace("@", "pad").replace("P(", "big(").splitlines()
        return Trigger([self.pick(*NARROW_USES).replace("P(", "big(")], self.padding(rows) + definitions)

    def large_fragile_definition(self) -> Trigger:
        """Its head has a term that fails for values of `n` which no instance has."""
        term = self.pick(*FRAGILE).replace("@", "X")
        definitions = [
            f"n(1..9;{';'.join(self.sample(STRAYS, 3))}).",
            "ask(2;4;8).",
            "row(1..3,1..3;4..9,10..9000).",
            f"big({term},Y) :- n(X), row(X,Y), h(_).",
        ]
        return Trigger(["ask(M), big(M,X), X < 4"], definitions)
