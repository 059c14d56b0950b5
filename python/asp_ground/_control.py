"""A `clingo.Control` whose programs our engine grounds. Its methods only convert, and the link decides."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, TypedDict, TypeVar

import clingo
from clingo import Symbol, TruthValue

from . import _handle, _reports, _unnamed
from ._backend import Backend
from ._clingo import (
    CallbackErrors,
    ErrorHolder,
    PlainControl,
    address,
    decides,
    lend_members,
    raise_callback_error,
)
from ._host import Host
from ._interception import intercept
from ._messages import Log
from ._native import Link, ProgramError, arguments_for_clingo, grounder_options
from ._progress import ProgressLine
from ._reports import Handover, RuleReport

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ._tally import Tally

Parts = Sequence[tuple[str, Sequence[Symbol]]]

_T = TypeVar("_T")

# clingo's texts for its exceptions, on which clients rely.
_READING_FAILED = "parsing failed"
_GROUNDING_FAILED = "grounding stopped because of errors"


class Settings(TypedDict, total=False):
    """How to ground. The limits hold for each call of `ground`."""

    strategy: str
    """As `ground --strategy`."""
    handover: str
    """How the solver gets the ground program: "auto", "rules" or "clauses"."""
    threads: int
    """For grounding. Zero means one for each core."""
    time_limit: float | None
    """In seconds."""
    memory_limit: int | None
    """In bytes of the grounder's tables and terms."""
    max_rules: int | None
    explain: bool
    """Fills `rule_reports`, with the decisions about each rule."""
    profile: bool
    """Fills `rule_reports`, with costs alone."""
    completes_step: bool
    """Allows more rewrites, by promising that each step is one call of `ground` with no backend after it."""


class Invocation(NamedTuple):
    """What `clingo_main` was given. It makes a control from a pointer alone."""

    arguments: Sequence[str]
    logger: clingo.Logger | None
    message_limit: int


class Control(PlainControl):
    """Stands in for `clingo.Control`, and takes `Settings` as further keywords."""

    rule_reports: list[RuleReport]
    """One for each source rule of each call of `ground`, under the setting `explain` or `profile`."""

    handovers: list[Handover]
    """How each step has reached the solver."""

    _defaults: ClassVar[Settings] = {
        "strategy": "auto",
        "handover": "auto",
        "threads": 0,
        "time_limit": None,
        "memory_limit": None,
        "max_rules": None,
        "explain": False,
        "profile": False,
        "completes_step": False,
    }
    _invocation: ClassVar[Invocation] = Invocation((), None, 20)

    # For `ground-solve` and the launcher.
    _runs_scripts = True
    _reads_for_command = False
    _progress: ProgressLine | None = None
    _printed_reports: ClassVar[set[str]] = set()
    """`explain` and `profile` go to standard error if they are in it."""
    _tally: ClassVar[Tally | None] = None
    _is_counted = False

    def __init__(
        self,
        arguments: Sequence[str] = (),
        logger: clingo.Logger | None = None,
        message_limit: int = 20,
        **settings: Unpack[Settings],
    ) -> None:
        if isinstance(arguments, Sequence):
            super().__init__(arguments_for_clingo(list(arguments), False), logger, message_limit)
        else:
            super().__init__(arguments, logger, message_limit)
            arguments, logger, message_limit = Control._invocation
        intercept(address(self), self)
        self.rule_reports = []
        self.handovers = []
        self._ground_log = Log(logger, message_limit)

        if unknown := settings.keys() - Control._defaults.keys():
            raise TypeError(f"Control() got an unexpected keyword argument {min(unknown)!r}")
        settings = Control._defaults | settings
        self._link = self._call(_READING_FAILED, Link, address(self), list(arguments), settings)
        self._error: Any = ErrorHolder(self._link)
        for name, value in grounder_options(list(arguments)):
            if name == "warn":
                self._ground_log.switch(value)

    # The default outlasts the module's names.
    def __del__(self, is_finalizing: Callable[[], bool] = sys.is_finalizing) -> None:
        link = self.__dict__.get("_link") if self._free else None
        if link and is_finalizing() and link.is_searching():
            # Ending the search would call into Python from its thread, which now aborts the process.
            return
        super().__del__()  # type: ignore[no-untyped-call]
        if link:
            link.note_freed_control()

    def explain(self) -> str:
        """How each rule was grounded, and why. It needs the setting `explain`."""
        return _reports.explanation(self.rule_reports) + _reports.handovers(self.handovers)

    def _call(self, failure: str, method: Callable[..., _T], *arguments: object) -> _T:
        """Calls the link, and raises what clingo would. `failure` is the text for a fault in the program."""
        # This is on the path of every small step, where a `with` block would cost as much as the call.
        earlier = self._error.error
        try:
            return method(*arguments)
        except BaseException as error:
            if self._progress:
                self._progress.clear()
            if isinstance(error, ProgramError):
                raise self._ground_log.failure(error, failure) from None
            raise_callback_error(self._error, earlier, error)
            raise

    # Reading

    def _add2(self, name: str, parameters: Sequence[str], program: str) -> None:
        """Both forms of `add` end here."""
        self._read_text(name, list(parameters), "<block>", program.encode())

    def load(self, path: str) -> None:
        path = os.fspath(path)
        if path == "-":
            self._read_text("base", [], path, _standard_input())
        else:
            self._call(_READING_FAILED, self._link.load, path, self._reading())

    def load_aspif(self, files: Sequence[str]) -> None:
        self._call(_READING_FAILED, self._link.load_aspif, list(files))

    def _read_text(self, part: str, parameters: list[str], name: str, text: bytes) -> None:
        self._call(_READING_FAILED, self._link.add, (part, parameters), name, text, self._reading())

    def _reading(self) -> tuple[bool, bool]:
        return self._runs_scripts, self._reads_for_command

    def _take_theory(self, definition: bytes) -> None:
        self._read_text("base", [], "<theory>", definition)

    # Grounding

    def get_const(self, name: str) -> Symbol | None:
        value = self._link.constant(name, Host(self))
        return None if value is None else Symbol(value)

    def ground(self, parts: Parts = (("base", ()),), context: object = None) -> None:
        instances = [(name, [value._rep for value in values]) for name, values in parts]
        self._call(_GROUNDING_FAILED, self._link.ground, instances, Host(self, context))

    def _run(self, *, may_hide: bool) -> None:
        self._call(_GROUNDING_FAILED, self._link.run, may_hide, Host(self))

    def backend(self) -> clingo.Backend:
        return Backend(super().backend(), self._link, self)

    # Between the searches

    def assign_external(self, external: Symbol | int, truth: bool | None) -> None:
        value = TruthValue.Free if truth is None else TruthValue.True_ if truth else TruthValue.False_
        with CallbackErrors(self._error):
            self._link.assign_external(self._program_atom(external), value.value)

    def release_external(self, external: Symbol | int) -> None:
        with CallbackErrors(self._error):
            self._link.assign_external(self._program_atom(external), TruthValue.Release.value)

    def _update_project(self, atoms: Sequence[Symbol | int], append: bool) -> None:
        """The three methods that change the projection end here."""
        with CallbackErrors(self._error):
            self._link.update_projection([self._program_atom(atom) for atom in atoms], append)

    def cleanup(self) -> None:
        self._link.clean_up()

    def remove_minimize(self) -> None:
        self._link.remove_minimize()

    def register_observer(self, observer: clingo.Observer, replace: bool = False) -> None:
        self._link.before_observer()
        super().register_observer(observer, replace)

    def register_backend(
        self,
        type: clingo.BackendType,
        file: str,
        replace: bool = False,
        reify_sccs: bool = False,
        reify_steps: bool = False,
    ) -> None:
        self._link.before_observer()
        super().register_backend(type, file, replace, reify_sccs, reify_steps)

    def register_propagator(self, propagator: clingo.Propagator) -> None:
        self._link.before_propagator(decides(propagator))
        super().register_propagator(propagator)

    # Looking

    @property
    def is_conflicting(self) -> bool:
        self._link.before_conflict()
        return super().is_conflicting

    @property
    def statistics(self) -> dict[str, Any]:
        self._link.before_statistics()
        return super().statistics

    @property
    def symbolic_atoms(self) -> clingo.SymbolicAtoms:
        self._link.before_atoms()
        plain = super().symbolic_atoms
        return (
            _unnamed.SymbolicAtoms(plain, unnamed) if (unnamed := self._link.unnamed_atoms(False)) else plain
        )

    @property
    def theory_atoms(self) -> Iterator[clingo.TheoryAtom]:
        self._link.before_atoms()
        return super().theory_atoms

    # Solving

    def interrupt(self) -> None:
        self._link.interrupt()

    # Type checkers keep clingo's overloads.
    if not TYPE_CHECKING:

        def solve(
            self,
            assumptions: Any = (),  # noqa: ANN401
            on_model: object = None,
            on_unsat: object = None,
            on_statistics: object = None,
            on_finish: object = None,
            on_core: object = None,
            on_last: object = None,
            yield_: bool = False,
            async_: bool = False,
        ) -> object:
            callbacks = on_model, on_unsat, on_statistics, on_finish
            try:
                return _handle.solve(
                    self,
                    self._link,
                    Host(self),
                    assumptions or (),
                    callbacks,
                    on_core=on_core,
                    on_last=on_last,
                    yield_=yield_,
                    async_=async_,
                )
            except ProgramError as error:
                raise self._ground_log.failure(error, _GROUNDING_FAILED) from None

        solve.__wrapped__ = PlainControl.solve


lend_members(Control)


def _standard_input() -> bytes:
    """As clingo reads it: from the descriptor, whatever `sys.stdin` has become."""
    with suppress(OSError), open(0, "rb", closefd=False) as stream:
        return stream.read()
    return b""
