"""Works through the files of one command: several at once, and under one progress bar."""

import queue
import threading
from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

from skipcts.cli.terminal import display_name, for_each, progress_bar, tell, warn_if_long
from skipcts.streams.workers import Workers


class Cost(NamedTuple):
    """What a file will take, as far as that is known beforehand."""

    size: int | None = 0  # of its original bytes; None for a pipe
    blocks: int = 1
    memory: int = 0  # for each thread
    seconds: float = 0  # on one thread


class Task(NamedTuple):
    path: str
    cost: Cost
    run: Callable[[Workers], str | None]  # it may return a line that sums it up


def run_tasks(tasks: Sequence[Task], threads: int, quiet: bool, independent: bool) -> int:
    """Do every task, whatever happens to the others, and return the exit status.

    They run in turn unless they are `independent`. Either way they are told of in their order.
    """
    if not tasks:
        return 0
    costs = [task.cost for task in tasks]
    label = tasks[0].path if len(tasks) == 1 else f"{len(tasks):,} files"
    count = Workers(threads).count(max(cost.memory for cost in costs))
    sizes = [cost.size for cost in costs if cost.size is not None]
    together = independent and count > 1 and len(tasks) > 1 and len(sizes) == len(tasks)
    if not quiet:
        alone = sum(cost.seconds / min(max(cost.blocks, 1), count) for cost in costs)
        warn_if_long(label, sum(cost.seconds for cost in costs) / count if together else alone)
    total = sum(sizes) if len(sizes) == len(tasks) else None
    waiting, last_line = deque(tasks), None
    with progress_bar(display_name(label), total, quiet) as tick:
        workers = Workers(threads, progress=tick)
        crew = _Crew(tasks, workers, count) if together else None

        def finish_next(_: str) -> None:
            nonlocal last_line
            task = waiting.popleft()
            line = crew.wait_for_next() if crew else task.run(workers)
            if not waiting:
                last_line = line  # it takes the bar's place
            elif line:
                tell(line)

        status = for_each((task.path for task in tasks), finish_next)
    if last_line:
        tell(last_line)
    return status


class _Turn:
    """A task, and how it went."""

    def __init__(self, task: Task, threads: int) -> None:
        self.task, self.threads = task, threads
        self.is_over = False
        self.line: str | None = None
        self.failure: BaseException | None = None


class _Crew:
    """Starts the tasks in order, each as soon as there are threads for all its blocks.

    So never more than `count` blocks are coded at once, whichever files they are from.
    """

    def __init__(self, tasks: Sequence[Task], workers: Workers, count: int) -> None:
        turns = [_Turn(task, min(max(task.cost.blocks, 1), count)) for task in tasks]
        self._unstarted, self._untold = deque(turns), deque(turns)
        self._workers, self._count, self._free = workers, count, count
        self._ended: queue.SimpleQueue[_Turn] = queue.SimpleQueue()

    def wait_for_next(self) -> str | None:
        """Return what the oldest task does, or raise its error."""
        turn = self._untold.popleft()
        while not turn.is_over:
            while self._unstarted and self._unstarted[0].threads <= self._free:
                self._start(self._unstarted.popleft())
            self._collect()
        if isinstance(turn.failure, MemoryError):  # there may be enough for it alone
            while self._free < self._count:
                self._collect()
            return turn.task.run(Workers(1, progress=self._workers.progress))
        if turn.failure:
            raise turn.failure
        return turn.line

    def _start(self, turn: _Turn) -> None:
        self._free -= turn.threads
        try:
            threading.Thread(target=self._work, args=(turn,), name="skipcts").start()
        except RuntimeError:  # the system allows no more threads
            turn.failure = MemoryError()
            self._ended.put(turn)

    def _work(self, turn: _Turn) -> None:
        try:
            turn.line = turn.task.run(Workers(turn.threads, progress=self._workers.progress))
        except MemoryError:
            turn.failure = MemoryError()  # a traceback would keep the task's memory
        except BaseException as error:
            turn.failure = error
        self._ended.put(turn)

    def _collect(self) -> None:
        turn = self._ended.get()
        turn.is_over = True
        self._free += turn.threads
