"""Time a byte on degenerate inputs, at one size and at ten times that.

The blocks and the dictionary grow with the input, so that a scan that is quadratic in any of them
shows. The input always crosses a block boundary.
"""

import os
import time

import skipcts
from bench import programs
from bench.targets import require
from skipcts.units import KIB, MIB
from tests.degenerate import CASES, line, repeated

SMALL = 640 * KIB
MODELS = {"-1": {"level": 1}, "-6": {"level": 6}, "default": {}}
ENOUGH_SECONDS, MOST_TRIES = 0.2, 5


def least_seconds(function):
    """The result, and the best time of a few tries if they are quick."""
    times = []
    while sum(times) < ENOUGH_SECONDS and len(times) < MOST_TRIES:
        start = time.process_time()
        result = function()
        times.append(time.process_time() - start)
    return result, min(times)


def seconds_a_byte(data, options, with_dictionary):
    settings = skipcts.configure(block_size=1 << len(data).bit_length() - 1, **options)
    old = data[len(data) // 2 :] if with_dictionary else None
    archive, packing = least_seconds(lambda: skipcts.compress(data, model=settings, dictionary=old))
    restored, unpacking = least_seconds(lambda: skipcts.decompress(archive, dictionary=old))
    if restored != data:
        raise RuntimeError("the data did not come back")
    return packing / len(data), unpacking / len(data)


def growth(case):
    """For each way of running, how many times as long a byte takes at ten times the size."""
    inputs, found = [CASES[case](size) for size in (SMALL, 10 * SMALL)], {}
    for model, options in MODELS.items():
        for with_dictionary in (False, True):
            small, large = (seconds_a_byte(data, options, with_dictionary) for data in inputs)
            name = f"{model} -D" if with_dictionary else model
            for way, before, after in zip(("compress", "decompress"), small, large, strict=True):
                found[f"{way} {name}"] = {"ratio": after / before, "ns": after * 1e9}
    return {"ways": found}


def repeated_lines():
    """The slowest round trip, by whole processes."""
    lines = [b"hello world\n", *map(line, (1, 2, 7, 40, 84, 300, 1000, 4097, 100_000))]
    trips = [programs.round_trip(programs.ours(""), repeated(each, 64 * MIB)) for each in lines]
    seconds = [packing.seconds + unpacking.seconds for _, packing, unpacking in trips]
    return {"seconds": max(seconds)}


def run(store, _):
    # glibc would otherwise reuse warm pages for the small size, and map fresh ones for the large.
    os.environ["MALLOC_MMAP_THRESHOLD_"] = str(128 * KIB)
    ratios = {}
    for case in CASES:
        if found := store.get(f"degenerate {case}", growth, case):
            ratios |= {f"{case}, {way}": each["ratio"] for way, each in found["ways"].items()}
    for name in sorted(ratios, key=ratios.get, reverse=True)[:5]:
        require(f"{name}: time a byte at ten times the size", ratios[name], at_most=2)
    if found := store.get("degenerate lines", repeated_lines):
        require("seconds to round-trip 64 MiB of one line", found["seconds"], at_most=5)
