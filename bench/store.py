"""Keeps each measurement in a file of its own, so that a long run can stop and resume."""

import json
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from bench import manual


def _measured(function, arguments):
    start = time.process_time()
    result = function(*arguments)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak *= 1 if sys.platform == "darwin" else 1024
    return result | {"cpu_seconds": time.process_time() - start, "peak_bytes": peak}


class Store:
    """With `only`, a measurement is made only if its name contains one of those strings."""

    def __init__(self, folder, only=(), writes_manual=False):
        if writes_manual and only:
            sys.exit("--write needs whole tables, so it does not go with --only")
        self.folder, self.only, self.writes_manual = Path(folder), only, writes_manual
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

    def publish(self, name, heads, rows):
        """Print a table that the manual holds under that name."""
        markdown(heads, rows)
        if self.writes_manual:
            manual.write(name, manual.table(heads, rows))

    def publish_text(self, name, text):
        """Print a paragraph that the manual holds under that name."""
        paragraph = manual.paragraph(text)
        print(paragraph, end="\n\n", flush=True)
        if self.writes_manual:
            manual.write(name, paragraph)

    def publish_plot(self, plot, name):
        image = plot.render()
        (self.folder / name).write_bytes(image)
        if self.writes_manual:
            (manual.DOCS / name).write_bytes(image)


def markdown(heads, rows):
    print(manual.table(heads, rows), end="\n\n", flush=True)
