"""The Calgary Corpus and world192.txt, from a folder that `make` has verified."""

from pathlib import Path

from skipcts.analysis.calgary import NAMES_BY_DIGEST, TABLE_1

FOURTEEN = list(TABLE_1)
EIGHTEEN = list(NAMES_BY_DIGEST.values())


def read(folder, name):
    """A file of the corpus, or "joined": the 14 files of Table 1 end to end."""
    if name == "joined":
        return b"".join(read(folder, each) for each in FOURTEEN)
    return (Path(folder) / name).read_bytes()
