"""Streams that are compressed already: they shrink, and they come back exactly."""

import io
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skipcts
from skipcts.analysis import surprise
from skipcts.container.archive_file import ArchiveFile
from skipcts.container.blocks import Block
from skipcts.container.reader import ArchiveReader
from skipcts.container.recovery import Gap, Salvage, Unchecked
from skipcts.format.segments import Body
from skipcts.planning.opening._analysis import Analyst
from skipcts.planning.opening._inflate import Inflater
from skipcts.planning.opening.finder import Finder
from skipcts.planning.opening.opener import Opener
from skipcts.streams.budget import budget_for
from skipcts.streams.encoding import StreamEncoder
from skipcts.streams.workers import Workers
from skipcts.transforms._notes import Notes
from skipcts.transforms.closing import Closing
from skipcts.transforms.deflate.settings import MatcherSettings
from skipcts.units import KIB, MIB
from tests import packed
from tests.decoder import closing
from tests.decoder.archive import decode
from tests.inputs import ROOT, json_lines, noise, prose, records
from tests.packed import eccentric, gz, png, raw, words, zipped

CASES = packed.cases()
TEXT = prose(6000)
LONG_TEXT = b"".join(words(2000, seed) + json_lines(20) for seed in range(120))
SMALL_BLOCKS = skipcts.configure(level=1, block_size=128 * KIB)


def blocks_of(archive):
    reader = ArchiveReader(ArchiveFile(io.BytesIO(archive)))
    return [frame for frame in iter(reader.next_frame, None) if isinstance(frame, Block)]


def opened(data, room=16 * MIB):
    """Without a model. Whatever is opened must close to the same bytes."""
    streams, end, _ = Finder(room).survey(data, None, is_all=True)
    found = Opener(Body(data[:end]), streams, lambda: None).open()
    if found:
        again = Closing(found.body, len(found.body.data), found.notes, end, lambda: None)
        assert again.body().data == data[:end]
    return found


def round_trip(data, **options):
    archive = skipcts.compress(data, **options)
    assert skipcts.decompress(archive, dictionary=options.get("dictionary")) == data
    return archive


@pytest.mark.parametrize("name", CASES)
def test_opening_pays(name):
    data, options = CASES[name]
    archive = round_trip(data, model=skipcts.configure(level=1, **options))
    closed = round_trip(data, model=skipcts.configure(level=1, open=False, **options))
    assert any(block.is_opened for block in blocks_of(archive))
    assert not any(block.is_opened for block in blocks_of(closed))
    assert len(archive) < len(closed)


@pytest.mark.parametrize("name", CASES)
def test_plain_python_closes_it_again(name):
    data, _ = CASES[name]
    body, notes, *_ = opened(data)
    assert closing.Closing(body.data, notes).contents() == data


@pytest.mark.parametrize("model", ["skipcts", "cts", "d2ctw", "skipmix"])
def test_every_model_opens(model):
    (block,) = blocks_of(round_trip(gz(TEXT), model=model))
    assert block.is_opened


def test_the_papers_open_nothing():
    model = skipcts.configure("ctw", paper=True, depth=8, open=True)
    assert not blocks_of(round_trip(gz(TEXT[:2000]), model=model))[0].is_opened


@pytest.mark.parametrize("strategy", range(5))
@pytest.mark.parametrize("level", range(1, 10))
@pytest.mark.skipif("ng" in zlib.ZLIB_RUNTIME_VERSION, reason="this zlib is zlib-ng")
def test_zlib_is_guessed_at_every_level_and_strategy(level, strategy):
    data = LONG_TEXT[:90_000] + records(4, 3000)
    found = opened(gz(data, level=level, strategy=strategy))
    assert data in found.body.data
    assert len(found.notes) < 80


def test_a_zlib_stream_that_was_flushed_after_each_line_is_found():
    assert opened(b"x\x9c" + raw(json_lines(200), flush_every=30)).names == {"zlib stream": 1}


def test_each_sort_of_stream_is_named():
    names = opened(packed.pdf() + zipped(png(30, 30)) + gz(TEXT) + zlib.compress(TEXT[9:])).names
    assert names == {
        "PDF stream": 2,
        "ASCII85 stream": 3,
        "zlib stream": 2,
        "Type 1 font": 1,
        "zip member": 1,
        "PNG picture": 1,
        "gzip stream": 1,
    }


@settings(max_examples=40)
@given(st.integers(0, 2**30), st.sampled_from([0, 0.01, 0.3]))
def test_any_valid_stream_is_rebuilt_or_left_closed(seed, whims):
    data = TEXT[:2500] + records(3, 200) + bytes(600)
    stream = eccentric(data, seed, whims)
    assert zlib.decompress(stream, -15) == data
    found = opened(gz(data, stream))
    assert found or whims


SPOILT = [CASES[name][0] for name in ("gzip", "flushed", "eccentric", "zip", "png", "pdf")]
PLACES = st.integers(0, 9999)


@settings(max_examples=300)
@given(
    st.sampled_from(SPOILT), st.sampled_from(SPOILT), PLACES, st.lists(st.tuples(PLACES, PLACES))
)
def test_cut_damaged_and_joined_streams_come_back(first, second, cut, damage):
    data = bytearray(first[:cut] + second)
    for place, byte in damage[:3]:
        data[place % len(data)] = byte % 256
    if found := opened(bytes(data)):
        assert found.names


@settings(max_examples=25)
@given(st.lists(st.tuples(st.sampled_from(SPOILT), PLACES), min_size=1, max_size=5), PLACES)
def test_streams_come_back_however_the_blocks_cut_them(parts, gap):
    data = noise(gap) + b"".join(part[: 2 * cut] for part, cut in parts)
    round_trip(data, model=skipcts.configure(level=1, block_size=4096 << gap % 3))


def test_the_png_suite_comes_back():
    paths = sorted(
        [*ROOT.glob("corpora/pngsuite/*.png"), *ROOT.glob("../*/corpora/pngsuite/*.png")]
    )
    if not paths:
        pytest.skip("PngSuite is not in corpora/pngsuite")
    assert sum(opened(path.read_bytes()) is not None for path in paths) > len(paths) // 2
    round_trip(b"".join(path.read_bytes() for path in paths), level=1)


@pytest.mark.parametrize(
    ("data", "block_size"),
    [
        (gz(LONG_TEXT, memory=4), 128 * KIB),
        (png(100, 1200, memory=4), 128 * KIB),
        (gz(zipped(*[words(20_000, seed) for seed in range(90)]), memory=4), 512 * KIB),
    ],
    ids=["gzip", "png", "nested"],
)
def test_a_long_stream_goes_on_through_blocks_of_the_opened_size(data, block_size):
    model = skipcts.configure(level=1, block_size=block_size)
    archive = round_trip(data, model=model)
    blocks = blocks_of(archive)
    assert len(blocks) > 3
    assert all(block.is_opened for block in blocks[:-1])
    assert len(archive) < 0.9 * len(data)
    compressor = skipcts.Compressor(model=model, threads=3)
    pieces = [compressor.compress(data[at : at + 777]) for at in range(0, len(data), 777)]
    assert b"".join(pieces) + compressor.flush() == archive
    with skipcts.open(io.BytesIO(archive)) as file:
        assert (file.seek(len(data) // 2), file.read(99))[1] == data[len(data) // 2 :][:99]


def test_damage_loses_only_its_own_block():
    data = gz(LONG_TEXT, memory=4)
    archive = bytearray(skipcts.compress(data, model=SMALL_BLOCKS))
    first, second, *_ = blocks_of(bytes(archive))
    archive[first.payload_size + 2000] ^= 1
    before, gap, *after = Salvage(io.BytesIO(archive), None)
    assert (before, gap) == (data[: first.size], Gap(second.size))
    assert b"".join(after) == data[first.size + second.size :]


def test_damage_spares_the_streams_before_the_last_check():
    data = zipped(*[words(20_000, seed) for seed in range(30)])
    archive = bytearray(skipcts.compress(data))
    archive[-2000] ^= 1
    start, gap = Salvage(io.BytesIO(archive), None)
    assert (start, gap) == (data[: len(start)], Gap(len(data) - len(start)))
    assert len(start) > 0.8 * len(data)


def test_a_cut_block_gives_the_streams_that_are_whole():
    data = zipped(*[words(3000, seed) for seed in range(9)])
    archive = skipcts.compress(data)
    start, *_ = Salvage(io.BytesIO(archive[: len(archive) * 2 // 3]), None)
    assert isinstance(start, Unchecked)
    assert data.startswith(start.data)
    assert len(start.data) > len(data) // 3


@pytest.mark.parametrize("block_size", [None, 16 * KIB])
def test_a_second_copy_costs_almost_nothing(block_size):
    data = gz(TEXT, eccentric(TEXT, 2))

    def cost(is_open):
        model = skipcts.configure(level=3, block_size=block_size, open=is_open)
        one, two = (round_trip(data + noise(20_000) + more, model=model) for more in (b"", data))
        return len(two) - len(one)

    assert cost(is_open=True) <= cost(is_open=False) + 16


def test_a_patch_copies_the_members_that_are_the_same_and_opens_the_others():
    members, added = [noise(700, seed) * 2 for seed in range(4)], json_lines(30)
    old, new = zipped(*members), zipped(*members[:2], added, *members[2:])
    archive = round_trip(new, level=1, dictionary=old)
    (block,) = blocks_of(archive)
    assert block.is_opened
    assert len(archive) < len(new) // 4
    assert decode(archive, old) == new


def test_a_stream_that_expands_too_far_stays_closed():
    assert opened(gz(bytes(8 * MIB))) is None


def test_streams_are_opened_only_so_deep():
    data = TEXT
    for depth in range(10):
        data = gz(words(900, depth) + data)
    assert opened(data).names == {"gzip stream": 5}


def test_the_matcher_gives_up_at_its_limit_of_work():
    data = bytes(b"ab"[byte & 1] for byte in noise(60_000))
    analyst, notes = Analyst(), Notes(None, MIB)
    analyst.take(raw(data, level=9), 0, data, 0)
    analyst.record(MatcherSettings(1, 32, 258, 258, 4096), notes)
    assert notes.failed
    assert notes.count < 3000


def test_a_stream_of_empty_blocks_is_given_up_early():
    inflated = Inflater().inflate(b"\x02\x08\x20\x80\x00" * 100_000, 0, b"", MIB)
    assert inflated.boundaries[-1].bit < 1000


def test_many_false_starts_take_little_work():
    stored_blocks = (packed.GZIP_HEAD + b"\0\x0a\0\xf5\xff") * 20_000
    assert opened(stored_blocks + b"stream\n" * 50_000 + b"eexec " * 20_000) is None


def test_the_progress_counts_the_original_bytes():
    data, told = gz(LONG_TEXT, memory=4), []
    encoder = StreamEncoder(budget_for(SMALL_BLOCKS, None), Workers(progress=told.append))
    list(encoder.write(memoryview(data))), list(encoder.finish())
    assert sum(told) == len(data)
    assert encoder.opened == {"gzip stream": 1}


def test_the_memory_that_compressed_it_is_enough_to_decompress_it():
    data, memory = gz(LONG_TEXT * 8), 38 * MIB
    archive = skipcts.compress(data, model=skipcts.configure(level=1, memory=memory))
    assert skipcts.decompress(archive, memory_limit=memory) == data


def test_the_opened_bytes_count_towards_the_memory():
    archive = skipcts.compress(gz(LONG_TEXT * 8), level=1)
    (block,) = blocks_of(archive)
    with pytest.raises(skipcts.SkipCTSError, match="decoding needs"):
        skipcts.decompress(archive, memory_limit=32 * MIB + 5 * 8 * len(LONG_TEXT))
    assert block.table > 5 * (8 * len(LONG_TEXT) - block.size)


@settings(max_examples=300)
@given(st.sampled_from(SPOILT), PLACES, st.binary(min_size=1, max_size=40))
def test_damaged_notes_give_an_error_or_bytes_and_never_a_crash(data, place, damage):
    body, notes, *_ = opened(data)
    place %= len(notes)
    notes = notes[:place] + damage + notes[place + len(damage) :]
    try:
        closed = Closing(body, len(body.data), notes, len(data), lambda: None).body()
    except skipcts.SkipCTSError:
        return
    assert len(closed.data) <= len(data)


def test_explain_says_what_was_opened():
    found = surprise.measure("name", zipped(TEXT, json_lines(99)), skipcts.configure())
    assert found.summary().startswith("opened 2 zip members")
    assert TEXT in found.data
