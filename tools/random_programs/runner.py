"""Checks many programs in child processes, and hands back the outcomes in order."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import replace
from itertools import islice

from .check import Checker, Outcome
from .isolation import Child

BATCH = 100


def check_all(
    checker: Checker, program: Callable[[int], str], numbers: range, explained: int, jobs: int
) -> Generator[tuple[int, Outcome], None, None]:
    """The outcome of `program(number)` for each number. Closing the generator stops the children.

    Only the first `explained` outcomes tell which methods were used.
    """

    sample = numbers[:explained]

    def check(batch: range) -> Iterator[Outcome]:
        programs = {number: program(number) for number in batch}
        batched = [text for number, text in programs.items() if number not in sample]
        prepared = replace(checker, grounder=checker.grounder.prepared_for(batched, checker.strategies))
        return _up_to_a_difference(prepared, programs.values())

    def start(batch: range) -> tuple[range, Child[Outcome]]:
        return batch, Child(lambda: check(batch))

    waiting = (numbers[first : first + BATCH] for first in range(0, len(numbers), BATCH))
    running = deque(map(start, islice(waiting, jobs)))
    try:
        while running:
            batch, child = running.popleft()
            outcomes = child.items()
            stopped = outcomes and outcomes[-1].difference
            if len(outcomes) < len(batch) and not stopped:
                # The child died on this program. Find out on which side.
                outcomes.append(replace(checker, careful=True).check(program(batch[len(outcomes)])))
            for number, outcome in zip(batch, outcomes, strict=False):
                # What a batch leaves to `--explain` would skew the shares.
                yield number, outcome if number in sample else replace(outcome, methods={})
            if rest := batch[len(outcomes) :]:
                running.appendleft(start(rest))
            else:
                running.extend(map(start, islice(waiting, 1)))
    finally:
        for _, child in running:
            child.cancel()


def _up_to_a_difference(checker: Checker, programs: Iterable[str]) -> Iterator[Outcome]:
    # Reporting at once matters when every program runs into the timeout.
    for outcome in map(checker.check, programs):
        yield outcome
        if outcome.difference:
            return
