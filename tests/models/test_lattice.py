import math
import struct
from collections import defaultdict
from decimal import Decimal
from itertools import product

import numpy as np
import pytest

import skipcts
from skipcts.analysis import calgary as table_1
from skipcts.analysis.surprise import measure
from skipcts.models import CTS, CTW, SkipCTS, SkipCTW
from skipcts.models.lattice import presets
from skipcts.planning.fit._codes import fit_code
from skipcts.planning.survey._survey import histogram
from tests.inputs import TEXT, machine_code, records, wave
from tests.oracle import estimators
from tests.oracle.lattice import Lattice, histories

HALF = Decimal("0.5")
SHAPES = [("ctw", 0), ("cts", 0), ("skipctw", 1), ("skipcts", 1), ("skipctw", 2), ("skipcts", 2)]


@pytest.fixture
def _roomy_tables(monkeypatch):
    """An oracle forgets nothing, so nothing may be evicted."""
    monkeypatch.setattr("skipcts.planning.memory.table_size", lambda *_: 256 << 20)
    monkeypatch.setattr("skipcts.planning.fit.base.SHORTEST_COPY", 1 << 20)


def costs(data, name, skips=0, **options):
    settings = skipcts.configure(name, skips=skips if "skip" in name else None, **options)
    return list(measure("", data, settings).costs)


@pytest.mark.parametrize("estimator", estimators.BY_NAME)
@pytest.mark.parametrize("skips", [0, 1, 2])
@pytest.mark.parametrize("predictor", [SkipCTS, SkipCTW])
def test_predictors_match_the_oracle(predictor, skips, estimator):
    symbols = [byte % 5 for byte in TEXT[560:680]]
    oracle = Lattice(5, skips, lambda n: estimators.BY_NAME[estimator](5, n))
    expected = [
        -math.log2(
            oracle.update(symbol, context, Decimal(predictor is SkipCTS) / t, Decimal(1) / 5)
        )
        for t, (symbol, context) in enumerate(zip(symbols, histories(symbols, 5), strict=True), 2)
    ]
    found = predictor(5, depth=5, skips=skips, estimator=estimator).log_loss(symbols)
    assert found == pytest.approx(expected, abs=1e-5)


@pytest.mark.usefixtures("_roomy_tables")
@pytest.mark.parametrize(("name", "skips"), SHAPES)
def test_default_compressors_match_the_oracle(name, skips):
    data, preset, expected = TEXT[500:800], presets.INHERITING, []
    priors, scale = (preset.stop_prior, preset.skip_prior), Decimal(preset.rate_scale)
    trees = defaultdict(
        lambda: Lattice(4, skips, lambda n: estimators.InheritingBits(preset, n), *priors)
    )
    code = fit_code(histogram(data))
    for t, (byte, context) in enumerate(zip(data, histories(data, 4), strict=True)):
        rate, bits = name.endswith("s") * scale / (t + 2 * scale + 3), tuple(code.spell(byte))
        chances = [trees[bits[:n]].update(bit, context, rate, HALF) for n, bit in enumerate(bits)]
        expected.append(-math.log2(math.prod(chances)))
    assert costs(data, name, skips, depth=4) == pytest.approx(expected, abs=2e-4)


@pytest.mark.usefixtures("_roomy_tables")
@pytest.mark.parametrize(
    ("name", "skips", "granularity", "depth"),
    [
        *((name, skips, "bit" if skips else None, 3 if skips else 12) for name, skips in SHAPES),
        ("skipcts", 1, "byte", 18),
        ("skipctw", 1, "bit-byte", 12),
    ],
)
def test_bit_level_compressors_match_the_oracle(name, skips, granularity, depth):
    data, switching = TEXT[560:580], name.endswith("s")
    counts, priors = (("0.0625", "0.98"), (0.075, 0.075)) if switching else ((), (0.5, 0.25))

    def tree(place):
        def may_skip(start, landing):
            ends = {"byte": (start, landing), "bit-byte": (landing,)}.get(granularity, ())
            return all(end >= place and (end - place) % 8 == 0 for end in ends)

        return Lattice(depth + place, skips, lambda _: estimators.KT(2, *counts), *priors, may_skip)

    trees = [tree(place) for place in range(8)] if switching else [tree(0)] * 8
    bits = [byte >> place & 1 for byte in data for place in range(8)]
    losses = [
        -math.log2(trees[t % 8].update(bit, context, Decimal(switching) / (t + 3), HALF))
        for t, (bit, context) in enumerate(zip(bits, histories(bits, depth + 8), strict=True))
    ]
    found = costs(data, name, skips, paper=True, depth=depth, granularity=granularity)
    assert found == pytest.approx(np.reshape(losses, (-1, 8)).sum(axis=1), abs=1e-3)


def kt_probability(bits):
    estimator, probability = estimators.KT(2), Decimal(1)
    for bit in bits:
        probability *= estimator.probability(bit, None)
        estimator.update(bit)
    return probability


def all_trees(suffix, depth):
    """Each suffix set, with its prior."""
    if len(suffix) == depth:
        return [(1, [suffix])]
    pairs = product(all_trees([*suffix, 0], depth), all_trees([*suffix, 1], depth))
    return [(HALF, [suffix]), *((HALF * p * q, a + b) for (p, a), (q, b) in pairs)]


def test_ctw_is_the_sum_over_all_trees():
    bits = [byte & 1 for byte in TEXT[:80]]
    steps, trees = list(zip(bits, histories(bits, 3), strict=True)), all_trees([], 3)
    total = sum(
        prior * math.prod(kt_probability(b for b, c in steps if c[: len(s)] == s) for s in leaves)
        for prior, leaves in trees
    )
    assert len(trees) == 26
    assert CTW(2, depth=3, estimator="kt").log_loss(bits).sum() == pytest.approx(-math.log2(total))


@pytest.mark.parametrize("paper", [False, True])
def test_no_skips_is_exactly_cts(paper):
    data = TEXT[:600]
    assert costs(data, "skipcts", 0, paper=paper) == costs(data, "cts", paper=paper, fitted=False)
    assert (SkipCTS(256, depth=4, skips=0).log_loss(data) == CTS(256, depth=4).log_loss(data)).all()


@pytest.mark.parametrize("variables", [(0,), (3,), (0, 4), (2, 3), (1, 5)])
def test_theorem_1_bounds_the_regret_against_the_generating_tree(variables):
    depth, skips, steps, rng = 6, 2, 3000, np.random.default_rng(sum(variables))
    contexts = rng.integers(2, size=(steps, depth))
    leaves = contexts[:, variables] @ 2 ** np.arange(len(variables))
    bits = (rng.random(steps) < np.array([0.05, 0.9, 0.7, 0.2])[leaves]).astype(int)
    tree_loss = -sum(kt_probability(bits[leaves == n].tolist()).ln() for n in range(4))
    priors, c, description = Lattice(depth, skips, lambda _: None), (), 0
    for level, variable in enumerate(variables):
        description -= 2**level * math.log2(priors.node(c).betas[variable - len(c)])
        c = (*c, *[None] * (variable - len(c)), 0)
    description -= 2 ** len(variables) * math.log2(priors.node(c).alpha)
    loss = SkipCTS(2, depth=depth, skips=skips, estimator="kt").log_loss(bits, contexts).sum()
    regret = loss - float(tree_loss) / math.log(2)
    assert regret <= (len(variables) + 1) * math.log2(steps) + description


def test_skipping_wins_on_sorted_records():
    rng = np.random.default_rng(0)
    rows = sorted(
        bytes([65 + key, *rng.integers(97, 123, 2)]) for key in rng.integers(26, size=900)
    )
    data = b"".join(row + b"\n" for row in rows)
    assert sum(costs(data, "skipcts", 1)) < 0.9 * sum(costs(data, "cts", fitted=False))


def test_weighting_recovers_from_a_ratio_beyond_the_float_range():
    rng, model = np.random.default_rng(0), CTW(2, depth=1, estimator="kt")
    oracle = Lattice(1, 0, lambda _: estimators.KT(2))
    contexts = rng.integers(2, size=(6000, 1))
    bits = contexts[:, 0] ^ (np.arange(6000) >= 3000)  # the split gains 3,000 bits, then loses them
    for bit, context in zip(bits.tolist(), contexts.tolist(), strict=True):
        oracle.update(bit, context, Decimal(0), HALF)
    expected = -float(oracle.node(()).xi.ln()) / math.log(2)
    assert model.log_loss(bits, contexts).sum() == pytest.approx(expected, abs=0.01)


def test_skipping_wins_on_geo(calgary):
    models = {name: skipcts.configure(name, fitted=False) for name in table_1.TABLE_1_MODELS}
    size = {name: len(skipcts.compress(calgary("geo"), model=m)) for name, m in models.items()}
    assert size["skipcts"] <= 0.9 * size["cts"]
    assert size["skipctw"] < size["ctw"]


@pytest.mark.parametrize("name", ["ctw", "cts"])
def test_paper_settings_reproduce_table_1_on_obj1(calgary, name):
    loss = np.mean(costs(calgary("obj1"), name, paper=True))
    assert loss == pytest.approx(table_1.published("obj1", name), abs=0.02)


def made_up_geo(count):
    """Big-endian floats of a smooth signal: as in geo, a byte depends on the one four back."""
    return struct.pack(f">{count}f", *(sample / 7 for sample in wave(count)))


def test_skipping_wins_on_made_up_floats():
    models = {name: skipcts.configure(name, fitted=False) for name in table_1.TABLE_1_MODELS}
    size = {name: len(skipcts.compress(made_up_geo(8000), model=m)) for name, m in models.items()}
    assert size["skipcts"] <= 0.9 * size["cts"]
    assert size["skipctw"] < size["ctw"]


def test_paper_settings_keep_the_order_of_table_1_on_made_up_data():
    data = machine_code(500) + records(6, 250)
    loss = {
        name: np.mean(costs(data, name, skips=1, paper=True)) for name in table_1.TABLE_1_MODELS
    }
    assert loss["skipcts"] < loss["cts"] < loss["ctw"]
    assert loss["skipctw"] < loss["ctw"]


@pytest.mark.parametrize("name", ["ctw", "cts"])
def test_paper_settings_give_the_losses_of_the_release_that_reproduced_table_1(name):
    """Release 2.0 met the published figures with the code that gave these."""
    loss = np.mean(costs(machine_code(2000) + TEXT[:9000], name, paper=True))
    assert loss == pytest.approx({"ctw": 3.38913, "cts": 2.83267}[name], abs=1e-4)
