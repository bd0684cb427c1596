"""The --plot option. The file is claimed before a long run, and written after it."""

from collections.abc import Iterator
from contextlib import contextmanager

import click

from skipcts.analysis.plots import Plot
from skipcts.cli import options
from skipcts.cli.output import open_output


def plot_options(help: str) -> options.Decorator:
    path = click.option("--plot", "plot_path", type=options.PATH, metavar="FILE", help=help)
    return options.combine(path, options.force_option)


@contextmanager
def open_plot(path: str | None, force: bool) -> Iterator[Plot | None]:
    if path is None:
        yield None
        return
    plot = Plot(path)
    with open_output(path, force) as output:
        yield plot
        output.file.write(plot.render())
