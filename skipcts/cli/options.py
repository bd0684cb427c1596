"""The options that several commands share."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import click

from skipcts.cli.terminal import complain
from skipcts.settings.base import Settings
from skipcts.settings.registry import MODELS, configure
from skipcts.streams.workers import MAX_THREADS
from skipcts.units import parse_size

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]
# Click would otherwise refuse a missing file before the others were done.
PATH = click.Path(readable=False, allow_dash=True)
HIGHEST_LEVEL = 9
ORDER = "skipcts.order"  # where a context's `meta` has the names of the options that were given


def combine(*decorators: Decorator) -> Decorator:
    def apply(function: Callable[..., Any]) -> Callable[..., Any]:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return apply


class Size(click.ParamType):  # type: ignore[type-arg, unused-ignore]  # generic in later versions
    name = "size"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> int:
        try:
            return parse_size(value)
        except ValueError as error:
            self.fail(str(error), param, ctx)


class TuningOption(click.Option):
    heading = "Tuning"


class PaperOption(click.Option):
    heading = "The papers' models"


class SeveralLevels(click.Command):
    """Notes the order in which flags came, and passes on the levels among them as `levels`."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {"Options": []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (record := parameter.get_help_record(ctx)):
                sections.setdefault(getattr(parameter, "heading", "Options"), []).append(record)
        for heading, records in sections.items():
            with formatter.section(heading):
                formatter.write_dl(records)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        order = [str(each.name) for each in self.make_parser(ctx).parse_args(list(args))[2]]
        left = super().parse_args(ctx, args)
        ctx.meta[ORDER] = order
        ctx.params["levels"] = tuple(int(name[-1]) for name in order if name[:-1] == "level")
        return left


class Command(SeveralLevels):
    """Uses one level, so digits that follow each other are one number, as in zstd's -19."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        args, too_high = list(args), []
        for place, found in self._long_levels(args):
            level = int(found["level"])
            args[place] = f"-{found['before']}{min(level, HIGHEST_LEVEL)}{found['after']}"
            if level > HIGHEST_LEVEL:
                too_high.append(level)
        left = super().parse_args(ctx, args)
        if too_high and not (ctx.params.get("quiet") or ctx.resilient_parsing):
            complain(f"warning: there is no level {too_high[-1]}; using the highest, 9")
        return left

    def _long_levels(self, args: list[str]) -> Iterator[tuple[int, re.Match[str]]]:
        """The groups of flags that have several digits in a row, outside any option's value."""
        options = (each for each in self.params if isinstance(each, click.Option))
        valued = [
            name for each in options if not (each.is_flag or each.count) for name in each.opts
        ]
        flag = f"[^-\\d{''.join(name[1] for name in valued if name[1] != '-')}]"
        is_value = False
        for place, word in enumerate(args):
            if is_value:
                is_value = False
                continue
            if word == "--":
                return
            if found := re.fullmatch(
                rf"-(?P<before>{flag}*)(?P<level>\d{{2,9}})(?P<after>.*)", word
            ):
                yield place, found
            last_of_group = re.fullmatch(rf"-(?:{flag}|\d)*(\w)", word)
            is_value = (f"-{last_of_group[1]}" if last_of_group else word) in valued


def size_option(*names: str, help: str) -> Decorator:
    return click.option(*names, type=Size(), metavar="SIZE", help=help)


def level_flag(level: int) -> Decorator:
    summary = {1: "skipmix, fastest.", 6: "skipmix, for everyday use.", 9: "skipmix, smallest."}
    return click.option(
        f"-{level}",
        *{1: ("-0", "--fast"), 9: ("--best",)}.get(level, ()),
        f"level{level}",
        count=True,
        expose_value=False,
        hidden=level not in summary,
        help=summary.get(level),
    )


level_options = combine(*map(level_flag, range(1, HIGHEST_LEVEL + 1)))


def tuning_size(*names: str, help: str) -> Decorator:
    return click.option(*names, cls=TuningOption, type=Size(), metavar="SIZE", help=help)


paper_option = partial(click.option, cls=PaperOption)


def model_options(multiple: bool = False, levels: bool = True) -> Decorator:
    """With `multiple`, -m may be repeated, and each may have options of its own after the name."""
    return combine(
        level_options if levels else combine(),
        tuning_size("-M", "--memory", help="The most that one thread may use, such as 256M."),
        tuning_size("--block-size", help="The unit of threads, seeks and recovery."),
        tuning_size("--window", help="How far back repeats are found; 0 for none. [default: 128M]"),
        click.option(
            "--open/--no-open",
            cls=TuningOption,
            default=None,
            help="Whether to open gzip, zip, PDF, PNG and UTF-16 in the data. [default: open]",
        ),
        paper_option(
            "-m",
            "--model",
            type=str if multiple else click.Choice(list(MODELS)),
            metavar="'NAME [OPTION]...'" if multiple else None,
            multiple=multiple,
            help="The default is skipcts; any level from -1 to -9 selects skipmix.",
        ),
        paper_option("--paper", is_flag=True, default=None, help="Use the paper's own settings."),
        paper_option(
            "--depth", type=int, help="Context depth: bytes, or bits for Table 1's models."
        ),
        paper_option("--skips", type=int, help="Skips in a context, K: 0, 1 or 2."),
        paper_option(
            "--granularity",
            metavar="byte|bit-byte|bit",
            help="With --paper: where skips may start and land.",
        ),
        paper_option("--max-nodes", type=int, help="d2ctw: the node bound, L."),
        paper_option("--gamma", type=float, help="d2ctw: the threshold for growing."),
        paper_option(
            "--fringe-depth", type=int, help="d2ctw: levels of fringe, H; 0 for plain CTW."
        ),
    )


def one_model(model: str | None, levels: tuple[int, ...], **options: object) -> Settings:
    """The settings that `model_options` describe. The last level counts."""
    return checked_settings(model, level=levels[-1] if levels else None, **options)


def checked_settings(model: str | None, **options: object) -> Settings:
    try:
        return configure(model, **options)
    except ValueError as error:
        raise click.UsageError(str(error)) from None


files_argument = click.argument("paths", nargs=-1, type=PATH, metavar="[FILE]...")
memory_limit_option = size_option(
    "-M", "--memory", help="The most that one thread may use. [default: 2G]"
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
dictionary_option = click.option(
    "-D", "--dictionary", type=PATH, metavar="FILE", help="A dictionary, or an older version."
)
quiet_option = click.option("-q", "--quiet", is_flag=True, help="Print only errors.")
recursive_option = click.option(
    "-r", "--recursive", is_flag=True, help="Take each file under a folder by itself."
)
running_options = combine(
    threads_option,
    dictionary_option,
    quiet_option,
    click.option("-v", "--verbose", is_flag=True, help="Print a summary even to a pipe."),
)
output_options = combine(
    click.option(
        "-o",
        "--output",
        type=PATH,
        metavar="FILE|DIR/",
        help="Write to this file, or in this folder.",
    ),
    click.option(
        "-c", "--stdout", "--to-stdout", "stdout", is_flag=True, help="Write to standard output."
    ),
    recursive_option,
    force_option,
    click.option("-k", "--keep", is_flag=True, help="Keep the input. This is the default."),
    click.option("--rm", "remove", is_flag=True, help="Remove the input once the output is safe."),
    running_options,
)
everyday_options = combine(level_options, output_options, model_options(levels=False))
OUTPUT_OPTIONS: tuple[str, ...] = (
    "stdout",
    "output",
    "recursive",
    "force",
    "keep",
    "remove",
    "threads",
    "quiet",
    "verbose",
    "dictionary",
)


flush_lines_option = click.option(
    "--flush-lines", is_flag=True, help="Write each line at once, so that a log survives a crash."
)
