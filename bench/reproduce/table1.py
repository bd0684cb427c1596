"""Table 1 of "Skip Context Tree Switching", from the bit-level models."""

from functools import partial
from statistics import fmean

import skipcts
from bench import corpus
from bench.store import markdown
from skipcts.analysis import calgary
from skipcts.coding._channels import Meter
from skipcts.engines.payload import Body, finish_walk, start_encoding
from skipcts.planning import planner
from skipcts.units import GIB

# The skipping models outgrow the default table on the larger files.
MEMORY = 3 * GIB
FINER = [
    ("skipcts", "obj1", "bit-byte", 48),
    ("skipcts", "obj1", "bit", 48),
    ("skipctw", "progp", "bit-byte", 48),
    ("skipctw", "progp", "byte", 24),
    ("skipctw", "progp", "bit", 24),
]


def measure(folder, name, model, **options):
    """The model's log loss in bits per byte, as in the paper: no container, and no decoding."""
    settings = skipcts.configure(model, paper=True, memory=MEMORY, **options)
    data, meter = corpus.read(folder, name), Meter()
    planned, _ = planner.plan(settings, Body(data))
    walk = start_encoding(planned, meter, data, None)
    walk.advance(0)
    before = meter.bits  # the recipe's
    finish_walk(walk, meter, planned.recipe, None)
    return {"loss": (meter.bits - before) / len(data)}


def run(store, folder):
    columns, heads = [], ["file"]
    for model in calgary.TABLE_1_MODELS:
        found = [
            store.get(f"table1-{model}-{n}", measure, folder, n, model) for n in corpus.FOURTEEN
        ]
        ours = [result and result["loss"] for result in found]
        theirs = [calgary.published(name, model) for name in corpus.FOURTEEN]
        columns.append([f"{x:.2f}" for x in [*theirs, fmean(theirs)]])
        columns.append([x and f"{x:.3f}" for x in [*ours, fmean(ours) if all(ours) else None]])
        heads += [f"{model}: paper", "ours"]
    markdown(heads, zip([*corpus.FOURTEEN, "mean"], *columns, strict=True))
    rows = []
    for model, name, granularity, depth in FINER:
        finer = partial(measure, granularity=granularity, depth=depth)
        found = store.get(f"finer-{model}-{granularity}-{depth}-{name}", finer, folder, name, model)
        rows.append([model, name, granularity, depth, found and f"{found['loss']:.3f}"])
    markdown(["model", "file", "granularity", "depth", "loss"], rows)
