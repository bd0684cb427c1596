"""Finds where the two codings that PDF has from PostScript end."""

import re

from skipcts.transforms.opening import decrypted

DIGITS = re.compile(rb"[!-uz\r\n]*")
ASCII85_END = b"~>"
FONT_PROBE, LONGEST_FONT = 256, 1 << 20
FONT_END = b"closefile"


def digits_end(data: bytes, start: int) -> int:
    found = DIGITS.match(data, start)
    assert found
    return found.end()


def font_size(data: bytes, start: int) -> int:
    """That of the encrypted part of a Type 1 font, or 0 if none starts here."""
    if b"/Private" not in decrypted(data[start : start + FONT_PROBE]):
        return 0
    for size in (LONGEST_FONT // 32, LONGEST_FONT):
        if (end := decrypted(data[start : start + size]).find(FONT_END)) >= 0:
            return end + len(FONT_END)
    return min(LONGEST_FONT, len(data) - start)
