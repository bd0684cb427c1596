"""What users could store from 1.0 on.

`write FOLDER` runs under a release, and `read FOLDER` under today's code.
"""

import json
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import zarr

import skipcts
from skipcts import models
from tests.inputs import noise, picture, prose, records, varied, wave

MIB = 1 << 20
ARRAY = np.array(wave(60_000)).reshape(200, 300)


def inputs():
    """Real machine code and source, and made-up data of every other kind."""
    source = b"".join(path.read_bytes() for path in sorted(Path(json.__file__).parent.glob("*.py")))
    code = Path(np._core._multiarray_umath.__file__).read_bytes()[MIB:][:300_000]
    numbers = picture(300, 300) + ARRAY.astype("<i2").tobytes() + records(1000, 70)
    mixed = source + code + numbers + varied() + prose(400_000)
    return {
        "small": mixed[:2000] + code[:2000] + numbers[:2000],
        "mixed": mixed,
        "blocks": mixed[:300_000] + noise(MIB) + bytes(32 * MIB) + mixed[-300_000:],
    }


def archives():
    """Each name, with its settings and the name of its input."""
    for level in range(1, 10):
        for data in ("small", "mixed", "blocks"):
            yield f"level-{level}-{data}", skipcts.configure(level=level), data
    for name in ("skipcts", "cts", "skipctw", "ctw", "d2ctw"):
        yield name, skipcts.configure(name), "mixed"
        yield f"{name}-tight", skipcts.configure(name, memory=40 * MIB), "mixed"
        yield f"{name}-paper", skipcts.configure(name, paper=True), "small"


def predictors():
    for kind in (models.SkipCTS, models.CTS, models.SkipCTW, models.CTW):
        for estimator in ("sad", "kt", "inheriting", "rooted"):
            for memory in ({}, {"memory": MIB}):
                yield kind(256, depth=3, estimator=estimator, **memory)
    for estimator in ("sad", "kt", "kneser-ney"):
        for bound in (None, 500):
            yield models.D2CTW(256, estimator=estimator, max_nodes=bound)


def write(folder):
    data = inputs()
    (folder / "inputs").write_bytes(pickle.dumps(data))

    def write_archive(case):
        name, settings, source = case
        (folder / f"{name}.sct").write_bytes(skipcts.compress(data[source], model=settings))

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(write_archive, archives()))
    for number, model in enumerate(predictors()):
        model.log_loss(data["mixed"][:50_000])
        saved = pickle.dumps(model)
        (folder / f"{number}.model").write_bytes(
            pickle.dumps((saved, model.log_loss(data["small"])))
        )
    zarr.create_array(folder / "zarr", data=ARRAY, compressors=[{"name": "skipcts"}])


def read(folder):
    data = pickle.loads((folder / "inputs").read_bytes())

    def fault(case):
        try:
            restored = skipcts.decompress((folder / f"{case[0]}.sct").read_bytes())
        except skipcts.SkipCTSError as error:
            return f"{case[0]}: {error}"
        return restored != data[case[2]] and f"{case[0]}: other bytes came back"

    with ThreadPoolExecutor(2) as pool:
        faults = list(pool.map(fault, archives()))
    for path in folder.glob("*.model"):
        saved, bits = pickle.loads(path.read_bytes())
        model = pickle.loads(saved)
        faults.append(
            (model.log_loss(data["small"]) != bits).any() and f"{model} predicts otherwise"
        )
    faults.append((zarr.open_array(folder / "zarr")[:] != ARRAY).any() and "the zarr array differs")
    if any(faults):
        sys.exit("\n".join(filter(None, faults)))
    print(f"{len(faults)} stored archives, models and arrays open whole")


if __name__ == "__main__":
    {"write": write, "read": read}[sys.argv[1]](Path(sys.argv[2]))
