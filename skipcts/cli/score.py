"""skipcts score"""

import codecs
import json
import re
from operator import itemgetter
from typing import Any

import click

from skipcts.cli import options
from skipcts.cli.source import open_source, refuse_to_read_twice
from skipcts.cli.terminal import complain, display_name, for_each
from skipcts.text import printable

# UTF-32's marks go first, since one of them starts with UTF-16's.
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decoded(data: bytes, encoding: str | None) -> str:
    """Without an encoding: by its mark or its zeros, or else as UTF-8 or Windows-1252."""
    encoding = encoding or next((e for mark, e in MARKS.items() if data.startswith(mark)), None)
    for name, highs in (("utf-16-le", data[1::2]), ("utf-16-be", data[::2])):
        if not encoding and 2 * highs.count(0) > len(highs):
            encoding = name
    if encoding:
        return data.decode(encoding, "replace")
    text = data.decode("utf-8", "surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda byte: _western(ord(byte[0]) & 0xFF), text)


def _western(byte: int) -> str:
    return bytes([byte]).decode("cp1252", "replace")


def read_lines(path: str, encoding: str | None) -> list[str]:
    with open_source(path) as source:
        text = decoded(source.file.read(), encoding).removeprefix("\ufeff")
    *lines, last = re.split("\r\n|\r|\n", text)
    return [*lines, last] if last else lines


def known_encoding(_: click.Context, __: click.Parameter, name: str | None) -> str | None:
    try:
        b"\0\0\0\0".decode(name or "utf-8", "replace")
    except (LookupError, UnicodeError):
        raise click.BadParameter(f"{name!r} is not a text encoding") from None
    return name


@click.command("score")
@click.argument("paths", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@click.option(
    "--train",
    multiple=True,
    required=True,
    type=options.PATH,
    metavar="FILE",
    help="Learn from the lines of this file. It may be repeated.",
)
@click.option("--top", type=click.IntRange(1), metavar="N", help="Show only the N most surprising.")
@click.option("--encoding", callback=known_encoding, metavar="NAME", help="[default: guessed]")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def command(
    paths: tuple[str, ...],
    train: tuple[str, ...],
    top: int | None,
    encoding: str | None,
    as_json: bool,
) -> int:
    """Give the bits of each line of each FILE, under a model of other lines.

    A line's end counts as one of its characters, and blank lines cost nothing. The most surprising
    lines are those with the most bits a character.

    \b
    Example:
      skipcts score --train monday.log --top 10 tuesday.log
    """
    from skipcts.sequences import SequenceModel

    refuse_to_read_twice(train, paths)
    training: list[str] = []
    if for_each(train, lambda path: training.extend(filter(str.strip, read_lines(path, encoding)))):
        return 1
    if not training:
        complain("the training files have no text to learn from")
        return 1
    model, records = SequenceModel().fit(training), list[dict[str, Any]]()

    def score(path: str) -> None:
        for number, line in enumerate(read_lines(path, encoding), 1):
            bits = float(model.log_loss(line, end=True).sum()) if line.strip() else 0.0
            costs = {"bits": bits, "bits_per_character": bits / (len(line) + 1)}
            records.append({"file": path, "line": number, **costs, "text": line})

    status = for_each(paths, score)
    if top:
        records = sorted(records, key=itemgetter("bits_per_character"), reverse=True)[:top]
    if as_json:
        click.echo(json.dumps(records, indent=2))
    elif records:
        click.echo("\n".join([f"{'bits':>9}  {'a char':>6}  line", *map(as_text, records)]))
    return status


def as_text(record: dict[str, Any]) -> str:
    place = f"{display_name(record['file'])}:{record['line']}"
    costs = f"{record['bits']:9.1f}  {record['bits_per_character']:6.2f}"
    return f"{costs}  {place}: {printable(record['text'])}"
