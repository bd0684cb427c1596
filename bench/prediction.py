"""The sequence library, against NLTK and scikit-learn."""

import resource
import time
from pathlib import Path

import numpy as np
from nltk.lm import KneserNeyInterpolated
from nltk.lm.preprocessing import padded_everygram_pipeline
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline

from bench import corpus
from bench.claims import best
from bench.manual import rounded
from bench.targets import check
from skipcts.frames import PixelDensity
from skipcts.models import CTS
from skipcts.sequences import SequenceClassifier, SequenceModel
from skipcts.units import GIB, MIB

TEXTS = ("book1", "book2", "news", "paper2")


def text(folder, name):
    return corpus.read(folder, name).decode("latin-1")


def against_nltk(folder, words):
    """Perplexity over the tokens that occur in training, since NLTK gives the others nothing."""
    training, testing = text(folder, "paper2"), text(folder, "paper3")[:6000]
    training, testing = (each.split() if words else list(each) for each in (training, testing))
    known = np.isin(testing, training)

    def ours():
        return SequenceModel().fit([training]).log_loss(testing)

    def nltk(order):
        start, model = time.perf_counter(), KneserNeyInterpolated(order, discount=0.75)
        model.fit(*padded_everygram_pipeline(order, [training]))
        padded = ["<s>"] * (order - 1) + testing
        scores = [model.logscore(testing[t], padded[t : t + order - 1]) for t in known.nonzero()[0]]
        return 2 ** -np.mean(scores), time.perf_counter() - start, order

    theirs, seconds, order = min(map(nltk, (2, 3) if words else (3, 4, 5, 6)))
    bits = ours()
    found = {"ours": 2 ** bits[known].mean(), "theirs": theirs, "order": order}
    return found | {"speed": seconds / best(ours), "bits": bits.mean()}


def classification(folder):
    lines = [[line for line in text(folder, n).splitlines() if line.strip()] for n in TEXTS]
    training, testing = (
        list(zip(*((line, n) for n, own in enumerate(lines) for line in own[part]), strict=True))
        for part in (slice(1000), slice(1000, 1500))
    )
    counters = [
        CountVectorizer(analyzer="char", ngram_range=(1, n), lowercase=False) for n in (3, 5)
    ]
    rivals = [make_pipeline(c, MultinomialNB(alpha=a)) for c in counters for a in (1, 0.1, 0.01)]
    theirs = max(rival.fit(*training).score(*testing) for rival in rivals)
    return {"ours": SequenceClassifier().fit(*training).score(*testing), "theirs": theirs}


def small_models(_):
    def resident():
        return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()

    _, hard = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (8 * GIB if hard < 0 else min(8 * GIB, hard), hard))
    before, models = resident(), [CTS(256, depth=4) for _ in range(200)]
    for seed, model in enumerate(models):
        model.log_loss(np.random.default_rng(seed).integers(0, 256, 2000))
    return {"value": (resident() - before) / len(models) / MIB}


def pixels(_):
    """A fixed scene with a tenth of its pixels changed at random in each frame."""
    rng, density = np.random.default_rng(0), PixelDensity((42, 42), levels=8)
    scene, changes = rng.integers(0, 8, (42, 42)), rng.integers(0, 8, (3000, 42, 42))
    frames = np.where(rng.random(changes.shape) < 0.1, changes, scene)
    return {"value": len(frames) / best(lambda: [*map(density.update, frames)], 1)}


def perplexity_rows(store, folder):
    for unit in ("characters", "words"):
        if found := store.get(f"prediction {unit}", against_nltk, folder, unit == "words"):
            check(f"perplexity of {unit}", found["ours"], at_most=found["theirs"])
            check("  speed against NLTK", found["speed"], at_least=20)
            if unit == "characters":
                check("  bits for each", found["bits"], at_most=2.93)
                yield ["bits a character", f"{found['bits']:.2f}", None]
            peer = f"{found['theirs']:.3g}, NLTK's Kneser-Ney of order {found['order']}"
            yield [f"perplexity of the {unit} seen in training", f"{found['ours']:.3g}", peer]


def run(store, folders):
    rows = list(perplexity_rows(store, folders.calgary))
    if found := store.get("prediction classes", classification, folders.calgary):
        check("accuracy, against naive Bayes", found["ours"], at_least=found["theirs"])
        peer = f"{found['theirs']:.3f}, the best of six naive Bayes models"
        rows.append(["accuracy on lines of four texts", f"{found['ours']:.3f}", peer])
    if found := store.get("prediction small", small_models, None):
        check("MiB for a small model", found["value"], at_most=2)
        small = "MiB for `CTS(256, depth=4)` after 2,000 symbols"
        rows.append([small, f"{found['value']:.2f}", None])
    if found := store.get("prediction pixels", pixels, None):
        check("frames a second for PixelDensity", found["value"], at_least=1000)
        rows.append(["frames a second for `PixelDensity((42, 42))`", rounded(found["value"]), None])
    store.publish("sequence models", ["", "ours", "peer"], rows)
