"""Memory and time on large inputs, and on two threads."""

import subprocess
import tempfile
from pathlib import Path

from bench import modern, programs
from bench.targets import check
from skipcts.units import MIB

MEGABYTE = 10**6


def source_code():
    """One block of level 6. Blocks are independent, so repeating it makes none of them easier."""
    data = modern.joined(modern.STDLIB, "test/*.py") + modern.joined(
        modern.PACKAGES, "pandas/**/*.py"
    )
    assert len(data) >= 16 * MIB
    return data[: 16 * MIB]


def sparse():
    """Enough text in each block to reach every page of the table, and zeros, which are quick."""
    return source_code()[: MIB // 16].ljust(4 * MIB, b"\0")


def measure(options, unit, size):
    with tempfile.TemporaryDirectory() as folder:
        data = unit()
        Path(folder, "f").write_bytes((data * (size // len(data) + 1))[:size])
        usage = programs.run(f"{programs.SKIPCTS} compress {options} f", folder)
    return {"seconds": usage.seconds, "peak": usage.peak_bytes / MIB}


def past_four_gibibytes():
    """Zeros through two pipes, so that the totals pass 2^32."""
    size, skipcts = (1 << 32) + 12345, programs.SKIPCTS
    zeros = f"head -c {size} /dev/zero"
    command = f"{zeros} | {skipcts} -1 | {skipcts} -d | cmp - <({zeros})"
    return {"status": subprocess.run(["bash", "-o", "pipefail", "-c", command]).returncode}


def run(store, _):
    def get(options, unit, *sizes):
        return [store.get(f"scaling {options} {n}", measure, options, unit, n) for n in sizes]

    for options, unit, limit in (("-T1", sparse, 512), ("-T1 -6", source_code, 256)):
        small, large = get(options, unit, 30 * MEGABYTE, 300 * MEGABYTE)
        if small and large:
            check(f"{options}: peak MiB at 30 MB", small["peak"], at_most=limit)
            check(f"{options}: peak MiB at 300 MB", large["peak"], at_most=limit)
            change = large["seconds"] / small["seconds"] / 10
            check(f"{options}: change in time a byte", abs(change - 1), at_most=0.25)
    for found in filter(None, get("-T1 -9", source_code, 32 * MIB)):
        check("-9: peak MiB on a full block", found["peak"], at_most=1536)
    if found := store.get("scaling 4 GiB", past_four_gibibytes):
        check("status of a round trip past 4 GiB", found["status"], at_most=0)
    one, two = (get(f"-6 -T{threads}", source_code, 64 * MIB)[0] for threads in (1, 2))
    if one and two:
        check("-6: two threads against one", one["seconds"] / two["seconds"], at_least=1.7)
