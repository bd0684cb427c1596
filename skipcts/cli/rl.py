"""skipcts rl"""

import json
from functools import partial
from typing import Any

import click

from skipcts.analysis.plots import learning_curves
from skipcts.cli import options
from skipcts.cli.plotting import open_plot, plot_options
from skipcts.cli.terminal import progress_bar
from skipcts.text import table


@click.command("rl")
@click.argument("domain", type=click.Choice(["t-maze", "cheese-maze", "mountain-car"]))
@click.option(
    "-m",
    "--model",
    "models",
    type=click.Choice(["d2ctw", "d2skipctw", "ctw", "skipcts", "ppm"]),
    multiple=True,
    default=("d2ctw", "ctw", "ppm"),
    help="Give it once for each model. [default: d2ctw, ctw and ppm]",
)
@click.option("--depth", type=int, help="In steps. The default is the paper's for the domain.")
@click.option("--max-nodes", type=int, help="The node bound, L; 0 for none.")
@click.option("--seeds", type=click.IntRange(1, 1000), default=10, show_default=True)
@click.option("--steps", type=click.IntRange(100, 10**8), default=20_000, show_default=True)
@plot_options("Draw the learning curves.")
@options.json_option
def command(
    domain: str,
    models: tuple[str, ...],
    depth: int | None,
    max_nodes: int | None,
    seeds: int,
    steps: int,
    plot_path: str | None,
    force: bool,
    as_json: bool,
) -> None:
    """Learn a task by planning in a learnt model.

    This is the experiment of "Dynamic-Depth Context Tree Weighting". The score is the reward a
    step over 1,000 greedy steps after training.

    \b
    Example:
      skipcts rl t-maze --seeds 3 --plot curves.png
    """
    from skipcts.rl import experiment

    overrides: dict[str, Any] = {} if depth is None else {"depth": depth}
    if max_nodes is not None:
        overrides["max_nodes"] = max_nodes or None
    results = {}
    with open_plot(plot_path, force) as plot:
        with progress_bar(domain, len(models) * seeds * steps, unit="{:.0f} steps".format) as tick:
            run = partial(experiment.run, experiment.DOMAINS[domain], steps=steps, progress=tick)
            for model in models:
                runs = [run(model, seed, **overrides) for seed in range(seeds)]
                results[model] = experiment.summary(runs)
        if plot:
            curves = {model: result["curve"] for model, result in results.items()}
            learning_curves(plot.figure.subplots(), domain, steps, curves)
    rows = [["model", "reward/step", "1st quartile", "median", "3rd quartile", "nodes"]]
    for model, result in results.items():
        scores = [f"{score:.3f}" for score in (result["mean"], *result["quartiles"])]
        rows.append([model, *scores, f"{result['nodes']:,}"])
    click.echo(json.dumps(results) if as_json else table(rows))
