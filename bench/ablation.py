"""What each part of the default model contributes, and each part of skipmix at level 6."""

from dataclasses import replace
from statistics import fmean

import skipcts
from bench import corpus
from skipcts.analysis import codecs, report
from skipcts.contexts.patterns import back
from skipcts.engines.pages.tree_tuning import TREE_TUNINGS
from skipcts.planning.fit.growth import Grower
from skipcts.planning.fit.levels import EFFORTS, Effort

ROW = EFFORTS[6]
SHOWN = ("book1", "geo", "pic", "progc")


def without_recursion():
    """The weights never move, and nearly all go to the chain's last node."""
    TREE_TUNINGS[:] = [each._replace(ratio_limit=0, split_ratio=2**10) for each in TREE_TUNINGS]


def without_growth():
    patterns = ((), *map(back, (1, 2, 3, 4, 5, 2, 3)))
    parents = (0, 1, 2, 3, 4, 0, 1)
    Grower.grow = lambda grower, _: replace(grower.kind, patterns=patterns, parents=parents)


def relearning(**changes):
    TREE_TUNINGS[:] = [
        each._replace(learning=each.learning._replace(**changes)) for each in TREE_TUNINGS
    ]


def without_learnt_weights():
    relearning(by_byte=0, inheritance=0, last_leaf=0)


def without_hints():
    """The root's parent is only the page's bias. The gate stays."""
    relearning(by_last_byte=0, by_expected=0, match=0, match_pulls=(0, 0, 0), refutation=0)


def releveled(**changes):
    EFFORTS[6] = ROW._replace(**changes)


def redesigned(**changes):
    design = ROW.design()._replace(**changes)
    Effort.design = lambda level: design._replace(matches=level.matches)


def unchanged():
    pass


# Each runs in a process of its own.
VARIANTS = {
    "the default": ("skipcts", unchanged),
    "no skips (`-m cts`)": ("cts", unchanged),
    "no switching (`-m skipctw`)": ("skipctw", unchanged),
    "neither (`-m ctw`)": ("ctw", unchanged),
    "no recursion: the chain's last node predicts": ("cts", without_recursion),
    "no growth: one tree of the last bytes": ("skipcts", without_growth),
    "no learning of the estimators' weights": ("skipcts", without_learnt_weights),
    "no hints from the match or the last byte": ("skipcts", without_hints),
    "level 6": ("skipmix", unchanged),
    "no fitting: 7 fixed patterns": ("skipmix", lambda: releveled(fixed=7, fitted=0)),
    "no match model": ("skipmix", lambda: releveled(matches=())),
    "no maps": ("skipmix", lambda: releveled(inputs=1)),
    "no final map": ("skipmix", lambda: releveled(finals=0)),
    "switching in place of the mixer": (
        "skipmix",
        lambda: redesigned(switching=True, mixing=False),
    ),
    "switching as well as the mixer": ("skipmix", lambda: redesigned(switching=True)),
}


def measure(folder, variant):
    model, change = VARIANTS[variant]
    change()
    codec = codecs.own_codec(skipcts.configure(model))
    results = [report.measure(name, corpus.read(folder, name), codec) for name in corpus.FOURTEEN]
    return {result.file: result.bits_per_byte for result in results}


def run(store, folders):
    tables = {"ablation of the default": [], "ablation of skipmix": []}
    for number, (variant, (model, _)) in enumerate(VARIANTS.items()):
        if bits := store.get(f"ablation-{number}", measure, folders.calgary, variant):
            values = [fmean(bits[name] for name in corpus.FOURTEEN), *map(bits.get, SHOWN)]
            table = "ablation of skipmix" if model == "skipmix" else "ablation of the default"
            tables[table].append([variant, *(f"{value:.3f}" for value in values)])
    for name, rows in tables.items():
        store.publish(name, ["", "Calgary mean", *SHOWN], rows)
