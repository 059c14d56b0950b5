"""Measures ground beside gringo, prints a Markdown table, and draws it.

start   the time to the search and to an answer, of ground-solve against clingo
speed   grounding time, memory and output against the faster of clingo's gringo and the one on PATH
dense   grounding plus solving over growing sizes, until each grounder passes the time limit
growth  how ground's time and memory follow input plus output when a workload grows tenfold
"""

import argparse
import shutil
import statistics
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import measure, plots
from .plots import Seconds

ROOT = Path(__file__).resolve().parents[2]
WORKLOADS = ROOT / "benches" / "workloads"
GRINGO = [*measure.CLINGO, "--mode=gringo", "--single-shot"]
SIZES = [50, 100, 200, 400, 800, 1600]
PATIENCE = 120


def table(*header: str) -> None:
    row(*header)
    row("---", *["---:"] * (len(header) - 1))


def row(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells),
        "|",
        flush=True,
    )


def grounded(command: list[str]) -> measure.Run:
    return measure.ground(command, PATIENCE) or sys.exit(f"{' '.join(command)} took over {PATIENCE} s")


def start(_: list[str], options: argparse.Namespace) -> None:
    commands = {"clingo": measure.CLINGO, "ground-solve": [str(options.ground_solve)]}
    to_search: Seconds = {}
    to_answer: Seconds = {}
    table(
        "Workload", *(f"{name}: {what}" for what in ("search (s)", "answer (s)", "MiB") for name in commands)
    )
    for path in sorted((WORKLOADS / "speed").glob("*.lp")):
        runs = {
            name: grounded([*command, str(path), "-q", "--solve-limit=0"])
            for name, command in commands.items()
        }
        answers = {
            name: measure.solve([*command, str(path)], 3 * options.limit)
            for name, command in commands.items()
        }
        to_search[path.stem] = {name: run.seconds for name, run in runs.items()}
        to_answer[path.stem] = {name: seconds for name, seconds in answers.items() if seconds}
        memory = [round(run.megabytes) for run in runs.values()]
        row(
            path.stem,
            *to_search[path.stem].values(),
            *(seconds or "none" for seconds in answers.values()),
            *memory,
        )
    mean = statistics.geometric_mean(times["clingo"] / times["ground-solve"] for times in to_search.values())
    print(f"\nGeometric mean of the speed-ups until the search: {mean:.1f}")
    plots.bars(
        {"seconds until the search": to_search, "seconds until an answer": to_answer},
        options.plots / "start.png",
    )


def speed(ground: list[str], options: argparse.Namespace) -> None:
    gringos = [GRINGO, ["gringo"]] if shutil.which("gringo") else [GRINGO]
    seconds: Seconds = {}
    table("Workload", "gringo (s)", "ground (s)", "Speed-up", "gringo (MiB)", "ground (MiB)", "Output ratio")
    for path in sorted((WORKLOADS / "speed").glob("*.lp")):
        ours = grounded([*ground, str(path)])
        theirs = min((grounded([*gringo, str(path)]) for gringo in gringos), key=lambda run: run.seconds)
        seconds[path.stem] = {"ground": ours.seconds, "gringo": theirs.seconds}
        memory = round(theirs.megabytes), round(ours.megabytes)
        ratios = f"{theirs.seconds / ours.seconds:.1f}", ours.output_megabytes / theirs.output_megabytes
        row(path.stem, theirs.seconds, ours.seconds, ratios[0], *memory, ratios[1])
    mean = statistics.geometric_mean(times["gringo"] / times["ground"] for times in seconds.values())
    print(f"\nGeometric mean of the speed-ups: {mean:.1f}")
    plots.bars({"seconds to ground": seconds}, options.plots / "speed.png")


def climb(
    solve: Callable[[list[str], float], float | None], command: list[str], limit: float
) -> dict[int, float]:
    ladder = {}
    for size in SIZES:
        seconds = solve([*command, "-c", f"n={size}"], limit)
        if seconds is None:
            break
        ladder[size] = seconds
    return ladder


def dense(ground: list[str], options: argparse.Namespace) -> None:
    seconds: dict[str, dict[str, dict[int, float]]] = {}
    table("Workload", "gringo: largest n", "ground: largest n", "ground-solve: largest n")
    for path in sorted((WORKLOADS / "dense").glob("*.lp")):
        seconds[path.stem] = {
            "gringo": climb(measure.ground_and_solve, [*GRINGO, str(path)], options.limit),
            "ground": climb(measure.ground_and_solve, [*ground, str(path)], options.limit),
            "ground-solve": climb(measure.solve, [str(options.ground_solve), str(path)], options.limit),
        }
        row(path.stem, *(max(ladder, default="none") for ladder in seconds[path.stem].values()))
    plots.dense(seconds, options.plots / "dense.png")


def growth(ground: list[str], _: argparse.Namespace) -> None:
    with tempfile.TemporaryDirectory() as folder:
        # Showing all atoms makes the output the measure of the closure's size.
        show = Path(folder, "show.lp")
        show.write_text("#show reaches/2.")
        facts = [Path(folder, f"{count}.lp") for count in (300_000, 3_000_000)]
        for path in facts:
            path.write_text("".join(f"edge({n},{n * 7919 % 100_003}).\n" for n in range(int(path.stem))))
        closure, planning = (str(WORKLOADS / "speed" / f"{name}.lp") for name in ("closure", "planning"))
        workloads = {
            "fact file": [([str(path)], path.stat().st_size / 1e6) for path in facts],
            "closure": [([closure, str(show), "-c", f"n={n}"], 0.0) for n in (700, 2213)],
            "planning horizon": [([planning, "-c", f"n={n}"], 0.0) for n in (40, 400)],
        }
        table("Workload", "Input plus output", "Time", "Memory")
        for name, ((small_arguments, small_input), (large_arguments, large_input)) in workloads.items():
            small, large = grounded(ground + small_arguments), grounded(ground + large_arguments)
            size = (large_input + large.output_megabytes) / (small_input + small.output_megabytes)
            factors = size, large.seconds / small.seconds, large.megabytes / small.megabytes
            row(name, *(f"{factor:.1f} times" for factor in factors))


def main() -> None:
    measures = {"start": start, "speed": speed, "dense": dense, "growth": growth}
    formatter = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser("tools/compare", description=__doc__, formatter_class=formatter)
    parser.add_argument("measure", choices=measures)
    parser.add_argument("--ground", default=ROOT / "target/release/ground", help="the binary to measure")
    parser.add_argument(
        "--ground-solve", default=ROOT / "target/python/release/bin/ground-solve", help="likewise"
    )
    parser.add_argument(
        "--limit", type=float, default=10, help="seconds for an answer; `start` allows three times as many"
    )
    parser.add_argument("--plots", type=Path, default=ROOT / "docs/images", help="where the plots go")
    options = parser.parse_args()
    if not all(map(shutil.which, ["time", options.ground, options.ground_solve])):
        sys.exit("this needs GNU time, and the commands from `tools/develop release --workspace`")
    options.plots.mkdir(exist_ok=True)
    measures[options.measure]([str(options.ground)], options)


main()
