"""A program written against release 2.1. It prints, as JSON, what it sees.

It uses every name, argument, command, flag and JSON key that 2.1 added to the earlier programs'.
Sizes and times are left out, since they may improve. Never edit it to suit a later release.
"""

import json
import logging
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import skipcts
import skipcts.integrations.shutil
from skipcts import models, rl, sequences
from skipcts.integrations.logging import FileHandler
from tests.inputs import TEXT

from .interface_1 import MIB, names, raised, shape, signature

DATA = TEXT[:3000]
SYMBOLS = [byte % 5 for byte in DATA[:600]]


def compression():
    closed = skipcts.configure(level=1, open=False)
    bits = skipcts.log_loss(data=DATA, model="skipmix", level=1, dictionary=TEXT[3000:4000])
    return [
        closed.open,
        closed.describe(),
        bits.shape,
        str(bits.dtype),
        raised(skipcts.log_loss, ""),
    ]


def logs():
    options = {"model": "skipmix", "level": 1, "dictionary": DATA}
    for mode in "wa":
        handler = FileHandler(
            "l.sct", mode=mode, encoding="ascii", delay=True, errors="replace", **options
        )
        handler.handle(logging.makeLogRecord({"msg": f"mode {mode} \xe9"}))
        handler.close()
    Path("plain.log").write_bytes(DATA)
    text = skipcts.decompress(Path("l.sct").read_bytes(), dictionary=DATA).decode()
    is_named = os.path.basename(handler.baseFilename)
    return [signature(FileHandler), text, is_named, raised(FileHandler, "plain.log")]


def prediction():
    growth = {"depth": 6, "gamma": 2.5, "max_nodes": 20, "estimator": "sad", "memory": MIB}
    forgetting = {"discount": 0.9, "switching_rate": 0.01, "prior_count": 0.25, "estimator": "kt"}
    lattices = models.SkipCTS, models.SkipCTW, models.CTS, models.CTW
    chosen = [models.D2SkipCTW(5), grown := models.D2SkipCTW(alphabet_size=5, **growth)]
    chosen += [kind(5, depth=3, **forgetting) for kind in lattices]
    seen = [[repr(each), each.log_loss(SYMBOLS)[-9:].round(9).tolist()] for each in chosen]
    seen.append([grown.nodes, grown.fringe_nodes, grown.height, str(grown.tree())])
    fitted = sequences.SequenceModel("d2skipctw").fit(DATA.decode().splitlines())
    agent = rl.Agent(rl.TMaze(length=5), model="d2skipctw", gamma=3, simulations=9, seed=0)
    return [*seen, fitted.log_loss("the").round(9).tolist(), agent.run(20).shape]


def folders():
    Path("made/d").mkdir(parents=True)
    Path("made/d/a").write_bytes(DATA)
    archive = shutil.make_archive("made/s", "skipcts", "made", "d")
    shutil.unpack_archive(archive, "made/out")
    return [os.path.basename(archive), Path("made/out/d/a").read_bytes() == DATA]


COMMANDS = """
compress d
list d.tar.sct
list --json d.tar.sct
extract d.tar.sct -C out
extract -f -C out d.tar.sct d/a
extract -C out d.tar.sct absent
compress -r d -o each/
test -r each
info --table -r each
decompress --recursive each -o back/
compress --no-open -c d/a
compress --open -c d/a
compress --flush-lines -o log.sct
--flush-lines
explain --json d/a
explain --json -m d2ctw d/a
report --json -m "cts --paper --depth 8" -m "skipcts --depth 3" -6 d/a
rl t-maze -m d2skipctw --seeds 1 --steps 100 --json
"""


def command_line():
    Path("d").mkdir()
    Path("d/a").write_bytes(DATA)
    seen = {}
    for line in COMMANDS.strip().splitlines():
        command = [sys.executable, "-m", "skipcts", *shlex.split(line)]
        done = subprocess.run(command, input=DATA[:99], capture_output=True)
        output = keys(json.loads(done.stdout)) if "--json" in line else bool(done.stdout)
        seen[line] = [done.returncode, output, sorted(map(str, Path().rglob("*")))]
    return seen


def keys(found):
    """Its shape, as far down as that does not depend on the tree that was grown."""
    if not (isinstance(found, dict) and "trees" in found):
        return shape(found)
    parts = found, found["patterns"][:1], found["trees"][0], found["trees"][0].get("root", {})
    return [
        dict.fromkeys(part[0] if isinstance(part, list) and part else part, True) for part in parts
    ]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        parts = command_line, names, compression, logs, prediction, folders
        print(json.dumps({part.__name__: part() for part in parts}))
