"""`#script` blocks, and the functions that `@` terms call."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import clingo
from clingo import Symbol, ast

from ._clingo import enabled_scripts, give_to_clingo

NOWHERE = ast.Location(ast.Position("<asp_ground>", 1, 1), ast.Position("<asp_ground>", 1, 1))

NativeFunction = Callable[[list[int]], list[int]]


def run(control: clingo.Control, place: tuple[str, int, int, int, int], language: str, code: str) -> None:
    """clingo knows which languages are enabled, and refuses the others."""
    file, line, column, end_line, end_column = place
    location = ast.Location(ast.Position(file, line, column), ast.Position(file, end_line, end_column))
    give_to_clingo(control, ast.Script(location, language, code))


def find_main() -> Callable[[clingo.Control], None] | None:
    return next((script.main for script in enabled_scripts() if script.callable("main")), None)


def find_functions(names: list[str], context: object) -> dict[str, NativeFunction]:
    """As in clingo, a context answers for all names, and scripts only without one."""
    if context:
        return {name: partial(_call, partial(_call_method, context, name)) for name in names}
    return {
        name: partial(_call, partial(script.call, NOWHERE, name))
        for name in names
        for script in reversed(enabled_scripts())
        if script.callable(name)
    }


def _call_method(context: object, name: str, arguments: list[Symbol]) -> object:
    return getattr(context, name)(*arguments)


def _call(function: Callable[[list[Symbol]], Any], arguments: list[int]) -> list[int]:
    result = function([Symbol(argument) for argument in arguments])
    return [symbol._rep for symbol in result] if isinstance(result, Iterable) else [result._rep]
