"""Archives of format 2 that reach the limits which no level does, from plans written out here."""

import struct
from binascii import crc32
from itertools import accumulate
from unittest import mock

import skipcts
from skipcts.coding._channels import NativeEncoder
from skipcts.container.blocks import Block, write_head
from skipcts.container.header import Header, write_header
from skipcts.contexts.patterns import Variable, around, order, part
from skipcts.contexts.sources import Columns, Curve, Numbers
from skipcts.engines.mixing.kinds import MixingKind
from skipcts.engines.mixing.skipmix import Design, SkipMixRecipe
from skipcts.engines.payload import Plan, encode_payload
from skipcts.format._bytecode import ByteCode
from skipcts.format.segments import COPY, Body, Segment
from skipcts.planning import planner
from skipcts.planning.fit.codes import code_for
from skipcts.planning.fit.kinds import filtered
from skipcts.planning.spans import Span
from skipcts.transforms.filters import FLOATING, Arm64, Ranks
from tests.inputs import machine_code, noise, wave

DESIGN = Design((5,), 3, 2)


def kind_for(data, patterns, **fields):
    whole = [Span(0, len(data))]
    code = code_for(filtered(data, whole, fields.get("filter")), whole)
    return MixingKind(code=code, patterns=tuple(patterns), tuning_number=2, **fields)


def planned(data, kinds, design=DESIGN, segments=None):
    """Each of the `segments` is a type, an end and a distance."""
    listed, start = [], 0
    for type, end, distance in segments or [(0, len(data), 0)]:
        listed.append(Segment(start, end, type, distance))
        start = end
    plan = Plan(SkipMixRecipe(design, tuple(kinds)), 1 << 18, listed, data)
    with mock.patch.object(planner, "plan", return_value=plan):
        archive = skipcts.compress(data, level=6)
    assert len(archive) < len(data), "it was stored"
    return data, archive


def most_segments():
    data = bytes(b"aaab"[n % 4] for n in noise(2048))
    segments = [(k % 28, 10 * k + 10, 0) for k in range(191)] + [(0, len(data), 0)]
    return planned(data, [kind_for(data, [order(1)])] * 28, segments=segments)


def short_run_ups():
    """Whether a line's start is seen depends on how much of a copy the variables follow."""
    data = (bytes(97 + n % 9 for n in noise(44)) + b"\n") * 200
    ends = [*accumulate(45 + n % 7 if k % 2 else 9 for k, n in enumerate(noise(200)))]
    segments = [(COPY if k % 2 else 0, 45 + end, 45) for k, end in enumerate(ends)]
    kind = kind_for(data, [part(Variable.LINE, 0xFF)])
    return planned(data, [kind], segments=[*segments, (COPY, len(data), 45)])


def deepest_code():
    data = bytes(1500) + bytes(range(33))
    code = ByteCode(list(range(33)), {(low, 33): low + 1 for low in range(32)})
    patterns = (around(Variable.ABOVE, 0),)
    kind = MixingKind(code=code, stride=1 << 14, far=1 << 14, patterns=patterns, tuning_number=2)
    return planned(data, [kind])


def most_lanes():
    data = struct.pack("<160d", *(round(x) / 1e9 for x in wave(160)))
    curve = Curve((*range(1, 48), 1 << 18), memory=19, interval=256, locality=7)
    chosen = {"filter": Ranks(8, FLOATING, decimals=10), "numbers": Numbers(8, (curve,) * 3)}
    kind = kind_for(data, [part(Variable.SAMPLE, 0xFF)] * 61, **chosen)
    return planned(data, [kind], Design((1, 8, 16), 2, 1))


def decimal_singles():
    data = struct.pack("<300f", *(round(x) / 100 for x in wave(300)))
    return planned(data, [kind_for(data, [order(1)], filter=Ranks(4, FLOATING, decimals=3))])


def most_columns():
    rows = (b",".join(b"%d" % (n * k % 1300) for k in range(66)) for n in noise(7))
    data, links = b"\n".join(rows), ((192, 1), (191, 0), (3, 190))
    columns = Columns(ord(","), tuple((column, links) for column in (0, 63)))
    patterns = [part(Variable(Variable.CELL + link)) for link in range(4)]
    return planned(data, [kind_for(data, patterns, columns=columns)])


def last_origin():
    data = b"x" + machine_code(300, arm=True)
    return planned(data, [kind_for(data, [order(1)], filter=Arm64(4095))])


def largest_fields():
    """The longest label, the largest table and the most padding."""
    data, encoder = b"at the limits", NativeEncoder(99)
    encode_payload(planner.unmodelled(Body(data)), encoder)
    payload = encoder.finish().ljust(len(data) + 64, b"\0")
    header = Header(2, 6, (2**63 - 1, *[1] * 22), 1 << 30)
    block = Block(header, 0, 0, len(data), 1, 16 << 30, len(payload), crc32(data))
    return data, write_header(header) + write_head(block) + payload + b"\xe5\1"


CASES = [most_segments, short_run_ups, deepest_code, most_lanes, decimal_singles, most_columns]
CASES += [last_origin, largest_fields]


def archives():
    """Each is a name, the original, and the archive."""
    return [(case.__name__.replace("_", "-"), *case()) for case in CASES]
