"""How much longer compressing takes than decompressing, within one process."""

import time

import numpy as np

import skipcts
from bench import large, modern, saved_forms
from bench.store import markdown
from bench.targets import check

MODELS = {"default": None, "`-1`": 1, "`-3`": 3, "`-6`": 6, "`-9`": 9}
# By size: the most that the ratio may be, and how many runs the best is taken of.
SIZES = {
    4096: (4, 9),
    16_384: (4, 5),
    65_536: (4, 3),
    262_144: (4, 3),
    1_000_000: (1.5, 2),
    1 << 20: (1.5, 2),
}


def awkward():
    """Inputs on which planning once took many times as long as coding."""
    rng = np.random.default_rng(1)
    rows = rng.integers(0, 10, (9000, 64))
    return {
        "small arrays": b"".join(modern.npy(np.cumsum(rng.normal(size=400))) for _ in range(400)),
        "wide table": "".join(",".join(map(str, row)) + "\n" for row in rows).encode(),
        "floats": np.cumsum(rng.normal(size=300_000)).astype("f4").tobytes(),
    }


def ratio(data, level, runs):
    packing, unpacking = [], []
    for _ in range(runs):
        start = time.perf_counter()
        archive = skipcts.compress(data, level=level)
        middle = time.perf_counter()
        restored = skipcts.decompress(archive)
        packing.append(middle - start)
        unpacking.append(time.perf_counter() - middle)
        assert restored == data
    return min(packing) / min(unpacking)


def measure(paths, level):
    inputs = {path.name: path.read_bytes() for path in paths} | awkward()
    return {
        str(size): {name: ratio(data[:size], level, runs) for name, data in inputs.items()}
        for size, (_, runs) in SIZES.items()
    }


def run(store, _):
    paths = large.files(store)
    others = {
        "speech.wav": modern.TUNING["speech.wav"],
        "flights.json": saved_forms.RECORDS["flights.json"],
    }
    paths += modern.build(store.folder / "modern", others)
    rows = []
    for model, level in MODELS.items():
        if found := store.get(f"planning {level or 'default'}", measure, paths, level):
            rows.append([model])
            for size, (most, _) in SIZES.items():
                ratios = sorted((value, name) for name, value in found[str(size)].items())
                (middle, _), (worst, name) = ratios[len(ratios) // 2], ratios[-1]
                rows[-1].append(f"{middle:.1f}, {worst:.1f}")
                check(f"{model} on {size:,} bytes, at worst ({name})", worst, at_most=most)
    markdown(["", *(f"{size:,}" for size in SIZES)], rows)
