"""Layers of hidden definitions, of which constraints, costs, shown terms or a query need a part.

The rules that read them also compare and minimize the values of aggregates, and spell their
comparisons in the ways that counts and chains must see through.

    d/1 e/2        facts, or guesses as `g/1 h/1 f/2` are
    u0/1 b1/2 ...  defined from the predicates before them
"""

import re
from collections.abc import Callable, Sequence

from ..grounder import REWRITES
from .aggregates import Aggregates
from .base import braces, conditional, rule
from .rewrites import AGREEMENTS, DISTINCTIONS, LINEAR_LINKS

# In all templates `@` is the predicate defined, each `U` and `R` is some earlier one of arity 1 and 2,
# `S` is one of arity 2 throughout, and each `c` is some value.
UNARY = (
    "@(X) :- R(X,Y), U(Y).",
    "@(X) :- R(c,X).",
    "@(X) :- R(X,X).",
    "@(X) :- d(X), not R(X,_).",
    "@(X) :- U(X), not U(X).\n@(c) :- U(c).",
    "@(X+1) :- U(X).",
    "@(X) :- d(X), R(X+1,_), not not U(X).",
    "@(2/(X-Y)) :- R(X,Y).",
    "@(X) :- d(X), U(Y) : R(X,Y).",
    "@(X) :- d(X), not 2 { R(X,Y) : d(Y) }.",
    "@(X) :- U(X).\n@(Y) :- @(X), R(X,Y).",
    "@(X) :- U(X).\n@(X+1) :- @(X), X < 3, not U(X+1).",
    "@(X) :- U(X).\n@(X) :- d(X), 2 #count { Y : @(Y) }.",
)
BINARY = (
    *["@(X,Z) :- R(X,Y), R(Y,Z)."] * 2,
    "@(X,Y) :- U(X), U(Y), X != Y.",
    "@(X,Y) :- R(X,Y), not R(Y,X).",
    "@(X,Y) :- R(Y,X).\n@(c,Y) :- U(Y).",
    "@(X,D) :- R(X,Y), D = |X-Y|.",
    "@(X,X+Y) :- U(X), U(Y).",
    "@(X*Y,-Y) :- R(X,Y).",
    "@(X,k(Y)) :- R(X,Y).\n@(X,Y) :- @(Y,k(X)), d(X), d(Y).",
    "@(X,1..Y) :- R(X,Y), Y < 4.",
    "@(X,Y) :- R(X,Y), U(Z), Z < Y.",
    "@(X,Y) :- d(X), d(Y), 1 #count { Z : R(X,Z), R(Y,Z) }.",
    "@(X,Y) :- U(X), d(Y), #sum { Z : R(X,Z) } >= Y.",
    "@(X,N) :- d(X), N = #count { Y : R(X,Y) }.",
    "@(X,N) :- d(X), N = #count { Y : R(X,Y) }, N != 2.",
    "@(X,N) :- R(X,L), N = #max { Y : R(Y,X) }, L <= N.",
    "@(X,N) :- d(X), M = #min { Y : R(X,Y) }, N = #sum { Y : U(Y), Y > M }.",
    "@(X,X) :- U(X).\n@(X,Y) :- S(X,A), @(A,B), S(Y,B).",
    "@(X,Y) :- S(X,Y).\n@odd(X,Z) :- @(X,Y), S(Y,Z).\n@(X,Z) :- @odd(X,Y), S(Y,Z).",
    "@via(T,X,Y) :- U(T), R(X,Y).\n@via(T,X,Z) :- @via(T,X,Y), @via(T,Y,Z).\n@(T,Y) :- @via(T,c,Y).",
)
# The steps of a closure, with `{x}` and `{y}` for their ends.
STEPS = (
    *["S({x},{y})"] * 4,
    "S({y},{x})",
    "S({x},{y}), not h({y})",
    "S({x},W), e(W,{y})",
    "d({x}), {y} = {x}+1",
)
# These look like closures, and are none.
NEAR_CLOSURES = ("@(X,Y), @(Z,Y)", "@(X,Y), @(Y,Z), X != Z", "@(X,Y), @(Y,Z), g(Y)", "@(X,Y), R(Y,Z)")
# Each keeps a predicate whole, or gives it atoms from elsewhere. `ATOM` is one of its atoms.
SPOILERS = (
    "ATOM.",
    "{ ATOM }.",
    "-ATOM :- g(c).",
    "ATOM | o(8) :- h(c).",
    "ATOM :- not ATOM, g(c), h(c).",
    "#external ATOM. [true]",
    "#heuristic ATOM. [1,true]",
)
# Each asks for a part of `P`, and binds `X`.
UNARY_USES = ("P(c), X = c", "P(X), h(X)", "e(c,X), not P(X)", "e(X,Y), P(X+Y)", "P(X)", "X = 1..2, P(X)")
BINARY_USES = (
    *["P(c,X)", "P(X,c)"] * 3,
    "P(c,c), X = c",
    "h(Y), P(Y,X)",
    "e(X,Y), not P(X,Y)",
    "d(X), not P(c,X)",
    "g(X), not P(X,_)",
    "g(X), P(X,1)",
    "h(Y), P(X,Y+1)",
    "e(Y,_), P(2/Y,X)",
    "P(c,X), P(X,c)",
    "P(c,Y), P(Y,X)",
    "P(c,X), U(X)",
)


class Hidden(Aggregates):
    aims_at: Sequence[str] = ("count", "chain")
    rewrites: Sequence[str] = REWRITES

    def rules(self) -> list[str]:
        self.defined: dict[int, list[str]] = {1: [], 2: []}
        statements = [line for number in range(self.pick(2, 3, 4)) for line in self.definition(number)]
        readers: dict[Callable[[], list[str]], float] = {
            self.compared: 2,
            self.minimized: 2,
            self.respelt: 3,
            self.conditional: 0.5,
        }
        for group in self.some(1, 2, lambda: self.weighted(readers)()):
            statements += self.over_definitions(group) if self.chance(0.3) else group
        statements += self.some(1, 2, self.use)
        return statements + self.output()

    def relation_of(self, arity: int) -> str:
        given = self.pick("d", "g", "g", "h") if arity == 1 else self.pick("e", "f", "f")
        return self.pick(*self.defined[arity]) if self.defined[arity] and self.chance(0.6) else given

    def fill(self, template: str) -> str:
        text = template.replace("S(", f"{self.relation_of(2)}(")
        text = re.sub(r"\b[UR]\(", lambda found: f"{self.relation_of(1 if found[0] == 'U(' else 2)}(", text)
        return re.sub(r"\bc\b", lambda _: self.pick(*self.values), text)

    def definition(self, number: int) -> list[str]:
        arity = self.pick(1, 2, 2)
        name = f"{'u' if arity == 1 else 'b'}{number}"
        if arity == 1:
            template = self.pick(*UNARY)
        else:
            template = self.closure() if self.chance(0.45) else self.pick(*BINARY)
        lines = self.fill(template).replace("@", name).splitlines()
        if self.chance(0.08):
            atom = self.fill(f"{name}({','.join('c' * arity)})")
            lines.append(self.fill(self.pick(*SPOILERS)).replace("ATOM", atom))
        self.defined[arity].append(name)
        return lines

    def closure(self) -> str:
        step = self.pick(*STEPS)
        recursion = self.pick(
            *["@(X,Y), @(Y,Z)", "@(Y,Z), @(X,Y)"] * 2,
            *[f"@(X,Y), {step.format(x='Y', y='Z')}", f"{step.format(x='X', y='Y')}, @(Y,Z)"] * 2,
            self.pick(*NEAR_CLOSURES),
        )
        more = self.pick(
            *[""] * 6, "\n@(X,X) :- U(X).", "\n@(c,Y) :- U(Y).", *["\n@(1,7).\n@(7,8).\n@(8,2)."] * 2
        )
        return f"@(X,Y) :- {step.format(x='X', y='Y')}.\n@(X,Z) :- {recursion}.{more}"

    def over_definitions(self, statements: list[str]) -> list[str]:
        """Lets the statements read a defined predicate where they read `f`."""
        name = self.relation_of(2)
        return [re.sub(r"\bf\(", f"{name}(", statement) for statement in statements]

    def respelt(self) -> list[str]:
        if self.chance(0.5):
            links = [self.pick(*AGREEMENTS), self.pick(*DISTINCTIONS)]
            return [rule(self.head("0"), ["f(A,A2)", "f(B,B2)", *links])]
        link = self.pick(*LINEAR_LINKS).format(x="A", y="B", rel=self.relation(), c=self.pick(0, 1, 2))
        return [rule(self.head("A"), [self.pick("g(A)", "f(_,A)"), self.pick("h(B)", "f(B,_)"), link])]

    def latest(self) -> tuple[str, int]:
        """A defined predicate and its arity, most often the one that others cannot have read."""
        names = sorted((name[1:], name, arity) for arity, own in self.defined.items() for name in own)
        return (names[-1] if self.chance(0.6) else self.pick(*names))[1:]

    def use(self) -> str:
        name, arity = self.latest()
        body = self.fill(self.pick(*(UNARY_USES if arity == 1 else BINARY_USES))).replace("P(", f"{name}(")
        elements = braces([conditional("X", [body])])
        return self.pick(
            *[f"o(X) :- {body}."] * 4,
            f":- {body}, g(X).",
            f"#show s(X) : {body}.",
            f":~ {body}. [X@1,X,u]",
            f"{{ o(9) }} :- {body}.",
            f"o(N) :- N = {self.function()} {elements}.",
            f"o(3) :- g(X) : {body}.",
            f"o(X) : {body}; o(8).",
            f"#edge (X,1) : {body}, X != 1.\n#edge (1,2) : h(_).",
        )

    def output(self) -> list[str]:
        if self.chance(0.25):
            name, arity = self.latest()
            patterns = ("c", "X") if arity == 1 else ("c,X", "X,c", "c,X", "X,c", "c,c", "X,X")
            return [self.fill(f"{name}({self.pick(*patterns)})?")]
        name, arity = self.latest()
        shown = ["g/1", "h/1", "f/2", "o/1", *([f"{name}/{arity}"] if self.chance(0.05) else [])]
        return [f"#show {signature}." for signature in shown]
