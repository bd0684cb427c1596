"""The compressors as predictors. NumPy and the analysis are imported only when they are used."""

from __future__ import annotations

from typing import TYPE_CHECKING

from skipcts.settings.base import Settings
from skipcts.streams.buffers import Buffer
from skipcts.streams.dictionary import Dictionary, as_dictionary, primer_of
from skipcts.streams.oneshot import compress

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


def log_loss(
    data: Buffer,
    *,
    model: str | Settings | None = None,
    level: int | None = None,
    dictionary: Dictionary | Buffer | None = None,
) -> NDArray[np.float64]:
    """Return the bits that each byte of `data` costs in the archive that `compress` makes.

    The arguments are those of `compress`. The bits add up to the archive's size, less its framing
    and its recipes. The encoder fits a recipe to a whole block, so this is no online predictor.

    The bytes of a copy, or of an echo in a patch, share its cost evenly. A byte of an opened stream
    costs what the same share of the stream's contents does. A byte that is stored costs 8.

    Examples
    --------
    >>> bits = log_loss(b"to be, or not to be; " * 8)
    >>> len(bits), bool(bits[:21].sum() > bits[21:].sum())
    (168, True)
    """
    from skipcts.analysis.losses import losses_of

    dictionary = as_dictionary(dictionary)
    archive = compress(data, model=model, level=level, dictionary=dictionary)
    return losses_of(archive, primer_of(dictionary))


log_loss.__module__ = "skipcts"
