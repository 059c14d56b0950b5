"""Has clingo show the terms that the engine has made atoms for. Its backend cannot show anything."""

import clingo
from clingo import ast

from ._clingo import PlainControl, give_to_clingo
from ._native import SHOWN_TERM
from ._scripts import NOWHERE

_PART = "_asp_ground_terms"
# No text can spell it, so no `-c` can replace it.
_BATCH = "#batch"


def show_batch(control: clingo.Control, batch: int) -> None:
    """Batches count from one."""
    if batch == 1:
        term = ast.Variable(NOWHERE, "T")
        parameter = ast.SymbolicTerm(NOWHERE, clingo.Function(_BATCH))
        atom = ast.SymbolicAtom(ast.Function(NOWHERE, SHOWN_TERM, [parameter, term], False))
        directive = ast.ShowTerm(NOWHERE, term, [ast.Literal(NOWHERE, ast.Sign.NoSign, atom)])
        give_to_clingo(control, ast.Program(NOWHERE, _PART, [ast.Id(NOWHERE, _BATCH)]), directive)
    PlainControl.ground(control, [(_PART, [clingo.Number(batch)])])
