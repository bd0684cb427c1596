"""Under a release, opens each golden file. It must read that rightly, or say that it is too new."""

import pickle
from collections import Counter
from pathlib import Path

import skipcts
from tests.golden.reading import archive_decodes, model_continues

FOLDER = Path("tests/golden/format-2")


def open_archive(path):
    try:
        assert archive_decodes(path), f"{path} is misread"
    except skipcts.SkipCTSError as error:
        if "from a newer" not in str(error):
            raise
        return "refused by name"
    return "read"


def open_model(path):
    try:
        pickle.loads(path.read_bytes())
    except (AttributeError, skipcts.SkipCTSError):  # they name the class or the argument
        return "refused by name"
    assert model_continues(path), f"{path} is misread"
    return "read"


if __name__ == "__main__":
    outcomes = Counter(map(open_archive, FOLDER.glob("*.sct")))
    outcomes.update(map(open_model, FOLDER.glob("*.model")))
    print(", ".join(f"{count} golden files are {outcome}" for outcome, count in outcomes.items()))
