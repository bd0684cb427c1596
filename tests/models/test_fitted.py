"""The fitted lattice against its oracle."""

import random

import pytest

from skipcts.coding._channels import Meter
from skipcts.contexts.patterns import back
from skipcts.engines._walk import SegmentWalk
from skipcts.engines.drawing import drawings
from skipcts.engines.mixing.fitted import FittedRecipe
from skipcts.engines.mixing.fitted_tuning import TUNINGS
from skipcts.engines.mixing.kinds import MixingKind
from skipcts.format.segments import Segment
from skipcts.planning.fit.codes import code_for
from skipcts.planning.spans import Span
from tests.oracle.fitted import Oracle

CHAIN = [(), (1,), (2,), (3,), (4,), (5,), (6,), (7, 8)], (0, 1, 2, 3, 4, 5, 6)
SKIPS = [(), (1,), (2,), (3,), (4,), (3,), (4,), (3,)], (0, 1, 2, 3, 0, 0, 1)


def sample():
    """Each byte mostly follows from the third last, and later from the last."""
    rng, data = random.Random(5), bytearray(b"abc")
    for position in range(900):
        cause = data[-3] if position < 500 else data[-1]
        data.append(97 + (cause * 7 + 3 if rng.random() < 0.55 else rng.randrange(20)) % 20)
    return bytes(data)


def run(shape, tuning, switching):
    (distances, parents), data = shape, sample()
    patterns = tuple(back(*each) if each else () for each in distances)
    code = code_for(data, [Span(0, len(data))])
    kind = MixingKind(code=code, patterns=patterns, tuning_number=tuning, parents=parents)
    meter = Meter()
    engine = FittedRecipe(16, switching, (kind,)).engine(meter, data, 1 << 23)
    engine.start_accounting()
    walk, costs = SegmentWalk(engine, [Segment(0, len(data), type=0)], 0), []
    for _ in data:
        walk.advance(0)
        before = meter.bits
        walk.advance(1)
        costs.append(meter.bits - before)
    return kind, engine, costs


def distance_from(oracle, kind, costs):
    """The mean difference, in bits a byte."""
    expected = [oracle.cost(byte, kind.code.spell(byte)) for byte in sample()]
    return sum(abs(a - b) for a, b in zip(costs, expected, strict=True)) / len(costs)


@pytest.mark.parametrize("tuning", range(len(TUNINGS)))
@pytest.mark.parametrize("switching", [False, True])
@pytest.mark.parametrize("shape", [CHAIN, SKIPS], ids=["chain", "skips"])
def test_each_byte_costs_what_the_equations_say(shape, switching, tuning):
    kind, _, costs = run(shape, tuning, switching)
    assert distance_from(Oracle(*shape, TUNINGS[tuning], switching), kind, costs) < 0.004


def test_the_oracle_tells_switching_from_weighting():
    kind, _, costs = run(SKIPS, 1, switching=True)
    assert distance_from(Oracle(*SKIPS, TUNINGS[1], switching=False), kind, costs) > 0.01


def test_the_picture_has_every_choice_and_the_useful_skip_earns_more():
    _, engine, _ = run(SKIPS, 1, switching=True)
    (masses,) = engine.credited()
    _, picture = drawings(engine.trees())
    assert [picture.count(word) for word in ("stop", "split", "skip")] == [4, 4, 3]
    assert masses[5] > 2 * masses[6]
