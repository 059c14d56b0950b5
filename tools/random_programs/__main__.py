"""Compare a grounder with clingo on seeded random programs. Exits with 1 on a difference,
or if too many programs were skipped, excused or refused for the run to mean much.

Except for those of `midsize`, the programs are tiny, so the default strategy leaves them alone and
their joins take the simplest paths. To reach the others, also test a grounder built with
`cargo build --features tiny-thresholds`.
"""

import argparse
import math
import shutil
import sys
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from .check import Checker, Difference, Kind
from .grounder import METHODS, STRATEGIES, Grounder
from .isolation import isolated
from .profiles import PROFILES, Program, generate
from .queries import without_queries
from .referee import excuse
from .report import Tally, print_difference
from .runner import check_all
from .shrink import shrink
from .solving import solve_source

EFFECT_SAMPLE = 25
SHRINKING_TIMEOUT = 2


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tools/random-programs",
        description=__doc__,
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    option = parser.add_argument
    option("--profile", choices=PROFILES, default="language", help="the kind of program")
    option("--count", type=positive, default=1000, help="how many programs")
    option("--seed", type=int, default=0, help="with the profile and its number, fixes a program")
    option("--start", type=int, default=0, help="the number of the first program")
    option("--strategy", default="auto", help=f"`all`, or a comma-separated list of {', '.join(STRATEGIES)}")
    option(
        "--grounder", default=Path(__file__).parents[2] / "target/release/ground", help="the binary to test"
    )
    option("--via", choices=["aspif", "text"], default="aspif", help="the output format to solve")
    option("--jobs", type=positive, default=1, help="processes that check programs")
    option("--timeout", type=float, default=20, help="seconds for one run of the grounder")
    option("--max-failures", type=positive, default=5, help="stop after this many")
    option(
        "--require-method-share",
        type=float,
        default=0,
        metavar="F",
        help="fail if a forced strategy uses its method on a smaller share of the programs; "
        "under `--strategy all` this holds for the methods that the profile aims at, "
        "and under `eager` for each rewrite that it aims at",
    )
    option(
        "--require-rewritten-share",
        type=float,
        default=0,
        metavar="F",
        help="fail if `auto` rewrites a smaller share of the programs",
    )
    for name, share, what in [
        ("skipped", 0.05, "has too many answer sets, or makes clingo crash"),
        ("excused", 0.005, "shows a difference that clingo is to blame for"),
        ("refused", 0.15, "is refused by clingo"),
    ]:
        description = f"fail if more than this share of the programs, rounded up, {what}"
        option(f"--max-{name}-share", type=float, default=share, metavar="F", help=description)
    option("--no-shrink", action="store_true", help="report programs as they were generated")
    option("--show-inconsistent", action="store_true", help="also report programs that clingo gets wrong")
    option("--print", action="store_true", help="only print the programs")

    options = parser.parse_args()
    every = options.strategy == "all"
    options.strategies = STRATEGIES if every else options.strategy.split(",")
    profile = PROFILES[options.profile]
    methods = profile.aims_at if every else [m for m in METHODS if m in options.strategies]
    # Pairs of a strategy and what it must use.
    options.forced = [(method, method) for method in methods]
    if "eager" in options.strategies:
        options.forced += [("eager", rewrite) for rewrite in profile.rewrites]
    if unknown := set(options.strategies) - set(STRATEGIES):
        parser.error(f"unknown strategy: {', '.join(sorted(unknown))}")
    if options.require_method_share and not options.forced:
        parser.error("--require-method-share needs a strategy that forces a method")
    if not options.print and not shutil.which(options.grounder):
        parser.error(f"{options.grounder} is not an executable: build it, or name another with --grounder")
    return options


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError
    return int(text)


def shrunk(checker: Checker, program: str, difference: Difference, excused: bool) -> tuple[str, Difference]:
    """A small program with the same problem and the same side to blame."""
    grounder = replace(checker.grounder, timeout=min(checker.grounder.timeout, SHRINKING_TIMEOUT))
    checker = replace(checker, grounder=grounder, strategies=[difference.strategy])
    differences = {program: difference}

    def still_differs(candidate: str) -> bool:
        found = checker.check(candidate).difference
        if found is None or found.problem is not difference.problem:
            return False
        differences[candidate] = found
        return bool(excuse(checker, candidate, found)) == excused

    small = shrink(program, still_differs)
    return small, differences[small]


def judge(
    checker: Checker,
    name: str,
    program: str,
    difference: Difference,
    tally: Tally,
    options: argparse.Namespace,
) -> None:
    """Count a difference against the grounder or against clingo, and print it."""
    checker = replace(checker, careful=True)
    if reason := excuse(checker, program, difference):
        tally.excuses[reason] += 1
        title = f"oracle inconsistent on {name} (clingo agrees {reason})"
        if not options.show_inconsistent:
            print(title, flush=True)
            return
    else:
        tally.failed += 1
        title = f"FAILED on {name}"
    if not options.no_shrink:
        program, difference = shrunk(checker, program, difference, bool(reason))
    print_difference(title, program, difference)


def has_effect(program: Program) -> bool:
    return isolated(lambda: solve_source(without_queries(program.text)) != solve_source(program.setup))


def shortcomings(tally: Tally, options: argparse.Namespace) -> Iterator[str]:
    """Why the run would have shown too little, even without a difference."""
    for strategy, method in options.forced:
        if (share := tally.share(strategy, method)) < options.require_method_share:
            yield f"{method} was used on too few programs: {share:.1%}"
    if (share := tally.rewritten_share("auto")) < options.require_rewritten_share:
        yield f"auto rewrote too few programs: {share:.1%}"
    for name, count, cap in [
        ("skipped", tally.skipped, options.max_skipped_share),
        ("excused", tally.excuses.total(), options.max_excused_share),
        ("refused", tally.kinds[Kind.REFUSED], options.max_refused_share),
    ]:
        if count > (allowed := math.ceil(cap * options.count)):
            yield f"too many programs were {name}: {count}, where --max-{name}-share allows {allowed}"


def main() -> int:
    options = parse_options()
    numbers = range(options.start, options.start + options.count)

    def program(number: int) -> Program:
        return generate(options.profile, options.seed, number)

    def name(number: int) -> str:
        return f"--profile {options.profile} --seed {options.seed} --start {number} --count 1"

    if options.print:
        print("\n".join(f"% {name(number)}\n{program(number).text}" for number in numbers), end="")
        return 0

    checker = Checker(
        Grounder(str(options.grounder), options.via == "text", options.timeout), options.strategies
    )
    tally = Tally()
    with closing(check_all(checker, lambda number: program(number).text, numbers, options.jobs)) as outcomes:
        for number, outcome in outcomes:
            tally.add(outcome)
            if outcome.kind is Kind.ORACLE_DIED:
                print(f"clingo crashes or hangs on {name(number)}", flush=True)
            elif outcome.difference:
                judge(checker, name(number), program(number).text, outcome.difference, tally, options)
            elif outcome.kind in (Kind.ONE, Kind.SEVERAL) and len(tally.effects) < EFFECT_SAMPLE:
                tally.effects.append(has_effect(program(number)))
            if tally.failed == options.max_failures:
                break

    tally.print()
    reasons = list(shortcomings(tally, options))
    for reason in reasons:
        print(f"FAILED: {reason}")
    return int(bool(tally.failed or reasons))


if __name__ == "__main__":
    sys.exit(main())
