"""The default model against zpaq and level 6, on everyday files."""

from bench import everyday, levels, modern, programs
from bench.store import markdown
from bench.targets import check

ZPAQ = programs.CLOCK


def sizes_of(path):
    rivals = {"ours": levels.commands(None), "-6": levels.commands(6), ZPAQ: programs.peers()[ZPAQ]}
    return {name: programs.round_trip(each, path.read_bytes())[0] for name, each in rivals.items()}


def wins(ratios):
    return len([ratio for ratio in ratios.values() if ratio < 1])


def summary(ratios):
    worst = sorted(ratios, key=ratios.get, reverse=True)[:2]
    return [wins(ratios), *(f"{ratios[name]:.2f}, {name}" for name in worst)]


def run(store, _):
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
    labels = [f"files of {len(sizes)} on which it is smaller", "at worst", "at second worst"]
    rows = zip(labels, summary(to_zpaq), summary(to_level), strict=True)
    store.publish("everyday", ["the default's size", f"against `{ZPAQ}`", "against `-6`"], [*rows])
    check("share of files that are smaller than zpaq's", wins(to_zpaq) / len(sizes), at_least=0.8)
    check("size against zpaq, at worst", max(to_zpaq.values()), at_most=1.1)
    check("size against level 6, at worst", max(to_level.values()), at_most=1.15)
