"""What `Dense` and `Rewrites` share: small guessed relations, and every place where a body can stand.

    d/1 e/2          facts        f/2 g/1 t/3    guessed
    p/1 r/2 s/0      derived, and read by later bodies or by their own
    o/1 q/1          derived, and read by none of the bodies under test

Only `o/1` takes computed values, so grounding ends.
"""

from abc import abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

from .base import RELATIONS, Profile, atom, braces, conditional, conjunction, rule

# Ascending in the order of terms.
TERMS = ("#inf", "-1", "0", "1", "2", "3", "5", "a", "b", '"s"', "k(1)", "k(a)", "(1,2)", "#sup")

Row = tuple[str, ...]


@dataclass
class Body:
    literals: list[str]
    # The variables that the rest of the statement may use. There is at least one.
    variables: list[str]


class Graphs(Profile):
    # The share of programs with values other than consecutive integers.
    mixed_share: float

    @abstractmethod
    def body(self) -> Body:
        """A safe conjunction of simple literals, without the variables `G` and `N`."""

    def setup(self) -> list[str]:
        size = self.weighted({1: 0.4, 2: 2, 3: 7, 4: 1.5})
        mixed = self.chance(self.mixed_share)
        self.values = sorted(self.sample(TERMS, size), key=TERMS.index) if mixed else list("1234"[:size])
        singles: list[Row] = list(product(self.values))
        pairs = list(product(self.values, repeat=2))
        # The tuples that each predicate may hold, as far as they are known.
        self.rows: dict[str, list[Row]] = {
            "d": singles,
            "e": self.sample(pairs, max(1, len(pairs) * 2 // 3)),
            "f": self.edges(pairs),
            "g": self.sample(singles, self.pick(0, 1, 2, 3)),
        }
        if self.chance(0.15):
            self.rows["t"] = self.sample(list(product(self.values, repeat=3)), 3)
        statements = [f"{atom(name, row)}." for name in "de" for row in self.rows[name]]
        return statements + self.guesses() + self.seeds()

    def edges(self, pairs: list[Row]) -> list[Row]:
        """The tuples of `f`."""
        if len(self.values) > 2 and self.chance(0.6):
            pairs = [pair for pair in pairs if pair[0] != pair[1]]
        return self.sample(pairs, self.pick(3, 4, 5, 5, 6))

    def guesses(self) -> list[str]:
        atoms = self.shuffled([atom(name, row) for name in "fgt" for row in self.rows.get(name, [])])
        # The others become facts, which keeps the answer sets few and decides part of a body.
        count = min(self.pick(4, 5, 5, 6), len(atoms) - self.chance(0.2)) or 1
        return [f"{braces(sorted(atoms[:count]))}.", *(f"{fact}." for fact in atoms[count:])]

    def seeds(self) -> list[str]:
        """Plain rules for derived predicates, which give recursion a start."""
        statements = []
        if self.chance(0.35):
            self.rows["r"] = self.rows["f"]
            statements.append("r(X,Y) :- f(X,Y).")
        if self.chance(0.35):
            self.rows["p"] = self.rows["d"]
            statements.append(self.pick("p(X) :- g(X).", "p(X) :- f(X,_).", f"p({self.values[0]})."))
        if "p" in self.rows and self.chance(0.25):
            # With a rule that derives `s` from `p`, this is a head cycle.
            statements += [f"p({self.values[0]}) | p({self.values[-1]}).", "p(X) :- s, d(X)."]
        return statements

    def rules(self) -> list[str]:
        statements = [self.statement() for _ in range(self.pick(1, 1, 2, 2, 3))]
        if self.chance(0.25):
            readers = ("q(X) :- d(X), not p(X).", "q(X) :- r(X,X).", "q(N) :- N = #count { X : p(X) }.")
            statements.append(self.pick(*readers, ":~ o(X). [1,X]", ":- r(X,Y), not f(X,Y), g(X)."))
        if self.chance(0.05):
            statements += ["#show p/1.", "#show r/2.", "#show s/0.", "#show o/1."]
        return statements

    def statement(self) -> str:
        return self.weighted(self.places())(self.body())

    def places(self) -> dict[Callable[[Body], str], float]:
        return {
            lambda body: rule("", body.literals): 4,
            lambda body: rule(self.head(body), body.literals): 6,
            lambda body: rule(f"o({self.computed(body)})", body.literals): 1,
            lambda body: rule(f"{self.head(body)} | {self.head(body)}", body.literals): 1,
            self.choice: 1.2,
            self.weak_constraint: 1.2,
            self.aggregate_condition: 2,
            self.literal_condition: 1,
            self.beside_aggregate: 0.5,
        }

    def variable(self, body: Body) -> str:
        return self.pick(*body.variables)

    def head(self, body: Body) -> str:
        # A predicate that the body reads makes the rule recursive.
        read = [name for name in "pr" if any(literal.startswith(f"{name}(") for literal in body.literals)]
        name = self.pick(*read) if read and self.chance(0.7) else self.pick("p", "p", "r", "s")
        arity = {"s": 0, "p": 1, "r": 2}[name]
        if arity:
            self.rows.setdefault(name, list(product(self.values, repeat=arity)))
        return atom(
            name, [self.variable(body) if self.chance(0.93) else self.values[0] for _ in range(arity)]
        )

    def computed(self, body: Body) -> str:
        first, second = self.variable(body), self.variable(body)
        return self.pick(
            f"{first}+{second}", f"k({first})", f"({first},{second})", f"2/({first}-1)", f"{first}\\2"
        )

    def choice(self, body: Body) -> str:
        head = self.pick("s", f"p({self.variable(body)})")
        if self.chance(0.3):
            return f"{braces([conditional(head, body.literals)])}{self.pick('', ' 1')}."
        return rule(self.pick(f"{{ {head} }}", f"{{ {head} }}", f"1 {{ {head}; q(0) }} 1"), body.literals)

    def weak_constraint(self, body: Body) -> str:
        weight = self.pick("1", "2", "-1", self.variable(body)) + self.pick(
            "", "@1", f"@{self.variable(body)}"
        )
        terms = self.sample(body.variables, self.pick(0, 1, 2))
        return f":~ {conjunction(body.literals)}. [{','.join([weight, *terms])}]"

    def context(self, body: Body) -> tuple[str, list[str]]:
        """A head and a body for a rule that has `body` as a condition. One variable may be global."""
        if self.chance(0.5):
            return self.pick("s", "s", "q(1)", f"p({self.values[0]})"), []
        variable = self.variable(body)
        return self.pick(f"p({variable})", f"q({variable})", ""), [f"{self.pick('d', 'g')}({variable})"]

    def aggregate_condition(self, body: Body) -> str:
        terms = ",".join(self.sample(body.variables, self.pick(1, 1, 2)))
        function = self.pick("#count", "#count", "#sum", "#min", "#max")
        aggregate = f"{function} {braces([conditional(terms, body.literals)])}"
        if self.chance(0.25):
            return f"o(N) :- N = {aggregate}."
        head, literals = self.context(body)
        return rule(
            head, [*literals, f"{aggregate} {self.pick(*RELATIONS, '>=', '>=')} {self.pick(1, 1, 2)}"]
        )

    def literal_condition(self, body: Body) -> str:
        first, second = self.variable(body), self.variable(body)
        if self.chance(0.2):
            return f"{conditional(f'p({first})', body.literals)}; s."
        subject = self.pick(f"g({first})", f"not g({first})", f"p({first})", f"f({first},{second})", "#false")
        head, literals = self.context(body)
        return rule(head, [*literals, conditional(subject, body.literals)])

    def beside_aggregate(self, body: Body) -> str:
        variable = self.variable(body)
        other = self.pick(
            f"#count {{ G : f({variable},G) }} {self.pick(*RELATIONS)} 1", f"g(G) : f(G,{variable})"
        )
        return rule(self.pick("", self.head(body)), [*body.literals, other])
