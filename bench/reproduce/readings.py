"""Other readings of what "Dynamic-Depth Context Tree Weighting" counts, and of its noise."""

from statistics import fmean

import numpy as np

from bench.reproduce.figure1 import BOUND, MAX_CTW_DEPTH, NOISE, dynamic, fixed, sequences
from skipcts.models import D2CTW
from skipcts.models.limits import MAX_NODES
from skipcts.units import GIB


def bounded(depth):
    """D2-CTW for None, and otherwise CTW of that depth."""
    settings = {"depth": 127} if depth is None else {"depth": depth, "fringe_depth": 0}
    return D2CTW(256, max_nodes=BOUND, **settings)


def scored_on_clean(folder, depths):
    """Trained on the noisy file, and then frozen and scored on the clean one."""
    files = []
    for depth, noisy, clean in zip(
        depths, sequences(folder, NOISE), sequences(folder, 0), strict=True
    ):
        model = bounded(depth)
        model.log_loss(noisy)
        files.append({"loss": float(model.log_loss(clean, learn=False).mean())})
    return {"files": files}


def without_fringe(folder, estimator):
    """Trained on the first nine tenths of each file, and then frozen and scored on the rest."""
    rows = []
    for data in sequences(folder, 0):
        model, cut = D2CTW(256, estimator=estimator, memory=2 * GIB), len(data) * 9 // 10
        model.log_loss(data[:cut])
        row = []
        for _ in ("before", "after"):
            row += [
                model.nodes + model.fringe_nodes,
                model.log_loss(data[cut:], learn=False).mean(),
            ]
            model.discard_fringe()
        rows.append(row)
    return {"means": np.mean(rows, axis=0).tolist()}


def run(store, folder):
    def get(name, function, *arguments):
        found = store.get(f"figure1-{name}", function, folder, *arguments)
        if found is None:
            raise SystemExit(f"the readings also need figure1-{name}")
        return found.get("files") or found["means"]

    def ratios(theirs, ours, field):
        return [a[field] / b[field] for a, b in zip(theirs, ours, strict=True)]

    tuned, grown = get("ctw", fixed, 0, None), get("d2", dynamic, 0, None)
    depths, deepest = [file["depth"] for file in tuned], [MAX_CTW_DEPTH] * len(tuned)
    stepwise = get("d2-stepwise", dynamic, 0, MAX_NODES)  # a bound that is never reached
    counts = {
        "a whole fringe is promoted at once, as we do without a bound": (tuned, grown),
        "one level is promoted at a time, as we do under any bound": (tuned, stepwise),
        "the first, against CTW at depth 10": (get("ctw-deepest", fixed, 0, None, deepest), grown),
    }
    rows = []
    for name, (ctw, d2) in counts.items():
        totals = sum(f["nodes"] for f in ctw) / sum(f["nodes"] for f in d2)
        loss = fmean(ratios(d2, ctw, "loss")) - 1
        rows.append(
            [name, f"{fmean(ratios(ctw, d2, 'nodes')):.1f}", f"{totals:.1f}", f"{loss:+.1%}"]
        )
    heads = ["reading", "mean of the files' ratios", "ratio of totals", "D2-CTW's loss"]
    store.publish("readings of the nodes", heads, rows)

    noisy_depths = [file["depth"] for file in get("ctw-noisy", fixed, NOISE, None)]
    clean, noisy = (get(f"d2-bounded-{noise}", dynamic, noise, BOUND) for noise in (0, NOISE))
    baselines = {
        "its best depth on the clean file": ("bounded", depths, depths),
        "its best depth on the noisy file": ("noisy-depth", depths, noisy_depths),
        "depth 10": ("bounded-deepest", deepest, deepest),
        "its best depth under the bound": ("retuned", None, None),
    }
    rows = []
    for name, (key, *both) in baselines.items():
        rows.append([name])
        for noise, chosen, d2 in zip((0, NOISE), both, (clean, noisy), strict=True):
            worse = ratios(get(f"ctw-{key}-{noise}", fixed, noise, BOUND, chosen), d2, "loss")
            rows[-1].append(f"{fmean(worse) - 1:+.1%} (up to {max(worse) - 1:+.0%})")
    ctw = get("ctw-scored-on-clean", scored_on_clean, depths)
    worse = ratios(ctw, get("d2-scored-on-clean", scored_on_clean, [None] * len(depths)), "loss")
    cell = f"{fmean(worse) - 1:+.1%} (up to {max(worse) - 1:+.0%})"
    rows.append(["the first, frozen and scored on the clean file", None, cell])
    store.publish("readings of the loss", ["CTW has", "no noise", f"{NOISE:.0%} noise"], rows)

    rows = []
    for estimator in ("sad", "interpolated"):
        nodes, loss, fewer, after = get(f"fringe-{estimator}", without_fringe, estimator)
        rows.append(
            [f"`{estimator}`", f"{nodes:,.0f}", f"{loss:.3f}", f"{fewer:,.0f}", f"{after:.3f}"]
        )
    heads = ["estimator", "nodes", "bits per byte", "nodes without the fringe", "bits per byte"]
    store.publish("the fringe", heads, rows)
