"""Writes a benchmark's figures into the manual, between two comments that name them."""

import re
import textwrap
from pathlib import Path

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
PAGE_WIDTH = 110


def rounded(speed):
    """To two digits, since timings are noisy."""
    return f"{float(f'{speed:.2g}'):,g}"


def table(heads, rows):
    """In Markdown. None is a measurement that was left out."""
    lines = [
        "| " + " | ".join("" if cell is None else str(cell) for cell in cells) + " |"
        for cells in [heads, ["---"] * len(heads), *rows]
    ]
    return "\n".join(lines)


def paragraph(text):
    return textwrap.fill(text, PAGE_WIDTH, break_on_hyphens=False)


def span(values, style=".2f"):
    """The least and the greatest, in words."""
    return f"{min(values):{style}} to {max(values):{style}}"


def write(name, text):
    opening, closing = f"<!-- bench: {name} -->", "<!-- end -->"
    old = re.compile(f"{re.escape(opening)}.*?{closing}", re.DOTALL)
    pages = [ROOT / "README.md", *DOCS.glob("*.md")]
    holders = [page for page in pages if old.search(page.read_text("utf-8"))]
    if len(holders) != 1:
        raise LookupError(f"{opening} must stand in one page, and is in {len(holders)}")
    (page,) = holders
    before, after = old.split(page.read_text("utf-8"))
    page.write_text(f"{before}{opening}\n\n{text}\n\n{closing}{after}", "utf-8")
