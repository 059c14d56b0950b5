"""Statements that can tell a body that never holds from one that has no instance.

An external or a theory atom stays free unless some ground rule has it as its head, and a level of
cost exists once some ground statement has it. So a rewrite must neither add nor lose a rule here.
"""

from collections.abc import Callable

from ..grounder import REWRITES
from .base import conjunction, rule
from .triggers import Trigger, Triggers

THEORY = "#theory t { term { - : 1, unary }; &a/1 : term, {<=}, term, any; &all/0 : term, directive }."
VALUES = (" [true]", " [free]", " [false]", "")
# Conditions that are too large for one literal, and have several instances for the same terms.
CONDITIONS = (
    "g(A), h(B)",
    "f(A,B)",
    "f(A,_)",
    "g(A), not h(A)",
    "f(A,B), g(B)",
    "e(A,B), g(B)",
    "g(A), g(B), A < B",
)


class Heads(Triggers):
    rewrites = REWRITES
    weight_of_gaps = 4

    def rules(self) -> list[str]:
        kinds: dict[Callable[[], list[str]], float] = {
            self.external_head: 3,
            self.external_condition: 2,
            self.repeated_external: 1.5,
            self.theory_head: 3,
            self.theory_body: 1,
            self.theory_elements: 2,
            self.level: 2,
            self.minimized_value: 2,
        }
        statements = self.weighted(kinds)() + (self.bystander() if self.chance(0.3) else [])
        theory = [THEORY] if any("&" in statement for statement in statements) else []
        return [*theory, *map(self.fill, statements), *self.shows(*self.pick(["x/1"], ["x/1"], []))]

    def relayed(self) -> Trigger:
        """A trigger, or an atom that only follows from one."""
        trigger = self.trigger()
        if self.chance(0.65):
            return trigger
        name = self.name("p")
        return Trigger(
            [f"{name}(X)"], trigger.statements(self.pick(*[f"{name}(X)"] * 4, f"{{ {name}(X) }} 1"))
        )

    # Externals

    def external_head(self) -> list[str]:
        declaration = (
            f"#external x({self.pick('c', '1..2', '1..3')}). {self.pick('[true]', '[true]', '[free]')}"
        )
        head = self.pick("x(X)", "x(X)", "x(X)", "x(c)", "{ x(X) }", "x(X) | o(8)")
        reader = self.pick("o(X) :- x(X).", "o(0) :- not x(c).")
        return [declaration, *self.relayed().statements(head), reader]

    def external_condition(self) -> list[str]:
        trigger = self.relayed()
        declaration = f"#external x(X) : {conjunction(trigger.literals)}. [true]"
        return [*trigger.definitions, declaration, "o(X) :- x(X)."]

    def repeated_external(self) -> list[str]:
        declarations = [
            f"#external {self.pick('x(1)', 'x(c)', 'x(1..2)', 'x(1..3)', 'x(X) : e(X,_)')}.{value}"
            for value in self.sample(VALUES, self.pick(2, 2, 3))
        ]

        # A reader that is dropped or rewritten still decides which declaration counts.
        head = self.pick("o(X)", "unread(X)", "")
        readers = self.pick(
            [],
            ["o(X) :- x(X)."],
            [rule(head, ["x(X)", "h(X)"])],
            [rule(head, ["h(X)", "not x(X)"])],
            self.trigger().statements(head, "x(X)"),
        )
        return self.shuffled(declarations + readers)

    # Theory atoms

    def theory_head(self) -> list[str]:
        atom = self.pick("&a(@) { }", "&a(@) { }", "&a(@) { 1 } <= 2", "&a(@) { V : g(V) }", "&a(0) { @ }")
        reader = self.pick("o(X) :- h(X), ATOM.", "o(X) :- X = c, ATOM.", "o(X) :- X = 1..2, not ATOM.")
        readers = [reader.replace("ATOM", atom.replace("@", "X"))] if self.chance(0.8) else []
        return self.relayed().statements(atom.replace("@", "X")) + readers

    def theory_body(self) -> list[str]:
        atom = self.pick("&a(X) { }", "not &a(0) { }", "&a(0) { V : g(V) }")
        return self.relayed().statements(self.pick("o(X)", "unread(X)", ""), atom)

    def theory_elements(self) -> list[str]:
        trigger = self.pick(
            self.symmetric_copies, self.linked_parts, self.long_body, self.demanded, self.relayed
        )()
        if trigger.values:
            trigger = Trigger(["p(X)"], trigger.statements("p(X)"))
        elements = [f"{self.pick('1', '1', 'X')} : {', '.join(trigger.literals)}"]
        elements += self.some(0, 2, lambda: f"{self.pick('1', '1', 'A')} : {self.pick(*CONDITIONS)}")
        statement = self.pick(
            "&all { @ }.", "&a(0) { @ } <= 1.", "&a(0) { @ } :- h(_).", "o(0) :- &a(0) { @ }."
        )
        return [*trigger.definitions, statement.replace("@", "; ".join(elements))]

    # Levels of cost

    def level(self) -> list[str]:
        trigger = self.relayed()
        cost = self.pick("1@X", "1@X", "1@2", "X@1,X", "0@1", *(["S@1", "S@X,X"] if trigger.values else []))
        return [*trigger.definitions, f":~ {conjunction(trigger.literals)}. [{cost}]", *self.rival_costs()]

    def minimized_value(self) -> list[str]:
        trigger = Trigger([self.pick("d(X)", "X = c", "h(X)")])
        self.assigned("S", trigger, self.aggregate_of(self.pick("#sum", "#sum", "#count", "#sum+")))
        test = self.pick([], [], ["want(S)"], [f"S {self.relation()} {self.near_a_sum()}"])
        cost = self.pick("S@X,X", "S@1,X", "2*S+1@2,X", "-S@1,X", "S@1", "S@1,X,S", "S-S@3,X")
        return [
            *trigger.definitions,
            f":~ {conjunction(trigger.literals + test)}. [{cost}]",
            *self.rival_costs(),
        ]

    def rival_costs(self) -> list[str]:
        """Their tuples may equal those of another statement."""
        rivals = (":~ g(X). [1@0,X]", ":~ g(X). [X@1,X]", ":~ h(X). [1@1]", ":~ g(I), w(I,W). [W@1,I]")
        return self.sample(rivals, self.pick(0, 1))
