"""Solves the aspif on stdin with clingo-dl's propagator, taking clingo's options.

`python -m clingodl` cannot do it: it reads aspif as an empty program.
"""

import sys
from collections.abc import Sequence

from clingo import Application, Control, clingo_main
from clingodl import ClingoDLTheory


class Solver(Application):
    def main(self, control: Control, files: Sequence[str]) -> None:
        theory = ClingoDLTheory()
        theory.register(control)
        control.load_aspif(["-"])
        theory.prepare(control)
        control.solve(on_model=theory.on_model)


clingo_main(Solver(), sys.argv[1:])
