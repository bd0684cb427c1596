"""The golden checks without pytest, which bench/constants.py runs hundreds of times."""

import hashlib
import io
import json
import pickle
from pathlib import Path

import skipcts
from skipcts.container.header import parameters_of, read_header
from tests.golden.saved import continuation

FOLDER = Path(__file__).parent


def is_original(data, path):
    digests = json.loads(path.with_name("contents.json").read_text())
    return hashlib.sha256(data).hexdigest() == digests[path.name]


def archive_decodes(path):
    needed = path.with_suffix(".dictionary")
    options = {"dictionary": needed.read_bytes()} if needed.exists() else {}
    return is_original(
        skipcts.decompress(path.read_bytes(), memory_limit=17 << 30, **options), path
    )


def messages_decode(path):
    dictionary = skipcts.Dictionary(path.with_suffix(".dictionary").read_bytes())
    pairs = [map(bytes.fromhex, pair) for pair in json.loads(path.read_text())]
    return all(dictionary.decompress(payload) == message for payload, message in pairs)


def model_continues(path):
    model, expected = pickle.loads(path.read_bytes())
    return continuation(model) == expected


def tables_keep_their_sizes(path):
    """An archive shows a table's size only once the table is crowded."""
    return all(
        parameters_of(read_header(io.BytesIO(bytes.fromhex(header)).read)).table_size(size) == table
        for header, size, table in json.loads(path.read_text())
    )


def settings_load(path):
    return all(
        settings.options().items() >= options.items()
        and skipcts.decompress(skipcts.compress(b"abc" * 99, model=settings)) == b"abc" * 99
        for settings, options in pickle.loads(path.read_bytes())
    )


# The quickest, and those that notice most, come first.
CHECKS = {
    "table-sizes*.json": tables_keep_their_sizes,
    "tuning-*.sct": archive_decodes,
    "catalogue-*.sct": archive_decodes,
    "*.sct": archive_decodes,
    "*.messages": messages_decode,
    "*.model": model_continues,
    "settings.pickle": settings_load,
}
CASES = {
    path: check
    for pattern, check in CHECKS.items()
    for path in sorted(FOLDER.glob(f"format-*/{pattern}"))
}

if __name__ == "__main__":
    raise SystemExit(not all(check(path) for path, check in CASES.items()))
