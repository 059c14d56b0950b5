"""Runs an unchanged Python program with our grounder in clingo's place."""

import os
import runpy
import sys
from typing import Any

from ._install import install
from ._native import STRATEGIES

USAGE = f"""\
usage: python -m asp_ground [--strategy=NAME] (SCRIPT | -m MODULE) [ARGUMENT...]

{__doc__}
The strategies are {", ".join(STRATEGIES)}."""

# The program must run in the true `__main__`, where clingo looks for the functions of `@` terms.
# Only this function of runpy does that. It is what `python -m` calls.
_run_as_main = runpy._run_module_as_main  # type: ignore[attr-defined]


def main() -> None:
    arguments, strategy = sys.argv[1:], "auto"
    if arguments and arguments[0].startswith("--strategy="):
        strategy = arguments.pop(0).partition("=")[2]
    match arguments:
        case ["-h" | "--help", *_]:
            print(USAGE)
        case ["-m", module, *rest] if strategy in STRATEGIES:
            _prepare([module, *rest], strategy)
            _run_as_main(module)
        case [script, *_] if strategy in STRATEGIES and not script.startswith("-"):
            _run_script(script, _prepare(arguments, strategy))
        case _:
            print(USAGE, file=sys.stderr)
            sys.exit(2)


def _prepare(arguments: list[str], strategy: str) -> dict[str, Any]:
    """Returns the names of `__main__`, as empty as a program finds them."""
    install(strategy=strategy)
    sys.argv[:] = arguments
    names = vars(sys.modules["__main__"])
    del names["main"]
    names.update(__doc__=None, __package__=None, __spec__=None, __loader__=None, __cached__=None)
    return names


def _run_script(path: str, names: dict[str, Any]) -> None:
    is_folder = os.path.isdir(path)
    if not getattr(sys.flags, "safe_path", False):
        sys.path[0] = path if is_folder else os.path.dirname(os.path.realpath(path))
    if is_folder:
        path = os.path.join(path, "__main__.py")
    try:
        with open(path, "rb") as script:
            source = script.read()
    except OSError as error:
        print(f"error: cannot open `{path}`: {error.strerror}", file=sys.stderr)
        sys.exit(2)
    names["__file__"] = os.path.abspath(path)
    exec(compile(source, names["__file__"], "exec"), names)
