"""Dense and long bodies over small guessed relations, for decomposition and body-decoupling.

A random conjunction of eight literals hardly ever holds. So each body starts from a hidden
assignment of its variables, and most of its literals are chosen to be possible under that.
"""

from collections.abc import Callable
from itertools import combinations, pairwise, permutations

from .base import atom
from .graphs import Body, Graphs

# Variables and their hidden values.
Plant = dict[str, str]


class Dense(Graphs):
    aims_at = ("decompose", "decouple")
    mixed_share = 0.25

    def body(self) -> Body:
        variables = list("ABCDEFH"[: self.weighted({3: 5, 4: 4, 5: 2, 6: 1, 7: 0.3})])
        cycle = self.shuffled(self.values) * len(variables)
        self.plant: Plant = dict(zip(variables, cycle, strict=False))
        self.bound: set[str] = set()
        literals = [self.link(*edge) for edge in self.shape(variables)]
        extras: dict[Callable[[str, str, str], str], float] = {
            self.unary: 4,
            self.ternary: 1.5,
            self.comparison: 3,
            self.arithmetic: 2,
            self.compound: 1,
        }
        for _ in range(self.pick(0, 1, 1, 2)):
            literals.append(self.weighted(extras)(*self.sample(variables, 3)))
        literals += [f"d({variable})" for variable in variables if variable not in self.bound]
        if self.chance(0.15):
            first, second = self.sample(variables, 2)
            literals.append(
                self.pick(f"Z = {first}", f"Z = ({first};{second})", f"not f({first},_), Z = {second}")
            )
            variables.append("Z")
        if self.chance(0.08):
            literals.append(self.pick("s", "not s", "none(A)", "not none(A,B)", f"g({self.values[0]})"))
        return Body(self.shuffled(literals) if self.chance(0.5) else literals, variables)

    def shape(self, variables: list[str]) -> list[tuple[str, str]]:
        """The edges of the variable graph."""
        path = list(pairwise(variables))
        cycle = [*path, (variables[-1], variables[0])]
        tree = [(self.pick(*variables[:index]), variables[index]) for index in range(1, len(variables))]
        clique_with_tail = [*combinations(variables[:4], 2), *path[3:]]
        triangle_with_tail = [*path, (variables[0], variables[2])]
        scattered = self.sample(list(combinations(variables, 2)), len(variables))
        return self.pick(path, cycle, tree, clique_with_tail, triangle_with_tail, scattered)

    def possible(self, names: str, variables: tuple[str, ...]) -> str | None:
        """A positive atom over the variables, in any order, that can hold under the hidden assignment."""
        options = [
            atom(name, order)
            for name in names
            for order in permutations(variables)
            if tuple(self.plant[variable] for variable in order) in self.rows.get(name, [])
        ]
        if not options:
            return None
        self.bound.update(variables)
        return self.pick(*options)

    def link(self, first: str, second: str) -> str:
        if self.chance(0.85) and (literal := self.possible("fffrre", (first, second))):
            return literal
        if self.chance(0.4):
            return self.comparison(first, second)
        return self.pick("not f", "not f", "not f", "not r", "not not e") + f"({first},{second})"

    def unary(self, variable: str, *_: str) -> str:
        if self.chance(0.6) and (literal := self.possible("gpp", (variable,))):
            return literal
        value = self.pick(*self.values)
        negated = self.pick(
            f"g({variable})", f"p({variable})", f"f({variable},{variable})", f"f({variable},{value})"
        )
        return self.pick(f"not {negated}", f"not {negated}", f"e({variable},{variable})", f"f({variable},_)")

    def ternary(self, *variables: str) -> str:
        if "t" not in self.rows:
            return self.unary(*variables)
        return self.pick("", "not ") + atom("t", [self.pick(*variables), *variables[1:]])

    def comparison(self, first: str, second: str, *_: str) -> str:
        order = self.values.index(self.plant[first]) - self.values.index(self.plant[second])
        true = ("=", "<=", ">=") if order == 0 else ("!=", "<", "<=") if order < 0 else ("!=", ">", ">=")
        return f"{first} {self.pick(*true)} {second}"

    def arithmetic(self, first: str, second: str, third: str) -> str:
        return self.pick(
            f"{first}+{second} {self.pick('!=', '>=', '>')} {third}",
            f"{first}+1 {self.pick('=', '!=', '<=')} {second}",
            f"|{first}-{second}| {self.pick('=', '<=', '!=')} 1",
            f"2/({first}-{second}) != {third}",
            f"{self.pick('', 'not ')}f({first}+1,{second})",
            f"{self.pick('', 'not ')}e({first},{second}-1)",
            f"not g({first}+{second})",
            f"not g({first}/({second}-1))",
        )

    def compound(self, first: str, second: str, third: str) -> str:
        return self.pick(
            f"({first},{second}) {self.pick('!=', '<', '>=')} ({second},{third})",
            f"k({first}) {self.pick('!=', '>')} {second}",
            f"not f(k({first}),{second})",
            f"e({first},k(_))"
            if self.values[-1].startswith("k(")
            else f"k({first},{third}) != k({second},{third})",
        )
