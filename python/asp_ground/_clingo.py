"""All that we need of clingo beyond its documented API, and its classes as they are before `install`."""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import TracebackType
from typing import TYPE_CHECKING, Any

import clingo
from clingo import _internal, application

from . import _native

if TYPE_CHECKING:
    from clingo import ast
    from clingo.script import Script

PlainControl = clingo.Control
plain_main = clingo.clingo_main

_internals: Any = _internal
_controls: Any = clingo.control
_ffi, _lib = _internals._ffi, _internals._lib
_ADDRESS = _ffi.typeof("uintptr_t")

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


def address(owner: clingo.Control | ast.AST) -> int:
    return int(_ffi.cast(_ADDRESS, owner._rep))


class CallbackErrors:
    """Raises what an observer has raised in the block. The link only learns that clingo has failed."""

    def __init__(self, holder: Any) -> None:  # noqa: ANN401
        self._holder = holder

    def __enter__(self) -> None:
        self._earlier = self._holder.error

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        if error is not None:
            raise_callback_error(self._holder, self._earlier, error)


def raise_callback_error(holder: Any, earlier: object, error: BaseException) -> None:  # noqa: ANN401
    """For a call that has failed with `error`, and before which `holder` had `earlier`."""
    if isinstance(error, RuntimeError) and (raised := holder.error) not in (None, earlier):
        holder.clear()
        raise raised[1] from raised[1].__cause__


def enabled_scripts() -> list[Script]:
    """The interpreters of `enable_python` and `register_script`."""
    if (script := sys.modules.get("clingo.script")) is None:
        return []
    registered = [interpreter for interpreter, _ in script._GLOBAL_SCRIPTS]
    has_python = _lib.clingo_script_version(b"python") != _ffi.NULL
    return [*registered, script._PYTHON_SCRIPT] if has_python else registered


def overrides(app: object, name: str) -> bool:
    return bool(_internals._overwritten(clingo.Application, app, name))


def decides(propagator: object) -> bool:
    return bool(_internals._overwritten(clingo.Propagator, propagator, "decide"))


class MainError(Exception):
    """Ends an application's `main` with clingo's own error line and exit code, and no traceback."""


def keep_main_errors() -> None:
    """After a failure of `main`, clingo prints the last error that it knows of. Ours it does not know."""

    def on_error(kind: type[BaseException], error: BaseException, traceback: TracebackType) -> None:
        if not isinstance(error, MainError):
            _internals._cb_error_print(kind, error, traceback)
        _lib.clingo_set_error(
            _lib.clingo_error_runtime, (str(error) or kind.__name__).encode(errors="replace")
        )

    main: Callable[..., bool] = application._pyclingo_application_main
    _ffi.def_extern(name="pyclingo_application_main", onerror=on_error, error=False)(main)


class Search:
    """The part of clingo's `solve` that starts a search.

    Python raises a pending Ctrl-C as soon as the foreign call returns.
    clingo's own method then loses the handle.
    """

    def __init__(self) -> None:
        self._place = _ffi.new("clingo_solve_handle_t**")

    def start(self, control: Any, literals: list[int], mode: int, callbacks: tuple[Any, ...]) -> None:  # noqa: ANN401
        control._error.clear()
        self._data = data = _internals._CBData(_controls._SolveEventHandler(*callbacks), control._error)
        control._handler = handler = _ffi.new_handle(data)
        notify = _lib.pyclingo_solve_event_callback
        _internals._handle_error(
            _lib.clingo_control_solve(
                control._rep, mode, literals, len(literals), notify, handler, self._place
            ),
            data,
        )

    def has_started(self) -> bool:
        return bool(self._place[0] != _ffi.NULL)

    def handle(self) -> clingo.SolveHandle:
        return clingo.SolveHandle(self._place[0], self._data)


class ErrorHolder:
    """Stands in for the object in which clingo keeps a callback's exception, and tells the link of each."""

    def __init__(self, link: _native.Link) -> None:
        self._link, self._error = link, None

    def clear(self) -> None:
        self._error = None

    @property
    def error(self) -> Any:  # noqa: ANN401
        return self._error

    @error.setter
    def error(self, value: Any) -> None:  # noqa: ANN401
        self._error = value
        self._link.note_failed_callback()


def has_theory_atom(control: clingo.Control, item: clingo.TheoryAtom | clingo.TheoryElement) -> bool:
    if control._rep is None:
        return False
    return bool(
        _internals._c_call("clingo_theory_atoms_t*", _lib.clingo_control_theory_atoms, control._rep)
        == item._rep
    )
