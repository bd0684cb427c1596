"""Section 4.2 of "Skip Context Tree Switching": all 55 games, with one seed each.

Each result is added to docs/atari.tsv as it comes, and a run goes on from what is there.
"""

import csv
import pickle
from pathlib import Path

from skipcts.frames import atari

TABLE = Path("docs/atari.tsv")
PAPER_EVERY = 5  # games, in order of published loss, are also run with the paper's estimator
WITH_TWO_SKIPS = ("asterix", "asteroids", "seaquest", "stargunner", "timepilot")


def measure(folder, game, skips, paper):
    """The emulator runs once for each game, and its recording is kept."""
    path = folder / f"{game}-0.recording"
    if not path.exists():
        path.with_suffix(".part").write_bytes(pickle.dumps(atari.record(game)))
        path.with_suffix(".part").replace(path)
    with path.open("rb") as file:
        return {"bits": atari.evaluate(pickle.load(file), skips, paper).bits_per_frame}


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
