"""What the fuzzer drives. An input's first byte picks the mode. Only SkipCTSError may escape it."""

import io
import sys
from contextlib import suppress
from pathlib import Path
from unittest import mock

import atheris

with atheris.instrument_imports(include=["skipcts"]):
    import skipcts
    from skipcts.container import blocks, header, recovery
    from skipcts.engines.payload import decode_payload, encode_payload
    from skipcts.models.symbols import saving
    from skipcts.streams.decoding import summarise
    from tests.inputs import TEXT, records
    from tests.samples import MODELS, PREDICTORS

SETTINGS = list(MODELS.values())
MAKERS = list(PREDICTORS.values())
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
    list(recovery.Salvage(data, MEMORY_LIMIT))


def affordable(choice):
    settings = SETTINGS[choice % len(SETTINGS)]
    return settings, max(int(MOST_SECONDS / settings.seconds_per_byte()), 16)


def payload(choice, data):
    settings, size = affordable(choice)
    decode_payload(settings, data, size)


def round_trip(choice, data):
    settings, size = affordable(choice)
    if coded := encode_payload(settings, data[:size]):
        try:
            assert decode_payload(settings, coded, len(data[:size])) == data[:size]
        except skipcts.SkipCTSError as error:
            raise AssertionError("a good payload was refused") from error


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
            coded = encode_payload(settings, data[:size]) or b""
            for mode, body in enumerate([stream, stream, stream * 2, coded, data]):
                yield bytes([mode, choice]) + body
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
