"""A flush keeps the model, costs a few bytes, and leaves all that was written decodable."""

import io
import zlib
from itertools import accumulate

import pytest
from hypothesis import given
from hypothesis import strategies as st

import skipcts
from skipcts import SkipCTSError
from skipcts.container.recovery import Corrected, Gap, Salvage
from skipcts.format.engines import LOG
from skipcts.streams.summary import summarise
from tests.decoder.archive import decode
from tests.flushing import cases, flushed
from tests.inputs import log_lines, noise, wav
from tests.samples import SMALL_BLOCKS
from tests.streams.test_opening import blocks_of

LINES = log_lines(400)
DATA = b"".join(LINES)
SENT = flushed(LINES, model=SMALL_BLOCKS)
ARCHIVE = b"".join(SENT)


class Pipe(io.RawIOBase):
    def __init__(self, data, step):
        self.file, self.step = io.BytesIO(data), step

    def readable(self):
        return True

    def readinto(self, buffer):
        return self.file.readinto(memoryview(buffer)[: self.step])


def salvaged(archive):
    return list(Salvage(io.BytesIO(archive), None))


def test_every_model_gives_each_line_as_soon_as_it_is_flushed(model):
    lines, decompressor = [*LINES[:20], noise(50), b"\0", *LINES[:2]], skipcts.Decompressor()
    sent = flushed(lines, model=model)
    assert [decompressor.decompress(each) for each in sent] == [*lines, b""]
    assert decompressor.eof
    assert skipcts.decompress(b"".join(sent)) == b"".join(lines)


@pytest.mark.parametrize("level", [None, 1, 6, 9])
def test_a_flushed_log_is_much_smaller_than_zlib_makes_it(level):
    peer = zlib.compressobj()
    theirs = sum(len(peer.compress(line) + peer.flush(zlib.Z_SYNC_FLUSH)) for line in LINES)
    assert sum(map(len, flushed(LINES, level=level))) < 0.7 * theirs


def test_a_flush_costs_a_few_bytes_and_an_empty_one_none():
    compressor = skipcts.Compressor(level=1)
    for data in (DATA * 4, noise(99), LINES[0]):
        compressor.compress(data, skipcts.FLUSH_BLOCK)
    assert len(compressor.compress(LINES[1], skipcts.FLUSH_BLOCK)) < 12
    assert len(compressor.compress(noise(100, 1), skipcts.FLUSH_BLOCK)) == 105
    assert compressor.flush(skipcts.FLUSH_BLOCK) == b""


def test_a_log_starts_afresh_at_the_block_size_for_threads_and_seeks():
    assert [block.engine for block in blocks_of(ARCHIVE)] == [LOG] * (len(DATA) // 4096 + 1)
    assert summarise(io.BytesIO(ARCHIVE))[:2] == (len(DATA), len(ARCHIVE))
    assert skipcts.decompress(ARCHIVE, threads=2) == DATA
    damaged = ARCHIVE[:200] + bytes(9) + ARCHIVE[209:]
    with skipcts.open(io.BytesIO(damaged)) as file:
        assert (file.seek(20_000), file.read(5000))[1] == DATA[20_000:25_000]


def test_a_long_flush_of_other_data_than_text_gets_a_fitted_block():
    sound = wav(50_000)
    archive = b"".join(flushed([LINES[0], sound, LINES[1]], level=1))
    assert skipcts.decompress(archive) == LINES[0] + sound + LINES[1]
    assert len(archive) < len(skipcts.compress(sound, level=1)) + 400


def test_blocks_copy_from_before_a_log():
    block, model = noise(4096), SMALL_BLOCKS
    archive = b"".join(flushed([block + LINES[0], LINES[1], block], model=model))
    assert skipcts.decompress(archive) == block + LINES[0] + LINES[1] + block
    assert len(archive) < 4096 + 400


@given(
    st.lists(st.tuples(st.integers(0, 6000), st.booleans(), st.booleans()), max_size=8),
    st.integers(1, 900),
)
def test_any_writes_and_flushes_decode_by_every_reader(steps, step):
    compressor, decompressor = skipcts.Compressor(model=SMALL_BLOCKS), skipcts.Decompressor()
    data = archive = seen = b""
    for size, is_noise, flushes in steps:
        data += (new := noise(size) if is_noise else DATA[size : 2 * size])
        archive += (sent := compressor.compress(new, skipcts.FLUSH_BLOCK if flushes else 0))
        for start in range(0, len(sent), step):
            seen += decompressor.decompress(sent[start : start + step])
        assert seen == data or not flushes
    archive += compressor.flush()
    assert skipcts.decompress(archive) == b"".join(salvaged(archive)) == data
    for pipe in (Pipe(archive * 2, step), io.BufferedReader(Pipe(archive * 2, step))):
        with skipcts.open(pipe) as file:
            assert file.read() == data * 2


@pytest.mark.parametrize("following", [b"", bytes(600)])
def test_a_cut_at_any_byte_gives_every_whole_line_and_nothing_else(following):
    lines = [*LINES[:8], noise(40), b"a" * 3400 + b"\n", *LINES[8:14]]
    sent = flushed(lines, model=SMALL_BLOCKS)
    archive, ends = b"".join(sent), list(accumulate(map(len, sent[:-1])))
    for cut in range(ends[0], len(archive) - 9):
        torn = archive[:cut] + following
        whole = [line for line, end in zip(lines, ends, strict=True) if torn[:end] == archive[:end]]
        assert salvaged(torn) == [*whole, Gap(None)]


def test_a_stream_that_follows_a_torn_one_is_recovered_too():
    second = b"".join(flushed(LINES[5:7], level=1))
    start = len(b"".join(SENT[:3]))
    for cut in range(start, start + len(SENT[3])):
        assert salvaged(ARCHIVE[:cut] + second) == [*LINES[:3], Gap(None), *LINES[5:7]]


def test_damage_loses_only_the_rest_of_its_block():
    place = len(b"".join(SENT[:10])) + 2
    pieces = salvaged(ARCHIVE[:place] + b"\xff" + ARCHIVE[place + 1 :])
    lost = blocks_of(ARCHIVE)[0].size - len(b"".join(LINES[:10]))
    assert pieces[:11] == [*LINES[:10], Gap(lost)]
    assert b"".join(pieces[11:]) == DATA[blocks_of(ARCHIVE)[0].size :]


def test_no_flipped_bit_gives_a_false_line():
    lines = LINES[:5]
    archive = b"".join(flushed(lines, level=1))
    for place in range(len(archive)):
        damaged = bytearray(archive)
        damaged[place] ^= 1 << place % 8
        try:
            assert skipcts.decompress(damaged) == b"".join(lines)
        except SkipCTSError:
            found = [each for each in salvaged(damaged) if not isinstance(each, Gap | Corrected)]
            assert found == lines[: len(found)]


@pytest.mark.parametrize("as_file", [io.BytesIO, lambda data: Pipe(data, 77)])
def test_a_log_that_is_still_open_gives_its_lines_and_then_an_error(as_file):
    with skipcts.open(as_file(b"".join(SENT[:100]) + SENT[100][:3])) as file:
        assert [file.readline() for _ in range(100)] == LINES[:100]
        with pytest.raises(EOFError):
            file.readline()


def test_a_dictionary_primes_a_log():
    dictionary = skipcts.train_dictionary(LINES[100:])
    with_it, without = (flushed(LINES[:9], level=1, dictionary=d) for d in (dictionary, None))
    assert skipcts.decompress(b"".join(with_it), dictionary=dictionary) == b"".join(LINES[:9])
    assert sum(map(len, with_it)) < sum(map(len, without)) - 40


@pytest.mark.parametrize("name", ["skipcts", "level-1", "level-7"])
def test_plain_python_decodes_a_log(name):
    lines, options = cases()[name]
    model = skipcts.configure(options["model"], block_size=4096)
    assert decode(b"".join(flushed(lines[9:], model=model))) == b"".join(lines[9:])
