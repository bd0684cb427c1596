"""The default model: against release 2.0's on the large set, and against zpaq on everyday files."""

from bench import everyday, large, levels, modern, programs
from bench.store import markdown
from bench.targets import check
from tests.release.compat import releases

ZPAQ = programs.CLOCK


def sizes_of(path):
    rivals = {"ours": levels.commands(None), "-6": levels.commands(6), ZPAQ: programs.peers()[ZPAQ]}
    return {name: programs.round_trip(each, path.read_bytes())[0] for name, each in rivals.items()}


def run(store, _):
    against_the_release(store)
    on_everyday_files(store)


def against_the_release(store):
    release = releases.build(releases.RELEASES["2.0"])
    paths = modern.build(store.folder / "large", large.TUNING | large.HELD_OUT)
    rivals = {"ours": levels.commands(None), "2.0": levels.commands(None, release)}
    results = levels.over_files(store, "default", rivals, paths, rounds=2)
    if not results:
        return
    rows = [
        [
            path.name,
            f"{each['ours']['size']:,}",
            *(f"{x:.2f}" for x in levels.ratios([each], "2.0")),
        ]
        for path, each in zip(paths, results, strict=True)
    ]
    markdown(["", "bytes", "size against 2.0", "speed to compress", "to decompress"], rows)
    size, *speeds = levels.ratios(results, "2.0")
    check("size against 2.0", size, at_most=1)
    for way, speed in zip(levels.DIRECTIONS, speeds, strict=True):
        check(f"speed against 2.0, to {way}", speed, at_least=2)


def on_everyday_files(store):
    paths = modern.build(store.folder / "everyday", everyday.FILES)
    sizes = {path.name: store.get(f"everyday {path.name}", sizes_of, path) for path in paths}
    if not all(sizes.values()):
        return
    to_zpaq = {name: each["ours"] / each[ZPAQ] for name, each in sizes.items()}
    to_level = {name: each["ours"] / each["-6"] for name, each in sizes.items()}
    rows = [
        [name, f"{each['ours']:,}", f"{to_zpaq[name]:.3f}", f"{to_level[name]:.3f}"]
        for name, each in sizes.items()
    ]
    markdown(["", "bytes", f"against `{ZPAQ}`", "against `-6`"], rows)
    wins = sum(ratio < 1 for ratio in to_zpaq.values())
    check(
        f"share of {len(sizes)} files that are smaller than zpaq's", wins / len(sizes), at_least=0.8
    )
    check("size against zpaq, at worst", max(to_zpaq.values()), at_most=1.1)
    check("size against level 6, at worst", max(to_level.values()), at_most=1.15)
