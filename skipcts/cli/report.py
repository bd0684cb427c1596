"""skipcts report"""

import json
import os
from collections import Counter
from typing import Any

import click

from skipcts.analysis import codecs, report
from skipcts.analysis.plots import Plot, grouped_bars
from skipcts.cli import options
from skipcts.cli.inputs import find_files
from skipcts.cli.output import refuse_if_input
from skipcts.cli.plotting import open_plot, plot_options
from skipcts.cli.source import load_dictionary, open_source
from skipcts.cli.terminal import complain, for_each, progress_bar, warn_if_long
from skipcts.settings.base import Settings
from skipcts.settings.registry import DEFAULT_MODEL, LEVELLED_MODEL, MODELS


@click.command(cls=options.SeveralLevels, add_help_option=False)
@click.argument("name", type=click.Choice(list(MODELS)), metavar="NAME")
@options.model_options()
def described_model() -> None:
    """Parses the value of a -m."""


def models_in(text: str, shared: dict[str, Any]) -> list[Settings]:
    """One for each level that it has. Its own options take the place of the `shared` ones."""
    try:
        own = described_model.make_context("-m", text.split()).params
        if own["model"]:
            raise click.UsageError("give each model a -m of its own")
        name, levels = own["name"], own["levels"]
        given = shared | {key: own[key] for key in shared if own[key] is not None}
        return [options.checked_settings(name, level=each, **given) for each in levels or [None]]
    except click.UsageError as error:
        raise click.UsageError(f"-m {text!r}: {error.format_message()}") from None


def chosen_models(model: tuple[str, ...], levels: tuple[int, ...], **given: Any) -> list[Settings]:
    """Each model that was named, and skipmix at each level that was given."""
    texts = [text for text in model if not (levels and text == LEVELLED_MODEL)]
    chosen = [settings for text in texts for settings in models_in(text, given)]
    chosen += [options.checked_settings(LEVELLED_MODEL, level=level, **given) for level in levels]
    for settings, count in Counter(chosen).items():
        if count > 1:
            complain(f"warning: {settings.describe()} is given {count} times, and measured once")
    return list(dict.fromkeys(chosen)) or [options.checked_settings(DEFAULT_MODEL, **given)]


def draw(plot: Plot, results: list[report.Result]) -> None:
    groups = report.by_model(results)
    names = [os.path.basename(result.file) for result in next(iter(groups.values()))]
    axes = plot.figure.subplots()
    series = {name: [r.bits_per_byte or 0 for r in group] for name, group in groups.items()}
    published = {name: [r.paper_bits_per_byte for r in group] for name, group in groups.items()}
    grouped_bars(axes, names, series, published)
    axes.set_ylabel("bits per byte (lower is better)")


def measure_all(files: list[str], compared: list[codecs.Codec]) -> tuple[list[report.Result], int]:
    results: list[report.Result] = []
    size = sum(os.path.getsize(file) for file in files if os.path.isfile(file))
    rate = sum(codec.settings.seconds_per_byte() for codec in compared if codec.settings)
    warn_if_long("report", 2 * size * rate)
    with progress_bar("measuring", size * len(compared)) as tick:

        def measure_file(path: str) -> None:
            with open_source(path) as source:
                data = source.file.read()
            row = []
            for codec in compared:
                row.append(report.measure(path, data, codec))
                if tick:
                    tick(len(data))
            results.extend(row)

        return results, for_each(files, measure_file)


@click.command("report", cls=options.SeveralLevels)
@click.argument("paths", nargs=-1, required=True, type=options.PATH, metavar="PATH...")
@options.model_options(multiple=True)
@click.option("--peers", is_flag=True, help="Add gzip, bzip2, xz, and zpaq and PPMd if installed.")
@options.dictionary_option
@plot_options("Draw a bar chart.")
@options.json_option
def command(
    paths: tuple[str, ...],
    peers: bool,
    plot_path: str | None,
    as_json: bool,
    force: bool,
    dictionary: str | None,
    **given: Any,
) -> int:
    """Measure bits per byte and speed on files or folders.

    Every figure comes from a verified round trip on one thread, header included. Give -m and
    levels as often as you like. Options within the quotes of a -m are that model's alone, and the
    others are for every model. With --paper, files of the Calgary Corpus are shown beside the
    paper's Table 1.

    \b
    Examples:
      skipcts report -m "cts --paper" -m "skipcts --depth 3" -6 calgary/
      skipcts report -1 -6 -9 --peers --plot sizes.png data.csv
    """
    models, primed = chosen_models(**given), load_dictionary(dictionary, paths)
    compared = [codecs.own_codec(settings, primed) for settings in models]
    files, status = find_files(paths)
    refuse_if_input(plot_path, [*files, *filter(None, [dictionary])])
    with open_plot(plot_path, force) as plot:
        results, failed = measure_all(files, compared + (codecs.peers() if peers else []))
        status |= failed
        if not results:
            raise click.exceptions.Exit(status)
        if plot:
            draw(plot, results)
    click.echo(
        json.dumps(report.as_json(results), indent=2) if as_json else report.as_text(results)
    )
    return status
