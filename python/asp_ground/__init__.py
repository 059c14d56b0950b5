"""A fast grounder in clingo's place. clingo stays the solver.

Use `Control` where you used `clingo.Control`, or call `install()` to have all of a program use it.
Importing this package changes nothing for plain clingo.
"""

from ._application import clingo_main
from ._control import Control, Settings
from ._install import install
from ._native import VERSION as __version__
from ._reports import Decision, Handover, RuleReport

__all__ = [
    "Control",
    "Decision",
    "Handover",
    "RuleReport",
    "Settings",
    "__version__",
    "clingo_main",
    "install",
]
