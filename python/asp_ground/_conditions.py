"""Puts the names of atoms into the text of theory atoms. clingo has only their numbers from us."""

import re
from collections.abc import Callable, Iterable
from functools import partial, wraps
from typing import Any

import clingo
from clingo import Symbol

from ._clingo import has_theory_atom

_STRING_OR_ATOM = r'"(?:[^"\\]|\\.)*"|#aux\((\d+)\)'


def name_conditions(controls: Callable[[], Iterable[Any]]) -> None:
    """Changes the classes in place, since clingo makes their objects. `controls` gives ours."""

    def named(plain: Callable[[Any], str]) -> Callable[[Any], str]:
        @wraps(plain)
        def spell(item: Any) -> str:  # noqa: ANN401
            text = plain(item)
            for control in controls() if "#aux(" in text else ():
                if has_theory_atom(control, item):
                    return re.sub(_STRING_OR_ATOM, partial(_name, control._link.name_of), text)
            return text

        return spell

    for kind in clingo.TheoryAtom, clingo.TheoryElement:
        kind.__str__ = named(kind.__str__)  # type: ignore[method-assign]


def _name(name_of: Callable[[int], int | None], found: re.Match[str]) -> str:
    name = name_of(int(found[1])) if found[1] else None
    return found[0] if name is None else str(Symbol(name))
