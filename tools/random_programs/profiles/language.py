"""gringo's whole language except theory atoms, with its constructs mixed freely."""

from .base import atom, braces, conjunction, rule
from .core import OUTPUT, Core, Scope, Table


class Language(Core):
    symbols = (*Core.symbols, "(1,2)", "(a,)", "()", "-a", "-f(1)", "#inf", "#sup")
    operators = (*Core.operators, "\\", "&", "?", "^")
    functions = (*Core.functions, "#sum+")
    negations = ("not ", "not ", "not ", "not not ")
    unsafe = (
        *Core.unsafe,
        "p(X) :- not not g(X).",
        "p(X) :- 0 < X.",
        "p(X) :- d(|X|).",
        "p(X) :- d(X/2).",
        "p(X) :- d(1..X).",
        "p(X) :- g(X;Y).",
        "p(X) :- g(X) : d(X).",
        "not p(X) :- a.",
        "p(X) : d(Y) :- a.",
        "#sum { X : p(Y) : d(Y) } > 1.",
        "#show X : a.",
        "#external x(X).",
        "#minimize { X : a }.",
        "#edge (X,Y) : g(X).",
        "#heuristic g(X). [Y,level]",
        # An operation that is sure to fail drops its rule or element before safety is checked.
        "p(X) :- 0 < X < n+1.",
        "s :- #count { X : d(1/0) } = 0.",
        "p(X) :- #count { Y : d(Y), d(1/0) } = 0.",
    )

    # Programs

    def setup(self) -> list[str]:
        statements = super().setup()
        self.constants: list[str] = []
        if self.chance(0.15):
            self.constants = ["k", "m"]
            statements += self.pick(
                ["#const k = 1.", "#const m = k+1."],
                [f"#const k = {self.values[0]}.", "#const m = f(k). [default]"],
                ["#const k = 0. [default]", "#const k = 2. [override]"],
            )
        if self.chance(0.15):
            # Only facts in the body, or the externals would depend on how well a grounder simplifies.
            subject = self.pick("x(X) : e(X,_)", "x(X) : d(X), X > 1", "x(1..2)", f"x({self.values[0]};2)")
            value = self.pick("", " [true]", " [false]", " [free]", " [free]", " [release]")
            statements.append(f"#external {subject}.{value}")
            self.defined += [("x", 1)] * 2
        return statements

    def statements(self) -> Table:
        return super().statements() | {
            self.conditional_rule: 2,
            self.aggregate_rule: 2,
            self.negated_rule: 0.8,
            self.loop_rule: 2.5,
            self.show: 1.5,
            self.optimize: 0.8,
            self.edge: 0.6,
            self.heuristic: 0.3,
            self.project: 0.4,
            self.inert_directive: 0.4,
        }

    # Rules

    def conditional_rule(self, scope: Scope) -> str:
        def head(scope: Scope) -> str:
            return "; ".join(self.some(1, 3, lambda: self.element(scope, self.head_literal)))

        return self.with_body(scope, head, avoidable=self.chance(0.6))

    def aggregate_rule(self, scope: Scope) -> str:
        def weighted_literal(local: Scope) -> str:
            return f"{self.terms(local)} : {self.head_literal(local)}"

        def head(scope: Scope) -> str:
            function = self.pick("", *self.functions)
            subject = weighted_literal if function else self.head_literal
            aggregate = f"{function} {braces(self.some(1, 2, lambda: self.element(scope, subject)))}"
            return self.guarded(scope, aggregate.lstrip())

        return self.with_body(scope, head, avoidable=self.chance(0.8))

    def negated_rule(self, scope: Scope) -> str:
        head = self.pick(self.negative_head, self.negative_head, self.comparison, lambda _: "#false")
        return self.with_body(scope, head, avoidable=True)

    def loop_rule(self, scope: Scope) -> str:
        """A rule that is likely to depend on itself through an aggregate or a condition."""
        scope.readable = [*self.heads, *self.heads, *self.guessed]
        if self.chance(0.6):
            scope.literals.append(f"d({scope.bind(tame=True)})")
        make = self.pick(self.aggregate_literal, self.aggregate_literal, self.conditional_literal)
        scope.literals.append(make(scope))
        return rule(self.head_atom(scope), scope.literals)

    def head_literal(self, scope: Scope) -> str:
        return self.weighted({self.head_atom: 8, self.negative_head: 1.5, self.comparison: 0.5})(scope)

    def negative_head(self, scope: Scope) -> str:
        return super().negative_atom(scope)

    def head_term(self, scope: Scope) -> str:
        return self.several(scope) if self.chance(0.1) else super().head_term(scope)

    # Directives

    def show(self, scope: Scope) -> str:
        if self.chance(0.4):
            signatures = [f"#show {name}/{arity}." for name, arity in self.sample([*self.defined, OUTPUT], 3)]
            return "\n".join(signatures) if self.chance(0.85) else "#show."
        self.fill(self.read_output(scope))
        # A shown term may coincide with a shown atom.
        term = self.bound_atom(scope) if self.chance(0.4) else f"({self.term(scope, 2)})"
        return f"#show {term} : {conjunction(scope.literals)}."

    def optimize(self, scope: Scope) -> str:
        elements = self.some(1, 3, lambda: self.element(scope, self.cost))
        return f"{self.pick('#minimize', '#maximize', '#minimise')} {braces(elements)}."

    def edge(self, scope: Scope) -> str:
        scope.literals.append(self.positive_atom(scope, self.pick(*self.guessed)))
        nodes = [scope.bind(tame=True), scope.bind(tame=True)]
        scope.literals += [f"d({nodes[0]})", f"d({nodes[1]})"]
        self.fill(scope)
        pairs = [(nodes[0], self.pick(nodes[1], nodes[1], self.constant()))]
        pairs += self.some(0, 1, lambda: (nodes[1], self.constant()))
        # clasp sometimes overlooks an edge from a node to itself.
        body = conjunction([*scope.literals, *(f"{source} != {target}" for source, target in pairs)])
        ascending = self.pick("e(X,Y)", "d(X), d(Y)", "d(X), g(Y)")
        return f"#edge ({';'.join(map(','.join, pairs))}) : {body}.\n#edge (X,Y) : {ascending}, X < Y."

    def heuristic(self, scope: Scope) -> str:
        subject = self.bound_atom(self.filled(scope))
        modifier = self.pick("level", "sign", "factor", "init", "true", "false")
        value = f"{self.weight(scope)}{self.pick('', '@1')},{modifier}"
        return f"#heuristic {subject} : {conjunction(scope.literals)}. [{value}]"

    def project(self, scope: Scope) -> str:
        name, arity = self.pick(*scope.readable)
        return self.pick(f"#project {name}/{arity}.", f"#project {atom(name, 'XY'[:arity])} : e(X,Y).")

    def inert_directive(self, scope: Scope) -> str:
        """One that must leave the answer sets alone."""
        subject = self.head_atom(self.filled(scope))
        external = f"#external {subject} : {conjunction(scope.literals)}."
        return self.pick(external, external, "#defined q/1.", "#program step(n). p(n). :- a. #program base.")

    def filled(self, scope: Scope) -> Scope:
        self.fill(scope)
        return scope

    # Bodies

    def simple_literals(self) -> Table:
        return super().simple_literals() | {
            self.projected_negation: 0.6,
            self.comparison_chain: 0.8,
            self.range_binding: 0.6,
            self.unification: 0.5,
            lambda _: self.pick("#true", "#true", "not #false", "not not #true", "#false"): 0.2,
        }

    def body_literals(self) -> Table:
        return super().body_literals() | {self.conditional_literal: 2.5}

    def pattern(self, scope: Scope) -> str:
        if self.chance(0.92):
            return super().pattern(scope)
        return self.pick("{}+1", "{}-1", "2*{}+1", "2*{}", "-{}", "3-{}", "({},_)").format(
            scope.bind(tame=False)
        )

    def positive_atom(self, scope: Scope, predicate: tuple[str, int] | None = None) -> str:
        if predicate or self.chance(0.96):
            return super().positive_atom(scope, predicate)
        first, second, variable = self.simple_term(scope), self.simple_term(scope), scope.bind(tame=True)
        return f"e({variable},{first};{second},{variable})"

    def projected_negation(self, scope: Scope) -> str:
        # clingo does not project under classical negation: it calls `not -p(_)` unsafe.
        name, arity = self.pick(
            *((name, arity) for name, arity in scope.readable if arity and name[0] != "-")
        )
        arguments = [self.pick("_", "_", "_", "f(_)"), self.term(scope)][:arity]
        return self.pick(*self.negations) + atom(name, self.shuffled(arguments))

    def comparison_chain(self, scope: Scope) -> str:
        links = self.some(0, 2, lambda: f" {self.relation()} {self.term(scope)}")
        return self.pick("", "", *self.negations) + self.comparison(scope) + "".join(links)

    def relation(self) -> str:
        return "==" if self.chance(0.03) else super().relation()

    def range_binding(self, scope: Scope) -> str:
        values, variable = self.several(scope), scope.bind(tame=True)
        return self.pick(f"{variable} = {values}", f"0 < {variable} <= 2", f"3 > {variable}+1 > 0")

    def unification(self, scope: Scope) -> str:
        first, second = self.term(scope), self.term(scope)
        if self.chance(0.5):
            return f"{self.pick('{}+1', '2*{}', '-{}', 'f({})').format(scope.bind(tame=False))} = {first}"
        return f"({scope.bind(tame=False)},{self.pick('_', second)}) = ({first},{second})"

    def literal(self, scope: Scope) -> str:
        """One that binds nothing."""
        return self.weighted({self.bound_atom: 5, self.negative_head: 2, self.comparison: 1})(scope)

    def conditional_literal(self, scope: Scope) -> str:
        return self.element(scope, self.literal if self.chance(0.9) else lambda _: "#false")

    def aggregate_literal(self, scope: Scope) -> str:
        if self.chance(0.75):
            return super().aggregate_literal(scope)

        def element() -> str:
            # Without a condition, the atom binds its own variables.
            return (
                self.positive_atom(scope.local()) if self.chance(0.3) else self.element(scope, self.literal)
            )

        return self.pick("", "", *self.negations) + self.guarded(scope, braces(self.some(1, 3, element)))

    def terms(self, scope: Scope) -> str:
        # The empty tuple needs a condition to stand as an element.
        return "" if scope.literals and self.chance(0.02) else super().terms(scope)

    def guarded(self, scope: Scope, aggregate: str) -> str:
        if self.chance(0.75):
            return super().guarded(scope, aggregate)
        lower, upper = self.pick("", "1 ", f"{self.number(scope)} "), self.pick("", " 1", " 2", " 3")
        return lower + aggregate + upper

    # Terms

    def constant(self) -> str:
        return self.pick(*self.constants) if self.constants and self.chance(0.4) else super().constant()

    def several(self, scope: Scope) -> str:
        """A pool or an interval of tame values."""
        first, second = self.number(scope), self.number(scope)
        return self.pick(f"({first};{self.constant()})", f"({first}..{second})", f"(1..{second})", "(1..2)")

    def compound_terms(self, depth: int) -> Table:
        def inner(scope: Scope) -> str:
            return self.term(scope, depth)

        return super().compound_terms(depth) | {
            self.several: 3,
            lambda scope: f"({inner(scope)};{inner(scope)})": 1,
            lambda scope: f"({inner(scope)},{self.pick('', inner(scope))})": 1,
            lambda scope: f"({self.number(scope)}**{self.pick('2', '-1', self.number(scope))})": 0.7,
            lambda scope: f"|{inner(scope)}|": 0.7,
            lambda scope: f"~({inner(scope)})": 0.4,
        }
