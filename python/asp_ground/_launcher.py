"""Runs an unchanged Python program, and the processes that it starts, with our grounder in clingo's place."""

import os
import runpy
import sys
from typing import Any, NoReturn

from ._control import Control
from ._install import install
from ._settings import OPTIONS, Option

# Holds the options for all processes below the launcher. `asp_ground_children.pth` looks for it.
_OPTIONS_VARIABLE = "ASP_GROUND_LAUNCHER"
_TALLY_VARIABLE = "ASP_GROUND_TALLY"
# For the commands in this folder.
_PYTHON_VARIABLE = "ASP_GROUND_PYTHON"
_COMMANDS = os.path.join(os.path.dirname(__file__), "_commands")

_OPTIONS = {f"--{key.replace('_', '-')}": option for key, option in OPTIONS.items()}
_OPTIONS["--report"] = Option("Say at exit how many programs were grounded, and in what time")
_USAGE = "usage: python -m asp_ground [OPTION...] (SCRIPT | -m MODULE | -c CODE) [ARGUMENT...]"

# The program must run in the true `__main__`, where clingo looks for the functions of `@` terms.
# Only this function of runpy does that. It is what `python -m` calls.
_run_as_main = runpy._run_module_as_main  # type: ignore[attr-defined]


def main() -> None:
    options, arguments = _split(sys.argv[1:])
    match arguments:
        case ["-h" | "--help", *_]:
            print(_USAGE, __doc__, "\n".join(_describe_options()), sep="\n\n")
        case ["-m", module, *rest]:
            _prepare([module, *rest], options)
            _run_as_main(module)
        case ["-c", code, *rest]:
            exec(compile(code, "<string>", "exec"), _prepare(["-c", *rest], options))
        case [script, *_] if not script.startswith("-"):
            _run_script(script, _prepare(arguments, options))
        case _:
            _refuse(
                f"`{arguments[0]}` is no option, or lacks its value" if arguments else "no program is given"
            )


def follow() -> None:
    """Does in this process what the launcher above it was asked for."""
    settings: Any = {}
    for word in os.environ.get(_OPTIONS_VARIABLE, "").split():
        name, _, text = word.partition("=")
        option = _OPTIONS[name]
        settings[name[2:].replace("-", "_")] = option.parse(text) if option.placeholder else True
    install(**settings)
    Control._printed_reports |= settings.keys()
    if path := os.environ.get(_TALLY_VARIABLE):
        from ._tally import Tally

        Control._tally = Tally(path)


def _split(arguments: list[str]) -> tuple[list[str], list[str]]:
    """Our options, each as one word, and the rest."""
    options = []
    while arguments and (option := _OPTIONS.get(arguments[0].partition("=")[0])):
        name, has_value, text = arguments.pop(0).partition("=")
        if option.placeholder and not has_value and arguments:
            text = arguments.pop(0)
        try:
            if option.placeholder:
                option.parse(text)
            elif has_value:
                raise ValueError(text)
        except ValueError:
            _refuse(f"`{text}` is not a value of `{name}`")
        options.append(f"{name}={''.join(text.split())}" if option.placeholder else name)
    return options, arguments


def _describe_options() -> list[str]:
    return [
        f"  {f'{name}={option.placeholder}'.rstrip('='):23} {option.purpose}"
        for name, option in _OPTIONS.items()
    ]


def _refuse(problem: str) -> NoReturn:
    print(f"{_USAGE}\nerror: {problem}; `--help` lists the options", file=sys.stderr)
    sys.exit(2)


def _prepare(arguments: list[str], options: list[str]) -> dict[str, Any]:
    """Returns the names of `__main__`, as empty as a program finds them."""
    if "--report" in options:
        from ._tally import report_at_exit

        try:
            os.environ[_TALLY_VARIABLE] = report_at_exit()
        except OSError as error:
            print(f"warning: there will be no report: {error}", file=sys.stderr)
    os.environ[_OPTIONS_VARIABLE] = " ".join(option for option in options if option != "--report")
    os.environ[_PYTHON_VARIABLE] = sys.executable
    os.environ["PATH"] = _COMMANDS + os.pathsep + os.environ.get("PATH", os.defpath)
    follow()
    sys.argv[:] = arguments
    names = vars(sys.modules["__main__"])
    del names["main"], names["__file__"]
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
