"""The kinds of random program. All have a finite grounding and stay far from 32 bits."""

from random import Random

from .aggregates import Aggregates
from .base import Profile, Program
from .core import Core
from .dense import Dense
from .hidden import Hidden
from .language import Language
from .midsize import Midsize, Miniature
from .rewrites import Rewrites

__all__ = ["PROFILES", "Program", "generate"]

PROFILES: dict[str, type[Profile]] = {
    "core": Core,
    "language": Language,
    "dense": Dense,
    "rewrites": Rewrites,
    "aggregates": Aggregates,
    "hidden": Hidden,
    "midsize": Midsize,
    "miniature": Miniature,
}


def generate(profile: str, seed: int, number: int) -> Program:
    """The same arguments always give the same program."""
    return PROFILES[profile](Random(f"{profile} {seed} {number}")).program()
