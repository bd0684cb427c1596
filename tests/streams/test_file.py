import contextlib
import io
import itertools
import os
import tarfile
import threading
from concurrent.futures import Future
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import skipcts
from skipcts.streams import decoding
from tests.inputs import TEXT, golden, noise
from tests.samples import SMALL_BLOCKS

ARCHIVE = skipcts.compress(TEXT, model=SMALL_BLOCKS)


def test_text_mode_and_append(tmp_path):
    path = tmp_path / "a.sct"
    for mode, text in (("wt", "één\n"), ("at", "twee\n")):
        with skipcts.open(path, mode, encoding="utf-8") as file:
            file.write(text)
    with skipcts.open(path, "rt", encoding="utf-8") as file:
        assert list(file) == ["één\n", "twee\n"]


@pytest.mark.parametrize(
    ("mode", "options", "error"),
    [
        ("x", {}, FileExistsError),
        ("w", {"level": 10}, ValueError),
        ("wt", {"encoding": "none such"}, LookupError),
        ("rw", {}, ValueError),
    ],
)
def test_a_refused_open_leaves_the_file_alone(tmp_path, mode, options, error):
    (tmp_path / "a.sct").write_bytes(ARCHIVE)
    with pytest.raises(error):
        skipcts.open(tmp_path / "a.sct", mode, **options)
    assert (tmp_path / "a.sct").read_bytes() == ARCHIVE


@given(st.lists(st.tuples(st.integers(0, len(TEXT)), st.integers(0, 6000)), max_size=5))
def test_seeks_and_reads_behave_as_on_the_original(moves):
    with skipcts.open(io.BytesIO(ARCHIVE)) as file:
        for offset, size in moves:
            assert file.seek(offset) == offset
            assert file.read(size) == TEXT[offset : offset + size]
            assert file.tell() == min(offset + size, len(TEXT))


def test_a_seek_decodes_only_the_block_that_it_lands_in(monkeypatch):
    decoded, decode = [], decoding.decode_block
    monkeypatch.setattr(decoding, "decode_block", lambda b, *r: decoded.append(b) or decode(b, *r))
    with skipcts.open(io.BytesIO(ARCHIVE)) as file:
        file.seek(-10_000, io.SEEK_END)
        assert file.read(5) == TEXT[-10_000:][:5]
    assert [block.number for block in decoded] == [(len(TEXT) - 10_000) // 4096]


def test_a_truncated_file_keeps_failing_instead_of_ending():
    with skipcts.open(io.BytesIO(ARCHIVE[:-500])) as file:
        for _ in range(2):
            with pytest.raises(skipcts.SkipCTSError, match="truncated"):
                file.read()


def test_read_ahead_is_bounded():
    class Counting:
        submitted = 0

        def submit(self, function, *arguments):
            future, self.submitted = Future(), self.submitted + 1
            future.set_result(function(*arguments))
            return future

    executor = Counting()
    with skipcts.open(io.BytesIO(ARCHIVE), threads=2, executor=executor) as file:
        assert file.read(1) == TEXT[:1]
    assert executor.submitted == 3


class Counted(io.BytesIO):
    reads = 0

    def read(self, size=-1):
        self.reads += 1
        return super().read(size)


def test_the_index_makes_the_last_bytes_cheap():
    data = noise(1500 * 4096 - 9000) + noise(9000)
    source = Counted(skipcts.compress(data, model=SMALL_BLOCKS))
    with skipcts.open(source) as file:
        file.seek(-20, io.SEEK_END)
        assert file.read() == data[-20:]
    assert source.reads <= 30


@pytest.mark.parametrize("stream", [skipcts.compress(noise(999)), golden("level-1.sct")], ids=len)
def test_reading_a_little_and_seeking_on_is_linear(stream):
    data, source = skipcts.decompress(stream), Counted(stream * 200)
    with skipcts.open(source) as file:
        for number in range(200):
            assert (file.seek(number * len(data) + 5), file.read(16))[1] == data[5:21]
    assert source.reads < 200 * 8


@given(st.lists(st.tuples(st.integers(0, 70_000), st.integers(0, 9000)), max_size=6))
def test_seeks_find_the_sources_of_copies(moves):
    data = noise(20_000) + noise(9000, 1) + noise(20_000)[3000:] + noise(20_000)
    archive = skipcts.compress(b"start") + skipcts.compress(data, model=SMALL_BLOCKS)
    assert len(archive) < 31_000
    with skipcts.open(io.BytesIO(archive), threads=2) as file:
        for offset, size in moves:
            file.seek(offset)
            assert file.read(size) == (b"start" + data)[offset : offset + size]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-32", "utf-8-sig", "iso2022_jp", "utf-7"])
def test_text_in_any_encoding_can_be_appended_to_and_read_back(tmp_path, encoding):
    for text in ("", "日本\n", "語\n"):
        with skipcts.open(tmp_path / "a.sct", "at", encoding=encoding) as file:
            file.writelines(text)
    with skipcts.open(tmp_path / "a.sct", "rt", encoding=encoding) as file:
        assert file.read() == "日本\n語\n"


def test_a_member_of_a_streamed_tar_can_be_read():
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as tar:
        (info := tarfile.TarInfo("a.sct")).size = len(ARCHIVE)
        tar.addfile(info, io.BytesIO(ARCHIVE))
    with tarfile.open(fileobj=io.BytesIO(packed.getvalue()), mode="r|") as tar:
        assert skipcts.open(tar.extractfile(tar.next())).read() == TEXT


def test_an_object_needs_only_read_or_write():
    pieces = []
    with skipcts.open(SimpleNamespace(write=pieces.append), "wt", encoding="ascii") as file:
        file.write("some text")
        file.flush()
    source = SimpleNamespace(read=io.BytesIO(b"".join(pieces)).read)
    assert skipcts.open(source, "rt", encoding="ascii").read() == "some text"


@pytest.mark.parametrize("threads", [1, 2])
def test_a_read_goes_on_after_its_source_has_timed_out(threads):
    source, calls = io.BytesIO(ARCHIVE), itertools.count()

    def read(size):
        if next(calls) % 7 == 3:
            raise TimeoutError
        return source.read(min(size, 700))

    file, found = skipcts.open(SimpleNamespace(read=read), threads=threads), None
    while found is None:
        with contextlib.suppress(TimeoutError):
            found = file.read()
    assert found == TEXT


def test_non_blocking_pipes_are_waited_for():
    data, (reading, writing) = noise(300_000), os.pipe()
    os.set_blocking(reading, False), os.set_blocking(writing, False)

    def write():
        with open(writing, "wb", buffering=0) as pipe, skipcts.open(pipe, "w", level=1) as file:
            file.write(data)

    (thread := threading.Thread(target=write)).start()
    with open(reading, "rb") as pipe:
        assert skipcts.open(pipe).read() == data
    thread.join()


def test_a_pipe_that_claims_to_seek_is_read_as_a_pipe():
    class WindowsPipe(io.FileIO):
        seekable, tell, seek = lambda _: True, lambda _: 0, lambda *_: 0

    reading, writing = os.pipe()
    os.write(writing, ARCHIVE), os.close(writing)
    with WindowsPipe(reading) as pipe, skipcts.open(pipe) as file:
        assert (file.seekable(), file.read()) == (False, TEXT)


def test_an_empty_file_is_cut_short_as_in_lzma():
    with pytest.raises(EOFError, match="empty"):
        skipcts.open(io.BytesIO()).read()
