"""Runs the real program, in the test's own folder."""

import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

BLOCKS = ("-1", "--block-size", "16K")
PROGRAM = [sys.executable, "-m", "skipcts"]


def run(*arguments, status=0, prelude=None, **options):
    """`prelude` is Python that runs first, to plant a fault."""
    program = [sys.executable, "-c", f"{prelude}\nimport skipcts.cli\nskipcts.cli.run()"]
    options = {"stdout": subprocess.PIPE, "input": b""} | options
    command = [*(program if prelude else PROGRAM), *arguments]
    done = subprocess.run(command, stderr=subprocess.PIPE, timeout=120, **options)
    assert done.returncode == status, done.stderr
    return done


def refused(*arguments, status=1, **options):
    """The one line of a failure that changes no file."""
    before = folder()
    (line,) = run(*arguments, status=status, **options).stderr.decode().splitlines()
    assert line.startswith("skipcts: ")
    assert folder() == before
    return line


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir() if path.is_file()}


def on_terminal(*arguments):
    """The exit status, and all that a terminal is sent."""
    ours, theirs = pty.openpty()
    process = subprocess.Popen([*PROGRAM, *arguments], stdin=theirs, stdout=theirs, stderr=theirs)
    os.close(theirs)
    shown = b""
    with suppress(OSError), open(ours, "rb", buffering=0) as terminal:
        while piece := terminal.read(4096):
            shown += piece
    return process.wait(), shown.decode()


def heed_ctrl_c():
    """For a child process. A shell ignores SIGINT in what it runs in the background."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
