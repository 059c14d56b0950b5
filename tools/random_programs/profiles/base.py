"""What all profiles share: dice, and the shape of a program."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import TypeVar

from ..grounder import METHODS

T = TypeVar("T")

RELATIONS = ("=", "!=", "<", "<=", ">", ">=")


@dataclass(frozen=True)
class Program:
    # One statement per line, which the shrinker and the referee rely on.
    text: str
    # Just its facts and guesses, to tell whether the other statements do anything.
    setup: str


@dataclass(frozen=True)
class Caps:
    """The shares of a run's programs that may go without a comparison of answer sets, by cause."""

    skipped: float = 0.06
    excused: float = 0.005
    refused: float = 0


class Profile(ABC):
    """Writes one program."""

    # The methods that apply to a fair share of the programs.
    aims_at: Sequence[str] = METHODS
    # What the strategy `eager` does to a fair share of them.
    rewrites: Sequence[str] = ()
    # Its part of a run of all profiles, relative to that of the others.
    portion = 80
    # Whether the programs pass the thresholds of the default strategy. A forced one may take long on them.
    is_large = False
    caps = Caps()

    def __init__(self, random: Random) -> None:
        self.random = random

    @abstractmethod
    def setup(self) -> list[str]:
        """Facts and guesses."""

    @abstractmethod
    def rules(self) -> list[str]:
        """The statements under test. Called after `setup`."""

    def program(self) -> Program:
        setup = self.setup()
        statements = setup + self.rules()
        if self.chance(0.3):
            statements = self.shuffled(statements)
        return Program("\n".join(statements) + "\n", "\n".join(setup))

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, *options: T) -> T:
        return self.random.choice(options)

    def weighted(self, weights: Mapping[T, float]) -> T:
        return self.random.choices(list(weights), list(weights.values()))[0]

    def some(self, least: int, most: int, make: Callable[[], T]) -> list[T]:
        return [make() for _ in range(self.random.randint(least, most))]

    def sample(self, items: Sequence[T], count: int) -> list[T]:
        """`count` different items, or all of them, in random order."""
        return self.random.sample(items, min(count, len(items)))

    def shuffled(self, items: Sequence[T]) -> list[T]:
        return self.sample(items, len(items))


def atom(name: str, arguments: Sequence[str]) -> str:
    return f"{name}({','.join(arguments)})" if arguments else name


def braces(elements: Iterable[str]) -> str:
    return "{ " + "; ".join(elements) + " }"


def conditional(subject: str, condition: Sequence[str]) -> str:
    return f"{subject} : {', '.join(condition)}" if condition else subject


def conjunction(body: Sequence[str]) -> str:
    # A comma after a conditional literal would extend its condition.
    has_condition = any(" : " in literal and "{" not in literal for literal in body)
    return ("; " if has_condition else ", ").join(body)


def rule(head: str, body: Sequence[str]) -> str:
    return f"{head} :- {conjunction(body)}.".lstrip() if body else f"{head}."
