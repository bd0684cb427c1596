"""Writes a file so that no failure leaves part of one, or harms a file that was there."""

import errno
import importlib
import os
import stat
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO

from skipcts.attributes import Attributes, apply_attributes

# What a sync fails with where it is not offered, or where a folder cannot be opened for it.
NOT_OFFERED = (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS, errno.EBADF, errno.EACCES, errno.EPERM)
NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


_UNFINISHED: set[str] = set()  # the temporary files of all threads
_CREATING = threading.Lock()


def abandon_unfinished() -> None:
    """For a process that is about to die: remove all temporary files, and let no more be made."""
    _CREATING.acquire(timeout=1)  # the signal may have stopped this very thread as it held it
    for path in list(_UNFINISHED):
        with suppress(OSError):
            remove(path)


@contextmanager
def temporary_name(beside: str) -> Iterator[str]:
    """A name in the same folder, which is gone again when the block ends."""
    path = os.path.join(os.path.dirname(beside), f".skipcts-{os.urandom(8).hex()}.tmp")
    _UNFINISHED.add(path)
    try:
        yield path
    except OSError as error:
        if path in (error.filename, error.filename2) or error.errno in NO_ROOM:
            error.filename = beside
        raise
    finally:
        with suppress(OSError):
            remove(path)
        _UNFINISHED.discard(path)


class Replacement:
    """A temporary file that takes the name `path` once it is whole."""

    def __init__(
        self, path: str, force: bool, attributes: Attributes | None, durable: bool
    ) -> None:
        self._path, self._force, self._attributes, self._durable = path, force, attributes, durable
        self._unsynced: OSError | None = None

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        # Whatever is private, the input or the file being replaced, stays so while it is written.
        attributes = self._attributes
        if attributes is None and (replaced := status_of(self._path)):
            attributes = Attributes.of(replaced)._replace(times=None)
        opener = partial(_create, mode=0o600 if attributes else 0o666)
        with temporary_name(self._path) as temporary:
            with open(temporary, "x+b", opener=opener) as file:
                yield file
                file.flush()
                if attributes:
                    apply_attributes(temporary, attributes)
                if self._durable:
                    self._sync_file(file.fileno())
            self._rename(temporary)
        if self._durable:
            self._sync_folder()

    def why_unsafe(self) -> str | None:
        """Why the file may not be on the disk, name included, or None if it is."""
        if self._unsynced and self._unsynced.errno in NOT_OFFERED and hasattr(os, "sync"):
            os.sync()
            self._unsynced = None
        return str(self._unsynced.strerror) if self._unsynced else None

    def _rename(self, temporary: str) -> None:
        if self._force or not self._link(temporary):
            if not self._force and os.path.lexists(self._path):
                raise already_exists(self._path)
            os.replace(temporary, self._path)

    def _link(self, temporary: str) -> bool:
        """Unlike a rename, this spares a file that was made in the meantime."""
        try:
            os.link(temporary, self._path)
        except OSError:
            return False
        with suppress(OSError):
            mode = os.stat(self._path).st_mode
            remove(temporary)
            os.chmod(self._path, mode)  # removing may have made both names writable
        return True

    def _sync_file(self, descriptor: int) -> None:
        try:
            _sync(descriptor)
        except OSError as error:
            if error.errno not in NOT_OFFERED:
                raise
            self._unsynced = error

    def _sync_folder(self) -> None:
        """The file is in place by now, so this is no reason to fail."""
        try:
            if os.name == "posix":
                descriptor = os.open(os.path.dirname(self._path) or os.curdir, os.O_RDONLY)
                try:
                    _sync(descriptor)
                finally:
                    os.close(descriptor)
        except OSError as error:
            self._unsynced = error


def _create(path: str, flags: int, mode: int) -> int:
    with _CREATING:
        return os.open(path, flags, mode)


def _sync(descriptor: int) -> None:
    """On macOS `fsync` stops at the drive's cache."""
    with suppress(ImportError, AttributeError, OSError):
        fcntl = importlib.import_module("fcntl")
        fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
        return
    os.fsync(descriptor)


def remove(path: str) -> None:
    """Windows refuses to remove a file that is read-only."""
    try:
        os.unlink(path)
    except PermissionError:
        mode = os.lstat(path).st_mode
        if mode & stat.S_IWUSR:
            raise
        os.chmod(path, mode | stat.S_IWUSR)
        try:
            os.unlink(path)
        finally:
            if os.path.lexists(path):
                os.chmod(path, mode)


def status_of(path: str) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def already_exists(path: str) -> OSError:
    return FileExistsError(errno.EEXIST, "already exists; pass -f to replace it", path)
