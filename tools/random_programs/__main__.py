"""Runs each profile that the command line names, and decides whether the grounder passes."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace

from .check import Checker, Difference, Kind
from .grounder import Grounder
from .isolation import isolated
from .options import Run, parse_options
from .profiles import PROFILES, Program, generate
from .queries import without_queries
from .referee import excuse
from .report import Tally, print_difference
from .runner import check_all
from .shrink import shrink
from .solving import has_aspif, solve_source

EFFECT_SAMPLE = 25
SHRINKING_TIMEOUT = 2


def shrunk(checker: Checker, program: str, difference: Difference, excused: bool) -> tuple[str, Difference]:
    """A small program with the same problem and the same side to blame."""
    grounder = replace(checker.grounder, timeout=min(checker.grounder.timeout, SHRINKING_TIMEOUT))
    checker = replace(checker, grounder=grounder, strategies=[difference.strategy])
    differences = {program: difference}
    # A rewrite's error must not shrink to one that the program deserves.
    standard = replace(checker, strategies=["standard"])
    is_rewrite_to_blame = not standard.check(program).difference

    def still_differs(candidate: str) -> bool:
        # Without its header, a ground program would be read as source.
        if has_aspif(candidate) != has_aspif(program):
            return False
        found = checker.check(candidate).difference
        if found is None or found.problem is not difference.problem:
            return False
        if is_rewrite_to_blame and standard.check(candidate).difference:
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


def name_of(number: int, run: Run, options: argparse.Namespace) -> str:
    return f"--profile {run.profile} --seed {options.seed} --start {number} --count 1"


def perform(run: Run, options: argparse.Namespace) -> Tally:
    def program(number: int) -> Program:
        return generate(run.profile, options.seed, number)

    grounder = Grounder(str(options.grounder), options.via == "text", options.timeout)
    checker = Checker(grounder, run.strategies, measures_propagation=options.propagation)
    # The sample has clingo ground each of its programs again.
    sample = 0 if PROFILES[run.profile].is_large else EFFECT_SAMPLE
    tally = Tally()
    outcomes = check_all(
        checker, lambda number: program(number).text, run.numbers, run.explained, options.jobs
    )
    with closing(outcomes):
        for number, outcome in outcomes:
            tally.add(outcome)
            name = name_of(number, run, options)
            if outcome.kind is Kind.ORACLE_DIED:
                print(f"clingo crashes or hangs on {name}", flush=True)
            elif outcome.difference:
                judge(checker, name, program(number).text, outcome.difference, tally, options)
            elif outcome.kind in (Kind.ONE, Kind.SEVERAL) and len(tally.effects) < sample:
                tally.effects.append(has_effect(program(number)))
            if tally.failed == options.max_failures:
                break
    return tally


def shortcomings(tally: Tally, run: Run, options: argparse.Namespace) -> Iterator[str]:
    """Why the run would have shown too little, even without a difference."""
    for strategy, method in run.required:
        if (share := tally.share(strategy, method)) < options.require_method_share:
            yield f"{method} was used on too few programs: {share:.1%}"
    if (share := tally.rewritten_share("auto")) < options.require_rewritten_share:
        yield f"auto rewrote too few programs: {share:.1%}"
    counts = {
        "skipped": tally.skipped,
        "excused": tally.excuses.total(),
        "refused": tally.kinds[Kind.REFUSED],
    }
    for cause, count in counts.items():
        if count > (allowed := run.allowed[cause]):
            yield f"too many programs were {cause}: {count}, where --max-{cause}-share allows {allowed}"


def main() -> int:
    options, runs = parse_options()
    if options.print:
        for run in runs:
            for number in run.numbers:
                print(
                    f"% {name_of(number, run, options)}\n{generate(run.profile, options.seed, number).text}"
                )
        return 0

    total = Tally()
    reasons: list[str] = []
    for run in runs:
        tally = perform(run, options)
        total.merge(tally)
        reasons += (f"{reason} ({run.profile})" for reason in shortcomings(tally, run, options))
        if len(runs) > 1:
            print(f"{run.profile}: {tally.summary()}", flush=True)
    for rewrite, least in options.require_of_auto.items():
        if (count := total.uses["auto", rewrite]) < least:
            reasons.append(f"auto used {rewrite} on too few programs: {count}")

    total.print()
    for reason in reasons:
        print(f"FAILED: {reason}")
    return int(bool(total.failed or reasons))


if __name__ == "__main__":
    sys.exit(main())
