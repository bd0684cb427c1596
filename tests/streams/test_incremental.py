import io
import lzma
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

import skipcts
from tests.inputs import TEXT
from tests.samples import SMALL_BLOCKS

DATA = TEXT[:9000]
ARCHIVE = skipcts.compress(DATA, model=SMALL_BLOCKS)


@given(st.integers(1, 5000))
def test_output_does_not_depend_on_how_writes_are_split(size):
    compressor = skipcts.Compressor(model=SMALL_BLOCKS)
    pieces = [compressor.compress(DATA[at : at + size]) for at in range(0, len(DATA), size)]
    assert b"".join(pieces) + compressor.flush() == ARCHIVE


@pytest.mark.parametrize(("feed", "limit"), [(1, 1), (1, -1), (100_000, 1), (77, 1000)])
@pytest.mark.parametrize(
    ("new", "archive"),
    [(skipcts.Decompressor, ARCHIVE), (lzma.LZMADecompressor, lzma.compress(DATA))],
    ids=["skipcts", "lzma"],
)
def test_one_reading_loop_serves_this_and_lzma(new, archive, feed, limit):
    decompressor, left, output = new(), archive + b"extra", bytearray()
    while not decompressor.eof:
        piece, left = (left[:feed], left[feed:]) if decompressor.needs_input else (b"", left)
        found = decompressor.decompress(piece, limit)
        assert limit < 0 or len(found) <= limit
        output += found
    assert output == DATA
    assert decompressor.unused_data + left == b"extra"
    with pytest.raises(EOFError):
        decompressor.decompress(b"")


def test_a_flushed_compressor_refuses_more():
    compressor = skipcts.Compressor()
    assert skipcts.decompress(compressor.flush()) == b""
    with pytest.raises(ValueError, match="flushed"):
        compressor.compress(b"more")


def test_one_file_written_from_two_threads_loses_nothing(tmp_path):
    lines = [b"line %d\n" % number for number in range(3000)]
    path = tmp_path / "a.sct"
    with skipcts.open(path, "w", model=SMALL_BLOCKS) as file, ThreadPoolExecutor(2) as pool:
        list(pool.map(file.write, lines))
    assert sorted(skipcts.decompress(path.read_bytes()).splitlines(True)) == sorted(lines)


def test_one_decompressor_drained_from_two_threads_loses_nothing():
    decompressor = skipcts.Decompressor()
    decompressor.decompress(ARCHIVE, 0)
    with ThreadPoolExecutor(2) as pool:
        pieces = list(pool.map(lambda _: decompressor.decompress(b"", 100), range(90)))
    assert sorted(pieces) == sorted(DATA[at : at + 100] for at in range(0, 9000, 100))


def test_the_modes_are_where_zstd_has_them():
    compressor, decompressor = skipcts.Compressor(level=1), skipcts.Decompressor()
    assert compressor.compress(b"one", compressor.CONTINUE) == b""
    assert decompressor.decompress(compressor.compress(b"two", compressor.FLUSH_BLOCK)) == b"onetwo"
    assert decompressor.decompress(compressor.compress(b"3", compressor.FLUSH_FRAME)) == b"3"
    assert decompressor.eof
    for mode, line in (("wb", b"line"), ("wt", "line")):
        with skipcts.open(stored := io.BytesIO(), mode) as file:
            file.write(line)
            file.flush(file.FLUSH_BLOCK)
            assert skipcts.Decompressor().decompress(stored.getvalue()) == b"line"
            file.flush(file.FLUSH_FRAME)
            assert skipcts.decompress(stored.getvalue()) == b"line"
