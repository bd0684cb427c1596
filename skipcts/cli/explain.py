"""skipcts explain"""

import json
from contextlib import ExitStack
from typing import Any

import click

from skipcts.analysis import page, surprise
from skipcts.analysis.log_loss import log_loss
from skipcts.cli import options
from skipcts.cli.output import open_output
from skipcts.cli.source import open_source
from skipcts.cli.terminal import complain, display_name, for_each, progress_bar, warn_if_long
from skipcts.format.limits import MAX_BLOCK_SIZE
from skipcts.units import MIB, format_size


@click.command("explain", cls=options.Command)
@click.argument("path", type=options.PATH, metavar="FILE")
@options.model_options()
@options.size_option("--limit", help="Look at this much of the file, up to 64M. [default: 1M]")
@click.option(
    "--html", type=options.PATH, metavar="FILE", help="Write a page that colours each byte."
)
@options.json_option
@options.force_option
def command(
    path: str, limit: int | None, html: str | None, as_json: bool, force: bool, **given: Any
) -> int:
    """Show where the bits of FILE go, and which skip patterns pay.

    With a level it can also find patterns far back, such as the width of a record. With --json it
    prints the bits of each byte, as skipcts.log_loss gives them, and the tree.

    \b
    Examples:
      skipcts explain notes.txt
      skipcts explain -6 --html table.html table.bin
    """
    settings, size = options.one_model(**given), MIB if limit is None else limit
    if not 0 < size <= MAX_BLOCK_SIZE:
        raise click.UsageError(f"--limit must be from 1 to {format_size(MAX_BLOCK_SIZE)}")
    if as_json and html == "-":
        raise click.UsageError("--json and --html cannot both go to standard output")

    def explain(path: str) -> None:
        name = display_name(path)
        with open_source(path) as source, ExitStack() as stack:
            output = html and stack.enter_context(open_output(html, force, source.status))
            data = source.file.read(size)
            if source.file.read(1):
                complain(f"{name}: looking at the first {format_size(size)}; --limit allows more")
            warn_if_long(path, len(data) * settings.seconds_per_byte())
            with progress_bar(name, len(data)) as tick:
                found = surprise.measure(name, data, settings, tick)
            if output:
                output.file.write(page.as_html(found).encode())
        if as_json:
            bits = log_loss(data, model=settings).tolist()
            click.echo(json.dumps(surprise.as_json(found, bits)))
        elif html != "-":
            click.echo(surprise.as_text(found))

    return for_each([path], explain)
