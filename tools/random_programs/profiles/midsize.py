"""Programs just large enough for the default strategy to rewrite them, and the same in miniature.

Nearly all atoms are facts, so the answer sets can still be listed. The heads of the large rules are
read by what tells facts, possible atoms and impossible ones apart.

    v/1          the vertices of a dense graph of facts
    e/2 g/1 b/1  facts, and a few guesses; `e` also reaches some outlying vertices
    h0/1 h1/1    the heads of the large rules
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import combinations, pairwise

from .base import RELATIONS, Profile, braces, conditional, conjunction, rule

OUTLIERS = 3
DENSITY = 0.7


@dataclass(frozen=True)
class Shape:
    """A body over `e`, with the variables `A` and `B` among others."""

    literals: list[str]
    variables: str
    # The share of all assignments that its comparisons let through.
    selectivity: float = 1

    def vertices_for(self, matches: float) -> int:
        edges = sum(literal.startswith("e(") for literal in self.literals)
        assignments = matches / (DENSITY**edges * self.selectivity)
        return int(assignments ** (1 / len(self.variables))) + 1


def edges(pairs: list[tuple[str, str]]) -> list[str]:
    return [f"e({first},{second})" for first, second in pairs]


class Midsize(Profile):
    aims_at = ("decompose", "decouple")
    portion = 5
    is_large = True

    def size(self) -> int:
        """The default strategy rewrites from 50,000 instances on. Each one more costs clingo time."""
        return self.shape.vertices_for(self.random.randint(70_000, 110_000))

    def setup(self) -> list[str]:
        self.shape = self.weighted({self.tree: 4, self.copies: 2, self.comparison: 2, self.clique: 2})()
        self.n = self.size()
        a, b = self.sample(range(1, 30), 2)
        statements = [
            f"v(1..{self.n}).",
            f"e(X,Y) :- v(X), v(Y), X != Y, (X*X*{a}+Y*{b}+X*Y)\\31 < {round(31 * DENSITY)}.",
            f"g(X) :- v(X), X != {self.vertex()}.",
            f"b({self.vertex()}).",
        ]
        statements += self.some(2, 6, lambda: f"{self.outlying_edge()}.")
        guesses = self.some(1, 3, self.outlying_edge) + self.some(0, 1, self.mark)
        return [*statements, f"{braces([*guesses, 's'])}."]

    def vertex(self) -> int:
        return self.random.randint(1, self.n)

    def outlier(self) -> int:
        return self.n + self.random.randint(1, OUTLIERS)

    def outlying_edge(self) -> str:
        ends = [self.outlier(), self.vertex() if self.chance(0.85) else self.outlier()]
        return "e({},{})".format(*(ends if self.chance(0.7) else ends[::-1]))

    def mark(self) -> str:
        return f"{self.pick('g', 'b')}({self.pick(self.vertex(), self.outlier())})"

    # Bodies

    def tree(self) -> Shape:
        names = "ABCDE"[: self.pick(4, 4, 5)]
        path = list(pairwise(names))
        branching = [(self.pick(*names[:index]), names[index]) for index in range(1, len(names))]
        return Shape(edges(self.pick(path, path, branching, [*path, ("A", "C")], [*path, ("D", "A")])), names)

    def copies(self) -> Shape:
        names = "BCD"[: self.pick(2, 3)]
        star = edges([("A", name) for name in names])
        if self.chance(0.5):
            return Shape(star + [f"{x} != {y}" for x, y in combinations(names, 2)], f"A{names}")
        orders = 2 if len(names) == 2 else 6
        return Shape(star + [f"{x} < {y}" for x, y in pairwise(names)], f"A{names}", 1 / orders)

    def comparison(self) -> Shape:
        link = self.pick("B < C", "B >= C+2", "B-C < 2", "C-B > 1", "|B-C| > 3", "2*B <= C+B")
        return Shape(["e(A,B)", self.pick("e(A-1,C)", "e(C,A)"), link], "ABC", 0.5)

    def clique(self) -> Shape:
        names = "ABCD"[: self.pick(3, 4)]
        return Shape(edges(list(combinations(names, 2))), names)

    def body(self) -> list[str]:
        def condition() -> str:
            variable = self.pick(*self.shape.variables)
            return self.pick(f"g({variable})", f"not b({variable})", f"not not g({variable})")

        return self.shuffled(self.shape.literals + self.some(0, 1, condition))

    # Statements

    def rules(self) -> list[str]:
        definitions: dict[Callable[[str], list[str]], float] = {
            self.plain: 6,
            self.recursive: 2,
            self.counted: 1,
            self.layered: 0.5,
        }
        # Which atoms of a recursion are facts depends on the order of grounding, in clingo too.
        self.has_known_facts = True
        statements = self.weighted(definitions)("h0")
        heads = ["h0"]
        if self.chance(0.15):
            heads.append("h1")
            statements.append(rule("h1(A)", [*self.body(), self.pick("h0(B)", "not h0(A)")]))
        if self.chance(0.15):
            statements.append(self.other_head())
        for number in range(self.pick(2, 3)):
            statements += self.reader(self.pick(*heads), f"o{number}")
        return statements + [f"#show {name}/1." for name in [*heads, "o0", "o1", "o2", "c"]]

    def plain(self, head: str) -> list[str]:
        return [rule(f"{head}({self.pick('A', 'A', 'A', 'B', 'A+1')})", self.body())]

    def recursive(self, head: str) -> list[str]:
        self.has_known_facts = False
        seed = self.pick(f"{head}({self.vertex()}).", f"{head}(1..{self.n}).", f"{head}(1) :- s.")
        return [seed, rule(f"{head}(A)", [*self.body(), f"{head}(B)"])]

    def counted(self, head: str) -> list[str]:
        # For a higher bound, clingo counts repeated tuples when it tells which atoms are possible.
        count = f"#count {braces([conditional('B', self.body())])} >= 1"
        return [rule(f"{head}(A)", [f"A = 1..{self.n + OUTLIERS}", count])]

    def layered(self, head: str) -> list[str]:
        """Many rules on one predicate, which only a nested constant keeps stratified."""
        count = self.random.randint(18, 40)
        layer = self.pick("l(at({},A))", "l(at(A,k({})))", "l(k{}(A))").format
        steps = [
            rule(layer(n + 1), self.pick([layer(n)], [f"A = 1..{self.n + OUTLIERS}", f"not {layer(n)}"]))
            for n in range(count)
        ]
        return [rule(layer(0), self.body()), *self.shuffled(steps), rule(f"{head}(A)", [layer(count)])]

    def other_head(self) -> str:
        body = self.body()
        return self.pick(
            rule("", [*body, "s"]),
            rule("{ c(A\\2) }", body),
            rule("c(0) | c(A\\2+1)", body),
            f":~ {conjunction(body)}. [1,A]",
        )

    def reader(self, head: str, out: str) -> list[str]:
        everything, aggregate = f"X = 1..{self.n + OUTLIERS}", self.pick("#count", "#sum", "#max", "#min")
        elements = f"{{ X : {head}(X) }}"
        options = [
            [f"#external {out}(X) : {head}(X). [true]"],
            [f"{out}(N) :- N = {aggregate} {elements}."],
            [f"{out}(N) :- N = {self.n - 1}..{self.n + 1}, #count {elements} {self.pick(*RELATIONS)} N."],
            [f"{out}(0).", f"{out}(X+1) :- {out}(X), {self.pick('', 'not ')}{head}(X+1), X < {2 * self.n}."],
        ]
        if self.has_known_facts:
            options += [
                [f"#external {out}(X) : {everything}, not {head}(X). [true]"],
                [f"#external {out}(X) : {everything}, not {head}(X). [true]"],
                [f"size{out}(N) :- N = #count {elements}.", f"#external {out}(N) : size{out}(N). [true]"],
                [
                    f"walk{out}(-1).",
                    f"walk{out}(X+1) :- walk{out}(X), not {head}(X), X < {2 * self.n}.",
                    f"#external {out}(X) : walk{out}(X). [true]",
                ],
            ]
        return self.pick(*options)


class Miniature(Midsize):
    """For the forced strategies, and for a grounder built with `tiny-thresholds`."""

    portion = Profile.portion
    is_large = False

    def size(self) -> int:
        return self.pick(3, 4, 4, 5)
