"""Real logs that are flushed after each line, against zlib; and what a kill leaves of them."""

import random
import subprocess
import tempfile
import time
import zlib
from pathlib import Path

import skipcts
from bench import large, modern, programs
from bench.claims import best
from bench.targets import check, require
from tests.flushing import flushed

SOURCES = {
    "dpkg": lambda: modern.TUNING["dpkg.log"](),
    "apt": lambda: modern.HELD_OUT["terminal.log"](),
    "strace": large.system_calls,
    "alternatives": lambda: Path("/var/log/alternatives.log").read_bytes(),  # not tuned on
}
LEVELS = {"`-1`": 1, "the default": None, "`-6`": 6, "`-9`": 9}
KILLS = 30
FEWEST_TIMED = 1000  # lines. With fewer, most of the time goes in starting the model


def measure(name):
    data = SOURCES[name]()
    lines, peer = data.splitlines(keepends=True), zlib.compressobj()
    theirs = sum(len(peer.compress(line) + peer.flush(zlib.Z_SYNC_FLUSH)) for line in lines)
    sizes = []
    for level in LEVELS.values():
        archive = b"".join(flushed(lines, level=level))
        assert skipcts.decompress(archive) == data
        sizes.append(len(archive))
    speed = len(lines) / best(lambda: flushed(lines, level=1))
    return {"lines": len(lines), "size": len(data), "zlib": theirs, "ours": sizes, "speed": speed}


def kills():
    """Kill the command at random moments, and count the recoveries that are short or wrong."""
    data, rng, faults = large.system_calls(), random.Random(1), 0
    for _ in range(KILLS):
        with tempfile.TemporaryDirectory() as folder:
            plain, log = Path(folder, "plain"), Path(folder, "log.sct")
            plain.write_bytes(data)
            command = f"exec {programs.SKIPCTS} --flush-lines -1 --block-size 256K <plain >log.sct"
            with subprocess.Popen(command, shell=True, cwd=folder) as process:
                while not (log.exists() and log.stat().st_size):
                    time.sleep(0.001)
                time.sleep(rng.random())
                process.kill()
            command = f"{programs.SKIPCTS} decompress --recover -c log.sct"
            found = subprocess.run(command, shell=True, cwd=folder, capture_output=True).stdout
            written = skipcts.Decompressor().decompress(log.read_bytes())
            if not (found and found == written and data.startswith(found)):
                faults += 1
    return {"faults": faults}


def run(store, _):
    rows = []
    for name in SOURCES:
        if found := store.get(f"log {name}", measure, name):
            shares = [size / found["zlib"] for size in found["ours"]]
            counts = (f"{found[key]:,}" for key in ("lines", "size", "zlib"))
            rows.append([name, *counts, *(f"{each:.2f}" for each in shares)])
            is_long = found["lines"] >= FEWEST_TIMED
            rows[-1].append(f"{round(found['speed'], -3):,.0f}" if is_long else None)
            check(f"{name}: size against zlib", max(shares), at_most=0.7)
            if is_long:
                check(f"{name}: lines a second at level 1", found["speed"], at_least=20_000)
    store.publish(
        "logs", ["log", "lines", "bytes", "zlib", *LEVELS, "lines a second at `-1`"], rows
    )
    if found := store.get("log kills", kills):
        require(f"wrong recoveries after {KILLS} kills", found["faults"], at_most=0)
