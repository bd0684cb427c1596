"""Figures, through matplotlib."""

import io
import os
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from skipcts.errors import import_extra
from skipcts.text import printable

FORMATS = ("png", "svg", "pdf")
SMOOTHING = 8  # points of a learning curve


class Plot:
    """A figure for a file. Making one fails early if it could not be drawn."""

    def __init__(self, path: str, width: float = 9, height: float = 5) -> None:
        self.format = os.path.splitext(path)[1][1:].lower()
        if self.format not in FORMATS:
            raise ValueError(f"{path}: a plot's name must end in .{', .'.join(FORMATS)}")
        figures = import_extra("matplotlib.figure", "plot")
        self.figure: Any = figures.Figure((width, height), dpi=110, layout="constrained")

    def render(self) -> bytes:
        output = io.BytesIO()
        self.figure.savefig(output, format=self.format)
        return output.getvalue()


def grouped_bars(
    axes: Any,
    names: Sequence[str],
    series: Mapping[str, Sequence[float]],
    published: Mapping[str, Sequence[float | None]] | None = None,
) -> None:
    """A group of bars for each name, with a bar for each series, and a paper's marks on them."""
    marks: list[tuple[float, float]] = []
    width = 0.8 / len(series)
    for number, (label, values) in enumerate(series.items()):
        places = [place - 0.4 + (number + 0.5) * width for place in range(len(names))]
        axes.bar(places, values, width, label=label)
        theirs = (published or {}).get(label, [None] * len(names))
        marks += [(place, value) for place, value in zip(places, theirs, strict=True) if value]
    if marks:
        label = "published, with the paper's settings"
        axes.plot(*zip(*marks, strict=True), "k_", markeredgewidth=2, label=label)
    labels = [printable(name).replace("$", r"\$") for name in names]
    axes.set_xticks(range(len(names)), labels, rotation=60, ha="right", rotation_mode="anchor")
    axes.margins(y=0.3)  # room for the legend
    axes.legend(fontsize="small")


def running_mean(values: Sequence[float]) -> list[float]:
    return [fmean(values[max(end - SMOOTHING, 0) : end]) for end in range(1, len(values) + 1)]


def learning_curves(
    axes: Any, title: str, steps: int, curves: Mapping[str, Sequence[Sequence[float]]]
) -> None:
    """Each curve is a mean, drawn over a band from the first quartile to the third."""
    for label, lines in curves.items():
        mean, low, high = map(running_mean, lines)
        times = [steps * (point + 1) / len(mean) for point in range(len(mean))]
        (line,) = axes.plot(times, mean, label=label)
        axes.fill_between(times, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
    axes.set(title=title, xlabel="training steps", ylabel="reward a step (running mean)")
    axes.legend(fontsize="small")
