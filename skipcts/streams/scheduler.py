"""Codes blocks in parallel, with bounded read-ahead, and gives the results back in order."""

from __future__ import annotations

import os
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from skipcts.streams.workers import Workers

if TYPE_CHECKING:
    from concurrent.futures import Future

Result = TypeVar("Result")

RECHECK_SECONDS = 0.05


class Job(Generic[Result]):
    """A call that codes one block. The function takes a Tick as an optional last argument."""

    def __init__(
        self, function: Callable[..., Result], arguments: tuple[Any, ...], size: int, memory: int
    ) -> None:
        self.function, self.arguments, self.size, self.memory = function, arguments, size, memory
        self.future: Future[Result] | None = None  # if an executor has it
        self.claimed, self.finished = False, threading.Event()  # by a thread
        self.results: list[Result] = []  # one, once that thread has succeeded


class AbandonedError(Exception):
    """Unwinds a thread whose result nobody wants any more."""


def run_once(_: bytes, function: Callable[..., Result], *arguments: Any) -> Result:
    """The first argument is random. Dask would otherwise take equal calls for one, and cancelling
    one would cancel the other."""
    return function(*arguments)


class Scheduler(Generic[Result]):
    """Whatever no thread has done is done on the calling one. That covers a thread that cannot
    start, one that ran out of memory or met damage, and threads that a fork has left behind.
    """

    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._jobs: deque[Job[Result]] = deque()
        self._closed = self._short_of_memory = False
        self._forget_threads()

    def __len__(self) -> int:
        return len(self._jobs)

    def is_full(self) -> bool:
        """One job beyond the threads keeps them busy while the caller reads and writes."""
        count = self._count()
        return len(self._jobs) >= (count + 1 if count > 1 else 1)

    def add(self, job: Job[Result]) -> None:
        self._check_process()
        if (executor := self._workers.executor) is not None:
            with suppress(RuntimeError):  # it has shut down, as all do when the program ends
                job.future = executor.submit(run_once, os.urandom(16), job.function, *job.arguments)
        with self._lock:
            self._jobs.append(job)
            self._allowed = self._count()
        # The first job waits for a second, so that a small file never pays for threads.
        wanted = 0 if executor is not None else min(self._allowed, len(self._jobs))
        with suppress(RuntimeError), self._lock:
            while self._threads < wanted > 1:
                threading.Thread(target=self._work, name="skipcts").start()
                self._threads += 1

    def take(self) -> Result:
        """The oldest job's result. If this raises, the job stays."""
        self._check_process()
        job = self._jobs[0]
        if job.future:
            result = job.future.result()
            self._tick(job.size)
        else:
            while not self._is_settled(job):
                (threading.Event() if job.finished.is_set() else job.finished).wait(RECHECK_SECONDS)
            result = job.results[0] if job.results else job.function(*job.arguments, self._tick)
        with self._lock:
            self._jobs.popleft()
        return result

    def close(self) -> None:
        """Abandon what is left. Threads stop at their next tick."""
        self._check_process()
        with self._lock:
            self._closed, jobs, self._jobs = True, self._jobs, deque()
        for job in jobs:
            if job.future:
                job.future.cancel()

    def _count(self) -> int:
        if self._short_of_memory:
            return 1
        return self._workers.count(max((job.memory for job in self._jobs), default=0))

    def _work(self) -> None:
        while job := self._claim():
            try:
                job.results.append(job.function(*job.arguments, self._tick))
            except MemoryError:
                self._short_of_memory = True
            except Exception:  # the caller meets the same error, in the block's turn
                pass
            finally:
                job.finished.set()

    def _claim(self) -> Job[Result] | None:
        with self._lock:
            job = next((job for job in self._jobs if not job.claimed), None)
            if job is None or self._threads > self._allowed or self._short_of_memory:
                self._threads -= 1
                return None
            job.claimed = True
            return job

    def _is_settled(self, job: Job[Result]) -> bool:
        """Whether the job has a result, or is left to the caller."""
        with self._lock:
            if job.results or (job.finished.is_set() and not self._short_of_memory):
                return True
            job.claimed |= not self._threads
            return not self._threads

    def _tick(self, count: int) -> None:
        if self._closed:
            raise AbandonedError
        if self._workers.progress:
            self._workers.progress(count)

    def _check_process(self) -> None:
        if self._process != os.getpid():
            self._forget_threads()

    def _forget_threads(self) -> None:
        self._process, self._lock = os.getpid(), threading.Lock()
        self._threads = self._allowed = 0
        for job in self._jobs:
            job.future, job.claimed, job.finished = None, bool(job.results), threading.Event()
