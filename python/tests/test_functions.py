"""When `@` functions are called, and that a call means its value wherever it stands."""

import sys
from pathlib import Path
from random import Random

import clingo
import pytest
from clingo import Number, Symbol, ast

import asp_ground
from support import answers

sys.path.append(str(Path(__file__).parents[2] / "tools"))
from random_programs.profiles import generate


class Functions:
    def __init__(self) -> None:
        self.calls: list[str] = []

    def same(self, term: Symbol) -> Symbol:
        self.calls.append(str(term))
        return term

    def count(self, *_: Symbol) -> Symbol:
        self.calls.append("")
        return Number(len(self.calls))

    def many(self, number: Symbol) -> list[Symbol]:
        return [Number(value) for value in range(self.same(number).number)]


def grounded(program: str, functions: Functions) -> clingo.Control:
    control = asp_ground.Control(["0", "--opt-mode=ignore"], logger=lambda *_: None)
    control.add(program)
    control.ground(context=functions)
    return control


@pytest.mark.parametrize(
    ("rules", "arguments"),
    [
        ("q :- p(X), _ = @same(X).", "1 2 3"),
        ("q. q :- p(X), @same(X) > 0.", "1 2 3"),
        (":- p(X), @same(X) > 0.", "1 2 3"),
        ("q :- p(X), _ = @same(X). #show.", "1 2 3"),
        ("cost(a,5; b,5). q :- cost(I,C), _ = @same(C).", "5 5"),
        ("cost(a,5; b,5). q :- cost(_,C), _ = @same(C).", "5 5"),
        ("a(@same(1)). b(@same(1)).", "1 1"),
        ("q(X,Y,@same(X)) :- p(X), p(Y).", "1 2 3"),
        ("1 { q(@same(X)) : p(X) } 1.", "1 2 3"),
        ("q(@same(X)) : p(X).", "1 2 3"),
        ("q :- 1 { p(X) : p(X), @same(X) > 0 }.", "1 2 3"),
        ("q :- p(@same(X)) : p(X).", "1 2 3"),
        ("#const k = @same(7). q(k). s(k).", "7"),
        ("q(@many(20000)).", "20000"),
        ("q(@same(X)) :- p(X), r(X,Y).", "1"),
        ("q(@same(X)) :- p(X), not r(X,1).", "2 3"),
        ("q(@same(X)) :- p(X), 1 { r(X,Y) }.", "1"),
        ("q(@same(X)) :- p(X), r(X,Y) : p(Y).", "1"),
        ("q(@same(X)) :- p(X), N = { r(X,Y) }, N > 0.", "1"),
        ("q(X) :- p(X), r(X,Y), Y = @same(X).", "1"),
        ("q(Y) :- p(X), Y = @same(X), 1 { r(X,Z) }, 1 { p(Y) }.", "1"),
        ("{ q(@same(X)) : p(Y) } :- p(X), 1 { r(X,Y) }.", "1"),
        ("q(N) :- N = #sum { @same(X) : p(X), not r(X,1) }.", "2 3"),
        ("q(@same((X,Y))) :- p(X), p(Y), Y = @same(X).", "(1,1) (2,2) (3,3) 1 2 3"),
    ],
)
def test_a_function_sees_each_instance_that_the_body_allows(rules: str, arguments: str) -> None:
    functions = Functions()
    grounded(f"p(1..3). r(1,1..9). {rules}", functions)
    assert " ".join(sorted(functions.calls)) == arguments


def test_a_choice_and_its_bounds_get_the_same_value() -> None:
    control = grounded("p(1..3). 1 { q(@count(X)) : p(X) } 1. #show q/1.", Functions())
    assert answers(control) == [["q(1)"], ["q(2)"], ["q(3)"]]


def test_a_call_in_an_aggregate_leaves_the_facts_of_a_recursion_facts() -> None:
    rules = "w(1..3). p(0). p(N+1) :- p(N), #count { W : w(W), @same(N+W) > 5 } = 0."
    control = grounded(rules, Functions())
    assert [atom.is_fact for atom in control.symbolic_atoms.by_signature("p", 1)] == [True] * 4


def test_a_long_join_calls_no_instance_twice() -> None:
    functions = Functions()
    grounded("p(1..30000). q(X,@count(X)) :- p(X).", functions)
    assert len(functions.calls) == 30000


class Wrapping(ast.Transformer):
    """Puts some variables and numbers into a call."""

    def __init__(self, random: Random) -> None:
        self.random = random

    def wrapped(self, term: ast.AST) -> ast.AST:
        return ast.Function(term.location, "same", [term], 1) if self.random.random() < 0.25 else term

    def visit_Variable(self, term: ast.AST) -> ast.AST:
        return term if term.name == "_" else self.wrapped(term)

    def visit_SymbolicTerm(self, term: ast.AST) -> ast.AST:
        return self.wrapped(term) if term.symbol.type == clingo.SymbolType.Number else term


def is_accepted(program: str) -> bool:
    control = asp_ground.Control(logger=lambda *_: None)
    try:
        control.add(program)
        control.ground(context=Functions())
    except RuntimeError:
        return False
    return True


def with_calls(program: str, random: Random) -> str:
    """Leaves a rule alone if the calls would take the place of what binds a variable."""
    statements: list[ast.AST] = []
    ast.parse_string(program, statements.append, logger=lambda *_: None)
    lines = []
    for statement in statements:
        attempts = (
            str(Wrapping(random)(statement)) for _ in range(4 * (statement.ast_type == ast.ASTType.Rule))
        )
        lines.append(next(filter(is_accepted, attempts), str(statement)))
    return "\n".join(lines)


@pytest.mark.parametrize("profile", ["core", "language", "aggregates", "cycles"])
def test_a_call_means_its_value(profile: str, count: int = 40) -> None:
    calls = 0
    for number in range(count):
        program = generate(profile, 1, number).text
        if "&" in program or "?" in program or not is_accepted(program):
            continue
        functions, variant = Functions(), with_calls(program, Random(number))
        assert answers(grounded(variant, functions)) == answers(grounded(program, Functions())), variant
        calls += len(functions.calls)
    assert calls > count
