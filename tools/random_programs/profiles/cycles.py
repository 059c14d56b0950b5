"""Cycles of either sign through the atoms that a rewrite drops, inlines or redefines.

The head of the rewritten rule is `p/1`, which is mostly hidden and often read by nothing but its cycle.
"""

import re
from collections.abc import Callable
from dataclasses import replace

from .base import Program, rule
from .triggers import Trigger, Triggers

# Each makes a body depend on `p`, and may use `X`. `q` is defined by one of `RELAYS`.
BACK_EDGES = (
    *["not p(X)", "not q(X)", "q(X)"] * 3,
    "not p(c)",
    "not not p(X)",
    "p(c)",
    "p(V), e(V,X)",
    "not p(_)",
    "#count { V : p(V) } < 2",
    "#count { V : q(V) } >= 1",
    "not 1 { p(V) : d(V) }",
    "q(V) : e(V,X)",
)
RELAYS = (
    "q(X) :- p(X).",
    "q(X) :- d(X), not p(X).",
    "q(X) :- p(X).\nq(X) :- h(X).",
    "q(Y) :- p(X), e(X,Y).\nq(c).",
    "q(X) :- r(X).\nr(X) :- d(X), not p(X).",
    "{ q(X) } :- p(X).",
)
# Each lets the atoms that the triggers read depend on `p`.
FEEDBACKS = (
    *["g(X) :- p(X), d(X).", "f(X,c) :- p(X), d(X)."] * 2,
    "g(c) :- p(_).\nf(c,c) :- p(_).",
    "g(c) :- not p(c).",
    "f(c,X) :- h(X), not p(X).",
    "g(X) :- q(X), h(X).",
    "g(c) :- not not p(c).",
)
READERS = ("o(X) :- p(X).", "o(0) :- p(c).", "o(X) :- d(X), not p(X).", ":- p(c), h(_).", "#show s : p(c).")
# Each goes on for as long as `@` has a value, so it must stop at the first gap.
WALKS = (
    "p(0).\np(N+1) :- p(N), @.",
    "p(0).\np(N+c) :- p(N), @.",
    "p(0).\n{ p(N+1) } :- p(N), @.",
    "p(0).\nq(N) :- p(N), @.\np(N+1) :- q(N).",
)


class Cycles(Triggers):
    def rules(self) -> list[str]:
        statements = self.cycle()
        if any("q(" in statement for statement in statements) and not self.walks:
            statements += self.pick(*RELAYS).splitlines()
        is_read = self.chance(0.55)
        statements += [self.pick(*READERS, "#show p/1.", "#show p/1.")] if is_read else []
        statements += self.bystander() if self.chance(0.4 if is_read else 0.9) and not self.walks else []
        return [*map(self.fill, statements), *self.shows()]

    def cycle(self) -> list[str]:
        self.walks = False
        kinds: dict[Callable[[], list[str]], float] = {
            self.through_body: 4,
            self.through_definition: 3,
            self.through_guesses: 4,
            self.through_value: 3,
            self.walk: 1.5,
        }
        return self.weighted(kinds)()

    def head_of(self, trigger: Trigger) -> str:
        return self.pick(
            *["p(X)"] * 6, "p(c)", "{ p(X) }", "p(X) | o(8)", "p(S)" if trigger.values else "p(X)"
        )

    def through_body(self) -> list[str]:
        trigger = self.trigger()
        return trigger.statements(self.head_of(trigger), self.pick(*BACK_EDGES))

    def through_definition(self) -> list[str]:
        """One of the hidden rules below `p` reads `p`, or its own head."""
        trigger = self.pick(self.compared_value, self.demanded)()
        statements = trigger.statements(self.head_of(trigger))
        index = self.random.randrange(max(len(trigger.definitions), 1))
        head, _, body = statements[index].removesuffix(".").partition(" :- ")
        own = [f"not {head}", f"not not {head}"] if re.fullmatch(r"\w+\([^()]*\)", head) else []
        back = self.pick("not p(c)", "not q(c)", "q(c)", "not not p(c)", *own)
        statements[index] = rule(head, [body, back] if body else [back])
        return statements

    def through_guesses(self) -> list[str]:
        trigger = self.trigger()
        feedbacks = [line for lines in self.sample(FEEDBACKS, self.pick(1, 2)) for line in lines.splitlines()]
        feedbacks += [f"{self.unguessed(name)} :- p(_)." for name in self.sample("gf", self.pick(0, 1, 2))]
        # A value that is fed back stays small, so that grounding ends.
        return trigger.statements(self.head_of(trigger).replace("p(S)", "p(X)")) + feedbacks

    def through_value(self) -> list[str]:
        """The head carries the value of an aggregate, and would be inlined but for the cycle."""
        trigger = self.compared_value()
        back = self.pick(*["not p(S)"] * 5, "not q(S)", "not not p(S)", "not p(S+1)", "not p(_)")
        if self.chance(0.4):
            trigger = Trigger(["X = c"])
            self.assigned("S", trigger, self.aggregate_of(self.function()))
            trigger.literals.append(f"S > {self.pick(1, 2, 4)}")
        return [*trigger.statements("p(S)", back), *self.pick([], [], [], ["o(1) :- p(S), S > c."])]

    def walk(self) -> list[str]:
        self.walks = True
        trigger = Trigger(["X = c"])
        self.assigned("S", trigger, self.aggregate_of("#sum"))
        test = self.pick("S = N", "S = N", "N <= S, S <= N+1", "S+1 = N+1", "|S-N| < 1")
        walk = self.pick(*WALKS).replace("@", ", ".join([*trigger.literals, test]))
        # A far sum makes the walk endless for a grounder that takes every value below it to be possible.
        # clingo itself hangs if that sum stands in the recursive rule.
        is_far = trigger.definitions and self.chance(0.4)
        far = ["w(4,1000000000).", "{ g(4); f(1,4) } 1."] if is_far else []
        return [*trigger.definitions, *walk.splitlines(), *far]


class Aspif(Cycles):
    """A ground program stands before the source. It closes the cycle, or reads or derives hidden atoms.

    That rules out most rewrites. So some ground programs only define `i/1`, which the source reads.
    """

    aims_at = ("decompose", "decouple", "chain")
    rewrites = ("decompose", "guard")

    def setup(self) -> list[str]:
        # This has no instance. It keeps clingo from taking any `g` or `f` of the ground program for a fact.
        return [*super().setup(), "{ g(X); f(X,Y) } :- e(X,Y), X > 3."]

    def cycle(self) -> list[str]:
        self.walks = False
        trigger = self.trigger() if self.chance(0.8) else self.compared_value()
        # clingo takes a predicate for all facts if the source makes it so, and then loses instances.
        helper = r"^([tb]\d+\([^()]*\)) :- .*\b[fgh]\("
        self.helpers = re.findall(helper, "\n".join(trigger.definitions), re.MULTILINE)
        self.only_feeds = self.chance(0.25)
        if self.only_feeds:
            return [*trigger.statements("p(X)", self.pick("i(X)", "not i(X)")), "o(X) :- p(X)."]
        return trigger.statements(self.pick("p(X)", "p(X)", "p(c)"), *self.pick([], [], [], ["q(X)"]))

    def program(self) -> Program:
        source = super().program()
        # Atoms are numbered from 1 in this order. The one after them has no name.
        if self.only_feeds:
            self.atoms = [f"i({value})" for value in self.shuffled(self.values)]
            statements = ["1 1 1 1 0 0", self.pick("1 0 1 2 0 0", "1 0 1 2 0 1 -1", "5 2 1"), "1 0 1 3 0 1 1"]
        else:
            self.atoms = [*(f"p({value})" for value in self.values), *self.inputs()]
            statements = [line for _ in range(self.pick(1, 2)) for line in self.ground_rules()]
            if self.chance(0.6):
                statements += [f"1 0 1 {head} 0 1 {p}" for head in (4, 5) for p in (1, 2, 3)]
        outputs = [f"4 {len(atom)} {atom} 1 {number}" for number, atom in enumerate(self.atoms, 1)]
        return replace(source, text="\n".join(["asp 1 0 0", *statements, *outputs, "0", source.text]))

    def inputs(self) -> list[str]:
        """Atoms that `p` may depend on."""
        helpers = [re.sub(r"[^(,]+(?=[,)])", "c", head) for head in self.helpers]
        patterns = [self.unguessed("g"), self.unguessed("f"), self.pick("g(c)", "f(c,c)", "q(c)", *helpers)]
        return list(dict.fromkeys(map(self.fill, patterns)))

    def ground_rules(self) -> list[str]:
        p, other = self.sample([1, 2, 3], 2)
        head, unnamed = self.random.randint(4, len(self.atoms)), len(self.atoms) + 1
        return self.pick(
            *[[f"1 0 1 {head} 0 1 {p}"]] * 4,
            *[[f"1 0 1 {head} 1 1 3 1 1 2 1 3 1"]] * 2,
            [f"1 0 1 {head} 0 1 -{p}"],
            [f"1 1 1 {head} 0 1 {p}"],
            [f"1 0 1 {unnamed} 0 1 {self.pick(p, -p)}", f"1 0 1 {head} 0 1 {self.pick(unnamed, -unnamed)}"],
            [f"1 0 1 {p} 0 1 {other}"],
            [f"1 0 0 0 2 {p} -{head}"],
            [f"2 0 1 {p} 2"],
        )
