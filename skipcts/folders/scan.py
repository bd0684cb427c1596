"""Finds what a folder holds, and puts it in the order of the tar."""

import os
import re
import stat
from collections.abc import Iterator
from typing import NamedTuple

from skipcts.folders.members import Report

VERSION_NUMBERS = re.compile(r"(?:\.[0-9]+)+$")  # as in libc.so.6 and syslog.1


class Entry(NamedTuple):
    """Something in the folder, as it was when it was found."""

    relative: str  # its path from the folder, with slashes; empty for the folder itself
    mode: int
    size: int
    mtime: int  # in nanoseconds


class Tree(NamedTuple):
    path: str
    name: str  # that the folder has in the tar
    entries: list[Entry]

    def path_of(self, entry: Entry) -> str:
        return os.path.join(self.path, entry.relative)

    def name_of(self, entry: Entry) -> str:
        return f"{self.name}/{entry.relative}" if entry.relative else self.name

    def shared_mode(self) -> int:
        """A mode for the archive, which lets nobody read what they could not read before."""
        mode = 0o644
        for entry in self.entries:
            mode &= entry.mode | 0o600
        return mode


def entry_of(relative: str, status: os.stat_result) -> Entry:
    size = status.st_size if stat.S_ISREG(status.st_mode) else 0
    return Entry(relative, status.st_mode, size, status.st_mtime_ns)


def scan(path: str, name: str, archive: os.stat_result | None, report: Report) -> Tree:
    """`archive` is the file that the output goes to, if it exists already, and is left out.

    Files come first, by kind. Folders and links follow from the top down, so that whatever
    extracts them sets a folder's mode and time after it has been filled.
    """
    files, others = [], []
    for entry in _walk(path, archive, report):
        if stat.S_ISREG(entry.mode):
            files.append(entry)
        else:
            others.append(entry)
    return Tree(path, name, sorted(files, key=_kind_and_place) + others)


def _kind_and_place(entry: Entry) -> bytes:
    name = VERSION_NUMBERS.sub("", entry.relative.rpartition("/")[2])
    return os.fsencode(f"{os.path.splitext(name)[1].lower()}\0{entry.relative}")


def _walk(path: str, archive: os.stat_result | None, report: Report) -> Iterator[Entry]:
    waiting = [entry_of("", os.stat(path))]
    while waiting:
        yield (entry := waiting.pop())
        if stat.S_ISDIR(entry.mode):
            children = _children(path, entry.relative, archive, report)
            waiting += sorted(children, key=lambda each: os.fsencode(each.relative), reverse=True)


def _children(
    root: str, relative: str, archive: os.stat_result | None, report: Report
) -> Iterator[Entry]:
    folder = os.path.join(root, relative) if relative else root
    try:
        names = os.listdir(folder)
    except OSError as error:
        if not relative:
            raise
        report(folder, str(error.strerror))
        return
    for name in names:
        path = os.path.join(folder, name)
        try:
            status = os.lstat(path)
        except OSError as error:
            report(path, str(error.strerror))
            continue
        # A socket means nothing without its process, and tar has no type for one.
        if not (stat.S_ISSOCK(status.st_mode) or (archive and os.path.samestat(status, archive))):
            yield entry_of(f"{relative}/{name}" if relative else name, status)
