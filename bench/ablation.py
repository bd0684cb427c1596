"""What each part of the fitted lattice contributes, and each part of skipmix at level 6."""

from statistics import fmean

import skipcts
from bench import corpus
from bench.store import markdown
from skipcts.analysis import codecs, report
from skipcts.contexts.patterns import back
from skipcts.engines.mixing.fitted_tuning import TUNINGS
from skipcts.planning.fit import fitted
from skipcts.planning.fit.levels import EFFORTS, Effort

ROW = EFFORTS[6]
SHOWN = ("book1", "geo", "pic", "progc")


def retuned(**changes):
    TUNINGS[:] = [tuning._replace(**changes) for tuning in TUNINGS]


def without_recursion():
    """The weights never move, and nearly all go to the chain's last node."""
    retuned(ratio_limit=0, split_ratio=2**10, skip_ratio=2**-10)


def without_fitting():
    plain = fitted.Sketch([(), *map(back, range(1, 8))], ((0, back(2)), (1, back(3))))
    fitted._trees_for = lambda *_: [plain]
    fitted._trees_with = lambda _: []


def without_estimator():
    """Each node predicts from its own counts alone, or as its parent does until it has some."""
    retuned(start=(0, 1), rates=(0, 0, 0))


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
    "no fitting: one tree of the last bytes": ("skipcts", without_fitting),
    "no learnt estimator: counts alone": ("skipcts", without_estimator),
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
    rows = []
    for number, variant in enumerate(VARIANTS):
        if bits := store.get(f"ablation-{number}", measure, folders.calgary, variant):
            values = [fmean(bits[name] for name in corpus.FOURTEEN), *map(bits.get, SHOWN)]
            rows.append([variant, *(f"{value:.3f}" for value in values)])
    markdown(["", "Calgary mean", *SHOWN], rows)
