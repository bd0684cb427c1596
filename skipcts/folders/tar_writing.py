"""Turns a scanned folder into the bytes of a PAX tar."""

import importlib
import os
import stat
import tarfile
from collections.abc import Iterator
from functools import lru_cache
from typing import IO

from skipcts.folders.members import MODE_BITS, Report, member_of
from skipcts.folders.scan import Entry, Tree, entry_of
from skipcts.folders.table import TableWriter, padded
from skipcts.folders.times import NANOSECONDS, set_mtime
from skipcts.units import MIB

TAR_TYPES = {
    stat.S_IFREG: tarfile.REGTYPE,
    stat.S_IFDIR: tarfile.DIRTYPE,
    stat.S_IFLNK: tarfile.SYMTYPE,
    stat.S_IFIFO: tarfile.FIFOTYPE,
    stat.S_IFCHR: tarfile.CHRTYPE,
    stat.S_IFBLK: tarfile.BLKTYPE,
}
END_OF_TAR = 2 * tarfile.BLOCKSIZE
PAX_HEADER = 2 * tarfile.BLOCKSIZE
CHANGED = "it changed while the folder was being archived"
# A file that has become a link or a FIFO since the scan is neither followed nor waited for.
CAUTIOUS = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)


def rough_size(tree: Tree) -> int:
    """Of the tar, for a progress bar."""
    extended = sum(PAX_HEADER for entry in tree.entries if entry.mtime % NANOSECONDS)
    return extended + sum(tarfile.BLOCKSIZE + padded(entry.size) for entry in tree.entries)


class TarWriter:
    """What cannot be read is reported and left out, so the tar is always a whole one."""

    def __init__(self, tree: Tree, report: Report) -> None:
        self._tree, self._report = tree, report
        self._linked: dict[tuple[int, int], str] = {}  # files with several names, and the first
        self.table, self.size = TableWriter(), 0

    def __iter__(self) -> Iterator[bytes]:
        for entry in self._tree.entries:
            path = self._tree.path_of(entry)
            try:
                if stat.S_ISREG(entry.mode):
                    yield from self._file(entry, path)
                else:
                    yield self._header(self._without_data(entry, path))
            except OSError as error:
                self._report(path, error.strerror or str(error))
        ending = END_OF_TAR + -(self.size + END_OF_TAR) % tarfile.RECORDSIZE
        self.size += ending
        yield bytes(ending)

    def _without_data(self, entry: Entry, path: str) -> tarfile.TarInfo:
        status = os.lstat(path)
        info = self._info(entry, status)
        if info.issym():
            info.linkname = os.readlink(path)
        elif info.ischr() or info.isblk():
            info.devmajor, info.devminor = os.major(status.st_rdev), os.minor(status.st_rdev)
        return info

    def _file(self, entry: Entry, path: str) -> Iterator[bytes]:
        with open(
            path, "rb", 0, opener=lambda name, flags: os.open(name, flags | CAUTIOUS)
        ) as file:
            status = os.fstat(file.fileno())
            info = self._info(entry_of(entry.relative, status), status)
            if not info.isreg():
                raise OSError(CHANGED)
            first = info.name
            if status.st_nlink > 1:
                first = self._linked.setdefault((status.st_dev, status.st_ino), info.name)
            if first == info.name:
                info.size = status.st_size
            else:
                info.type, info.linkname = tarfile.LNKTYPE, first
            yield self._header(info)
            yield from self._data(file, path, info.size)
        if entry_of(entry.relative, os.lstat(path)) != entry:
            raise OSError(CHANGED)

    def _data(self, file: IO[bytes], path: str, size: int) -> Iterator[bytes]:
        """Exactly the size that the header gave, and the padding."""
        left = size
        try:
            while left and (data := file.read(min(left, MIB))):
                left -= len(data)
                yield data
            cause = "it ended early"
        except OSError as error:
            cause = str(error.strerror)
        if left:
            self._report(path, f"{cause}; its last {left:,} bytes are stored as zeros")
        zeros = left + padded(size) - size
        for done in range(0, zeros, MIB):
            yield bytes(min(zeros - done, MIB))

    def _info(self, entry: Entry, status: os.stat_result) -> tarfile.TarInfo:
        """The time is the entry's, since making the archive inside a folder changes that one's."""
        if stat.S_IFMT(status.st_mode) != stat.S_IFMT(entry.mode):
            raise OSError(CHANGED)
        if stat.S_IFMT(entry.mode) not in TAR_TYPES:
            raise OSError("a tar cannot hold this type of file")
        info = tarfile.TarInfo(self._tree.name_of(entry))
        info.type, info.mode = TAR_TYPES[stat.S_IFMT(entry.mode)], entry.mode & MODE_BITS
        info.uid, info.uname = status.st_uid, _name("pwd", "getpwuid", status.st_uid)
        info.gid, info.gname = status.st_gid, _name("grp", "getgrgid", status.st_gid)
        set_mtime(info, entry.mtime)
        return info

    def _header(self, info: tarfile.TarInfo) -> bytes:
        header = info.tobuf(tarfile.PAX_FORMAT, "utf-8", "surrogateescape")
        start, self.size = self.size, self.size + len(header) + padded(info.size)
        self.table.add(member_of(info, start, self.size))
        return header


@lru_cache(maxsize=256)
def _name(module: str, lookup: str, number: int) -> str:
    """Of a user or a group, where the system has one."""
    try:
        name, *_ = getattr(importlib.import_module(module), lookup)(number)
    except (ImportError, KeyError):
        return ""
    return str(name)
