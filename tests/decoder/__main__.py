"""Checks the plain decoder on golden archives: python -m tests.decoder FILE.sct..."""

import sys
from pathlib import Path

from tests.decoder.archive import decode
from tests.golden.checks import is_original


def decodes_plainly(path):
    needed = path.with_suffix(".dictionary")
    dictionary = needed.read_bytes() if needed.exists() else b""
    return is_original(decode(path.read_bytes(), dictionary), path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        if not decodes_plainly(Path(name)):
            sys.exit(f"{name} decodes to other bytes")
        print(f"{name} decodes", flush=True)
