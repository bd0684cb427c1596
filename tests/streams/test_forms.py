"""The same data compresses as well, however it was saved, and always comes back as it was."""

import io
import lzma
import math
import random
import struct

import pytest

import skipcts
from skipcts.container.recovery import Salvage
from skipcts.contexts import sources
from skipcts.format.segments import Body
from skipcts.planning import planner
from skipcts.planning.fit import growth, skipmix
from skipcts.planning.forms.finder import find_forms
from skipcts.planning.layers import open_layers
from skipcts.planning.survey.allowance import Allowance
from skipcts.planning.survey.programs import Programs
from skipcts.transforms import forms as transforms
from skipcts.transforms._counts import to_counts, to_floats
from skipcts.transforms._notes import Notes
from skipcts.transforms.filters import X86Calls
from skipcts.transforms.grids import Grid
from skipcts.transforms.numbers import Step
from tests import forms
from tests.decoder import archive as plain
from tests.inputs import TEXT, csv, noise, npy, prose, records, specialities
from tests.packed import gz

CASES = forms.cases()


def size(data, level=3, **options):
    archive = skipcts.compress(data, model=skipcts.configure(level=level, **options))
    assert skipcts.decompress(archive) == data
    return len(archive)


def steps(data):
    return {found.step for found in find_forms(Body(data), [], 1 << 24)}


def kinds(data):
    return planner.plan(skipcts.configure(level=6), Body(data)).recipe.kinds


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32", "utf-32-be"])
@pytest.mark.parametrize(
    "text",
    [csv(900).decode(), forms.russian(30_000), forms.chinese(50_000)],
    ids=["table", "russian", "chinese"],
)
def test_wide_text_costs_what_utf_8_does(text, encoding):
    assert size(b"odd" + text.encode(encoding)) < 1.01 * size(text.encode()) + 40


@pytest.mark.parametrize("end", ["\r", "\r\n", "\x85", "\u2028"])
def test_any_line_end_is_a_line_end(end):
    table = csv(1500)
    assert size(table.replace(b"\n", end.encode())) < 1.05 * size(table)


def test_wide_text_is_found_within_a_stream_and_across_blocks():
    text = prose(60_000).decode()
    narrow = size(text.encode(), block_size=1 << 15)
    assert size(gz(text.encode("utf-16"))) < 1.02 * size(text.encode()) + 80
    assert size(b"x" + 2 * text.encode("utf-16"), block_size=1 << 16) < 1.05 * narrow + 200


def test_text_that_would_outgrow_the_block_stays_as_it_is():
    data = forms.chinese(20_000).encode("utf-16-le")
    assert find_forms(Body(data), [], 2 * len(data))
    assert not find_forms(Body(data), [], len(data))


@pytest.mark.parametrize("name", ["text", "noise", "records", "small numbers", *specialities()])
def test_other_data_is_taken_for_no_form(name):
    others = {
        "text": TEXT.replace(b"e ", b"\0 "),
        "noise": noise(99_999),
        "small numbers": forms.floats("<i", [78 + n // 200 for n in forms.counts(9000)]),
        "records": records(12, 5000),
    }
    assert not steps((others | specialities())[name])


@pytest.mark.parametrize("order", ["little", "big"])
@pytest.mark.parametrize(("channels", "width"), [(1, 2), (2, 2), (2, 3), (6, 3), (1, 4)])
def test_samples_need_no_header(channels, width, order):
    count = 24_000 // channels
    told = size(forms.riff(forms.pcm(count, channels, width, "little"), channels, width))
    assert size(b"some other header" + forms.pcm(count, channels, width, order)) < 1.02 * told


def test_a_wav_is_read_whatever_comes_before_its_format():
    samples = forms.floats(
        "<f", [math.sin(n / 9) + byte / 9999 for n, byte in enumerate(noise(4000))]
    )
    data = forms.riff(samples, 2, 4, tag=3, before=bytes(9001))
    (kind,) = (kind for kind in kinds(data) if kind.numbers)
    assert (kind.filter.floating, kind.numbers.channels) == (True, 2)


def test_a_wrong_header_loses_to_the_data():
    samples = forms.pcm(30_000, 1, 2, "big")
    assert size(forms.riff(samples, 2, 3)) < 1.05 * size(samples)


def test_a_header_does_not_spoil_the_first_predictions():
    values = [math.sin(n / 9) * math.cos(n / 71) + byte / 1e7 for n, byte in enumerate(noise(9000))]
    assert size(npy(b"<f8", "d", values)) < size(forms.floats("<d", values)) + 200


@pytest.mark.parametrize(
    ("code", "scale"),
    [
        ("<d", math.radians),
        ("<d", lambda n: n * math.pi / 180),
        (">d", lambda n: n / 3),
        ("<d", lambda n: n * 0.0123456789 + 273.15),
        ("<f", lambda n: n / 32768),
        (">f", lambda n: n * 0.00917 - 40.3),
    ],
)
def test_floats_on_a_step_cost_what_their_counts_do(code, scale):
    counts = forms.counts(30_000)
    assert size(forms.floats(code, list(map(scale, counts)))) < 1.05 * size(
        forms.floats("<h", counts)
    )


@pytest.mark.parametrize("step", [1e305, 3.3e35, 1e-200, 5e-324])
def test_floats_on_an_extreme_step_come_back(step):
    assert size(npy(b"<f8", "d", [n * step for n in range(-500, 500)])) < 8200


def test_gaps_among_floats_cost_what_a_mark_among_their_counts_does():
    counts = [n if place % 500 else -32768 for place, n in enumerate(forms.counts(30_000))]
    floats = [math.nan if n == -32768 else n / 7 for n in counts]
    assert size(forms.floats("<d", floats)) < 1.05 * size(forms.floats("<h", counts))


@pytest.mark.parametrize("seed", range(20))
def test_any_floats_come_back_from_their_counts(seed):
    rng = random.Random(seed)
    width = rng.choice([4, 8])
    grid = Grid(
        width,
        rng.random() < 0.5,
        rng.uniform(-9, 9),
        rng.choice([1, 180]),
        rng.choice([0, 7.3]),
        rng.randint(1, 4),
        rng.randint(-999, 9),
    )
    floats = noise(50 * width, seed) + forms.floats("<d", [rng.uniform(-99, 99) for _ in range(50)])
    counts, notes = to_counts(floats, grid), Notes(None, 1 << 16)
    to_floats(counts, grid, notes, floats)
    notes.replay_from(0)
    assert to_floats(counts, Grid.from_numbers(grid.numbers()), notes) == floats


@pytest.mark.parametrize(
    "close",
    [
        lambda: transforms.text(b"\xff", (1, 0)),
        lambda: transforms.text(b"a", (5, 0)),
        lambda: transforms.planes(b"abcd", (1, 3)),
        lambda: transforms.planes(b"abcd", (0, 2)),
        lambda: transforms.padding(bytes(200), (64, 1)),
        lambda: to_floats(b"ab", Grid(4, False, math.inf, count_width=2), Notes(None, 99)),
        lambda: to_floats(b"ab", Grid(4, False, 1, count_width=0), Notes(None, 99)),
        lambda: Grid.from_numbers([4, 0, 2, 0, *[1 << 16] * 12]),
    ],
)
def test_an_impossible_step_is_refused(close):
    with pytest.raises(ValueError, match=r"no such|not fit|decode"):
        close()


def test_planes_and_padding_cost_what_the_pixels_do():
    pixels = forms.colours(205, 160)
    best = size(b"P6 205 160 255\n" + pixels)
    assert size(b"head" + b"".join(pixels[channel::3] for channel in range(3))) < 1.02 * best
    assert size(b"head" + forms.padded(pixels, 615)) < 1.02 * best


def test_a_dull_picture_and_one_with_opaque_alpha_need_no_header():
    dull = bytes(70 + value // 6 for value in forms.colours(205, 160)[::3])
    assert size(dull) < 1.02 * size(b"P5 205 160 255\n" + dull)
    pixels = forms.colours(205, 160)
    opaque = b"".join(pixels[at : at + 3] + b"\xff" for at in range(0, len(pixels), 3))
    assert size(opaque) < 1.1 * size(pixels)


def test_the_cases_use_every_form_and_layout():
    assert set().union(*map(steps, CASES.values())) == {
        Step.TEXT,
        Step.COUNTS,
        Step.PLANES,
        Step.PADDING,
    }
    found = [kinds(CASES[name])[0].columns.separator for name in ("indented", "xml", "aligned")]
    assert found == list(sources.LAYOUTS)
    assert any(kind.numbers and kind.numbers.is_fenced for kind in kinds(CASES["fenced"]))
    assert kinds(CASES["calls"])[0].filter == X86Calls()


@pytest.mark.parametrize("name", [name for name, data in CASES.items() if len(data) < 20_000])
def test_plain_python_decodes_each(name):
    assert plain.decode(skipcts.compress(CASES[name], level=1)) == CASES[name]


@pytest.mark.parametrize("name", ["planes", "padding"])
def test_plain_python_closes_the_pictures(name):
    (layer,) = open_layers(Body(CASES[name]), [], 1 << 20, lambda: None).each
    assert plain.Closing(layer.body.data, layer.notes).contents() == CASES[name]


def test_a_cut_archive_of_wide_text_gives_its_start():
    data = (prose(300_000, vocabulary=999) + prose(300_000, seed=2)).decode().encode("utf-16")
    archive = skipcts.compress(data, level=1)
    start, *_ = Salvage(io.BytesIO(archive[: len(archive) * 3 // 4]), None)
    assert len(start.data) > len(data) // 3
    assert data.startswith(start.data)


def test_the_pages_of_a_pe_file_start_where_its_section_says():
    header = b"PE\0\0\x64\xaa".ljust(20, b"\0") + struct.pack("<H2x", 16) + bytes(16)
    section = b".text".ljust(12, b"\0") + struct.pack("<I4xI", 0x1000, 0x400)
    file = b"MZ".ljust(60, b"\0") + struct.pack("<I", 64) + header + section
    assert Programs(bytes(77) + file).page_start(77 + len(file)) % 4096 == 77 + 0x400


@pytest.mark.parametrize("level", [1, 2])
def test_a_counter_costs_next_to_nothing_at_the_fast_levels(level):
    assert size(b"".join(b"%d\n" % n for n in range(1, 50_000)), level) < 3000


@pytest.mark.parametrize("make", [forms.xml, forms.aligned, forms.indented])
def test_records_at_level_1_are_well_ahead_of_xz(make):
    assert size(make(2000), 1) < 0.75 * len(lzma.compress(make(2000)))


@pytest.mark.parametrize("model", [{"level": 1}, {"level": 9}, {}])
def test_no_trial_runs_without_time_for_it(model, monkeypatch):
    tried, measure = [], growth.Grower._measure
    monkeypatch.setattr(Allowance, "for_block", lambda data, *_: Allowance(0, len(data), 100))
    monkeypatch.setattr(skipmix, "Trial", None)
    monkeypatch.setattr(skipmix, "coded_size", None)
    monkeypatch.setattr(growth.Grower, "_measure", lambda *a: tried.append(a[-1]) or measure(*a))
    for data in specialities().values():
        assert skipcts.decompress(skipcts.compress(data, **model)) == data
    assert max(tried, default=0) <= growth.FEW_STEPS
