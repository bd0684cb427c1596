"""Says which cells each column of a table is predicted from, by the columns' own names."""

import re

from skipcts.analysis._cells import labelled_cells
from skipcts.contexts.sources import COLUMNS, CUTS, INDENTED_JSON, XML, Columns
from skipcts.planning.survey.looks import JSON
from skipcts.text import preview

LONGEST_NAME = 32
KEYED = (JSON, INDENTED_JSON, XML)
LAST_WORD = re.compile(r"[\w:.-]+(?=\W*$)")
HEAD = "The cells that best predict each column of the table:"


def draw_columns(columns: Columns, data: bytes) -> str | None:
    """`data` starts where the table does."""
    names, lines = _names(data, columns.separator), []

    def name(column: int) -> str:
        return names.get(column, f"column {column + 1}")

    def cell(source: int, column: int) -> str:
        other, cut = divmod(source - 1, CUTS)
        is_above = other == column or (other > column and columns.separator not in KEYED)
        return f"{'the start of ' if cut else ''}{'the previous ' if is_above else ''}{name(other)}"

    for column, (best, *_) in columns.links:
        if cells := dict.fromkeys(cell(source, column) for source in best if source):
            lines.append(f"  {name(column)}: {' and '.join(cells)}")
    return "\n".join([HEAD, *lines]) if lines else None


def _names(data: bytes, separator: int) -> dict[int, str]:
    """The keys of records, or the cells of the first line unless any starts with a digit."""
    cells = {
        column: cell.decode("utf-8", "surrogateescape").strip(' \t\r"\ufeff')
        for column, cell in labelled_cells(data, separator).items()
    }
    if separator in (INDENTED_JSON, XML):  # their keys have all that follows the last value
        words = {column: LAST_WORD.search(cell[-LONGEST_NAME:]) for column, cell in cells.items()}
        cells = {column: word[0] for column, word in words.items() if word}
    if separator not in KEYED and any(cell[:1].isdigit() for cell in cells.values()):
        return {}
    names = {column: preview(cell, LONGEST_NAME) for column, cell in cells.items() if cell}
    return names | {COLUMNS - 1: "key"} if separator in KEYED else names
