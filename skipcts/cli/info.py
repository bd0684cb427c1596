"""skipcts info"""

import json
from typing import Any

import click

from skipcts.cli import options
from skipcts.cli.inputs import archives_among
from skipcts.cli.source import load_dictionary, open_source
from skipcts.cli.terminal import Faults, display_name, for_each
from skipcts.streams.dictionary import primer_of
from skipcts.streams.summary import Summary, summarise
from skipcts.text import table
from skipcts.units import format_size

UNKNOWN = "unknown to this release"


def as_record(path: str, summary: Summary) -> dict[str, Any]:
    return {
        "file": path,
        "size": summary.size,
        "compressed_size": summary.compressed_size,
        "ratio": summary.size / summary.compressed_size,
        "streams": summary.streams,
        "blocks": summary.blocks,
        "memory_to_decode": summary.memory,
        "models": [
            {"model": settings.name, **settings.options()} if settings else {"model": UNKNOWN}
            for settings in summary.models
        ],
        "formats": summary.formats,
        "dictionaries": summary.dictionaries,
    }


def as_text(path: str, summary: Summary, has_dictionary: bool) -> str:
    size, compressed = summary.size, summary.compressed_size
    density = f" ({8 * compressed / size:.3f} bits a byte)" if size else ""
    memory = f"{format_size(summary.memory)} a thread"
    if summary.dictionaries and not has_dictionary:
        memory += ", or more for the dictionary; pass -D to count all of it"
    rows = [
        ("original", f"{size:,} bytes"),
        ("compressed", f"{compressed:,} bytes"),
        ("ratio", f"{size / compressed:.2f}{density}"),
        *(("model", settings.describe() if settings else UNKNOWN) for settings in summary.models),
        *(("dictionary", name) for name in summary.dictionaries),
        ("format", ", ".join(map(str, summary.formats))),
        ("streams", f"{summary.streams:,}"),
        ("blocks", f"{summary.blocks:,}"),
        ("memory to decode", memory),
    ]
    return "\n".join([display_name(path), *(f"  {name:<18}{value}" for name, value in rows)])


def as_table(found: list[tuple[str, Summary]]) -> str:
    """A row for each archive, and their total."""
    rows = [["file", "streams", "blocks", "original", "compressed", "ratio", "model"]]
    rows += [_row(display_name(path), [summary]) for path, summary in found]
    rows.append(_row("total", [summary for _, summary in found]))
    return table(rows)


def _row(name: str, summaries: list[Summary]) -> list[str]:
    streams, blocks, size, compressed = (
        sum(getattr(summary, field) for summary in summaries)
        for field in ("streams", "blocks", "size", "compressed_size")
    )
    models = {each for summary in summaries for each in summary.models}
    names = {settings.describe() if settings else UNKNOWN for settings in models}
    numbers = (f"{number:,}" for number in (streams, blocks, size, compressed))
    return [name, *numbers, f"{size / compressed:.2f}", names.pop() if len(names) == 1 else "mixed"]


def show_all(
    paths: tuple[str, ...],
    dictionary: str | None,
    recursive: bool,
    as_json: bool = False,
    as_rows: bool = False,
) -> int:
    found: list[tuple[str, Summary]] = []
    paths, faults = paths or ("-",), Faults()
    primer = primer_of(load_dictionary(dictionary, paths))

    def show(path: str) -> None:
        with open_source(path) as source:
            summary = summarise(source.file, primer=primer)
        found.append((path, summary))
        if not (as_json or as_rows):
            click.echo(as_text(path, summary, primer is not None))

    status = for_each(archives_among(paths, recursive, faults), show)
    if as_json:
        click.echo(json.dumps([as_record(path, summary) for path, summary in found], indent=2))
    elif as_rows and found:
        click.echo(as_table(found))
    return status or faults.status


@click.command("info")
@options.files_argument
@click.option("--table", "as_rows", is_flag=True, help="Print a row for each, and a total.")
@options.json_option
@options.recursive_option
@options.dictionary_option
def command(**given: Any) -> int:
    """Show the sizes, model and memory needs of each FILE.sct.

    It reads headers and indexes only; `skipcts test` verifies the data.

    \b
    Examples:
      skipcts info notes.txt.sct
      skipcts info --table *.sct
    """
    if given["as_json"] and given["as_rows"]:
        raise click.UsageError("give --table or --json, not both")
    return show_all(**given)
