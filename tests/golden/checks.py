"""The golden checks without pytest, for wheels and `make constants`. Those named go first."""

import io
import json
import pickle
import sys
import tarfile
from pathlib import Path

import skipcts
from skipcts.container.header import parameters_of, read_header
from skipcts.container.limits import MemoryLimit
from skipcts.folders.members import member_of
from skipcts.folders.table import read_table
from tests.golden.limits import current_limits, released_limits
from tests.golden.reading import archive_decodes, is_original, model_continues

FOLDER = Path(__file__).parent


def table_gives_the_members(path):
    """They are those that tarfile finds."""
    data = skipcts.decompress(path.read_bytes())
    with tarfile.open(fileobj=io.BytesIO(data), encoding="utf-8") as tar, path.open("rb") as file:
        starts = [info.offset for info in tar] + [tar.offset]
        members = [member_of(info, *starts[n : n + 2]) for n, info in enumerate(tar)]
        return is_original(data, path) and read_table(file, MemoryLimit(None)).members == members


def messages_decode(path):
    dictionary = skipcts.Dictionary(path.with_suffix(".dictionary").read_bytes())
    pairs = [map(bytes.fromhex, pair) for pair in json.loads(path.read_text())]
    return all(dictionary.decompress(payload) == message for payload, message in pairs)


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


def limits_keep_their_values(path):
    return released_limits(path).items() <= current_limits().items()


def later_limits_keep_their_values(path):
    current = current_limits()
    # A table of tunings or engines may gain rows.
    return all(
        current[name][: len(value)] == value if isinstance(value, list) else current[name] == value
        for name, value in json.loads(path.read_text()).items()
    )


# The quickest come first.
CHECKS = {
    "out-of-reach.json": limits_keep_their_values,
    "out-of-reach-*.json": later_limits_keep_their_values,
    "table-sizes*.json": tables_keep_their_sizes,
    "*.model": model_continues,
    "*.messages": messages_decode,
    "*.sct": archive_decodes,
    "folder*.sct": table_gives_the_members,
    "settings.pickle": settings_load,
}
CASES = {
    path: check
    for pattern, check in CHECKS.items()
    for path in sorted(FOLDER.glob(f"format-*/{pattern}"), key=lambda p: (p.stat().st_size, p))
}

if __name__ == "__main__":
    for path in dict.fromkeys([*map(Path, sys.argv[1:]), *CASES]):
        print(path, flush=True)
        if not CASES[path](path):
            sys.exit(f"{path.name} no longer opens as it did")
