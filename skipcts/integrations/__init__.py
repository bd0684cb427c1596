"""Adapters for other libraries. Those outside Python's own need the extra of the same name."""

import base64
from functools import lru_cache

from skipcts.streams.buffers import Buffer
from skipcts.streams.dictionary import Dictionary, as_dictionary

# These users chose a codec, not a paper, so they get the model that is both small and fast.
DEFAULT_LEVEL = 6


def configured_dictionary(given: Dictionary | Buffer | str | None) -> Dictionary | None:
    """A codec's configuration is JSON, so there a dictionary is text, in base64."""
    return _decoded(given) if isinstance(given, str) else as_dictionary(given)


def configuration(level: int, dictionary: Dictionary | None) -> dict[str, int | str]:
    if dictionary is None:
        return {"level": level}
    return {"level": level, "dictionary": base64.b64encode(dictionary.to_bytes()).decode()}


@lru_cache(maxsize=2)
def _decoded(text: str) -> Dictionary:
    try:
        return Dictionary(base64.b64decode(text, validate=True))
    except ValueError:
        raise ValueError("a dictionary that is given as text must be in base64") from None
