"""Where blocks are coded, and how many at once."""

from __future__ import annotations

import os
from contextlib import suppress
from typing import TYPE_CHECKING

from skipcts.errors import integer
from skipcts.units import GIB

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from skipcts.coding.payload import Tick

MAX_THREADS = 1024
# An executor does not tell its size. `threads` overrides this guess.
EXECUTOR_BLOCKS = 16


class Workers:
    """`threads` = 0 means one for each core, as far as `memory` allows."""

    def __init__(
        self,
        threads: int = 1,
        executor: Executor | None = None,
        memory: int | None = None,
        progress: Tick | None = None,
    ) -> None:
        self.threads = integer("threads", threads, 0, MAX_THREADS)
        if executor is not None and not hasattr(executor, "submit"):
            raise TypeError(f"executor must be an Executor, not {type(executor).__name__}")
        self.executor, self.memory, self.progress = executor, memory, progress

    def count(self, memory_each: int) -> int:
        """How many blocks to code at once, when each takes this much memory."""
        if self.executor is not None:
            return self.threads if self.threads > 1 else EXECUTOR_BLOCKS
        if self.threads:
            return self.threads
        if self.memory is None:
            self.memory = spare_memory()
        return max(min(cores(), self.memory // max(memory_each, 1)), 1)


def cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def spare_memory() -> int:
    """Half of the machine's memory, or of a container's or this process's limit if lower."""
    limits = []
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with suppress(OSError, ValueError), open(f"/sys/fs/cgroup/{name}", "rb") as file:
            limits.append(int(file.read()))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min((limit for limit in limits if limit > 0), default=4 * GIB) // 2
