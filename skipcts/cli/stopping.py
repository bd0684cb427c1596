"""How a signal ends the program."""

import os
import signal
from types import FrameType
from typing import NoReturn

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGXCPU")
STOPPING_SIGNALS = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]


class Stopped(BaseException):
    """Unwinds the program, so that temporary files are removed before a signal ends it."""


def handle_signals(handler: "signal._HANDLER") -> None:
    for number in STOPPING_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, handler)


def stop(number: int, _: FrameType | None) -> None:
    handle_signals(signal.SIG_IGN)  # a second signal must not interrupt the cleaning up
    raise Stopped(number)


def die_of(number: int) -> NoReturn:
    """A shell stops a loop, and tar forgives a closed pipe, only if the signal itself ends us."""
    if os.name == "posix":
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
    os._exit(128 + number)
