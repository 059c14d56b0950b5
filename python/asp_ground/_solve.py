"""`ground-solve`: the `clingo` command, with our grounder. It also answers to `clingo` and `gringo`."""

import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import clingo
from clingo import ast, script

from ._command import Command
from ._control import Control
from ._install import install
from ._native import VERSION
from ._progress import ProgressLine
from ._run import given_options
from ._settings import OPTIONS

_NAME = "ground-solve"
_GROUP = "Grounder Options"
# clasp has options of the same names. Its time limit covers grounding too.
_RENAMED = {"threads": "grounding-threads", "time_limit": None}


def main() -> None:
    name, arguments = os.path.basename(sys.argv[0]), sys.argv[1:]
    if hasattr(signal, "SIGPIPE"):
        # Python ignores it, and clasp would go on printing answers that nobody reads.
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    # A script's `main` must not be mistaken for this one, which the command's stub has imported.
    vars(sys.modules["__main__"]).pop("main", None)
    if name == "gringo":
        arguments = ["--mode=gringo", *("--text" if word == "-t" else word for word in arguments)]
    command = _GroundSolve(name, arguments)
    code = command.run(command, arguments)
    sys.exit(min(code, 1) if name == "gringo" else code)


class _Python(script._PythonScript):
    """Runs `#script (python)`."""

    has_run = False

    def execute(self, location: ast.Location, code: str) -> None:
        if not self.has_run:
            self.has_run = True
            install()
            # As in the `clingo` command.
            sys.path.insert(0, os.getcwd())
        super().execute(location, code)  # type: ignore[no-untyped-call]


class _GroundSolve(Command):
    """It is its own application."""

    def __init__(self, name: str, arguments: list[str]) -> None:
        self.program_name, self.version = _NAME, VERSION
        if name in ("clingo", "gringo"):
            ours = f"\n{_NAME} version {VERSION}" if "version" in given_options(arguments) else ""
            self.program_name, self.version = name, clingo.__version__ + ours
        self._settings: Any = {}
        self._flags = {key: clingo.Flag() for key, option in OPTIONS.items() if not option.placeholder}
        self._scripts, self._progress = clingo.Flag(True), clingo.Flag(True)
        self._python = _Python()
        script.register_script("python", self._python, "{}.{}.{}".format(*sys.version_info))

    def register_options(self, options: clingo.ApplicationOptions) -> None:
        for key, option in OPTIONS.items():
            name = _RENAMED.get(key, key.replace("_", "-"))
            if name and key in self._flags:
                options.add_flag(_GROUP, name, option.purpose, self._flags[key])
            elif name:
                options.add(_GROUP, name, option.purpose, self._setter(key), argument=option.placeholder)
        options.add_flag(_GROUP, "progress", "Show progress on a terminal [yes]", self._progress)
        options.add_flag(_GROUP, "scripts", "Run #script blocks, which are code [yes]", self._scripts)

    def _setter(self, key: str) -> Callable[[str], bool]:
        def take(text: str) -> bool:
            try:
                self._settings[key] = OPTIONS[key].parse(text)
            except ValueError:
                return False
            return True

        return take

    def validate_options(self) -> bool:
        self._settings.update({key: True for key, flag in self._flags.items() if flag})
        Control._defaults.update(self._settings)
        Control._printed_reports |= self._settings.keys()
        return True

    def prepare(self, control: Control) -> None:
        control._runs_scripts = bool(self._scripts)
        if self._progress and sys.stderr and sys.stderr.isatty():
            control._progress = ProgressLine()

    def conclude(self) -> None:
        with suppress(OSError, AttributeError):
            sys.stdout.flush()

    def may_end_process(self) -> bool:
        """Python must end in order after a script, and gringo has other exit codes."""
        return not self._python.has_run and self.program_name != "gringo"
