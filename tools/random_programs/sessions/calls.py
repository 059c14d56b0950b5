"""The calls that ground and solve a program step by step, with all that a client may do in between."""

from random import Random

from . import script
from .client import INTRUSIONS
from .options import Question, draw_options, draw_tuning
from .plugins import PLUGINS
from .script import Action, Add, Backend, BackendRule, Ground, Script, Truth
from .steps import Steps

Part = tuple[str, tuple[int, ...]]

# Facts violate it, which must show before the search however it is grounded.
_CONTRADICTION = """#program wrong. f(1,2,-1; 2,3,-1; 1,3,-1). { f(3,1,-1) }.
%@ METHOD
:- f(A,B,-1), f(B,C,-1), f(A,C,-1)."""

# clasp hangs under it once a step has had just one open variable, so it gets two that stay open.
_VMTF = ("solver.heuristic", "vmtf")


class Calls(Steps):
    def __init__(self, random: Random) -> None:
        self.options = draw_options(random, list(Question))
        super().__init__(random, self.options.question)
        self.completes_steps = self.solves_always and self.chance(0.3)
        self.uses_backend = not self.completes_steps and self.chance(0.4)
        self.is_backend_open = False
        self.actions: list[Action] = []

    def write(self) -> Script:
        self.add("\n".join(self.setup()))
        self.add("\n".join(self.rules()))
        self.maybe_register()
        last = self.pick(1, 2, 3, 3, 4)
        for step in range(last + 1):
            parts: list[Part] = [("step", (step,)), ("check", (step,))] if step else [("base", ())]
            if step and self.chance(0.15):
                self.add(f"#program late{step}(k).\n{self.check()}")
                parts.append((f"late{step}", (step,)))
            self.ground(parts, step)
            if self.solves_always or step == last or self.chance(0.5):
                self.search(step)
        if not self.completes_steps and self.chance(0.05):
            self.actions += [
                Add(_CONTRADICTION.replace("METHOD", self.pick("standard", "lazy", "decouple", "decompose"))),
                Ground((("wrong", ()),)),
                script.ExpectConflict(),
                script.Solve(),
            ]
        if _VMTF in self.options.settings or script.Configure(*_VMTF) in self.actions:
            self.actions.insert(0, Add("#external idle(1;2)."))
        return Script(self.options, tuple(self.actions), self.completes_steps)

    def add(self, text: str) -> None:
        self.actions.append(Add(text, through_builder=self.chance(0.03)))

    def ground(self, parts: list[Part], step: int) -> None:
        self.maybe_use_backend(self.before_grounding(step))
        # The first part has all the heads.
        in_one_call = self.completes_steps or self.chance(0.7)
        for some in [self.shuffled(parts)] if in_one_call else [[part] for part in parts]:
            self.actions.append(Ground(tuple(some)))
            self.interlude()
        if step:
            self.maybe_use_backend(self.after_grounding(step))

    def search(self, step: int) -> None:
        for _ in range(self.pick(1, 1, 1, 2)):
            earlier = "y" if self.defines_externals else f"x({step - 1})"
            for external in self.sample([f"x({step})", earlier, "y", f"b(3,{step})"], self.pick(0, 1, 2)):
                values = (False, None) if self.defines_externals else (True, True, False, None)
                self.actions.append(
                    script.Release(external)
                    if self.chance(0.2)
                    else script.Assign(external, self.pick(*values))
                )
            if self.question is Question.PROJECTIONS and self.chance(0.3):
                self.actions.append(script.Project((f"g(1,{step})", f"q({step})"), self.chance(0.5)))
            assumed = self.pick(f"q({step})", f"g(1,{step})", f"p(2,{step - 1})")
            self.actions.append(
                script.Solve(
                    ((assumed, self.chance(0.5)),) if self.chance(0.15) else (),
                    self.weighted({"callback": 6, "iterator": 2, "background": 0.5, "first only": 1}),
                    tuple(self.sample(list(INTRUSIONS), 2)) if self.chance(0.1) else (),
                )
            )
            self.interlude()

    def interlude(self) -> None:
        """What may come at any time."""
        if not self.chance(0.25):
            return
        choices: dict[Action, float] = {
            script.Simple("cleanup"): 1,
            script.Simple("no cleanup"): 0.5,
            script.Simple("is_conflicting"): 1,
            script.Simple("remove_minimize"): 0.5,
            script.WrongCall(self.pick("solve", "ground", "assign_external")): 2,
            self.configuration(): 3,
        }
        self.actions.append(self.weighted(choices))
        if self.chance(0.2):
            self.maybe_register()

    def configuration(self) -> script.Configure:
        """clasp repeats answers on a thread that is added after its SAT preprocessing has run."""
        earlier = {
            *dict(self.options.settings),
            *(old.key for old in self.actions if isinstance(old, script.Configure)),
        }
        while True:
            key, value = draw_tuning(self.random, self.question)
            if key != "solve.parallel_mode" or earlier.isdisjoint(("sat_prepro", "configuration")):
                return script.Configure(key, value)

    def maybe_register(self) -> None:
        plugins = [name for name in PLUGINS if name != "decisions" or self.question is not Question.MINIMAL]
        if self.chance(0.2):
            self.actions.append(script.Register(self.pick(*plugins)))

    # The backend

    def maybe_use_backend(self, rules: list[BackendRule]) -> None:
        """It may stay open during the calls that follow."""
        if self.uses_backend and self.chance(0.6):
            for rule in self.sample(rules, self.pick(1, 2)):
                self.set_backend(True)
                self.actions.append(rule)
                self.set_backend(self.chance(0.6))
        self.set_backend(self.is_backend_open and self.chance(0.4))

    def set_backend(self, is_open: bool) -> None:
        self.actions += [Backend(is_open)] * (is_open != self.is_backend_open)
        self.is_backend_open = is_open

    def conditions(self, names: list[str], count: int) -> tuple[Truth, ...]:
        return tuple((name, self.chance(0.6)) for name in self.sample(names, count))

    def before_grounding(self, step: int) -> list[BackendRule]:
        """Atoms that the rules of the step will read."""
        earlier = [f"g(1,{step - 1})", f"p(1,{step - 1})", f"q({step - 1})", f"w({step - 1})"]
        return [
            BackendRule("rule", (f"b(1,{step})",), self.conditions(earlier, self.pick(0, 0, 1, 2))),
            BackendRule(self.pick("choice", "count"), (f"b(2,{step})",), self.conditions(earlier, 3)),
            BackendRule("external", (f"b(3,{step})",)),
        ]

    def after_grounding(self, step: int) -> list[BackendRule]:
        guesses = [f"g({value},{step})" for value in (1, 2, 3)]
        atoms = [*guesses, f"q({step})", f"s(1,{step})", f"w({step})"]
        rules = [
            BackendRule("rule", (f"w({step})",), self.conditions(guesses, 1)),
            BackendRule("rule", (), self.conditions(atoms, 3)),
            BackendRule("cost", (), self.conditions(atoms, 2)),
        ]
        return rules + [BackendRule("edge", (), self.conditions(atoms, 2))] * self.has_edges
