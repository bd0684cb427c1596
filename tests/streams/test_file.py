import io
from concurrent.futures import Future

import pytest
from hypothesis import given
from hypothesis import strategies as st

import skipcts
from skipcts.streams import decoding
from tests.inputs import TEXT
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
