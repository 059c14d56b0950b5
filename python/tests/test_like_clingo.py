"""Each scenario yields what it sees of a control, which must be the same for ours and for clingo's."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import clingo
import pytest
from clingo import Function, Number, String, TruthValue, Tuple_, ast, parse_term

import asp_ground
from support import answers, names

Make = Callable[..., clingo.Control]
Seen = Iterator[object]
SCENARIOS: list[Callable[[Make], Seen]] = []


def scenario(function: Callable[[Make], Seen]) -> Callable[[Make], Seen]:
    SCENARIOS.append(function)
    return function


def grounded(make: Make, program: str, *arguments: str) -> clingo.Control:
    control = make(["0", "-Wnone", *arguments])
    control.add(program)
    control.ground()
    return control


def table(control: clingo.Control) -> list[tuple[str, bool, bool]]:
    return sorted((str(atom.symbol), atom.is_fact, atom.is_external) for atom in control.symbolic_atoms)


@scenario
def models_in_every_mode(make: Make) -> Seen:
    program = 'f(1). -g("a\\n",(1,),#inf,#sup). {p(1..2)}. q :- p(1). #show p/1. #show t(X) : p(X). #show 7.'
    modes = ["atoms", "terms", "shown"]
    seen = []
    with grounded(make, program).solve(yield_=True) as models:
        for model in models:
            symbols = [model.symbols(**{mode: True}, complement=no) for mode in modes for no in (False, True)]
            seen.append([*map(names, symbols), [str(model.contains(Function("q")))]])
    yield sorted(seen)


@scenario
def shown_terms_leave_no_trace(make: Make) -> Seen:
    control = grounded(make, "{a}. #show b : a. #program more. {c}. #show b : c. #show a.")
    yield answers(control), table(control), sorted(control.symbolic_atoms.signatures)
    control.ground([("more", [])])
    yield [sorted(set(answer)) for answer in answers(control)], table(control)


@scenario
def symbolic_atoms(make: Make) -> Seen:
    control = grounded(
        make, "f(1..2). {p(1)}. -q(a) :- p(1). #external e(1..2). r :- s(X), f(X). #defined s/1."
    )
    atoms = control.symbolic_atoms
    yield table(control), len(atoms), sorted(atoms.signatures)
    yield names(atom.symbol for atom in atoms.by_signature("q", 1, False))
    yield Function("r") in atoms, atoms[Function("f", [Number(3)])]


@scenario
def atoms_that_are_only_negated_are_not_listed(make: Make) -> Seen:
    control = grounded(make, "n(1..3). p(X) :- n(X), not q(X+1). q(X) :- n(X), not p(X).")
    yield answers(control), Function("q", [Number(4)]) in control.symbolic_atoms


@scenario
def externals(make: Make) -> Seen:
    control = grounded(
        make, "#external a. #external -b(1,x). [true] #external c(1..2). [free] d :- a, -b(1,x)."
    )
    yield answers(control), table(control)
    control.assign_external(Function("a"), True)
    control.assign_external(parse_term("c(1)"), False)
    control.assign_external(Function("unknown"), True)
    yield answers(control)
    control.release_external(Function("a"))
    control.release_external(Function("d"))
    yield answers(control)
    control.add("later", [], "c(2) :- -b(1,x). e :- a. f :- d.")
    control.ground([("later", [])])
    yield answers(control), [row for row in table(control) if row[2]]


@scenario
def cleanup(make: Make) -> Seen:
    for is_enabled in (True, False):
        control = grounded(make, "{a;b;c}. :- a. :- not b. #program more. x :- a. y :- b. z :- c.")
        control.enable_cleanup = is_enabled
        yield answers(control)
        control.ground([("more", [])])
        yield table(control), answers(control)


@scenario
def constants(make: Make) -> Seen:
    program = "#const a=1. #const b=f(a,c). p(a,b,c,d,e). #program s(a,k). q(a,k)."
    control = grounded(make, program, "-c", "a=2", "-cc=3", "--const=d=x", "--const", 'e="y"')
    control.ground([("s", [Number(8), Number(9)])])
    yield answers(control), [control.get_const(name) for name in "abcdez"]


@scenario
def context(make: Make) -> Seen:
    class Context:
        def several(self, number: clingo.Symbol) -> Iterator[clingo.Symbol]:
            yield from (Tuple_([number, String("s")]), Function("f", [number], False))

        def none(self) -> list[clingo.Symbol]:
            return []

        def odd_name(self) -> clingo.Symbol:
            return Function("Not a name", [Number(1)])

        def constant(self) -> clingo.Symbol | None:
            return control.get_const("n")

    control = make()
    control.add("#const n=2. p(@several(1..n)). q(@none()). r(@odd_name()). s(@constant()).")
    control.ground(context=Context())
    yield answers(control)


@scenario
def backend(make: Make) -> Seen:
    control = grounded(make, "{a}. #program more. r(X) :- p(X), not q. q :- a.")
    with control.backend() as backend:
        one, two, odd, q = (
            backend.add_atom(symbol)
            for symbol in (
                *(Function("p", [term]) for term in (Number(1), Number(2), Function("Odd"))),
                Function("q"),
            )
        )
        backend.add_rule([one])
        backend.add_rule([two, odd], [backend.add_atom(Function("a")), -backend.add_atom()], choice=True)
        backend.add_external(q, TruthValue.True_)
    yield answers(control), table(control)
    control.ground([("more", [])])
    yield answers(control), table(control)


@scenario
def a_backend_that_stays_open(make: Make) -> Seen:
    control = make(["0"])
    control.add("#show r/1. #program step(t). r(t) :- p(t). { q(t) }.")
    with control.backend() as backend:
        for time in map(Number, (1, 2)):
            backend.add_rule([backend.add_atom(Function("p", [time]))])
            control.ground([("step", [time])])
            backend.add_rule([], [backend.add_atom(Function("q", [time]))])
            yield answers(control)


@scenario
def show_holds_once_it_is_read(make: Make) -> Seen:
    control = grounded(make, "a. { b }.")
    control.add("#show b/0.")
    yield answers(control)


@scenario
def an_external_of_a_later_backend_block(make: Make) -> Seen:
    control = make(["0"])
    with control.backend() as backend:
        door = backend.add_atom(Function("door"))
    with control.backend() as backend:
        backend.add_external(door, TruthValue.Free)
    control.add("draught :- door. #program later. { key }. door :- key.")
    for part in ("base", "later"):
        control.ground([(part, [])])
        yield answers(control)


@scenario
def conflicts_are_known_after_grounding(make: Make) -> Seen:
    for constraint in (":- e(1,2), e(2,9).", ":- e(1,2).", "%@ lazy\n:- e(A,B), e(B,C), e(A,C)."):
        control = grounded(make, "e(1,2; 2,3; 1,3). { e(3,4) }.\n" + constraint)
        yield control.is_conflicting, answers(control)


@scenario
def an_atom_that_was_found_false_can_be_used_again(make: Make) -> Seen:
    control = grounded(make, "#program step(t). { a(t); b(t) }. bad :- a(t), b(t), not bad.")
    for time in (1, 2):
        control.ground([("step", [Number(time)])])
        yield answers(control)


@scenario
def a_projected_fact_is_a_consequence(make: Make) -> Seen:
    control = grounded(make, "{ a }. b. #project a/0. #project b/0.", "--enum-mode=cautious")
    last: list[list[str]] = []
    control.solve(on_last=lambda model: last.append(names(model.symbols(shown=True))))
    yield last


@scenario
def aspif_needs_no_grounding_and_assumes_once(make: Make) -> Seen:
    control = make(["0"])
    control.add("asp 1 0 0\n1 1 1 1 0 0\n4 1 a 1 1\n6 1 1\n0\n")
    yield table(control), answers(control), answers(control)


@scenario
def redefinition(make: Make) -> Seen:
    control = grounded(make, "{a;b}. c :- a. #program more. c :- b.")
    yield answers(control)
    with pytest.raises(RuntimeError, match="redefinition of atom"):
        control.ground([("more", [])])


@scenario
def a_string_holds_a_carriage_return(make: Make) -> Seen:
    control = grounded(make, 'p("a\rb\r").\rq("\\"\r") :- p(_).\r\n% "\nr("c").')
    yield sorted(atom.symbol.arguments[0].string for atom in control.symbolic_atoms)


@scenario
def program_builder(make: Make) -> Seen:
    program = """
        #const n = 2. % a comment
        n(1..n;-1). 1 { p(X) : n(X) } 2. q(X) ; -r(X) :- p(X), X > 1, not not p(1), #true.
        s(S) :- S = #sum { X,a : p(X); |-3|**2 }, n(Y) : p(Y). #external e. [true]
        #minimize { X@1,a : p(X) }. #heuristic p(1). [1,true] #edge (1,2) : p(1). #edge (2,1) : p(-1).
        #project p/1. #defined u/0. #show. #show p/1. #show -r/1. #show (S,"\\"",) : s(S).
        #program step(t). #show at(t) : e.
    """
    control = make(["0", "--opt-mode=enum"])
    with ast.ProgramBuilder(control) as builder:
        ast.parse_string(program, builder.add)
    control.ground([("base", []), ("step", [Number(4)])])
    yield answers(control)


PLACE = ast.Location(ast.Position("tree", 1, 1), ast.Position("tree", 1, 1))


def literal(atom: ast.AST) -> ast.AST:
    return ast.Literal(PLACE, ast.Sign.NoSign, ast.SymbolicAtom(atom))


@scenario
def trees_that_no_text_can_spell(make: Make) -> Seen:
    control = make()
    terms = [Function("Big"), Function("a-b", [Number(1)]), String("\r"), Tuple_([Function("_")]), Number(1)]
    with ast.ProgramBuilder(control) as builder:
        for term in terms:
            builder.add(ast.Rule(PLACE, literal(ast.SymbolicTerm(PLACE, Function("p", [term]))), []))
        for head, variable in ("q", "x"), ("r", "#X"):
            new, old = (ast.Function(PLACE, name, [ast.Variable(PLACE, variable)], 0) for name in (head, "p"))
            builder.add(ast.Rule(PLACE, literal(new), [literal(old)]))
        ast.parse_string("one :- #count { : } = 1.", builder.add)
    control.ground(context=object())
    yield answers(control)


@scenario
def removed_costs_count_again(make: Make) -> Seen:
    control = grounded(make, "{a}. :- not a. :~ a. [3,x] #program again. :~ a. [3,x]")
    costs: list[list[int]] = []
    control.solve(on_last=lambda model: costs.append(model.cost))
    control.remove_minimize()
    control.ground([("again", [])])
    control.solve(on_last=lambda model: costs.append(model.cost))
    yield costs


@scenario
def theory_atoms(make: Make) -> Seen:
    control = grounded(
        make,
        """#theory t { e { - : 2, unary; + : 1, binary, left }; &a/1 : e, {<=}, e, any; &d/0 : e, directive }.
        {p(1..2)}. &a(X) { X+1,f(X) : p(X); [1,(2,3),{a}] } <= -X :- p(X). q :- &a(0) { "s" }. &d { 1 }.
        #program more. &d { 2; 1 }.""",
    )
    for parts in ([], [("more", ())]):
        control.ground(parts)
        yield sorted(
            (str(atom.term), str(atom.guard and (atom.guard[0], str(atom.guard[1]))), atom.literal == 0)
            for atom in control.theory_atoms
        )
        yield sorted((names(e.terms), len(e.condition)) for a in control.theory_atoms for e in a.elements)
        yield answers(control)


@scenario
def observer(make: Make) -> Seen:
    class Outputs(clingo.Observer):
        def output_atom(self, symbol: clingo.Symbol, atom: int) -> None:
            seen.append(f"atom {symbol} {atom == 0}")

        def output_term(self, symbol: clingo.Symbol, condition: Sequence[int]) -> None:
            seen.append(f"term {symbol}")

        def external(self, atom: int, value: TruthValue) -> None:
            seen.append(f"external {value}")

        def minimize(self, priority: int, literals: Sequence[tuple[int, int]]) -> None:
            seen.append(f"cost {priority} {sorted(weight for _, weight in literals)}")

        def end_step(self) -> None:
            seen.append("end")

    seen: list[str] = []
    control = make()
    control.register_observer(Outputs())
    control.add("f. h. {p}. #external e. [true] #show f/0. #show p/0. #show t : p. :~ p. [2@1]")
    control.ground()
    yield sorted(seen)
    control.solve()
    control.release_external(Function("e"))
    control.ground([])
    control.solve()
    yield sorted(seen)


@scenario
def propagator(make: Make) -> Seen:
    class AtMostOne:
        def init(self, init: clingo.PropagateInit) -> None:
            hidden = init.symbolic_atoms.by_signature("hidden", 1)
            self.literals = [init.solver_literal(atom.literal) for atom in hidden]

        def check(self, control: clingo.PropagateControl) -> None:
            if len(true := list(filter(control.assignment.is_true, self.literals))) > 1:
                control.add_nogood(true)

    control = grounded(make, "{p(1..3)}. hidden(X) :- p(X). #show p/1.")
    control.register_propagator(AtMostOne())
    yield answers(control)


@scenario
def assumptions_and_cores(make: Make) -> Seen:
    control = grounded(make, "{a;b;c}. d :- a, b. :- d. e :- c. #show a/0. #show c/0.")
    yield answers(control, assumptions=[(Function("e"), True), (Function("z"), False)])
    literals = {atom.literal: str(atom.symbol) for atom in control.symbolic_atoms if str(atom.symbol) in "ab"}
    cores: list[Sequence[int]] = []
    yield answers(control, assumptions=list(literals), on_core=cores.append)
    yield sorted(literals[literal] for literal in cores[0])


@scenario
def optimisation_and_consequences(make: Make) -> Seen:
    program = "1 {p(1..3)} 2. q :- p(_). #minimize { X@1 : p(X); 5@2 : not p(2) }."
    last: list[Any] = []
    for mode in (
        [],
        ["--enum-mode=brave", "--opt-mode=ignore"],
        ["--enum-mode=cautious", "--opt-mode=ignore"],
    ):
        control = grounded(make, program, *mode)
        control.solve(on_last=lambda model: last.append((names(model.symbols(shown=True)), model.cost)))
    yield last


@scenario
def interrupt(make: Make) -> Seen:
    control = grounded(make, "{p(1..60)}.")
    with control.solve(async_=True) as handle:
        control.interrupt()
        yield handle.get().interrupted


@scenario
def logger(make: Make) -> Seen:
    for arguments, limit in ([], 20), (["-Wno-atom-undefined"], 20), (["--warn", "none"], 20):
        codes: list[clingo.MessageCode] = []
        control = make(arguments, lambda code, _: codes.append(code), limit)  # noqa: B023
        control.add("a :- b. c(1/0). d(@missing()).")
        control.ground()
        yield sorted(set(codes))


@scenario
def errors(make: Make) -> Seen:
    steps: list[Callable[[clingo.Control], object]] = [
        lambda control: control.add("p(."),
        lambda control: control.load("no such file"),
        lambda control: (control.add("p(X)."), control.ground()),
    ]
    for step in steps:
        codes: list[clingo.MessageCode] = []
        with pytest.raises(RuntimeError) as raised:
            step(make(logger=lambda code, _: codes.append(code), message_limit=0))  # noqa: B023
        yield str(raised.value), set(codes)


@pytest.mark.parametrize("handover", ["rules", "clauses"])
@pytest.mark.parametrize("scenario", SCENARIOS)
def test_scenario(scenario: Callable[[Make], Seen], handover: str) -> None:
    assert list(scenario(partial(asp_ground.Control, handover=handover))) == list(scenario(clingo.Control))


@pytest.mark.parametrize("method", ["load", "load_aspif", "parse_files"])
def test_rules_match_the_atoms_of_aspif(tmp_path: Path, method: str) -> None:
    path = tmp_path / "choice.aspif"
    path.write_text("asp 1 0 0\n1 1 1 1 0 0\n4 4 p(1) 1 1\n0\n")

    def solve(make: Make) -> list[list[str]]:
        control = make(["0"])
        if method == "parse_files":
            ast.parse_files([str(path)], lambda _: None, control)
        else:
            getattr(control, method)(str(path) if method == "load" else [str(path)])
        control.add("q(X) :- p(X).")
        control.ground()
        return answers(control)

    assert solve(asp_ground.Control) == solve(clingo.Control) == [[], ["p(1)", "q(1)"]]
