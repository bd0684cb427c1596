"""skipcts extract"""

import os
from tarfile import TarInfo
from typing import Any

import click

from skipcts.cli.members import MemberFaults, archive_arguments, open_archive, reading_options
from skipcts.cli.terminal import display_name, for_each, progress_bar, tell
from skipcts.folders.extraction import Extraction
from skipcts.folders.members import Selection
from skipcts.folders.target import Target


@click.command("extract")
@archive_arguments
@click.option(
    "-C",
    "--directory",
    type=click.Path(readable=False),
    default=os.curdir,
    metavar="DIR",
    help="Extract into this folder, which is made if need be.",
)
@click.option("-f", "--force", is_flag=True, help="Replace existing files.")
@click.option("-v", "--verbose", is_flag=True, help="Name each member as it is extracted.")
@reading_options
def command(
    path: str,
    names: tuple[str, ...],
    directory: str,
    force: bool,
    verbose: bool,
    quiet: bool,
    **given: Any,
) -> int:
    """Restore each MEMBER of a folder's archive, or of any compressed tar, or all of them.

    A MEMBER is a name as `skipcts list` shows it. That of a folder means all that is in it.

    \b
    Examples:
      skipcts extract project.tar.sct
      skipcts extract project.tar.sct project/README.md -C restored
    """
    if not directory:
        raise click.UsageError("-C needs a folder's name")
    if os.path.exists(directory) and not os.path.isdir(directory):
        raise ValueError(f"{directory}: it is not a folder")
    faults, selection = MemberFaults(path), Selection(names)

    def announce(info: TarInfo) -> TarInfo:
        if verbose and not quiet:
            tell(info.name)
        return info

    def extract(path: str) -> None:
        with open_archive(path, faults, **given) as archive:
            extraction = Extraction(archive, Target(directory, force), faults.add, announce)
            with progress_bar(display_name(path), archive.work(selection.includes), quiet) as tick:
                extraction.run(selection, tick)

    return for_each([path], extract) or faults.status
