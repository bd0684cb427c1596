"""`skipcts` with no command, as `tar -I` calls it."""

from typing import Any

import click

from skipcts.cli import options
from skipcts.cli.compress import Compression
from skipcts.cli.decompress import Decompression


@click.command("filter", hidden=True)
@options.files_argument
@click.option("-d", "--decompress", is_flag=True, help="Decompress.")
@options.model_options()
@options.output_options
def command(paths: tuple[str, ...], decompress: bool, **given: Any) -> int:
    """Compress standard input to standard output, or with -d decompress it."""
    if not decompress:
        return Compression(**given).run(paths)
    # tar passes the same options both ways, so those of the model are not an error here.
    kept = {name: given[name] for name in ("memory", *options.OUTPUT_OPTIONS)}
    return Decompression(**kept).run(paths)
