"""Draws the measurements."""

from pathlib import Path

from matplotlib.figure import Figure

COLOURS = {"ground": "#1f6fb2", "ground-solve": "#2e9e6b", "gringo": "#c9772b", "clingo": "#c9772b"}

# By workload, and then by command.
Seconds = dict[str, dict[str, float]]


def bars(panels: dict[str, Seconds], path: Path) -> None:
    """In each panel, a pair of bars for each workload. A run that did not end has none."""
    figure = Figure(figsize=(4.5 + 2.5 * len(panels), 3.2), layout="constrained")
    commands = list(next(iter(next(iter(panels.values())).values())))
    for column, (label, seconds) in enumerate(panels.items()):
        axes = figure.add_subplot(1, len(panels), column + 1)
        for offset, command in zip((-0.2, 0.2), commands, strict=True):
            lengths = [times.get(command, 0) for times in seconds.values()]
            places = [row + offset for row in range(len(seconds))]
            drawn = axes.barh(places, lengths, 0.4, color=COLOURS[command], label=command)
            axes.bar_label(
                drawn, [f"{length:.2f}" if length else "none" for length in lengths], padding=2, fontsize=8
            )
        axes.set_yticks(range(len(seconds)), list(seconds))
        axes.invert_yaxis()
        axes.margins(x=0.15)
        axes.set_xlabel(label)
        if column == 0:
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
