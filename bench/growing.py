"""D2-SkipCTW beside D2-CTW and SkipCTW."""

from functools import partial
from statistics import fmean

from bench import corpus, modern
from bench.claims import best
from bench.targets import check
from skipcts.models import D2CTW, D2SkipCTW, SkipCTW
from skipcts.rl import TMaze, experiment
from skipcts.sequences import SequenceModel
from tests.sources import lagged, lags_in

SEEDS = range(10)
LAGS = {3, 17, 41}  # those that the source depends on
# Each has its best estimator. The lattice's cost is cubic in its depth.
ON_BYTES = {
    "d2skipctw": partial(D2SkipCTW, 256),
    "d2ctw": partial(D2CTW, 256, estimator="kneser-ney"),
    "skipctw": partial(SkipCTW, 256, depth=6, estimator="inheriting", memory=1 << 30),
}
CORRIDOR, MAZE_STEPS, MAZE_SEEDS = 6, 60_000, range(5)
# The agent's lattice switches. It must reach back to the corridor's start.
IN_THE_MAZE = {"d2skipctw": {}, "d2ctw": {}, "skipcts": {"depth": CORRIDOR + 1}}


def distant_lags(seed):
    symbols, entropy = lagged(50_000, seed=seed)
    models = D2SkipCTW(4), D2CTW(4), SkipCTW(4, depth=6)
    losses = [each.log_loss(symbols)[-10_000:].mean() for each in models]
    seconds = best(lambda: D2SkipCTW(4).log_loss(symbols))
    found = {"entropy": entropy[-10_000:].mean(), "losses": losses, "nodes": models[0].nodes}
    return found | {
        "lags": sorted(lags_in(models[0].tree())),
        "micro": 1e6 * seconds / len(symbols),
    }


def on_a_file(folder, name):
    data = corpus.read(folder, name)
    return {"losses": [new().log_loss(data).mean() for new in ON_BYTES.values()]}


def held_out_text():
    text = modern.LARGE["gcide.txt"]()[10**6 :][:330_000].decode("latin-1")
    models = (SequenceModel(name).fit([text[:300_000]]) for name in ON_BYTES)
    return {"losses": [each.log_loss(text[300_000:]).mean() for each in models]}


def maze(model, seed):
    domain = experiment.DOMAINS["t-maze"]
    domain = domain._replace(environment=partial(TMaze, CORRIDOR), horizon=CORRIDOR + 2)
    return {"score": experiment.run(domain, model, seed, MAZE_STEPS, **IN_THE_MAZE[model]).score}


def row(name, values):
    return [name, *(f"{value:.3f}" for value in values)]


def show_lags(store, runs):
    """Return each model's mean loss above the entropy."""
    excesses = [[loss - each["entropy"] for loss in each["losses"]] for each in runs]
    slowest = max(each["micro"] for each in runs)
    check("bits above the entropy, at most", max(own for own, *_ in excesses), at_most=0.03)
    check("microseconds a symbol", slowest, at_most=5)
    named = [set(each["lags"]) for each in runs]
    check("trees that lack a lag", sum(not each >= LAGS for each in named), at_most=0)
    store.publish_text(
        "three lags",
        f"On the first row, `tree()` named just those three lags for {named.count(LAGS)}"
        f" of the {len(named)} sources, and D2-SkipCTW took at most {slowest:.1f} µs a symbol.",
    )
    return [fmean(own) for own in zip(*excesses, strict=True)]


def run(store, folders):
    rows = []
    if all(runs := [store.get(f"growing lags {seed}", distant_lags, seed) for seed in SEEDS]):
        rows.append(row("three lags, bits above the entropy", show_lags(store, runs)))
    for name in ("geo", "pic"):
        if found := store.get(f"growing {name}", on_a_file, folders.calgary, name):
            rows.append(row(f"Calgary's `{name}`, bits a byte", found["losses"]))
    if found := store.get("growing text", held_out_text):
        rows.append(row("held-out text, bits a character", found["losses"]))
    scores = [
        [store.get(f"growing maze {m} {s}", maze, m, s) for s in MAZE_SEEDS] for m in IN_THE_MAZE
    ]
    if all(map(all, scores)):
        means = [fmean(each["score"] for each in own) for own in scores]
        rows.append(row("T-maze, reward a step", means))
    store.publish("trees that grow", ["", "D2-SkipCTW", "D2-CTW", "SkipCTW"], rows)
