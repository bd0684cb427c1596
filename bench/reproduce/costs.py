"""How the time of an update and of a sample grows with the depth, as both papers state it."""

import itertools
import time
from collections import defaultdict

import numpy as np

from skipcts.models import D2CTW, SkipCTS

DEPTHS = (8, 16, 32)
STEPS = 20_000
RUNS = 10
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


def measure():
    """Timings are noisy, so the models take turns and each keeps its best."""
    times = defaultdict(list)
    for _, name, depth in itertools.product(range(RUNS), MODELS, DEPTHS):
        for job, seconds in time_once(name, depth).items():
            times[name, job, depth].append(1e6 * seconds / STEPS)
    rows = [
        [f"{name}: {job}", *(f"{min(times[name, job, depth]):.2f}" for depth in DEPTHS)]
        for name, job in itertools.product(MODELS, ("update", "sample"))
    ]
    return {"rows": rows}


def run(store, _):
    if found := store.get("costs", measure):
        store.publish("costs", ["microseconds at depth", *DEPTHS], found["rows"])
