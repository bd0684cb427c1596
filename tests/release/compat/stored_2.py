"""What users could store from 2.0 on: each kind of data, dictionaries, patches and sequence models.

`write FOLDER` runs under a release, and `read FOLDER` under today's code. Each item is pickled
with all that it must give back, so reading needs nothing else.
"""

import io
import pickle
import random
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numcodecs
import numpy as np
import zarr

import skipcts
from skipcts import models
from skipcts.frames import PixelDensity
from skipcts.integrations.zarr import SkipCTSCodec
from skipcts.sequences import SequenceClassifier, SequenceModel
from tests import inputs
from tests.golden.saved import FRAMES, SHORT, continuation
from tests.inputs import TEXT, noise, prose

LEVELS = {f"level {level}": skipcts.configure(level=level) for level in range(1, 10)}
OTHERS = {name: skipcts.configure(name) for name in ("skipcts", "cts", "skipctw", "ctw", "d2ctw")}
OTHERS |= {
    "full lattice": skipcts.configure("skipcts", depth=4, skips=2),
    "full tree": skipcts.configure("ctw", depth=6),
    "bounded d2ctw": skipcts.configure("d2ctw", max_nodes=300, fringe_depth=1),
}
MODELS = LEVELS | OTHERS
LINES = inputs.json_lines(3000).splitlines()


def kinds_of_data():
    signal = np.array(inputs.wave(30_000))
    log = b"".join(b"2026-01-01 00:%02d:%02d x%d up\n" % (n // 60, n % 60, n) for n in range(3000))
    kinds = inputs.specialities() | {
        "prose": prose(60_000),
        "records": inputs.records(37, 1500),
        "varied": inputs.varied(),
        "log": log,
        "bases": bytes(b"ACGT"[byte % 4] for byte in noise(20_000)) * 2,
        "samples with no header": signal.astype("<i2").tobytes(),
        "floats with no header": (signal / 7).astype("<f4").tobytes(),
        "colour": b"P6 100 90 255\n" + inputs.picture(300, 90),
    }
    return kinds | {"all in one": b"".join(kinds.values())}


def edited(data):
    rng, changed = random.Random(0), bytearray(data)
    for place in sorted(rng.sample(range(len(data)), 40), reverse=True):
        changed[place : place + rng.randrange(30)] = b"changed" * rng.randrange(4)
    return bytes(changed)


def archives():
    """Each is a name, the original, the settings and the dictionary."""
    kinds, sound = kinds_of_data(), inputs.wav(60_000)
    trained = skipcts.train_dictionary(LINES[:1000]).to_bytes()
    old = prose(150_000) + inputs.machine_code(20_000)
    for name, settings in MODELS.items():
        for kind, data in kinds.items():
            yield f"{kind}, {name}", data, settings, None
        small_blocks = skipcts.configure(settings, block_size=1 << 16)
        yield f"far copies, {name}", old + edited(old), small_blocks, None
        yield f"patch, {name}", edited(old), settings, old
        yield f"patch in blocks, {name}", edited(old), small_blocks, old
        yield f"primed samples, {name}", inputs.wav(9000, 2), settings, sound
        yield f"one message, {name}", LINES[2000], settings, trained
        yield f"primed lines, {name}", b"\n".join(LINES[1000:]), settings, trained
    for level in (1, 6):
        yield f"huge text, level {level}", prose(5 << 20), LEVELS[f"level {level}"], None


def flushed_log():
    file = io.BytesIO()
    with skipcts.open(file, "wb", level=1) as log:
        for number, line in enumerate(LINES[:30]):
            log.write(line)
            log.flush(skipcts.FLUSH_BLOCK if number % 10 else skipcts.FLUSH_FRAME)
    return "flushed log", b"".join(LINES[:30]), file.getvalue(), None


def messages():
    """Each is a dictionary, and its payloads with their messages."""
    dictionaries = [skipcts.train_dictionary(LINES[:500], level=level) for level in range(1, 10)]
    dictionaries.append(skipcts.train_dictionary(prose(900, seed=n) for n in range(50)))
    dictionaries.append(skipcts.train_dictionary(TEXT.splitlines(True), max_size=4096))
    dictionaries += [skipcts.Dictionary(content) for content in (b"", TEXT, prose(1_200_000))]
    sent = [b"", b"\n", noise(300), prose(70_000, seed=3), *LINES[2000:2050]]
    for dictionary in dictionaries:
        yield dictionary.to_bytes(), [(dictionary.compress(each), each) for each in sent]


def saved_models():
    lines = TEXT[:9000].decode("latin-1").splitlines()
    for name in ("d2ctw", "cts", "ctw", "skipcts", "skipctw"):
        yield SequenceModel(name).fit(lines)
        yield SequenceClassifier(name).fit(lines, [f"class {len(line) % 3}" for line in lines])
    predictors = [models.PPMC(256, depth=4), models.PPMC(256, depth=4, max_nodes=500)]
    predictors += [models.D2CTW(256, estimator=name) for name in ("interpolated", "kneser-ney")]
    for predictor in predictors:
        predictor.log_loss(TEXT + SHORT)
    predictors[-1].discard_fringe()
    yield from predictors
    density = PixelDensity((2, 3), levels=4)
    for frame in FRAMES:
        density.update(frame)
    yield density
    yield skipcts.Dictionary(TEXT)


def word_scores(model):
    return [model.log_loss(line.split(), end=True).tolist() for line in LINES[2000:2020]]


def write(folder):
    def archive(case):
        name, data, settings, dictionary = case
        return name, data, skipcts.compress(data, model=settings, dictionary=dictionary), dictionary

    with ThreadPoolExecutor(2) as pool:
        stored = {"archives": [*pool.map(archive, archives()), flushed_log()]}
    stored["messages"] = list(messages())
    stored["models"] = [(pickle.dumps(model), continuation(model)) for model in saved_models()]
    words = SequenceModel().fit([line.split() for line in LINES[:500]])
    stored["words"] = pickle.dumps(words), word_scores(words)
    stored["settings"] = [(pickle.dumps(each), each.options()) for each in MODELS.values()]
    dictionary = skipcts.train_dictionary(LINES[:300])
    codec = numcodecs.get_codec({"id": "skipcts", "dictionary": dictionary})
    stored["codec"] = pickle.dumps(codec), codec.get_config(), codec.encode(LINES[2000])
    array = np.frombuffer(b"".join(LINES[300:400]), np.uint8)
    compressors = [SkipCTSCodec(level=3, dictionary=dictionary)]
    zarr.create_array(folder / "zarr", data=array, chunks=(2000,), compressors=compressors)
    (folder / "stored").write_bytes(pickle.dumps(stored))


def verdicts(folder):
    """Each item's name, and whether it gives back what it should."""
    stored = pickle.loads((folder / "stored").read_bytes())

    def opened(case):
        name, data, archive, dictionary = case
        try:
            return name, skipcts.decompress(archive, dictionary=dictionary) == data
        except skipcts.SkipCTSError as error:
            return f"{name}: {error}", False

    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(opened, stored["archives"])
    for content, pairs in stored["messages"]:
        dictionary = skipcts.Dictionary(content)
        same = all(dictionary.decompress(payload) == message for payload, message in pairs)
        yield f"the messages of {dictionary}", same
    for saved, expected in stored["models"]:
        model = pickle.loads(saved)
        yield repr(model), continuation(model) == expected
    saved, scores = stored["words"]
    yield "a model of words", word_scores(pickle.loads(saved)) == scores
    for saved, options in stored["settings"]:
        yield f"settings {options}", pickle.loads(saved).options().items() >= options.items()
    saved, configuration, chunk = stored["codec"]
    for codec in (pickle.loads(saved), numcodecs.get_codec(configuration)):
        yield "a numcodecs codec", codec.decode(chunk) == LINES[2000]
    array = zarr.open_array(folder / "zarr")[:]
    yield "a zarr array with a dictionary", array.tobytes() == b"".join(LINES[300:400])


def read(folder):
    found = list(verdicts(folder))
    if faults := [name for name, whole in found if not whole]:
        sys.exit("\n".join([*faults, f"{len(faults)} of {len(found)} no longer open as they did"]))
    print(f"{len(found)} archives, patches, dictionaries and sequence models open whole")


if __name__ == "__main__":
    {"write": write, "read": read}[sys.argv[1]](Path(sys.argv[2]))
