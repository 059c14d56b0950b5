"""What a client does with a control. Atoms are given as text."""

from dataclasses import dataclass, replace
from typing import Literal

from .options import Options

# An atom and its truth.
Truth = tuple[str, bool]


@dataclass(frozen=True)
class Add:
    text: str
    through_builder: bool = False


@dataclass(frozen=True)
class Ground:
    parts: tuple[tuple[str, tuple[int, ...]], ...]


@dataclass(frozen=True)
class Assign:
    atom: str
    value: bool | None


@dataclass(frozen=True)
class Release:
    atom: str


@dataclass(frozen=True)
class Solve:
    assumptions: tuple[Truth, ...] = ()
    manner: Literal["callback", "iterator", "background", "first only"] = "callback"
    # Methods that are called at the first answer, and must be refused.
    intrusions: tuple[str, ...] = ()


@dataclass(frozen=True)
class WrongCall:
    """A call with arguments of a wrong type."""

    method: Literal["solve", "ground", "assign_external"]


@dataclass(frozen=True)
class Backend:
    """Opens or closes it. Any other action may come in between."""

    is_open: bool


@dataclass(frozen=True)
class BackendRule:
    kind: Literal["rule", "choice", "count", "cost", "edge", "external"]
    head: tuple[str, ...]
    body: tuple[Truth, ...] = ()


@dataclass(frozen=True)
class Configure:
    key: str
    value: str


@dataclass(frozen=True)
class Register:
    # A key of `PLUGINS`.
    plugin: str


@dataclass(frozen=True)
class Project:
    atoms: tuple[str, ...]
    replaces: bool


@dataclass(frozen=True)
class Simple:
    """A call without arguments, whose result depends on what the grounder has simplified."""

    call: Literal["cleanup", "no cleanup", "remove_minimize", "is_conflicting"]


@dataclass(frozen=True)
class ExpectConflict:
    """Facts violate a constraint, which `is_conflicting` must tell."""


Action = (
    Add
    | Ground
    | Assign
    | Release
    | Solve
    | WrongCall
    | Backend
    | BackendRule
    | Configure
    | Register
    | Project
    | Simple
    | ExpectConflict
)


@dataclass(frozen=True)
class Script:
    options: Options
    actions: tuple[Action, ...]
    # Whether each step has one call of `ground`, and nothing else that adds rules.
    completes_steps: bool = False

    def with_setting(self, key: str, value: str) -> "Script":
        """The setting holds throughout."""
        settings = {**dict(self.options.settings), key: value}
        actions = (
            action for action in self.actions if not (isinstance(action, Configure) and action.key == key)
        )
        return replace(
            self, options=replace(self.options, settings=tuple(settings.items())), actions=tuple(actions)
        )

    def __str__(self) -> str:
        lines = (
            action.text.rstrip() if isinstance(action, Add) else f"% {action}" for action in self.actions
        )
        return "\n".join([f"% {self.options.question.value}: {' '.join(self.options.arguments())}", *lines])


def in_one_shot(program: str, options: Options) -> Script:
    return Script(options, (Add(program), Ground((("base", ()),)), Solve()), completes_steps=True)
