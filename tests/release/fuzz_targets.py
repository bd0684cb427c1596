"""What the fuzzer drives. Only SkipCTSError may escape a target.

Each returns its function and its seeds. An input's first byte is a choice, and the rest is data.
"""

import io
import pickle
import struct
import sys
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["skipcts"], enable_loader_override=False):
    import skipcts
    from skipcts.coding._channels import NativeDecoder
    from skipcts.container import blocks, bodies, format1, header, recovery, window
    from skipcts.container.archive_file import ArchiveFile
    from skipcts.container.reader import ArchiveReader
    from skipcts.dictionaries import stored
    from skipcts.dictionaries.primer import Primer
    from skipcts.engines import payload
    from skipcts.engines.payload import decode_payload
    from skipcts.engines.recipe import recipe_class
    from skipcts.format import engines
    from skipcts.format.fields import RecipeFields
    from skipcts.format.segments import Body
    from skipcts.format1.skipmix import read_recipe as read_format_1
    from skipcts.logs.preface import read_preface
    from skipcts.models.symbols import saving
    from skipcts.planning.forms.finder import find_forms
    from skipcts.planning.opening.finder import Finder
    from skipcts.planning.opening.opener import Opener
    from skipcts.streams.summary import summarise
    from skipcts.transforms.closing import Closing
    from skipcts.transforms.filters import X86, Arm64, Ranks, X86Calls
    from tests import forms, packed
    from tests.golden.checks import FOLDER
    from tests.golden.saved import FRAMES
    from tests.inputs import TEXT, specialities
    from tests.paged import paged
    from tests.samples import MODELS

    ENGINES = {
        number: recipe_class(number) for number, row in engines.ENGINES.items() if row.recipe
    }
    SAVED = [pickle.loads(path.read_bytes())[0] for path in sorted(FOLDER.glob("*/*.model"))]

ARCHIVES = [path.read_bytes() for path in sorted(FOLDER.glob("*/*.sct"))]
# Valid but expensive inputs would only slow the search down.
LARGEST, MOST_WORK = 1 << 15, 300


class AnyValue(int):
    """A checksum that matches whatever it is compared with."""

    def __ne__(self, other):
        return False

    def __and__(self, mask):
        return self


def without_models():
    """Modelled blocks become zeros, which leaves the time to the container."""

    def decode(engine, table, channel, size, *rest):
        return decode_payload(engine, 0, channel, size, *rest) if engine == 1 else Body(bytes(size))

    payload.decode_payload, format1.decode = decode, lambda block, *_: bytes(block.size)


def container():
    def target(choice, data):
        if summarise(io.BytesIO(data)).size > LARGEST:
            return
        if choice % 3 == 0:
            skipcts.decompress(data)
        elif choice % 3 == 1:
            with skipcts.open(io.BytesIO(data)) as file:
                file.seek(choice * 40), file.read(99)
        else:
            decompressor = skipcts.Decompressor()
            for start in range(0, len(data), 370):
                if not decompressor.eof:
                    decompressor.decompress(data[start : start + 370], 4000)

    without_models()
    blocks.crc32 = bodies.crc32 = window.crc32 = format1.crc32 = lambda *_: AnyValue()
    header.crc_hqx = blocks.crc32
    return target, [(number % 256, archive) for number, archive in enumerate(ARCHIVES)]


def salvage():
    without_models()
    small = [archive for archive in ARCHIVES if summarise(io.BytesIO(archive)).size <= LARGEST]
    return lambda _, data: list(recovery.Salvage(io.BytesIO(data), 1 << 30)), enumerate(small)


def golden_payloads():
    """The start of each first block, with its engine's number, or 0 for skipmix in format 1."""
    for archive in ARCHIVES:
        reader = ArchiveReader(ArchiveFile(io.BytesIO(archive)))
        first, block = reader.next_frame(), reader.next_frame()
        if isinstance(block, blocks.Block) and not (block.uses_dictionary or block.is_opened):
            engine = 0 if (first.version, first.model) == (1, 6) else block.engine or None
            if engine in (0, *ENGINES):
                yield engine, archive[reader.archive.position :][:600]


def recipes():
    def target(choice, data):
        fields, engine = RecipeFields(NativeDecoder(data)), choice % (max(ENGINES) + 1)
        return (
            ENGINES[engine].transfer(fields, None) if engine in ENGINES else read_format_1(fields)
        )

    return target, golden_payloads()


def payloads():
    read_recipe, seeds = recipes()

    def target(choice, data):
        if choice in ENGINES and read_recipe(choice, data).work() <= MOST_WORK:
            decode_payload(choice, 1 << 16, NativeDecoder(data), 200, None)

    return target, seeds


def filters():
    fields = struct.Struct("<BB?BQH")

    def target(choice, data):
        width, form, big_endian, decimals, divisor, lag = fields.unpack(data[:14].ljust(14))
        width = 4 + 4 * (width % 2) if form % 3 == 2 else 1 + width % 8
        ranks = Ranks(width, form % 3, big_endian, decimals % 11, divisor or 1, lag)
        chosen, start = [X86(), Arm64(lag % 4096), ranks, X86Calls()][choice % 4], choice // 4 % 9
        for undo in (False, True) if start < len(data) else ():
            changed = bytearray(data)
            chosen.apply(changed, start, len(data), undo)
            chosen.apply(changed, start, len(data), not undo)
            assert changed == data

    samples = [bytes(14) + data[200:500] for data in specialities().values()]
    return target, [(choice, data) for choice in range(4) for data in samples]


def dictionaries():
    def target(choice, data):
        primer = Primer(stored.sealed(data))
        if choice == 0 and primer.model.table <= 1 << 20:  # priming is slow, so it is rare
            assert primer.decode(primer.encode(TEXT[:20]), 99) == TEXT[:20]

    primer = Primer((FOLDER / "format-2/trained.dictionary").read_bytes())
    small = stored.pack(primer.model._replace(table=1 << 16, content=primer.content[:150]))
    return target, [(choice, small[8:-12]) for choice in range(2)]


def messages():
    paths = sorted(path.with_suffix(".dictionary") for path in FOLDER.glob("*/*.messages"))
    loaded = [skipcts.Dictionary(path.read_bytes()) for path in paths]
    probes = [each.compress(TEXT[:9]) for each in loaded]

    def target(choice, data):
        chosen = loaded[choice % len(loaded)]
        with suppress(skipcts.SkipCTSError):
            chosen.decompress(data, max_length=60)
        assert chosen.decompress(chosen.compress(data[:60])) == data[:60]
        assert chosen.compress(TEXT[:9]) == probes[choice % len(loaded)], "a message was learnt"

    return target, [(n, each.compress(TEXT[:40])) for n, each in enumerate(loaded)]


def saved_models():
    states = [(type(model), model.__getstate__()) for model in SAVED]
    parts = [(kind, *saving.unpack(state)) for kind, state in states if isinstance(state, bytes)]

    def target(choice, data):
        kind, arguments, _ = parts[choice % len(parts)]
        model = kind.__new__(kind)
        model.__setstate__(saving.pack(arguments | {"memory": 1 << 16}, data))
        if "levels" in arguments:
            return model.update(FRAMES[0]), model.pseudo_count(FRAMES[1])
        model.log_loss(TEXT[:20]), model.predict(), model.sample(rng=0), model.pseudo_count(7)
        return model.tree(), model.__getstate__()

    def seeds():
        for choice, (kind, arguments, state) in enumerate(parts):
            yield choice, state
            if "levels" not in arguments:  # a short one as well
                model = kind(**arguments)
                model.log_loss(b"abcabd" * 4)
                yield choice, saving.unpack(model.__getstate__())[1]

    return target, seeds()


def round_trips():
    settings = [each for each in MODELS.values() if each.seconds_per_byte() < 5e-6]

    def target(choice, data):
        try:
            archive = skipcts.compress(data, model=settings[choice % len(settings)])
            assert skipcts.decompress(archive) == data
        except skipcts.SkipCTSError as error:
            raise AssertionError("a good archive was refused") from error

    samples = [data[:400] for data in specialities().values()]
    return target, [(n, samples[n % len(samples)]) for n in range(len(settings))]


def page_round_trips():
    def target(choice, data):
        try:
            assert skipcts.decompress(paged(data, level=1 + choice % 6)) == data
        except skipcts.SkipCTSError as error:
            raise AssertionError("a good archive was refused") from error

    return target, [(n, data[:2400]) for n, data in enumerate(specialities().values())]


def openings():
    """Any bytes are opened and closed again, and any notes are followed."""

    def opened(data):
        streams, end, _ = Finder(LARGEST).survey(data, None, is_all=True)
        body = Body(data[:end])
        found = streams or find_forms(body, [], LARGEST)
        return Opener(body, found, lambda: None).open(), body.data

    def closed(body, notes):
        return Closing(body, len(body.data), notes, LARGEST, lambda: None).body().data

    files = [data for data, _ in packed.cases().values() if len(data) < 6000]
    files += [data for data in forms.cases().values() if opened(data)[0]]
    samples = [opened(data)[0] for data in files]

    def target(choice, data):
        if choice < len(samples):
            closed(samples[choice].body, data)
            return
        found, start = opened(data)
        try:
            assert not found or closed(found.body, found.notes) == start
        except skipcts.SkipCTSError as error:
            raise AssertionError("good notes were refused") from error

    return target, [*enumerate(each.notes for each in samples), *((255, data) for data in files)]


def first_block(archive):
    reader = ArchiveReader(ArchiveFile(io.BytesIO(archive)))
    reader.load()
    return reader.load()


def patches():
    """Any payload is followed, and any bytes round-trip as a change to an old version."""
    paths = [path for path in sorted(FOLDER.glob("*/patch-*.sct")) if "long" not in path.name]
    blocks = [first_block(path.read_bytes()) for path in paths]
    primers = [Primer(path.with_suffix(".dictionary").read_bytes()) for path in paths]

    def target(choice, data):
        _, block, _ = blocks[choice % len(paths)]
        primer = primers[choice % len(paths)]
        if choice < 128:
            bodies.decode_unchecked(block._replace(payload_size=len(data)), data, primer)
            return
        new = bytearray(primer.content[:3000])
        for place, byte in zip(data[::2], data[1::2], strict=False):
            new[11 * place : 11 * place + byte % 3] = bytes([byte]) * (place % 3)
        try:
            archive = skipcts.compress(new, level=1, dictionary=primer.content[:3000])
            assert skipcts.decompress(archive, dictionary=primer.content[:3000]) == new
        except skipcts.SkipCTSError as error:
            raise AssertionError("a good patch was refused") from error

    seeds = [(n, loaded.payload) for n, loaded in enumerate(blocks)]
    return target, [*seeds, *((128 + n, TEXT[:20]) for n in range(len(paths)))]


def logs():
    """Any preface and pieces are followed."""
    blocks = [first_block(path.read_bytes()) for path in sorted(FOLDER.glob("*/log-*.sct"))]
    primer = Primer(TEXT[:200])

    def target(choice, data):
        _, block, _ = blocks[choice % len(blocks)]
        block = block._replace(table=1 << 16, log=block.log._replace(capacity=600))
        if read_preface(data[: block.log.preface_size], primer.content).recipe.work() <= MOST_WORK:
            bodies.decode_verified(block, data, primer)

    return target, [(n, loaded.payload[:600]) for n, loaded in enumerate(blocks)]


def main(name, corpus, *options):
    target, seeds = globals()[name]()

    def one_input(data):
        with suppress(skipcts.SkipCTSError):
            target(data[0] if data else 0, data[1:])

    for number, (choice, seed) in enumerate(seeds):
        Path(corpus, f"seed-{number}").write_bytes(bytes([choice % 256]) + seed)
    atheris.Setup([sys.argv[0], *options], one_input)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
