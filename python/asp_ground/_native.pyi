"""The engine. Symbols cross as the `_rep` of a `clingo.Symbol`."""

from collections.abc import Callable, Sequence
from typing import Literal, TypeAlias, final

VERSION: str
STRATEGIES: list[str]
HANDOVERS: list[str]
SHOWN_TERM: str
"""The name of the atoms `SHOWN_TERM(batch, term)`, each of which holds when its term is shown."""

_Message: TypeAlias = tuple[str, str]
_Functions: TypeAlias = dict[str, Callable[[list[int]], list[int]]]
_Decision: TypeAlias = tuple[str, str, str, list[tuple[str, float]]]
_Report: TypeAlias = tuple[str, str, float, int, int, int, list[str], list[_Decision]]

class ProgramError(Exception):
    args: tuple[list[_Message], str | None]
    """The messages, and the cause unless it is a fault in the program."""

def load_clingo(path: str) -> None:
    """Finds clingo's C API in this library. It must come first."""

@final
class Engine:
    """Grounds for the `clingo_control_t` at an address, which must outlive it."""

    def __new__(
        cls,
        control: int,
        clingo_options: Sequence[tuple[str, str]],
        *,
        strategy: str,
        handover: str,
        threads: int,
        time_limit: float | None,
        memory_limit: int | None,
        max_rules: int | None,
        explain: bool,
        profile: bool,
    ) -> Engine: ...
    def add(self, part: str, parameters: Sequence[str], name: str, text: bytes) -> None: ...
    def load(self, path: str) -> None: ...
    def take_scripts(self) -> list[tuple[tuple[str, int, int, int, int], str, str]]:
        """The place, language and code of each `#script` read since the last call."""

    def take_messages(self) -> list[_Message]:
        """The name of the `MessageCode` and the text of each warning and info since the last call."""

    def called_functions(self) -> list[str]: ...
    def includes_incmode(self) -> bool: ...
    def constant(self, name: str, functions: _Functions) -> int | None: ...
    def constants(self, functions: _Functions) -> list[tuple[str, int]]: ...
    def ground(
        self,
        parts: Sequence[tuple[str, Sequence[int]]],
        functions: _Functions,
        audience: Literal["anyone", "output", "text"],
        show_progress: Callable[[str | None, int, int], None] | None,
    ) -> list[_Report]:
        """Unless "anyone" may look at the atoms, only clasp's output does, and no other call follows."""

    def term_batches(self) -> int:
        """The number of calls of `ground` that have made atoms named `SHOWN_TERM`."""

    def before_solve(self) -> list[tuple[str, str]]:
        """The route of each hand-over since the last call, and the reason for it."""

    def has_propagator(self) -> bool: ...
    def allow_advice(self, is_allowed: bool) -> None:
        """Whether lazy constraints may change the solver's decisions."""

    def before_backend(self) -> None: ...
    def before_observer(self) -> None: ...
    def after_backend(self, atoms: Sequence[int], externals: Sequence[int]) -> None:
        """Takes the symbols that clingo has got from elsewhere, and those that became external."""

    def after_cleanup(self) -> None: ...
    def after_remove_minimize(self) -> None: ...
    def after_release(self, atom: int) -> None: ...
