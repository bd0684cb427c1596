"""Size, speed and memory on the joined file, all in one run."""

from bench import corpus, programs
from bench.manual import rounded
from bench.targets import check
from skipcts.units import MIB

LEVELS = [f"-{level}" for level in range(1, 10)]
MODELS = [f"-m {name}" for name in ("skipcts", "cts", "skipctw", "ctw", "d2ctw", "cts --paper")]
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
        speeds = [rounded(ratio) for ratio in result["ratios"]]
        rows.append([f"`{name}`", f"{result['size']:,}", *speeds, result["peak"] // MIB])
    store.publish("joined", ["", "bytes", "compress", "decompress", "peak MiB"], rows)
    print(f"The clock, zpaq, took {clock['seconds'][0]:.1f} s to compress.")
    check("-1 size", results["-1"]["size"], at_most=results["xz -9e"]["size"])
    for name, share in (("-6", 0.98), ("-9", 0.93)):
        check(f"{name} size against zpaq", results[name]["size"] / clock["size"], at_most=share)
