"""The files of Table 1 on which skips of whole bytes fall behind, with finer skips."""

from bench import corpus
from bench.reproduce.table1 import MEMORY
from skipcts.analysis import calgary
from skipcts.analysis.bits import exact_bits
from skipcts.engines.lattice.recipes import BitRecipe
from skipcts.models.lattice.shapes import Lattice

# Where skips of whole bytes are more than 2% behind the paper: the finer skips to try.
FINER = [
    ("skipcts", "obj1", ("bit-byte", "bit")),
    ("skipcts", "geo", ("bit-byte",)),
    ("skipcts", "obj2", ("bit-byte",)),
    *(("skipctw", name, ("bit",)) for name in ("progp", "progl", "trans")),
    ("skipctw", "geo", ("bit-byte", "bit")),
    ("skipctw", "obj2", ("bit-byte",)),
]


def measure(folder, name, model, granularity):
    """The exact loss, since no table here could hold the nodes."""
    data = corpus.read(folder, name)
    recipe = BitRecipe(Lattice(48, 1, model == "skipcts"), granularity)
    return {"loss": exact_bits(data, recipe, MEMORY) / len(data)}


def run(store, folder):
    rows = []
    for model, name, granularities in FINER:
        paper = calgary.published(name, model)
        for granularity in granularities:
            arguments = folder, name, model, granularity
            if found := store.get(f"finer-{model}-{granularity}-{name}", measure, *arguments):
                ours, gap = f"{found['loss']:.3f}", f"{found['loss'] / paper - 1:+.1%}"
                rows.append([model, name, f"`{granularity}`", f"{paper:.2f}", ours, gap])
    store.publish("finer skips", ["model", "file", "granularity", "paper", "ours", "gap"], rows)
