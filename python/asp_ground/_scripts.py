"""What `#script` blocks have defined."""

from collections.abc import Callable
from functools import partial
from typing import Any

import clingo
from clingo import Symbol

from ._clingo import enabled_scripts


def find_main() -> Callable[[clingo.Control], None] | None:
    return next((script.main for script in enabled_scripts() if script.callable("main")), None)


def find_functions(names: list[str]) -> dict[str, Callable[[list[Symbol]], Any]]:
    if not (scripts := enabled_scripts()):
        return {}
    from clingo.ast import Location, Position

    nowhere = Location(Position("<asp_ground>", 1, 1), Position("<asp_ground>", 1, 1))
    return {
        name: partial(script.call, nowhere, name)
        for name in names
        for script in reversed(scripts)
        if script.callable(name)
    }
