"""Writes a file so that no failure leaves part of one, or harms a file that was there."""

import errno
import importlib
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import IO

# What a sync fails with where it is not offered, or where a folder cannot be opened for it.
NOT_OFFERED = (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS, errno.EBADF, errno.EACCES, errno.EPERM)


class Replacement:
    """A temporary file that takes the name `path` once it is whole."""

    def __init__(
        self, path: str, force: bool, source: os.stat_result | None, durable: bool
    ) -> None:
        self._path, self._force, self._source, self._durable = path, force, source, durable
        self._folder = os.path.dirname(path) or os.curdir
        self.temporary = os.path.join(self._folder, f".skipcts-{os.urandom(8).hex()}.tmp")
        self._unsynced: OSError | None = None

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        # Whatever is private, the input or the file being replaced, stays so while it is written.
        template = self._source or status_of(self._path)
        mode = 0o600 if template else 0o666
        try:
            with open(self.temporary, "x+b", opener=partial(os.open, mode=mode)) as file:
                yield file
                file.flush()
                if template:
                    _copy_permissions(self.temporary, template)
                if self._source:
                    times = self._source.st_atime_ns, self._source.st_mtime_ns
                    with suppress(OSError, OverflowError):
                        os.utime(self.temporary, ns=times)
                if self._durable:
                    self._sync_file(file.fileno())
            self._rename()
        except OSError as error:
            if error.filename == self.temporary or error.errno in (errno.ENOSPC, errno.EFBIG):
                error.filename = self._path
            raise
        finally:
            with suppress(OSError):
                remove(self.temporary)
        if self._durable:
            self._sync_folder()

    def why_unsafe(self) -> str | None:
        """Why the file may not be on the disk, name included, or None if it is."""
        if self._unsynced and self._unsynced.errno in NOT_OFFERED and hasattr(os, "sync"):
            os.sync()
            self._unsynced = None
        return str(self._unsynced.strerror) if self._unsynced else None

    def _rename(self) -> None:
        if self._force or not self._link():
            if not self._force and os.path.lexists(self._path):
                raise already_exists(self._path)
            os.replace(self.temporary, self._path)

    def _link(self) -> bool:
        """Unlike a rename, this spares a file that was made in the meantime."""
        try:
            os.link(self.temporary, self._path)
        except OSError:
            return False
        with suppress(OSError):
            mode = os.stat(self._path).st_mode
            remove(self.temporary)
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
                descriptor = os.open(self._folder, os.O_RDONLY)
                try:
                    _sync(descriptor)
                finally:
                    os.close(descriptor)
        except OSError as error:
            self._unsynced = error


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


def _copy_permissions(path: str, template: os.stat_result) -> None:
    mode = template.st_mode & 0o777
    if hasattr(os, "chown"):
        try:
            os.chown(path, -1, template.st_gid)
        except OSError:
            mode &= ~0o070 | mode << 3  # another group gets no more than everyone had
        with suppress(OSError):
            os.chown(path, template.st_uid, -1)
    with suppress(OSError):  # some file systems have no modes
        os.chmod(path, mode)


def status_of(path: str) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def already_exists(path: str) -> OSError:
    return FileExistsError(errno.EEXIST, "already exists; pass -f to replace it", path)
