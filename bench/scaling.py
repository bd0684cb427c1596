"""Memory and time on large inputs, and on two threads."""

import random
import subprocess
import tempfile
from pathlib import Path

from bench import modern, programs
from bench.targets import check, require
from skipcts.units import MIB


def text(size):
    """English that never repeats at length: a dictionary's lines, shuffled again and again."""
    lines, rng, pieces = modern.LARGE["gcide.txt"]().splitlines(True), random.Random(0), []
    while sum(map(len, pieces)) < size:
        pieces.append(b"".join(rng.sample(lines, len(lines))))
    return b"".join(pieces)[:size]


def measure(options, size):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "f").write_bytes(text(size))
        usage = programs.run(f"{programs.SKIPCTS} compress {options} f", folder)
    return {"seconds": usage.seconds, "peak": usage.peak_bytes / MIB}


def past_four_gibibytes():
    """Zeros through two pipes, so that the totals pass 2^32."""
    size, skipcts = (1 << 32) + 12345, programs.SKIPCTS
    zeros = f"head -c {size} /dev/zero"
    command = f"{zeros} | {skipcts} -1 | {skipcts} -d | cmp - <({zeros})"
    return {"status": subprocess.run(["bash", "-o", "pipefail", "-c", command]).returncode}


def run(store, _):
    def get(options, *sizes):
        return [store.get(f"scaling {options} {n}", measure, options, n) for n in sizes]

    for model in ("-1", "-6", "-m skipcts"):
        small, large = get(f"-T1 --window 16M {model}", 32 * MIB, 320 * MIB)
        for size, found in (("32 MiB", small), ("320 MiB", large)):
            if found:
                check(f"{model}: peak MiB at {size}, less the window", found["peak"] - 16, 256)
        if small and large:
            change = large["seconds"] / small["seconds"] / 10
            check(f"{model}: change in time a byte", abs(change - 1), at_most=0.25)
    for found in filter(None, get("-T1 -9", 32 * MIB)):
        check("-9: peak MiB on a full block", found["peak"], at_most=1536)
    if found := store.get("scaling 4 GiB", past_four_gibibytes):
        require("status of a round trip past 4 GiB", found["status"], at_most=0)
    one, two = (get(f"-6 -T{threads}", 64 * MIB)[0] for threads in (1, 2))
    if one and two:
        # No target: on two shared cores, the machine decides this more than the code does.
        print(f"Level 6 is {one['seconds'] / two['seconds']:.2f} times as fast on two threads.")
