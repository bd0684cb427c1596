"""Size against speed on the large set, for the levels, the default and their peers."""

from statistics import geometric_mean
from typing import NamedTuple

from bench import large, levels, programs
from bench.manual import rounded
from skipcts.analysis.plots import Plot

LEVELS = ["-1", "-3", "-6", "-9"]
DEFAULT = "the default"
PEERS = ["gzip -9", "zstd -19", "xz -9e", "bzip3", "PPMd o8", programs.CLOCK]
USES = {
    "-1": "large files and pipes",
    DEFAULT: "the algorithm that the tool is named for",
    "-6": "everyday use, sound, pictures and arrays",
    "-9": "the smallest archive",
    "zstd -19": "data that is read often",
    "xz -9e": "files that anyone can open",
    "bzip3": "long prose, quickly",
    programs.CLOCK: None,
}


class Standing(NamedTuple):
    """Geometric means over the files. Speeds are multiples of zpaq's."""

    bits_per_byte: float
    compress: float
    decompress: float

    def cells(self):
        return [f"{self.bits_per_byte:.3f}", *map(rounded, (self.compress, self.decompress))]


def rivals():
    ours = {name: programs.ours(name) for name in LEVELS} | {DEFAULT: programs.ours("")}
    return ours | {name: programs.peers()[name] for name in PEERS}


def standing(name, results, paths):
    bits = geometric_mean(
        8 * each[name]["size"] / path.stat().st_size
        for each, path in zip(results, paths, strict=True)
    )
    _, *speeds = levels.ratios(results, programs.CLOCK, name)
    return Standing(bits, *speeds)


def label(name):
    return name if name == DEFAULT else f"`{name}`"


def run(store, _):
    paths, names = large.files(store), list(rivals())
    if not (results := levels.over_files(store, "frontier", rivals(), paths, rounds=1)):
        return
    standings = {name: standing(name, results, paths) for name in names}
    heads = ["", "bits per byte", "speed to compress", "to decompress"]
    store.publish("frontier", heads, [[label(name), *standings[name].cells()] for name in names])
    rows = [[label(name), *standings[name].cells(), use] for name, use in USES.items()]
    store.publish("headline", [*heads, "pick it for"], rows)
    rows = [
        [path.name, *(f"{each[name]['size'] / 1000:,.0f}" for name in names)]
        for path, each in zip(paths, results, strict=True)
    ]
    store.publish("large files by kind", ["kB", *map(label, names)], rows)
    store.publish_plot(draw(standings), "speed.png")


def draw(standings):
    plot = Plot("speed.png", 9, 4.2)
    groups = [("skipcts levels", LEVELS, "o-"), ("skipcts", [DEFAULT], "s"), ("others", PEERS, "^")]
    panels = plot.figure.subplots(1, 2, sharey=True)
    for axes, way in zip(panels, levels.DIRECTIONS, strict=True):
        for legend, names, style in groups:
            points = [(getattr(standings[n], way), standings[n].bits_per_byte) for n in names]
            axes.semilogx(*zip(*points, strict=True), style, label=legend)
            for name, point in zip(names, points, strict=True):
                offset = (5, -11) if name in LEVELS else (0, 6)
                axes.annotate(name, point, offset, textcoords="offset points", ha="center", size=8)
        axes.xaxis.set_major_formatter("{x:g}")
        axes.margins(0.1)
        axes.set_xlabel(f"speed to {way}, against zpaq -m5")
    left, _ = panels
    left.set_ylabel("bits per byte")
    left.legend(loc="upper left")
    plot.figure.suptitle("Eight real files of 6 to 8 MB: lower right is better")
    return plot
