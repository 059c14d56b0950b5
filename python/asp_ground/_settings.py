"""The keywords of a control as options of a command."""

from collections.abc import Callable
from typing import NamedTuple

from ._native import HANDOVERS, STRATEGIES

_UNITS = {"": 0, "k": 10, "m": 20, "g": 30, "t": 40}


class Option(NamedTuple):
    purpose: str
    placeholder: str = ""
    """Empty for a flag."""
    convert: Callable[[str], object] = bool

    def parse(self, text: str) -> object:
        """Raises `ValueError` for a text that is no value of it."""
        try:
            return self.convert(text)
        except (KeyError, OverflowError):
            raise ValueError(text) from None


def _natural(text: str) -> int:
    if not 0 <= int(text) < 2**63:
        raise ValueError(text)
    return int(text)


def _limit(text: str) -> int | None:
    """As for `ground`, zero is no limit."""
    return _natural(text) or None


def _seconds(text: str) -> float | None:
    if not 0 <= float(text) < 2**63:
        raise ValueError(text)
    return float(text) or None


def _size(text: str) -> int | None:
    number = text.lower().rstrip("kmgtib")
    unit = text.lower().removeprefix(number).removesuffix("b").removesuffix("i")
    return _limit(str(int(float(number) * 2 ** _UNITS[unit])))


def _one_of(names: list[str]) -> Callable[[str], str]:
    return lambda text: names[names.index(text)]


OPTIONS = {
    "strategy": Option(f"Ground by {{{'|'.join(STRATEGIES)}}}", "<name>", _one_of(STRATEGIES)),
    "handover": Option(f"Give the solver {{{'|'.join(HANDOVERS)}}}", "<how>", _one_of(HANDOVERS)),
    "threads": Option("Ground on <n> threads (0=all cores)", "<n>", _natural),
    "time_limit": Option("Fail if a grounding takes more than <n> seconds", "<n>", _seconds),
    "max_rules": Option("Fail above <n> ground rules and facts", "<n>", _limit),
    "memory_limit": Option("Fail if the grounder's tables pass <size>", "<size>", _size),
    "completes_step": Option("Promise that each step is one call of ground"),
    "explain": Option("Say how each rule was grounded, and why"),
    "profile": Option("List the rules that cost most"),
}
"""By the keys of `Settings`."""
