"""Section 4.2 of "Skip Context Tree Switching", on eight games and one seed."""

import pickle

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


def measure(folder, game, skips, paper):
    """The emulator runs once for each game, and its recording is kept."""
    path = folder / f"{game}.recording"
    if not path.exists():
        path.with_suffix(".part").write_bytes(pickle.dumps(atari.record(game)))
        path.with_suffix(".part").replace(path)
    with path.open("rb") as file:
        score = atari.evaluate(pickle.load(file), skips, paper)
    return {"bits": score.bits_per_frame, "nodes": score.nodes}


def run(store, _):
    rows = []
    for game, published in PUBLISHED.items():
        for skips in range(3 if game in WITH_TWO_SKIPS else 2):
            found = [
                store.get(f"atari-{name}-{game}-{skips}", measure, store.folder, game, skips, paper)
                if not paper or (game in WITH_PAPER_SETTINGS and skips < 2)
                else None
                for name, paper in (("paper", True), ("best", False))
            ]
            peak = found[1] and f"{found[1]['peak_bytes'] / GIB:.1f}"
            bits = [result and f"{result['bits']:.2f}" for result in found]
            rows.append([game, skips, f"{published[skips]:.2f}", *bits, peak])
    markdown(["game", "K", "published", "--paper", "default", "peak GiB"], rows)
