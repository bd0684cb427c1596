"""Figures, through matplotlib."""

import io
import os
from collections.abc import Mapping, Sequence
from typing import Any

from skipcts.errors import import_extra
from skipcts.text import printable

FORMATS = ("png", "svg", "pdf")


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


def grouped_bars(axes: Any, names: Sequence[str], series: Mapping[str, Sequence[float]]) -> None:
    """One group of bars for each name, with one bar for each series."""
    width = 0.8 / len(series)
    for number, (label, values) in enumerate(series.items()):
        places = [place - 0.4 + (number + 0.5) * width for place in range(len(names))]
        axes.bar(places, values, width, label=label)
    labels = [printable(name).replace("$", r"\$") for name in names]
    axes.set_xticks(range(len(names)), labels, rotation=60, ha="right", rotation_mode="anchor")
    axes.margins(y=0.3)  # room for the legend
    axes.legend(fontsize="small")


def learning_curves(
    axes: Any, title: str, steps: int, curves: Mapping[str, Sequence[Sequence[float]]]
) -> None:
    """Each curve is a mean, drawn over a band from the first quartile to the third."""
    for label, (mean, low, high) in curves.items():
        times = [steps * (point + 1) / len(mean) for point in range(len(mean))]
        (line,) = axes.plot(times, mean, label=label)
        axes.fill_between(times, low, high, color=line.get_color(), alpha=0.2, linewidth=0)
    axes.set(title=title, xlabel="training steps", ylabel="reward a step")
    axes.legend(fontsize="small")
