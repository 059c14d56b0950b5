"""Compare `asp_ground.Control` with clingo's on seeded random sequences of calls, under random options.

It tests the `asp_ground` that Python finds. Exits with 1 on a difference.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from random import Random

import clingo

import asp_ground
from asp_ground._command import Command

from ..isolation import Child
from ..profiles import PROFILES, generate
from ..solving import Solution
from . import command
from .calls import Calls
from .client import Client, Result
from .faults import FAULTS
from .options import Question, draw_options
from .referee import agree, agree_but_for_repeats, excuse, theirs
from .script import Add, Script, in_one_shot

BATCH = 50
# Where a forced strategy says so, it may repeat answer sets.
REPEATS = "decoupled recursion"
# More than this share of excuses would hide something.
MOST_EXCUSED = 0.03


@dataclass(frozen=True)
class Outcome:
    expected: list[Result]
    found: list[Result]
    # The methods and hand-overs that were used.
    ways: frozenset[str]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/random-sessions",
        description=__doc__,
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    option = parser.add_argument
    option("--profile", choices=["steps", *PROFILES], default="steps", help="all but steps are one shot")
    option("--command", action="store_true", help="solve one shot as `ground-solve` does")
    option("--count", type=int, default=1000, help="how many sequences")
    option("--seed", type=int, default=0, help="with the profile and its number, fixes a sequence")
    option("--start", type=int, default=0, help="the number of the first sequence")
    option(
        "--strategy", default="auto", help="a comma-separated list, which the sequences take turns through"
    )
    option("--handover", default="auto", help="likewise, of auto, rules and clauses")
    option("--solver-threads", default="", help="likewise; by default they are among the random options")
    option("--require", metavar="WAY", help="fail unless most sequences use this method or hand-over")
    option("--plant", choices=FAULTS, help="give our control this fault, which the run must then find")
    option("--max-failures", type=int, default=3, help="stop after this many")
    options = parser.parse_args()
    if options.command and options.profile == "steps":
        parser.error("--command needs a profile in one shot")
    return options


def turns(number: int, options: argparse.Namespace) -> list[str]:
    """The strategy, the hand-over and the solver's threads."""
    settings = []
    for choices in (text.split(",") for text in (options.strategy, options.handover, options.solver_threads)):
        number, turn = divmod(number, len(choices))
        settings.append(choices[turn])
    return settings


def script_of(number: int, options: argparse.Namespace) -> Script:
    random = Random(f"{options.profile} calls {options.seed} {number}")
    if options.profile == "steps":
        script = Calls(random).write()
    else:
        # The other questions depend on how shown terms and loops are spelt in the ground program.
        questions = [Question.ALL] if options.command else [Question.ALL, Question.OPTIMAL]
        script = in_one_shot(
            generate(options.profile, options.seed, number).text, draw_options(random, questions)
        )
    threads = turns(number, options)[2]
    takes_threads = threads and script.options.question is not Question.MINIMAL
    return script.with_setting("solve.parallel_mode", threads) if takes_threads else script


class _Command(Command):
    """What `ground-solve` is to a program without scripts."""

    def __init__(self, messages: list[str]) -> None:
        self.messages = messages

    def start(self, arguments: Sequence[str]) -> int:
        return self.run(self, ["--warn=none", "--warn=other", *arguments])

    def logger(self, _code: clingo.MessageCode, text: str) -> None:
        self.messages.append(text)

    def prepare(self, control: asp_ground.Control) -> None:
        self.control = control


def settings_of(number: int, options: argparse.Namespace) -> asp_ground.Settings:
    strategy, handover, _ = turns(number, options)
    return {"strategy": strategy, "handover": handover, "explain": True}


def our_control(
    script: Script, number: int, options: argparse.Namespace, messages: list[str]
) -> asp_ground.Control:
    settings: asp_ground.Settings = {**settings_of(number, options), "completes_step": script.completes_steps}
    arguments = [*script.options.arguments(), "--warn=none", "--warn=other"]
    make = FAULTS[options.plant] if options.plant else asp_ground.Control
    return make(arguments, lambda _, text: messages.append(text), 1000, **settings)


def ours(script: Script, number: int, options: argparse.Namespace) -> tuple[list[Result], frozenset[str]]:
    settings = settings_of(number, options)
    messages: list[str] = []
    if options.command and isinstance(script.actions[0], Add):
        asp_ground.Control._defaults.update(settings)
        application = _Command(messages)
        results = command.run(application.start, script.actions[0].text, script.options)
        control = application.control
    else:
        control = our_control(script, number, options, messages)
        results = Client(script, control, intrudes=True).perform()
    ways = {decision.method for rule in control.rule_reports for decision in rule.decisions}
    if settings["strategy"] != "auto" and any("--project" in text for text in messages):
        ways.add(REPEATS)
    return results, frozenset(ways | {step.route for step in control.handovers})


def outcomes(numbers: range, options: argparse.Namespace) -> Iterator[tuple[int, Outcome | None]]:
    """`None` stands for a sequence on which the process crashed or hung."""

    def check(number: int) -> Outcome:
        script = script_of(number, options)
        expected = theirs(script, options.command)
        return Outcome(expected, *ours(script, number, options)) if expected else Outcome([], [], frozenset())

    while batch := numbers[:BATCH]:
        done: list[Outcome | None] = [*Child(partial(map, check, batch)).items()]
        done += [None] * (len(done) < len(batch))
        yield from zip(batch, done, strict=False)
        numbers = numbers[len(done) :]


def report(script: Script, number: int, outcome: Outcome | None) -> None:
    print(f"FAILED on --start {number} --count 1\n{script}")
    if outcome is None:
        print("it crashes or hangs")
        return
    for call, (expected, found) in enumerate(zip(outcome.expected, outcome.found, strict=False), 1):
        if agree([expected], [found]):
            continue
        if not (isinstance(expected, Solution) and isinstance(found, Solution)):
            print(f"call {call}: expected {str(expected)[:300]}, found {str(found)[:300]}")
            return
        differences = {"lost": expected.answers - found.answers, "wrong": found.answers - expected.answers}
        for title, answers in differences.items():
            for (shown, costs), count in answers.most_common(2):
                print(f"call {call}: {title} {count} times: {' '.join(sorted(shown))} {costs}")
        return


def main() -> int:
    options = parse_options()
    tally: Counter[str] = Counter()
    ways: Counter[str] = Counter()
    excused: Counter[str] = Counter()
    failed = 0
    for number, outcome in outcomes(range(options.start, options.start + options.count), options):
        if outcome and not outcome.expected:
            excused["clingo refuses the options"] += 1
        elif outcome and agree(outcome.expected, outcome.found):
            solutions = [result for result in outcome.expected if isinstance(result, Solution)]
            is_whole = all(solution.complete for solution in solutions)
            tally["equal" if is_whole else "equal up to a call with too many answer sets"] += 1
            tally["solve calls"] += len(solutions)
            tally["with several answer sets"] += sum(solution.answers.total() > 1 for solution in solutions)
            ways.update(outcome.ways)
        elif outcome and REPEATS in outcome.ways and agree_but_for_repeats(outcome.expected, outcome.found):
            tally["equal but for the repeats that a forced strategy has announced"] += 1
        elif reason := excuse(
            script := script_of(number, options),
            outcome.found if outcome else None,
            options.command,
            partial(our_control, number=number, options=options, messages=[]),
        ):
            excused[reason] += 1
        else:
            report(script, number, outcome)
            failed += 1
            if failed == options.max_failures:
                break
    print(f"{options.count} sequences: {failed} failed")
    print(*(f"  {count} {what}" for what, count in tally.items()), sep="\n")
    print(*(f"  {count} excused: {why}\n" for why, count in excused.items()), sep="", end="")
    print("  used:", ", ".join(f"{way} {count / options.count:.0%}" for way, count in ways.most_common()))
    faults = {
        f"too few sequences used {options.require}": options.require
        and 2 * ways[options.require] <= options.count,
        "too many were excused": excused.total() > 2 + MOST_EXCUSED * options.count,
    }
    print(*(f"FAILED: {fault}\n" for fault, is_there in faults.items() if is_there), sep="", end="")
    return int(failed > 0 or any(faults.values()))


if __name__ == "__main__":
    sys.exit(main())
