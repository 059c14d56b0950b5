"""What `#script` blocks have defined."""

from collections.abc import Callable
from functools import partial
from typing import Any

import clingo
from clingo import Symbol, ast

from ._clingo import enabled_scripts

_NOWHERE = ast.Location(ast.Position("<asp_ground>", 1, 1), ast.Position("<asp_ground>", 1, 1))


def find_main() -> Callable[[clingo.Control], None] | None:
    return next((script.main for script in enabled_scripts() if script.callable("main")), None)


def find_functions(names: list[str]) -> dict[str, Callable[[list[Symbol]], Any]]:
    return {
        name: partial(script.call, _NOWHERE, name)
        for name in names
        for script in reversed(enabled_scripts())
        if script.callable(name)
    }
