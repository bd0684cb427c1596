"""What is known of a member of a tar, and which members a user means."""

import tarfile
from collections.abc import Callable, Iterable
from typing import NamedTuple

FILE, FOLDER, SYMLINK, HARD_LINK = "file", "folder", "symlink", "hard link"
FIFO, DEVICE, OTHER = "fifo", "device", "other"
TYPES = (FILE, FOLDER, SYMLINK, HARD_LINK, FIFO, DEVICE, OTHER)  # tables store their places
MODE_BITS = 0o7777

# Is told of each thing that went wrong but let the work go on: the file's name, and the cause. An
# empty name is the archive itself.
Report = Callable[[str, str], None]


class Member(NamedTuple):
    name: str
    type: str
    size: int
    mode: int
    mtime: int  # in whole seconds
    link: str  # what a link leads to
    start: int  # of its first header in the tar
    end: int  # of its padded data


def member_of(info: tarfile.TarInfo, start: int, end: int) -> Member:
    size = info.size if info.isreg() else 0
    mode, mtime = info.mode & MODE_BITS, int(info.mtime)
    return Member(info.name, _type_of(info), size, mode, mtime, info.linkname, start, end)


def _type_of(info: tarfile.TarInfo) -> str:
    tests = {
        FILE: info.isreg,
        FOLDER: info.isdir,
        SYMLINK: info.issym,
        HARD_LINK: info.islnk,
        FIFO: info.isfifo,
        DEVICE: info.isdev,
    }
    return next((name for name, test in tests.items() if test()), OTHER)


def parts_of(name: str) -> list[str]:
    """A leading slash means nothing, as in tar."""
    return [part for part in name.split("/") if part not in ("", ".")]


def plain_name(name: str) -> str:
    return "/".join(parts_of(name))


class Selection:
    """The members with these names and all that is under them, or with no names every member."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._names = {plain_name(name): name for name in names}
        self._found: set[str] = set()

    def includes(self, member: Member) -> bool:
        if not self._names:
            return True
        parts = parts_of(member.name)
        found = self._names.keys() & {"/".join(parts[:depth]) for depth in range(len(parts) + 1)}
        self._found |= found
        return bool(found)

    def report_unmatched(self, report: Report) -> None:
        for name, given in self._names.items():
            if name not in self._found:
                report(given, "the archive has no such member")
