"""Table 1 of "Skip Context Tree Switching", from the bit-level models."""

from statistics import fmean

import skipcts
from bench import corpus
from bench.store import markdown
from skipcts.analysis import calgary
from skipcts.analysis.bits import exact_bits
from skipcts.coding._channels import Meter
from skipcts.engines.lattice.recipes import BitRecipe
from skipcts.engines.payload import finish_walk, start_encoding
from skipcts.format.segments import Body
from skipcts.models.lattice.shapes import Lattice
from skipcts.planning import planner
from skipcts.units import GIB

# The skipping models outgrow the default table on the larger files.
MEMORY = 3 * GIB
# Where skips of whole bytes are more than 2% behind the paper: the finer skips to try.
FINER = [
    ("skipcts", "obj1", ("bit-byte", "bit")),
    ("skipcts", "geo", ("bit-byte",)),
    ("skipcts", "obj2", ("bit-byte",)),
    *(("skipctw", name, ("bit",)) for name in ("progp", "progl", "trans")),
    ("skipctw", "geo", ("bit-byte", "bit")),
    ("skipctw", "obj2", ("bit-byte",)),
]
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


def measure_exactly(folder, name, model, granularity):
    """The same with finer skips, whose nodes no table here could hold."""
    data, recipe = (
        corpus.read(folder, name),
        BitRecipe(Lattice(48, 1, model == "skipcts"), granularity),
    )
    return {"loss": exact_bits(data, recipe, MEMORY) / len(data)}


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
    markdown(heads, zip([*corpus.FOURTEEN, "mean"], *columns, strict=True))
    rows = []
    for model, name, granularities in FINER:
        for granularity in granularities:
            arguments = folder, name, model, granularity
            found = store.get(f"finer-{model}-{granularity}-{name}", measure_exactly, *arguments)
            loss = found and f"{found['loss']:.3f}"
            rows.append([model, name, granularity, loss, calgary.published(name, model)])
    markdown(["model", "file", "granularity", "loss", "paper"], rows)
