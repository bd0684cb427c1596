"""Ends the last stream of a file whose writer stopped in the middle, so that another can follow.

It drops only the torn end of the last write, which holds nothing that could be recovered.
"""

from typing import IO, NamedTuple

from skipcts.container.archive_file import ArchiveFile
from skipcts.container.blocks import Block
from skipcts.container.bodies import log_decoder
from skipcts.container.directory import LONGEST_HEAD, stream_ending_at
from skipcts.container.fields import TruncatedError
from skipcts.container.header import MAGIC, VERSION, Header
from skipcts.container.index import END, Ending
from skipcts.container.limits import MemoryLimit, check_dictionary
from skipcts.container.reader import ArchiveReader
from skipcts.container.recovery import BLANK
from skipcts.container.search import LANDMARKS, any_of
from skipcts.dictionaries.primer import Primer
from skipcts.errors import SkipCTSError
from skipcts.files import write_fully
from skipcts.logs._pieces import MAX_PIECE, MOST_FRAMING, scan
from skipcts.logs.preface import LONGEST_PREFACE
from skipcts.units import MIB

LONGEST_TORN = LONGEST_HEAD + LONGEST_PREFACE + MAX_PIECE + MOST_FRAMING
LONGEST_TAIL = 64 * MIB  # with the zeros of sectors that were never written
SEARCH_STEP = MIB


class Mend(NamedTuple):
    keep: int  # so many bytes of the file
    add: bytes = b""


class Placed(NamedTuple):
    block: Block
    start: int  # of its head
    payload: int  # where that starts


class Walked(NamedTuple):
    """A stream, up to where it fails."""

    header: Header | None
    blocks: list[Placed]
    end: int
    error: SkipCTSError


def mend(file: IO[bytes], primer: Primer | None) -> bool:
    """Return whether the file now ends with a whole stream, or is empty. If not, it is unchanged.

    `file` stands at its start. Raises SkipCTSError if it is no archive.
    """
    archive = ArchiveFile(file)
    if not MAGIC.startswith(archive.another().read(len(MAGIC)).rstrip(b"\0")):
        raise SkipCTSError("not a skipcts archive")
    size = archive.size()
    if not size or stream_ending_at(archive, size):
        return True
    if (walked := _walk(archive.another(_last_start(archive, size)))) is None:
        return True
    try:
        found = _mend_for(archive, walked, primer)
    except SkipCTSError:
        return False
    if found:
        file.truncate(found.keep)
        file.seek(found.keep)
        write_fully(file, found.add)
    return found is not None


def _last_start(archive: ArchiveFile, end: int) -> int:
    while end > 0:
        start = max(end - SEARCH_STEP, 0)
        data = archive.another(start).read(end - start + len(MAGIC) - 1)
        if MAGIC in data:
            return start + data.rindex(MAGIC)
        end = start
    return 0


def _walk(archive: ArchiveFile) -> Walked | None:
    """None if the stream is whole."""
    reader, header, blocks, end = ArchiveReader(archive), None, [], archive.position
    try:
        while frame := reader.next_frame():
            if isinstance(frame, Header):
                header, end = frame, archive.position
            else:
                blocks.append(Placed(frame, end, archive.position))
                end = archive.position + frame.payload_size
    except SkipCTSError as error:
        return Walked(header, blocks, end, error)
    return None


def _mend_for(archive: ArchiveFile, walked: Walked, primer: Primer | None) -> Mend | None:
    header, blocks, end, error = walked
    size, seal = archive.size(), b""
    if end > size or size - end > LONGEST_TAIL or (header and header.version != VERSION):
        return None
    tail = archive.another(end).read(size - end)
    if header is None:
        return Mend(end) if _is_torn_header(tail) else None
    if tail.startswith(ending := _ending_of(blocks)):
        return Mend(end + len(ending)) if _is_torn_header(tail[len(ending) :]) else None
    is_torn = isinstance(error, TruncatedError) or tail.endswith(BLANK)
    if blocks and blocks[-1].block.log:
        block, start, payload_start = blocks.pop()
        check_dictionary(header.dictionary, primer)
        MemoryLimit(None).check(block)
        payload = archive.another(payload_start).read(block.payload_size)
        decoder = log_decoder(block, payload, primer)
        verified = len(decoder.verified(block, payload, None))
        if not decoder.log.is_sealed:
            tail, end = payload[decoder.stored :] + tail, payload_start + decoder.stored
            rest, seal = scan(tail.rstrip(b"\0"), MAX_PIECE), decoder.log.seal()
            is_torn = not (rest.stored or rest.is_damaged)
        if verified:
            block = block._replace(size=verified, payload_size=decoder.stored + len(seal))
            blocks.append(Placed(block, start, payload_start))
        else:
            end, seal = start, b""
    return Mend(end, seal + _ending_of(blocks)) if is_torn and _holds_no_frame(tail) else None


def _ending_of(blocks: list[Placed]) -> bytes:
    ending = Ending()
    for block, start, payload in blocks:
        ending.add(block, payload - start)
    return ending.frame()


def _is_torn_header(tail: bytes) -> bool:
    tail = tail.rstrip(b"\0")
    return len(tail) < LONGEST_HEAD // 2 and MAGIC.startswith(tail[: len(MAGIC)])


def _holds_no_frame(tail: bytes) -> bool:
    """Damage can look like a tear, but then more of the archive follows it."""
    tail = tail.rstrip(b"\0")
    if len(tail) > LONGEST_TORN or (len(tail) > 2 and tail.endswith(bytes([END, 1]))):
        return False
    return not any_of(LANDMARKS).search(tail, 1)
