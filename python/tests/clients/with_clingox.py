import clingo
from clingox.backend import SymbolicBackend
from clingox.program import Program, ProgramObserver, Remapping
from clingox.reify import Reifier


def show(label: str, control: clingo.Control) -> None:
    control.solve(on_model=lambda model: print(label, *sorted(model.symbols(shown=True))))


program, reified = Program(), []
control = clingo.Control(["0"])
control.register_observer(ProgramObserver(program))
control.register_observer(Reifier(reified.append))
with SymbolicBackend(control.backend()) as symbolic:
    symbolic.add_rule([clingo.Function("a")], choice=True)
control.add("base", [], "f. { p(1..3) } :- a. q :- 2 { p(_) }.")
control.ground([("base", [])])
show("first", control)

copy = clingo.Control(["0"])
with copy.backend() as backend:
    program.add_to_backend(backend, Remapping(backend, program.output_atoms, program.facts))
show("copy", copy)
print(*sorted(fact.arguments[0] for fact in reified if fact.name == "output"))
