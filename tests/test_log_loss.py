"""skipcts.log_loss gives each byte its part of the real archive."""

import io

import numpy as np
import pytest

import skipcts
from skipcts.coding._channels import NativeDecoder
from skipcts.container.archive_file import ArchiveFile
from skipcts.container.opened import parts_of
from skipcts.container.patched import PatchReading
from skipcts.container.reader import ArchiveReader, Loaded
from skipcts.engines.payload import Payload, PayloadReading
from skipcts.format.engines import MESSAGE, PATCH, STORED
from tests import forms, packed, versions
from tests.inputs import TEXT, json_lines, noise, prose, specialities
from tests.samples import SMALL_BLOCKS

SLACK = 12  # bytes for each block: its coders end on whole words, and a patch has a few sizes


def payloads_less_recipes(archive, content):
    """In bytes, and the count of blocks."""
    reader, size, count = ArchiveReader(ArchiveFile(io.BytesIO(archive))), 0, 0
    while loaded := reader.load():
        if not isinstance(loaded, Loaded):
            continue
        _, block, payload = loaded
        size, count = size + len(payload), count + 1
        if block.engine in (STORED, MESSAGE):
            continue
        opened_size, table, _, rest = parts_of(block, payload)
        inner, teaching = Payload(block.engine, table, rest, opened_size), content
        if block.engine == PATCH:
            patch = PatchReading(inner, content, lambda: None)
            inner, teaching = patch.rest, patch.teaching()
        if inner.size:
            channel = NativeDecoder(inner.data)
            PayloadReading(inner.engine, inner.table, channel, inner.size, teaching)
            size -= channel.bits / 8
    return size, count


def checked_bits(data, content=None, slack=SLACK, **options):
    bits = skipcts.log_loss(data, **options)
    size, blocks = payloads_less_recipes(skipcts.compress(data, **options), content)
    assert bits.shape == (len(data),)
    assert (bits >= 0).all()
    assert 0 <= size - bits.sum() / 8 <= slack * blocks
    return bits


def test_it_sums_to_the_archive_less_its_framing_and_recipe(model):
    checked_bits(TEXT[:1500], model=model)


@pytest.mark.parametrize("name", ["stereo", "floats", "csv", "x86"])
@pytest.mark.parametrize("level", [None, 6])
def test_it_does_so_for_each_sort_of_data(name, level):
    checked_bits(specialities()[name], level=level)


def test_it_does_so_with_many_copies_and_blocks():
    data = b"".join(noise(300, n % 5) + prose(200, seed=n) for n in range(60))
    checked_bits(data, level=1)
    checked_bits(data + noise(9000), model=SMALL_BLOCKS)


def test_it_does_so_across_the_checks_of_a_long_block():
    checked_bits(packed.words(600_000, 1), slack=SLACK + 6)


@pytest.mark.parametrize("name", ["zip", "twice", "png", "pdf", "copies"])
def test_it_does_so_for_opened_streams(name):
    data, options = packed.cases()[name]
    checked_bits(data, model=skipcts.configure(level=1, **options))


@pytest.mark.parametrize("name", ["x86", "moved", "copies", "zip"])
def test_it_does_so_for_patches(name):
    old, new, options = versions.cases()[name]
    checked_bits(new, old, 2 * SLACK, model=skipcts.configure(**options), dictionary=old)


def test_it_does_so_for_a_message():
    lines = json_lines(200).splitlines()
    dictionary = skipcts.train_dictionary(lines[:-1])
    for message in (lines[-1], lines[-1] + b"\n"):
        bits = skipcts.log_loss(message, dictionary=dictionary)
        assert bits.sum() / 8 == pytest.approx(len(dictionary.compress(message)), abs=1.5)


def test_a_surprise_costs_where_it_lies():
    text = (
        (b"all work and no play " * 100).replace(b"play", b"QXZJ", 81).replace(b"QXZJ", b"play", 80)
    )
    assert 0 <= skipcts.log_loss(text)[100:].argmax() + 100 - text.index(b"QXZJ") < 4


def test_the_bytes_of_a_copy_share_its_cost_and_stored_ones_cost_eight():
    bits = skipcts.log_loss(noise(9000) * 2, level=1)
    assert bits[:9000].mean() == pytest.approx(8, abs=0.01)
    assert len(set(bits[9100:])) == 1
    assert (skipcts.log_loss(noise(99)) == 8).all()
    assert skipcts.log_loss(b"").shape == (0,)


def test_the_cost_of_an_opened_form_stays_where_it_arises():
    text = forms.cases()["utf-16"]
    bits = skipcts.log_loss(text + text[2:], level=6)
    assert np.mean(bits[len(text) + 200 :]) < np.mean(bits[: len(text)]) / 10
