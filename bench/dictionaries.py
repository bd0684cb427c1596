"""Small messages, against zstd."""

import random
from statistics import fmean

import zstandard

import skipcts
from bench import modern
from bench.claims import best
from bench.targets import check

TRAINING, TESTING = 1000, 500
ZSTD_SIZES = (4096, 16384, 112640)
MESSAGE = 200
SOURCES = {
    "JSON records: languages": lambda: modern.TUNING["languages.jsonl"](),
    "JSON records: flights": lambda: (
        modern.flights()[:20_000].to_json(orient="records", lines=True).encode()
    ),
    "log lines: dpkg": lambda: modern.TUNING["dpkg.log"](),
    "log lines: apt": lambda: modern.HELD_OUT["terminal.log"](),
}


def messages(name):
    lines = [line for line in SOURCES[name]().splitlines() if line]
    random.Random(0).shuffle(lines)
    training, testing = lines[:TRAINING], lines[TRAINING:][:TESTING]
    dictionary = skipcts.train_dictionary(training)
    payloads = [dictionary.compress(line) for line in testing]
    assert [dictionary.decompress(payload) for payload in payloads] == testing

    def zstd(size):  # with every optional part of its frame left out
        trained = zstandard.train_dictionary(size, training, level=19)
        parameters = zstandard.ZstdCompressionParameters.from_level(
            19, format=zstandard.FORMAT_ZSTD1_MAGICLESS, write_content_size=0, write_dict_id=0
        )
        compressor = zstandard.ZstdCompressor(dict_data=trained, compression_params=parameters)
        return fmean(len(compressor.compress(line)) for line in testing)

    stream = b"\n".join(lines)
    pieces = [stream[-MESSAGE * (n + 1) :][:MESSAGE] for n in range(TESTING)]
    packed, archive = [*map(dictionary.compress, pieces)], skipcts.compress(stream, level=6)
    times = [
        best(lambda: [*map(dictionary.compress, pieces)]) / TESTING,
        best(lambda: [*map(dictionary.decompress, packed)]) / TESTING,
        best(lambda: skipcts.decompress(archive)) * MESSAGE / len(stream),
    ]
    sizes = [fmean(map(len, testing)), min(map(zstd, ZSTD_SIZES)), fmean(map(len, payloads))]
    return {"sizes": sizes, "microseconds": [1e6 * seconds for seconds in times]}


def run(store, _):
    rows = []
    for name in SOURCES:
        if found := store.get(f"dictionary {name}", messages, name):
            (_, zstd, ours), (*ways, stream) = found["sizes"], found["microseconds"]
            rows.append([name, *(f"{size:.1f}" for size in found["sizes"]), f"{ours / zstd:.2f}"])
            rows[-1] += [f"{max(ways):.0f}", f"{stream:.0f}"]
            check(f"{name}: size against zstd", ours / zstd, at_most=0.65)
            check(f"{name}: microseconds a message", max(ways), at_most=2 * stream + 50)
    store.publish(
        "dictionaries",
        ["", "original", "zstd", "ours", "ratio", "µs a message", "µs in a stream"],
        rows,
    )
