"""Writes an output so that no failure leaves part of one, or harms a file that was there."""

import errno
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, NamedTuple


class Output(NamedTuple):
    file: IO[bytes]
    # Where the bytes are until they are complete. None for a pipe or a device.
    temporary: str | None


@contextmanager
def open_output(
    path: str, force: bool, source: os.stat_result | None = None, durable: bool = False
) -> Iterator[Output]:
    """Open `path`, or standard output for "-". A file appears only if the block succeeds.

    It takes its mode and times from `source`, and may not be that file. If it is `durable` it is
    on the disk, name included, when the block ends.
    """
    existing = os.fstat(_standard_output().fileno()) if path == "-" else _status(path)
    if source and not stat.S_ISREG(source.st_mode):
        source = None
    if source and existing and os.path.samestat(source, existing):
        raise ValueError("the output is the input itself; name another with -o")
    if path == "-":
        # A file of our own, so that nothing is left to fail again when the interpreter exits.
        with open(_standard_output().fileno(), "wb", closefd=False) as file:
            yield Output(file, None)
    elif existing and _is_special(path, existing):
        if stat.S_ISBLK(existing.st_mode) and not force:
            raise _exists(path)
        with open(path, "ab") as file:
            yield Output(file, None)
    elif os.path.lexists(path) and not force:
        raise _exists(path)
    else:
        with _replacing(path, force, source, durable or existing is not None) as output:
            yield output


@contextmanager
def _replacing(
    path: str, force: bool, source: os.stat_result | None, durable: bool
) -> Iterator[Output]:
    folder = os.path.dirname(path) or os.curdir
    temporary = os.path.join(folder, f".skipcts-{os.urandom(8).hex()}.tmp")
    # Whatever is private, the input or the file being replaced, stays so while it is written.
    template = source or _status(path)
    mode = 0o600 if template else 0o666
    try:
        with open(temporary, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            yield Output(file, temporary)
            file.flush()
            if template:
                _copy_permissions(temporary, template)
            if source:
                with suppress(OSError):
                    os.utime(temporary, ns=(source.st_atime_ns, source.st_mtime_ns))
            if durable:
                os.fsync(file.fileno())
        _rename(temporary, path, force)
        if durable:
            _sync_folder(folder)
    except OSError as error:
        if error.filename == temporary or error.errno in (errno.ENOSPC, errno.EFBIG):
            error.filename = path
        raise
    finally:
        with suppress(OSError):
            os.unlink(temporary)


def _rename(temporary: str, path: str, force: bool) -> None:
    if not force:
        with suppress(OSError):
            os.link(temporary, path)  # unlike a rename, this spares a file made in the meantime
            os.unlink(temporary)
            return
        if os.path.lexists(path):
            raise _exists(path)
    os.replace(temporary, path)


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


def _sync_folder(folder: str) -> None:
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def _is_special(path: str, status: os.stat_result) -> bool:
    """Whether `path` must be written through, never replaced. /dev/stdout may lead to a file."""
    descriptor = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/"))
    return descriptor or not stat.S_ISREG(status.st_mode)


def _standard_output() -> IO[str]:
    if sys.stdout is None:
        raise ValueError("standard output is closed")
    return sys.stdout


def _status(path: str) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def _exists(path: str) -> OSError:
    return FileExistsError(errno.EEXIST, "already exists; pass -f to replace it", path)
