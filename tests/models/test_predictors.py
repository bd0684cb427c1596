import copy
import pickle
from functools import partial

import numpy as np
import pytest
from scipy.stats import chisquare

from skipcts import SkipCTSError
from skipcts.models import CTS, CTW, D2CTW, PPMC, D2SkipCTW, SkipCTS, SkipCTW
from skipcts.models.symbols import saving
from tests.inputs import TEXT

SYMBOLS = np.frombuffer(TEXT[:1500], np.uint8) % 7
MAKERS = {
    "skipcts": partial(SkipCTS, depth=4),
    "skipcts-inheriting": partial(SkipCTS, depth=4, skips=2, estimator="inheriting"),
    "skipcts-rooted": partial(SkipCTS, depth=4, estimator="rooted"),
    "cts": partial(CTS, depth=4, estimator="kt"),
    "skipctw": partial(SkipCTW, depth=4),
    "ctw": partial(CTW, depth=4),
    "d2ctw": partial(D2CTW, depth=4),
    "d2ctw-kt": partial(D2CTW, depth=4, estimator="kt"),
    "d2ctw-interpolated": partial(D2CTW, depth=4, estimator="interpolated"),
    "d2ctw-bounded": partial(D2CTW, depth=4, max_nodes=25, estimator="kneser-ney"),
    "d2skipctw": partial(D2SkipCTW, depth=4, gamma=10, estimator="sad"),
    "d2skipctw-bounded": partial(D2SkipCTW, depth=4, max_nodes=25, gamma=10),
    "fading": partial(SkipCTS, depth=4, discount=0.9, switching_rate=0.01),
    "fading-rooted": partial(SkipCTW, depth=4, discount=0.9, estimator="rooted"),
    "prior-count": partial(CTS, depth=4, estimator="kt", prior_count=0.1),
    "ppm": partial(PPMC, depth=4),
}


@pytest.fixture(params=MAKERS)
def make(request):
    return partial(MAKERS[request.param], memory=1 << 20)


@pytest.fixture
def trained(make):
    model = make(9)
    model.log_loss(SYMBOLS)
    return model


def test_every_way_of_asking_agrees(trained):
    probabilities = trained.predict()
    assert probabilities.sum() == pytest.approx(1)
    assert [2 ** trained.log_prob(symbol) for symbol in range(9)] == pytest.approx(probabilities)
    assert trained.copy().log_loss([3])[0] == pytest.approx(-trained.update(3))


def test_its_own_history_is_the_same_as_that_context_supplied(make):
    contexts = np.lib.stride_tricks.sliding_window_view(np.pad(SYMBOLS, (4, 0)), 4)[:-1, ::-1]
    assert (make(7).log_loss(SYMBOLS) == make(7).log_loss(SYMBOLS, contexts)).all()


@pytest.mark.parametrize("context", [None, [1, 2, 99, 0]])
def test_samples_pass_a_chi_squared_test(trained, context):
    rng = np.random.default_rng(0)
    counts = np.bincount([trained.sample(context, rng) for _ in range(6000)], minlength=9)
    expected = 6000 * trained.predict(context)
    rare = expected < 5
    rare[np.argmin(np.where(rare, np.inf, expected))] = True  # so that the pooled bin is large
    pooled = [[*values[~rare], values[rare].sum()] for values in (counts, expected)]
    assert chisquare(*pooled).pvalue > 0.001


def test_queries_change_nothing(trained):
    saved, twin = pickle.dumps(trained), trained.copy()
    for context in (None, [5, 5, 5, 5], [70, 1, 2, 3]):
        trained.predict(context), trained.log_prob(8, context)
        trained.sample(context, 0), trained.pseudo_count(2, context)
    assert pickle.dumps(trained) == saved
    assert (trained.log_loss(SYMBOLS) == twin.log_loss(SYMBOLS)).all()


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda m: pickle.loads(pickle.dumps(m))])
def test_a_saved_model_continues_bit_for_bit(trained, duplicate):
    assert (duplicate(trained).log_loss(SYMBOLS[::-1]) == trained.log_loss(SYMBOLS[::-1])).all()


def test_a_full_table_stays_a_distribution_and_can_be_saved(make):
    model = make(256, memory=16 << 10)
    model.log_loss(TEXT[:20_000])
    assert model.nodes < 512
    assert model.predict().sum() == pytest.approx(1)
    assert (model.copy().log_loss(TEXT[:2000]) == model.log_loss(TEXT[:2000])).all()


def test_the_alphabet_can_grow(trained):
    trained.grow(1000)
    assert trained.predict().sum() == pytest.approx(1)
    context = [1, 2, 3, 4]
    assert trained.update(999, context) + 1 < trained.log_prob(999, context) < 0


def test_the_pseudo_count_of_a_plain_counter_is_its_count():
    model = CTW(2, depth=0, estimator="kt")
    model.log_loss([1] * 30 + [0] * 10)
    assert model.pseudo_count(1) == pytest.approx(30.5)


def test_the_pseudo_count_follows_from_one_real_update(trained):
    context = [1, 2, 3, 4]
    count, before = trained.pseudo_count(8, context), 2 ** trained.update(8, context)
    after = 2 ** trained.log_prob(8, context)
    assert count == pytest.approx(before * (1 - after) / (after - before), rel=1e-4)


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda model: model.update(9), ValueError),
        (lambda model: model.update(-1), ValueError),
        (lambda model: model.update(1.0), TypeError),
        (lambda model: model.update(1, [1, 2, 3]), ValueError),
        (lambda model: model.update(1, [1, 2, 3, 2**32]), ValueError),
        (lambda model: model.log_loss([1, 2, 9]), ValueError),
        (lambda model: model.log_loss(np.ones(3)), TypeError),
        (lambda model: model.log_loss(np.ones((3, 1), int)), ValueError),
        (lambda model: model.log_loss([1, 2], np.ones((3, 4), int)), ValueError),
        (lambda model: model.grow(3), ValueError),
    ],
)
def test_bad_input_is_refused_and_changes_nothing(trained, call, error):
    saved = pickle.dumps(trained)
    with pytest.raises(error, match="must"):
        call(trained)
    assert pickle.dumps(trained) == saved


def test_a_damaged_state_is_refused_and_changes_nothing(trained):
    saved = trained.__getstate__()
    for damaged in (saved[:-1], saved[:5], b"\x02" + saved[1:], saved[:99] + b"!" + saved[100:], 3):
        with pytest.raises(SkipCTSError, match="damaged"):
            trained.__setstate__(damaged)
    assert trained.__getstate__() == saved


def test_a_forged_state_is_refused_or_is_still_a_model(trained):
    arguments, state = saving.unpack(trained.__getstate__())
    rng, refused = np.random.default_rng(0), 0
    for _ in range(60):
        forged = bytearray(state)
        forged[rng.integers(len(state))] ^= 1 << rng.integers(8)
        try:
            trained.__setstate__(saving.pack(arguments, bytes(forged)))
        except SkipCTSError:
            refused += 1
        assert np.isfinite(trained.log_loss(SYMBOLS[:100])).all()
    assert refused


class Named(SkipCTS):
    __slots__ = ("tag",)

    def __init__(self, name):
        super().__init__(7, depth=2, memory=1 << 16)
        self.names, self.tag = [name, self], 5


@pytest.mark.parametrize("duplicate", [Named.copy, lambda m: pickle.loads(pickle.dumps(m))])
def test_a_subclass_keeps_its_class_and_its_attributes(duplicate):
    model = Named("first")
    model.log_loss(SYMBOLS)
    twin = duplicate(model)
    assert (type(twin), twin.names, twin.tag) == (Named, ["first", twin], 5)
    assert (twin.log_loss(SYMBOLS) == model.log_loss(SYMBOLS)).all()


@pytest.mark.parametrize("estimator", ["sad", "kt", "kneser-ney", "interpolated"])
def test_a_discarded_fringe_leaves_the_model_and_grows_again(estimator):
    model = D2CTW(7, estimator=estimator)
    model.log_loss(SYMBOLS)
    nodes, size, before = (
        model.nodes,
        len(pickle.dumps(model)),
        model.log_loss(SYMBOLS, learn=False),
    )
    model.discard_fringe()
    assert (model.nodes, model.fringe_nodes) == (nodes, 0)
    assert len(pickle.dumps(model)) < size
    assert (model.log_loss(SYMBOLS, learn=False) == before).all() == (estimator in ("sad", "kt"))
    assert (model.copy().log_loss(SYMBOLS) == model.log_loss(SYMBOLS)).all()
    assert model.fringe_nodes
