"""Where blocks are coded, and how many at once."""

from __future__ import annotations

import os
from functools import cached_property
from typing import TYPE_CHECKING

from skipcts.errors import integer
from skipcts.streams import machine

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from skipcts.engines.payload import Tick

MAX_THREADS = 1024
# An executor does not tell its size. `threads` overrides this guess.
EXECUTOR_BLOCKS = 16


class Workers:
    """`threads` = 0 means one for each core, as far as the machine's memory allows."""

    def __init__(
        self, threads: int = 1, executor: Executor | None = None, progress: Tick | None = None
    ) -> None:
        self.threads = integer("threads", threads, 0, MAX_THREADS)
        if executor is not None and not hasattr(executor, "submit"):
            raise TypeError(f"executor must be an Executor, not {type(executor).__name__}")
        self._executor, self._process, self.progress = executor, os.getpid(), progress

    @property
    def executor(self) -> Executor | None:
        """None after a fork, which its threads do not survive."""
        return self._executor if os.getpid() == self._process else None

    def telling(self, progress: Tick | None) -> Workers:
        """The same workers, who tell `progress` of what they have done."""
        return Workers(self.threads, self.executor, progress)

    def count(self, memory_each: int) -> int:
        """How many blocks to code at once, when each takes this much memory."""
        if self.executor is not None:
            return self.threads if self.threads > 1 else EXECUTOR_BLOCKS
        if self.threads:
            return self.threads
        cores, memory = self._machine
        return max(min(cores, memory // max(memory_each, 1)), 1)

    @cached_property
    def _machine(self) -> tuple[int, int]:
        return machine.cores(), machine.spare_memory()
