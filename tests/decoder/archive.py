"""Decodes format 2, with every engine. It skips the checksums."""

import io
import struct
from collections import defaultdict
from functools import reduce

from tests.decoder.arithmetic import extend
from tests.decoder.bit_lattice import BitLattice
from tests.decoder.byte_lattice import ByteLattice
from tests.decoder.closing import Closing
from tests.decoder.coder import RangeDecoder, short_decoder, varint
from tests.decoder.d2ctw import D2CTW
from tests.decoder.messages import decode_message, read_dictionary
from tests.decoder.mixer import Mixer
from tests.decoder.model import Model
from tests.decoder.pages import PageModel
from tests.decoder.patches import read_notes
from tests.decoder.recipe import read_lattice, read_page_trees, read_pages, read_skipmix
from tests.decoder.tree import Tree

RAW, COPY, FAR_COPY, DICTIONARY_COPY = range(28, 32)
CHECKED_ENGINES, CHECK_SPACING = (8, 9, 10), 2**18


def model_for(engine, coder, data, table_size):
    if engine in (2, 3, 4):
        return {2: BitLattice, 3: ByteLattice, 4: D2CTW}[engine](data, coder, table_size)
    if engine == 8:
        return PageModel(data, read_pages(coder), table_size)
    if engine == 10:
        return PageModel(data, read_page_trees(coder), table_size)
    if engine == 6:
        return Model(data, read_lattice(coder), Tree, table_size)
    return Model(data, read_skipmix(coder), Mixer, table_size)


def digest(start, data):
    words, rest = divmod(len(data), 8)
    return reduce(extend, struct.unpack(f"<{words}Q{rest}B", data), start)


def revealed(stored):
    return bytearray((byte - 0x55) % 256 for byte in stored)


class Checks:
    """A hash of all the bytes since the last follows each 256 KiB that are modelled or raw."""

    def __init__(self, coder, data, start, is_on):
        self.coder, self.data, self.verified = coder, data, start
        self.left = CHECK_SPACING if is_on else len(data) + 1

    def stretches(self, start, end):
        while start < end:
            stop = min(end, start + self.left)
            yield start, stop
            start, self.left = stop, self.left - (stop - start)
            if not self.left and stop < len(self.data):
                self.verify(stop)

    def verify(self, end):
        found = digest(0, self.data[self.verified : end])
        assert self.coder.uniform(12) << 12 | self.coder.uniform(12) == found >> 40
        self.verified, self.left = end, CHECK_SPACING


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


def decode_payload(engine, payload, size, table_size, content):
    """The body, and its copies from outside."""
    if engine == 11:
        return decode_patch(payload, size, table_size, content)
    coder, segments, kinds = RangeDecoder(payload), [], []
    primed = 0 if content is None else coder.any_size("primed")
    data = bytearray(content[-primed:] if primed else b"") + bytes(size)
    if engine != 1:
        model = model_for(engine, coder, data, table_size)
        kinds = model.kinds
        if primed:
            model.prime(primed)
    checks = Checks(coder, data, primed, engine in CHECKED_ENGINES)
    for type, start, end, distance in read_segments(coder, primed, len(data)):
        segments.append((type, start, end, distance))
        if type < RAW:
            model.resume(type, start)
            for first, stop in checks.stretches(start, end):
                model.run(type, first, stop, coder)
        elif type == RAW:
            for first, stop in checks.stretches(start, end):
                data[first:stop] = [coder.uniform(8) for _ in range(first, stop)]
        elif type == COPY:
            copy(data, start, end, distance)
    for type, start, end, distance in segments if any(kind.unfilter for kind in kinds) else ():
        if type == COPY:
            copy(data, start, end, distance)
        elif type < RAW and kinds[type].unfilter:
            kinds[type].unfilter(data, start, end)
    far = [(type, start - primed, end - primed, back) for type, start, end, back in segments]
    return data[primed:], [segment for segment in far if segment[0] > COPY]


def decode_patch(payload, size, table_size, content):
    file = io.BytesIO(payload)
    engine, room, notes = file.read(1)[0], varint(file), file.read(varint(file))
    file.read(4 if size > 2**18 else 0)
    body, gaps, teaching = read_notes(notes, size, room, content)
    if not (places := [place for start, end in gaps for place in range(start, end)]):
        return body, []
    table_size -= 2 * room // 2**16 * 2**16
    remainder, copies = decode_payload(engine, file.read(), len(places), table_size, teaching)
    for place, byte in zip(places, remainder, strict=True):
        body[place] = byte
    return body, [(type, places[a], places[b - 1] + 1, back) for type, a, b, back in copies]


def decode_opened(engine, payload, size, table_size, content):
    file, layers, has_next = io.BytesIO(payload), [], True
    while has_next:
        opened_size, (length, has_next) = varint(file), divmod(varint(file), 2)
        layers.append((opened_size, file.read(length)))
    file.read(4 if opened_size > 2**18 else 0)
    table_size -= 5 * max(max(layers)[0] - size, 0) // 2**16 * 2**16
    body, copies = decode_payload(engine, file.read(), opened_size, table_size, content)
    for _, notes in reversed(layers):
        closing = Closing(body, notes)
        body = bytearray(closing.contents(is_outermost=True))
        shifts = [closing.shift_at(start) for _, start, _, _ in copies]
        copies = [
            (type, start + shift, end + shift, distance)
            for (type, start, end, distance), shift in zip(copies, shifts, strict=True)
        ]
    return body, copies


def decode_log(file, preface, capacity, table_size, content, hash):
    coder = RangeDecoder(preface)
    engine, primed = coder.uniform(8), coder.any_size("primed")
    data = bytearray(content[-primed:] if primed else b"") + bytes(capacity)
    model, position = model_for(engine, coder, data, table_size), primed
    model.resume(0, 0)
    for start in range(0, primed, 4096):
        model.go_on(start, min(start + 4096, primed), None)
    while size := varint(file):
        coded, end = file.read(varint(file)), position + size
        if len(coded) == size:
            data[position:end] = revealed(coded)
            model.go_on(position, end, None)
        else:
            model.go_on(position, end, short_decoder(coded))
        hash, position = digest(hash, data[position:end]), end
        assert int.from_bytes(file.read(3), "little") == extend(hash, size) >> 32 & 0xFFFFFF
    assert int.from_bytes(file.read(4), "little") == extend(hash, 0) >> 32
    return data[primed:position]


def decode_block(file, bodies, dictionary):
    """Its bytes. Its body is added to `bodies`."""
    form, size = file.read(1)[0], varint(file)
    engine, content = form & 0x0F, dictionary.content
    payload_size, table_size = (varint(file), varint(file) << 16) if engine else (size, 0)
    checksum = int.from_bytes(file.read(12 if form & 0x80 else 8)[:4], "little")
    payload = file.read(payload_size)
    if engine == 12:
        body, copies = decode_log(file, payload, size, table_size, content, checksum), []
    elif engine == 7:
        body, copies = decode_message(dictionary, payload), []
    elif engine:
        priming = content if form & 0x40 else None
        decode_body = decode_opened if form & 0x10 else decode_payload
        body, copies = decode_body(engine, payload, size, table_size, priming)
    else:
        body, copies = revealed(payload), []
    data = body.copy()
    for type, start, end, distance in copies:
        source = bodies if type == FAR_COPY else content
        data[start:end] = source[len(source) + start - distance :][: end - start]
    bodies += body
    return data


def decode_stream(file, dictionary):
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
        data += decode_block(file, bodies, dictionary)
    file.read(2)
    return data


def decode(archive, dictionary=b""):
    file, data = io.BufferedReader(io.BytesIO(archive)), b""
    while file.peek():
        data += (
            decode_stream(file, read_dictionary(dictionary)) if file.peek()[0] else file.read(1)[1:]
        )
    return data
