"""The kinds of random program. All have a finite grounding, and no instance leaves 32 bits."""

from random import Random

from .aggregates import Aggregates
from .base import Profile, Program
from .constructs import Constructs
from .core import Core
from .cycles import Aspif, Cycles
from .dense import Dense
from .heads import Heads
from .hidden import Hidden
from .language import Language
from .midsize import Midsize, Miniature
from .numbers import Numbers
from .padded import Padded
from .rewrites import Rewrites

__all__ = ["PROFILES", "Program", "generate"]

PROFILES: dict[str, type[Profile]] = {
    "core": Core,
    "language": Language,
    "dense": Dense,
    "rewrites": Rewrites,
    "aggregates": Aggregates,
    "constructs": Constructs,
    "hidden": Hidden,
    "cycles": Cycles,
    "aspif": Aspif,
    "heads": Heads,
    "numbers": Numbers,
    "padded": Padded,
    "midsize": Midsize,
    "miniature": Miniature,
}


def generate(profile: str, seed: int, number: int) -> Program:
    """The same arguments always give the same program."""
    return PROFILES[profile](Random(f"{profile} {seed} {number}")).program()
