"""The golden checks that need only the public interface, so that a release can run them too."""

import hashlib
import json
import pickle

import skipcts
from tests.golden.saved import continuation


def is_original(data, path):
    digests = json.loads(path.with_name("contents.json").read_text())
    return hashlib.sha256(data).hexdigest() == digests[path.name]


def archive_decodes(path):
    needed = path.with_suffix(".dictionary")
    options = {"dictionary": needed.read_bytes()} if needed.exists() else {}
    return is_original(
        skipcts.decompress(path.read_bytes(), memory_limit=17 << 30, **options), path
    )


def model_continues(path):
    model, expected = pickle.loads(path.read_bytes())
    return continuation(model) == expected
