"""A `ProgramBuilder`'s statements, which reach the grounder as trees."""

import re
import sys
from pathlib import Path

import clingo
import pytest
from clingo import Function, Number, ast

from asp_ground import Control
from support import PYTHON, answers, names, run

sys.path.append(str(Path(__file__).parents[2] / "tools"))
from random_programs.profiles import PROFILES, generate

AT = ast.Location(ast.Position("tree", 3, 1), ast.Position("tree", 3, 2))
GRAMMAR = """#theory g {
    t { - : 3, unary; - : 1, binary, left; ** : 2, binary, right };
    &a/0 : t, any; &b/1 : t, {<=, >}, t, head; &c/0 : t, directive
}."""


def value(symbol):
    return ast.SymbolicTerm(AT, clingo.parse_term(symbol) if isinstance(symbol, str) else symbol)


def function(name, *arguments):
    return ast.Function(AT, name, arguments, False)


def minus(term):
    return ast.UnaryOperation(AT, ast.UnaryOperator.Minus, term)


def literal(atom):
    return ast.Literal(AT, ast.Sign.NoSign, ast.SymbolicAtom(atom))


def rule(head, *body):
    return ast.Rule(AT, literal(head), list(map(literal, body)))


def build(control, *statements):
    with ast.ProgramBuilder(control) as builder:
        for statement in statements:
            if isinstance(statement, str):
                ast.parse_string(statement, builder.add, logger=lambda *_: None)
            else:
                builder.add(statement)
    return control


def shape(term):
    kinds = clingo.TheoryTermType
    if term.type in (kinds.Number, kinds.Symbol):
        return str(term)
    return [term.name if term.type == kinds.Function else term.type.name, *map(shape, term.arguments)]


def seen(control, parts=(("base", ()),)):
    control.ground(parts)
    theory = [
        str([shape(atom.term), sorted(str(list(map(shape, element.terms))) for element in atom.elements)])
        + str(atom.guard and (atom.guard[0], shape(atom.guard[1])))
        for atom in control.theory_atoms
    ]
    return sorted(theory), answers(control)


def assert_like_clingo(*statements, parts=(("base", ()),)):
    ours, theirs = (
        seen(build(make(["0", "-Wnone"]), *statements), parts) for make in (Control, clingo.Control)
    )
    assert ours == theirs
    assert ours != ([], [[]])


def outcome(control):
    """The answer sets with their costs, or the error."""
    found = []
    try:
        control.ground()
        control.solve(on_model=lambda model: found.append((names(model.symbols(shown=True)), model.cost)))
    except RuntimeError as error:
        return [str(error).partition(":")[0]]
    return sorted(found)


@pytest.mark.parametrize(
    "profile", [name for name, kind in PROFILES.items() if not kind.is_large and name != "aspif"]
)
def test_random_programs_mean_the_same_as_trees_and_as_text(profile):
    most, compared = 300, 0
    for number in range(60):
        # clingo has no queries.
        program = re.sub(r"(?m)^.*\?$", "", generate(profile, 1, number).text)
        as_text, as_trees = (
            Control([str(most), "--opt-mode=enum"], lambda *_: None, explain=True) for _ in "12"
        )
        as_text.add(program)
        expected, found = outcome(as_text), outcome(build(as_trees, program))
        assert len(found) == len(expected), program
        if len(expected) < most:
            compared += 1
            assert found == expected, program
    assert compared >= 30


def test_theory_atoms():
    assert_like_clingo(
        GRAMMAR + '{ p(1..2) }. &c { 1; "s", f(), f(x,-y) }.'
        " &b(X) { X-1-2**3**4, (X,), () : p(X) } > -[a,{b}] :- p(X)."
        "q :- not &a { (1,2), (3) }, p(1)."
    )


@pytest.mark.parametrize(
    "term",
    [
        ast.TheoryFunction(AT, "-", [value("x"), value("y")]),
        ast.TheoryFunction(AT, "-", [ast.TheoryFunction(AT, "-", [value("x")])]),
        ast.TheoryFunction(AT, "+", [value("1"), value("-2")]),
        ast.TheoryFunction(AT, "Upper", [value("f(-g,(1,2))")]),
        ast.TheoryUnparsedTerm(AT, [ast.TheoryUnparsedTermElement([], value("x"))]),
    ],
    ids=str,
)
def test_an_operator_may_be_a_node_already(term):
    atom = ast.TheoryAtom(AT, value("a"), [ast.TheoryAtomElement([term], [])], None)
    assert_like_clingo(GRAMMAR, ast.Rule(AT, atom, []))


def test_any_name_will_do():
    variable = ast.Variable(AT, "x y")
    assert_like_clingo(
        rule(function("A-b", function("C"))), rule(function("Q", variable), function("A-b", variable))
    )


def test_atoms_in_every_form():
    pool = ast.Pool(AT, [function("p", value("1")), minus(function("q")), minus(value("r(2)"))])
    assert_like_clingo(
        rule(pool), rule(minus(minus(value("s(3)")))), rule(function("t"), minus(value("r(2)")))
    )
    assert_like_clingo(
        "{ p(1); -q }.", rule(function("t"), pool), rule(minus(pool), function("t"), function("u"))
    )
    assert_like_clingo("u.", rule(ast.Pool(AT, [])), rule(function("v", ast.Pool(AT, []))))


def test_a_symbol_keeps_its_sign():
    """clingo loses it in a body, and around a parameter."""
    statements = "#program step(t).", rule(value("-p(-f(t))")), rule(function("q"), value("-p(-f(1))"))
    assert seen(build(Control(), *statements), [("step", [Number(1)])]) == ([], [["-p(-f(1))", "q"]])


def test_constants_and_parameters_are_replaced_inside_symbols():
    assert_like_clingo(
        ast.Definition(AT, "a", value("f(b,a(1))"), True),
        "#const b = 2. #program step(t).",
        rule(value("p(g(t,h(t)),a)")),
        rule(function("q", value("(1,(t,b))"))),
        ast.Program(AT, "base", []),
        rule(value("r(f(a),t)")),
        parts=[("base", []), ("step", [Number(7)])],
    )


def test_a_builder_goes_on_in_the_part_of_the_last_source():
    def steps(control):
        control.add("first", [], "a.")
        build(control, rule(function("b")))
        control.add("#program second.")
        yield seen(build(control, rule(function("c"))), [("first", [])])
        yield seen(build(control, rule(function("d"))))
        yield seen(control, [("second", [])])

    assert list(steps(Control())) == list(steps(clingo.Control()))


def test_a_statement_is_taken_as_it_is_when_added():
    control, statement = Control(), rule(function("p", ast.Interval(AT, value("1"), value("1"))))
    with ast.ProgramBuilder(control) as builder:
        builder.add(statement)
        statement.head = literal(function("q"))
        builder.add(statement)
    assert seen(control) == ([], [["p(1)", "q"]])


@pytest.mark.parametrize(
    "statement",
    [
        function("p"),
        ast.Rule(AT, function("p"), []),
        rule(function("p", literal(function("q")))),
        rule(ast.Variable(AT, "X")),
        ast.Rule(AT, literal(function("p")), [function("q")]),
        ast.ShowTerm(AT, ast.Function(AT, "", [], True), []),
    ],
    ids=range(6),
)
def test_an_invalid_tree_is_refused_and_changes_nothing(statement):
    control = Control()
    with pytest.raises(RuntimeError, match="invalid ast"):
        build(control, "a.", statement)
    assert seen(control) == ([], [["a"]])


def test_messages_point_to_the_places_in_the_tree():
    messages = []
    elsewhere = ast.Location(ast.Position("made up", 70, 5), ast.Position("made up", 71, 2))
    control = Control(logger=lambda _, text: messages.append(text))
    build(control, "a. b.\n\n% note\n  p(   X) :- a.", rule(function("q", ast.Variable(elsewhere, "Y"))))
    with pytest.raises(RuntimeError):
        control.ground()
    places = [re.findall(r"(?m)^(.*): (?:error|note): ", text) for text in messages]
    assert places == [["<string>:4:3-16", "<string>:4:8-9"], ["tree:3:1-2", "made up:70:5-71:2"]]


def test_reports_quote_the_rules_and_pragmas_hold():
    rules = [
        "{ e(X,Y) : n(Y), X != Y } <= 2 :- n(X).",
        "-p((X+1)*2,|X|,(X,),@f(X)); q(1..2;3) :- n(X), not 1 < #sum { Y,a : e(X,Y) } < 5.",
        ":- e(X,Y), e(Y,Z), not not e(Z,X).",
        ":~ e(X,_). [1@2,X]",
        "#external x(X) : n(X); e(X,Y) : n(Y). [true]",
        "&b(X) { (X - 1),[a] : n(X) } <= f(2) :- n(X).",
    ]
    messages = []
    control = Control(logger=lambda _, text: messages.append(text), explain=True)
    text = "\n".join(rules).replace("\n:- e", "\n%@ decouple\n:- e")
    build(control, f"{GRAMMAR} n(1..3).\n%@ decoupel\n{text}").ground(
        context=type("F", (), {"f": lambda _, x: x})()
    )
    assert [report.text for report in control.rule_reports[1:]] == rules
    assert "decouple" in [decision.method for decision in control.rule_reports[3].decisions]
    assert "did you mean `%@ decouple`?" in messages[0]


DEEP = """
import os, sys, threading, asp_ground, clingo
from clingo import ast
AT = ast.Location(ast.Position("tree", 1, 1), ast.Position("tree", 1, 1))
kind, depth, place = sys.argv[1], int(sys.argv[2]), sys.argv[3]
symbol, term = clingo.Function("t"), ast.SymbolicTerm(AT, clingo.Number(0))
for _ in range(depth):
    if kind == "symbol":
        symbol = clingo.Function("f", [symbol])
    else:
        term = ast.Function(AT, "f", [term], False)
term = ast.SymbolicTerm(AT, symbol) if kind == "symbol" else term
def literal(name, *arguments):
    return ast.Literal(AT, ast.Sign.NoSign, ast.SymbolicAtom(ast.Function(AT, name, arguments, False)))
def work():
    control = asp_ground.Control(explain=True)
    control.add("{ a }. found :- p(f(_)). #show found/0. :- not found.")
    try:
        with ast.ProgramBuilder(control) as builder:
            if place == "step":
                builder.add(ast.Program(AT, "step", [ast.Id(AT, "t")]))
            builder.add(ast.Rule(AT, literal("p", term), [] if place == "fact" else [literal("a")]))
        control.ground([("base", []), ("step", [clingo.Number(1)])])
        print(control.solve(), flush=True)
    except RuntimeError as error:
        print(error, flush=True)
threading.stack_size(1 << 20)
thread = threading.Thread(target=work)
thread.start()
thread.join()
# clingo frees a tree by recursion.
os._exit(0)
"""
TOO_DEEP = "tree:1:1: error: term is nested more than 10000 levels deep"


@pytest.mark.parametrize(
    ("kind", "depth", "place", "expected"),
    [
        ("symbol", 200_000, "fact", "SAT"),
        ("symbol", 200_000, "rule", "SAT"),
        ("symbol", 200_000, "step", TOO_DEEP),
        ("symbol", 9_000, "step", "SAT"),
        ("tree", 50_000, "fact", "SAT"),
        ("tree", 50_000, "rule", TOO_DEEP),
        ("tree", 9_000, "rule", "SAT"),
    ],
)
def test_deep_terms_overflow_no_stack(kind, depth, place, expected):
    result = run(PYTHON, "-c", DEEP, kind, str(depth), place)
    assert (result.returncode, result.stdout.strip()) == (0, expected), result.stderr


def test_a_node_that_is_its_own_child_is_refused():
    term = function("f", value(Function("a")))
    term.arguments[0] = term
    with pytest.raises(RuntimeError, match="nested more than"):
        build(Control(), rule(function("p", term), function("q")))
