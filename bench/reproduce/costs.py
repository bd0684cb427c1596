"""How the time of an update and of a sample grows with the depth, as both papers state it."""

import time

import numpy as np

from skipcts.models import D2CTW, SkipCTS

DEPTHS = (8, 16, 32)
STEPS = 20_000
RUNS = 5
MODELS = {
    "K = 0": lambda depth: SkipCTS(4, depth=depth, skips=0),
    "K = 1": lambda depth: SkipCTS(4, depth=depth, skips=1),
    "D2-CTW": lambda depth: D2CTW(4, depth=depth, fringe_depth=0),
}


def time_once(name, depth):
    """The sequence has a short period, so every path is as long as the depth, and in the cache."""
    symbols, rng = np.resize([0, 1, 2, 2, 3], STEPS), np.random.default_rng(0)
    model, start = MODELS[name](depth), time.perf_counter()
    model.log_loss(symbols)
    middle = time.perf_counter()
    for _ in range(STEPS):
        model.sample(rng=rng)
    return {"update": middle - start, "sample": time.perf_counter() - middle}


def measure(name, depth):
    runs = [time_once(name, depth) for _ in range(RUNS)]
    return {job: min(each[job] for each in runs) for job in ("update", "sample")}


def run(store, _):
    rows = []
    for name in MODELS:
        found = [store.get(f"costs {name} {depth}", measure, name, depth) for depth in DEPTHS]
        for job in ("update", "sample") if all(found) else ():
            rows.append([f"{name}: {job}", *(f"{1e6 * each[job] / STEPS:.2f}" for each in found)])
    store.publish("costs", ["microseconds at depth", *DEPTHS], rows)
