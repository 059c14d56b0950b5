"""Few atoms, tied together by the constructs that a grounder must translate with helper atoms."""

from .base import RELATIONS, Caps, Profile, braces, conditional, rule


class Constructs(Profile):
    """Conditional literals and heads, aggregates, and choices with bounds, often on cycles."""

    aims_at = ()
    caps = Caps(skipped=0.06, excused=0.04)

    def setup(self) -> list[str]:
        return ["d(1..3).", "{ g(X) } :- d(X).", "{ a; b }."]

    def rules(self) -> list[str]:
        supports = self.some(1, 3, lambda: rule(self.derived("X"), ["d(X)", *self.some(1, 2, self.literal)]))
        return supports + self.some(1, 3, self.statement)

    def statement(self) -> str:
        body = ["d(X)", *self.some(0, 1, self.literal)]
        match self.weighted({"body": 6, "bounds": 1, "disjunction": 1}):
            case "bounds":
                elements = braces(self.some(1, 2, self.head_element))
                return rule(f"{self.pick('', '1', '2')} {elements} {self.pick('', '1', '2')}", body)
            case "disjunction":
                return rule("; ".join(self.some(1, 2, self.head_element)), body)
        construct = self.pick(self.conditional_literal, self.aggregate)()
        return rule(
            self.pick(self.derived("X"), self.derived("X"), self.derived("1"), ""), [*body, construct]
        )

    def derived(self, argument: str) -> str:
        return f"{self.pick('p', 'q', 'r')}({argument})"

    def literal(self, argument: str = "X") -> str:
        atom = self.weighted({self.derived(argument): 5, f"g({argument})": 3, "a": 1, "b": 1})
        return self.weighted({"": 8, "not ": 2, "not not ": 0.5}) + atom

    def condition(self) -> list[str]:
        near = self.pick("Y < X", "Y != X", "Y <= X", "Y > 0")
        return ["d(Y)", near, *self.some(1, 2, lambda: self.literal("Y"))]

    def head_element(self) -> str:
        return conditional(self.derived("Y"), self.condition())

    def conditional_literal(self) -> str:
        return conditional(self.literal(self.pick("Y", "Y", "X")), self.condition())

    def aggregate(self) -> str:
        function = self.pick("#count", "#sum", "#sum", "#min", "#max")
        elements = self.some(
            1, 2, lambda: conditional(self.pick("Y", "1,Y", "Y-2,Y", "-Y"), self.condition())
        )
        lower = f"{self.random.randint(0, 2)} {self.pick(*RELATIONS)} " if self.chance(0.3) else ""
        upper = f"{self.pick(*RELATIONS)} {self.pick('X', '0', '1', '2')}"
        return f"{self.weighted({'': 5, 'not ': 1})}{lower}{function} {braces(elements)} {upper}"
