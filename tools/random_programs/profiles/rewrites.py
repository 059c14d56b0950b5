"""Bodies that Count and Chain rewrite, and near misses that they must leave alone or get right."""

from itertools import combinations, pairwise

from .base import RELATIONS, braces, conditional, rule
from .graphs import Body, Graphs, Row

# Each binds `{v}`. `K` is shared by all parts of a body.
PATTERNS = (
    *["f(K,{v})"] * 4,
    *["f({v},K)", "g({v})", "f({v},_)"] * 2,
    "f(K,{v}), g({v})",
    "f(K,{v}), not g({v})",
    "f(K,{v}), {v} != K",
    "f(K,{v}), e({v},_)",
    "d({v}), not f(K,{v}), d(K)",
    "e(K,{v}), f({v},_)",
)
# Each binds `{w}` too, which belongs to its part alone.
WIDE_PATTERNS = (
    *["f({v},{w})"] * 3,
    "f(K,{v}), e({v},{w})",
    "f({v},{w}), not g({w})",
    "e(K,{w}), f({w},{v})",
)

# With values that are no integers, each of these drops other instances than its neighbours do.
LINEAR_LINKS = (
    *["{y}-{x} {rel} {c}", "|{y}-{x}| {rel} {c}"] * 3,
    "{c} {rel} {x}-{y}",
    "{x}+{y} {rel} {c}+3",
    "-{x}+{y} {rel} {c}",
    "-({x}-{y}) {rel} -{x}",
    "2*({x}-{y}) {rel} {c}",
    "{x}-{y} {rel} {y}",
    "{x}-{y}+{y} {rel} {y}+{c}",
    "{x}*{x}-{y} {rel} {c}",
    "2/({x}-1)-{y} {rel} {c}",
    "{y}-{x} {rel} a",
    "not {y}-{x} {rel} {c}",
    "{c} <= {y}-{x} <= 2",
    "{c} {rel} 2-|{x}-{y}|",
    "|{x}-{y}| {rel} {x}",
    "|{x}-{y}| {rel} {y}-1",
    "||{x}-{y}|-{x}| {rel} {c}",
    "|{x}-{y}| {rel} K, d(K)",
    "{y}-{x} {rel} K, d(K)",
    "D = {y}-{x}, D {rel} {c}",
    "D = {y}-{x}, |D| {rel} {c}",
    "D = {y}, D-{x} {rel} {c}",
    "{y}-{x} = {c}..2",
    "{y} = {x}+{c}..{x}+2",
    "{y} = {x}..{x}+1",
)
WIDE_LINEAR_LINKS = (
    "{x}+{x}2-{y} {rel} {c}",
    "{x}+{x}2-{y}-{y}2 {rel} {c}",
    "{y}-{x} {rel} {x}2",
    "|{x}-{y}|+|{x}2-{y}2| {rel} {c}",
    "|{x}-{y}| {rel} |{x}2-{y}2|",
)
# Two copies agree on a key, or nearly so.
AGREEMENTS = (
    *["A-A2 = B-B2", "|A-B| = |A2-B2|", "|A2-B2| = B-A"] * 2,
    "A+A2 = B+B2",
    "A+A2 = B2+B",
    "B-A = B2-A2",
    "B-A = A2-B2",
    "A-B+A2-B2 = 0",
    "A+2*A2 = B+2*B2",
    "A2\\2 = B2\\2",
    "A/2 = B/2, A2/2 = B2/2",
    "2/(A2-1) = 2/(B2-1)",
    "D = B-A, E = B2-A2, |D| = |E|",
    "D = A-A2, E = B-B2, D = E",
    "A-A2 = B-B2+1",
    "A+A2 = B-B2",
    "|A-B| = 2*|A2-B2|",
)
DISTINCTIONS = (
    *["A < B", "A != B"] * 3,
    "A2 < B2",
    "A2 != B2",
    "A != B, A2 != B2",
    "A < B, A2 < B2",
    "A <= B, A2 != B2",
    "(A,A2) != (B,B2)",
    "(A,A2) < (B,B2)",
    "B-A > 0",
    "A+1 <= B",
    "A+2 <= B",
    "A <= B",
)


class Rewrites(Graphs):
    aims_at = ("count", "chain")
    mixed_share = 0.4

    def edges(self, pairs: list[Row]) -> list[Row]:
        if self.chance(0.4):
            return super().edges(pairs)
        # Three copies of a pattern only match where some vertex has three neighbours.
        hub = self.pick(*self.values)
        return [pair for pair in pairs if hub in pair or self.chance(0.15)]

    def statement(self) -> str:
        return self.weighted({super().statement: 8, self.extremum: 1, self.bound_family: 1})()

    def body(self) -> Body:
        return self.weighted({self.copies: 4, self.agreeing_copies: 2.5, self.linked_parts: 6})()

    def rules(self) -> list[str]:
        statements = super().rules()
        if self.chance(0.15):
            # The other predicates are hidden, and only costs or shown atoms depend on them.
            statements.append(f"#show {self.pick('o/1', 'p/1', 'q/1', 's/0', 'f/2')}.")
            statements += self.some(0, 1, lambda: self.pick(":~ p(X). [1@1,X]", ":~ r(X,Y). [X-Y,X]"))
        return statements

    def pattern(self, wide: bool) -> str:
        pattern = self.pick(*(WIDE_PATTERNS if wide else PATTERNS))
        for guessed, derived in (("f(", "r("), ("g(", "p(")):
            if derived[0] in self.rows and self.chance(0.5):
                pattern = pattern.replace(guessed, derived)
        return pattern

    def assemble(self, parts: list[str], links: list[str], exported: list[str]) -> Body:
        literals = [literal for part in parts for literal in part.split(", ")] + links
        if not any("K" in part for part in parts):
            literals += [] if exported else [self.pick("d(K)", "d(K)", "f(K,_)")]
        elif self.chance(0.2):
            literals.append(self.pick("g(K)", "not g(K)", "e(K,_)", "not p(K)"))
        variables = exported + (["K"] if any("K" in literal for literal in literals) else [])
        return Body(self.shuffled(literals) if self.chance(0.5) else literals, variables)

    # Count

    def copies(self) -> Body:
        wide = self.chance(0.3)
        names = "ABCD"[: self.weighted({2: 7, 3: 3, 4: 0.3})]
        pattern = self.pattern(wide)
        parts = [instance(pattern, name) for name in names]
        key = self.pick("({v},{w})", "({v},{w})", "k({w},{v})", "{v}", "{v}") if wide else "{v}"
        links = self.distinct([instance(key, name) for name in names])
        exported = []
        match self.weighted(
            {"exact": 12, "other copy": 1, "extra": 1, "link": 1.5, "key": 0.5, "export": 1.5}
        ):
            case "other copy":
                parts[-1] = instance(self.pattern(wide), names[-1])
            case "extra":
                links.append(self.pick("g(A)", "not g(B)", f"A != {self.values[0]}", "e(A,B)", "not f(B,A)"))
            case "link":
                links[-1:] = self.pick([], ["A <= B"], ["B < A"], ["A+1 != B"], ["A != B"], ["A = B"])
            case "key" if wide:
                links.append(self.pick("A2 != B2", "A2 = B2", "A2 < B2", "A != B2"))
            case "export":
                exported = self.sample(names, self.pick(1, 1, 2))
        return self.assemble(parts, links, exported)

    def distinct(self, keys: list[str]) -> list[str]:
        """Literals that tell the keys apart. With three keys or more, the last choice falls short."""
        pairs, neighbours = list(combinations(keys, 2)), list(pairwise(keys))
        return self.pick(
            *[[" != ".join(self.shuffled(pair)) for pair in pairs]] * 4,
            *[[self.pick(f"{a} < {b}", f"{a} < {b}", f"{b} > {a}") for a, b in neighbours]] * 3,
            [f"{a} < {b}" for a, b in pairs],
            [f"not {a} = {b}" for a, b in pairs],
            [self.pick(" < ", " > ").join(keys)],
            [f"{a} {self.pick('!=', '!=', '<')} {b}" for a, b in neighbours],
        )

    def agreeing_copies(self) -> Body:
        """Copies of `f({v},{w})` with the same value of some term."""
        pattern = self.pick(*WIDE_PATTERNS[:3], self.pattern(wide=True))
        parts = [instance(pattern, name) for name in "AB"]
        agreement = self.pick(*AGREEMENTS)
        links = self.pick(*DISTINCTIONS)
        if self.chance(0.12):
            parts.append(instance(pattern, "C"))
            agreement = self.pick("A-A2 = B-B2, B-B2 = C-C2", "B-A = B2-A2, C-B = C2-B2", "A/2 = B/2 = C/2")
            links = self.pick("A < B, B < C", "A != B, A != C, B != C", "A < B, B2 < C2")
        return self.assemble(
            parts, [*agreement.split(", "), *links.split(", ")], ["A"] if self.chance(0.1) else []
        )

    # Chain

    def linear_link(self, left: str, right: str, wide: bool) -> list[str]:
        """A comparison of the two variables that has to be respelt."""
        shape = self.pick(*LINEAR_LINKS, *(WIDE_LINEAR_LINKS if wide else ()))
        relation = self.pick(*RELATIONS, "<", ">", "<=", ">=")
        bound = self.pick("0", "1", "1", "2", "-1")
        return shape.format(x=left, y=right, rel=relation, c=bound).split(", ")

    def linked_parts(self) -> Body:
        wide = self.chance(0.35)
        names = "ABC"[: self.pick(2, 2, 2, 3)]
        parts = [instance(self.pattern(wide), name) for name in names]
        links = [self.link(left, right, wide) for left, right in pairwise(names)]
        if self.chance(0.5):
            links[-1:] = self.linear_link(names[-2], names[-1], wide)
            exported = self.pick([], ["A"], ["B"])
            return self.assemble(parts, links + self.some(0, 1, lambda: self.link("A", "B", wide)), exported)
        match self.weighted({"single": 6, "window": 1.5, "second": 1.5, "atom": 0.5}):
            case "window":
                links[0:1] = self.pick(["A < B", "B <= A+2"], ["A-1 <= B <= A+1"], ["A <= B", "B < A+2"])
            case "second":
                links.append(
                    self.link(f"{names[-1]}2", "A2", False) if wide else self.link(names[-1], "A", False)
                )
            case "atom":
                links.append(self.pick("e(A,B)", "not f(A,B)"))
        exported = self.pick([], ["A"], ["A"], ["B"], ["A2"] if wide else ["A"], ["A", "B"])
        return self.assemble(parts, links, exported)

    def link(self, left: str, right: str, wide: bool) -> str:
        shapes = ["{v}"] * 8 + ["{v}+1", "2*{v}", "-{v}", "{v}\\2", "2/({v}-1)", "k({v})"]
        shapes += ["({v},{w})", "({w},{v})", "{v}+{w}", "{v}-{w}"] if wide else []
        first = self.pick(*shapes)
        second = first if self.chance(0.5) else self.pick(*shapes)
        negation = "not " if self.chance(0.08) else ""
        relation = self.pick(*RELATIONS, "<", ">", "!=")
        return f"{negation}{instance(first, left)} {relation} {instance(second, right)}"

    # Aggregates

    def aggregate(self, *functions: str) -> tuple[str, list[str]]:
        """An aggregate over guessed atoms, and the literal that makes `K` global, if it is."""

        def element() -> str:
            terms = self.pick("A", "A", "A", "A,x", "A+1", "-A", "2,A")
            return conditional(terms, [instance(self.pattern(wide=False), "A")])

        elements = self.some(1, 2, element) + ([self.pick(*self.values)] if self.chance(0.15) else [])
        return f"{self.pick(*functions)} {braces(elements)}", ["d(K)"] if self.chance(0.6) else []

    def extremum(self) -> str:
        aggregate, keyed = self.aggregate("#min", "#max")
        head, more = self.pick(
            *[("o((K,N))" if keyed else "o(N)", [])] * 4,
            ("o(N+1)", []),
            ("p(N)", ["d(N)"]),
            ("", ["g(N)"]),
            ("s", ["f(B,_)", "B < N"]),
        )
        return rule(head, [*keyed, f"N = {aggregate}", *more])

    def bound_family(self) -> str:
        """Aggregates that differ only in their bound."""
        aggregate, keyed = self.aggregate("#count", "#count", "#sum", "#sum+", "#min", "#max")

        def member(bound: str, domain: list[str]) -> str:
            head = f"o(({'K' if keyed else 'x'},{bound}))" if self.chance(0.8) else f"p({self.values[-1]})"
            test = self.pick(
                f"{aggregate} {self.pick(*RELATIONS)} {bound}", f"{bound} <= {aggregate} <= {bound}+1"
            )
            return rule(head, [*keyed, *domain, self.pick("", "", "", "not ") + test])

        if self.chance(0.5):
            return member("N", [self.pick("N = 0..3", "d(N)", "g(N)")])
        return "\n".join(member(bound, []) for bound in self.sample("0123", self.pick(2, 3)))


def instance(pattern: str, name: str) -> str:
    return pattern.format(v=name, w=f"{name}2")
