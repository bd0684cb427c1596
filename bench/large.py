"""Eight real files of 5 to 8 MB, each of another kind, built from Debian and PyPI packages.

No constant was tuned on the second four.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from bench import modern
from bench.packages import debian

LIMIT = 8_000_000


def system_calls():
    """What strace logs while Python imports some large libraries, in two processes."""
    strace = debian("strace")
    imports = "import dask.dataframe, matplotlib.pyplot, sklearn.svm", "import distributed, zarr"
    program = ["sh", "-c", "; ".join(shlex.join([sys.executable, "-c", each]) for each in imports)]
    libraries = modern.one(debian("libunwind8"), "libunwind.so.8").parent
    with tempfile.NamedTemporaryFile() as log:
        command = [modern.one(strace, "bin/strace"), "-f", "-tt", "-o", log.name, *program]
        subprocess.run(command, env=os.environ | {"LD_LIBRARY_PATH": str(libraries)}, check=True)
        return Path(log.name).read_bytes()[:LIMIT]


TUNING = {
    "manual.txt": lambda: modern.joined(debian("python3.11-doc"), "**/*.rst.txt")[:LIMIT],
    "flights.csv": lambda: modern.flights_csv()[:LIMIT],
    "python": lambda: modern.one(debian("python3.11-minimal"), "bin/python3.11").read_bytes(),
    "flower.ppm": lambda: modern.photograph(modern.one(debian("libjxl-testdata"), "flower.png"))[
        :LIMIT
    ],
}
HELD_OUT = {
    "perl.tar": lambda: modern.tree(debian("perl-modules-5.36"), "**/*.pm")[:LIMIT],
    "gio.xml": lambda: modern.one(debian("libgirepository1.0-dev"), "Gio-2.0.gir").read_bytes(),
    "strace.log": system_calls,
    "proj.db": lambda: modern.one(debian("proj-data"), "proj.db").read_bytes()[:LIMIT],
}


def files(store):
    return modern.build(store.folder / "large", TUNING | HELD_OUT)
