"""What a kind of data can predict from besides its patterns: numbers, and the cells of a table."""

from typing import NamedTuple

from skipcts.format.fields import RecipeFields

MAX_CURVES = 3
MAX_CHANNELS = 8
MAX_TAPS = 48
MAX_TAP = 1 << 18
COLUMNS, LINKS, CUTS = 64, 3, 3
SOURCES = 1 + CUTS * COLUMNS
INDENTED_JSON, XML, ALIGNED = LAYOUTS = range(256, 259)  # separators that are no single byte


class Curve(NamedTuple):
    taps: tuple[int, ...] = (1,)  # how many samples back, the most telling first
    memory: int = 9  # it remembers about 2 ** this many samples
    interval: int = 8  # samples between solvings
    locality: int = 4  # eighths of its width that come from the errors at the taps

    def transfer(self, fields: RecipeFields, earlier: list[int]) -> "Curve":
        """A tap is stored as a step from the one before, unless it is one of the `earlier`."""
        count, taps = fields.number("count of taps", len(self.taps), 1, MAX_TAPS), [0]
        for tap in (self.taps + (1,) * MAX_TAPS)[:count]:
            known = earlier[len(taps) - 1 :][:1]
            if known and fields.likely("same tap", [tap] == known, 1):
                taps += known
            elif fields.likely("next tap", tap == taps[-1] + 1, 1) and taps[-1] < MAX_TAP:
                taps.append(taps[-1] + 1)
            else:
                taps.append(1 + fields.any_size("tap", tap - 1, MAX_TAP - 1))
        earlier[:] = taps[1:]
        return Curve(
            tuple(taps[1:]),
            fields.number("curve's memory", self.memory, 4, 19),
            1 << fields.number("curve's interval", self.interval.bit_length() - 1, 1, 8),
            fields.number("curve's locality", self.locality, 0, 7),
        )


class Numbers(NamedTuple):
    """For a kind whose filter is Ranks. Each of its segments starts with channel 0."""

    channels: int = 1
    curves: tuple[Curve, ...] = (Curve(),)
    is_fenced: bool = False  # its taps stop at the start of its first segment

    def transfer(self, fields: RecipeFields) -> "Numbers":
        channels = fields.number("count of channels", self.channels, 1, MAX_CHANNELS)
        count = fields.number("count of curves", len(self.curves), 1, MAX_CURVES)
        given, earlier = self.curves + (Curve(),) * MAX_CURVES, list[int]()
        curves = tuple(curve.transfer(fields, earlier) for curve in given[:count])
        return self._replace(channels=channels, curves=curves)


Links = tuple[tuple[int, int], ...]  # two sources for each link


class Columns(NamedTuple):
    """The columns of a table. _cells.pxd says what cells, links and sources are."""

    separator: int = 0
    links: tuple[tuple[int, Links], ...] = ()  # for the columns that have any

    def transfer(self, fields: RecipeFields) -> "Columns":
        if self.separator in LAYOUTS:
            separator = LAYOUTS[
                fields.choice("layout", LAYOUTS.index(self.separator), len(LAYOUTS), bits=3)
            ]
        else:
            separator = fields.number("separator", self.separator, 0, 255)
        given, found = dict(self.links), []
        for column in range(COLUMNS):
            if fields.likely("has links", column in given, 1):
                pairs = given.get(column, ((0, 0),) * LINKS)
                links = tuple((_source(fields, a), _source(fields, b)) for a, b in pairs)
                found.append((column, links))
        return Columns(separator, tuple(found))


def _source(fields: RecipeFields, source: int) -> int:
    if not fields.likely("has source", bool(source), 1):
        return 0
    return fields.choice("source", source, SOURCES, bits=8)
