"""Puts our control in the place of clingo's, for a whole process."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING

from ._application import clingo_main
from ._clingo import PlainControl, plain_main
from ._control import Control, Settings

if TYPE_CHECKING:
    from typing_extensions import Unpack


def install(**settings: Unpack[Settings]) -> None:
    """Makes `clingo.Control` and `clingo.clingo_main` ours, with these settings as the defaults.

    It reaches modules that have imported them already, and their subclasses. Controls that exist stay
    as they are.
    """
    if unknown := settings.keys() - Control._defaults.keys():
        raise TypeError(f"install() got an unexpected keyword argument {min(unknown)!r}")
    Control._defaults.update(settings)
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith("asp_ground._"):
            continue
        names = getattr(module, "__dict__", {})
        for name, value in list(names.items()):
            if value is PlainControl or value is plain_main:
                names[name] = Control if value is PlainControl else clingo_main
    for subclass in PlainControl.__subclasses__():
        if subclass is not Control:
            subclass.__bases__ = tuple(
                Control if base is PlainControl else base for base in subclass.__bases__
            )
