"""An archive made with an older version as its dictionary costs little more than the changes."""

import io
import random
import struct
import zlib
from base64 import a85encode

import pytest
from hypothesis import given
from hypothesis import strategies as st

import skipcts
from skipcts import SkipCTSError
from skipcts.coding._channels import NativeEncoder
from skipcts.container.archive_file import ArchiveFile
from skipcts.container.bodies import decode_block
from skipcts.container.patched import Preface
from skipcts.container.reader import ArchiveReader
from skipcts.container.recovery import Gap, Salvage, Unchecked
from skipcts.dictionaries.primer import Primer
from skipcts.format.engines import PATCH
from skipcts.patches.echoes import Echo
from skipcts.patches.patch import Patch, transfer_patch
from skipcts.patches.sources import Source
from skipcts.planning import planner
from skipcts.transforms.numbers import Step
from skipcts.units import MIB
from tests.decoder.archive import decode
from tests.inputs import json_lines, noise
from tests.packed import gz, raw, words, zipped
from tests.versions import cases, edited, program

CASES = cases()


def patch_of(old, new, model=None, **options):
    archive = skipcts.compress(new, model=skipcts.configure(model, **options), dictionary=old)
    assert skipcts.decompress(archive, dictionary=old) == new
    return archive


def first_block(archive):
    reader = ArchiveReader(ArchiveFile(io.BytesIO(archive)))
    reader.load()
    return reader.load()


@pytest.mark.parametrize("name", CASES)
def test_a_patch_is_much_smaller_than_an_archive(name):
    old, new, options = CASES[name]
    archive = patch_of(old, new, **options)
    assert first_block(archive).block.engine == PATCH
    assert len(archive) < len(skipcts.compress(new, model=skipcts.configure(**options))) / 2


@pytest.mark.parametrize("arm", [False, True])
@pytest.mark.parametrize("options", [{"level": 1}, {}])
def test_addresses_that_move_with_their_targets_are_nearly_free(arm, options):
    old, new = program(1500, False, arm), program(1500, True, arm)
    grown_functions = 1500 // 9
    assert len(patch_of(old, new, **options)) < 24 * grown_functions


def test_a_difference_that_recurs_is_learnt():
    rng, old = random.Random(1), noise(200_000)
    changed = [
        (word + 64) % 2**32 if rng.random() < 1 / 16 else word
        for (word,) in struct.iter_unpack("<I", old)
    ]
    entropy = len(changed) * 0.3373 / 8  # of which words change
    assert len(patch_of(old, struct.pack("<50000I", *changed), level=1)) < 1.3 * entropy


def test_the_whole_of_a_large_old_version_is_followed():
    old = noise(3 * MIB)
    assert len(patch_of(old, edited(old[: 2 * MIB], 40), level=1)) < 40 * 16


def test_a_wheel_costs_only_the_edits_to_its_members():
    members = [words(20_000, seed) for seed in range(12)]
    changed = [edited(each, 2) if number % 4 == 0 else each for number, each in enumerate(members)]
    assert len(patch_of(zipped(*members), zipped(*changed), level=1)) < 400


def test_a_stream_in_ascii85_is_opened_in_both_versions():
    def document(page):
        digits = a85encode(zlib.compress(page), wrapcol=60)
        return b"%PDF-1.4\n<<>>\nstream\n" + digits + b"~>\nendstream\n"

    old, new = document(words(9000, 1)), document(edited(words(9000, 1), 3))
    archive = patch_of(old, new, level=1)
    assert len(archive) < 200
    assert decode(archive, old) == new


def test_more_of_the_same_sort_is_left_to_the_model():
    lines = json_lines(2000)
    archive = patch_of(lines[:50_000], lines[50_000:90_000], level=1)
    assert first_block(archive).block.engine != PATCH


@pytest.mark.parametrize("model", ["cts", "ctw", "skipctw", "d2ctw"])
def test_any_model_codes_the_remainder(model):
    old = noise(20_000)
    assert len(patch_of(old, old[:9000] + b"a new part " * 90 + old[9000:], model)) < 200


def test_threads_make_the_same_patch():
    old, new, options = CASES["long"]
    settings = skipcts.configure(**options)
    archives = {skipcts.compress(new, model=settings, dictionary=old, threads=n) for n in (1, 2)}
    assert len(archives) == 1


@given(
    st.binary(min_size=1, max_size=40),
    st.integers(0, 3000),
    st.integers(0, 60),
    st.integers(0, 99),
)
def test_any_edits_of_repetitive_data_round_trip(unit, size, count, seed):
    old = noise(size, seed) + unit * 60 + noise(size // 2)
    patch_of(old, edited(old + bytes(3000), count, seed), level=1)


def test_damage_to_a_patch_is_an_error_and_never_other_bytes():
    for name in ("x86", "zip", "png"):
        old, new, options = CASES[name]
        _, block, payload = first_block(patch_of(old, new, **options))
        for place in range(0, len(payload), 3):
            damaged = bytearray(payload)
            damaged[place] ^= 1 << place % 8
            try:
                assert decode_block(block, bytes(damaged), Primer(old)).data == new
            except SkipCTSError as error:
                assert "damaged" in str(error)  # noqa: PT017


def test_a_cut_patch_gives_its_start():
    old = noise(50_000)
    new = old[:20_000] + words(9000, 1) + old[20_000:]
    archive = patch_of(old, new, level=1)
    start, *rest = Salvage(io.BytesIO(archive[:-500]), None, Primer(old))
    assert isinstance(start, Unchecked)
    assert len(start.data) > 24_000
    assert new.startswith(start.data)
    assert all(isinstance(each, Gap) for each in rest)


STREAM = raw(bytes(5000))
WHOLE = [Echo(0, 100, 0)]
FORGED = {
    "outside the dictionary": (Patch([Echo(0, 100, 9999)]), 0),
    "echo's source lies outside": (Patch([Echo(0, 100, -200)]), 0),
    "runs out early": (Patch(WHOLE), 0),
    "more than it declares": (Patch(WHOLE, [Source(0, len(STREAM), Step.DEFLATE, (0, 5000))]), 99),
    "ends early": (Patch(WHOLE, [Source(0, len(STREAM), Step.DEFLATE, (4999, 2))]), 99),
    "no deflate stream": (Patch(WHOLE, [Source(len(STREAM), 99, Step.DEFLATE, (0, 9))]), 99),
    "a source lies outside": (Patch(WHOLE, [Source(0, 9999, Step.TYPE_1)]), 99),
    "no whole row": (Patch(WHOLE, [Source(0, 9, Step.ROWS, (1, 1 << 30))]), 99),
    "cannot be opened": (Patch(WHOLE, [Source(0, 9, Step.REPEAT)]), 99),
    "past the limit": (Patch(WHOLE), 1 << 26),
}


@pytest.mark.parametrize("cause", FORGED)
def test_a_forged_patch_is_refused_by_its_cause(cause):
    old, (patch, room) = STREAM + b"\xff" * 99 + noise(2000), FORGED[cause]
    _, block, _ = first_block(patch_of(old, old[200:1200], level=1))
    encoder = NativeEncoder(999)
    transfer_patch(encoder, block.size, room, patch)
    payload = Preface(1, room, encoder.finish()).to_bytes(block.size)
    with pytest.raises(SkipCTSError, match=cause):
        decode_block(block._replace(payload_size=len(payload)), payload, Primer(old))


def test_a_patch_decodes_within_the_memory_that_made_it():
    text = words(900_000, 3)
    old, new = gz(text), gz(edited(text, 5))
    archive = patch_of(old, new, level=1, memory=64 * MIB)
    assert len(archive) < 2000
    assert skipcts.decompress(archive, dictionary=old, memory_limit=64 * MIB) == new


@pytest.mark.parametrize("name", ["x86", "arm", "moved", "copies", "zip", "png", "pdf"])
def test_plain_python_decodes_a_patch(name, monkeypatch):
    old, new, options = CASES[name]
    if name != "zip":  # priming is slow in Python
        monkeypatch.setattr(planner, "plan", lambda _, body, *__: planner.unmodelled(body))
    assert decode(patch_of(old, new, **options), old) == new
