"""What each part of skipmix contributes at level 6."""

from statistics import fmean

import skipcts
from bench import corpus
from bench.store import markdown
from skipcts.analysis import codecs, report
from skipcts.planning.levels import LEVELS

ROW = LEVELS[6]
SHOWN = ("book1", "geo", "pic", "progc")


def redesigned(**changes):
    return ROW._replace(design=ROW.design._replace(**changes))


VARIANTS = {
    "level 6": ROW,
    "no fitting: 7 fixed patterns": ROW._replace(fixed=ROW.fixed + ROW.fitted, fitted=0),
    "no match model": redesigned(matches=()),
    "no maps": redesigned(inputs=1),
    "switching in place of the mixer": redesigned(switching=True, mixing=False),
    "switching as well as the mixer": redesigned(switching=True),
}


def measure(folder, variant):
    LEVELS[6] = VARIANTS[variant]  # in a process of its own
    codec = codecs.own_codec(skipcts.configure(level=6))
    results = [report.measure(name, corpus.read(folder, name), codec) for name in corpus.FOURTEEN]
    return {result.file: result.bits_per_byte for result in results}


def run(store, folders):
    rows = []
    for number, variant in enumerate(VARIANTS):
        if bits := store.get(f"ablation-{number}", measure, folders.calgary, variant):
            values = [fmean(bits[name] for name in corpus.FOURTEEN), *map(bits.get, SHOWN)]
            rows.append([variant, *(f"{value:.3f}" for value in values)])
    markdown(["", "Calgary mean", *SHOWN], rows)
