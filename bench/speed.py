"""Size, speed and memory on the joined file, all in one run."""

from bench import corpus, programs
from bench.store import markdown
from bench.targets import check
from skipcts.analysis.plots import Plot
from skipcts.units import MIB

LEVELS = [f"-{level}" for level in range(1, 10)]
MODELS = [f"-m {name}" for name in ("skipcts", "cts", "skipctw", "ctw", "d2ctw", "cts --paper")]
# The least speed against zpaq in either direction: required, and then a stretch.
TARGETS = {
    "-1": (16, 25),
    "-6": (6, 6),
    "-9": (1, 1),
    "-m skipcts": (3, 5),
    "-m cts": (4, 5),
    "-m d2ctw": (2, 2),
    "-m cts --paper": (0.2, 0.2),
}
ROUNDS = 4  # neighbouring levels differ by a few percent
SLOW_SECONDS = 8  # a program this slow is timed once, unless it is the clock


def measure(folder):
    """Timings are noisy, so the programs take turns and each keeps its best."""
    data = corpus.read(folder, "joined")
    commands = {name: programs.ours(name) for name in LEVELS + MODELS} | programs.peers()
    trips = {name: [] for name in commands}
    for _ in range(ROUNDS):
        for name, done in trips.items():
            if not done or name == programs.CLOCK or done[0][1].seconds < SLOW_SECONDS:
                done.append(programs.round_trip(commands[name], data))
    return {
        name: {
            "size": done[0][0],
            "seconds": [min(trip[way].seconds for trip in done) for way in (1, 2)],
            "peak": max(usage.peak_bytes for trip in done for usage in trip[1:]),
        }
        for name, done in trips.items()
    }


def run(store, folders):
    if not (found := store.get("speed", measure, folders.calgary)):
        return
    results = {name: result for name, result in found.items() if isinstance(result, dict)}
    clock, rows = results[programs.CLOCK], []
    for name, result in results.items():
        result["ratios"] = [z / t for z, t in zip(clock["seconds"], result["seconds"], strict=True)]
        speeds = [f"{ratio:.3g}" for ratio in result["ratios"]]
        rows.append([f"`{name}`", f"{result['size']:,}", *speeds, result["peak"] // MIB])
    markdown(["", "bytes", "compress", "decompress", "peak MiB"], rows)
    print(f"The clock, zpaq, took {clock['seconds'][0]:.1f} s to compress.")
    for name, (required, stretch) in TARGETS.items():
        check(f"{name} speed", min(results[name]["ratios"]), at_least=required)
        if stretch > required:
            check(f"{name} speed", min(results[name]["ratios"]), at_least=stretch, stretch=True)
    times = [results[name]["seconds"][0] for name in LEVELS]
    check("levels faster than the one before", sum(map(float.__ge__, times, times[1:])), at_most=0)
    check("-1 size", results["-1"]["size"], at_most=results["xz -9e"]["size"])
    for name, share in (("-6", 0.98), ("-9", 0.93)):
        check(f"{name} size against zpaq", results[name]["size"] / clock["size"], at_most=share)
    draw(store, results)


def draw(store, results):
    plot = Plot("speed.png", 8, 4.6)
    axes = plot.figure.subplots()
    groups = [
        ("skipcts levels (skipmix)", LEVELS, "o-"),
        ("skipcts, the papers' models", MODELS, "s"),
        ("others", [name for name in results if name not in LEVELS + MODELS], "^"),
    ]
    for label, names, style in groups:
        points = [(results[name]["ratios"][0], results[name]["size"] / 1000) for name in names]
        axes.semilogx(*zip(*points, strict=True), style, label=label)
        for name, point in zip(names, points, strict=True):
            text, offset = name.removeprefix("-m "), (0, -12) if name in LEVELS else (0, 5)
            axes.annotate(text, point, offset, textcoords="offset points", ha="center", size=8)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.margins(0.08)
    axes.set(xlabel="compression speed against zpaq -m5", ylabel="compressed size, kB")
    axes.set_title("The Calgary Corpus, joined: lower right is better")
    axes.legend(loc="upper left")
    store.draw(plot, "speed.png")
