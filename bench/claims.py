"""The smaller promises about time and memory."""

import shlex
import sys
import tempfile
import timeit
from decimal import Decimal
from pathlib import Path

import skipcts
from bench import corpus, programs
from bench.targets import check
from skipcts.format.engines import ENGINES
from skipcts.format.segments import Body
from skipcts.models import SkipCTS
from skipcts.planning import planner
from skipcts.units import GIB
from tests import inputs
from tests.oracle.estimators import KT
from tests.oracle.lattice import Lattice, histories


def best(function, repeat=3):
    return min(timeit.repeat(function, number=1, repeat=repeat))


def start_up(_):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "f").write_bytes(b"x")
        commands = (
            f"{programs.SKIPCTS} compress -f f",
            f"{shlex.quote(sys.executable)} -c 'import click'",
        )
        times = [[programs.run(c, folder).seconds for c in commands] for _ in range(30)]
    ours, click = map(min, zip(*times, strict=True))
    return {"value": ours / click}


def noise_speed(folder):
    text = corpus.read(folder, "book1") + corpus.read(folder, "book2")
    noise = inputs.noise(len(text))
    seconds = [best(lambda data=data: skipcts.compress(data, level=6)) for data in (text, noise)]
    return {"value": seconds[0] / seconds[1]}


def strides(_):
    widths = [*range(3, 130), *range(130, 4096, 41), 4096]
    bodies = {w: Body(inputs.records(w, max(20_000 // w, 24))) for w in widths}
    plans = {w: planner.plan(skipcts.configure(level=1), body).recipe for w, body in bodies.items()}
    return {"value": sum([kind.stride for kind in plan.kinds] != [w] for w, plan in plans.items())}


def forged_header(_):
    from tests.container.test_damage import one_block

    usages = []
    with tempfile.TemporaryDirectory() as folder:
        for table in (GIB, 16 * GIB):  # within the decoder's limit, and beyond it
            for engine in (number for number, row in ENGINES.items() if row.recipe):
                Path(folder, "f").write_bytes(one_block(inputs.noise(32), 1 << 26, engine, table))
                usages.append(programs.run(f"{programs.SKIPCTS} test f", folder, status=1))
    seconds, peak = map(max, zip(*usages, strict=True))
    return {"value": seconds, "megabytes": peak / 1e6}


def oracle_speed(_):
    symbols = [byte % 4 for byte in inputs.TEXT]
    oracle, steps = Lattice(6, 1, lambda _: KT(4)), histories(symbols[:3000], 6)
    rate = Decimal("0.01")
    plain = best(
        lambda: [oracle.update(s, c, rate, None) for s, c in zip(symbols, steps, strict=False)], 1
    )
    native = best(lambda: SkipCTS(4, depth=6, estimator="kt", memory=1 << 22).log_loss(symbols))
    return {"value": plain / len(steps) / (native / len(symbols))}


CLAIMS = {
    start_up: ("a one-byte file, against importing click", {"at_most": 1.6}),
    noise_speed: ("level 6 speed on noise, against text", {"at_least": 20}),
    strides: ("record widths not found", {"at_most": 0}),
    forged_header: ("seconds to refuse a forged header", {"at_most": 1}),
    oracle_speed: ("log_loss speed against the oracle", {"at_least": 100}),
}


def run(store, folders):
    for function, (name, bound) in CLAIMS.items():
        if found := store.get(f"claim-{function.__name__}", function, folders.calgary):
            check(name, found["value"], **bound)
            if "megabytes" in found:
                check("  megabytes", found["megabytes"], at_most=100)
