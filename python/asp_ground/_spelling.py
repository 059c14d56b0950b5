"""Gives the text of a syntax tree, also where `str` would give one that means something else.

A tree that was built by hand may hold what no text can, such as a variable `x` or a constant `Big`.
"""

import re
from collections.abc import Callable
from contextlib import suppress

from clingo import Number, Symbol, SymbolType, ast

SYMBOL_FUNCTION = "_asp_ground_symbol"
"""`@SYMBOL_FUNCTION(n)` stands for the n-th symbol that has no text."""

_NAME = re.compile(r"(?!not$)[_']*[a-z][\w']*", re.ASCII)
_VARIABLE = re.compile(r"_|[_']*[A-Z][\w']*", re.ASCII)


class Speller(ast.Transformer):
    def __init__(self) -> None:
        self._numbers: dict[Symbol, int] = {}
        self._symbols: list[Symbol] = []

    def spell(self, statement: ast.AST) -> str:
        text = str(statement)
        # Walking a tree in Python takes many times as long as this check.
        return text if _reads_back(text, statement) else str(self.visit(statement))

    def functions(self, called: list[str]) -> dict[str, Callable[[list[Symbol]], Symbol]]:
        """The one that its texts call, if they do."""
        return {SYMBOL_FUNCTION: self._look_up} if SYMBOL_FUNCTION in called else {}

    def _look_up(self, arguments: list[Symbol]) -> Symbol:
        return self._symbols[arguments[0].number]

    def visit_Variable(self, variable: ast.AST) -> ast.AST:
        name: str = variable.name
        return variable if _VARIABLE.fullmatch(name) else variable.update(name=f"__V{name.encode().hex()}")

    def visit_Function(self, function: ast.AST) -> ast.AST:
        if function.name and not _NAME.fullmatch(function.name):
            place = "{}:{}:{}".format(*function.location.begin)
            raise RuntimeError(f"{place}: error: the name `{function.name}` cannot be written in a program")
        return function.update(**self.visit_children(function))

    def visit_SymbolicTerm(self, term: ast.AST) -> ast.AST:
        symbol, place = term.symbol, term.location
        if _has_text(symbol):
            return term
        if symbol.type == SymbolType.Function and _NAME.fullmatch(symbol.name):
            # It may be an atom, which a call cannot be.
            arguments = [self.visit(ast.SymbolicTerm(place, argument)) for argument in symbol.arguments]
            function = ast.Function(place, symbol.name, arguments, False)
            return (
                function if symbol.positive else ast.UnaryOperation(place, ast.UnaryOperator.Minus, function)
            )
        number = self._numbers.setdefault(symbol, len(self._symbols))
        if number == len(self._symbols):
            self._symbols.append(symbol)
        return ast.Function(place, SYMBOL_FUNCTION, [ast.SymbolicTerm(place, Number(number))], True)

    def visit_BodyAggregateElement(self, element: ast.AST) -> ast.AST:
        if element.terms or element.condition:
            return element.update(**self.visit_children(element))
        # Its text would be empty, and so the element lost.
        nowhere = ast.Location(ast.Position("", 1, 1), ast.Position("", 1, 1))
        return element.update(condition=[ast.Literal(nowhere, ast.Sign.NoSign, ast.BooleanConstant(True))])

    visit_TheoryAtomElement = visit_BodyAggregateElement


def _reads_back(text: str, statement: ast.AST) -> bool:
    # For our parser it ends the line, even in a string.
    if "\r" in text:
        return False
    read: list[ast.AST] = []
    with suppress(RuntimeError):
        ast.parse_string(text, read.append, logger=lambda *_: None)
    # The first is `#program base.`
    return read[1:] == [statement]


def _has_text(symbol: Symbol) -> bool:
    kind = symbol.type
    if kind == SymbolType.Function:
        name = symbol.name
        return (not name or bool(_NAME.fullmatch(name))) and all(map(_has_text, symbol.arguments))
    return kind != SymbolType.String or "\r" not in symbol.string
