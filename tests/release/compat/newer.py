"""Under a release, opens each golden file. It must read that rightly, or say that it is too new."""

import hashlib
import json
import pickle
from collections import Counter
from pathlib import Path

import skipcts
from tests.golden.saved import continuation

FOLDER = Path("tests/golden/format-2")
DIGESTS = json.loads((FOLDER / "contents.json").read_text())


def open_archive(path):
    needed = path.with_suffix(".dictionary")
    options = {"dictionary": needed.read_bytes()} if needed.exists() else {}
    try:
        data = skipcts.decompress(path.read_bytes(), memory_limit=17 << 30, **options)
    except skipcts.SkipCTSError as error:
        if "from a newer" not in str(error):
            raise
        return "refused by name"
    assert hashlib.sha256(data).hexdigest() == DIGESTS[path.name], f"{path} is misread"
    return "read"


def open_model(path):
    try:
        model, expected = pickle.loads(path.read_bytes())
    except (AttributeError, skipcts.SkipCTSError):  # they name the class or the argument
        return "refused by name"
    assert continuation(model) == expected, f"{path} is misread"
    return "read"


if __name__ == "__main__":
    outcomes = Counter(map(open_archive, FOLDER.glob("*.sct")))
    outcomes.update(map(open_model, FOLDER.glob("*.model")))
    print(", ".join(f"{count} golden files are {outcome}" for outcome, count in outcomes.items()))
