"""Restores the members of an archive, and goes on past each that fails."""

import os
import stat
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from tarfile import TarInfo

from skipcts.attributes import PERMISSIONS, Attributes, Owner, Times
from skipcts.engines.payload import Tick
from skipcts.folders import members
from skipcts.folders.archive import Stored, TarArchive
from skipcts.folders.members import Member, Report, Selection, plain_name
from skipcts.folders.tar_reading import HeaderError, LostError
from skipcts.folders.target import Target
from skipcts.folders.times import mtime_of
from skipcts.safe_file import NO_ROOM
from skipcts.sparse import write_sparsely

# On a program these bits would lend rights to whoever made the archive. On a folder they do not.
FOLDER_BITS = PERMISSIONS | stat.S_ISGID | stat.S_ISVTX

# Sees each member before it is restored, and returns what to restore, or None for nothing.
Screen = Callable[[TarInfo], TarInfo | None]


class Extraction:
    """Only a full disk, or an archive that cannot be decoded at all, ends it with an error."""

    def __init__(
        self,
        archive: TarArchive,
        target: Target,
        report: Report,
        screen: Screen = lambda info: info,
    ) -> None:
        self._archive, self._target, self._report, self._screen = archive, target, report, screen
        # Hard links to files that were not restored, by the name of the file.
        self._orphans: defaultdict[str, list[TarInfo]] = defaultdict(list)

    def run(self, selection: Selection, tick: Tick | None = None) -> None:
        try:
            with closing(self._archive.read(selection.includes, tick)) as chosen:
                for stored in chosen:
                    if info := self._screen(stored.header.info):
                        with self._reporting(info.name):
                            self._restore(info, stored)
            if self._orphans:
                self._restore_orphans()
        finally:
            self._target.finish()
        selection.report_unmatched(self._report)

    def _restore(self, info: TarInfo, stored: Stored) -> None:
        type, target = stored.header.member.type, self._target
        if type == members.FILE:
            self._write(info, stored)
        elif type == members.FOLDER:
            target.add_folder(info.name, _attributes(info))
        elif type == members.SYMLINK:
            target.add_symlink(info.name, info.linkname, _attributes(info))
        elif type == members.FIFO:
            target.add_fifo(info.name, _attributes(info))
        elif type != members.HARD_LINK:
            raise ValueError("devices and unknown types are left out; tar -I skipcts restores them")
        elif target.has_made_file(info.linkname):
            target.add_hard_link(info.name, info.linkname)
        else:
            target.free_path(info.name)
            self._orphans[plain_name(info.linkname)].append(info)

    def _write(self, info: TarInfo, stored: Stored) -> None:
        with self._target.new_file(info.name, _attributes(info)) as file:
            for offset, data in stored.extents:
                file.seek(offset)
                write_sparsely(file, data)
            if file.tell() < stored.header.member.size:
                file.truncate(stored.header.member.size)

    def _restore_orphans(self) -> None:
        """The first link to each file takes its data."""

        def is_needed(member: Member) -> bool:
            return member.type == members.FILE and plain_name(member.name) in self._orphans

        with closing(self._archive.read(is_needed)) as needed:
            for stored in needed:
                links = self._orphans.pop(plain_name(stored.header.member.name))
                with self._reporting(links[0].name):
                    self._write(links[0], stored)
                for link in links[1:]:
                    with self._reporting(link.name):
                        if not self._target.has_made_file(links[0].name):
                            raise ValueError(f"it is a link to {links[0].name}, which failed")
                        self._target.add_hard_link(link.name, links[0].name)
        for links in self._orphans.values():
            for link in links:
                self._report(link.name, f"it is a link to {link.linkname}, which is not to be had")

    @contextmanager
    def _reporting(self, name: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno in NO_ROOM:
                raise
            self._report(name, error.strerror or str(error))
        except (LostError, HeaderError, ValueError, OverflowError) as error:
            self._report(name, str(error))


def _attributes(info: TarInfo) -> Attributes:
    """As in tar, only root gives files away. A screen may have set any of them to None."""
    mode = owner = times = None
    if info.mode is not None:
        mode = info.mode & (FOLDER_BITS if info.isdir() else PERMISSIONS)
    if hasattr(os, "geteuid") and os.geteuid() == 0 and None not in (info.uid, info.gid):
        owner = Owner(info.uid, info.gid)
    if info.mtime is not None:
        times = Times(time.time_ns(), mtime_of(info))
    return Attributes(mode, owner, times)
