"""The grounder and its link to clingo. Symbols cross as the `_rep` of a `clingo.Symbol`."""

from collections.abc import Callable, Mapping, Sequence
from typing import NoReturn, Protocol, TypeAlias, TypeVar, final, type_check_only

VERSION: str
STRATEGIES: list[str]
HANDOVERS: list[str]
RESTRICTED_OPTIONS: list[str]
"""The keys of clingo's configuration under some of whose values a step goes as rules."""

_T = TypeVar("_T")
_Message: TypeAlias = tuple[str, str]
"""The name of a `MessageCode`, and the text."""
_Reading: TypeAlias = tuple[bool, bool]
"""Whether to run scripts, and whether nobody looks at the control before it grounds or solves."""
_Decision: TypeAlias = tuple[str, str, str, list[tuple[str, float]]]
_Report: TypeAlias = tuple[str, str, float, int, int, int, list[str], list[_Decision]]

class ProgramError(Exception):
    args: tuple[list[_Message], str | None]
    """The messages, and the cause unless it is a fault in the program."""

def load_clingo(path: str) -> None:
    """Finds clingo's C API in this library. It must come first."""

def grounder_options(arguments: Sequence[str]) -> list[tuple[str, str]]:
    """The full name and the value of each of clingo's arguments that concerns the grounder."""

def arguments_for_clingo(arguments: Sequence[str], of_application: bool) -> list[str]:
    """What clingo is to get of them: it must not print what we print."""

def flush_c_streams() -> None: ...
def exit_process(code: int) -> NoReturn:
    """Ends Python in order, even below a callback, through which `SystemExit` cannot pass."""

@final
class ReadProgram:
    """What a link has read, on its way to another."""

@type_check_only
class Host(Protocol):
    """What a call of a link calls back, on the calling thread. An exception ends that call."""

    def functions(self, names: list[str]) -> list[str]:
        """Those of these names of `@` terms that `call` answers for."""

    def call(self, name: str, arguments: list[int]) -> list[int]: ...
    def progress(self, place: str | None, rules: int, memory_bytes: int) -> None: ...
    def grounded(self, messages: list[_Message], rules: list[_Report], seconds: float) -> None: ...
    def handed_over(self, routes: list[tuple[str, str]]) -> None:
        """Takes the route of each hand-over of a step and the reason for it, just before the search."""

@final
class Link:
    """Grounds for the `clingo_control_t` at an address. A call that is not possible now raises `RuntimeError`."""

    def __new__(cls, control: int, arguments: Sequence[str], settings: Mapping[str, object]) -> Link: ...
    def add(self, part: tuple[str, Sequence[str]], name: str, text: bytes, how: _Reading) -> None: ...
    def add_tree(self, statement: int) -> None:
        """Takes the address of a `clingo_ast_t`."""

    def load(self, path: str, how: _Reading) -> None: ...
    def load_aspif(self, paths: Sequence[str]) -> None: ...
    def constant(self, name: str, caller: Host) -> int | None: ...
    def ground(self, parts: Sequence[tuple[str, Sequence[int]]], caller: Host) -> None: ...
    def search(self, start: Callable[[], _T], is_async: bool, caller: Host) -> _T:
        """Ends the step. `start` is to call clingo's `solve`."""

    def unnamed_atoms(self, lists_atoms: bool) -> list[tuple[tuple[str, int, bool], list[int], str]]:
        """The hidden atoms that no symbol can hold: a predicate, its atoms, and the message that refuses them."""

    def has_lazy_constraints(self) -> bool: ...
    def continue_search(self, advance: Callable[[], _T]) -> _T:
        """Lets a signal stop a lazy join while `advance` runs the search on."""

    def run(self, may_hide: bool, caller: Host) -> None:
        """Does what the `clingo` command does. `may_hide` promises that nobody will ask for a hidden atom."""

    def includes_incmode(self) -> bool: ...
    def take_program(self) -> ReadProgram:
        """The link must have done nothing but read, for the command."""

    def put_program(self, program: ReadProgram) -> None: ...
    def note_failed_callback(self) -> None: ...
    def is_searching(self) -> bool: ...
    def note_freed_control(self) -> None: ...
    def name_of(self, atom: int) -> int | None: ...
    def interrupt(self) -> None: ...
    def open_backend(self) -> None: ...
    def close_backend(self) -> None: ...
    def backend_atom(self, bits: int) -> int: ...
    def backend_external(self, atom: int, value: int) -> None: ...
    def assign_external(self, literal: int, value: int) -> None:
        """`value` is that of a `TruthValue`."""

    def update_projection(self, atoms: Sequence[int], appends: bool) -> None: ...
    def remove_minimize(self) -> None: ...
    def clean_up(self) -> None: ...

    # These come before a call that clingo takes itself.
    def before_edge(self) -> None: ...
    def before_observer(self) -> None: ...
    def before_propagator(self, decides: bool) -> None: ...
    def before_atoms(self) -> None: ...
    def before_conflict(self) -> None: ...
    def before_statistics(self) -> None: ...
