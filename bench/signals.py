"""How long a signal can wait, at the worst moment of each kind of work.

A timer sends one every few milliseconds, so the longest time between two runs of its handler is the
longest that Ctrl-C could wait.
"""

import gzip
import itertools
import os
import pickle
import shlex
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import skipcts
from bench import programs
from bench.targets import require
from skipcts import frames, models, rl
from skipcts.analysis import codecs
from skipcts.units import GIB, MIB
from tests import degenerate, inputs

LARGEST = {"block_size": 64 * MIB, "memory": 2 * GIB}
PATIENCE = 20  # seconds, after which a piece of work has shown all of its phases


class EnoughError(Exception):
    pass


def round_trip(data, dictionary=None, **options):
    settings = skipcts.configure(options.pop("model", None), **options)

    def work():
        archive = skipcts.compress(data, model=settings, dictionary=dictionary)
        skipcts.decompress(archive, dictionary=dictionary, memory_limit=4 * GIB)

    return work


def wide_table():
    digits = np.random.default_rng(0).integers(48, 58, (1 << 19, 128), np.uint8)
    digits[:, 1::2], digits[:, -1] = ord(","), ord("\n")
    return digits.tobytes()


def long_gzip(start):
    return gzip.compress(start + degenerate.huge_line(48 * MIB), compresslevel=1)


def saving():
    model = models.SkipCTS(256, depth=6, memory=GIB)
    model.log_loss(inputs.noise(1 << 20))
    return lambda: pickle.loads(pickle.dumps(model))


def peers():
    data = inputs.prose(20 * MIB)
    return lambda: [peer.decompress(peer.compress(data)) for peer in codecs.peers()[:4]]


def film():
    return np.random.default_rng(0).integers(0, 2, (600, 64, 64), np.uint8)


def sound():
    return inputs.wav(1)[:40] + bytes(4) + np.cumsum(film().repeat(13), dtype="<i2").tobytes()


# Each prepares its input, and returns the work.
WORK = {
    "repeats": lambda: round_trip(degenerate.repeated(b"hello world\n", 192 * MIB), **LARGEST),
    "edits": lambda: round_trip(degenerate.with_edits(b"hello world\n", 300, 128 * MIB), **LARGEST),
    "noise": lambda: round_trip(inputs.noise(128 * MIB), level=9, **LARGEST),
    "a wide table": lambda: round_trip(wide_table(), level=9, **LARGEST),
    "samples": lambda: round_trip(sound(), level=9, **LARGEST),
    "pages": lambda: round_trip(degenerate.huge_line(64 * MIB), level=6, **LARGEST),
    "samples on pages": lambda: round_trip(inputs.pgm(2000, 2000) * 2, level=5, **LARGEST),
    "headers": lambda: round_trip(degenerate.CASES["wav marks headers"](64 * MIB), **LARGEST),
    "a huge dictionary": lambda: round_trip(inputs.TEXT, inputs.noise(MIB) * 1000, level=9),
    "a patch of a long gzip": lambda: round_trip(long_gzip(b"new"), long_gzip(b"old"), level=1),
    "the largest lattice": lambda: round_trip(inputs.TEXT, inputs.TEXT[::-1], depth=27, skips=1),
    "the paper's model": lambda: round_trip(inputs.TEXT, paper=True, depth=48, skips=2),
    "d2ctw": lambda: round_trip(inputs.prose(16 * MIB), model="d2ctw", max_nodes=10_000),
    "training": lambda: (
        lambda: skipcts.train_dictionary(
            itertools.repeat(inputs.TEXT, 1000), level=9, max_size=16 * MIB
        ).compress(inputs.noise(MIB))
    ),
    "a deep predictor": lambda: (
        lambda: models.SkipCTS(256, depth=20, skips=2).log_loss(inputs.TEXT)
    ),
    "a wide predictor": lambda: lambda: models.PPMC(1 << 20, depth=3).log_loss(inputs.TEXT),
    "saving": saving,
    "an agent": lambda: lambda: rl.Agent(rl.MountainCar(), horizon=1000, simulations=10**5).run(99),
    "frames": lambda: lambda: frames.FramePredictor((64, 64), block=8, skips=2).log_loss(film()),
    "peers": peers,
}


def longest_wait(name):
    work, times = WORK[name](), []

    def note(*_):
        times.append(time.perf_counter())
        if times[-1] - times[0] > PATIENCE:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise EnoughError

    signal.signal(signal.SIGALRM, note)
    note()
    signal.setitimer(signal.ITIMER_REAL, 0.005, 0.005)
    try:
        work()
    except EnoughError:
        pass
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
    return {"seconds": max(b - a for a, b in itertools.pairwise([*times, time.perf_counter()]))}


def stopping():
    """Real signals, at several moments of a run on four threads."""
    waits, left = [], 0
    with tempfile.TemporaryDirectory() as folder:
        data = degenerate.repeated(b"hello world\n", 40 * MIB) + degenerate.huge_line(80 * MIB)
        Path(folder, "f").write_bytes(data)
        command = shlex.split(f"{programs.SKIPCTS} compress -T4 f")
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a child inherits it if ignored
        for number, delay in itertools.product((signal.SIGINT, signal.SIGTERM), (0.3, 0.6, 1, 4)):
            process = subprocess.Popen(command, cwd=folder)
            time.sleep(delay)
            process.send_signal(number)
            start = time.perf_counter()
            if process.wait() != -number:
                raise RuntimeError("the signal did not end it")
            waits.append(time.perf_counter() - start)
            left += len(os.listdir(folder)) - 1
    return {"seconds": max(waits), "left": left}


def run(store, _):
    for name in WORK:
        if found := store.get(f"signals {name}", longest_wait, name):
            require(f"{name}: seconds that a signal may wait", found["seconds"], at_most=1)
    if found := store.get("signals stopping", stopping):
        require("seconds for the program to stop", found["seconds"], at_most=1)
        require("files that it leaves", found["left"], at_most=0)
