"""All that we need of clingo beyond its documented API, and its classes as they are before `install`."""

import sys
from collections.abc import Callable
from types import TracebackType
from typing import Any

import clingo
from clingo import _internal, application, ast, script

from . import _native

PlainControl = clingo.Control
plain_main = clingo.clingo_main

_internals: Any = _internal
_ffi, _lib = _internals._ffi, _internals._lib

_native.load_clingo(
    next(
        module.__file__
        for name in ("_clingo", "clingo._clingo")
        if (module := sys.modules.get(name)) and module.__file__
    )
)


def lend_members(subclass: type) -> None:
    """Gives a subclass of `Control` all members and their documentation as its own.

    Clients such as clorm build their wrappers from the `__dict__` of the class.
    """
    for name, member in vars(PlainControl).items():
        own = vars(subclass).get(name)
        if own is None and name not in ("__dict__", "__weakref__"):
            setattr(subclass, name, member)
        elif (callable(own) or isinstance(own, property)) and not own.__doc__:
            own.__doc__ = member.__doc__


def address(control: clingo.Control) -> int:
    return int(_ffi.cast("uintptr_t", control._rep))


class CallbackErrors:
    """Raises what an observer has raised in the block. The link only learns that clingo has failed."""

    def __init__(self, holder: Any) -> None:  # noqa: ANN401
        self._holder = holder

    def __enter__(self) -> None:
        self._earlier = self._holder.error

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if isinstance(error, RuntimeError) and (raised := self._holder.error) not in (None, self._earlier):
            self._holder.clear()
            raise raised[1] from raised[1].__cause__


def enabled_scripts() -> list[script.Script]:
    """The interpreters of `enable_python` and `register_script`."""
    registered = [interpreter for interpreter, _ in script._GLOBAL_SCRIPTS]
    has_python = _lib.clingo_script_version(b"python") != _ffi.NULL
    return [*registered, script._PYTHON_SCRIPT] if has_python else registered


def overrides(app: object, name: str) -> bool:
    return bool(_internals._overwritten(clingo.Application, app, name))


def decides(propagator: object) -> bool:
    return bool(_internals._overwritten(clingo.Propagator, propagator, "decide"))


def give_to_clingo(control: clingo.Control, statement: ast.AST) -> None:
    """As a `ProgramBuilder` does, past our interception of it."""
    builder = _internals._c_call("clingo_program_builder_t*", _lib.clingo_program_builder_init, control._rep)
    _internals._handle_error(_lib.clingo_program_builder_begin(builder))
    try:
        _internals._handle_error(_lib.clingo_program_builder_add(builder, statement._rep))
    finally:
        _lib.clingo_program_builder_end(builder)


class MainError(Exception):
    """Ends an application's `main` with clingo's own error line and exit code, and no traceback."""


def allow_main_errors() -> None:
    def on_error(kind: type[BaseException], error: BaseException, traceback: TracebackType) -> None:
        if isinstance(error, MainError):
            _lib.clingo_set_error(_lib.clingo_error_runtime, str(error).encode())
        else:
            _internals._cb_error_print(kind, error, traceback)

    main: Callable[..., bool] = application._pyclingo_application_main
    _ffi.def_extern(name="pyclingo_application_main", onerror=on_error, error=False)(main)
