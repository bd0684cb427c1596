"""How many cores and how much memory this process may use."""

import math
import os
import struct
import sys
from collections.abc import Iterator
from contextlib import suppress

from skipcts.units import GIB

OWN_GROUPS = "/proc/self/cgroup"
GROUPS_ROOT = "/sys/fs/cgroup"
# Windows' MEMORYSTATUSEX. It starts with its own size, and the field read here is ullTotalPhys.
MEMORY_STATUS = struct.Struct("<8xQ48x")


def cores() -> int:
    """Those that it may run on, or a container's quota if that is less."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [count or 1]
    for folder in _groups("cpu"):
        quota = _numbers(folder, "cpu.max") or _numbers(
            folder, "cpu.cfs_quota_us", "cpu.cfs_period_us"
        )
        if len(quota) == 2 and min(quota) > 0:
            limits.append(math.ceil(quota[0] / quota[1]))
    return min(limits)


def spare_memory() -> int:
    """Half of the machine's memory, or of a container's or this process's limit if lower."""
    limits = [_physical_memory()]
    for folder in _groups("memory"):
        for name in ("memory.max", "memory.high", "memory.limit_in_bytes"):
            limits += _numbers(folder, name)
    with suppress(ImportError):
        import resource

        limits += [
            resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)
        ]
    return min((limit for limit in limits if limit > 0), default=4 * GIB) // 2


def _physical_memory() -> int:
    """The machine's, or 0 if the system does not tell."""
    if sys.platform == "win32":
        import ctypes

        status = ctypes.create_string_buffer(
            struct.pack("<I", MEMORY_STATUS.size), MEMORY_STATUS.size
        )
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        return int(MEMORY_STATUS.unpack(status.raw)[0])
    try:
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    except (AttributeError, ValueError, OSError):
        return 0


def _groups(controller: str) -> Iterator[str]:
    """The folders of this process's control groups and all their parents, in either version."""
    memberships = ["0::/", f"0:{controller}:/"]
    with suppress(OSError, ValueError), open(OWN_GROUPS, encoding="utf-8") as file:
        memberships += file.read().splitlines()
    for line in memberships:
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            names = [name for name in path.split("/") if name]
            for depth in range(len(names) + 1):
                yield os.path.join(GROUPS_ROOT, controller if controllers else "", *names[:depth])


def _numbers(folder: str, *names: str) -> list[int]:
    """Those in some files, or none if one is absent or says that there is no limit."""
    numbers = []
    try:
        for name in names:
            with open(os.path.join(folder, name), "rb") as file:
                numbers += [int(word) for word in file.read().split()]
    except (OSError, ValueError):
        return []
    return numbers
