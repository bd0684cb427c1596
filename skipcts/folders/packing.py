"""Compresses a scanned folder: its tar as one stream, and the table of members as another."""

from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from typing import IO, NamedTuple

from skipcts.dictionaries.primer import Primer
from skipcts.folders.members import Report
from skipcts.folders.scan import Tree
from skipcts.folders.tar_writing import TarWriter
from skipcts.settings.base import Settings
from skipcts.settings.registry import configure
from skipcts.streams.budget import Budget, budget_for
from skipcts.streams.encoding import StreamEncoder, header_for
from skipcts.streams.workers import Workers
from skipcts.units import KIB, MIB

# A member that copies from another block needs that block too, and is lost with it. So only long
# repeats are copied, such as a second copy of a file, and never a licence or a header.
SHORTEST_FAR_COPY = 16 * KIB
LARGEST_UNHALVED = 8 * MIB
TABLE_LEVEL = 2  # listing must be quick, whatever the model of the tar


class Packed(NamedTuple):
    size: int
    compressed_size: int
    opened: Counter[str]


def settings_for_folders(settings: Settings) -> Settings:
    """Unless the user chose their size, large blocks are halved: one member costs a whole one."""
    if settings.block_size <= LARGEST_UNHALVED:
        return settings
    return configure(settings, block_size=settings.block_size // 2)


def pack(
    tree: Tree,
    file: IO[bytes],
    budget: Budget,
    workers: Workers,
    primer: Primer | None,
    report: Report,
) -> Packed:
    tar, written = TarWriter(tree, report), 0
    with closing(
        StreamEncoder(budget, workers, primer, shortest_far_copy=SHORTEST_FAR_COPY)
    ) as encoder:
        for data in tar:
            written += sum(map(file.write, encoder.write(memoryview(data))))
        written += sum(map(file.write, encoder.finish()))
    written += sum(map(file.write, _table_stream(tar, budget)))
    return Packed(tar.size, written, encoder.opened)


def _table_stream(tar: TarWriter, budget: Budget) -> Iterator[bytes]:
    """It has the label of the tar's stream, and needs no dictionary.

    The preface is a block of its own. The stream therefore has an index, by which it is found from
    the end, and no large block is decoded to learn that a stream is no table.
    """
    settings = configure(level=TABLE_LEVEL, memory=budget.asked, window=0, open=False)
    header = header_for(budget, None)
    with closing(StreamEncoder(budget_for(settings, None), Workers(), header=header)) as encoder:
        yield from encoder.write(memoryview(tar.table.preface(tar.size)))
        yield from encoder.end_block()
        for column in tar.table.columns():
            yield from encoder.write(memoryview(column))
        yield from encoder.finish()
