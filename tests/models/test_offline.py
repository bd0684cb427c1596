"""The exact evaluator against the models that learn as they go."""

import numpy as np
import pytest

from skipcts.analysis.bits import exact_bits
from skipcts.coding._channels import Meter
from skipcts.engines._walk import Walk
from skipcts.engines.lattice.recipes import BitRecipe
from skipcts.frames.offline import exact_losses
from skipcts.frames.positions import PositionModels
from skipcts.models.lattice.shapes import Lattice
from tests.inputs import TEXT


@pytest.mark.parametrize("skips", [0, 1, 2])
def test_frames_cost_what_the_position_models_charge(skips):
    rng = np.random.default_rng(skips)
    actions = rng.integers(3, size=200, dtype=np.uint32)
    blocks = (actions[:, None] + np.where(rng.random((200, 6)) < 0.2, np.arange(6), 0)) % 4
    numbers = {}  # in order of appearance, as a dictionary of blocks gives them
    symbols = np.uint32([[numbers.setdefault(b, len(numbers)) for b in row] for row in blocks])
    online = PositionModels((2, 3), skips, True, 256 << 20, 1).learn(symbols, actions)
    exact = exact_losses((2, 3), symbols, actions, skips, True, 1 << 24)
    assert sum(bits for bits, _ in exact) == pytest.approx(online)


@pytest.mark.parametrize("granularity", ["byte", "bit-byte", "bit"])
@pytest.mark.parametrize("switching", [True, False])
def test_bits_cost_what_the_engine_charges(switching, granularity):
    recipe, data, meter = BitRecipe(Lattice(16, 1, switching), granularity), TEXT[:600], Meter()
    Walk(recipe.engine(meter, data, 1 << 27)).advance(len(data))
    assert exact_bits(data, recipe, 1 << 24) == pytest.approx(meter.bits, rel=1e-4)


def test_too_little_memory_is_an_error():
    with pytest.raises(MemoryError, match="too long"):
        exact_bits(TEXT[:999], BitRecipe(Lattice(16, 1, True), "bit"), 4096)
