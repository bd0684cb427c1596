"""skipcts list"""

import json
import stat
import time
from collections.abc import Iterator
from itertools import islice
from typing import Any

import click

from skipcts.cli import options
from skipcts.cli.members import MemberFaults, archive_arguments, open_archive, reading_options
from skipcts.cli.terminal import display_name, for_each, progress_bar
from skipcts.folders import members
from skipcts.folders.members import Member, Selection
from skipcts.text import printable

TYPE_LETTERS = dict(zip(members.TYPES, "-dlhpc?", strict=True))  # as tar shows them
LINKS = {members.SYMLINK: "->", members.HARD_LINK: "link to"}
LINES_AT_ONCE = 1024


def as_record(member: Member) -> dict[str, Any]:
    record = {name: getattr(member, name) for name in ("name", "type", "size", "mode", "mtime")}
    return record | {"link": member.link if member.type in LINKS else None}


def as_name(member: Member) -> str:
    return printable(member.name) + ("/" if member.type == members.FOLDER else "")


def as_line(member: Member) -> str:
    mode = TYPE_LETTERS[member.type] + stat.filemode(member.mode & members.MODE_BITS)[1:]
    link = f" {LINKS[member.type]} {printable(member.link)}" if member.type in LINKS else ""
    return f"{mode} {member.size:>14,} {_date(member.mtime)} {as_name(member)}{link}"


def _date(seconds: int) -> str:
    try:
        return time.strftime("%Y-%m-%d %H:%M", time.localtime(seconds))
    except (OverflowError, OSError, ValueError):
        return str(seconds)


def _as_json(found: list[Member]) -> Iterator[str]:
    yield "["
    for count, member in enumerate(found, start=1):
        yield f"  {json.dumps(as_record(member))}{',' if count < len(found) else ''}"
    yield "]"


@click.command("list")
@archive_arguments
@click.option("-v", "--verbose", is_flag=True, help="Show modes, sizes, times and links too.")
@options.json_option
@reading_options
def command(
    path: str, names: tuple[str, ...], verbose: bool, as_json: bool, quiet: bool, **given: Any
) -> int:
    """List the members of a folder's archive, or of any compressed tar, by name.

    \b
    Examples:
      skipcts list project.tar.sct
      skipcts list -v project.tar.sct project/docs
    """
    faults, selection = MemberFaults(path), Selection(names)

    def show(path: str) -> None:
        with open_archive(path, faults, **given) as archive:
            is_quick = archive.table is not None
            with progress_bar(display_name(path), archive.work(), quiet or is_quick) as tick:
                found = [member for member in archive.members(tick) if selection.includes(member)]
        found.sort(key=lambda member: member.name.replace("/", "\0"))
        lines = _as_json(found) if as_json else map(as_line if verbose else as_name, found)
        while some := "".join(f"{line}\n" for line in islice(lines, LINES_AT_ONCE)):
            click.echo(some, nl=False)
        selection.report_unmatched(faults.add)

    return for_each([path], show) or faults.status
