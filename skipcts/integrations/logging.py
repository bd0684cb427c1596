"""A handler for the standard library's `logging`."""

import codecs
import logging
import os

from skipcts.integrations import DEFAULT_LEVEL
from skipcts.settings.base import Settings
from skipcts.settings.registry import configure
from skipcts.streams.budget import budget_for
from skipcts.streams.buffers import Buffer
from skipcts.streams.dictionary import Dictionary, as_dictionary, primer_of
from skipcts.streams.log_file import log_file

__all__ = ["FileHandler"]


class FileHandler(logging.Handler):
    """Writes each record to a compressed file at once, so that it survives a crash of the program.

    It appends, and first ends a stream that a crash left open. One process at a time may write.

    Parameters
    ----------
    filename, mode, encoding, delay, errors
        As for `logging.FileHandler`. The mode is "a" or "w", and the encoding UTF-8 by default.
    model, level, dictionary
        As for `skipcts.compress`, but the default is level 6. This is no level of logging.

    Raises
    ------
    SkipCTSError
        If the file exists, and is no archive.
    BlockingIOError
        If another process is writing it.
    """

    terminator = "\n"

    def __init__(
        self,
        filename: str | os.PathLike[str],
        mode: str = "a",
        encoding: str | None = None,
        delay: bool = False,
        errors: str | None = None,
        *,
        model: str | Settings | None = None,
        level: int | None = None,
        dictionary: Dictionary | Buffer | None = None,
    ) -> None:
        if mode not in ("a", "w"):
            raise ValueError(f"the mode must be 'a' or 'w', not {mode!r}")
        if model is None and level is None:
            level = DEFAULT_LEVEL
        settings, dictionary = configure(model, level=level), as_dictionary(dictionary)
        budget_for(settings, primer_of(dictionary))  # an error is for now, not for each record
        self.baseFilename, self.mode = os.path.abspath(filename), mode
        self.encoding, self.errors = encoding or "utf-8", errors or "backslashreplace"
        self._encoder = codecs.getincrementalencoder(self.encoding)(self.errors)
        self._file, self._is_started = log_file(self.baseFilename, settings, dictionary), False
        if not delay:
            self._start()
        super().__init__()

    def emit(self, record: logging.LogRecord) -> None:
        try:
            text = self.format(record) + self.terminator
            self._start()
            self._file.write(self._encoder.encode(text))
        except RecursionError:
            raise
        except Exception:
            self.handleError(record)

    def close(self) -> None:
        """End the stream. A later record starts another."""
        try:
            self._file.close()
        finally:
            super().close()

    def _start(self) -> None:
        if self._is_started:
            return
        if self.mode == "w":
            self._file.close()
        self._file.open(truncate=self.mode == "w")
        if os.path.getsize(self.baseFilename):
            self._encoder.encode("")  # a byte order mark comes only at the start of a file
        self._is_started = True

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.baseFilename} ({logging.getLevelName(self.level)})>"
