"""The levels and the default against those of release 2.0, and bzip3, on the large set."""

import shlex
from statistics import geometric_mean, mean
from typing import NamedTuple

from bench import corpus, large, programs
from bench.store import markdown
from bench.targets import check
from tests.release.compat import releases

LEVELS = range(1, 8)
BZIP3 = "bzip3 -b 64"
ROUNDS = {1: 3, 3: 2}  # or one. The shorter a run, the noisier its time
DIRECTIONS = ("compress", "decompress")


class Target(NamedTuple):
    """As ratios to a rival. The speed holds in both directions."""

    largest_size: float
    least_speed: float


TARGETS = {1: Target(1.01, 3), 3: Target(1.01, 2.5), 5: Target(1.01, 1.5), 6: Target(1, 1)}
DEFAULT_TARGET = Target(1, 2)


def commands(level, release=None, kernel=""):
    """`level` is None for the default model."""
    flag = "-m skipcts" if level is None else f"-{level}"
    variables = f"SKIPCTS_KERNEL={kernel}" if kernel else ""
    if release:
        variables += f" PYTHONPATH={shlex.quote(str(release))}"
    return [f"env {variables} {command}" for command in programs.ours(flag)]


def race(rivals, path, rounds):
    """Timings are noisy, so the programs take turns and each keeps its best."""
    data, trips = path.read_bytes(), {name: [] for name in rivals}
    for _ in range(rounds):
        for name, done in trips.items():
            done.append(programs.round_trip(rivals[name], data))
    return {
        name: {
            "size": done[0][0],
            "compress": min(packing.seconds for _, packing, _ in done),
            "decompress": min(unpacking.seconds for _, _, unpacking in done),
        }
        for name, done in trips.items()
    }


def calgary_ratio(level, release, folder):
    def bits(each):
        files = [corpus.read(folder, name) for name in corpus.FOURTEEN]
        return mean(programs.round_trip(each, data)[0] / len(data) for data in files)

    return {"ratio": bits(commands(level)) / bits(commands(level, release))}


def ratios(results, rival, ours="ours"):
    """Geometric means over the files: our size, then our speed in each direction."""
    size = geometric_mean(each[ours]["size"] / each[rival]["size"] for each in results)
    return size, *(
        geometric_mean(each[rival][way] / each[ours][way] for each in results) for way in DIRECTIONS
    )


def over_files(store, name, rivals, paths, rounds):
    found = [store.get(f"levels {name} {each.name}", race, rivals, each, rounds) for each in paths]
    return found if all(found) else None


def run(store, folders):
    release = releases.build(releases.RELEASES["2.0"])
    paths = large.files(store)
    by_level = {}
    for level in LEVELS:
        rivals = {"ours": commands(level)}
        if level in TARGETS:
            rivals["2.0"] = commands(level, release)
        if level == 1:
            rivals[BZIP3] = programs.as_filter("bzip3", "-e -b 64")
        if found := over_files(store, f"-{level}", rivals, paths, ROUNDS.get(level, 1)):
            by_level[level] = found
    show_sizes(by_level, paths)
    for level in sorted(TARGETS.keys() & by_level.keys()):
        check_against(f"-{level}", "2.0", by_level[level], TARGETS[level])
        name = f"levels -{level} Calgary"
        found = store.get(name, calgary_ratio, level, release, folders.calgary)
        check(
            f"-{level} Calgary mean against 2.0",
            found["ratio"],
            at_most=TARGETS[level].largest_size,
        )
    if 1 in by_level:
        check_against("-1", BZIP3, by_level[1], Target(1, 1))
    for level in TARGETS:
        rivals = {"ours": commands(level, None, "portable")}
        rivals["2.0"] = commands(level, release, "portable")
        if found := over_files(store, f"portable {level}", rivals, paths[::3], rounds=1):
            _, *speeds = ratios(found, "2.0")
            check(f"-{level} portable speed against 2.0", min(speeds), at_least=1)
    rivals = {"ours": commands(None), "2.0": commands(None, release)}
    if found := over_files(store, "default", rivals, paths, rounds=2):
        check_against("the default", "2.0", found, DEFAULT_TARGET)


def show_sizes(by_level, paths):
    sizes = {level: [each["ours"]["size"] for each in found] for level, found in by_level.items()}
    rows = zip(paths, *sizes.values(), strict=True)
    heads = ["", *(f"`-{level}`" for level in sizes)]
    markdown(heads, [[path.name, *(f"{size:,}" for size in row)] for path, *row in rows])
    for level in sizes:
        if level - 1 in sizes:
            worst = max(a / b for a, b in zip(sizes[level], sizes[level - 1], strict=True))
            check(f"-{level} size against the level below, at worst", worst, at_most=1.01)


def check_against(name, rival, results, target):
    size, *speeds = ratios(results, rival)
    check(f"{name} size against {rival}", size, at_most=target.largest_size)
    for way, speed in zip(DIRECTIONS, speeds, strict=True):
        check(f"{name} speed against {rival}, to {way}", speed, at_least=target.least_speed)
