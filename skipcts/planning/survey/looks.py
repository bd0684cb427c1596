"""Recognises tables and logs in a chunk of text, by the shape of their lines."""

import re
from collections import Counter

from skipcts.contexts.sources import ALIGNED, INDENTED_JSON, XML
from skipcts.format.segments import Data
from skipcts.planning.labels import LineShape
from skipcts.units import KIB

TABLE_SAMPLE = 4 * KIB
FEWEST_LINES, MANY_LINES, AGREEING = 4, 200, 0.8
LONGEST_FIELD, KEY_USES = 64, 3  # on average, in records
FLAT_INDENTS = 3
XML_KEY = re.compile(rb'</[\w:.-]{1,64}>|\s[\w:.-]{1,64}="')
JSON, LOG = ord(":"), ord(" ")
DIGITS_AS_ZEROS = bytes.maketrans(b"123456789", b"000000000")


def line_shape(data: Data, start: int, end: int) -> LineShape | None:
    """That of records in JSON or XML, of a table, or of a log whose lines start with a time."""
    sample = bytes(data[start : min(start + TABLE_SAMPLE, end)])
    lines = sample.split(b"\n")[1:-1]
    if LONGEST_FIELD * (keys := sample.count(b'":')) > len(sample):
        return LineShape(INDENTED_JSON if 2 * len(lines) > keys else JSON, 0)
    if b"<" in sample and _is_records_in_xml(sample):
        indents = {len(line) - len(line.lstrip()) for line in lines}
        return LineShape(XML, 0, is_nested=len(indents) > FLAT_INDENTS)
    if len(lines) < FEWEST_LINES:
        return None
    most = AGREEING * len(lines)
    for separator in b",\t;|":
        if sample.count(separator) >= 2 * len(lines):
            unquoted = (b"".join(line.split(b'"')[::2]) for line in lines)
            count, agreeing = Counter(line.count(separator) for line in unquoted).most_common(1)[0]
            if count >= 2 and agreeing >= most:
                return LineShape(separator, count)
    if sample.count(b":") >= most:  # far quicker than the test below
        stamped = sum(b"00:00" in line[:64].translate(DIGITS_AS_ZEROS) for line in lines)
        if stamped >= most and not _is_aligned(sample, lines):
            return LineShape(LOG, 0)
    return LineShape(ALIGNED, 0) if _is_aligned(sample, lines) else None


def _is_records_in_xml(sample: bytes) -> bool:
    """As against prose that is marked up, its values are short and its few keys recur."""
    if LONGEST_FIELD * (sample.count(b"</") + sample.count(b'="')) < len(sample):
        return False
    keys = XML_KEY.findall(sample)
    return KEY_USES * len(set(keys)) <= len(keys)


def _is_aligned(sample: bytes, lines: list[bytes]) -> bool:
    """Lines of one length, with columns that spaces keep apart, or numbers one below another."""
    if len({*map(len, lines[:FEWEST_LINES])}) > 2:  # which spares most text the tests below
        return False
    ((_, agreeing),) = Counter(map(len, lines)).most_common(1)
    if agreeing < AGREEING * len(lines) and len(lines) < MANY_LINES:
        return False
    digits = sample.translate(DIGITS_AS_ZEROS).count(b"0")
    return 2 * digits > len(sample) or (agreeing >= AGREEING * len(lines) <= sample.count(b"  "))
