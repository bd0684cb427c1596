"""A program written against release 2.0. It prints, as JSON, what it sees.

It uses every name, argument, command, flag and JSON key that 2.0 added to those of interface_1.py.
Sizes and times are left out, since they may improve. Never edit it to suit a later release.
"""

import inspect
import io
import json
import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

import numcodecs
import numpy as np
import zarr
from sklearn.base import clone
from sklearn.model_selection import cross_val_score

import skipcts
from skipcts import frames, models, sequences
from skipcts.integrations.numcodecs import SkipCTS
from skipcts.integrations.zarr import SkipCTSCodec
from tests.inputs import TEXT, json_lines

from .interface_1 import MIB, raised, shape, signature

DATA = TEXT[:9000]
LINES = json_lines(300).splitlines()
SENTENCES = [line for line in TEXT.decode().splitlines() if len(line.split()) > 5][:60]


def names():
    found = {name: {} for name in sequences.__all__}
    classes = sequences.SequenceModel, sequences.SequenceClassifier, sequences.ContextTree
    for kind in (*classes, SkipCTS, SkipCTSCodec):
        methods = inspect.getmembers(kind, inspect.isfunction)
        own = {name: method for name, method in methods if "skipcts" in method.__module__}
        found[kind.__name__] = {name: signature(own[name]) for name in own if name[0] != "_"}
        found[kind.__name__]["()"] = signature(kind)
    return found | {"modes": [skipcts.FLUSH_BLOCK, skipcts.FLUSH_FRAME]}


def settings():
    chosen = [
        skipcts.configure(level=2, window=MIB, memory=80 * MIB),
        skipcts.configure("skipcts", window=0, memory=80 * MIB),
        skipcts.configure("cts", fitted=False, memory=80 * MIB),
        skipcts.configure("skipctw", fitted=True, window=5000, memory=80 * MIB),
        skipcts.configure(skipcts.configure("ctw", memory=80 * MIB), depth=3),
    ]
    return [
        [each.name, each.options(), each.describe(), each.window, getattr(each, "fitted", None)]
        for each in chosen
    ]


def flushing():
    compressor, decompressor = skipcts.Compressor(level=1), skipcts.Decompressor()
    sent = compressor.compress(b"one") + compressor.flush(skipcts.FLUSH_BLOCK)
    seen = [decompressor.decompress(sent).decode(), decompressor.eof]
    sent = compressor.compress(b"two") + compressor.flush(mode=skipcts.FLUSH_FRAME)
    seen += [decompressor.decompress(sent).decode(), decompressor.eof, raised(compressor.flush, 9)]
    for mode, line in (("wb", b"a line\n"), ("wt", "a line\n")):
        stored = io.BytesIO()
        with skipcts.open(stored, mode, **({"encoding": "ascii"} if "t" in mode else {})) as file:
            file.write(line)
            file.flush(skipcts.FLUSH_BLOCK)
            seen.append(skipcts.Decompressor().decompress(stored.getvalue()).decode())
            file.flush(mode=skipcts.FLUSH_FRAME)
            seen.append(skipcts.decompress(stored.getvalue()).decode())
    return seen


def dictionaries():
    trained = skipcts.train_dictionary(samples=iter(LINES[:200]), level=3, max_size=9000)
    plain = skipcts.Dictionary(data=bytearray(DATA))
    seen = {"plain": [plain.id, repr(plain), plain.compress(LINES[0]).hex()]}
    for name, dictionary in (("trained", trained), ("content", plain)):
        payload = dictionary.compress(message=LINES[250])
        archive = skipcts.compress(DATA, dictionary=dictionary)
        compressor = skipcts.Compressor(level=6, dictionary=dictionary.to_bytes())
        pieces = compressor.compress(DATA) + compressor.flush()
        with skipcts.open("d.sct", "wb", dictionary=dictionary) as file:
            file.write(DATA)
        with skipcts.SkipCTSFile("d.sct", dictionary=dictionary) as file:
            restored = file.read()
        seen[name] = [
            dictionary.decompress(payload=payload, max_length=999) == LINES[250],
            skipcts.decompress(archive, dictionary=dictionary) == DATA == restored,
            skipcts.Decompressor(dictionary=dictionary).decompress(pieces) == DATA,
            pickle.loads(pickle.dumps(dictionary)) in {skipcts.Dictionary(dictionary.to_bytes())},
            raised(dictionary.decompress, payload, 3),
            raised(skipcts.decompress, archive),
        ]
    codec = SkipCTS(level=2, dictionary=plain)
    compressors = [SkipCTSCodec(level=2, dictionary=plain)]
    array = zarr.create_array("z", data=np.arange(99), compressors=compressors)
    seen["codecs"] = [
        codec.get_config(),
        numcodecs.get_codec(codec.get_config()).decode(codec.encode(DATA)) == DATA,
        array.compressors[0].to_dict(),
        int(zarr.open_array("z")[98]),
    ]
    seen["errors"] = [
        raised(skipcts.train_dictionary, []),
        raised(skipcts.train_dictionary, DATA),
        raised(skipcts.Dictionary, trained.to_bytes()[:-1]),
        raised(plain.compress, bytes(2 * MIB)),
        raised(skipcts.compress, b"", model=skipcts.configure(paper=True), dictionary=plain),
    ]
    return seen


def prediction():
    seen, symbols = {}, [byte % 5 for byte in DATA[:300]]
    for model in (
        models.PPMC(alphabet_size=5, depth=2, max_nodes=20, memory=MIB),
        models.D2CTW(5, estimator="interpolated"),
        models.SkipCTW(5, depth=3),
    ):
        learnt = model.log_loss(symbols).tolist()
        tree = model.tree(values=5)
        seen[repr(model)] = [
            learnt,
            model.log_loss(symbols[:9], learn=False).tolist(),
            [model.reset(), model.predict().tolist()],
            [str(tree), tree.count, tree.variable, list(tree.children), str(tree.relabelled(hex))],
        ]
    grown = models.D2CTW(5)
    grown.log_loss(symbols)
    seen["fringe"] = [grown.discard_fringe(), grown.fringe_nodes, grown.nodes]
    density = frames.PixelDensity(shape=(2, 2), levels=3, memory=MIB)
    frame = np.eye(2, dtype=int)
    seen["density"] = [density.update(frame), density.log_prob(frame), density.pseudo_count(frame)]
    seen["density"] += [density.shape, density.levels]
    return seen


def sequence_models():
    seen = {}
    for form in (str, str.encode, str.split):
        lines = [form(line) for line in SENTENCES]
        model = sequences.SequenceModel(model="cts", depth=2, options={"stop_prior": 0.3})
        model.fit(sequences=lines[:30], y=None).partial_fit(lines[30:50])
        following = model.predict_next(prefix=lines[0][:2])
        seen[form.__name__] = [
            model.log_loss(sequence=lines[55], end=True).tolist(),
            model.perplexity(lines[50:], end=False),
            [following[sequences.END], following[sequences.UNKNOWN], len(following)],
            repr(model.generate(length=9, prefix=lines[0][:1], rng=1)),
            [str(model.tree())[:200], model.get_params(deep=True), repr(model)],
        ]
    lines, labels = SENTENCES + [line[::-1] for line in SENTENCES], ["on"] * 60 + ["back"] * 60
    classifier = sequences.SequenceClassifier(models.D2CTW).set_params(depth=3)
    classifier.fit(X=lines[::2], y=labels[::2]).partial_fit(lines[:1], ["new"], classes=["none"])
    seen["classifier"] = [
        classifier.classes_.tolist(),
        classifier.predict(X=lines[1::20]).tolist(),
        classifier.predict_proba(lines[1:2]).round(6).tolist(),
        classifier.predict_log_proba(lines[1:2]).shape,
        classifier.score(X=lines[1::2], y=labels[1::2]),
        cross_val_score(clone(classifier), lines, labels, cv=2).tolist(),
    ]
    characters = sequences.SequenceModel().fit([list(line) for line in SENTENCES])
    seen["a list of characters"] = characters.log_loss("the").tolist()
    seen["errors"] = [
        raised(sequences.SequenceModel().log_loss, "a"),
        raised(sequences.SequenceModel().fit, "a"),
        raised(sequences.SequenceModel("none").fit, ["a"]),
        raised(classifier.fit, ["a"], [1, 2]),
    ]
    return seen


COMMANDS = """
train --lines -3 --max-size 8K -o lines.dict lines
train --force --output lines.dict --best a lines
train -f --fast -o - a
train -o lines.dict a
compress -D lines.dict --window 1M lines
compress --dictionary a --to-stdout -0 a
decompress -c -D lines.dict lines.sct
decompress -c --recover --dictionary lines.dict lines.sct
decompress -c lines.sct
test -D lines.dict lines.sct
info --json lines.sct
report -D lines.dict --window 0 --json lines
explain --window 4K a
-z --best a
--compress --fast -kf a
-dzf a
-t a.sct
--test -D lines.dict lines.sct
-l a.sct
--list a.sct
--uncompress --to-stdout a.sct
-T1 decompress -c a.sct
-k -V
-k -h
a absent lines -f
compres a
score --train a --train lines --top 2 --encoding utf-8 lines
score --train a --json -
atari pong --skips 0 --steps 20 --exact --json
"""


def command_line():
    Path("a").write_bytes(DATA[:2000])
    Path("lines").write_bytes(b"\n".join(LINES[:99]))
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
        parts = command_line, names, settings, flushing, dictionaries, prediction, sequence_models
        print(json.dumps({part.__name__: part() for part in parts}))
