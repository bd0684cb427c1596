import math

import numpy as np
import pytest

from skipcts.models import D2CTW, D2SkipCTW
from skipcts.rl import TMaze, experiment
from skipcts.sequences import SequenceModel
from tests.inputs import TEXT, noise
from tests.oracle import d2skipctw as oracle
from tests.oracle.lattice import histories
from tests.sources import lagged, lags_in

# The pattern changes, which gives a bounded model reasons to prune.
SYMBOLS = [*lagged(250, (2, 5), start=8, concentration=0.1)[0], *lagged(500, (1, 4), 1, 0.1, 8)[0]]


@pytest.mark.parametrize("estimator", ["kt", "sad", "kneser-ney", "interpolated"])
@pytest.mark.parametrize("max_nodes", [None, 10])
def test_each_step_matches_the_oracle_and_keeps_the_bound(max_nodes, estimator):
    settings = {"gamma": 2.1, "max_nodes": max_nodes, "estimator": estimator}
    model, plain = D2SkipCTW(4, depth=6, **settings), oracle.D2SkipCTW(4, **settings)
    for symbol, context in zip(SYMBOLS, histories(SYMBOLS, 6), strict=True):
        assert model.predict().sum() == pytest.approx(1)
        assert model.update(symbol) == pytest.approx(math.log2(plain.update(symbol, context)))
        assert model.nodes == plain.nodes <= (max_nodes or math.inf)
    assert model.height > 1
    assert bool(plain.prunings) == bool(max_nodes)


def test_it_finds_three_distant_lags_that_d2ctw_cannot():
    symbols, entropy = lagged(50_000)
    model = D2SkipCTW(4, depth=64)
    ours, theirs = (
        (each.log_loss(symbols) - entropy)[-10_000:].mean() for each in (model, D2CTW(4))
    )
    assert ours < 0.03 < 0.5 < theirs
    assert lags_in(model.tree()) == {3, 17, 41}


def test_it_cannot_find_lags_that_matter_only_together():
    contexts = np.random.default_rng(0).integers(0, 2, (5000, 8))
    model = D2SkipCTW(2, depth=8)
    assert model.log_loss(contexts[:, 2] ^ contexts[:, 6], contexts)[-1000:].mean() > 0.99


def test_the_fringe_of_a_huge_alphabet_holds_only_what_has_come():
    words = np.frombuffer(noise(40), np.uint32) >> 1
    symbols = np.tile(words[np.frombuffer(noise(20, 1), np.uint8) % 10], 60)
    model = D2SkipCTW(2**31, depth=20, estimator="kneser-ney", memory=1 << 20)
    assert model.log_loss(symbols)[-200:].mean() < 0.3


def test_it_goes_on_growing_when_its_fringe_fills_the_memory():
    symbols, entropy = lagged(20_000, (5, 30))
    model = D2SkipCTW(4, depth=32, memory=256 << 10)
    assert (model.log_loss(symbols) - entropy)[-5000:].mean() < 0.05
    assert (model.copy().log_loss(symbols) == model.log_loss(symbols)).all()


def test_a_discarded_fringe_changes_no_prediction():
    model = D2SkipCTW(256, depth=8, estimator="kneser-ney")
    model.log_loss(TEXT[:3000])
    before = model.log_loss(TEXT[:500], learn=False)
    model.discard_fringe()
    assert model.fringe_nodes == 0
    assert (model.log_loss(TEXT[:500], learn=False) == before).all()


def test_it_serves_a_sequence_model():
    lines = [f"{'ab'[n % 2]}{byte:08b}{'xy'[n % 2]}" for n, byte in enumerate(noise(400))]
    assert SequenceModel(D2SkipCTW).fit(lines).predict_next("b01101001")["y"] > 0.9


def test_it_serves_an_agent():
    found = experiment.run(experiment.DOMAINS["t-maze"], "d2skipctw", seed=0)
    assert found.score > 0.7  # guessing the side earns 0.39, and the best is 0.8


def test_a_t_maze_can_have_a_longer_corridor():
    maze, (north, east, south) = TMaze(length=7), range(3)
    cue, _ = maze.reset(seed=0)
    steps = [maze.step(action) for action in [*[east] * 7, south if cue else north]]
    assert [reward for _, reward, *_ in steps] == [0] * 7 + [4]
