"""Everyday files of up to 1.2 MB, from Debian and PyPI packages. No constant was tuned on any."""

import gzip

from bench import modern
from bench.packages import debian

LIMIT = 1_200_000


def packaged(package, name):
    return lambda: modern.one(debian(package), name).read_bytes()[:LIMIT]


def manual_pages(package):
    paths = sorted(path for path in debian(package).rglob("man1/*.gz") if not path.is_symlink())
    return b"".join(gzip.decompress(path.read_bytes()) for path in paths)[:LIMIT]


FILES = modern.HELD_OUT | {
    "protein.pdb": packaged("pymol-data", "demo/1tii.pdb"),
    "planes.txt": lambda: modern.flights("planes.csv").to_string().encode(),
    "chinese.txt": packaged("fortunes-zh", "chinese"),
    "poems-zh.txt": packaged("fortunes-zh", "tang300"),
    "russian.txt": lambda: modern.joined(debian("fortunes-ru"), "**/ru/*.u8")[:LIMIT],
    "manual-ru.txt": lambda: manual_pages("manpages-ru"),
    "keyboards.xml": packaged("xkb-data", "evdev.xml"),
    "layouts.tar": lambda: modern.tree(debian("xkb-data"), "**/symbols/[a-h]*")[:LIMIT],
    "zones.tar": lambda: modern.tree(debian("tzdata"), "**/zoneinfo/[AE]*/*")[:LIMIT],
    "jquery.js": packaged("libjs-jquery", "jquery.js"),
    "jquery.min.js": packaged("libjs-jquery", "jquery.min.js"),
    "words.txt": packaged("wamerican", "american-english"),
    "devices.ids": packaged("pci.ids", "misc/pci.ids"),
    "vendors.csv": packaged("ieee-data", "oui.csv"),
    "greek.mo": packaged("libgtk-3-common", "el/LC_MESSAGES/gtk30-properties.mo"),
}
