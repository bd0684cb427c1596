"""A surprise map as one self-contained web page, with no script in it."""

from bisect import bisect
from collections.abc import Iterator
from html import escape
from importlib.resources import files
from itertools import groupby
from operator import itemgetter
from string import Template

from skipcts.analysis.surprise import Surprise
from skipcts.text import printable

# The bits at which each colour gives way to the next.
STEPS = (0.25, 1, 2, 4, 6, 9)
CHART_BARS = 200
HEX_COLUMNS = 32
MOST_UNPRINTABLE = 0.1  # above this share, a file is shown in hexadecimal


def as_html(surprise: Surprise) -> str:
    labels = [f"under {STEPS[0]}", *(f"{step}+" for step in STEPS)]
    stretches = surprise.stretches(CHART_BARS)
    top = max(1, *(stretch.bits_per_byte for stretch in stretches))
    bars = (
        f'<div style="height:{100 * bits / top:.1f}%" title="offset {start:,}: {bits:.2f}"></div>'
        for start, _, bits in stretches
    )
    rows = [f"<tr><td>{share:.1%}<td>{escape(name)}" for name, share in surprise.patterns]
    runs = groupby(_pieces(surprise), itemgetter(0))
    template = Template((files(__package__) / "page.html").read_text("utf-8"))
    return template.substitute(
        name=escape(surprise.name),
        summary=escape(surprise.summary()),
        top=f"{top:.1f}",
        chart="".join(bars),
        patterns="".join(rows) or "<tr><td>This model has no patterns to show.",
        trees="".join(f"<pre>{escape(tree)}</pre>" for tree in surprise.pictures),
        legend=" ".join(_span(colour, f" {label} ") for colour, label in enumerate(labels)),
        contents="".join(_span(colour, "".join(text for _, text in run)) for colour, run in runs),
    )


def _span(colour: int, text: str) -> str:
    return f"<span class=c{colour}>{escape(text)}</span>"


def _pieces(surprise: Surprise) -> Iterator[tuple[int, str]]:
    """Each character, or each byte of a binary file, with its colour."""
    text = surprise.data.decode("utf-8", "surrogateescape")
    if sum(not (char.isprintable() or char.isspace()) for char in text) > MOST_UNPRINTABLE * len(
        text
    ):
        for position, (byte, bits) in enumerate(zip(surprise.data, surprise.costs, strict=True), 1):
            yield bisect(STEPS, bits), f"{byte:02x}" + (" " if position % HEX_COLUMNS else "\n")
        return
    position = 0
    for char in text:
        size = len(char.encode("utf-8", "surrogateescape"))
        shown = {"\n": " \n", "\t": "\t"}.get(char) or printable(char)
        yield bisect(STEPS, sum(surprise.costs[position : position + size]) / size), shown
        position += size
