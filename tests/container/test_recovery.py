"""Recovery gives every intact block, each byte in its place, and nothing else."""

import errno
import io
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import skipcts
from skipcts.container.recovery import Corrected, Gap, Salvage, Unchecked
from skipcts.planning.fit.levels import EFFORTS
from skipcts.units import KIB, MIB
from tests.container.forging import block_1, frames, header, stored_1
from tests.inputs import TEXT, golden, machine_code, noise
from tests.paged import edited_repeats
from tests.samples import SMALL_BLOCKS


def packed(data):
    return skipcts.compress(data, model=SMALL_BLOCKS)


DATA = TEXT[: 3 * 4096]
ARCHIVES = {1: golden("level-2-blocks.sct"), 2: packed(DATA)}
INNER = {1: stored_1(noise(9000, 7)) + golden("level-2-blocks.sct"), 2: packed(TEXT)}
both_formats = pytest.mark.parametrize("archive", ARCHIVES.values(), ids=ARCHIVES)


def salvaged(archive):
    return list(Salvage(io.BytesIO(archive) if isinstance(archive, bytes) else archive, 1 << 30))


def blocks_of(data):
    return [data[start : start + 4096] for start in range(0, len(data), 4096)]


def changed(archive, start, replacement):
    return archive[:start] + replacement + archive[start + len(replacement) :]


def flipped(archive, bit):
    return changed(archive, bit // 8, bytes([archive[bit // 8] ^ 1 << bit % 8]))


def count_true_bytes(pieces, data):
    offset = count = 0
    for piece in pieces:
        if isinstance(piece, Gap):
            offset += piece.size or 0
        elif not isinstance(piece, Corrected):
            piece = piece.data if isinstance(piece, Unchecked) else piece
            assert piece == data[offset : offset + len(piece)]
            offset, count = offset + len(piece), count + len(piece)
    return count


@both_formats
def test_an_intact_archive_comes_back_whole_with_or_without_padding(archive):
    assert salvaged(archive + bytes(99) + archive + bytes(5)) == 2 * blocks_of(
        skipcts.decompress(archive)
    )


@both_formats
@pytest.mark.parametrize("offset", [0, 6, 200])
def test_a_damaged_block_is_a_gap_of_its_size(archive, offset):
    expected, start = blocks_of(skipcts.decompress(archive)), len(b"".join(frames(archive)[:2]))
    expected[1] = Gap(4096)
    assert salvaged(changed(archive, start + offset, b"damage")) == expected


@both_formats
def test_one_flipped_bit_in_a_header_or_a_head_is_corrected(archive):
    data = skipcts.decompress(archive)
    for bit in range(0, 8 * (len(frames(archive)[0]) + 9), 5):
        pieces = salvaged(flipped(archive, bit))
        may_lose = 0 if bit < 8 * len(frames(archive)[0]) else 4096
        assert count_true_bytes(pieces, data) >= len(data) - may_lose
        assert pieces != blocks_of(data), "the damage must be reported"


@pytest.mark.parametrize("replacement", [b"", bytes(17), b"x" * 30])
def test_format_2_survives_the_loss_of_its_header(replacement):
    pieces = salvaged(replacement + b"".join(frames(ARCHIVES[2])[1:]))
    assert count_true_bytes(pieces, DATA) == len(DATA)


@pytest.mark.parametrize(
    ("outer", "inner"), [(stored_1, 1), (stored_1, 2), (packed, 1), (packed, 2)]
)
@settings(max_examples=60)
@given(st.integers(0, 60) | st.integers(4000, 4200) | st.integers(0, 9000), st.integers(0, 700))
def test_an_archive_inside_is_never_taken_for_the_outer_one(outer, inner, start, length):
    data = INNER[inner] + noise(5000, 1)
    archive = outer(data)
    damaged = changed(archive, start, bytes(length)) if length % 3 else flipped(archive, 8 * start)
    try:
        pieces = salvaged(damaged)
    except skipcts.SkipCTSError:
        pieces = []
    assert count_true_bytes(pieces, data) >= len(data) - 8192 or (outer is stored_1 and start < 16)


@both_formats
@pytest.mark.parametrize("cut", [1, 2, 5, 40, 900])
@pytest.mark.parametrize("later", ARCHIVES.values(), ids=ARCHIVES)
def test_a_stream_after_one_that_was_cut_is_kept(archive, cut, later):
    expected, pieces = blocks_of(skipcts.decompress(later)), salvaged(archive[:-cut] + later)
    data = skipcts.decompress(archive)
    assert pieces[-len(expected) :] == expected
    assert count_true_bytes(pieces[: -len(expected)], data) >= len(data) - 8192
    assert Gap(None) in pieces


def test_a_cut_block_gives_its_start_as_unchecked():
    archive = skipcts.compress(TEXT, level=3)
    start, gap, _ = salvaged(archive[: len(archive) // 2] + bytes(512))
    assert TEXT.startswith(start.data)
    assert len(TEXT) // 3 < len(start.data) == len(TEXT) - gap.size


def test_a_payload_that_lost_its_middle_is_no_cut_block():
    archive = skipcts.compress(TEXT, level=3)
    assert count_true_bytes(salvaged(archive[:500] + archive[900:]), TEXT) == 0


def test_copies_of_lost_bytes_are_gaps():
    data = noise(8192) + noise(1000, 1) + noise(8192)[3096:6192]
    pieces = salvaged(changed(packed(data), 99, b"damage"))
    assert pieces == [Gap(4096), data[4096:8192], data[8192:9192], Gap(1000), data[10_192:]]


def test_a_block_of_another_file_is_left_out():
    ours, theirs = frames(ARCHIVES[2]), frames(packed(DATA[::-1]))
    pieces = salvaged(b"".join([*ours[:2], theirs[2], *ours[3:]]))
    assert pieces == [DATA[:4096], Gap(4096), DATA[8192:]]


def test_a_huge_gap_is_refused():
    archive = header([1, 512, 26]) + block_1(1000, bytes(1000), number=1000, stored=True)
    with pytest.raises(skipcts.SkipCTSError, match="above the limit"):
        salvaged(archive)


def test_sectors_that_cannot_be_read_are_gaps():
    class Failing(io.BytesIO):
        def read(self, size):
            if self.tell() < 6144 and self.tell() + size > 5632:
                raise OSError(errno.EIO, "Input/output error")
            return super().read(size)

    data = noise(3 * 4096)
    assert salvaged(Failing(packed(data))) == [data[:4096], Gap(4096), data[8192:]]


def test_a_file_may_shrink_meanwhile():
    file = io.BytesIO(ARCHIVES[2])
    pieces = iter(Salvage(file, 1 << 30))
    first, _ = next(pieces), file.truncate(len(ARCHIVES[2]) // 2)
    assert 4096 <= count_true_bytes([first, *pieces], DATA) < 8192


def test_a_foreign_file_is_named():
    with pytest.raises(skipcts.SkipCTSError, match="nothing can be recovered: not a skipcts"):
        salvaged(TEXT)


@pytest.fixture(scope="module", params=[1, 7], ids=["pages", "skipmix"])
def checked(request):
    """An archive of one block with checks in it. It is quick to code, and it has a filter."""
    data = edited_repeats(MIB, spacing=333) + machine_code(150_000)
    with mock.patch.dict(EFFORTS, {7: EFFORTS[1]._replace(shortest_copy=8192)}):
        return data, skipcts.compress(data, level=request.param)


@pytest.mark.parametrize("damage", ["flip", "drop", "blank"])
def test_what_comes_before_damage_within_a_block_is_recovered(checked, damage):
    data, archive = checked
    at = len(archive) - 99
    damaged = {
        "flip": flipped(archive, 8 * at),
        "drop": archive[:at] + archive[at + 9 :],
        "blank": changed(archive, at, bytes(40)),
    }
    pieces = salvaged(damaged[damage])
    assert len(data) - 256 * KIB <= count_true_bytes(pieces, data) < len(data)
    assert not any(isinstance(piece, Unchecked) for piece in pieces)


def test_nothing_false_comes_from_a_block_with_checks_wherever_it_is_damaged_or_cut(checked):
    data, archive = checked
    places = [60, 200, *range(len(archive) // 5, len(archive), len(archive) // 3)]
    for damaged in (lambda at: flipped(archive, 8 * at), lambda at: archive[:at]):
        counts = [count_true_bytes(salvaged(damaged(at)), data) for at in places]
        assert counts == sorted(counts)
        assert counts[0] < MIB <= counts[-1]
