"""Replaces conditions in disjunctive heads by their definition.

For each value of its own variables, `literal : condition` is a disjunct that says: the condition is
not false, and it implies every instance of the literal. An atom names that disjunct:

    holds(K) :- applies, condition.
    literal :- disjunct(K), holds(K).
    disjunct(K) :- holds(K), each instance of the literal.
    :- disjunct(K), not holds(K).

A first grounding, with the disjuncts as choices, lists them for a plain ground disjunction.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

from clingo import Control, Symbol
from clingo.ast import AST, ASTType

from .trees import HELPER, Functions, global_variables, parse, parse_term, variables

_APPLIES, _HOLDS, _DISJUNCT = (HELPER + name for name in ("applies", "holds", "disjunct"))


def unfold_conditional_heads(statements: list[str]) -> list[str]:
    unfolded: list[str] = []
    for number, statement in enumerate(statements):
        match parse(statement):
            case [rule] if _has_conditional_head(rule):
                unfolded += _unfold(rule, number)
            case _:
                unfolded.append(statement)
    return statements if unfolded == statements else unfolded + _disjunctions(unfolded)


def _has_conditional_head(node: AST) -> bool:
    is_disjunctive = node.ast_type == ASTType.Rule and node.head.ast_type == ASTType.Disjunction
    return is_disjunctive and any(element.condition for element in node.head.elements)


def _unfold(rule: AST, number: int) -> Iterator[str]:
    outer = global_variables(rule)
    instance = _tuple(number, outer)
    yield f"{_APPLIES}({instance}) :- {_conjunction(rule.body)}."
    # A pool in a condition makes several elements.
    elements = [copy for element in rule.head.elements for copy in _copies(element)]
    for position, element in enumerate(elements):
        key = f"{instance},{_tuple(position, variables(element.literal) - outer)}"
        holds, disjunct = f"{_HOLDS}({key})", f"{_DISJUNCT}({key})"
        yield f"{holds} :- {_APPLIES}({instance}); {_conjunction(element.condition)}."
        yield f"{element.literal} :- {disjunct}, {holds}."
        yield f"{disjunct} :- {holds}; {'; '.join(map(_each_instance, element.literal.unpool()))}."
        yield f":- {disjunct}, not {holds}."


def _copies(element: AST) -> list[AST]:
    conditions = product(*(literal.unpool() for literal in element.condition))
    return [element.update(condition=list(condition)) for condition in conditions]


def _each_instance(literal: AST) -> str:
    """`p(V) : V = 1..2` for `p(1..2)`. The literal has no pool."""
    equations = ["#true"]

    def named(term: AST) -> AST:
        name = f"_Value{len(equations)}"
        equations.append(f"{name} = {term}")
        return parse_term(name)

    def with_named_arguments(term: AST) -> AST:
        if term.ast_type == ASTType.UnaryOperation:
            return term.update(argument=with_named_arguments(term.argument))
        return term.update(arguments=list(map(named, term.arguments)))

    atom = literal.atom
    if atom.ast_type == ASTType.SymbolicAtom:
        atom = atom.update(symbol=with_named_arguments(atom.symbol))
    elif atom.ast_type == ASTType.Comparison:
        atom = atom.update(term=named(atom.term), guards=[g.update(term=named(g.term)) for g in atom.guards])
    return f"{literal.update(atom=atom)} : {', '.join(equations)}"


def _disjunctions(statements: list[str]) -> list[str]:
    control = Control(["--warn=none"])
    control.add("\n".join([*statements, f"{{ {_DISJUNCT}(I,K) }} :- {_HOLDS}(I,K)."]))
    control.ground([("base", [])], Functions())
    disjuncts: defaultdict[Symbol, list[str]] = defaultdict(list)
    for atom in control.symbolic_atoms.by_signature(_DISJUNCT, 2):
        disjuncts[atom.symbol.arguments[0]].append(str(atom.symbol))
    instances = (atom.symbol for atom in control.symbolic_atoms.by_signature(_APPLIES, 1))
    return [f"{'; '.join(disjuncts[applies.arguments[0]])} :- {applies}." for applies in instances]


def _tuple(number: int, names: set[str]) -> str:
    return f"({number},{','.join(sorted(names))})"


def _conjunction(literals: Sequence[AST]) -> str:
    return "; ".join(map(str, literals)) or "#true"
