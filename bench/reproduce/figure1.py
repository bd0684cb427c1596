"""Figure 1 of "Dynamic-Depth Context Tree Weighting". Losses are ideal code lengths."""

from statistics import fmean

import numpy as np

from bench import corpus
from bench.store import markdown
from skipcts.analysis.plots import Plot, grouped_bars
from skipcts.models import D2CTW
from skipcts.units import GIB

BOUND = 1000
NOISE = 0.05
MAX_CTW_DEPTH = 10
MODELS = ("D2-CTW", "CTW", "CTW, depth retuned")
GAMMAS = (1, 10, 100, 10**4, 10**6)


def sequences(folder, noise, names=corpus.EIGHTEEN):
    """Each file, with a share of its bytes replaced by random ones."""
    rng = np.random.default_rng(0)
    for name in names:
        data = np.frombuffer(corpus.read(folder, name), np.uint8)
        yield np.where(rng.random(len(data)) < noise, rng.integers(256, size=len(data)), data)


def score(data, **settings):
    model = D2CTW(256, memory=2 * GIB, **settings)
    loss = float(model.log_loss(data).mean())
    return {"loss": loss, "nodes": model.nodes, "fringe": model.fringe_nodes, "depth": model.height}


def dynamic(folder, noise, bound, gamma=10, names=corpus.EIGHTEEN):
    settings = {"depth": 127, "max_nodes": bound, "gamma": gamma}
    return {"files": [score(data, **settings) for data in sequences(folder, noise, names)]}


def fixed(folder, noise, bound, depths=None):
    """CTW at the given depth for each file, or else deepened for as long as that helps."""
    files = []
    for number, data in enumerate(sequences(folder, noise)):
        best = None
        for depth in [depths[number]] if depths else range(1, MAX_CTW_DEPTH + 1):
            found = score(data, depth=depth, fringe_depth=0, max_nodes=bound)
            if best and found["loss"] >= best["loss"]:
                break
            best = found
        files.append(best)
    return {"files": files}


def run(store, folder):
    def get(name, function, *arguments):
        return store.get(f"figure1-{name}", function, folder, *arguments)

    free = {"D2-CTW": get("d2", dynamic, 0, None), "CTW": get("ctw", fixed, 0, None)}
    if not all(free.values()):
        return
    depths = [file["depth"] for file in free["CTW"]["files"]]
    panels = {"no bound": free}
    for title, noise in ((f"L = {BOUND}", 0), (f"L = {BOUND}, 5% noise", NOISE)):
        panels[title] = {
            "D2-CTW": get(f"d2-bounded-{noise}", dynamic, noise, BOUND),
            "CTW": get(f"ctw-bounded-{noise}", fixed, noise, BOUND, depths),
            "CTW, depth retuned": get(f"ctw-retuned-{noise}", fixed, noise, BOUND),
        }
    sweep = [get(f"gamma-{gamma}", dynamic, 2 * NOISE, None, gamma, ["book2"]) for gamma in GAMMAS]
    if all(sweep) and all(all(panel.values()) for panel in panels.values()):
        draw(store, panels, [mean(result, "loss") for result in sweep])
        named = [(f"{t}: {n}", r) for t, panel in panels.items() for n, r in panel.items()]
        named += [
            (f"noisy book2, gamma = {g:,}", result) for g, result in zip(GAMMAS, sweep, strict=True)
        ]
        fields = {"loss": ".3f", "nodes": ",.0f", "fringe": ",.0f", "depth": ".1f"}
        rows = [[name, *(format(mean(r, f), s) for f, s in fields.items())] for name, r in named]
        markdown(["mean over the files", *fields], rows)
        rows = [
            [title, *(f"{mean(panel[n], 'loss'):.3f}" if n in panel else None for n in MODELS)]
            for title, panel in panels.items()
        ]
        store.publish("Figure 1", ["mean bits per byte", *MODELS], rows)
        pairs = list(zip(free["CTW"]["files"], free["D2-CTW"]["files"], strict=True))
        for label, fringe in (("D2-CTW's", 0), ("the same with its fringe", 1)):
            ratio = fmean(c["nodes"] / (d["nodes"] + fringe * d["fringe"]) for c, d in pairs)
            print(f"CTW's nodes over {label}, mean of the files' ratios: {ratio:.1f}")


def mean(result, field):
    return fmean(file[field] for file in result["files"])


def draw(store, panels, losses):
    plot = Plot("figure1.png", 13, 7)
    *bars, curve = plot.figure.subplots(2, 3).flat
    shown = [("no bound", field) for field in ("loss", "nodes", "depth")]
    shown += [(title, "loss") for title in list(panels)[1:]]
    for axes, (title, field) in zip(bars, shown, strict=True):
        series = {name: [f[field] for f in r["files"]] for name, r in panels[title].items()}
        grouped_bars(axes, corpus.EIGHTEEN, series)
        label = "bits per byte" if field == "loss" else field
        axes.set(title=title, ylabel=label, yscale="log" if field == "nodes" else "linear")
    curve.semilogx(GAMMAS, losses, "o-")
    curve.set(title="D2-CTW on book2, 10% noise", xlabel="gamma", ylabel="bits per byte")
    store.publish_plot(plot, "figure1.png")
