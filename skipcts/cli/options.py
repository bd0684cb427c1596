"""The options that several commands share."""

from collections.abc import Callable
from typing import Any

import click

from skipcts.models.registry import MODELS, configure
from skipcts.models.settings import Settings
from skipcts.streams.workers import MAX_THREADS
from skipcts.units import parse_size

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
# Click would otherwise refuse a missing file before the others were done.
PATH = click.Path(readable=False, allow_dash=True)


def combine(*decorators: Decorator) -> Decorator:
    def apply(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


def size_option(*names: str, help: str) -> Decorator:
    return click.option(*names, type=parse_size, metavar="SIZE", help=help)


def level_flag(level: int) -> Decorator:
    def note(ctx: click.Context, _: click.Parameter, count: int) -> None:
        ctx.params["levels"] = ctx.params.get("levels", ()) + (level,) * count

    summary = {1: "skipmix, fastest.", 6: "skipmix, for everyday use.", 9: "skipmix, smallest."}
    return click.option(
        f"-{level}",
        f"level{level}",
        count=True,
        expose_value=False,
        callback=note,
        hidden=level not in summary,
        help=summary.get(level),
    )


def model_options(multiple: bool = False) -> Decorator:
    return combine(
        click.option(
            "-m",
            "--model",
            type=click.Choice(list(MODELS)),
            multiple=multiple,
            help="The default is skipcts; any level from -1 to -9 selects skipmix.",
        ),
        *map(level_flag, range(1, 10)),
        click.option("--paper", is_flag=True, default=None, help="Use the paper's own settings."),
        click.option(
            "--depth", type=int, help="Context depth: bytes, or bits for Table 1's models."
        ),
        click.option("--skips", type=int, help="Skips in a context, K: 0, 1 or 2."),
        click.option(
            "--granularity",
            metavar="byte|bit-byte|bit",
            help="With --paper: where skips may start and land.",
        ),
        click.option("--max-nodes", type=int, help="d2ctw: the node bound, L."),
        click.option("--gamma", type=float, help="d2ctw: the threshold for growing."),
        click.option(
            "--fringe-depth", type=int, help="d2ctw: levels of fringe, H; 0 for plain CTW."
        ),
        size_option("--block-size", help="The unit of threads, seeks and recovery."),
        size_option("-M", "--memory", help="The most that one thread may use, such as 256M."),
    )


def one_model(model: str | None, levels: tuple[int, ...], **options: object) -> Settings:
    """The settings that `model_options` describe."""
    if len(levels) > 1:
        raise click.UsageError("give one level, from -1 to -9")
    return checked_settings(model, level=levels[0] if levels else None, **options)


def checked_settings(model: str | None, **options: object) -> Settings:
    try:
        return configure(model, **options)
    except ValueError as error:
        raise click.UsageError(str(error)) from None


files_argument = click.argument("paths", nargs=-1, type=PATH, metavar="[FILE]...")
memory_limit_option = size_option(
    "-M", "--memory", help="Refuse archives that need more memory than this. [default: 2G]"
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
force_option = click.option("-f", "--force", is_flag=True, help="Replace an existing output.")
threads_option = click.option(
    "-T",
    "--threads",
    type=click.IntRange(0, MAX_THREADS),
    default=0,
    metavar="N",
    help="The default, 0, uses all the cores that memory allows.",
)
running_options = combine(
    threads_option,
    click.option("-q", "--quiet", is_flag=True, help="Print only errors."),
    click.option("-v", "--verbose", is_flag=True, help="Print a summary even to a pipe."),
)
output_options = combine(
    click.option("-c", "--stdout", is_flag=True, help="Write to standard output."),
    click.option("-o", "--output", type=PATH, metavar="FILE", help="Write to this file."),
    force_option,
    click.option("-k", "--keep", is_flag=True, help="Keep the input. This is the default."),
    click.option("--rm", "remove", is_flag=True, help="Remove the input once the output is safe."),
    running_options,
)
OUTPUT_OPTIONS = ("stdout", "output", "force", "keep", "remove", "threads", "quiet", "verbose")
