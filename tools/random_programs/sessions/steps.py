"""Programs in parts, to be grounded step by step.

The atoms of step `k` have `k` as their last argument, so none is defined twice. A rule reads those
of its own step, of the one before, or of any. What clingo leaves to the order of its work is
avoided: loops through several steps, and theory atoms in bodies that a solver may have falsified.
"""

import re
from collections.abc import Callable
from itertools import combinations, pairwise
from random import Random

from ..profiles.base import RELATIONS, Profile, atom, rule
from .options import Question

THEORY = "#theory t { term { }; &h/1 : term, head; &b/1 : term, body; &n/1 : term, directive }."
# With their arities, not counting the step.
DERIVED = {"p": 1, "-p": 1, "q": 0, "r": 2, "s": 1}
# The backend gives `b` its atoms, and `w` further rules.
READABLE = {**DERIVED, "g": 1, "f": 2, "x": 0, "b": 1, "w": 0}


class Steps(Profile):
    def __init__(self, random: Random, question: Question) -> None:
        super().__init__(random)
        self.question = question
        self.solves_always = self.chance(0.75)
        # clasp leaves an external true in spite of its rules, if it has seen a constraint forbid it.
        self.defines_externals = self.chance(0.15)
        self.has_edges = self.chance(0.15)
        self.has_theory_atoms = self.chance(0.2)
        # The other questions depend on how the conditions of a shown term are spelt in the ground program.
        self.shows_terms = question not in (Question.MINIMAL, Question.CONSEQUENCES)
        # The supported models of a loop depend on which of its atoms a grounder thinks possible.
        self.is_tight = question is Question.SUPPORTED

    def setup(self) -> list[str]:
        pairs = [f"{a},{b}" for a in (1, 2, 3) for b in (1, 2, 3)]
        statements = [THEORY, "d(1..3).", f"e({';'.join(self.sample(pairs, 6))})."]
        statements.append(f"#external y. [{self.pick('true', 'false', 'free')}]")
        statements += ["#external x(0)."] * self.defines_externals
        statements += self.sample(
            ["p(1,0).", "{ q(0) }.", "f(X,Y,0) :- e(X,Y).", "-p(3,0) :- y.", "{ g(2,0) }."], 3
        )
        if self.question is Question.MINIMAL:
            # clasp misses answers if it has made one variable of two shown atoms.
            statements += ["#show.", "#show g/2."]
        elif self.chance(0.4):
            shown = self.sample(list(READABLE), self.pick(0, 2, 4))
            statements += ["#show.", *(f"#show {name}/{READABLE[name] + 1}." for name in shown)]
        return statements

    def rules(self) -> list[str]:
        guesses = ["{ g(1..2,k) } 1.", "1 { g(X,k) : d(X) } 1.", "{ g(k\\3+1,k) }."]
        if self.question is not Question.MINIMAL:
            guesses += ["g(1,k) | g(3,k).", "g(1,k) :- not g(2,k). g(2,k) :- not g(1,k)."]
        guess = self.pick(*guesses)
        links = self.pick(
            "f(X,Y,k) :- e(X,Y), not g(X,k).",
            "f(X,Y,k) :- e(X,Y), not g(Y,k-1), not x(k).",
            "f(Y,X,k) :- f(X,Y,k-1), not g(X,k). f(X,Y,k) :- e(X,Y), g(Y,k).",
            "f(X,Y,k) :- e(X,Y), X != k\\3. f(X,Y,k) :- g(X,k), d(Y).",
        )
        value = self.pick("false", "free" if self.defines_externals else "true")
        statements = ["#program step(k).", guess, links, f"#external x(k). [{value}]"]
        statements.append("w(k) :- x(k).")
        # Without a choice for them, gringo takes the backend's atoms for facts, and stops at the first match.
        statements.append(
            "{ b(X,k) } :- never(X). " + self.pick("", "s(X,k) :- b(X,k).", "r(X,X,k) :- b(X,k-1).")
        )
        statements += self.some(1, 4, self.definition)
        if self.is_tight:
            statements.append("{ spark(k) }. fire(k) :- heat(k). heat(k) :- fire(k). heat(k) :- spark(k).")
        if self.question is Question.PROJECTIONS:
            statements.append(
                self.pick("#project g(X,k) : d(X).", "#project q(k). #project g(1,k).", "#project d/1.")
            )
        if self.defines_externals:
            # Nothing else reads `z`: clasp forgets a rule whose body it already knows to be false.
            statements.append(f"{{ z(k) }}. x(k-1) :- {self.pick('', 'not ')}z(k).")
            if self.chance(0.3) and not self.is_tight:
                # This loop is only seen by a solver that takes `v` for `x`.
                statements.append("v(k) :- x(k). x(k-1) :- v(k-1).")
        return [*statements, "#program check(k).", *self.some(1, 3, self.check)]

    # Statements

    def definition(self) -> str:
        body, variables = self.body()
        first, second = (self.head_atom(variables) for _ in range(2))
        heads = {
            first: 6,
            f"{{ {first} }}": 0.6,
            f"{first} | {second}": 0.6,
            f"1 {{ {first}; {second} }} 1": 0.3,
        }
        if self.is_tight:
            body = [
                re.sub(r"\b([pqrs]\([^()]*)\b[k_T]\)", r"\1k-1)", literal).replace(",T :", " :")
                for literal in body
            ]
        return rule(self.weighted(heads), body)

    def head_atom(self, variables: list[str]) -> str:
        name = self.pick(*DERIVED)
        return atom(name, [*(self.value(variables) for _ in range(DERIVED[name])), "k"])

    def check(self) -> str:
        body, variables = self.body()
        text, value = "; ".join(body), self.value(variables)
        key = self.pick(value, value, f"{value},k", "all")
        return self.weighted(
            {
                f":- x(k); {text}.": 2,
                f":- g(1,k); {text}.": 2,
                f":~ {text}. [{self.pick('1', '-2', value)}@{self.pick(0, 1, value)},{key}]": 3,
                f"#show seen({key}) : {text}.": 2 * self.shows_terms,
                f"#edge ({value},{self.value(variables)}+1) : g(2,k); {text}.": 4 * self.has_edges,
                # An edge that is forced before the search, and closes cycles with the others.
                "{ tie(k) }. :- not tie(k). #edge (3,k) : tie(k).": 2 * self.has_edges,
                f"&h({value}) {{ {self.pick('1', 'k')} }} :- {text}.": 4 * self.has_theory_atoms,
                f":- g(1,k), {self.pick('', 'not ')}&b({self.pick('1', 'k')}) {{ }}.": self.has_theory_atoms,
                "&n(k) { X : d(X) }.": self.has_theory_atoms,
                f"#heuristic g({value},k) : {text}. [1,{self.pick('true', 'false', 'level')}]": 0.5
                * (self.question is not Question.MINIMAL),
            }
        )

    # Bodies

    def body(self) -> tuple[list[str], list[str]]:
        """The literals, and the variables that they bind to elements of the domain."""
        if self.chance(0.35):
            literals, variables = self.dense()
        else:
            variables = ["X", "Y"][: self.pick(0, 1, 1, 2)]
            literals = [self.binder(variable, variables) for variable in variables]
        extras: dict[Callable[[list[str]], str], float] = {
            self.literal: 5,
            self.aggregate: 2,
            self.conditional: 0.7,
        }
        literals += self.some(0 if literals else 1, 2, lambda: self.weighted(extras)(variables))
        return literals, variables

    def dense(self) -> tuple[list[str], list[str]]:
        variables = list("ABCD"[: self.pick(3, 3, 4)])
        edges = self.pick(
            list(pairwise(variables)), list(combinations(variables[:3], 2)) + list(pairwise(variables[2:]))
        )
        literals = [
            f"{self.pick('f', 'f', 'f', 'r')}({a},{b},{self.pick('k', 'k', 'k-1')})" for a, b in edges
        ]
        if self.chance(0.3):
            literals = ["f(A,B,k)", "f(A,C,k)"]
            variables = list("ABC")
        if self.chance(0.6):
            literals.append(f"{variables[1]} {self.pick('<', '!=', '<=')} {variables[2]}")
        return literals, variables

    def value(self, variables: list[str]) -> str:
        return self.pick(*variables) if variables and self.chance(0.85) else self.pick("1", "2", "3")

    def step(self) -> str:
        # An atom of a later step is false now, and stays so for this rule once a solver has said it.
        return self.weighted({"k": 4, "k-1": 4, "0": 0.5, "k+1": 0.3 if self.solves_always else 0})

    def binder(self, variable: str, variables: list[str]) -> str:
        name = self.pick("g", "g", "p", "-p", "s", "f", "r", "d")
        if name == "d":
            return f"d({variable})"
        others = [self.pick(*variables, "_", "1") for _ in range(READABLE[name] - 1)]
        return atom(name, [*self.shuffled([variable, *others]), self.pick("k", "k", "k-1", "_")])

    def literal(self, variables: list[str]) -> str:
        name = self.pick(*READABLE)
        subject = atom(name, [*(self.value(variables) for _ in range(READABLE[name])), self.step()])
        return self.pick("", "not ", "not ", "not not ") + ("y" if self.chance(0.1) else subject)

    def aggregate(self, variables: list[str]) -> str:
        name, step = self.pick("g", "p", "s"), self.pick("k", "k-1", "T", "T")
        key = self.pick("L", "L", "1,L", "2-L") + (",T" if step == "T" and self.chance(0.6) else "")
        function = self.pick("#count", "#sum", "#min", "#max")
        return f"{function} {{ {key} : {name}(L,{step}) }} {self.pick(*RELATIONS)} {self.value(variables)}"

    def conditional(self, variables: list[str]) -> str:
        consequence = f"{self.pick('p', 's', 'not g')}(L,{self.step()})"
        return f"{consequence} : f({self.value(variables)},L,{self.pick('k', 'k-1')})"
