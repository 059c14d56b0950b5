"""The command line, and the runs that it asks for."""

import argparse
import math
import shutil
from dataclasses import asdict, dataclass
from pathlib import Path

from .grounder import METHODS, REWRITES, STRATEGIES
from .profiles import PROFILES

DESCRIPTION = """Compare a grounder with clingo on seeded random programs. Exits with 1 on a difference,
or if too many programs were skipped, excused or refused for the run to mean much.
docs/contributing.md describes the profiles."""

GROUPS = {"all": list(PROFILES), "small": [name for name, kind in PROFILES.items() if not kind.is_large]}

CAUSES = {
    "skipped": "has too many answer sets, or makes clingo crash",
    "excused": "shows a difference that clingo is to blame for",
    "refused": "is refused by clingo",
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
    # How many programs may go without a comparison, by cause.
    allowed: dict[str, int]


def parse_options() -> tuple[argparse.Namespace, list[Run]]:
    parser = _parser()
    options = parser.parse_args()
    runs = [_run(profile, options) for profile in GROUPS.get(options.profile, [options.profile])]
    if unknown := set(options.strategy.split(",")) - {*STRATEGIES, "all"}:
        parser.error(f"unknown strategy: {', '.join(sorted(unknown))}")
    if options.propagation and options.via == "text":
        parser.error("--propagation needs --via aspif")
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
    if group := GROUPS.get(options.profile):
        count = math.ceil(count * profile.portion / sum(PROFILES[member].portion for member in group))
        if profile.is_large:
            strategies = ["auto"]
    methods = [method for method in (profile.aims_at if every else METHODS) if method in strategies]
    required = [(method, method) for method in methods]
    if "eager" in strategies:
        required += [("eager", rewrite) for rewrite in profile.rewrites]
    explained = count if profile.is_large else options.explained
    allowed = {
        cause: math.ceil(count * getattr(options, f"max_{cause}_share", share))
        for cause, share in asdict(profile.caps).items()
    }
    return Run(name, range(options.start, options.start + count), explained, strategies, required, allowed)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="tools/random-programs",
        description=DESCRIPTION,
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    option = parser.add_argument
    option(
        "--profile",
        choices=[*PROFILES, *GROUPS],
        default="language",
        help="the kind of program; `all` and `small` share the count among several, "
        "and `all` grounds the large ones under `auto` alone",
    )
    option("--count", type=positive, default=1000, help="how many programs")
    option("--seed", type=int, default=0, help="with the profile and its number, fixes a program")
    option("--start", type=int, default=0, help="the number of the first program")
    option("--strategy", default="auto", help=f"`all`, or a comma-separated list of {', '.join(STRATEGIES)}")
    option(
        "--grounder", default=Path(__file__).parents[2] / "target/release/ground", help="the binary to test"
    )
    option("--via", choices=["aspif", "text"], default="aspif", help="the output format to solve")
    option(
        "--propagation",
        action="store_true",
        help="also fail if some assumptions leave the solver more to guess than in gringo's program",
    )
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
    for cause, what in CAUSES.items():
        option(
            f"--max-{cause}-share",
            type=float,
            default=argparse.SUPPRESS,
            metavar="F",
            help=f"fail if more than this share of a profile's programs, rounded up, {what} "
            "(default: the profile's own cap)",
        )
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
