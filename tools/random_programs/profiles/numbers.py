"""Arithmetic that is fine in every instance of the source, and fails in some that a rewrite might make.

Every sum, weight and term of an instance fits 32 bits, so clingo is right and no error is due.
"""

from collections.abc import Callable

from .base import braces, conjunction, rule
from .triggers import WEIGHTED, Trigger, Triggers

LARGEST = 2**31 - 1

# Of two sums `S` and `T` that are not negative.
WIDE_TESTS = (
    *["S {r} T"] * 3,
    "S-T {r} {c}",
    "|S-T| {r} {c}",
    "S {r} {c}",
    "S-{c} {r} 0",
    "want(L), S {r} L",
    "want(L), L-S {r} T",
    "want(S)",
    "-S {r} -{c}",
    "S/2 {r} T",
)
# Each is a small number for 1 to 3, and overflows 64 bits or is undefined for one of `STRAYS`.
FRAGILE = ("2**@", "2**@", "@**@", "@*@*@", "3**@-@", "6/@", "2**@/@")
STRAYS = ("70", "2000000000", "0", "a")
# In each, `n` has stray values which only the other literals rule out. `<A>` is a fragile term over `A`.
# It stands in the head, or in a comparison that needs all those literals, so no join order meets a stray.
FRAGILE_RULES = (
    "o(<X>) :- n(X), f(X,A), e(A,B), g(B).",
    "o(<X>+B) :- n(X), n(A), e(X,A), f(A,B).",
    "o(<X>) :- m(X,X), f(X,A), f(X,B), A != B.",
    "o(K) :- m(K,A), f(K,B), <A> REL B.",
    "o(K) :- m(K,A), f(K,B), <A>-B REL 2.",
    "o(K) :- m(K,A), f(K,B), |B-<A>| REL 2.",
    ":- m(K,A), f(K,B), <A> REL B+3, h(K).",
    "o(K) :- m(K,A), e(K,B), g(B), not f(<A+B-B>,B).",
    "o(K) :- m(K,A), f(K,B), e(B,C), g(C), <A+C-C> REL C.",
    "o(K) :- m(K,A), f(K,C), m(K,B), f(K,D), C != D, <A+C-C> = <B+D-D>.",
    "o(K) :- m(K,A), f(K,B), D = <A+B-B>, D REL 4.",
)
FRAGILE_DEFINITIONS = (
    *["b(<X>,Y) :- n(X), f(X,Y).", "b(<X>,Y) :- n(X), e(X,Y), g(Y)."] * 2,
    "b(Y,<X>) :- m(Y,X), f(Y,_).",
    "b(<X>,<Y>) :- n(X), n(Y), e(X,Y), h(_).",
    "b(X,Y) :- f(X,Y).\nb(<X>,Z) :- n(X), b(X,Y), e(Y,Z), d(X).",
    "b(<X>,S) :- n(X), d(X), S = #count { Y : f(X,Y) }.",
)
FRAGILE_USES = (
    "o(Y) :- ask(M), b(M,Y).",
    "o(M) :- ask(M), not b(M,c).",
    "o(Y) :- b(4,Y).",
    "o(X) :- ask(M), b(X,M).",
    "o(M) :- ask(M), b(M,Y), Y > 1.",
)


class Numbers(Triggers):
    aims_at = ("decompose", "decouple", "chain")
    rewrites = ("decompose", "chain", "guard", "minimize", "unfold", "restricted")

    def choose_weights(self) -> list[int]:
        # The solver needs the weights of one aggregate, and a bound one past their sum, to fit.
        self.is_wide = self.chance(0.45)
        if not self.is_wide:
            return super().choose_weights()
        total = self.pick(LARGEST - 1, LARGEST - 1, 1_500_000_007, 2**30 + 1, 2**30 - 1)
        first, second = self.pick((1, 2), (total // 3, total // 3 + 1), (total // 2, 5))
        return self.shuffled([first, second, total - first - second])

    def near_a_sum(self) -> int:
        return max(super().near_a_sum(), 0) if self.is_wide else super().near_a_sum()

    def elements(self, function: str) -> list[str]:
        # clingo adds a weight to its range once for each condition of the tuple, and then overflows.
        return [self.pick(*WEIGHTED)] if self.is_wide else super().elements(function)

    def rules(self) -> list[str]:
        kinds: dict[Callable[[], list[str]], float] = (
            {self.wide_comparison: 3, self.wide_cost: 1, self.scaled_cost: 1.5, self.wide_terms: 1}
            if self.is_wide
            else {self.fragile_rule: 3, self.fragile_definition: 3, self.fragile_value: 1, self.bystander: 1}
        )
        return [*map(self.fill, self.weighted(kinds)()), *self.shows()]

    # Weights near 2^31

    def sums(self, variables: str) -> Trigger:
        trigger = Trigger([self.pick("d(X)", "X = c")])
        for variable in variables:
            self.assigned(variable, trigger, self.aggregate_of(self.pick("#sum", "#sum", "#sum+")))
        return trigger

    def wide_comparison(self) -> list[str]:
        test = self.pick(*WIDE_TESTS).format(r=self.relation(), c=self.near_a_sum())
        return self.sums("ST" if "T" in test else "S").statements(self.pick("o(X)", "o(X)", ""), test)

    def wide_cost(self) -> list[str]:
        weight = self.pick("S", "-S", "S-T", "S+1", f"{LARGEST}-S")
        trigger = self.sums("ST" if "T" in weight else "S")
        # With a level each, no two weights are added up for one literal.
        return [*trigger.definitions, f":~ {conjunction(trigger.literals)}. [{weight}@X,X]"]

    def scaled_cost(self) -> list[str]:
        """The factor would take a weight past 32 bits, but a test rules out each sum with that weight."""
        trigger = self.sums("S")
        test = self.pick("S < 100", "cap(L), S < L", "cap(L), S <= L, S >= 1")
        cost = f":~ {conjunction([*trigger.literals, test])}. [{self.pick('S*1000000', '3*S', '-2*S+1')}@X,X]"
        return [*trigger.definitions, "cap(100).", cost]

    def wide_terms(self) -> list[str]:
        link = self.pick("A-B {r} {c}", "|A-B| {r} {c}", "A {r} B", "A-{c} {r} B", "A-B = {c}-1..{c}")
        link = link.format(r=self.relation(), c=self.near_a_sum())
        return [rule("o(X)", ["f(X,I), w(I,A), g(J), w(J,B)", link])]

    # Terms that fail outside the instances

    def with_strays(self, *templates: str) -> list[str]:
        text = "\n".join(templates)
        term = self.pick(*FRAGILE)
        for operand in ("X", "Y", "A", "A+B-B", "A+C-C", "B+D-D"):
            text = text.replace(f"<{operand}>", f"({term.replace('@', f'({operand})')})")
        strays = self.sample(STRAYS, self.pick(2, 4))
        rows = ["1,2", "2,2", "2,3", "3,1", *(f"{self.pick('9', stray)},{stray}" for stray in strays)]
        facts = [f"n(1..3;{';'.join(strays)}).", f"m({';'.join(rows)}).", "ask(2;4;8)."]
        return facts + text.replace("REL", self.relation()).splitlines()

    def fragile_rule(self) -> list[str]:
        return self.with_strays(self.pick(*FRAGILE_RULES))

    def fragile_definition(self) -> list[str]:
        return self.with_strays(self.pick(*FRAGILE_DEFINITIONS), self.pick(*FRAGILE_USES))

    def fragile_value(self) -> list[str]:
        """The term is only reached through a value that the aggregate never takes for a stray."""
        value = f"S = {self.pick('#count', '#sum')} {braces(['I : f(K,I)'])}"
        return self.with_strays(
            self.pick(
                f"o(<A>) :- m(K,A), {value}, S > 0.",
                f"t(K,S) :- m(K,_), {value}.\no(<A>) :- m(K,A), t(K,S), d(S).",
                f":~ m(K,A), {value}, S > 0. [<A>*S,K,A]",
                f"t(<A>,S) :- m(K,A), {value}, S >= 1.\no(M) :- ask(M), t(M,S), S REL 2.",
            )
        )
