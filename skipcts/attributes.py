"""The mode, owner and times that a new file is given."""

import os
from contextlib import suppress
from typing import NamedTuple

PERMISSIONS = 0o777  # without the setuid, setgid and sticky bits


class Owner(NamedTuple):
    user: int
    group: int


class Times(NamedTuple):
    """In nanoseconds."""

    accessed: int
    modified: int


class Attributes(NamedTuple):
    """What is None stays as the system makes it."""

    mode: int | None
    owner: Owner | None = None
    times: Times | None = None

    @classmethod
    def of(cls, status: os.stat_result) -> "Attributes":
        owner = Owner(status.st_uid, status.st_gid)
        return cls(
            status.st_mode & PERMISSIONS, owner, Times(status.st_atime_ns, status.st_mtime_ns)
        )


def apply_attributes(path: str, attributes: Attributes) -> None:
    """As far as the system allows: some file systems have no modes, and some users few rights."""
    mode, owner, times = attributes
    if owner and hasattr(os, "chown"):
        try:
            os.chown(path, -1, owner.group)
        except (OSError, OverflowError):
            if mode is not None:
                mode &= ~0o070 | mode << 3  # another group gets no more than everyone had
        with suppress(OSError, OverflowError):
            os.chown(path, owner.user, -1)
    if mode is not None:
        with suppress(OSError):
            os.chmod(path, mode)
    if times:
        with suppress(OSError, OverflowError):
            os.utime(path, ns=(times.accessed, times.modified))


def apply_to_link(path: str, attributes: Attributes) -> None:
    """The same for a symbolic link itself, which has no mode."""
    if attributes.owner and hasattr(os, "lchown"):
        with suppress(OSError, OverflowError):
            os.lchown(path, *attributes.owner)
    if times := attributes.times:
        with suppress(OSError, OverflowError, NotImplementedError):
            os.utime(path, ns=(times.accessed, times.modified), follow_symlinks=False)
