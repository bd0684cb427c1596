"""Codes blocks in parallel, with bounded read-ahead, and gives the results back in order."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from skipcts.streams.workers import Workers

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future


class Job(NamedTuple):
    """A call that codes one block. The function takes a Tick as an optional last argument."""

    function: Callable[..., bytes]
    arguments: tuple[object, ...]
    size: int
    memory: int


class AbandonedError(Exception):
    """Unwinds a thread whose result nobody wants any more."""


class Scheduler:
    def __init__(self, workers: Workers) -> None:
        self._workers = workers
        self._running: deque[tuple[Job, Future[bytes]]] = deque()
        # The first job waits for a second, so that a small file never pays for threads.
        self._first: Job | None = None
        self._pool: Executor | None = None
        self._pool_size = 0
        self._closed = False

    def submit(self, job: Job) -> Iterator[bytes]:
        """Start `job`, and yield the results that must make room for it."""
        count = self._workers.count(job.memory)
        if self._workers.executor is not None:
            self._running.append((job, self._workers.executor.submit(job.function, *job.arguments)))
        elif count == 1:
            yield from self.drain()
            yield self._run(job)
        elif self._first is None and self._pool is None:
            self._first = job
        else:
            if self._pool is None or count < self._pool_size:
                yield from self._new_pool(count)
            self._start(job)
        # One job beyond the threads keeps them busy while the caller reads and writes.
        while len(self._running) > count:
            yield self._next_result()

    def drain(self) -> Iterator[bytes]:
        """Yield every result that is still to come."""
        if self._first is not None:
            job, self._first = self._first, None
            yield self._run(job)
        while self._running:
            yield self._next_result()

    def close(self) -> None:
        """Abandon what is left. Threads stop at their next tick."""
        self._closed = True
        while self._running:
            self._running.pop()[1].cancel()
        if self._pool is not None:
            self._pool.shutdown(wait=False)

    def _new_pool(self, size: int) -> Iterator[bytes]:
        from concurrent.futures import ThreadPoolExecutor

        if self._pool is not None:  # a later stream needs more memory a thread
            yield from self.drain()
            self._pool.shutdown()
        self._pool, self._pool_size = ThreadPoolExecutor(size, "skipcts"), size
        if self._first is not None:
            self._start(self._first)
            self._first = None

    def _start(self, job: Job) -> None:
        assert self._pool is not None
        self._running.append((job, self._pool.submit(self._run, job)))

    def _run(self, job: Job) -> bytes:
        return job.function(*job.arguments, self._tick)

    def _tick(self, count: int) -> None:
        if self._closed:
            raise AbandonedError
        if self._workers.progress:
            self._workers.progress(count)

    def _next_result(self) -> bytes:
        job, future = self._running.popleft()
        result = future.result()
        if self._workers.executor is not None:
            self._tick(job.size)
        return result
