"""--flush-lines"""

import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

import skipcts
from tests.cli.shell import PROGRAM, heed_ctrl_c, refused, run
from tests.flushing import flushed
from tests.inputs import log_lines

LINES = log_lines(50)
DATA = b"".join(LINES)


def decodable(path):
    with suppress(FileNotFoundError):
        return skipcts.Decompressor().decompress(path.read_bytes())


@contextmanager
def logging_to(path):
    """A command that has written all the lines, and waits for the end of another."""
    command = [*PROGRAM, "--flush-lines", "-1", "-o", path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, preexec_fn=heed_ctrl_c) as process:
        process.stdin.write(DATA + b"a part")
        process.stdin.flush()
        while decodable(path) != DATA:
            assert process.poll() is None
            time.sleep(0.01)
        yield process


def test_it_writes_what_flushing_each_line_does():
    archive = run("compress", "--flush-lines", input=DATA + b"no end").stdout
    assert archive == b"".join(flushed([*LINES, b"no end"]))
    assert run("-d", "--flush-lines", input=archive).stdout == DATA + b"no end"


def test_after_a_kill_every_whole_line_is_recovered():
    with logging_to(Path("log.sct")) as process:
        process.kill()
    for options in (["--recover"], []):
        done = run("decompress", *options, "-c", "log.sct", status=1)
        assert done.stdout == DATA


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_stream(number):
    with logging_to(Path("log.sct")) as process:
        process.send_signal(number)
        assert process.wait() == -number
    assert skipcts.decompress(Path("log.sct").read_bytes()) == DATA + b"a part"


def test_an_existing_file_is_kept_without_force():
    before = Path("packed.sct").read_bytes()
    assert "exists" in refused("--flush-lines", "-o", "packed.sct", input=DATA)
    assert Path("packed.sct").read_bytes() == before
    run("--flush-lines", "-f", "-o", "packed.sct", input=DATA)
    assert skipcts.decompress(Path("packed.sct").read_bytes()) == DATA


@pytest.mark.parametrize("arguments", [["."], ["plain", "packed.sct"], ["--rm", "plain"]])
def test_it_takes_one_input_and_keeps_it(arguments):
    assert "--flush-lines" in refused("compress", "--flush-lines", *arguments, status=2)
