"""Filters, curves and links: each is chosen where it pays, and none can lose a byte."""

import random

import pytest

import skipcts
from skipcts.format.segments import Body
from skipcts.planning import planner
from skipcts.transforms.filters import FLOATING, X86, Arm64, Ranks, X86Calls
from tests.inputs import TEXT, noise, specialities, wav

INPUTS = specialities()
# Bytes that the filters treat specially, and the tops of floats that are not ordinary.
AWKWARD = b"\x00\x00\x01\x05\x0f\x40\x48\x7f\x80\x84\x8d\x90\x94\x97\xe8\xe9\xf0\xf8\xff\xff"


def any_filter(rng):
    form = rng.randrange(FLOATING + 1)
    ranks = Ranks(
        width=rng.choice([4, 8]) if form == FLOATING else rng.randint(1, 8),
        form=form,
        big_endian=rng.random() < 0.5,
        decimals=rng.choice([0, 0, 1, 3, 10]),
        divisor=rng.choice([1, 1, 2, 60, 10**9, 2**63]),
        lag=rng.choice([0, 0, 1, 3, 99]),
    )
    return rng.choice([X86(), X86Calls(), Arm64(rng.randrange(4096)), ranks, ranks])


@pytest.mark.parametrize("seed", range(4))
def test_every_filter_round_trips_any_bytes_and_keeps_to_its_range(seed):
    rng, changed = random.Random(seed), 0
    for _ in range(1500):
        chosen, size = any_filter(rng), rng.randrange(1, 200)
        original = bytes(rng.choices(rng.choice([AWKWARD, range(256), b"\0\0\0\x40"]), k=size))
        start, end = sorted(rng.sample(range(size + 1), 2))
        data = bytearray(original)
        chosen.apply(data, start, end)
        if data != original:
            changed += 1
        assert (data[:start], data[end:]) == (original[:start], original[end:]), chosen
        chosen.apply(data, start, end, undo=True)
        assert data == original, chosen
    assert changed > 500


@pytest.mark.parametrize("model", [{"level": 1}, {"level": 6}, {"level": 9}, {"model": "skipcts"}])
@pytest.mark.parametrize("name", INPUTS)
def test_each_speciality_round_trips_even_when_it_is_cut_or_repeated(name, model):
    data = INPUTS[name][:-3] + TEXT[:501] + INPUTS[name][:5000]
    assert skipcts.decompress(skipcts.compress(data, **model)) == data


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("mono", lambda kind: kind.numbers and kind.filter.width == 2),
        ("stereo", lambda kind: kind.numbers and kind.numbers.channels == 2),
        ("grey", lambda kind: kind.numbers and 80 in kind.numbers.curves[0].taps),
        ("floats", lambda kind: kind.numbers and kind.filter.floating),
        ("decimals", lambda kind: kind.numbers and kind.filter.decimals == 3),
        ("times", lambda kind: kind.numbers and kind.filter.divisor % 1000 == 0),
        ("csv", lambda kind: kind.columns and kind.columns.links),
        ("json", lambda kind: kind.columns and kind.columns.separator == ord(":")),
        ("x86", lambda kind: isinstance(kind.filter, X86)),
        ("arm64", lambda kind: isinstance(kind.filter, Arm64)),
    ],
)
def test_the_encoder_finds_each_speciality(name, expected):
    plan = planner.plan(skipcts.configure(level=6), Body(INPUTS[name]))
    assert any(map(expected, plan.recipe.kinds))


@pytest.mark.parametrize("contents", [TEXT[:40_000], noise(40_000)], ids=["text", "noise"])
@pytest.mark.parametrize(
    "header",
    [wav(20_000)[:44], b"P6 100 133 255\n", b"P5 999999 999999 65535\n", INPUTS["floats"][:73]],
    ids=["wav", "ppm", "huge", "npy"],
)
def test_a_false_header_costs_at_most_one_percent(header, contents):
    unrecognised = header.swapcase() + contents
    archive = skipcts.compress(header + contents, level=6)
    assert skipcts.decompress(archive) == header + contents
    assert len(archive) <= 1.01 * len(skipcts.compress(unrecognised, level=6))
