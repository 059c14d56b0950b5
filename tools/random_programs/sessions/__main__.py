"""Compare `asp_ground.Control` with clingo's on seeded random programs, solve call by solve call.

It tests the `asp_ground` that Python finds. Exits with 1 on a difference.
"""

import argparse
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from random import Random

import clingo

import asp_ground

from ..isolation import Child, DiedError, isolated
from ..profiles import PROFILES, generate
from ..queries import without_queries
from ..referee import reinterpretations
from ..solving import MAX_ANSWERS, Refusal, Solution
from .script import Action, Add, Solve, describe, in_one_shot, perform
from .steps import Steps, with_named_variables

BATCH = 200
ARGUMENTS = [str(MAX_ANSWERS + 1), "--opt-mode=enum", "--warn=none"]
# Where the grounder says so, it may repeat answer sets.
REPEATS = "decoupled recursion"

Results = list[Solution | Refusal]


@dataclass(frozen=True)
class Outcome:
    expected: Results
    found: Results
    # The methods and hand-overs that were used.
    ways: frozenset[str]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/random-sessions",
        description=__doc__,
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    option = parser.add_argument
    option("--profile", choices=["steps", *PROFILES], default="steps", help="the kind of program")
    option("--count", type=int, default=1000, help="how many programs")
    option("--seed", type=int, default=0, help="with the profile and its number, fixes a program")
    option("--start", type=int, default=0, help="the number of the first program")
    option("--strategy", default="auto", help="a comma-separated list, which the programs take turns through")
    option("--handover", default="auto", help="likewise, of auto, rules and clauses")
    option("--solver-threads", default="1", help="likewise")
    option("--require", metavar="WAY", help="fail unless most programs use this method or hand-over")
    option("--max-failures", type=int, default=3, help="stop after this many")
    return parser.parse_args()


def script_of(number: int, options: argparse.Namespace) -> list[Action]:
    if options.profile == "steps":
        return Steps(Random(f"steps {options.seed} {number}")).script()
    return in_one_shot(generate(options.profile, options.seed, number).text)


def ours(
    script: list[Action], number: int, options: argparse.Namespace, *more: str
) -> tuple[Results, frozenset[str]]:
    settings = []
    for choices in (text.split(",") for text in (options.strategy, options.handover, options.solver_threads)):
        number, turn = divmod(number, len(choices))
        settings.append(choices[turn])
    strategy, handover, threads = settings
    arguments = [*ARGUMENTS, f"--parallel-mode={threads}", "--warn=other", *more]
    messages: list[str] = []
    control = asp_ground.Control(
        arguments, lambda _, text: messages.append(text), strategy=strategy, handover=handover, explain=True
    )
    results = perform(script, control)
    methods = {decision.method for rule in control.rule_reports for decision in rule.decisions}
    if any("--project" in text for text in messages):
        methods.add(REPEATS)
    return results, frozenset(methods | {step.route for step in control.handovers})


def theirs(script: list[Action], *more: str) -> Results:
    spelt = [Add(without_queries(action.text)) if isinstance(action, Add) else action for action in script]
    return perform(spelt, clingo.Control([*ARGUMENTS, *more], logger=ignore))


def theirs_call_by_call(script: list[Action]) -> Results:
    """Each result comes from a control that has not solved before."""
    results = []
    for position, call in enumerate(script):
        if isinstance(call, Solve):
            results += theirs(
                [*(earlier for earlier in script[:position] if not isinstance(earlier, Solve)), call]
            )
    return results


def ignore(_code: clingo.MessageCode, _message: str) -> None:
    pass


def agree(expected: Results, found: Results) -> bool:
    def same(left: Solution | Refusal, right: Solution | Refusal) -> bool:
        if isinstance(left, Refusal) or isinstance(right, Refusal):
            return type(left) is type(right)
        return left == right or not (left.complete or right.complete)

    return len(expected) == len(found) and all(map(same, expected, found))


def agree_but_for_repeats(expected: Results, found: Results) -> bool:
    for left, right in zip(expected, found, strict=False):
        if isinstance(left, Refusal) or isinstance(right, Refusal):
            return type(left) is type(right)
        if not right.complete:
            return not left.complete or right.answers.keys() <= left.answers.keys()
        if left.answers.keys() != right.answers.keys():
            return False
    return len(expected) == len(found)


def outcomes(numbers: range, options: argparse.Namespace) -> Iterator[tuple[int, Outcome | None]]:
    """`None` stands for a program on which the process crashed or hung."""

    def check(number: int) -> Outcome:
        script = script_of(number, options)
        return Outcome(theirs(script), *ours(script, number, options))

    while batch := numbers[:BATCH]:
        done: list[Outcome | None] = [*Child(partial(map, check, batch)).items()]
        done += [None] * (len(done) < len(batch))
        yield from zip(batch, done, strict=False)
        numbers = numbers[len(done) :]


def excuse(
    script: list[Action], number: int, outcome: Outcome | None, options: argparse.Namespace
) -> str | None:
    """Why the difference is no fault of ours, if it is not."""
    try:
        spelt = with_named_variables(script) if options.profile == "steps" else script
        plain = isolated(partial(theirs, spelt, "--eq=0"))
        expected = isolated(partial(theirs, script))
    except DiedError:
        return "clingo crashes or hangs"
    if outcome is None:
        return None
    if REPEATS in outcome.ways and agree_but_for_repeats(expected, outcome.found):
        return "an info announces the repeated answer sets"
    if options.profile == "steps" and (reason := excuse_across_steps(spelt, outcome.found)):
        return reason
    if agree(plain, outcome.found):
        return "clingo agrees with --eq=0"
    with suppress(DiedError):
        our_plain, _ = isolated(partial(ours, script, number, options, "--eq=0"))
        if agree(expected, our_plain):
            return "clasp solves our program rightly with --eq=0"
        if agree(plain, our_plain):
            return "the two agree if both have --eq=0"
    if options.profile != "steps" and isinstance(script[0], Add):
        for name, solution in reinterpretations(script[0].text):
            if agree([Solution(solution.answers)], outcome.found):
                return f"clingo agrees with {name}"
    return None


def excuse_across_steps(script: list[Action], found: Results) -> str | None:
    """The script has a name for each `_`."""
    expected = isolated(partial(theirs, script))
    if agree(expected, found):
        return "clingo agrees with each `_` named"
    *earlier, last = expected
    # No generated program gives an atom rules in two steps.
    is_own_fault = isinstance(last, Refusal) and "redefinition of atom" in last.message
    if is_own_fault and agree(earlier, found[: len(earlier)]):
        return "clingo redefines an atom on its own, and agrees until then"
    has_edges = any(isinstance(action, Add) and "#edge" in action.text for action in script)
    if has_edges and agree(isolated(partial(theirs_call_by_call, script))[: len(found)], found):
        return "with `#edge`, clingo agrees if it has not solved before"
    return None


def report(script: list[Action], number: int, outcome: Outcome | None) -> None:
    print(f"FAILED on --start {number} --count 1\n{describe(script)}")
    if outcome is None:
        print("it crashes or hangs")
        return
    for call, (expected, found) in enumerate(zip(outcome.expected, outcome.found, strict=False), 1):
        if isinstance(expected, Refusal) or isinstance(found, Refusal):
            print(f"call {call}: expected {expected}, found {found}"[:1000])
        elif expected != found:
            for title, answers in (
                ("lost", expected.answers - found.answers),
                ("wrong", found.answers - expected.answers),
            ):
                for (shown, costs), count in answers.most_common(2):
                    print(f"call {call}: {title} {count} times: {' '.join(sorted(shown))} {costs}")
            return


def main() -> int:
    options = parse_options()
    tally: Counter[str] = Counter()
    ways: Counter[str] = Counter()
    for number, outcome in outcomes(range(options.start, options.start + options.count), options):
        if outcome and agree(outcome.expected, outcome.found):
            solutions = [result for result in outcome.expected if isinstance(result, Solution)]
            tally[
                "equal"
                if all(solution.complete for solution in solutions)
                else "equal up to a call with too many answer sets"
            ] += 1
            tally["solve calls"] += len(solutions)
            tally["with several answer sets"] += sum(solution.answers.total() > 1 for solution in solutions)
            ways.update(outcome.ways)
        elif reason := excuse(script := script_of(number, options), number, outcome, options):
            tally[f"excused: {reason}"] += 1
        else:
            report(script, number, outcome)
            tally["failed"] += 1
            if tally["failed"] == options.max_failures:
                break
    print(f"{options.count} programs: {tally['failed']} failed")
    print(*(f"  {count} {what}" for what, count in tally.items() if what != "failed"), sep="\n")
    print("  used:", ", ".join(f"{way} {count / options.count:.0%}" for way, count in ways.most_common()))
    is_rare = bool(options.require) and 2 * ways[options.require] <= options.count
    if is_rare:
        print(f"FAILED: too few programs used {options.require}")
    return int(is_rare or tally["failed"] > 0)


if __name__ == "__main__":
    sys.exit(main())
