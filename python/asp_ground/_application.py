"""`clingo_main` with our control."""

import sys
from collections.abc import Sequence
from typing import Any

from ._clingo import overrides


def clingo_main(application: Any, arguments: Sequence[str] | None = None) -> int:  # noqa: ANN401
    """As `clingo.clingo_main`, but the application's `main` gets an `asp_ground.Control`."""
    # Most programs never get here, and would only start later.
    from ._command import Command
    from ._run import Run

    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if overrides(application, "main"):
        return Run(application, arguments, application.main).start()
    return Command().run(application, arguments)
