"""What an archive declares. No payload is verified."""

from typing import IO, NamedTuple

from skipcts.container.archive_file import ArchiveFile
from skipcts.container.directory import Directory, Stream
from skipcts.dictionaries.primer import Primer
from skipcts.settings.base import Settings
from skipcts.settings.registry import from_label


class Summary(NamedTuple):
    size: int
    compressed_size: int
    streams: int
    blocks: int
    memory: int
    seconds: float
    models: list[Settings | None]  # None for one that this release does not know
    formats: list[int]
    dictionaries: list[str]


def summarise(file: IO[bytes], use_indexes: bool = True, primer: Primer | None = None) -> Summary:
    """Without the `primer`, its memory is known only if a message's head gives it."""
    directory = Directory(ArchiveFile(file), use_indexes)
    size, streams = directory.size_up_to(), directory.streams
    headers = dict.fromkeys(stream.header for stream in streams)
    models = {
        header: from_label(header.version, header.model, header.options, header.window)
        for header in headers
    }
    rates = {header: model.seconds_per_byte() if model else 0 for header, model in models.items()}
    return Summary(
        size=size,
        compressed_size=directory.compressed_size,
        streams=len(streams),
        blocks=len(directory.entries),
        memory=max(stream.memory() + _dictionary_memory(stream, primer) for stream in streams),
        seconds=sum(stream.size * rates[stream.header] for stream in streams if stream.table),
        models=list(dict.fromkeys(models.values())),
        formats=sorted({header.version for header in headers}),
        dictionaries=sorted({header.dictionary.hex() for header in headers} - {""}),
    )


def _dictionary_memory(stream: Stream, primer: Primer | None) -> int:
    if primer is None or primer.id != stream.header.dictionary:
        return 0
    if stream.blocks == 1:
        if not primer.takes_as_message(stream.size):
            return primer.memory()
        return max(primer.memory() + primer.message_memory(stream.size) - stream.table, 0)
    return primer.memory() + primer.message_memory()
