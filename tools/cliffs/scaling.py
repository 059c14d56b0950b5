"""Grows a program until gringo has some work, and judges how ground keeps up."""

import math
from dataclasses import dataclass
from pathlib import Path

from .programs import Program
from .usage import Usage, measure

FIRST_SIZE = 8
MAX_SIZE = 2_000_000
# The larger size is the first on which gringo takes this long.
ENOUGH_SECONDS = 0.4
MAX_SECONDS = 6

MIN_SPEED_UP = 3.0
# Ours may grow this much faster than gringo's, since caches and doubling tables make steps.
GROWTH_TOLERANCE = 1.5
# Below these, a grounder's figures are mostly its start-up, and say nothing of growth.
NOISE = Usage(seconds=0.04, megabytes=24)


@dataclass(frozen=True)
class Rung:
    size: int
    ours: Usage | None
    gringo: Usage

    def __str__(self) -> str:
        ours = f"{self.ours.seconds:.3f} s, {self.ours.megabytes:.0f} MiB" if self.ours else "fails"
        return f"n={self.size}: {ours} against {self.gringo.seconds:.3f} s, {self.gringo.megabytes:.0f} MiB"


@dataclass(frozen=True)
class Race:
    ground: list[str]
    gringo: list[str]
    file: Path

    def climb(self, program: Program) -> tuple[Rung, Rung] | None:
        """The last two sizes. None if gringo's time never gets into the range that can be measured."""
        known: list[tuple[int, Usage]] = []
        size = FIRST_SIZE
        while size <= MAX_SIZE and (usage := self.run(self.gringo, program, size)):
            known.append((size, usage))
            if usage.seconds >= ENOUGH_SECONDS:
                break
            size = math.ceil(size * next_factor(usage.seconds))
        if len(known) < 2 or known[-1][1].seconds < ENOUGH_SECONDS:
            return None
        small, large = (Rung(n, self.run(self.ground, program, n), usage) for n, usage in known[-2:])
        return small, large

    def run(self, command: list[str], program: Program, size: int) -> Usage | None:
        self.file.write_text(program.text(size))
        return measure(command, self.file, MAX_SECONDS)


def next_factor(seconds: float) -> float:
    """Large steps while they are cheap, but none that would overshoot the limit at cubic growth."""
    return min(4.0, math.pow(MAX_SECONDS / 2 / seconds, 1 / 3))


def complaints(small: Rung, large: Rung) -> list[str]:
    if small.ours is None or large.ours is None:
        return ["fails or passes a limit"]
    found = []
    if large.gringo.seconds < MIN_SPEED_UP * large.ours.seconds:
        found.append(f"only {large.gringo.seconds / large.ours.seconds:.1f} times as fast")
    for what, field in (("time", "seconds"), ("memory", "megabytes")):
        ours, theirs = growth(small.ours, large.ours, field), growth(small.gringo, large.gringo, field)
        if ours > GROWTH_TOLERANCE * theirs:
            found.append(f"{what} grows {ours:.1f} times, and gringo's {theirs:.1f} times")
    if large.ours.megabytes > GROWTH_TOLERANCE * max(large.gringo.megabytes, NOISE.megabytes):
        found.append(f"{large.ours.megabytes / large.gringo.megabytes:.1f} times the memory")
    return found


def growth(small: Usage, large: Usage, field: str) -> float:
    before, after = (max(getattr(usage, field), getattr(NOISE, field)) for usage in (small, large))
    return float(after / before)
