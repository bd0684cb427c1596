"""A program written against release 1.0. It prints, as JSON, what it sees.

It uses every public name, argument, command, flag and JSON key. Sizes and times are left out,
since they may improve. Never edit it to suit a later release.
"""

import inspect
import io
import json
import os
import pickle
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import fsspec
import numpy as np
import zarr

import skipcts
import skipcts.integrations.fsspec
from skipcts import coding, frames, models, rl
from skipcts.integrations.numcodecs import SkipCTS
from skipcts.integrations.zarr import SkipCTSCodec
from tests.inputs import TEXT

DATA = TEXT[:9000]
MIB = 1 << 20
# Its docstring said that these are not public.
PRIVATE = {"check", "default", "default_block_size", "engine", "from_numbers", "memory_needed"}
PRIVATE |= {"schema", "seconds_per_byte", "table_size", "table_wanted", "to_numbers"}
OPTIONS = {
    "skipcts": {"paper": True, "depth": 8, "skips": 2, "granularity": "bit-byte"},
    "skipctw": {"depth": 3, "skips": 0},
    "cts": {"paper": False, "depth": 2},
    "ctw": {"depth": 7},
    "d2ctw": {"paper": True, "depth": 9, "fringe_depth": 1, "gamma": 2.5, "max_nodes": 90},
    "skipmix": {"level": 2},
}


def signature(function):
    """Each parameter, with its place if it may be given by position, and whether it is needed."""
    found = {}
    for place, (name, each) in enumerate(inspect.signature(function).parameters.items()):
        if each.kind not in (each.VAR_KEYWORD, each.VAR_POSITIONAL):
            found[name] = [each.kind != each.KEYWORD_ONLY and place, each.default is each.empty]
    return found


def names():
    found = {}
    for module in (skipcts, coding, frames, models, rl):
        for name in module.__all__:
            thing = getattr(module, name)
            entry = found[f"{module.__name__}.{name}"] = {}
            if callable(thing) and thing not in (skipcts.SkipCTSError, skipcts.Settings):
                entry["()"] = signature(thing)
            for member in dir(thing) if inspect.isclass(thing) else ():
                if not member.startswith("_") and member not in PRIVATE:
                    value = getattr(thing, member)
                    entry[member] = signature(value) if inspect.isfunction(value) else {}
    return found


def raised(function, *arguments, **options):
    """Every class that the error is an instance of."""
    try:
        function(*arguments, **options)
    except Exception as error:
        return {kind.__name__: True for kind in type(error).__mro__}
    return "nothing"


def compression():
    seen = {}
    for name, options in OPTIONS.items():
        settings = skipcts.configure(name, memory=64 * MIB, block_size=4096, **options)
        with ThreadPoolExecutor(2) as pool:
            archive = skipcts.compress(DATA, model=settings, threads=2, executor=pool)
            limits = {"max_length": len(DATA), "memory_limit": 64 * MIB, "executor": pool}
            restored = skipcts.decompress(archive, threads=0, **limits)
        default = skipcts.configure(name)
        seen[name] = [
            restored == DATA,
            settings.options(),
            settings.describe(),
            {option: type(value).__name__ for option, value in default.options().items()},
            skipcts.configure(default.name, **default.options()) == default,
            skipcts.configure(default, **options).options().items() >= options.items(),
            pickle.loads(pickle.dumps(settings)) == eval(repr(settings)) == settings,
            skipcts.configure(name, memory=36 * MIB).memory,
        ]
    compressor, decompressor = skipcts.Compressor(level=1), skipcts.Decompressor(memory_limit=None)
    archive = compressor.compress(DATA) + compressor.flush()
    for _ in range(2):
        piece = decompressor.decompress(archive + b"more" if not _ else b"", max_length=8990)
        state = decompressor.eof, decompressor.needs_input, decompressor.unused_data.decode()
        seen[f"incremental {_}"] = [len(piece), *state]
    for mode in ("xt", "wt", "at"):
        with skipcts.open("t.sct", mode, encoding="utf-8", errors="strict", newline="") as file:
            file.write("één\r\n")
    with skipcts.SkipCTSFile("t.sct", "r", threads=2, memory_limit=99 * MIB) as file:
        seen["file"] = [file.name, file.mode, file.seekable(), file.seek(-3, 2), file.peek()[0]]
        seen["file"] += [file.read1(1).hex(), file.readline().hex(), file.tell(), file.seek(999)]
    seen["errors"] = [
        raised(skipcts.decompress, archive[:-9]),
        raised(skipcts.decompress, archive + b"junk"),
        raised(skipcts.decompress, b""),
        raised(skipcts.decompress, archive, max_length=9),
        raised(skipcts.decompress, archive, memory_limit=9),
        raised(skipcts.compress, "text"),
        raised(skipcts.configure, "cts", level=1),
        raised(skipcts.open, "t.sct", "rw"),
        raised(skipcts.open, "t.sct", level=1),
        raised(compressor.compress, b""),
        raised(decompressor.decompress, b""),
        raised(skipcts.open(io.BytesIO(archive)).write, b""),
        raised(file.read),
    ]
    return seen


def integrations():
    with fsspec.open("f.sct", "wb", compression="infer") as file:
        file.write(DATA)
    array = zarr.create_array("z", data=np.arange(99), compressors=[SkipCTSCodec(level=2)])
    return [
        skipcts.decompress(Path("f.sct").read_bytes()) == DATA,
        SkipCTS(level=3).get_config(),
        SkipCTS().decode(SkipCTS().encode(DATA), out=None) == DATA,
        array.compressors[0].to_dict(),
        int(array[98]),
    ]


def prediction():
    seen, symbols = {}, [byte % 5 for byte in DATA[:300]]
    common = {"depth": 2, "estimator": "kt", "memory": MIB}
    for model in (
        models.SkipCTS(5, skips=2, stop_prior=0.3, **common),
        models.SkipCTW(5, depth=2),
        models.CTS(5, stop_prior=0.9, **common),
        models.CTW(alphabet_size=5, depth=2),
        models.D2CTW(5, gamma=2, fringe_depth=1, max_nodes=9, **common),
    ):
        payload = coding.encode(model.copy(), symbols, contexts=None)
        seen[repr(model)] = [
            payload.hex(),
            coding.decode(model.copy(), payload, count=300, contexts=None).tolist() == symbols,
            model.log_loss(symbols).tolist(),
            model.log_loss([1, 2], contexts=[[0, 1], [9, 9]]).tolist(),
            [model.update(1, context=[1, 2]), model.log_prob(2), model.pseudo_count(3)],
            [model.grow(6), model.predict().tolist(), model.sample(rng=1)],
            [model.nodes, model.depth, model.alphabet_size],
            [raised(model.update, 9), raised(model.log_loss, "text"), raised(model.update, 0.5)],
        ]
    seen["tree"] = [model.height, model.fringe_nodes]
    film = np.eye(8, dtype=np.int16)[np.arange(160) % 7].reshape(20, 8, 8)
    for paper in (False, True):
        options = {"block": 4, "skips": 1, "paper": paper, "threads": 2, "memory": 32 * MIB}
        model = frames.FramePredictor((8, 8), dtype=np.int16, **options)
        seen[f"frames {paper}"] = [
            model.log_loss(film, actions=[1] * 20).tolist(),
            [model.log_prob(film[0], action=1), model.update(film[0], action=1)],
            model.sample(action=1, rng=0).tolist(),
        ]
    for task in (rl.TMaze, rl.CheeseMaze, rl.MountainCar):
        options = {"depth": 3, "max_nodes": 99, "gamma": 2, "memory": MIB, "discount": 0.9}
        agent = rl.Agent(task(), model="d2ctw", horizon=3, simulations=9, seed=1, **options)
        seen[task.__name__] = [agent.run(steps=60, exploration=0.5).tolist(), agent.nodes]
    return seen


COMMANDS = """
-h
--help
-V
--version
compress a
compress -f -k -q -T2 -m cts --depth 3 -M 64M --block-size 4K a
compress --force --keep --verbose --threads 1 --model skipcts --skips 2 --memory 64M a
compress -f -v --paper --depth 8 --granularity bit a -o b.sct
compress -f -m d2ctw --max-nodes 50 --gamma 2 --fringe-depth 1 --quiet a --output c.sct
compress -c -1 a
compress --stdout -2 -
-3 -c a
-4
-5 -o d.sct a
-6 -f a
-7 -c a
-8 -c a
-9 -c a
-d -c -6 a.sct
--decompress -c a.sct
decompress -f --rm -M 1G -T 1 b.sct
decompress --recover -c c.sct
decompress a.sct
test -q -v -T1 -M 1G a.sct
test a
compress --depth 999 a
info a.sct
info --json a.sct c.sct
report -m cts -m skipmix -1 --peers --plot r.png -f --json a
report --paper --depth 8 --skips 1 --granularity byte --block-size 4K -M 64M a
explain -6 --limit 1K --html e.html -f a
explain -m d2ctw --max-nodes 50 --gamma 2 --fringe-depth 1 a
atari pong --skips 0 --steps 20 --seed 1 --paper -M 128M --plot p.png -f -T1 --json
rl t-maze -m ctw --depth 2 --max-nodes 50 --seeds 1 --steps 100 --plot q.png -f --json
"""


def shape(value):
    """The keys and types of a JSON value."""
    if isinstance(value, dict):
        return {key: shape(part) for key, part in value.items()}
    return [*map(shape, value[:1])] if isinstance(value, list) else type(value).__name__


def command_line():
    Path("a").write_bytes(DATA[:2000])
    seen = {}
    for line in COMMANDS.strip().splitlines():
        command = [sys.executable, "-m", "skipcts", *line.split()]
        done = subprocess.run(command, input=DATA[:99], capture_output=True)
        output = shape(json.loads(done.stdout)) if "--json" in line else bool(done.stdout)
        seen[line] = [done.returncode, output, sorted(os.listdir())]
    return seen


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        parts = command_line, names, compression, integrations, prediction
        print(json.dumps({part.__name__: part() for part in parts}))
