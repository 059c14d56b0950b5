"""The command line, and the runs that it asks for."""

import argparse
import shutil
from dataclasses import dataclass
from pathlib import Path

from .grounder import METHODS, REWRITES, STRATEGIES
from .profiles import PROFILES

DESCRIPTION = """Compare a grounder with clingo on seeded random programs. Exits with 1 on a difference,
or if too many programs were skipped, excused or refused for the run to mean much.
docs/contributing.md describes the profiles."""

# The default share of the programs that may go without a comparison of answer sets, by cause.
CAPS = {
    "skipped": (0.05, "has too many answer sets, or makes clingo crash"),
    "excused": (0.005, "shows a difference that clingo is to blame for"),
    "refused": (0.15, "is refused by clingo"),
}


@dataclass(frozen=True)
class Run:
    """The programs of one profile."""

    profile: str
    numbers: range
    # How many of the first are grounded one by one, with `--explain`.
    explained: int
    strategies: list[str]
    # Pairs of a strategy and a rewrite that it must use.
    required: list[tuple[str, str]]


def parse_options() -> tuple[argparse.Namespace, list[Run]]:
    parser = _parser()
    options = parser.parse_args()
    runs = [_run(profile, options) for profile in PROFILES if options.profile in (profile, "all")]
    if unknown := set(options.strategy.split(",")) - {*STRATEGIES, "all"}:
        parser.error(f"unknown strategy: {', '.join(sorted(unknown))}")
    if options.require_of_auto and "auto" not in runs[0].strategies:
        parser.error("--require-of-auto needs the strategy auto")
    if options.require_method_share and not any(run.required for run in runs):
        parser.error("--require-method-share needs a strategy that forces a method")
    if not options.print and not shutil.which(options.grounder):
        parser.error(f"{options.grounder} is not an executable: build it, or name another with --grounder")
    return options, runs


def _run(name: str, options: argparse.Namespace) -> Run:
    profile, count = PROFILES[name], options.count
    every = options.strategy == "all"
    strategies = list(STRATEGIES) if every else options.strategy.split(",")
    if options.profile == "all":
        count = -(-count * profile.portion // sum(other.portion for other in PROFILES.values()))
        if profile.is_large:
            strategies = ["auto"]
    methods = [method for method in (profile.aims_at if every else METHODS) if method in strategies]
    required = [(method, method) for method in methods]
    if "eager" in strategies:
        required += [("eager", rewrite) for rewrite in profile.rewrites]
    explained = count if profile.is_large else options.explained
    return Run(name, range(options.start, options.start + count), explained, strategies, required)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tools/random-programs",
        description=DESCRIPTION,
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    option = parser.add_argument
    option(
        "--profile",
        choices=[*PROFILES, "all"],
        default="language",
        help="the kind of program; `all` shares the count among them, and grounds large ones by `auto` alone",
    )
    option("--count", type=positive, default=1000, help="how many programs")
    option("--seed", type=int, default=0, help="with the profile and its number, fixes a program")
    option("--start", type=int, default=0, help="the number of the first program")
    option("--strategy", default="auto", help=f"`all`, or a comma-separated list of {', '.join(STRATEGIES)}")
    option(
        "--grounder", default=Path(__file__).parents[2] / "target/release/ground", help="the binary to test"
    )
    option("--via", choices=["aspif", "text"], default="aspif", help="the output format to solve")
    option("--jobs", type=positive, default=1, help="processes that check programs")
    option(
        "--explained",
        type=int,
        default=50,
        metavar="N",
        help="ground the first N programs of a profile with --explain, and the others in batches, which is "
        "quicker; only the former count as using a rewrite",
    )
    option("--timeout", type=float, default=20, help="seconds for one run of the grounder")
    option("--max-failures", type=positive, default=5, help="leave a profile after this many")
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
    option(
        "--require-of-auto",
        type=uses,
        default={},
        metavar="REWRITE=N,...",
        help="fail if `auto` uses a rewrite on fewer than N programs of all profiles together",
    )
    for name, (share, what) in CAPS.items():
        description = f"fail if more than this share of a profile's programs, rounded up, {what}"
        option(f"--max-{name}-share", type=float, default=share, metavar="F", help=description)
    option("--no-shrink", action="store_true", help="report programs as they were generated")
    option("--show-inconsistent", action="store_true", help="also report programs that clingo gets wrong")
    option("--print", action="store_true", help="only print the programs")
    return parser


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError
    return int(text)


def uses(text: str) -> dict[str, int]:
    least = {name: positive(count) for name, count in (item.split("=") for item in text.split(","))}
    if not least.keys() <= {*METHODS, *REWRITES}:
        raise ValueError
    return least
