"""Section 4.2 of "Skip Context Tree Switching": all 55 games, with one seed each.

docs/atari.tsv holds the published losses, and --write puts ours beside them.
"""

import csv
import pickle
from typing import NamedTuple

import numpy as np
from scipy.stats import wilcoxon

from bench.manual import DOCS, span
from skipcts.analysis.plots import Plot
from skipcts.frames import atari

TABLE = DOCS / "atari.tsv"
PAPER_EVERY = 5  # games, in order of published loss, are also run with the paper's estimator
WITH_TWO_SKIPS = ("asterix", "asteroids", "seaquest", "stargunner", "timepilot")
SEEDS = range(4)  # for Breakout alone
# The skips to try in the default memory. Seaquest has far more contexts than that holds, and the
# other two need no second skip.
BOUNDED = {"seaquest": (0, 1), "pong": (1, 2), "bowling": (1, 2)}


class Run(NamedTuple):
    game: str
    skips: int
    paper: bool = False
    bounded: bool = False
    seed: int = 0

    @property
    def column(self):
        return f"paper_k{self.skips}" if self.paper else f"k{self.skips}"

    @property
    def name(self):
        return f"{'bounded' if self.bounded else 'atari'}-{self.game}-{self.column}-{self.seed}"


def measure(folder, run):
    """The emulator runs once for each game and seed, and its recording is kept."""
    path = folder / f"{run.game}-{run.seed}.recording"
    if not path.exists():
        path.with_suffix(".part").write_bytes(pickle.dumps(atari.record(run.game, seed=run.seed)))
        path.with_suffix(".part").replace(path)
    evaluate = atari.evaluate if run.bounded else atari.evaluate_exactly
    with path.open("rb") as file:
        score = evaluate(pickle.load(file), run.skips, run.paper)
    return {"bits": score.bits_per_frame, "nodes": score.nodes}


def bits_of(store, run):
    """None if the run is left out."""
    found = store.get(run.name, measure, store.folder, run)
    return found["bits"] if found else None


def read_table():
    with TABLE.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def write_table(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def exact_runs(rows):
    by_loss = sorted(rows, key=lambda row: float(row["published_k0"]))
    yield from (Run(row["game"], skips) for row in rows for skips in (0, 1))
    for row in by_loss[::PAPER_EVERY]:
        yield from (Run(row["game"], skips, paper=True) for skips in (0, 1))
    yield from (Run(game, 2) for game in WITH_TWO_SKIPS)


def run(store, _):
    rows = read_table()
    by_game = {row["game"]: row for row in rows}
    losses = {each: bits_of(store, each) for each in exact_runs(rows)}
    if all(losses.values()):
        for each, bits in losses.items():
            by_game[each.game][each.column] = f"{bits:.2f}"
        write_table(TABLE if store.writes_manual else store.folder / TABLE.name, rows)
        summarise(store, rows)
        draw(store, rows)
        show_second_skip(store, [by_game[game] for game in WITH_TWO_SKIPS])
    show_seeds(store)
    show_bounded(store)


def show_second_skip(store, rows):
    lines = []
    for name, whose in (("published", "published_"), ("ours", "")):
        one, two = pairs(rows, f"{whose}k1", f"{whose}k2")
        lines.append([name, *(f"{gain:.1%}" for gain in 1 - two / one)])
    store.publish("second skip", ["gain of K = 2 over K = 1", *WITH_TWO_SKIPS], lines)


def show_seeds(store):
    losses = [bits_of(store, Run("breakout", 0, paper=True, seed=seed)) for seed in SEEDS]
    if all(losses):
        store.publish_text(
            "seeds",
            f"On Breakout at K = 0 with `--paper`, the losses of {len(losses)} seeds range from"
            f" {span(losses)}.",
        )


def show_bounded(store):
    lines = []
    for game, skips in BOUNDED.items():
        losses = {each: bits_of(store, Run(game, each, bounded=True)) for each in skips}
        if all(losses.values()):
            lines.append([game, *(f"{losses[k]:.2f}" if k in losses else None for k in range(3))])
    store.publish(
        "bounded frames", ["bits a frame, in the default memory", "K = 0", "K = 1", "K = 2"], lines
    )


def pairs(rows, first, second):
    """Two columns, over the games that have both."""
    return np.array(
        [[row[first], row[second]] for row in rows if row[first] and row[second]], float
    ).T


def summarise(store, rows):
    compared = {
        "published: K = 1 against K = 0": ("published_k0", "published_k1"),
        "ours: K = 1 against K = 0": ("k0", "k1"),
        "`--paper`: K = 1 against K = 0": ("paper_k0", "paper_k1"),
        "ours: K = 2 against K = 1": ("k1", "k2"),
        "K = 0: ours against published": ("published_k0", "k0"),
        "K = 1: ours against published": ("published_k1", "k1"),
        "K = 0: `--paper` against published": ("published_k0", "paper_k0"),
        "K = 1: `--paper` against published": ("published_k1", "paper_k1"),
    }
    lines = []
    for name, columns in compared.items():
        old, new = pairs(rows, *columns)
        gains = 1 - new / old
        middle = f"{gains.mean():.1%}", f"{np.median(gains):.1%}"
        spread = f"{gains.min():.0%} to {gains.max():.0%}"
        wins = f"{(new < old).sum()} of {len(old)}"
        lines.append([name, wins, *middle, spread, f"{wilcoxon(gains).pvalue:.1g}"])
    heads = ["comparison", "wins", "mean gain", "median", "range", "Wilcoxon p"]
    store.publish("Atari", heads, lines)


def draw(store, rows):
    plot = Plot("atari.png", 12, 4.5)
    axes, rows = plot.figure.subplots(), sorted(rows, key=lambda r: float(r["k1"]) / float(r["k0"]))
    names = [row["game"] for row in rows]
    ours, theirs = (pairs(rows, f"{whose}k0", f"{whose}k1") for whose in ("", "published_"))
    axes.bar(names, 100 * (1 - ours[1] / ours[0]), label="ours, one seed")
    axes.plot(names, 100 * (1 - theirs[1] / theirs[0]), "k_", label="published, ten seeds")
    axes.tick_params("x", labelrotation=90, labelsize="small")
    axes.set(ylabel="gain of K = 1 over K = 0 (%)", xmargin=0.01)
    axes.legend()
    store.publish_plot(plot, "atari.png")
