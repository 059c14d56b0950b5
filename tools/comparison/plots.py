"""Draws the measurements."""

from pathlib import Path

from matplotlib.figure import Figure

COLOURS = {"ground": "#1f6fb2", "gringo": "#c9772b"}


def speed(seconds: dict[str, dict[str, float]], path: Path) -> None:
    """A pair of bars for each workload."""
    figure = Figure(figsize=(7, 3.2), layout="constrained")
    axes = figure.subplots()
    for offset, (grounder, colour) in zip((0.2, -0.2), COLOURS.items(), strict=True):
        places = [row + offset for row in range(len(seconds))]
        bars = axes.barh(
            places, [times[grounder] for times in seconds.values()], 0.4, color=colour, label=grounder
        )
        axes.bar_label(bars, fmt="%.2f", padding=2, fontsize=8)
    axes.set_yticks(range(len(seconds)), list(seconds))
    axes.invert_yaxis()
    axes.margins(x=0.08)
    axes.set_xlabel("seconds to ground")
    axes.legend()
    figure.savefig(path, dpi=110)


def dense(seconds: dict[str, dict[str, dict[int, float]]], path: Path) -> None:
    """For each workload, the time to a solution over the size."""
    figure = Figure(figsize=(9, 2.8), layout="constrained")
    for column, (workload, ladders) in enumerate(seconds.items()):
        axes = figure.add_subplot(1, len(seconds), column + 1)
        for grounder, ladder in ladders.items():
            axes.loglog(list(ladder), list(ladder.values()), "o-", color=COLOURS[grounder], label=grounder)
        sizes = sorted({size for ladder in ladders.values() for size in ladder})
        axes.set_xticks(sizes, map(str, sizes), fontsize=7)
        axes.set_xticks([], minor=True)
        axes.set(title=workload, xlabel="n", ylim=(0.05, 20))
        if column == 0:
            axes.set_ylabel("seconds to ground and solve")
            axes.legend()
    figure.savefig(path, dpi=110)
