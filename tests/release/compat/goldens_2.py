"""Adds the golden files of format 2 that are missing: python -m tests.release.compat.goldens_2"""

import hashlib
import io
import json
import os
import pickle
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest import mock

import skipcts
from skipcts.contexts.patterns import Variable, order, part
from skipcts.engines.mixing.fitted_tuning import TUNINGS as TREE_TUNINGS
from skipcts.engines.mixing.skipmix import Design
from skipcts.engines.mixing.skipmix_tuning import TUNINGS
from skipcts.folders.packing import pack
from skipcts.folders.scan import scan
from skipcts.frames import PixelDensity
from skipcts.models import D2CTW, PPMC, D2SkipCTW, SkipCTS
from skipcts.planning.fit.fitted import FittedPlanner
from skipcts.planning.fit.skipmix import SkipMixPlanner
from skipcts.planning.fit.trees import TreePlanner
from skipcts.sequences import SequenceClassifier, SequenceModel
from skipcts.settings.skipmix import SkipMixSettings
from skipcts.streams.budget import budget_for
from skipcts.streams.workers import Workers
from tests import flushing, forms, packed, paged, versions
from tests.golden.limits import current_limits, released_limits
from tests.golden.saved import FRAMES, SHORT, continuation
from tests.inputs import ROOT, TEXT, json_lines, noise, prose, records, specialities, varied, wav
from tests.release.compat import limits_2
from tests.samples import MODELS
from tests.trees import add_oddities

FOLDER = ROOT / "tests/golden/format-2"
SPECIAL = specialities()
# Long enough for counts to reach their limits, with errors too rare to be worth learning from.
STEADY = prose(2500) + bytes(b"abbb"[(n > 2) + (n > 60)] for n in noise(9000)) + b"xy" * 200


def altered(data, model, whole, **kind):
    """An archive whose recipe, and each of whose kinds, has some fields replaced."""
    planner = SkipMixPlanner if "level" in model else FittedPlanner
    fit = planner.fit

    def refit(*arguments):
        recipe = fit(*arguments)
        return replace(recipe, kinds=tuple(replace(k, **kind) for k in recipe.kinds), **whole)

    with (
        mock.patch.object(planner, "fit", refit),
        mock.patch.object(TreePlanner, "better_planner", lambda p, *_: FittedPlanner(p.settings)),
    ):
        return skipcts.compress(data, **model)


def archives():
    """Each is a name, the original, and the archive."""
    widest = {"design": Design((5, 9), 8, 3, switching=True, finals=2)}
    for number in range(len(TUNINGS)):
        kind = {"tuning_number": number, "patterns": (order(1), order(3))}
        yield f"tuning-{number}", STEADY, altered(STEADY, {"level": 6}, widest, **kind)
    for number in range(len(TREE_TUNINGS)):
        archive = altered(STEADY, {"model": "skipcts"}, {}, tuning_number=number)
        yield f"tuning-tree-{number}", STEADY, archive
    newer = [variable for variable in Variable if variable >= Variable.LINES]
    every = tuple(part(variable, 0xFF << 8 * byte) for variable in newer for byte in range(7))
    for name, data in SPECIAL.items():
        yield f"{name}-variables", data, altered(data, {"level": 9}, {}, patterns=every)
        for model in ("level-1", "level-6", "skipcts"):
            yield f"{name}-{model}", data, skipcts.compress(data, model=MODELS[model])
    for name, settings in MODELS.items():
        data = prose(900) + records(9, 60) if settings.paper else prose(6000) + records(23, 99)
        yield name, data, skipcts.compress(data, model=settings)
    data = prose(5000) + noise(4500) + prose(5000) + bytes(9000)
    blocks = skipcts.configure(level=2, block_size=4096)
    yield "blocks", data, skipcts.compress(data, model=blocks)
    data = varied()[10_000:78_000]
    yield "kinds", data, skipcts.compress(data, level=3)
    data, largest = prose(999) + bytes(64 << 20), {"memory": 16 << 30, "block_size": 64 << 20}
    settings = skipcts.configure(level=1, window=1 << 30, **largest)
    yield "largest-block", data, skipcts.compress(data, model=settings)
    yield "streams", b"x", skipcts.compress(b"") + skipcts.compress(b"x") + bytes(3)


def dictionaries():
    """Each is a name, a dictionary, and what to compress with it."""
    lines = json_lines(260).splitlines()
    yield "trained", skipcts.train_dictionary(lines[:200]).to_bytes(), b"\n".join(lines[200:])
    yield "plain", prose(9000), prose(4000, seed=1)
    yield "patch", prose(9000), prose(9000).replace(b" a", b" A", 9)
    yield "primed-samples", wav(5000), wav(600, 2)  # the curves are resumed within the priming


def saved_models():
    small = {"depth": 3, "memory": 1 << 16}
    predictors = {
        "interpolated": D2CTW(256, estimator="interpolated", **small),
        "no-fringe": D2CTW(256, estimator="kneser-ney", gamma=2, **small),
        "d2skipctw": D2SkipCTW(256, estimator="sad", gamma=1, **small),
        "d2skipctw-bounded": D2SkipCTW(256, estimator="kneser-ney", gamma=1, max_nodes=60, depth=3),
        "fading": SkipCTS(256, discount=0.7, switching_rate=0.01, **small),
        "prior-count": SkipCTS(256, estimator="kt", prior_count=0.1, **small),
        "ppmc": PPMC(256, **small),
        "ppmc-bounded": PPMC(256, max_nodes=40, **small),
    }
    for model in predictors.values():
        model.log_loss(SHORT)
    predictors["no-fringe"].discard_fringe()
    yield from predictors.items()
    density, lines = PixelDensity((2, 3), levels=4), TEXT[:500].decode("latin-1").splitlines()
    for frame in FRAMES:
        density.update(frame)
    yield "density", density
    for name in ("d2ctw", "skipctw"):
        yield f"sequences-{name}", SequenceModel(name, depth=2).fit(lines)
    labels = [len(line) % 2 for line in lines]
    yield "classifier", SequenceClassifier(depth=2).fit(lines, labels)
    yield "dictionary", skipcts.Dictionary(prose(900))


def folder():
    with tempfile.TemporaryDirectory() as root:
        add_oddities(Path(root))
        for path in Path(root).rglob("*"):
            os.utime(path, (0, 10**9), follow_symlinks=False)
        file, budget = io.BytesIO(), budget_for(skipcts.configure(level=1), None)
        pack(scan(root, "odd", None, print), file, budget, Workers(), None, print)
    return "folder", skipcts.decompress(file.getvalue()), file.getvalue()


def add(name, contents):
    if not (FOLDER / name).exists():
        (FOLDER / name).write_bytes(contents)


def add_limits():
    """Those that release 2.0's file lacks, one to a line."""
    earlier = released_limits(FOLDER / "out-of-reach.json")
    lines = [
        f"{json.dumps(name)}: {json.dumps(value)}"
        for name, value in sorted(current_limits().items())
        if name not in earlier
    ]
    add("out-of-reach-2.json", ("{\n" + ",\n".join(lines) + "\n}\n").encode())


def main():
    FOLDER.mkdir(exist_ok=True)
    listing, made = FOLDER / "contents.json", [*archives(), *limits_2.archives()]
    for name, stored, data in dictionaries():
        dictionary = skipcts.Dictionary(stored)
        messages = [b"", b"\n", noise(40), *data[:2000].splitlines()]
        pairs = [[dictionary.compress(message).hex(), message.hex()] for message in messages]
        add(f"{name}.dictionary", stored)
        add(f"{name}.messages", json.dumps(pairs, indent=0).encode())
        made.append((name, data, skipcts.compress(data, level=6, dictionary=dictionary)))
    for name, (data, arguments) in paged.cases().items():
        made.append((f"pages-{name}", data, paged.paged(data, **arguments)))
        if "dictionary" in arguments:
            add(f"pages-{name}.dictionary", arguments["dictionary"])
    for name, (data, options) in packed.cases().items():
        model = skipcts.configure(level=1, **options)
        made.append((f"opened-{name}", data, skipcts.compress(data, model=model)))
    for name, (old, new, options) in versions.cases().items():
        model = skipcts.configure(**options)
        made.append((f"patch-{name}", new, skipcts.compress(new, model=model, dictionary=old)))
        add(f"patch-{name}.dictionary", old)
    for name, (lines, options) in flushing.cases().items():
        made.append((f"log-{name}", b"".join(lines), b"".join(flushing.flushed(lines, **options))))
        if "dictionary" in options:
            add(f"log-{name}.dictionary", options["dictionary"])
    for name, data in forms.cases().items():
        made.append((f"forms-{name}", data, skipcts.compress(data, level=1)))
    data = packed.gz(forms.cases()["utf-16"])
    made.append(("forms-two-layers", data, skipcts.compress(data, level=1)))
    made.append(folder())
    data = bytes(b"ab"[n > 250] for n in noise(1 << 20))
    with mock.patch.object(SkipMixSettings, "planner", return_value="skipmix"):
        made.append(("skipmix-checks", data, skipcts.compress(data, level=1)))
    for name, model in saved_models():
        twin = pickle.loads(pickle.dumps(model))
        add(f"{name}.model", pickle.dumps((twin, continuation(model)), protocol=4))
    settings = [(each, each.options()) for each in MODELS.values()]
    add("settings.pickle", pickle.dumps(settings, protocol=4))
    add_limits()
    digests = json.loads(listing.read_text()) if listing.exists() else {}
    for name, data, archive in made:
        add(f"{name}.sct", archive)
        digests.setdefault(f"{name}.sct", hashlib.sha256(data).hexdigest())
    listing.write_text(json.dumps(digests, indent=1, sort_keys=True) + "\n")


if __name__ == "__main__":
    main()
