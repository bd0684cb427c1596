"""Writers that are never closed, flushes, forks, and machines that are short of something."""

import io
import subprocess
import sys
import threading

import pytest

import skipcts
from skipcts.container.recovery import Gap, Salvage
from skipcts.streams import encoding, machine
from skipcts.streams.workers import Workers
from tests.inputs import ROOT, TEXT
from tests.samples import SMALL_BLOCKS

START = """
import atexit, gc, io, os, sys, skipcts
from tests.inputs import TEXT
from tests.samples import SMALL_BLOCKS
def opened(mode="wb", **options):
    return skipcts.open(sys.argv[1], mode, model=SMALL_BLOCKS, **options)
"""
PROGRAMS = {
    "never closed": "f = opened(); f.write(TEXT)",
    "text": "f = opened('wt', encoding='ascii'); f.write(TEXT.decode())",
    "a wrapper of its own": "f = io.TextIOWrapper(opened(), 'ascii'); f.write(TEXT[:-9].decode())\n"
    "f.write(TEXT[-9:].decode())",
    "threads": "f = opened(threads=2); f.write(TEXT)",
    "closed at exit": "f = opened(threads=2); atexit.register(f.close)\n"
    "atexit.register(f.write, TEXT)",
    "a pool at exit": "from concurrent.futures import ThreadPoolExecutor as Pool\n"
    "f = opened(executor=Pool(2)); f.write(TEXT)",
    "in a cycle": "f = opened(); f.write(TEXT); f.me = f; del f; gc.collect(); os._exit(0)",
    "a child that exits": "f = opened(); f.write(TEXT); os.fork() or sys.exit(); os.wait()",
}


def written_by(program, tmp_path, before=""):
    command = [sys.executable, "-c", before + START + program, tmp_path / "a.sct"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, timeout=100)
    assert (done.returncode, done.stderr) == (0, b"")
    return (tmp_path / "a.sct").read_bytes()


@pytest.mark.parametrize("name", PROGRAMS)
def test_a_writer_is_completed_when_the_program_ends(name, tmp_path):
    assert skipcts.decompress(written_by(PROGRAMS[name], tmp_path)) == TEXT


def test_a_write_after_our_own_exit_handler_is_kept(tmp_path):
    before = "import atexit; atexit.register(lambda: f.write(b'last'))"
    assert skipcts.decompress(written_by(PROGRAMS["threads"], tmp_path, before)) == TEXT + b"last"


def test_flushed_lines_survive_a_crash(tmp_path):
    program = """
f = opened("wt", encoding="ascii")
for number in range(3):
    print("line", number, file=f)
    f.flush(skipcts.FLUSH_BLOCK)
f.write("lost"), f.flush(), os._exit(0)
"""
    pieces = list(Salvage(io.BytesIO(written_by(program, tmp_path)), 1 << 30))
    assert pieces == [b"line 0\n", b"line 1\n", b"line 2\n", Gap(None)]


@pytest.mark.parametrize("threads", [1, 2])
def test_a_plain_flush_writes_the_whole_blocks_and_changes_no_byte(tmp_path, threads):
    with skipcts.open(tmp_path / "a.sct", "w", model=SMALL_BLOCKS, threads=threads) as file:
        file.write(TEXT[:9000]), file.flush()
        assert skipcts.Decompressor().decompress((tmp_path / "a.sct").read_bytes()) == TEXT[:8192]
    assert (tmp_path / "a.sct").read_bytes() == skipcts.compress(TEXT[:9000], model=SMALL_BLOCKS)


def test_a_threaded_reader_goes_on_after_a_fork(tmp_path):
    program = """
with opened() as f:
    f.write(TEXT)
f = skipcts.open(sys.argv[1], threads=2)
start = f.read(5)
if os.fork() == 0:
    os._exit(start + f.read() != TEXT)
assert os.wait()[1] == 0 and start + f.read() == TEXT
"""
    assert written_by("import warnings; warnings.simplefilter('ignore')" + program, tmp_path)


def test_without_threads_the_calling_one_does_the_work(monkeypatch):
    def refuse(_):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    archive = skipcts.compress(TEXT, model=SMALL_BLOCKS, threads=3)
    assert skipcts.decompress(archive, threads=3) == TEXT


def test_a_thread_without_memory_leaves_its_block_to_the_calling_one(monkeypatch):
    expected, encode = skipcts.compress(TEXT, model=SMALL_BLOCKS), encoding.encode_block
    caller = threading.current_thread()

    def tight(*arguments):
        if threading.current_thread() is not caller:
            raise MemoryError
        return encode(*arguments)

    monkeypatch.setattr(encoding, "encode_block", tight)
    assert skipcts.compress(TEXT, model=SMALL_BLOCKS, threads=3) == expected


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/a/b", {"a/cpu.max": "250000 100000", "a/memory.max": "1000", "a/b/cpu.max": "max 9"}),
        (
            "4:cpu,cpuacct:/a\n3:memory:/a/b",
            {
                "cpu/a/cpu.cfs_quota_us": "300",
                "cpu/a/cpu.cfs_period_us": "100",
                "memory/a/memory.limit_in_bytes": "1000",
            },
        ),
    ],
)
def test_the_limits_of_a_container_and_its_parents_bound_the_threads(
    tmp_path, monkeypatch, membership, files
):
    for name, text in (files | {"own": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(machine, "OWN_GROUPS", tmp_path / "own")
    monkeypatch.setattr(machine, "GROUPS_ROOT", tmp_path)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    assert [Workers(0).count(each) for each in (1, 250, 9999)] == [3, 2, 1]
