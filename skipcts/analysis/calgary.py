"""Recognises the Calgary Corpus, and holds Table 1 of "Skip Context Tree Switching"."""

import hashlib

from skipcts.settings.base import Settings
from skipcts.settings.registry import configure

# The start of each file's SHA-256. corpora/calgary.json has the whole of it.
NAMES_BY_DIGEST = {
    "0f1a13936e358191533aca4a": "bib",
    "9ffa47cd93bccd732f20e0c3": "book1",
    "c8538730cf2ce6a243acf3eb": "book2",
    "913ff6f45610599020c02f54": "geo",
    "7f0482f9774681429eb70210": "news",
    "8c06109caffd7e794516e4ed": "obj1",
    "8b3e7f028bfefaebdd48a791": "obj2",
    "8d9c42d9fa58b5bce1a8b5fa": "paper1",
    "dc4b9cf68094c632a920f4e7": "paper2",
    "c3e1ba94849992147cf68531": "paper3",
    "aeecc3ff5b2e497e35fbd2d2": "paper4",
    "7a4b1ee6aa419ca362a9bbae": "paper5",
    "8f38dd101a4e0c0e4acefec9": "paper6",
    "0ec3a75089bb52342813496b": "pic",
    "151377a9d6aa9b7e87200026": "progc",
    "9388db0cfb71ffbe5687d381": "progl",
    "d0cd70ab5f7381a8584b25fa": "progp",
    "117a00c6af3e1c57f20013a8": "trans",
}

TABLE_1_MODELS = ("ctw", "skipctw", "cts", "skipcts")
# Bits per byte. These 14 files are the ones that means are customarily taken over.
TABLE_1 = {
    "bib": (2.25, 2.15, 1.81, 1.75),
    "book1": (2.31, 2.32, 2.20, 2.20),
    "book2": (2.12, 2.10, 1.90, 1.89),
    "geo": (5.01, 3.91, 4.18, 3.60),
    "news": (2.78, 2.77, 2.34, 2.34),
    "obj1": (4.63, 4.57, 3.66, 3.40),
    "obj2": (3.19, 2.96, 2.36, 2.19),
    "paper1": (2.84, 2.75, 2.28, 2.26),
    "paper2": (2.59, 2.54, 2.23, 2.22),
    "pic": (0.90, 0.90, 0.79, 0.76),
    "progc": (3.00, 2.91, 2.33, 2.30),
    "progl": (2.11, 2.00, 1.61, 1.59),
    "progp": (2.24, 2.08, 1.64, 1.61),
    "trans": (2.09, 1.83, 1.39, 1.35),
}


def recognise(data: bytes) -> str | None:
    """The corpus's name for these bytes, if they are one of its files."""
    return NAMES_BY_DIGEST.get(hashlib.sha256(data).hexdigest()[:24])


def published(name: str | None, model: str | None) -> float | None:
    """The paper's figure for a file and a model, if it has one."""
    if name not in TABLE_1 or model not in TABLE_1_MODELS:
        return None
    return TABLE_1[name][TABLE_1_MODELS.index(model)]


def model_of_table_1(settings: Settings | None) -> str | None:
    """The one that these settings are, with the paper's own depth and skips."""
    if settings is None or settings.name not in TABLE_1_MODELS:
        return None
    theirs = configure(settings.name, paper=True)
    is_same = all(getattr(settings, option) == getattr(theirs, option) for option in theirs.schema)
    return settings.name if is_same else None
