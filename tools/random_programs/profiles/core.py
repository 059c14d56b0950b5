"""ASP-Core-2 programs. `Language` extends the weighted tables here to all of gringo's language.

Grounding ends because the recursive predicates only hold *tame* values, those from a fixed finite
set. A rule that computes a value for one of them confines it with a further body literal. Free
computations go to `o/1`, which only constraints, directives and the rules for `u/1` read.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product

from .base import RELATIONS, Caps, Profile, atom, braces, conditional, conjunction, rule

Predicate = tuple[str, int]

RECURSIVE: list[Predicate] = [("p", 1), ("q", 1), ("r", 2), ("s", 0), ("t", 0), ("-p", 1), ("-s", 0)]
OUTPUT: Predicate = ("o", 1)
LAST_OUTPUT: Predicate = ("u", 1)


@dataclass
class Scope:
    """A body or a condition under construction. A literal only reads variables that earlier ones bind."""

    readable: list[Predicate]
    prefix: str = "X"
    variables: list[str] = field(default_factory=list)
    tame: list[str] = field(default_factory=list)
    literals: list[str] = field(default_factory=list)

    def bind(self, tame: bool) -> str:
        name = f"{self.prefix}{len(self.variables)}"
        self.variables.append(name)
        if tame:
            self.tame.append(name)
        return name

    def local(self) -> "Scope":
        return Scope(self.readable, "L", self.variables.copy(), self.tame.copy())


# Makers of one part of a statement, with their weights.
Table = dict[Callable[[Scope], str], float]


class Core(Profile):
    # Some programs are unsafe on purpose, and some have constructs that clingo gets wrong.
    caps = Caps(excused=0.015, refused=0.1)
    symbols: tuple[str, ...] = ("a", "b", '"s"', "f(1)", "f(a)")
    operators: tuple[str, ...] = ("+", "+", "-", "*", "/")
    functions: tuple[str, ...] = ("#count", "#sum", "#sum", "#min", "#max")
    negations: tuple[str, ...] = ("not ",)
    unsafe: tuple[str, ...] = (
        "p(X).",
        "p(X) :- not g(X).",
        "p(X) :- d(Y), X < Y.",
        "p(X) :- d(Y), X != Y.",
        "p(X) :- d(Y), d(X*Y).",
        "p(X) :- X = Y.",
        "p(_) :- a.",
        "p(X) | q(Y) :- g(X).",
        "{ p(X) : d(Y) }.",
        "p(X) :- #count { X : g(X) } > 0.",
        "s :- #sum { X : not g(X) } > 0.",
        "s :- #count { X : g(X) } > N.",
        "o(N) :- not N = #count { X : g(X) }.",
        "o(N) :- N = #count { X : e(X,N) }.",
        ":~ g(X). [Y@1,X]",
    )

    # Programs

    def setup(self) -> list[str]:
        self.values = self.sample(["-1", "0", "1", "2", "3"] if self.chance(0.4) else ["1", "2", "3"], 3)
        if self.chance(0.35):
            self.values[0] = self.pick(*self.symbols)
        self.values = self.values[: self.pick(2, 3, 3)]
        self.guessed: list[Predicate] = [("g", 1), ("a", 0)]
        pairs = list(product(self.values, repeat=2))
        statements = [f"d({value})." for value in self.values]
        statements += [f"{atom('e', pair)}." for pair in self.sample(pairs, self.pick(2, 3, 4))]
        statements.append(self.pick("{ g(X) : d(X) }.", "{ g(X) } :- d(X).", "g(X) | -g(X) :- d(X)."))
        statements.append("{ a }.")
        if self.chance(0.3):
            statements.append(f"{braces(atom('h', pair) for pair in self.sample(pairs, 2))}.")
            self.guessed.append(("h", 2))
        # Facts among the guessed and derived atoms decide part of a body or an aggregate.
        statements += [f"{name}({self.pick(*self.values)})." for name in "gp" if self.chance(0.3)]
        self.defined: list[Predicate] = [("d", 1), ("e", 2), *self.guessed, *self.guessed]
        return statements

    def rules(self) -> list[str]:
        self.heads = self.sample(RECURSIVE[:5] if self.chance(0.75) else RECURSIVE, self.pick(1, 2, 2, 3))
        self.has_output = False
        statements = [self.normal_rule(self.scope()), *self.some(1, 4, self.statement)]
        if self.chance(0.03):
            statements.append(self.pick(*self.unsafe))
        return statements

    def scope(self) -> Scope:
        # Reading a head before its rules exist makes for recursion, or for an undefined predicate.
        return Scope(self.defined + (self.heads if self.chance(0.3) else []))

    def statement(self) -> str:
        return self.weighted(self.statements())(self.scope())

    # Statements

    def statements(self) -> Table:
        return {
            self.normal_rule: 6,
            self.output_rule: 3,
            self.choice_rule: 1.5,
            self.disjunctive_rule: 1.5,
            self.constraint: 1.5,
            self.weak_constraint: 1.5,
        }

    def normal_rule(self, scope: Scope) -> str:
        return self.with_body(scope, self.head_atom)

    def output_rule(self, scope: Scope) -> str:
        name, _ = LAST_OUTPUT if self.has_output and self.chance(0.5) else OUTPUT
        if name == LAST_OUTPUT[0]:
            self.read_output(scope)
        self.has_output = True
        self.fill(scope)
        if self.chance(0.4):
            scope.literals.append(self.assignment_aggregate(scope))
            return rule(f"{name}({scope.variables[-1]})", self.shuffled(scope.literals))
        return rule(f"{name}({self.term(scope, 2)})", self.shuffled(scope.literals))

    def choice_rule(self, scope: Scope) -> str:
        def head(scope: Scope) -> str:
            choice = braces(self.some(1, 2, lambda: self.element(scope, self.head_atom)))
            return self.guarded(scope, choice) if self.chance(0.5) else choice

        return self.with_body(scope, head, avoidable=self.chance(0.5))

    def disjunctive_rule(self, scope: Scope) -> str:
        return self.with_body(scope, lambda scope: " | ".join(self.some(2, 3, lambda: self.head_atom(scope))))

    def constraint(self, scope: Scope) -> str:
        return self.with_body(self.read_output(scope), lambda _: "", avoidable=True)

    def weak_constraint(self, scope: Scope) -> str:
        self.fill(self.read_output(scope))
        return f":~ {conjunction(self.shuffled(scope.literals))}. [{self.cost(scope)}]"

    def cost(self, scope: Scope) -> str:
        priority = self.pick("", "@1", "@2", f"@{self.number(scope)}")
        return ",".join([self.weight(scope) + priority, *self.some(0, 2, lambda: self.simple_term(scope))])

    def read_output(self, scope: Scope) -> Scope:
        if self.has_output and self.chance(0.6):
            scope.literals.append(f"{OUTPUT[0]}({scope.bind(tame=False)})")
        return scope

    def with_body(self, scope: Scope, make_head: Callable[[Scope], str], avoidable: bool = False) -> str:
        """A rule. An avoidable one has a guessed atom in its body, so it leaves some answer sets."""
        if avoidable:
            scope.literals.append(self.positive_atom(scope, self.pick(*self.guessed)))
        self.fill(scope)
        return rule(make_head(scope), self.shuffled(scope.literals))

    # Heads

    def head_atom(self, scope: Scope) -> str:
        name, arity = predicate = self.pick(*self.heads)
        if predicate not in self.defined:
            self.defined += [predicate] * 3
        return atom(name, [self.head_term(scope) for _ in range(arity)])

    def head_term(self, scope: Scope) -> str:
        term = self.pick(*scope.variables) if scope.variables and self.chance(0.85) else self.constant()
        if term in scope.variables and self.chance(0.15):
            term = self.pick(f"{term}+1", f"{term}-1", f"-{term}", f"3-{term}", f"2/{term}", f"f({term})")
        elif term in scope.tame or term not in scope.variables:
            return term
        scope.literals += self.pick([f"d({term})"], [f"{term} > -2", f"{term} < 4"])
        return term

    # Bodies

    def fill(self, scope: Scope) -> None:
        for _ in range(self.pick(0, 1, 1, 1, 2) if scope.literals else self.pick(1, 1, 2)):
            first = not scope.variables and self.chance(0.7)
            make = self.positive_atom if first else self.weighted(self.body_literals())
            scope.literals.append(make(scope))
        if self.chance(0.5):
            scope.literals.append(self.weighted(self.body_literals())(scope))

    def simple_literals(self) -> Table:
        return {self.positive_atom: 5, self.negative_atom: 3, self.comparison: 2, self.assignment: 1}

    def body_literals(self) -> Table:
        return self.simple_literals() | {self.aggregate_literal: 4, self.assignment_aggregate: 0.7}

    def positive_atom(self, scope: Scope, predicate: Predicate | None = None) -> str:
        name, arity = predicate or self.pick(*scope.readable)
        return atom(name, [self.pattern(scope) for _ in range(arity)])

    def pattern(self, scope: Scope) -> str:
        """An argument of a positive atom."""
        if self.chance(0.4 if scope.variables else 0.85):
            variable = scope.bind(tame=True)
            return f"f({variable})" if self.values[0].startswith("f(") and self.chance(0.3) else variable
        return "_" if self.chance(0.15) else self.term(scope)

    def bound_atom(self, scope: Scope) -> str:
        name, arity = self.pick(*scope.readable)
        return atom(name, [self.term(scope) for _ in range(arity)])

    def negative_atom(self, scope: Scope) -> str:
        return self.pick(*self.negations) + self.bound_atom(scope)

    def comparison(self, scope: Scope) -> str:
        return f"{self.term(scope)} {self.relation()} {self.term(scope)}"

    def relation(self) -> str:
        return self.pick(*RELATIONS, "<>", "<=", ">=")

    def assignment(self, scope: Scope) -> str:
        return " = ".join(self.shuffled([self.term(scope, 2), scope.bind(tame=False)]))

    # Aggregates

    def element(self, scope: Scope, make_subject: Callable[[Scope], str]) -> str:
        """`subject : condition`, with variables of its own."""
        local = scope.local()
        if self.chance(0.85):
            local.literals.append(self.positive_atom(local))
        if self.chance(0.4):
            local.literals.append(self.weighted(self.simple_literals())(local))
        return conditional(make_subject(local), self.shuffled(local.literals))

    def aggregate(self, scope: Scope) -> str:
        elements = self.some(
            0 if self.chance(0.05) else 1, self.pick(1, 2, 3), lambda: self.element(scope, self.terms)
        )
        return f"{self.pick(*self.functions)} {braces(elements)}"

    def terms(self, scope: Scope) -> str:
        return ",".join([self.weight(scope), *self.some(0, 1, lambda: self.simple_term(scope))])

    def guarded(self, scope: Scope, aggregate: str) -> str:
        def bound() -> str:
            return self.number(scope) if self.chance(0.85) else self.term(scope)

        left, right = f"{bound()} {self.relation()} ", f" {self.relation()} {bound()}"
        return self.pick(left + aggregate, aggregate + right, aggregate + right, left + aggregate + right)

    def aggregate_literal(self, scope: Scope) -> str:
        return (self.pick(*self.negations) if self.chance(0.25) else "") + self.guarded(
            scope, self.aggregate(scope)
        )

    def assignment_aggregate(self, scope: Scope) -> str:
        return " = ".join(self.shuffled([self.aggregate(scope), scope.bind(tame=False)]))

    # Terms

    def constant(self) -> str:
        return self.pick(*self.values) if self.chance(0.9) else self.pick("0", "4", *self.symbols)

    def simple_term(self, scope: Scope) -> str:
        # The latest variables are the local ones, if there are any.
        return self.pick(*scope.variables[-3:]) if scope.variables and self.chance(0.75) else self.constant()

    def number(self, scope: Scope) -> str:
        """A small term that is probably an integer."""
        return (
            self.pick(*scope.tame)
            if scope.tame and self.chance(0.3)
            else self.pick("0", "1", "1", "2", "2", "3")
        )

    def weight(self, scope: Scope) -> str:
        return self.term(scope) if self.chance(0.7) else self.pick("1", "1", "2", "-1", "-2", "0")

    def term(self, scope: Scope, depth: int = 1) -> str:
        if depth == 0 or self.chance(0.8 if depth == 1 else 0.35):
            return self.simple_term(scope)
        return self.weighted(self.compound_terms(depth - 1))(scope)

    def compound_terms(self, depth: int) -> Table:
        def operand(scope: Scope) -> str:
            term = self.term(scope, depth)
            return f"({term})" if not term.isalnum() and self.chance(0.6) else term

        def operation(scope: Scope) -> str:
            operator = self.pick(*self.operators)
            # A small factor keeps the result small.
            return operand(scope) + operator + (self.number(scope) if operator == "*" else operand(scope))

        return {
            operation: 6,
            lambda scope: f"-({self.term(scope, depth)})": 1,
            lambda scope: atom("f", self.some(1, 2, lambda: self.term(scope, depth))): 1.5,
        }
