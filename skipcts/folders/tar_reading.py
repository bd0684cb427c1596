"""Reads the members of a tar, forwards only, from those of its bytes that are intact."""

import tarfile
from collections.abc import Iterator
from tarfile import BLOCKSIZE
from typing import IO, NamedTuple, cast

from skipcts.errors import SkipCTSError
from skipcts.folders.members import Member, Report, member_of
from skipcts.folders.table import PREFACE, padded, preface_in
from skipcts.streams.intact import Piece
from skipcts.units import MIB

LONGEST_HEADERS = 16 * MIB  # of one member, with its names and the map of a sparse file
EMPTY_BLOCK = bytes(BLOCKSIZE)
USTAR, USTAR_PLACE = b"ustar", 257
NO_TAR = "it holds no tar, so it has no members; restore it with skipcts decompress"


class LostError(SkipCTSError):
    def __str__(self) -> str:
        return "lost, because the archive is damaged or cut there"


class HeaderError(SkipCTSError):
    """Intact bytes are not the headers of a member."""


class Header(NamedTuple):
    member: Member
    info: tarfile.TarInfo


class Extent(NamedTuple):
    """Bytes of a file. Those of a sparse one have holes between them."""

    offset: int
    data: Iterator[bytes]


class _Source:
    """The file that tarfile reads headers from. It can go back to the last `seek`."""

    def __init__(self, pieces: Iterator[Piece]) -> None:
        self._pieces = pieces
        self._held: list[Piece] = []
        self._mark = self._position = 0

    def tell(self) -> int:
        return self._position

    def seek(self, position: int) -> None:
        self._mark = self._position = position
        self._held = [piece for piece in self._held if piece.start + len(piece.data) > position]

    def read(self, count: int) -> bytes:
        if count < 0 or self._position + count > self._mark + LONGEST_HEADERS:
            raise HeaderError("a member's headers have an impossible size")
        data = b""
        while len(data) < count:
            piece = self.piece_from(self._position)
            if piece is None or piece.start > self._position:
                raise LostError
            at = self._position - piece.start
            part = piece.data[at : at + count - len(data)]
            data, self._position = data + part, self._position + len(part)
        return data

    def piece_from(self, position: int) -> Piece | None:
        """The first that has bytes at or after `position`."""
        for piece in self._held:
            if piece.start + len(piece.data) > position:
                return piece
        for piece in self._pieces:
            if piece.start + len(piece.data) > position:
                self._held.append(piece)
                return piece
        return None


class _Parser(tarfile.TarFile):
    """TarFile would read on opening, keep every member, and take damage for the end."""

    def next(self) -> None:
        return None


class TarReader:
    def __init__(self, pieces: Iterator[Piece]) -> None:
        self._source = _Source(pieces)
        self._parser = _Parser(fileobj=cast(IO[bytes], self._source), encoding="utf-8")

    def header_at(self, start: int) -> Header:
        self._source.seek(start)
        self._parser.offset = start
        try:
            info = tarfile.TarInfo.fromtarfile(self._parser)
            if info.size < 0 or self._parser.offset < info.offset_data:
                raise ValueError("its size is negative")
            return Header(member_of(info, start, self._parser.offset), info)
        except (tarfile.TarError, ValueError, OverflowError, LookupError, RecursionError):
            raise HeaderError(f"the tar has no valid header at byte {start:,}") from None

    def extents(self, header: Header) -> Iterator[Extent]:
        """Of the file whose header was read last. Each must be used up before the next."""
        info, position, reached = header.info, header.info.offset_data, 0
        sparse = cast(list[tuple[int, int]] | None, info.sparse)
        for offset, size in [(0, info.size)] if sparse is None else sparse:
            if not size:
                continue
            if (
                not reached <= offset < offset + size <= info.size
                or position + size > header.member.end
            ):
                raise HeaderError("its map of holes is impossible")
            yield Extent(offset, self._data(position, size))
            position, reached = position + size, offset + size

    def headers(self, size: int | None, report: Report) -> Iterator[Header]:
        """Every header from the start, for a tar of `size` bytes that has no table.

        Tars that are joined end to end count as one. After damage it looks for the next header.
        """
        position: int | None = 0
        has_ended, has_members = False, False
        while position is not None and position != size:
            try:
                block = self._block_at(position)
                if block == EMPTY_BLOCK:
                    position, has_ended = position + BLOCKSIZE, True
                elif has_ended and (preface := preface_in(block)):
                    position += padded(PREFACE.size + preface.columns_size)
                else:
                    yield (header := self.header_at(position))
                    position, has_ended, has_members = header.member.end, False, True
            except (LostError, HeaderError) as error:
                assert position is not None
                is_last = size is not None and position + BLOCKSIZE > size
                if not has_members and (isinstance(error, HeaderError) or is_last):
                    raise SkipCTSError(NO_TAR) from None
                if has_ended and (isinstance(error, HeaderError) or is_last):
                    break  # tar ignores what follows the end
                report(
                    "", f"any members from byte {position:,} of the tar to the next header are lost"
                )
                position, has_members = self._next_header(position + BLOCKSIZE), True
        if size == 0:
            raise SkipCTSError(NO_TAR)

    def _block_at(self, position: int) -> bytes:
        self._source.seek(position)
        return self._source.read(BLOCKSIZE)

    def _data(self, position: int, size: int) -> Iterator[bytes]:
        for done in range(0, size, MIB):
            self._source.seek(position + done)
            yield self._source.read(min(size - done, MIB))

    def _next_header(self, position: int) -> int | None:
        self._source.seek(position)
        while piece := self._source.piece_from(position):
            position = padded(max(position, piece.start))
            try:
                if self._block_at(position).startswith(USTAR, USTAR_PLACE):
                    return self.header_at(position).member.start
            except (LostError, HeaderError):
                pass
            position += BLOCKSIZE
        return None
