"""Finds the `#theory` of a solver such as clingo-dl.

It gives that text to clingo from C, and clingo has no call that returns it. But the text stands in
the solver's library.
"""

import re
import sys
from typing import Any

_DEFINITION = rb"#theory\s+(\w+)\s*\{[^\0]*\}\s*\."


def definitions(theory: Any) -> list[bytes]:  # noqa: ANN401
    modules = [
        module
        for module in list(sys.modules.values())
        if getattr(module, "__dict__", {}).get("lib") is theory._lib
    ]
    found: dict[bytes, bytes] = {}
    for path in filter(None, (getattr(module, "__file__", None) for module in modules)):
        if not path.endswith(".py"):
            with open(path, "rb") as library:
                matches = list(re.finditer(_DEFINITION, library.read()))
            # Of variants under one name, the longest accepts most.
            found.update((match[1], match[0]) for match in sorted(matches, key=lambda match: len(match[0])))
    return list(found.values())
