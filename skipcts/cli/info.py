"""skipcts info"""

import json
from typing import Any

import click

from skipcts.cli import options
from skipcts.cli.source import load_dictionary, open_source
from skipcts.cli.terminal import display_name, for_each
from skipcts.streams.dictionary import primer_of
from skipcts.streams.summary import Summary, summarise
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


def show_all(paths: tuple[str, ...], as_json: bool, dictionary: str | None) -> int:
    records, paths = [], paths or ("-",)
    primer = primer_of(load_dictionary(dictionary, paths))

    def show(path: str) -> None:
        with open_source(path) as source:
            summary = summarise(source.file, primer=primer)
        if as_json:
            records.append(as_record(path, summary))
        else:
            click.echo(as_text(path, summary, primer is not None))

    status = for_each(paths, show)
    if as_json:
        click.echo(json.dumps(records, indent=2))
    return status


@click.command("info")
@options.files_argument
@options.json_option
@options.dictionary_option
def command(paths: tuple[str, ...], as_json: bool, dictionary: str | None) -> int:
    """Show the sizes, model and memory needs of each FILE.sct.

    It reads headers and indexes only; `skipcts test` verifies the data.

    \b
    Example:
      skipcts info notes.txt.sct
    """
    return show_all(paths, as_json, dictionary)
