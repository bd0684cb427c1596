"""Table 1 of "Skip Context Tree Switching", from the bit-level models."""

from statistics import fmean

import skipcts
from bench import corpus
from skipcts.analysis import calgary
from skipcts.coding._channels import Meter
from skipcts.engines.payload import finish_walk, start_encoding
from skipcts.format.segments import Body
from skipcts.planning import planner
from skipcts.units import GIB

# The skipping models outgrow the default table on the larger files.
MEMORY = 3 * GIB
# The table's row for CTW*, an enhanced CTW for bytes, which the paper quotes and we do not build.
CTW_STAR = (1.83, 2.18, 1.89, 4.53, 2.35, 3.72, 2.40, 2.29, 2.23, 0.80, 2.33, 1.65, 1.68, 1.44)


def measure(folder, name, model, **options):
    """The model's log loss in bits per byte, as in the paper: no container, and no decoding."""
    settings = skipcts.configure(model, paper=True, memory=MEMORY, **options)
    data, meter = corpus.read(folder, name), Meter()
    plan = planner.plan(settings, Body(data))
    walk = start_encoding(plan, meter)
    walk.advance(0)
    before = meter.bits  # the recipe's
    finish_walk(walk, meter, plan.recipe, None)
    return {"loss": (meter.bits - before) / len(data)}


def run(store, folder):
    columns, heads = [[f"{x:.2f}" for x in [*CTW_STAR, fmean(CTW_STAR)]]], ["file", "CTW*: paper"]
    for model in calgary.TABLE_1_MODELS:
        found = [
            store.get(f"table1-{model}-{n}", measure, folder, n, model) for n in corpus.FOURTEEN
        ]
        ours = [result and result["loss"] for result in found]
        theirs = [calgary.published(name, model) for name in corpus.FOURTEEN]
        columns.append([f"{x:.2f}" for x in [*theirs, fmean(theirs)]])
        columns.append([x and f"{x:.3f}" for x in [*ours, fmean(ours) if all(ours) else None]])
        heads += [f"{model}: paper", "ours"]
    store.publish("Table 1", heads, [*zip([*corpus.FOURTEEN, "mean"], *columns, strict=True)])
