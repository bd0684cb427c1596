"""What a second copy costs, when it lies further back than a model remembers."""

import random

from bench import modern, programs
from bench.targets import check
from skipcts.units import MIB

TREE_SIZE = 20_000_000
CHANGES = 300
NOISE_MIB = 40


def sizes():
    rng, tree = random.Random(0), bytearray(modern.tree(modern.STDLIB, "**/*.py")[:TREE_SIZE])
    first, noise = bytes(tree), rng.randbytes(NOISE_MIB * MIB)
    for place in sorted(rng.sample(range(len(tree)), CHANGES), reverse=True):
        tree[place : place + rng.randrange(40)] = b"changed" * rng.randrange(5)
    cases = {"one": ("-3", first), "two": ("-3", first + tree), "noise": ("-1", noise * 2)}
    found = {"tree": len(first)}
    for name, (level, data) in cases.items():
        found[name], _, _ = programs.round_trip(programs.ours(level), data)
    return found


def run(store, _):
    if found := store.get("repeats", sizes):
        trees, noise = found["two"] / found["one"], found["noise"] / MIB
        check("two source trees against one", trees, at_most=1.05)
        check("MiB for the noise, twice", noise, at_most=NOISE_MIB + 0.2)
        store.publish_text(
            "repeats",
            f"Two source trees of {found['tree'] / 1e6:.0f} MB that differ in {CHANGES} places take"
            f" {trees:.3f} times the size of one, at level 3. Two copies of {NOISE_MIB} MiB of"
            f" noise take {noise:.1f} MiB, at level 1.",
        )
