"""The shapes of aggregates and conditional literals that get special treatment, and their near misses."""

from collections.abc import Sequence

from .base import RELATIONS, Profile, braces, conditional, rule

# Each binds `X`. `K` and `L` are global where the body binds them.
CONDITIONS = (
    *["g(X)", "h(X)", "f(K,X)"] * 3,
    "g(X), not h(X)",
    "d(X), not g(X)",
    "d(X), not not h(X)",
    "f(K,X), g(X)",
    "e(K,X)",
    "e(X,Y), g(Y)",
    "f(X,_)",
)
# Each has the values `{s}` and `{t}` of two aggregates, or of one and a bound.
COMPARISONS = (
    *["{s} {r} {t}"] * 5,
    "{t} {r} {s}",
    "#sum {{ V : h(V) }} {r} {s}",
    "{t} <= #count {{ V : g(V), V != {s} }}",
    "{s}+1 {r} {t}",
    "{s}-{t} {r} 1",
    "2*{s} {r} 3*{t}-1",
    "{s}+{t} {r} 3",
    "-{s} {r} {t}-4",
    "|{s}-{t}| {r} 1",
    "1 {r} |{s}-{t}|",
    "{s}*{t} {r} 2",
    "{s}/2 {r} {t}",
    "{s} {r} {t}, {s} < 3",
    "0 < {s} {r} {t}",
    "not {s} {r} {t}",
    "D = {s}-{t}, D {r} 1",
)


class Aggregates(Profile):
    aims_at: Sequence[str] = ("decompose", "chain")

    def setup(self) -> list[str]:
        self.values = self.pick(
            ["1", "2", "3"], ["1", "2", "3"], ["-1", "0", "2"], ["1", "3", "a"], ["1", "2"]
        )
        self.hidden: list[str] = []
        pairs = [f"{x},{y}" for x in self.values for y in self.values]
        return [
            f"d({';'.join(self.values)}).",
            f"e({';'.join(self.sample(pairs, self.pick(2, 4, 5)))}).",
            self.guess("g", self.sample(self.values, self.pick(2, 3))),
            self.guess("h", self.sample(self.values, self.pick(1, 2))),
            self.guess("f", self.sample(pairs, 3)),
        ]

    def guess(self, name: str, rows: list[str]) -> str:
        atoms = [f"{name}({row})" for row in rows]
        facts = self.weighted({0: 7, 1: 2, len(atoms): 1})
        return " ".join([f"{atom}." for atom in atoms[:facts]] + [f"{braces(atoms[facts:])}."])

    def rules(self) -> list[str]:
        kinds = {self.compared: 4, self.minimized: 3, self.driven: 2, self.recursive: 3, self.conditional: 3}
        groups = self.some(1, 2, lambda: self.weighted(kinds)())
        shown = ["g/1", "h/1", "f/2", "o/1", "r/1", *(name for name in self.hidden if self.chance(0.1))]
        shows = [f"#show {name}." for name in shown] if self.chance(0.9) else []
        return [statement for group in groups for statement in group] + shows

    def relation(self) -> str:
        return self.pick(*RELATIONS, "<", ">", ">=")

    def function(self) -> str:
        return self.weighted({"#sum": 5, "#count": 4, "#sum+": 1, "#min": 1, "#max": 1})

    def aggregate(self, function: str, conditions: Sequence[str] = CONDITIONS) -> str:
        def element() -> str:
            terms = self.pick("X", "X", "X", "1,X", "2,X", "X+1", "-X,x", "X*X,X")
            return conditional(terms, [self.pick(*conditions)])

        elements = [element() for _ in range(self.pick(1, 1, 2))]
        return f"{function} {braces(elements + self.sample(['1', '2,x', 'a'], self.pick(0, 0, 0, 0, 1)))}"

    def head(self, *terms: str) -> str:
        term = self.pick("0", *terms)
        return self.pick("", "", f"o({term})", f"o({term})", f"{{ o({term}); o(9) }} 1", f"o({term}) | o(8)")

    # Values

    def value(self, variable: str, key: str, statements: list[str]) -> list[str]:
        """Literals that give the variable the value of an aggregate, which may depend on the key."""
        aggregate = self.aggregate(self.function()) + self.pick(*[""] * 9, " > 0")
        keyed = ["d(K)"] if key else []
        if self.chance(0.55):
            return [literal.replace("K", key or "Z") for literal in [*keyed, f"{variable} = {aggregate}"]]
        body = [*keyed, f"S = {aggregate}", *self.pick(*[[]] * 8, ["g(1)"], ["S != 1"], ["h(U)"])]
        for _ in range(self.pick(1, 1, 1, 2)):
            name = f"t{len(self.hidden)}"
            self.hidden.append(f"{name}/{2 if key else 1}")
            start = f"{name}(K," if key else f"{name}("
            statements.append(rule(f"{start}{self.pick(*['S'] * 8, 'S+1', '2*S')})", body))
            body = [f"{start}S)"]
        spoilers = [f"{start}1).".replace("K", "1"), f"o(7) :- {'d(K), ' if key else ''}not {start}2)."]
        spoilers += [f"o(S) :- {start}S).", f"o(6) :- 1 {{ {start}S) : S > 1 }}.", f"o(5) :- {start}1)."]
        statements += self.sample(spoilers, self.pick(0, 0, 0, 1))
        return [f"{start.replace('K', key)}{variable})"]

    def compared(self) -> list[str]:
        statements: list[str] = []
        key = self.pick("", "K")
        body = self.value("A", key, statements)
        other = self.pick("1", "2", "B", "B", "C", "C")
        if other == "B":
            body += self.value("B", self.pick(key, key, "", "L"), statements)
        elif other == "C":
            body.append(self.pick("d(C)", "h(C)", "C = 0..2", "r(C)"))
        if "r(C)" in body:
            statements += ["r(1).", "r(X) :- o(X), d(X)."]
        body.append(self.pick(*COMPARISONS).format(s="A", t=other, r=self.relation()))
        body += self.pick(
            *[[]] * 8, ["1 { g(V) }"], ["#count { V : g(V) } < A"], ["not h(A)"], ["g(V) : h(V)"]
        )
        readers = ["g(1) :- o(0).", "h(2) :- not o(0)."]
        # To clingo, a value is possible even if a guard on its own aggregate rules it out.
        if not any("} > 0" in text for text in statements + body):
            readers.append("#external o(4) : o(0). [true]")
        statements += self.sample(readers, int(self.chance(0.15)))
        terms = [key or "0", other if other == "C" else "0", self.pick("0", "0", "A")]
        return [*statements, rule(self.head(*terms), body)]

    def minimized(self) -> list[str]:
        statements: list[str] = []
        key = self.pick("", "K")
        body = self.value("A", key, statements)
        weight = self.pick(*["A"] * 6, "-A", "2*A+1", "A*A", "A+B", "A-B", f"A*{key or 3}", "1")
        if "B" in weight:
            body += self.value("B", self.pick(key, ""), statements)
        body += self.pick(*[[]] * 8, ["g(1)"], ["h(U)"], ["A > 1"])
        tags = ["", "", ",x", ",A", *([",K", ",k(K)", ",K,y"] * 3 + [",K/2"] if key else [])]
        priority = self.pick("", "", "@1", "@2", f"@{key or 1}", self.pick("", "@A"))
        statements.append(f":~ {'; '.join(body)}. [{weight}{priority}{self.pick(*tags)}]")
        rivals = [":~ g(X). [X]", ":~ g(X). [X,X]", ":~ h(X). [1@1,x]", ":~ h(X). [X@3]", ":~ g(X). [2,X,X]"]
        return statements + self.sample(rivals, self.pick(0, 0, 1))

    # Aggregates that need an element

    def driven(self) -> list[str]:
        links: tuple[str, ...] = (
            "f(K,X), f(L,X)",
            "e(K,X), e(X,L)",
            "f(K,L), g(X)",
            "e(K,X), not f(X,L)",
            "g(K), h(X), X < L",
        )
        links += ("e(X,L), r(K)", "f(K,X), X = L+1")
        literals = ["f(K,L)", "f(L,K)", "e(K,L)", "g(K)", "not h(L)", "f(K,X) : g(X)", "r(K)"]
        aggregate = self.pick(self.aggregate(self.function(), links), braces(self.sample(literals, 3)))
        sign = self.pick(*[""] * 6, "not ", "not not ")
        test = self.pick(
            f"{sign}{self.pick(1, 1, 2, 3)} {aggregate}",
            f"{sign}{aggregate} {self.relation()} {self.pick('0', '1', '2', 'K', 'L-1', '#inf', '#sup')}",
            f"N = {aggregate}, N {self.relation()} {self.pick(0, 1)}",
        )
        body = [
            self.pick("d(K)", "g(K)"),
            "d(L)",
            *self.pick([], [], ["K != L"], ["{ f(K,V); h(L) } 1"]),
            test,
        ]
        return [f"r({self.values[0]}).", rule(self.pick(self.head("(K,L)"), "o((K,L))", "r(L)"), body)]

    # Recursion

    def recursive(self) -> list[str]:
        conditions: tuple[str, ...] = ("r(X)", "r(X)", "r(X), e(X,K)", "r(X), f(X,K)", "r(X), r(Y), e(X,Y)")
        conditions += ("g(X)", "r(X), not g(X)", "d(X), not r(X)")

        def statement() -> str:
            aggregate = self.aggregate(self.function(), conditions)
            bound = self.pick("1", "2", "K", "K-1", "B")
            body = self.pick(
                *[[f"{aggregate} {self.relation()} {bound}"]] * 4,
                [f"{bound} <= {aggregate} <= 3"],
                [f"not {aggregate} {self.relation()} {bound}"],
                [f"N = {aggregate}", f"N+1 {self.relation()} {bound}"],
                [f"r(X) : {self.pick('e(X,K)', 'f(X,K)', 'e(X,Y), e(Y,K)', 'e(X,K), r(Y), e(Y,X)')}"],
                [f"{self.pick('g(X)', 'X < K', 'r(X+1)')} : r(X), e(X,_)"],
                ["r(Y)", "r(Z)", f"Y {self.relation()} Z", "e(Z,K)"],
            )
            bounds = [self.pick("d(B)", "r(B)")] if bound == "B" else []
            return rule(self.pick("r(K)", "r(K)", "r(K)", "{ r(K) }"), ["d(K)", *bounds, *body])

        first = self.values[0]
        seeds = [f"r({first}).", f"r({first}).", "r(X) :- h(X).", "r(Y) :- r(X), e(X,Y)."]
        return self.sample(seeds, self.pick(1, 2)) + self.some(1, 2, statement)

    # Conditional literals

    def conditional(self) -> list[str]:
        condition = self.pick(
            "f(K,X), f(X,Y)",
            "f(K,X), e(X,Y), f(Y,Z)",
            "e(X,Y), e(Y,Z)",
            "f(X,Y), X != K",
            "g(X), g(Y), X != Y",
            "f(K,X), f(K,Y)",
            "g(X), h(Y), not f(X,Y)",
            "f(X,Y), g(Z), Y < Z",
            "g(X), Y = (1;2)",
        )
        sides = ("X", "X", "Y", "K", "K", "X+1", "K-Y", "X/2", "2/Y", "-X", "|X|", "k(X)", "(1..X)")
        comparison = f"{self.pick(*sides)} {self.relation()} {self.pick(*sides)}"
        literals = ("#false", "g(X)", "not h(Y)", "h(X/2)", "f(K,Y)", "f(X,V)", "g(X;Y)", "g(1..X)", "o(X)")
        literal = self.pick(comparison, self.pick(*literals))
        return [
            rule(self.pick("o(K)", self.head("K")), [self.pick("d(K)", "g(K)"), f"{literal} : {condition}"])
        ]
