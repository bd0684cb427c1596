"""A dictionary's messages, which are also the payloads of engine 7."""

import struct
from bisect import bisect_left
from itertools import accumulate
from types import SimpleNamespace as Record

from tests.decoder import variables as v
from tests.decoder.coder import CERTAIN, RangeDecoder, short_decoder
from tests.decoder.mixer import Mixer
from tests.decoder.model import Model
from tests.decoder.recipe import ALPHABETS, decisions_of, read_skipmix

MAGIC, LONGEST = b"\x89SCD\r\n\n\0", 2**20


def read_dictionary(stored):
    """Its content, and how its messages are coded."""
    if not stored.startswith(MAGIC):
        primed = stored[-LONGEST:]
        found = Record(content=stored, primed=primed, separator=10, inclusive=0, recipe=None)
        found.table_size = 4 * 2**20 + 64 * len(primed)
        return found
    _, separator, inclusive, kibibytes, size = struct.unpack_from("<BBBII", stored, len(MAGIC))
    recipe, content = stored[19 : 19 + size], stored[19 + size : -12]
    found = Record(content=content, primed=content, separator=separator, inclusive=inclusive)
    found.recipe, found.table_size = recipe, kibibytes * 1024
    return found


def plain_recipe(content):
    """Each range of bytes is cut at the first place that has half of its weight before it."""
    weights = (content.count(byte) + len(content) // 2**14 + 1 for byte in range(256))
    before = [0, *accumulate(weights)]

    def cut(low, high):
        return bisect_left(before, (before[low] + before[high]) / 2, low + 1, high - 1)

    patterns = [[(v.RECENT, 256**order - 1)] for order in (1, 2, 3, 4, 6)]
    patterns += [[(v.WORD, 2**64 - 1), (v.RECENT, 0xFF)], [(v.FIELD, 0xFFFF)]]
    kind = Record(alphabet=ALPHABETS[0], patterns=patterns, tuning=2, stride=1, far=1)
    kind.decisions = decisions_of(range(256), ALPHABETS[0], cut)
    kind.variables = {v.RECENT, v.WORD, v.FIELD}
    kind.unfilter, kind.curves, kind.table = None, [], None
    return Record(matches=[5], sets=5, inputs=2, switching=0, mixing=1, finals=0, kinds=[kind])


def decode_message(dictionary, payload):
    """After a separator, flags say whether the message ends, and whether it has that byte."""
    start = position = len(dictionary.primed)
    stored, data = dictionary.recipe, bytearray(dictionary.primed) + bytes(LONGEST + 1)
    recipe = read_skipmix(RangeDecoder(stored)) if stored else plain_recipe(dictionary.primed)
    model, coder = Model(data, recipe, Mixer, dictionary.table_size), short_decoder(payload)
    model.resume(0, 0)
    model.run(0, 0, start)
    separators = 0
    while True:
        model.run(0, position, position + 1, coder)
        position += 1
        if data[position - 1] == dictionary.separator:
            separators += 1
            if coder.bit(CERTAIN // 64 if separators == 1 else CERTAIN - CERTAIN // separators):
                has_separator = coder.bit(CERTAIN // 16) == dictionary.inclusive
                return data[start : position if has_separator else position - 1]
