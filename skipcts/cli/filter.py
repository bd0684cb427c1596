"""`skipcts` with no command, which takes the flags of gzip and xz."""

from typing import Any

import click

from skipcts.cli import about, options

ACTIONS = ("compress", "decompress", "test", "list")


def action(*names: str, help: str) -> options.Decorator:
    return click.option(*names, is_flag=True, expose_value=False, help=help)


@click.command("filter", cls=options.Command, hidden=True, context_settings=about.HELP)
@options.files_argument
@action("-z", "--compress", help="Compress. This is the default.")
@action("-d", "--decompress", "--uncompress", "decompress", help="Decompress.")
@action("-t", "--test", help="Verify, and write nothing.")
@action("-l", "--list", help="Show sizes.")
@click.option(*about.VERSION_FLAGS, is_flag=True, expose_value=False, callback=about.show_version)
@options.everyday_options
@options.flush_lines_option
@click.pass_context
def command(ctx: click.Context, /, paths: tuple[str, ...], **given: Any) -> int:
    """Compress each FILE, or standard input. Of -z, -d, -t and -l, the last counts."""
    chosen = [name for name in ctx.meta[options.ORDER] if name in ACTIONS][-1:]
    # tar passes the same options both ways, so those of the model are not an error when reading.
    if chosen == ["decompress"]:
        from skipcts.cli.decompress import Decompression

        names = ("memory", *options.OUTPUT_OPTIONS)
        return Decompression(paths, **{name: given[name] for name in names}).run()
    if chosen == ["test"]:
        from skipcts.cli.test import verify

        names = ("memory", "recursive", "threads", "quiet", "verbose", "dictionary")
        return verify(paths, **{name: given[name] for name in names})
    if chosen == ["list"]:
        from skipcts.cli.info import show_all

        return show_all(paths, given["dictionary"], given["recursive"])
    from skipcts.cli.compress import Compression

    return Compression(paths, **given).run()
