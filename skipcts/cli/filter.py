"""`skipcts` with no command, which takes the flags of gzip and xz."""

import os
from collections.abc import Sequence
from typing import Any

import click

from skipcts import cli
from skipcts.cli import options

ACTIONS = ("compress", "decompress", "test", "list")


def with_command(args: list[str], commands: Sequence[str]) -> list[str]:
    """`args`, led by the command that they mean. A command's name is never taken for a file."""
    before_dashes = args[: args.index("--")] if "--" in args else args
    context = _lenient_context()
    words = command.make_parser(context).parse_args(list(before_dashes))[0].get("paths")
    words = [word for word in words if word[:1] != "-"] if isinstance(words, tuple) else []
    for number, word in enumerate(words):
        exists = os.path.lexists(word)
        if word in commands and not exists and number == 0:
            place = max(at for at in range(len(args)) if _is_first_word(args, at, word))
            return [word, *args[:place], *args[place + 1 :]]
        if word in commands and (not exists or (number == 0 and _could_be_meant(word, words))):
            raise click.UsageError(f"put the command {word} first; for a file, write ./{word}")
    if words and not os.path.lexists(words[0]):
        import difflib

        for name in difflib.get_close_matches(words[0], commands, n=1, cutoff=0.85):
            raise click.UsageError(f"{words[0]!r} is no command and no file; did you mean {name}?")
    return ["filter", *args]


def _lenient_context() -> click.Context:
    lenient: dict[str, Any] = {"resilient_parsing": True, "ignore_unknown_options": True}
    return click.Context(command, **lenient, **command.context_settings)


def _is_first_word(args: list[str], place: int, word: str) -> bool:
    """Whether `word` is here, and every earlier one is the value of an option."""
    context = _lenient_context()
    earlier = command.make_parser(context).parse_args(args[:place])[0].get("paths")
    return args[place] == word and not (isinstance(earlier, tuple) and word in earlier)


def _could_be_meant(word: str, words: list[str]) -> bool:
    """Whether a word that is both a command and a file may be there as the command."""
    archives = any(each.lower().endswith(".sct") for each in words)
    return len(words) > 1 and (archives or word.endswith("compress"))


def action(*names: str, help: str) -> options.Decorator:
    return click.option(*names, is_flag=True, expose_value=False, help=help)


@click.command("filter", cls=options.Command, hidden=True, context_settings=cli.HELP)
@options.files_argument
@action("-z", "--compress", help="Compress. This is the default.")
@action("-d", "--decompress", "--uncompress", "decompress", help="Decompress.")
@action("-t", "--test", help="Verify, and write nothing.")
@action("-l", "--list", help="Show sizes.")
@click.option(*cli.OWN_OPTIONS[2:], is_flag=True, expose_value=False, callback=cli.show_version)
@options.model_options()
@options.output_options
@click.pass_context
def command(ctx: click.Context, /, paths: tuple[str, ...], **given: Any) -> int:
    """Compress each FILE, or standard input. Of -z, -d, -t and -l, the last counts."""
    chosen = [name for name in ctx.meta[options.ORDER] if name in ACTIONS][-1:]
    # tar passes the same options both ways, so those of the model are not an error when reading.
    if chosen == ["decompress"]:
        from skipcts.cli.decompress import Decompression

        names = ("memory", *options.OUTPUT_OPTIONS)
        return Decompression(**{name: given[name] for name in names}).run(paths)
    if chosen == ["test"]:
        from skipcts.cli.test import verify

        names = ("memory", "threads", "quiet", "verbose", "dictionary")
        return verify(paths, **{name: given[name] for name in names})
    if chosen == ["list"]:
        from skipcts.cli.info import show_all

        return show_all(paths, as_json=False)
    from skipcts.cli.compress import Compression

    return Compression(**given).run(paths)
