"""Section 4.2 of "Skip Context Tree Switching": all 55 games, with one seed each.

Each result is added to docs/atari.tsv as it comes, and a run goes on from what is there.
"""

import csv
import pickle
from pathlib import Path

import numpy as np
from scipy.stats import wilcoxon

from skipcts.analysis.plots import Plot
from skipcts.frames import atari

TABLE = Path("docs/atari.tsv")
PAPER_EVERY = 5  # games, in order of published loss, are also run with the paper's estimator
WITH_TWO_SKIPS = ("asterix", "asteroids", "seaquest", "stargunner", "timepilot")
BUSY = "seaquest"  # it has far more contexts than the default tables hold


def measure(folder, game, skips, paper, evaluate=atari.evaluate_exactly):
    """The emulator runs once for each game, and its recording is kept."""
    path = folder / f"{game}-0.recording"
    if not path.exists():
        path.with_suffix(".part").write_bytes(pickle.dumps(atari.record(game)))
        path.with_suffix(".part").replace(path)
    with path.open("rb") as file:
        score = evaluate(pickle.load(file), skips, paper)
    return {"bits": score.bits_per_frame, "nodes": score.nodes}


def read_table():
    with TABLE.open(newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def wanted(rows):
    """Each row, the column to fill in, K, and whether the estimator is the paper's."""
    by_loss = sorted(rows, key=lambda row: float(row["published_k0"]))
    yield from ((row, f"k{skips}", skips, False) for row in rows for skips in (0, 1))
    yield from ((row, "k2", 2, False) for row in rows if row["game"] in WITH_TWO_SKIPS)
    for row in by_loss[::PAPER_EVERY]:
        yield from ((row, f"paper_k{skips}", skips, True) for skips in (0, 1))


def run(store, _):
    rows = read_table()
    for row, column, skips, paper in wanted(rows):
        arguments = store.folder, row["game"], skips, paper
        if not row[column] and (
            found := store.get(f"atari-{row['game']}-{column}", measure, *arguments)
        ):
            row[column] = f"{found['bits']:.2f}"
            with TABLE.open("w", newline="") as file:
                writer = csv.DictWriter(file, list(row), delimiter="\t", lineterminator="\n")
                writer.writeheader()
                writer.writerows(rows)
    if all(row[column] for row, column, _, _ in wanted(rows)):
        summarise(store, rows)
        draw(store, rows)
    for skips in (0, 1):
        arguments = store.folder, BUSY, skips, False, atari.evaluate
        if found := store.get(f"bounded-{BUSY}-k{skips}", measure, *arguments):
            print(f"{BUSY} in the default memory, K = {skips}: {found['bits']:.2f}")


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
