"""Decodes format 2, for stored blocks and engines 1, 5 and 6. It leaves the checks to skipcts."""

import io
from collections import defaultdict

from tests.decoder.coder import RangeDecoder, varint
from tests.decoder.mixer import Mixer
from tests.decoder.model import Model
from tests.decoder.recipe import read_lattice, read_skipmix
from tests.decoder.tree import Tree

RAW, COPY, FAR_COPY, DICTIONARY_COPY = range(28, 32)
PRIMING_WORK = 250_000
ENGINES = {1: None, 5: (read_skipmix, Mixer), 6: (read_lattice, Tree)}


def read_segments(coder, start, size):
    """Each is a type, a start, an end and a distance. Its bytes are coded before the next."""
    type, distances = 0, defaultdict(int)
    while start < size:
        type = coder.likely(("type", type), 5, margin=1)
        is_last = coder.likely("last", 1, margin=1)
        end = size if is_last else start + coder.any_size(("length", type), 5, margin=1)
        if type > RAW:
            form = coder.likely(("distance's form", type), 2, margin=1)
            step, last = coder.any_size(("distance", type, form > 0), 5, margin=1), distances[type]
            distances[type] = [step, last + step, last - step][form]
        yield type, start, end, distances[type]
        start = end


def copy(data, start, end, distance):
    """It may overlap its source."""
    source = data[start - distance : min(start, end - distance)]
    data[start:end] = (source * ((end - start) // len(source) + 1))[: end - start]


def work(kind):
    curves = kind.numbers.curves if kind.numbers else []
    return len(kind.patterns) + sum(len(curve.taps) ** 2 // 32 for curve in curves)


def decode_payload(engine, payload, size, table_size, content):
    """The body, and its copies from outside."""
    coder, segments, kinds = RangeDecoder(payload), [], []
    primed = 0 if content is None else coder.any_size("primed")
    data = bytearray(content[-primed:] if primed else b"") + bytes(size)
    if ENGINES[engine]:
        read_recipe, predictor = ENGINES[engine]
        model = Model(data, read_recipe(coder), predictor, table_size)
        kinds = model.kinds
        step = PRIMING_WORK // max(map(work, kinds))
        for start in range(0, primed, step):
            model.run(0, start, min(start + step, primed))
    for type, start, end, distance in read_segments(coder, primed, len(data)):
        segments.append((type, start, end, distance))
        if type < RAW:
            model.run(type, start, end, coder)
        elif type == RAW:
            data[start:end] = [coder.uniform(8) for _ in range(start, end)]
        elif type == COPY:
            copy(data, start, end, distance)
    for type, start, end, distance in segments if any(kind.unfilter for kind in kinds) else ():
        if type == COPY:
            copy(data, start, end, distance)
        elif type < RAW and kinds[type].unfilter:
            kinds[type].unfilter(data, start, end)
    far = [(type, start - primed, end - primed, back) for type, start, end, back in segments]
    return data[primed:], [segment for segment in far if segment[0] > COPY]


def decode_block(file, bodies, content):
    """Its bytes. Its body is added to `bodies`."""
    form, size = file.read(1)[0], varint(file)
    engine = form & 0x3F
    payload_size, table_size = (varint(file), varint(file) << 16) if engine else (size, 0)
    file.read(12 if form & 0x80 else 8)
    payload = file.read(payload_size)
    if engine:
        priming = content if form & 0x40 else None
        body, copies = decode_payload(engine, payload, size, table_size, priming)
    else:
        body, copies = bytearray((byte - 0x55) % 256 for byte in payload), []
    data = body.copy()
    for type, start, end, distance in copies:
        source = bodies if type == FAR_COPY else content
        data[start:end] = source[len(source) + start - distance :][: end - start]
    bodies += body
    return data


def decode_stream(file, content):
    magic, version, flags, _ = file.read(6), *file.read(3)
    assert (magic, version) == (b"\x89SC\r\n\n", 2)
    file.read((flags & 0x1F) + 1 + 8 * (flags >> 7) + 2)
    bodies, data = bytearray(), bytearray()
    while file.peek()[0] != 0xE5:
        if data:
            sync, _, offset_or_length = file.read(4), file.read(4), varint(file)
            if sync == b"\xb5SCi":
                file.read(offset_or_length + 8)
                return data
        data += decode_block(file, bodies, content)
    file.read(2)
    return data


def content_of(dictionary):
    if not dictionary.startswith(b"\x89SCD\r\n\n\0"):
        return dictionary
    return dictionary[19 + int.from_bytes(dictionary[15:19], "little") : -12]


def decode(archive, dictionary=b""):
    file, data = io.BufferedReader(io.BytesIO(archive)), b""
    while file.peek():
        data += decode_stream(file, content_of(dictionary)) if file.peek()[0] else file.read(1)[1:]
    return data
