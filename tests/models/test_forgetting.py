"""The lattice predictors' discount, switching rate and prior count."""

import math
import pickle
from decimal import Decimal

import pytest

from skipcts.models import CTS, CTW, SkipCTS, SkipCTW
from tests.inputs import TEXT
from tests.oracle import estimators
from tests.oracle.lattice import Lattice, histories
from tests.sources import changing

SYMBOLS = [byte % 5 for byte in TEXT[560:680]]


@pytest.mark.parametrize(
    ("estimator", "options"),
    [
        *((name, {"discount": 0.9}) for name in estimators.BY_NAME),
        ("kt", {"prior_count": 1 / 16}),
        ("kt", {"prior_count": 1 / 16, "discount": 0.98, "switching_rate": 0.01}),
        ("sad", {"switching_rate": 0.5}),
    ],
)
def test_each_option_matches_the_oracle(estimator, options):
    def new_estimator(variables):
        made = estimators.BY_NAME[estimator](5, variables)
        made.discount = Decimal(options.get("discount", 1))
        made.pseudo_count = Decimal(options.get("prior_count", 0.5))
        return made

    oracle, expected = Lattice(4, 1, new_estimator), []
    for t, (symbol, context) in enumerate(zip(SYMBOLS, histories(SYMBOLS, 4), strict=True), 2):
        rate = Decimal(options.get("switching_rate", 1 / t))
        expected.append(-math.log2(oracle.update(symbol, context, rate, Decimal(1) / 5)))
    found = SkipCTS(5, depth=4, estimator=estimator, **options).log_loss(SYMBOLS)
    assert found == pytest.approx(expected, abs=1e-4)


def test_the_rate_is_all_that_tells_switching_from_weighting():
    assert (
        CTS(5, depth=3, switching_rate=0).log_loss(SYMBOLS) == CTW(5, depth=3).log_loss(SYMBOLS)
    ).all()
    first, second = (kind(5, depth=3, switching_rate=0.1) for kind in (SkipCTS, SkipCTW))
    assert (first.log_loss(SYMBOLS) == second.log_loss(SYMBOLS)).all()


@pytest.mark.parametrize("estimator", ["sad", "kt"])
def test_a_discount_follows_a_source_that_changes(estimator):
    symbols, entropy = changing(20_000, 5000)
    models = (CTS(4, depth=2, estimator=estimator, discount=each) for each in (0.995, 1))
    forgetful, steady = ((each.log_loss(symbols) - entropy)[-2000:].mean() for each in models)
    assert forgetful < 0.04 < steady


def test_a_symbol_that_has_long_been_absent_costs_no_more_than_a_new_one():
    model = CTS(3, depth=0, discount=0.9)
    model.log_loss([1] + [0] * 5000)
    assert model.log_prob(1) == pytest.approx(model.log_prob(2))


def test_defaults_are_saved_as_if_there_were_no_such_options():
    given = CTS(4, depth=2, discount=1, switching_rate=None, prior_count=0.5)
    assert b"discount" not in pickle.dumps(given)
    assert pickle.dumps(given) == pickle.dumps(CTS(4, depth=2))


@pytest.mark.parametrize(
    "options",
    [
        {"discount": 0},
        {"discount": 1.1},
        {"discount": math.nan},
        {"switching_rate": 0.6},
        {"switching_rate": -1},
        {"switching_rate": 1e-300},
        {"prior_count": 0, "estimator": "kt"},
        {"prior_count": 1},
    ],
)
def test_a_bad_value_is_refused_by_name(options):
    with pytest.raises(ValueError, match=f"{next(iter(options))} must"):
        CTS(4, depth=2, **options)
