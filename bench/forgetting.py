"""CTS with and without a discount, on Markov chains that change."""

from statistics import fmean

from bench.targets import check
from skipcts.models import CTS
from tests.sources import changing

SEEDS = range(10)


def after_a_change(order):
    """The mean excess over the 2,000 symbols that follow the first 5,000 after it."""
    sources = [changing(20_000, 7000, range(1, order + 1), seed) for seed in SEEDS]

    def excesses(discount):
        for symbols, entropy in sources:
            yield (CTS(4, depth=4, discount=discount).log_loss(symbols) - entropy)[-2000:].mean()

    return {"steady": list(excesses(1)), "forgetful": list(excesses(0.995))}


def run(store, _):
    rows = []
    for order in (1, 2):
        if found := store.get(f"forgetting {order}", after_a_change, order):
            steady, forgetful = fmean(found["steady"]), fmean(found["forgetful"])
            check(f"order {order}: bits above the new entropy", forgetful, at_most=0.04)
            rows.append(
                [order, f"{steady:.3f}", f"{forgetful:.3f}", f"{max(found['forgetful']):.3f}"]
            )
    heads = ["order of the chain", "no discount", "`discount=0.995`", "its worst chain"]
    store.publish("forgetting", heads, rows)
