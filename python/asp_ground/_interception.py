"""Redirects the two classes of clingo that write to a control past its methods.

They are changed in place, since a client may have imported them long before, and only when the first
of our controls is made. For any other control they do what they did.
"""

from __future__ import annotations

import sys
from functools import cache, wraps
from typing import TYPE_CHECKING, Any, Protocol
from weakref import WeakValueDictionary

import clingo

from _asp_ground_imports import after_import

from ._clingo import address
from ._conditions import name_conditions

if TYPE_CHECKING:
    from clingo import ast
    from clingo.theory import Theory

    from ._native import Link


class Recipient(Protocol):
    """A control that takes what would go to clingo's grounder."""

    _link: Link

    def _take_theory(self, definition: bytes) -> None: ...


# By the address of their `clingo_control_t`: a client's wrapper of a control need only pass `_rep` on.
_recipients: WeakValueDictionary[int, Recipient] = WeakValueDictionary()


def intercept(control_address: int, recipient: Recipient) -> None:
    _change_classes()
    _recipients[control_address] = recipient


@cache
def _change_classes() -> None:
    name_conditions(lambda: list(_recipients.values()))
    after_import(["clingo.ast"], lambda: _intercept_builder(sys.modules["clingo.ast"].ProgramBuilder))
    after_import(["clingo.theory"], lambda: _intercept_theory(sys.modules["clingo.theory"].Theory))


def _intercept_builder(builder: Any) -> None:  # noqa: ANN401
    plain_init, plain_add = builder.__init__, builder.add

    @wraps(plain_init)
    def init(self: Any, control: clingo.Control) -> None:  # noqa: ANN401
        plain_init(self, control)
        self._recipient = _recipients.get(address(control))

    @wraps(plain_add)
    def add(self: Any, statement: ast.AST) -> None:  # noqa: ANN401
        if self._recipient is None:
            plain_add(self, statement)
        else:
            self._recipient._link.add_tree(address(statement))

    builder._recipient = None
    builder.__init__, builder.add = init, add


def _intercept_theory(theory: Any) -> None:  # noqa: ANN401
    from . import _theories

    plain_register = theory.register

    @wraps(plain_register)
    def register(self: Theory, control: clingo.Control) -> None:
        plain_register(self, control)
        if (recipient := _recipients.get(address(control))) is not None:
            for definition in _theories.definitions(self):
                recipient._take_theory(definition)

    theory.register = register
