"""The handler for `logging`: each record survives a crash, and the next run goes on from there."""

import logging
import os
import signal
import subprocess
import sys

import pytest

import skipcts
from skipcts import SkipCTSError
from skipcts.integrations.logging import FileHandler
from skipcts.streams import log_file
from tests.flushing import flushed
from tests.inputs import log_lines, noise
from tests.samples import SMALL_BLOCKS

LINES = log_lines(70)
SENT = flushed(LINES, level=1)
PROGRAM = """
import logging, os, sys
from skipcts.integrations.logging import FileHandler
logging.basicConfig(handlers=[FileHandler(sys.argv[1])], format="%(message)s")
logging.warning("one")
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "app.log.sct"


def emit(handler, *messages):
    for message in messages:
        handler.handle(logging.makeLogRecord({"msg": message}))


def logged(path, *messages, **options):
    handler = FileHandler(path, **options)
    emit(handler, *messages)
    handler.close()
    return path.read_bytes()


def run(program, path):
    return subprocess.run([sys.executable, "-c", PROGRAM + program, path], capture_output=True)


def test_each_record_is_in_the_file_at_once_and_runs_append(path):
    handler = FileHandler(path, level=1)
    emit(handler, "één")
    assert skipcts.Decompressor().decompress(path.read_bytes()) == "één\n".encode()
    handler.close()
    assert skipcts.decompress(logged(path, "two \udcff")) == "één\ntwo \\udcff\n".encode()
    assert skipcts.decompress(logged(path, "three", mode="w")) == b"three\n"


def test_a_log_without_records_is_an_archive_or_is_not_made(path):
    FileHandler(path, delay=True).close()
    assert not path.exists()
    assert skipcts.decompress(logged(path)) == b""


def test_a_byte_order_mark_comes_once(path):
    logged(path, "a", encoding="utf-16")
    assert skipcts.decompress(logged(path, "b", encoding="utf-16")).decode("utf-16") == "a\nb\n"


def test_a_killed_program_loses_nothing_and_the_next_goes_on(path):
    for _ in range(2):
        assert run("os.kill(os.getpid(), 9)", path).returncode
    run("logging.warning('two')", path)
    assert skipcts.decompress(path.read_bytes()) == b"one\none\none\ntwo\n"


@pytest.mark.parametrize("following", [b"", bytes(700)])
def test_a_file_that_is_cut_at_any_byte_is_mended(path, following):
    lines = [*LINES[:3], b"a" * 3800 + b"\n", *LINES[3:6]]
    first, sent = skipcts.compress(b"first\n"), flushed(lines, model=SMALL_BLOCKS)
    archive = b"".join(sent)
    for cut in range(len(archive)):
        torn = archive[:cut] + following
        count = sum(torn.startswith(b"".join(sent[: n + 1])) for n in range(len(lines)))
        path.write_bytes(first + torn)
        expected = b"".join([b"first\n", *lines[:count], b"next\n"])
        assert skipcts.decompress(logged(path, "next", model=SMALL_BLOCKS)) == expected


@pytest.mark.parametrize(
    "stored",
    [
        skipcts.compress(noise(5000))[:-900],
        b"".join([*SENT[:9], b"\x09\x02damage", *SENT[9:40]]),
    ],
    ids=["a cut block", "damage before more lines"],
)
def test_what_is_more_than_a_tear_is_left_as_it_is(path, stored):
    path.write_bytes(stored)
    with pytest.warns(RuntimeWarning, match="--recover"):
        after = logged(path, "next")
    assert after.startswith(stored)
    assert skipcts.decompress(after[len(stored) :]) == b"next\n"


def test_a_file_that_is_no_archive_is_refused(path):
    path.write_bytes(b"a plain log\n")
    with pytest.raises(SkipCTSError, match=r"app\.log\.sct: not a skipcts archive"):
        FileHandler(path)
    assert path.read_bytes() == b"a plain log\n"


def test_two_handlers_of_one_program_share_the_file(path):
    first, second = FileHandler(path), FileHandler(path)
    emit(first, "a"), emit(second, "b"), first.close(), emit(second, "c"), second.close()
    assert skipcts.decompress(path.read_bytes()) == b"a\nb\nc\n"


@pytest.mark.skipif(os.name != "posix", reason="it needs fork and file locks")
def test_another_process_is_refused_and_harms_nothing(path):
    child = "if not os.fork(): logging.warning('child'); sys.exit()\nos.wait()\n"
    assert b"another process is writing" in run(child + "logging.warning('two')", path).stderr
    assert skipcts.decompress(path.read_bytes()) == b"one\ntwo\n"


def test_after_a_failed_write_the_next_record_mends_the_file(path, monkeypatch, capsys):
    def half(file, data):
        file.write(data[: len(data) // 2])
        raise OSError("no space")

    handler = FileHandler(path)
    emit(handler, "one")
    with monkeypatch.context() as patch:
        patch.setattr(log_file, "write_fully", half)
        emit(handler, "lost")
    emit(handler, "two"), handler.close()
    assert "no space" in capsys.readouterr().err
    assert skipcts.decompress(path.read_bytes()) == b"one\ntwo\n"


def test_a_signal_handler_may_log_in_the_middle_of_a_record(path, monkeypatch):
    handler, write = FileHandler(path), log_file.write_fully

    def interrupted(file, data):
        monkeypatch.undo()
        signal.raise_signal(signal.SIGINT)
        write(file, data)

    monkeypatch.setattr(log_file, "write_fully", interrupted)
    usual = signal.signal(signal.SIGINT, lambda *_: emit(handler, "signal"))
    try:
        emit(handler, "one")
    finally:
        signal.signal(signal.SIGINT, usual)
    handler.close()
    assert skipcts.decompress(path.read_bytes()) == b"one\nsignal\n"
