"""Scale seeded programs, and report those on which ground is less than three times as fast as gringo,
needs much more memory, or grows faster in time or memory. Exits with 1 if there is one.

Both run on one thread and are compared by CPU time, so the machine may be busy.
"""

import argparse
import itertools
import shutil
import statistics
import sys
import tempfile
import textwrap
import time
from pathlib import Path

from .programs import generate
from .scaling import Race, complaints

# -E: with PYTHONUNBUFFERED set, clingo writes ten times slower.
PINNED_GRINGO = [sys.executable, "-E", "-m", "clingo", "--mode=gringo", "--single-shot"]


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "tools/find-cliffs", description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter
    )
    option = parser.add_argument
    option("--minutes", type=float, default=20, help="start no program after this time")
    option("--seed", type=int, default=0, help="with its number, fixes a program")
    option("--start", type=int, default=0, help="the number of the first program")
    option("--only", type=int, nargs="+", metavar="NUMBER", help="measure just these programs")
    option("--print", type=int, nargs=2, metavar=("NUMBER", "SIZE"), help="write a program, and stop")
    option("--ground", default=Path(__file__).parents[2] / "target/release/ground", help="the binary")
    option("--gringo", default=shutil.which("gringo"), help="its rival; without one, clingo's")
    return parser.parse_args()


def search(race: Race, options: argparse.Namespace) -> int:
    """Returns the number of programs reported."""
    deadline = time.monotonic() + 60 * options.minutes
    seen, speed_ups, reported, unmeasured = set(), [], 0, 0
    for number in options.only or itertools.count(options.start):
        if time.monotonic() > deadline:
            print(f"go on with --start {number}")
            break
        program = generate(options.seed, number)
        if str(program) in seen:
            continue
        seen.add(str(program))
        rungs = race.climb(program)
        if rungs is None:
            unmeasured += 1
            continue
        small, large = rungs
        if large.ours:
            speed_ups.append(large.gringo.seconds / large.ours.seconds)
        if found := complaints(small, large):
            reported += 1
            details = textwrap.indent(f"{small}\n{large}\n{str(program).strip()}", "    ")
            print(f"program {number}: {'; '.join(found)}\n{details}\n", flush=True)
    print(f"{len(seen)} programs: {reported} reported, {unmeasured} too small or too large for gringo")
    if speed_ups:
        print(f"geometric mean of the speed-ups: {statistics.geometric_mean(speed_ups):.1f}")
    return reported


def main() -> None:
    options = parse_options()
    if options.print:
        number, size = options.print
        print(generate(options.seed, number).text(size))
        return
    if not shutil.which("time") or not shutil.which(options.ground):
        sys.exit("this needs GNU time, and a binary from `cargo build --release`")
    with tempfile.TemporaryDirectory() as folder:
        gringo = [options.gringo] if options.gringo else PINNED_GRINGO
        race = Race([str(options.ground), "--threads=1"], gringo, Path(folder, "program.lp"))
        sys.exit(1 if search(race, options) else 0)


main()
