import math

import pytest

import skipcts
from skipcts.analysis.surprise import measure
from skipcts.models import CTW, D2CTW
from tests.inputs import TEXT, noise
from tests.oracle import d2ctw as oracle
from tests.oracle.lattice import histories

# The pattern changes early on, which gives a bounded model reasons to prune.
SYMBOLS = [byte % 6 for byte in b"the cat sat on the mat. " * 3 + TEXT[540:1400]]
STEPS = list(zip(SYMBOLS, histories(SYMBOLS, 64), strict=True))


@pytest.mark.parametrize("estimator", ["sad", "kneser-ney", "interpolated"])
@pytest.mark.parametrize("max_nodes", [None, 20, 30])
def test_each_step_matches_the_oracle_and_keeps_the_bound(max_nodes, estimator):
    model = D2CTW(6, gamma=2, max_nodes=max_nodes, estimator=estimator)
    plain = oracle.D2CTW(6, gamma=2, max_nodes=max_nodes, estimator=estimator)
    for symbol, context in STEPS:
        assert model.predict().sum() == pytest.approx(1)
        assert model.update(symbol) == pytest.approx(math.log2(plain.update(symbol, context)))
        assert model.nodes == plain.nodes <= (max_nodes or math.inf)
    assert bool(plain.prunings) == bool(max_nodes)


def test_the_model_grows_when_proposition_1_puts_the_factor_at_the_root_above_gamma():
    model, plain, growths = D2CTW(6, gamma=3), oracle.D2CTW(6, gamma=3), []

    def by_the_closed_form(node):
        rho = math.prod(above.beta / (1 + above.beta) for above in node.ancestors())
        if 1 + rho * ((1 + node.beta) / 2 - 1) > 3:
            growths.append(node.at_root(node.relabel(2, -1), keep=True))

    plain.consider_expanding = by_the_closed_form
    for symbol, context in STEPS:
        model.update(symbol), plain.update(symbol, context)
        assert model.nodes == plain.nodes
    assert len(growths) > 1


@pytest.mark.parametrize("gamma", [2, 10**6])
def test_corollary_1_it_catches_up_with_ctw_on_a_tree_source(gamma):
    bits = [0, 0, 0]
    for chance in noise(40_000):
        bits.append(int(chance < 20 + 70 * sum(bits[-3:])))
    model, fixed = D2CTW(2, gamma=gamma, estimator="kt"), CTW(2, depth=3, estimator="kt")
    ours, theirs = (each.log_loss(bits)[-10_000:].mean() for each in (model, fixed))
    assert model.height >= 3
    assert ours == pytest.approx(theirs, abs=1e-4)


def test_without_a_fringe_it_is_ctw():
    found = D2CTW(256, depth=3, fringe_depth=0).log_loss(TEXT[:3000])
    assert found == pytest.approx(CTW(256, depth=3).log_loss(TEXT[:3000]), abs=1e-4)


def test_the_baseline_stops_growing_at_its_bound():
    model = D2CTW(256, depth=3, fringe_depth=0, max_nodes=100)
    model.log_loss(TEXT[:3000])
    assert model.nodes == 100


@pytest.mark.parametrize(("paper", "estimator"), [(True, "sad"), (False, "kneser-ney")])
def test_the_compressor_spends_what_the_predictor_says(paper, estimator, monkeypatch):
    monkeypatch.setattr("skipcts.planning.fit.base.SHORTEST_COPY", 1 << 20)
    found = measure("", TEXT[:3000], skipcts.configure("d2ctw", paper=paper)).costs
    assert found == pytest.approx(D2CTW(256, estimator=estimator).log_loss(TEXT[:3000]), abs=1e-3)


@pytest.mark.parametrize(
    "data",
    [bytes(50_000), (bytes(300) + b"x") * 200, noise(500) * 100],
    ids=["constant", "long period", "repeated block"],
)
def test_repetitive_data_stays_within_the_depth_limit(data):
    model = D2CTW(256, depth=20, gamma=1)
    model.log_loss(data)
    assert model.height <= 20
    assert skipcts.decompress(skipcts.compress(data, model="d2ctw")) == data


@pytest.mark.parametrize(
    ("name", "estimator", "bits"),
    [
        ("paper5", "sad", 3.805171928),
        ("progc", "sad", 3.000377691),
        ("paper5", "kneser-ney", 2.889379418),
        ("progc", "kneser-ney", 2.280534551),
    ],
)
def test_calgary_losses_match_an_independent_implementation(calgary, name, estimator, bits):
    loss = D2CTW(256, estimator=estimator).log_loss(calgary(name)).mean()
    assert loss == pytest.approx(bits, abs=1e-6)
