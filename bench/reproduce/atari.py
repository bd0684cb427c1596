"""Section 4.2 of "Skip Context Tree Switching", on eight games."""

import pickle
from statistics import fmean

from bench.store import markdown
from skipcts.frames import atari
from skipcts.units import GIB

# The paper's bits a frame for K = 0, 1 and 2.
PUBLISHED = {
    "pong": (7.78, 6.83, 7.90),
    "breakout": (5.46, 4.21, 5.56),
    "freeway": (6.71, 4.32, 5.22),
    "qbert": (7.04, 6.46, 7.18),
    "seaquest": (99.31, 89.73, 78.07),
    "asterix": (55.79, 48.39, 38.30),
    "bowling": (1.46, 1.43, 1.58),
    "amidar": (11.84, 10.75, 10.84),
}
WITH_PAPER_SETTINGS = ("pong", "breakout", "freeway")
WITH_TWO_SKIPS = ("pong", "bowling")
# Breakout's loss swings by a factor of two from one stretch of 4,500 steps to the next.
SEEDS = {"breakout": 4}


def measure(folder, game, seed, skips, paper):
    """The emulator runs once for each game and seed, and its recording is kept."""
    path = folder / f"{game}-{seed}.recording"
    if not path.exists():
        path.with_suffix(".part").write_bytes(pickle.dumps(atari.record(game, seed=seed)))
        path.with_suffix(".part").replace(path)
    with path.open("rb") as file:
        score = atari.evaluate(pickle.load(file), skips, paper)
    return {"bits": score.bits_per_frame, "nodes": score.nodes}


def over_seeds(store, game, skips, paper):
    """The mean loss, and the peak memory."""
    name = f"atari-{'paper' if paper else 'best'}-{game}-{skips}"
    found = [
        store.get(f"{name}-{seed}", measure, store.folder, game, seed, skips, paper)
        for seed in range(SEEDS.get(game, 1))
    ]
    if not all(found):
        return None, None
    peak = max(result["peak_bytes"] for result in found)
    return f"{fmean(result['bits'] for result in found):.2f}", f"{peak / GIB:.1f}"


def run(store, _):
    rows = []
    for game, published in PUBLISHED.items():
        for skips in range(3 if game in WITH_TWO_SKIPS else 2):
            exact = game in WITH_PAPER_SETTINGS and skips < 2
            paper = over_seeds(store, game, skips, True)[0] if exact else None
            best = over_seeds(store, game, skips, False)
            rows.append([game, skips, f"{published[skips]:.2f}", paper, *best])
    markdown(["game", "K", "published", "--paper", "default", "peak GiB"], rows)
