"""What the encoder finds in the data."""

import pytest

import skipcts
from skipcts.format.segments import COPY, RAW, Body
from skipcts.planning import planner
from skipcts.planning.fit.levels import EFFORTS
from skipcts.planning.survey._history import History
from tests import degenerate
from tests.inputs import json_lines, noise, prose, records, varied


def planned(data, level=6):
    return planner.plan(skipcts.configure(level=level), Body(data))


@pytest.mark.parametrize("width", [3, 4, 5, 7, 12, 31, 64, 100, 257, 1000, 2048, 4095, 4096])
def test_the_stride_of_records_is_found(width):
    fitted = planned(records(width, max(30_000 // width, 24))).recipe
    assert [kind.stride for kind in fitted.kinds] == [width]


def test_a_far_stride_is_put_to_use():
    data = records(1000, 60)
    assert len(skipcts.compress(data, level=6)) < 0.7 * len(
        skipcts.compress(data, model=skipcts.configure("cts", depth=5))
    )


def test_data_that_changes_kind_gets_a_plan_for_each():
    plan = planned(varied())
    assert {segment.type for segment in plan.segments} == {0, 1, RAW, COPY}
    assert plan.recipe.kinds[1].stride == 24


@pytest.mark.parametrize("level", [1, 6, 9])
def test_a_repeated_random_block_is_stored_once(level):
    data = noise(1 << 20) * 16
    archive = skipcts.compress(data, level=level)
    assert len(archive) < 1_100_000
    assert skipcts.decompress(archive) == data


def test_each_level_is_smaller_than_the_one_before(calgary):
    files = [calgary("progc"), calgary("obj1"), calgary("paper1")]
    sizes = [sum(len(skipcts.compress(data, level=level)) for data in files) for level in EFFORTS]
    assert sizes == sorted(set(sizes), reverse=True)


@pytest.mark.parametrize("name", ["skipcts", "ctw", "d2ctw", "skipmix"])
def test_every_model_copies_across_blocks_and_passes_noise_through(name):
    data = noise(100_000) + prose(30_000) + noise(100_000)[7:] + prose(30_000)
    archive = skipcts.compress(data, model=skipcts.configure(name, block_size=1 << 16))
    assert len(archive) < 112_000
    assert skipcts.decompress(archive) == data


@pytest.mark.parametrize(("window", "times"), [(0, 3), (1 << 15, 3), (1 << 16, 2), (None, 1)])
def test_the_window_bounds_how_far_repeats_are_found(window, times):
    data = noise(1 << 16) * 3
    archive = skipcts.compress(
        data, model=skipcts.configure(level=1, block_size=4096, window=window)
    )
    assert round(len(archive) / (1 << 16)) == times
    assert skipcts.decompress(archive) == data


def test_the_window_shrinks_to_fit_the_memory():
    for memory in (36 << 20, 64 << 20, 256 << 20):
        settings = skipcts.configure(level=6, memory=memory, window=1 << 30)
        assert settings.window < memory - (32 << 20)
        assert skipcts.decompress(skipcts.compress(varied(), model=settings), memory_limit=memory)


def test_each_level_is_smaller_than_the_one_before_on_made_up_data():
    files = [prose(200_000), prose(100_000, seed=2), json_lines(3000)]
    sizes = [sum(len(skipcts.compress(data, level=level)) for data in files) for level in EFFORTS]
    assert sizes == sorted(set(sizes), reverse=True)


@pytest.mark.parametrize("case", degenerate.CASES)
def test_degenerate_data_round_trips_across_blocks(case):
    data = degenerate.CASES[case](150_000)
    settings = skipcts.configure(level=1, block_size=1 << 16)
    for dictionary in (None, data[:50_000]):
        archive = skipcts.compress(data, model=settings, dictionary=dictionary)
        assert skipcts.decompress(archive, dictionary=dictionary) == data


@pytest.mark.parametrize("period", [2, 12, 84, 300, 1000, 4097])
def test_a_repeated_line_costs_little_more_than_the_line_in_every_block(period):
    """A quadratic search takes hours over this."""
    data = degenerate.repeated(degenerate.line(period), 9 << 20)
    settings = skipcts.configure(level=1, block_size=4 << 20)
    for dictionary in (None, data[: 4 << 20]):
        archive = skipcts.compress(data, model=settings, dictionary=dictionary)
        assert len(archive) < period + 1000
        assert skipcts.decompress(archive, dictionary=dictionary) == data


def test_a_search_keeps_the_longest_copies_that_it_has_room_for():
    old = noise(100_000)
    history = History(1 << 17, 4)
    history.add(old)
    new = b"!".join(old[5000 * n : 5000 * n + 100 * (n + 1)] for n in range(20))
    every, few = (history.find(new, 48, most) for most in (100, 5))
    assert len(every) == 20
    assert 0 < len(few) <= 5
    assert few == every[-len(few) :]
