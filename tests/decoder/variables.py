"""The variables, of eight bytes each, that patterns are made of."""

from collections import defaultdict

from tests.decoder.arithmetic import ALL, clamp, extend

RECENT, OLDER, WORD, LAST_WORD, EARLIER_WORD, SKELETON, LINE, FIELD, NESTING = range(9)
AFTER_1, AFTER_2, AFTER_3, MATCHES, ABOVE, ABOVE_2, ABOVE_3, FAR, PHASE, TREND = range(9, 19)
LINES, CELL, LINK_1, LINK_2, LINK_3, SAMPLE, SO_FAR, LAST_SAMPLE = range(19, 27)
NEWLINE, QUOTE, COLON = b'\n":'


def packed(*parts):
    """Bytes, from the lowest."""
    return int.from_bytes([part % 256 for part in parts], "little")


def byte_of(value, place):
    return value >> 8 * place & 0xFF


class Variables(list):
    """All kinds share them. One keeps its value while no pattern of the kind needs its group."""

    def __init__(self, data):
        super().__init__([0] * (LAST_SAMPLE + 1))
        self.data, self.followers = data, defaultdict(int)
        self.line_start = self.last_line_start = self.field = self.field_start = 0
        self.field_above, self.field_starts, self.line_starts = 0, [0] * 64, [0] * 4

    def follow(self, position, kind):
        """Move to `position`, from one byte before it."""

        def wanted(first, last):
            return any(first <= variable <= last for variable in kind.variables)

        byte = self.data[position - 1]
        self[OLDER] = (self[OLDER] << 8 | self[RECENT] >> 56) & ALL
        self[RECENT] = (self[RECENT] << 8 | byte) & ALL
        if wanted(WORD, SKELETON):
            self.follow_words(byte)
        if wanted(LINE, FIELD):
            self.follow_line(position, byte)
            self.follow_field(position, byte)
        if NESTING in kind.variables:
            self.follow_nesting(byte)
        for variable in {AFTER_1, AFTER_2, AFTER_3} & kind.variables:
            self.follow_followers(variable, byte)
        if wanted(ABOVE, TREND):
            self.follow_records(position, kind.stride, kind.far, TREND in kind.variables)
        if LINES in kind.variables:
            self.follow_earlier_lines(position, byte)
        if kind.cells:
            self[CELL : LINK_3 + 1] = kind.cells.follow(byte, byte_of(self[RECENT], 1))

    def follow_words(self, byte):
        text = bytes([byte])
        is_letter = text.isalpha() or byte >= 128
        if is_letter:
            self[WORD] = extend(self[WORD], ord(text.lower()))
        elif self[WORD]:
            self[WORD : EARLIER_WORD + 1] = 0, self[WORD], self[LAST_WORD]
        sort = ord("A" if text.isupper() else "a" if is_letter else "0" if text.isdigit() else text)
        if sort != byte_of(self[SKELETON], 0):
            self[SKELETON] = (self[SKELETON] << 8 | sort) & ALL

    def follow_line(self, position, byte):
        first, indent, *last_line = (byte_of(self[LINE], place) for place in range(3, 7))
        if byte == NEWLINE:
            self.last_line_start, self.line_start = self.line_start, position
            first, indent, last_line = 0, 0, [first, indent]
        elif not first:
            first, indent = (byte, indent) if byte > 32 else (0, (indent + 1) % 128)
        column = position - self.line_start
        above = self.last_line_start + column
        pair = self.data[above : above + 2] if above + 1 < self.line_start else (0, 0)
        self[LINE] = packed(min(column, 255), *pair, first, indent, *last_line)

    def follow_field(self, position, byte):
        if byte in b"\n,\t ;|":
            self.field = 0 if byte == NEWLINE else min(self.field + 1, 63)
            self.field_above = self.field_starts[self.field]
            self.field_start = self.field_starts[self.field] = position
        offset = position - self.field_start
        above = self.field_above + offset
        hint = (self.data[above], self.data[above - 1] == byte) if 0 < above < position else ()
        self[FIELD] = packed(self.field, min(offset, 255), *hint)

    def follow_nesting(self, byte):
        if byte in b")]}" or byte == byte_of(self[NESTING], 0) == QUOTE:
            self[NESTING] >>= 16
        elif byte in b'([{"':
            self[NESTING] = (self[NESTING] << 16 | self[RECENT] & 0xFFFF) & ALL

    def follow_followers(self, variable, byte):
        contexts = ((self[RECENT] >> back) % 256 ** (variable - AFTER_1 + 1) for back in (8, 0))
        before, now = ((variable, context * 0x9E3779B1 % 2**32 >> 16) for context in contexts)
        self.followers[before] = (self.followers[before] << 8 | byte) % 2**32
        self[variable] = self.followers[now]

    def follow_records(self, position, stride, far, with_trend):
        def window(distance):
            start = position - distance - 4
            return packed(*self.data[start : min(start + 8, position)]) if start >= 4 else 0

        self[ABOVE : FAR + 1] = map(window, (stride, 2 * stride, 3 * stride, far))
        self[PHASE] = position % stride | position % far << 16 | position << 32
        if with_trend:
            windows = self[ABOVE], self[FAR], window(stride + far)
            above, beyond, diagonal = (byte_of(each, 4) for each in windows)
            corner, far_corner, last_diagonal = (byte_of(each, 3) for each in windows)
            last = byte_of(self[RECENT], 0)
            self[TREND] = packed(
                2 * above - byte_of(self[ABOVE_2], 4),
                clamp(above + last - corner, 0, 255),
                above + beyond - diagonal,
                last - corner,
                (above + beyond + 1) // 2,
                last - corner - far_corner + last_diagonal,
            )

    def follow_earlier_lines(self, position, byte):
        starts, number = self.line_starts, self[LINES] % 4
        if byte == NEWLINE:
            number = (number + 1) % 4
            starts[number] = position
        column = position - starts[number]
        above = starts[number - 2] + column
        there = self.data[above] if above < starts[number - 1] else 0
        self[LINES] = packed(number, there == NEWLINE, there, min(column, 255))


class Cells:
    """One kind's place in its table. A colon as the separator means JSON."""

    KEY_COLUMN = 63
    INDENTED_JSON, XML, ALIGNED = range(256, 259)

    def __init__(self, separator, links):
        self.separator, self.links, self.quoted, self.column = separator, links, False, 0
        self.prefixes = [0] * 3  # hashes of the cell so far, and without its last one or two bytes
        self.seeds, self.sources = [0] * 3, [0] * (1 + 3 * 64)

    def follow(self, byte, before):
        """CELL and the three links."""
        if self.ends(byte, before):
            self.next_cell(byte)
        else:
            self.prefixes = [extend(self.prefixes[0], byte), *self.prefixes[:2]]
        cell = self.prefixes[0]
        return [(cell << 8 | self.column) & ALL, *(cell + seed & ALL for seed in self.seeds)]

    def ends(self, byte, before):
        in_key = self.column == self.KEY_COLUMN
        if self.separator == self.ALIGNED:
            return byte == NEWLINE or (byte == ord(" ") and before not in b" \n")
        if self.separator == self.XML:
            if not in_key:
                return byte == (QUOTE if self.quoted else ord("<"))
            if byte in b"/<":
                self.quoted = byte == ord("/")
            return (byte == ord(">") and not self.quoted) or bytes([before, byte]) == b'="'
        if byte == QUOTE and before != ord("\\") and self.separator != ord(" "):
            self.quoted = not self.quoted
        ends = [self.separator]
        if self.separator == COLON:
            ends = b",{:" if in_key else b",{"
        elif self.separator == self.INDENTED_JSON:
            if in_key:
                return byte == COLON and not self.quoted
            ends = b","
        return byte == NEWLINE or (byte in ends and not self.quoted)

    def next_cell(self, byte):
        last, sources = self.column, self.sources
        sources[1 + 3 * last : 4 + 3 * last] = [prefix >> 32 for prefix in self.prefixes]
        opens_value = self.separator == self.XML and last == self.KEY_COLUMN
        if self.separator not in (COLON, self.INDENTED_JSON, self.XML):
            self.column = 0 if byte == NEWLINE else min(last + 1, 63)
        elif opens_value or byte == COLON:
            self.column = sources[1 + 3 * last] % self.KEY_COLUMN
        else:
            self.column = self.KEY_COLUMN
        self.quoted, self.prefixes = opens_value and byte == QUOTE, [0] * 3
        self.seeds = [
            extend(self.column << 8 | last, sources[a] << 32 | sources[b])
            for a, b in self.links[self.column]
        ]
