"""Adds golden files of format 1. It runs under the release, whose private modules it uses:

    python -m tests.release.compat 1.0 --run goldens_1

No level reaches every constant, so some archives come from plans that are written out here.
"""

import hashlib
import itertools
import json
import pickle
from unittest import mock

from skipcts.models._bytecode import ByteCode, histogram
from skipcts.models.skipmix._segments import COPY_TYPE, RAW_TYPE
from skipcts.models.skipmix.catalogue import CATALOGUE
from skipcts.models.skipmix.patterns import Variable, part
from skipcts.models.skipmix.plan import Design, Kind, Plan

import skipcts
from skipcts.models import CTS, CTW, D2CTW, SkipCTS, SkipCTW
from skipcts.models.skipmix import fitting
from tests.golden.saved import SHORT, continuation
from tests.inputs import ROOT, TEXT, noise, picture, prose, records

FOLDER = ROOT / "tests/golden/format-1"
MIB = 1 << 20
WIDE_LINES = b"".join(b",".join([b"%d" % (n * k % 7) for k in range(70)]) + b"\n" for n in range(9))
MIXED = prose(3000) + WIDE_LINES + picture(23, 50) + records(23, 40) + prose(700)
# Long enough for counts to reach their limits, with errors too rare to be worth learning from.
STEADY = MIXED[:2500] + bytes(b"abbb"[(n > 2) + (n > 60)] for n in noise(9000)) + b"xy" * 2500


def planned(data, design, kinds, segments=None):
    """`kinds` are (patterns, tuning, stride, far)."""
    code = ByteCode.fit(histogram(data))
    plan = Plan(design, tuple(Kind(code, s, f, tuple(p), t) for p, t, s, f in kinds))
    with mock.patch.object(fitting, "fit", return_value=(plan, segments or [(0, len(data), 0)])):
        return skipcts.compress(data, level=6)


def coded(data, name=None, **options):
    return skipcts.compress(data, model=skipcts.configure(name, **options))


def archives():
    for number, patterns in enumerate([CATALOGUE[:61], CATALOGUE[61:]]):
        yield f"catalogue-{number}", planned(MIXED, Design((6,), 5, 2), [(patterns, 2, 23, 5)])
    every = [part(variable, 0xFF << 8 * byte) for variable in Variable for byte in range(8)]
    for number, strides in enumerate([(23, 3), (2, 46), (23, 7)]):
        kind = (every[number::3], 4, *strides)
        yield f"variables-{number}", planned(MIXED, Design((3, 9, 16), 8, 3), [kind])
    for tuning in range(6):
        kind = (CATALOGUE[:5], tuning, 1, 1)
        yield f"tuning-{tuning}", planned(STEADY, Design((5,), 8, 3, switching=True), [kind])
    design = Design((), 2, 2, switching=True, mixing=False)
    yield "switching-alone", planned(MIXED, design, [(CATALOGUE[:9], 2, 1, 1)])
    data = prose(17000, 30) + noise(300) + prose(2000, 30) + picture(23, 30)
    kinds = [(CATALOGUE[64 + k : 68 + k], k % 6, 1 << 14, 1 + k) for k in range(8)]
    segments = [(k % 8, 1000 * (k + 1), 0) for k in range(17)]
    segments += [(RAW_TYPE, 17300, 0), (COPY_TYPE, 19300, 17300), (0, len(data), 0)]
    yield "eight-kinds", planned(data, Design((4, 12), 4, 2), kinds, segments)

    for level in range(1, 10):
        yield f"level-{level}-prose", coded(prose(24_000), level=level)
        yield f"level-{level}-picture", coded(picture(40, 40), level=level)
    yield "level-1-long", coded(prose(300_000, 24), level=1)
    yield "level-6-full", coded(prose(40_000), level=6, memory=35 * MIB, block_size=1 << 16)
    yield "level-2-blocks", coded(MIXED + noise(9000) + MIXED, level=2, block_size=4096)
    yield "level-1-largest-block", coded(prose(999) + bytes(64 * MIB), level=1, **LARGEST)
    for name in ("skipcts", "cts", "skipctw", "ctw", "d2ctw"):
        yield f"{name}-prose", coded(MIXED + prose(6000), name)
        yield f"{name}-blocks", coded(MIXED[:4200], name, block_size=4096)
        yield f"{name}-paper-full", coded(MIXED[:2500], name, paper=True, **TIGHT)
    yield "ctw-deepest", coded(STEADY[2000:5000], "ctw", depth=96)
    yield "skipctw-steady", coded(STEADY, "skipctw", depth=3)
    yield "skipcts-widest", coded(MIXED[:200], "skipcts", depth=12, skips=2)
    yield "ctw-paper-steady", coded(STEADY, "ctw", paper=True, depth=16)
    yield "cts-paper-deepest", coded(MIXED[:300], "cts", paper=True, depth=96)
    deepest = {"depth": 255, "fringe_depth": 8, "gamma": 1}
    yield "d2ctw-deepest", coded((bytes(300) + b"x") * 40 + noise(300), "d2ctw", **deepest)
    yield "d2ctw-pruning", coded(prose(20_000), "d2ctw", max_nodes=600, gamma=1.5)
    yield "d2ctw-largest", coded(MIXED[:999], "d2ctw", gamma=10**9, max_nodes=1 << 30, **LARGEST)
    yield "ctw-shallowest", coded(MIXED[:500], "ctw", depth=0)
    yield "skipctw-no-skips", coded(MIXED[:500], "skipctw", depth=2, skips=0)
    yield "d2ctw-shallowest", coded(MIXED[:999], "d2ctw", depth=0)
    yield "skipctw-most-nodes", coded(b"aab" * 19, "skipctw", depth=29)
    yield "skipctw-paper-most-nodes", coded(b"a" * 30, "skipctw", paper=True, **FINEST)
    yield "streams", coded(MIXED[:500]) + coded(b"") + coded(b"x", level=9) + coded(SHORT, "d2ctw")


LARGEST = {"memory": 16 << 30, "block_size": 64 * MIB}
FINEST = {"depth": 48, "granularity": "bit"}
TIGHT = {"memory": 35 * MIB, "block_size": 4096}


def saved_models():
    for kind, estimator in zip((SkipCTS, CTS, SkipCTW, CTW), ESTIMATORS, strict=True):
        options = {"depth": 2, "estimator": estimator, "stop_prior": 0.3, "memory": 1 << 14}
        yield f"{kind.__name__.lower()}-long", kind(256, **options)
    yield "d2ctw-kt-long", D2CTW(256, estimator="kt", gamma=2, max_nodes=30, memory=1 << 14)


ESTIMATORS = ("sad", "rooted", "kt", "inheriting")


def table_sizes():
    """Rows of the header's model and parameters, a block's size, and its table's size."""
    models = [skipcts.configure(level=level) for level in range(1, 10)]
    for name, paper in itertools.product(("skipcts", "cts", "skipctw", "ctw"), (False, True)):
        models.append(skipcts.configure(name, paper=paper))
    models += [skipcts.configure("d2ctw", fringe_depth=depth) for depth in (0, 2)]
    for settings, size in itertools.product(models, (9, 3000, 300_000, 1 << 20, 1 << 22)):
        if size <= settings.block_size:
            header = skipcts.compress(b"", model=settings)[:-2]
            yield [header.hex(), size, settings.table_size(size)]


def add(name, contents):
    if not (FOLDER / name).exists():
        (FOLDER / name).write_bytes(contents)


def main():
    assert skipcts.compress(b"")[6] == 1, "this is not a release that writes format 1"
    for name, archive in archives():
        add(f"{name}.sct", archive)
    for name, model in saved_models():
        model.log_loss(bytes(140_000) + STEADY + TEXT[:700])
        add(f"{name}.model", pickle.dumps((model.copy(), continuation(model)), protocol=4))
    names = ("skipcts", "cts", "skipctw", "ctw", "d2ctw", "skipmix")
    settings = [(each, each.options()) for each in map(skipcts.configure, names)]
    add("settings.pickle", pickle.dumps(settings, protocol=4))
    add("table-sizes.json", json.dumps(list(table_sizes())).replace("], ", "],\n").encode())
    digests = {
        path.name: hashlib.sha256(skipcts.decompress(path.read_bytes())).hexdigest()
        for path in sorted(FOLDER.glob("*.sct"))
    }
    (FOLDER / "contents.json").write_text(json.dumps(digests, indent=1) + "\n")


if __name__ == "__main__":
    main()
