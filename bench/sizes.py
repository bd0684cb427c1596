"""Real file sizes, after a round trip, on Calgary, world192.txt and the modern set."""

from itertools import pairwise
from pathlib import Path
from statistics import fmean

from bench import corpus, modern, programs
from bench.speed import LEVELS
from bench.store import markdown
from bench.targets import check
from skipcts.analysis import calgary

LATTICE = [f"-m {name}" for name in ("skipcts", "cts", "skipctw", "ctw")]
D2CTW = ["-m d2ctw", "-m d2ctw --paper", "-m d2ctw --paper --max-nodes 1000"]
MAIN_LEVELS = ["-1", "-6", "-9"]
RIVALS = ["xz -9e", "brotli -q 11", "PPMd o8"]
WORLD = "world192.txt"


def commands_of(name):
    return programs.ours(name) if name.startswith("-") else programs.peers()[name]


def overhead(name):
    return {"bytes": programs.round_trip(commands_of(name), b"x")[0]}


def measure(name, paths):
    commands = commands_of(name)
    sizes = {path: programs.round_trip(commands, path.read_bytes())[0] for path in paths}
    return {path.name: 8 * size / path.stat().st_size for path, size in sizes.items()}


def run(store, folders):
    others = [Path(folders.large, WORLD)]
    others += modern.build(store.folder / "modern", modern.TUNING | modern.HELD_OUT)
    wide, bits = [LATTICE[0], *MAIN_LEVELS, *RIVALS, programs.CLOCK], {}
    for name in [*LEVELS, *LATTICE, *D2CTW, *programs.peers()]:
        names = corpus.EIGHTEEN if name in D2CTW + wide + LEVELS else corpus.FOURTEEN
        paths = [Path(folders.calgary, each) for each in names]
        if name in wide + LEVELS:
            paths += others
        bits[name] = store.get(f"sizes {name}", measure, name, paths)
    if not all(bits.values()):
        return

    def mean(name, files=corpus.FOURTEEN):
        return fmean(bits[name][file] for file in files)

    def by_file(files, names):
        return [[file, *(f"{bits[name][file]:.3f}" for name in names)] for file in files]

    sizes = [Path(folders.calgary, name).stat().st_size for name in corpus.FOURTEEN]
    rows = []
    for name in bits:
        fixed = store.get(f"sizes of one byte {name}", overhead, name)["bytes"]
        without = mean(name) - fmean(8 * fixed / size for size in sizes)
        rows.append([f"`{name}`", f"{mean(name):.3f}", f"{fixed:,}", f"{without:.3f}"])
    heads = ["", "bits per byte", "bytes for a file of one byte", "bits per byte without those"]
    store.publish("Calgary means", heads, rows)
    shown = [LATTICE[0], *MAIN_LEVELS, programs.CLOCK]
    heads = ["", *(f"`{name}`" for name in shown)]
    store.publish("Calgary files", heads, by_file(corpus.FOURTEEN, shown))
    store.publish("tuning files", heads, by_file([WORLD, *modern.TUNING], shown))
    means = ["mean", *(f"{mean(name, modern.HELD_OUT):.3f}" for name in shown)]
    store.publish("held-out files", heads, [*by_file(modern.HELD_OUT, shown), means])
    markdown(["", *D2CTW], by_file(corpus.EIGHTEEN, D2CTW))
    for name, limit in ((D2CTW[0], 2.28), (D2CTW[2], 3.20)):
        check(f"{name}, mean of 18", mean(name, corpus.EIGHTEEN), at_most=limit)
    larger = sum(mean(a) <= mean(b) for a, b in pairwise(LEVELS))
    check("levels no smaller than the one before", larger, at_most=0)
    files = [*corpus.EIGHTEEN, *(path.name for path in others)]
    steps = {(f, b): bits[b][f] / bits[a][f] for a, b in pairwise(LEVELS) for f in files}
    file, level = max(steps, key=steps.get)
    check(f"a level against the one below, at worst ({level} on {file})", steps[file, level], 1.01)
    held_out = [mean(name, modern.HELD_OUT) for name in (LATTICE[0], programs.CLOCK)]
    check(f"-m skipcts, mean of the held-out files, against {programs.CLOCK}'s", *held_out)
    check("-m skipcts mean, against that of -m cts", mean(LATTICE[0]), mean(LATTICE[1]))
    ratios = {f: bits["-6"][f] / min(bits[rival][f] for rival in RIVALS) for f in files}
    worst = max(ratios, key=ratios.get)
    check(f"-6 against the best of xz, brotli and PPMd, at worst ({worst})", ratios[worst], 1)
    for name, rival, share in zip(
        MAIN_LEVELS, ["xz -9e", *2 * wide[-1:]], (1, 0.98, 0.93), strict=True
    ):
        check(f"{name} against {rival} on {WORLD}", bits[name][WORLD] / bits[rival][WORLD], share)
    above = [f for f in corpus.FOURTEEN if bits[LATTICE[0]][f] > calgary.published(f, "skipcts")]
    check(f"-m skipcts files above Table 1 {above}", len(above), at_most=0)
