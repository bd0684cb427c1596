"""Keeps each measurement in a file of its own, so that a long run can stop and resume."""

import json
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path


def _measured(function, arguments):
    start = time.process_time()
    result = function(*arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    return result | {"cpu_seconds": time.process_time() - start, "peak_bytes": peak}


class Store:
    """With `only`, a measurement is made only if its name contains one of those strings."""

    def __init__(self, folder, only=()):
        self.folder, self.only = Path(folder), only
        self.folder.mkdir(parents=True, exist_ok=True)

    def get(self, name, function, *arguments):
        """The dictionary that `function` returns in a new process, or None if it is left out."""
        path = self.folder / f"{name}.json"
        if not path.exists():
            if self.only and not any(part in name for part in self.only):
                return None
            print(f"measuring {name}", file=sys.stderr, flush=True)
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                result = pool.submit(_measured, function, arguments).result()
            path.with_suffix(".part").write_text(json.dumps(result))
            path.with_suffix(".part").replace(path)
        return json.loads(path.read_text())

    def draw(self, plot, name):
        (self.folder / name).write_bytes(plot.render())


def markdown(heads, rows):
    """Print a table. None is a measurement that was left out."""
    for cells in [heads, ["---"] * len(heads), *rows]:
        print("|", " | ".join("" if cell is None else str(cell) for cell in cells), "|")
    print(flush=True)
