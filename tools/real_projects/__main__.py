"""Installs pinned releases of public projects outside the repository, and runs a job of each on clingo and
under the launcher. It fails if a result differs, or if the launcher has grounded nothing."""

import argparse
import os
import re
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from .environment import HERE, default_home, install
from .projects import PROJECTS, Project

ROOT = HERE.parents[1]
_LAUNCHER = ["-m", "asp_ground", "--report"]


@dataclass(frozen=True)
class Outcome:
    result: str
    seconds: float
    output: str


def run(project: Project, home: Path, launcher: list[str]) -> Outcome:
    commands = home / "bin"
    arguments = [word.format(bin=commands) for word in project.arguments.split()]
    # Some of Python's variables make clingo print ten times slower.
    variables = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    variables |= {"PATH": f"{commands}{os.pathsep}{os.environ['PATH']}", "PYTHONHASHSEED": "0"}
    started = time.perf_counter()
    done = subprocess.run(
        [commands / "python", *launcher, *arguments],
        cwd=HERE / "jobs",
        env=variables,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )
    return Outcome(project.result(done.stdout), time.perf_counter() - started, done.stdout + done.stderr)


def compare(project: Project, home: Path, runs: int) -> bool:
    """Prints a row of the table, with the least times. Tells whether all is well."""
    pairs = [(run(project, home, []), run(project, home, _LAUNCHER)) for _ in range(runs)]
    theirs, ours = (min(side, key=lambda outcome: outcome.seconds) for side in zip(*pairs, strict=True))
    report = re.search(r"^asp_ground: grounded ([1-9][\d,]*) programs? in (\S+) s", ours.output, re.MULTILINE)
    odd = [
        outcome for pair in pairs for outcome in pair if not outcome.result or outcome.result != theirs.result
    ]
    cells = [
        project.name,
        project.job,
        theirs.result or "none",
        (odd[-1].result or "none") if odd else "the same",
        f"{report[1]} in {float(report[2]):.2f} s" if report else "none",
        f"{theirs.seconds:.2f} s",
        f"{ours.seconds:.2f} s",
        f"{theirs.seconds / ours.seconds:.2f}",
    ]
    print("|", " | ".join(cells), "|", flush=True)
    if odd:
        print(*odd[-1].output.splitlines()[-30:], sep="\n", file=sys.stderr)
    return bool(report) and not odd


def main() -> None:
    names = [project.name for project in PROJECTS]
    parser = argparse.ArgumentParser("tools/real-projects", description=__doc__)
    parser.add_argument(
        "projects", nargs="*", metavar="PROJECT", help=f"of {', '.join(names)} (default: all)"
    )
    parser.add_argument("--runs", type=int, default=3, help="of each side, in turns (default: 3)")
    parser.add_argument("--profile", default="release", help="cargo's, for our package (default: release)")
    parser.add_argument(
        "--home", type=Path, default=default_home(), help="where to install (default: %(default)s)"
    )
    options = parser.parse_args()
    if options.runs < 1 or not set(options.projects) <= set(names):
        parser.error("there is no such project, or no run")

    subprocess.run([ROOT / "tools/develop", options.profile], check=True)
    home = options.home.absolute()
    install(home, ROOT / "target/python" / options.profile)
    print("| Project | Job | Result on clingo | On us | Programs grounded | clingo | Launcher | Speed-up |")
    print("|---|---|---|---|--:|--:|--:|--:|", flush=True)
    chosen = [project for project in PROJECTS if project.name in (options.projects or names)]
    verdicts = [compare(project, home, options.runs) for project in chosen]
    sys.exit(0 if all(verdicts) else 1)


main()
