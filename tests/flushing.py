"""Streams that are flushed after each line."""

import skipcts
from tests.inputs import log_lines, noise
from tests.samples import MODELS, SMALL_BLOCKS


def flushed(lines, **options):
    """What is sent for each line, and then the end of the stream."""
    compressor = skipcts.Compressor(**options)
    return [*(compressor.compress(line, skipcts.FLUSH_BLOCK) for line in lines), compressor.flush()]


def cases():
    """By name: lines, and the options that they are compressed with."""
    lines = [*log_lines(12), noise(30), b"x", *log_lines(3), bytes(200)]
    names = ("skipcts", "level-1", "level-7", "cts-lattice", "cts-paper", "d2ctw")
    return {name: (lines, {"model": MODELS[name]}) for name in names} | {
        "blocks": ([*log_lines(70), noise(5000), b"last"], {"model": SMALL_BLOCKS}),
        "primed": (lines, {"level": 1, "dictionary": b"".join(log_lines(70)[5:])}),
    }
