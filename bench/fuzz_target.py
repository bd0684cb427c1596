"""What the fuzzer drives. An input's first byte picks the mode. Only SkipCTSError may escape it."""

import io
import sys
from contextlib import suppress
from functools import partial
from pathlib import Path
from unittest import mock

import atheris

with atheris.instrument_imports(include=["skipcts"]):
    import skipcts
    from skipcts.coding._channels import NativeDecoder, NativeEncoder
    from skipcts.container import blocks, header, recovery
    from skipcts.engines.payload import Body, decode_payload, encode_payload
    from skipcts.engines.recipe import RECIPES, engine_number
    from skipcts.models.symbols import saving
    from skipcts.planning import planner
    from skipcts.streams.summary import summarise
    from tests.inputs import TEXT, records, specialities
    from tests.models.test_predictors import MAKERS as PREDICTORS
    from tests.samples import MODELS

SETTINGS = list(MODELS.values())
MAKERS = [partial(make, 256, memory=1 << 16) for make in PREDICTORS.values()]
ENGINES = list(RECIPES)
# Valid but expensive inputs would only slow the search down.
MOST_SECONDS = 0.001
MEMORY_LIMIT = 48 << 20


class AnyValue(int):
    """A checksum that matches whatever it is compared with."""

    def __ne__(self, other):
        return False

    def __and__(self, mask):
        return self


def archive(_, data):
    summary = summarise(io.BytesIO(data))
    if summary.seconds <= MOST_SECONDS and summary.size <= 1 << 16:
        skipcts.decompress(data, memory_limit=MEMORY_LIMIT)
        decompressor = skipcts.Decompressor(memory_limit=MEMORY_LIMIT)
        for start in range(0, len(data), 37):
            if not decompressor.eof:
                decompressor.decompress(data[start : start + 37], 99)


def archive_without_checksums(_, data):
    with (
        mock.patch.object(blocks, "crc32", return_value=AnyValue()),
        mock.patch.object(header, "crc_hqx", return_value=AnyValue()),
    ):
        archive(_, data)


def salvage(_, data):
    list(recovery.Salvage(io.BytesIO(data), MEMORY_LIMIT))


def affordable(choice):
    settings = SETTINGS[choice % len(SETTINGS)]
    return settings, max(int(MOST_SECONDS / settings.seconds_per_byte()), 16)


def payload(choice, data):
    decode_payload(ENGINES[choice % len(ENGINES)], 1 << 18, NativeDecoder(data), 400, None)


def round_trip(choice, data):
    settings, size = affordable(choice)
    try:
        assert skipcts.decompress(skipcts.compress(data[:size], model=settings)) == data[:size]
    except skipcts.SkipCTSError as error:
        raise AssertionError("a good archive was refused") from error


def payload_seed(settings, data):
    planned, data = planner.plan(settings, Body(data))
    encoder = NativeEncoder(2 * len(data) + 999)
    encode_payload(planned, encoder, data, None)
    choice = ENGINES.index(engine_number(planned.recipe))
    return bytes([MODES.index(payload), choice]) + encoder.finish()


def saved_model(choice, data):
    model = MAKERS[choice % len(MAKERS)]()
    model.__setstate__(saving.pack(saving.unpack(model.__getstate__())[0], data))
    model.log_loss(TEXT[:60]), model.predict(), model.sample(rng=0), model.pseudo_count(7)


MODES = [archive, archive_without_checksums, salvage, payload, round_trip, saved_model]


def seeds():
    for choice in range(len(SETTINGS)):
        settings, size = affordable(choice)
        for data in (b"ab" * 12 + TEXT[:500], records(9, 50), TEXT[:200] * 9):
            stream = skipcts.compress(data[:size], model=settings)
            yield payload_seed(settings, data[:size])
            for mode, body in {0: stream, 1: stream, 2: stream * 2, 4: data}.items():
                yield bytes([mode, choice]) + body
    for data in specialities().values():
        yield from (payload_seed(MODELS[name], data) for name in ("level-6", "skipcts"))
    for choice, new in enumerate(MAKERS):
        model = new()
        model.log_loss(b"abcabd" * 5)
        yield bytes([MODES.index(saved_model), choice]) + saving.unpack(model.__getstate__())[1]


def one_input(data):
    if len(data) >= 2:
        with suppress(skipcts.SkipCTSError):
            MODES[data[0] % len(MODES)](data[1], data[2:])


if __name__ == "__main__":
    corpus = Path("build/fuzz/corpus")
    corpus.mkdir(exist_ok=True)
    for number, seed in enumerate(seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    atheris.Setup(sys.argv, one_input)
    atheris.Fuzz()
