"""Messages and progress for the person at the terminal."""

import io
import itertools
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress

import click

from skipcts.engines.payload import Tick
from skipcts.errors import SkipCTSError
from skipcts.files import PatientFile
from skipcts.text import printable
from skipcts.units import format_duration, format_size

# Anything else is a bug, and deserves its traceback.
EXPECTED_ERRORS = (SkipCTSError, OSError, ValueError, MemoryError, ImportError)
LONG_RUN_SECONDS = 600
CLEAR_LINE, LINE_UP = "\r\x1b[2K", "\x1b[A"

_WRITING = threading.RLock()  # to standard error
_bars: list[object] = []  # those that are showing


def prepare_streams() -> None:
    """Make messages wait for a non-blocking pipe, and spell out what the locale cannot."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        with suppress(AttributeError, OSError, ValueError):
            stream.reconfigure(errors="backslashreplace")
            if not os.get_blocking(stream.fileno()):
                file = io.BufferedWriter(PatientFile(stream.fileno(), "wb", closefd=False))
                text = io.TextIOWrapper(file, stream.encoding, stream.errors, line_buffering=True)
                setattr(sys, name, text)


def tell(line: str) -> None:
    """Write to standard error, whose failure is no reason to stop."""
    with _WRITING, suppress(OSError):
        click.echo((CLEAR_LINE if _bars else "") + printable(line), err=True)


def complain(message: str) -> None:
    tell(f"skipcts: {message}")


def describe(error: BaseException, subject: str | None = None) -> str:
    """One line that names the file and the cause."""
    cause = str(error)
    if isinstance(error, OSError) and error.strerror:
        cause, subject = error.strerror, error.filename or subject
    elif isinstance(error, MemoryError):
        advice = getattr(error, "__notes__", ["free some, or pass a lower --memory"])[0]
        cause = f"{cause or 'out of memory'}; {advice}"
    return cause if subject is None else f"{display_name(str(subject))}: {cause}"


def display_name(path: str) -> str:
    return "(standard input)" if path == "-" else printable(path)


def for_each(paths: Iterable[str], action: Callable[[str], object]) -> int:
    """Do every file, whatever happens to the others, and return the exit status."""
    status = 0
    for path in paths:
        try:
            action(path)
        except BrokenPipeError:
            raise
        except EXPECTED_ERRORS as error:
            complain(describe(error, path))
            status = 1
    return status


def warn_if_long(path: str, seconds: float) -> None:
    if seconds >= LONG_RUN_SECONDS:
        complain(f"{display_name(path)}: this will take roughly {format_duration(seconds)}")


def is_watched() -> bool:
    return sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def progress_bar(
    label: str, total: int | None, quiet: bool = False, unit: Callable[[float], str] = format_size
) -> Iterator[Tick | None]:
    """On a terminal, yield a function that any thread may tell of work done."""
    if quiet or not is_watched():
        yield None
        return
    start = time.monotonic()
    bar = click.progressbar(
        None if total else itertools.count(),
        length=total or None,
        label=label[-28:],
        width=20,
        item_show_func=lambda rate: None if rate is None else f"{unit(rate)}/s",
        file=sys.stderr,
    )

    def advance(count: int) -> None:
        with _WRITING:
            if bar in _bars:
                bar.update(count, int((bar.pos + count) / max(time.monotonic() - start, 1e-3)))

    try:
        with bar:
            _bars.append(bar)
            try:
                yield advance
            finally:
                with _WRITING:
                    _bars.remove(bar)
    finally:
        click.echo(LINE_UP + CLEAR_LINE, nl=False, err=True)  # what comes next takes the bar's line


class Faults:
    """Tells of what went wrong but let the work go on, and remembers that for the exit status."""

    def __init__(self) -> None:
        self.status = 0

    def add(self, subject: str, cause: str) -> None:
        complain(f"{display_name(subject)}: {cause}")
        self.status = 1
