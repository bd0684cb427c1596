"""skipcts atari"""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from skipcts.analysis.plots import Plot
from skipcts.cli import options
from skipcts.cli.plotting import open_plot, plot_options
from skipcts.cli.terminal import progress_bar
from skipcts.streams.workers import Workers
from skipcts.text import table

if TYPE_CHECKING:
    from skipcts.frames.atari import Score


def draw(plot: Plot, game: str, shown: Sequence[int], scores: "list[Score]") -> None:
    rows = {"real": [real for real, _ in scores[0].pictures]}
    for score in scores:
        label = f"drawn with K = {score.skips}\n{score.bits_per_frame:.2f} bits a frame"
        rows[label] = [drawn for _, drawn in score.pictures]
    plot.figure.suptitle(f"{game}: frames, and what each model drew just before it saw them")
    plot.figure.set_size_inches(8, 2.6 * len(rows))
    grid = plot.figure.subplots(len(rows), len(rows["real"]), squeeze=False)
    for row, (label, pictures) in zip(grid, rows.items(), strict=True):
        row[0].set_ylabel(label)
        for axes, picture in zip(row, pictures, strict=True):
            axes.imshow(picture)
            axes.set(xticks=[], yticks=[])
    for axes, step in zip(grid[0], shown, strict=True):
        axes.set_title(f"step {step + 1:,}")


@click.command("atari")
@click.argument("game")
@click.option(
    "--skips",
    type=click.IntRange(0, 2),
    multiple=True,
    default=(0, 1, 2),
    help="K. Give it once for each model. [default: 0, 1 and 2]",
)
@click.option("--steps", type=click.IntRange(2, 500_000), default=100_000, show_default=True)
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), default=0, show_default=True)
@click.option("--paper", is_flag=True, help="Use the paper's settings, not our best.")
@click.option("--exact", is_flag=True, help="Measure as if the memory had no bound. No --plot.")
@options.size_option("-M", "--memory", help="For the models and their dictionary. [default: 3.5G]")
@plot_options("Draw predicted frames beside real ones.")
@options.threads_option
@options.json_option
def command(
    game: str,
    skips: tuple[int, ...],
    steps: int,
    seed: int,
    paper: bool,
    exact: bool,
    memory: int | None,
    plot_path: str | None,
    force: bool,
    threads: int,
    as_json: bool,
) -> None:
    """Predict the frames of an Atari 2600 game under random play.

    This is the experiment of "Skip Context Tree Switching". The loss is over the last 4,500
    steps, and leaves out the pixels of blocks that were never seen before.

    \b
    Example:
      skipcts atari pong --steps 10000 --skips 1 --plot pong.png
    """
    from skipcts.frames import atari
    from skipcts.models.symbols.predictor import table_memory

    if exact and plot_path:
        raise click.UsageError("--exact draws no frames, so it cannot go with --plot")
    evaluate = atari.evaluate_exactly if exact else atari.evaluate
    memory = atari.MEMORY if memory is None else table_memory(memory)
    threads = Workers(threads).count(0)
    with open_plot(plot_path, force) as plot:
        with progress_bar(game, steps * (1 + len(skips)), unit="{:.0f} steps".format) as tick:
            recording = atari.record(game, steps, seed, memory, tick)
            scores = [evaluate(recording, k, paper, memory, threads, tick) for k in skips]
        if plot:
            draw(plot, game, atari.shown_steps(steps), scores)
    if as_json:
        results = [{k: v for k, v in s._asdict().items() if k != "pictures"} for s in scores]
        facts = {"game": game, "steps": steps, "paper": paper, "threads": threads}
        facts |= {
            "blocks": len(recording.dictionary),
            "emulator_seconds": recording.emulator_seconds,
        }
        click.echo(json.dumps(facts | {"results": results}, indent=2))
        return
    rows = [["", "bits/frame", "nodes", "steps/s"]]
    for score in scores:
        figures = f"{score.bits_per_frame:.2f}", f"{score.nodes:,}", f"{steps / score.seconds:,.0f}"
        rows.append([f"K = {score.skips}", *figures])
    click.echo(table([*rows, ["emulator", "", "", f"{steps / recording.emulator_seconds:,.0f}"]]))
