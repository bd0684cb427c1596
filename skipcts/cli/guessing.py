"""Which command is meant by arguments that do not start with one."""

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import click

from skipcts.cli import filter
from skipcts.cli.inputs import has_archive_name
from skipcts.container.header import MAGIC

# What other tools call our commands.
SYNONYMS = {
    "compress": "a add archive c create deflate e enc encode pack shrink squeeze zip",
    "decompress": "cat d dec decode expand extract inflate open recover restore unarchive "
    "uncompress unpack untar unzip x",
    "test": "check t validate verify",
    "info": "inspect l list ls show stat stats",
    "report": "b bench benchmark compare",
}
COMMAND_FOR = {word: command for command, words in SYNONYMS.items() for word in words.split()}
FOR_FOLDERS = {"decompress": "extract", "info": "list"}
MISSPELT = 0.85  # how alike difflib must find a word and a command


def with_command(args: list[str], commands: Sequence[str], later: Sequence[str]) -> list[str]:
    """`args`, led by the command that they mean.

    The name of a `later` command means a file of that name, unless an archive follows it.
    """
    if args[0] in ("help", "version") and not os.path.lexists(args[0]):
        return [*(word for word in args[1:2] if word in commands), f"--{args[0]}"]
    given = _parsed(args[: args.index("--")] if "--" in args else args)
    words = [word for word in given["paths"] if word[:1] != "-"]
    if args[0] in later and (os.path.isdir(args[0]) or any(map(_is_archive, words[1:]))):
        return args
    for number, word in enumerate(words):
        exists = os.path.lexists(word)
        if word in later and (exists or number > 0):
            continue
        if word in commands and not exists and number == 0:
            place = max(at for at in range(len(args)) if _is_first_word(args, at, word))
            return [word, *args[:place], *args[place + 1 :]]
        if word in commands and (not exists or (number == 0 and _could_be_meant(word, words))):
            raise click.UsageError(f"put the command {word} first; for a file, write ./{word}")
    if words and not os.path.lexists(words[0]):
        _refuse_a_guess(words[0], _parsed(args), commands)
    return ["filter", *args]


def _refuse_a_guess(word: str, given: dict[str, Any], commands: Sequence[str]) -> None:
    """Taking a guessed command for a missing file would go on to compress the other files."""
    import difflib

    meant = [COMMAND_FOR[word.lower()]] if word.lower() in COMMAND_FOR else []
    meant += difflib.get_close_matches(word.lower(), commands, n=1, cutoff=MISSPELT)
    others, compressing = given["paths"][1:], not {"decompress", "test", "list"} & given.keys()
    if word.replace("-", "").isalpha() and others and compressing:
        if _has_archive(others):
            meant.append("decompress")
        elif {"remove", "force"} & given.keys():
            meant.append("compress")
    if meant:
        if any(path.lower().endswith((".tar.sct", ".tsct")) for path in others):
            meant[0] = FOR_FOLDERS.get(meant[0], meant[0])
        raise click.UsageError(f"{word!r} is no command and no file; did you mean {meant[0]}?")


def _parsed(args: list[str]) -> dict[str, Any]:
    """The files as `paths`, and the options that are given, however wrong the rest may be."""
    lenient: dict[str, Any] = {"resilient_parsing": True, "ignore_unknown_options": True}
    context = click.Context(filter.command, **lenient, **filter.command.context_settings)
    given = filter.command.make_parser(context).parse_args(list(args))[0]
    return given if isinstance(given.get("paths"), tuple) else given | {"paths": ()}


def _is_first_word(args: list[str], place: int, word: str) -> bool:
    """Whether `word` is here, and every earlier one is the value of an option."""
    return args[place] == word and word not in _parsed(args[:place])["paths"]


def _could_be_meant(word: str, words: list[str]) -> bool:
    """Whether a word that is both a command and a file may be there as the command."""
    return len(words) > 1 and (_has_archive(words) or word.endswith("compress"))


def _has_archive(paths: Sequence[str]) -> bool:
    return any(map(has_archive_name, paths))


def _is_archive(path: str) -> bool:
    if os.path.isfile(path):
        with suppress(OSError), open(path, "rb") as file:
            if file.read(len(MAGIC)) == MAGIC:
                return True
    return has_archive_name(path)
