"""Peak memory against -M, for every model and level, in each direction."""

import re
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

import skipcts
from bench import programs
from bench.targets import require
from skipcts.units import KIB, MIB
from tests import degenerate, inputs

MODELS = [f"-{level}" for level in range(1, 10)]
MODELS += [f"-m {name}" for name in ("skipcts", "cts", "skipctw", "ctw", "d2ctw")]
MODELS += ["--depth 4", "-m cts --paper", "-m d2ctw --paper"]
LIMITS = (36, 40, 64, 128)


@cache
def hard_input(limit):
    """Noise to fill the window, then all that makes planning or modelling take memory."""
    scale = limit * 8 * KIB
    rows = [inputs.noise(64, seed) for seed in range(scale // 128)]
    parts = [
        inputs.noise(limit * MIB // 3),
        Path(np._core._multiarray_umath.__file__).read_bytes()[MIB : MIB + scale],
        b"".join(b",".join(b"%d" % (byte % 10) for byte in row) + b"\n" for row in rows),
        inputs.prose(scale),
        *(inputs.pgm(100 + 10 * number, 100) for number in range(16)),
        *inputs.specialities().values(),
        degenerate.with_edits(degenerate.line(12), 100, 8 * scale),
    ]
    return b"".join(part + bytes(-len(part) % 512) for part in parts)


def dictionaries(limit):
    """Each name, with the dictionary and the data."""
    yield "none", None, hard_input(limit)
    old = degenerate.with_edits(inputs.noise(9999), 3000, (limit - 32) * MIB // 6)
    yield "plain", old, degenerate.with_edits(old, 70, len(old)) + inputs.prose(100_000)
    trained = skipcts.train_dictionary(
        inputs.json_lines(20_000).splitlines(), level=9, max_size=limit * 2 * KIB
    )
    yield "trained", trained.to_bytes(), inputs.noise(30_000) + inputs.json_lines(400)


def shares_of(limit, model, options, data):
    """Of each direction. After a refusal, the limit is the one that the refusal names."""
    shared = f"-M {limit}M {options}"
    packing, unpacking = programs.ours(f"{model} {shared}")
    try:
        _, *usages = programs.round_trip((packing, f"{unpacking} {shared}"), data)
    except RuntimeError as error:
        if not (needed := re.search(r"compressing needs .* pass --memory (\d+)M", str(error))):
            raise
        return shares_of(int(needed[1]), model, options, data)
    return [usage.peak_bytes / (limit * MIB) for usage in usages]


def peaks(model, limit):
    found = {}
    with tempfile.NamedTemporaryFile() as file:
        for name, dictionary, data in dictionaries(limit):
            if "--paper" in model:
                if dictionary:
                    continue
                data = data[: limit * 4 * KIB]
            Path(file.name).write_bytes(dictionary or b"")
            shares = shares_of(limit, model, f"-D {file.name}" if dictionary else "", data)
            for way, share in zip(("compress", "decompress"), shares, strict=True):
                found[f"{way}, dictionary {name}"] = share
    return {"shares": found}


def run(store, _):
    for limit in LIMITS:
        shares = {}
        for model in MODELS:
            if found := store.get(f"memory {limit} {model}", peaks, model, limit):
                shares |= {f"{model}, {way}": share for way, share in found["shares"].items()}
        for name in sorted(shares, key=shares.get, reverse=True)[:3]:
            require(f"-M {limit}M {name}: peak as a share of the limit", shares[name], at_most=1)
