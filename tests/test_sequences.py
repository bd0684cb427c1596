"""Fitting, then scoring."""

import json
import math
import pickle
import random
from decimal import Decimal

import numpy as np
import pytest
from click.testing import CliRunner
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from skipcts.cli import score
from skipcts.frames import PixelDensity
from skipcts.models import CTS, CTW, D2CTW, SkipCTW
from skipcts.sequences import END, UNKNOWN, SequenceClassifier, SequenceModel
from tests.inputs import TEXT, noise
from tests.models.test_predictors import MAKERS
from tests.oracle.estimators import KT
from tests.oracle.lattice import Lattice, histories

LINES = [line for line in TEXT.decode().splitlines() if len(line.split()) > 5][:200]


@pytest.mark.parametrize("name", MAKERS)
def test_frozen_scoring_is_a_loop_over_log_prob_and_changes_nothing(name):
    model = MAKERS[name](256)
    model.log_loss(TEXT[:900])
    saved, later = pickle.dumps(model), TEXT[900:1100]
    contexts = histories(TEXT[:1100], model.depth)[900:]
    expected = [-model.log_prob(*step) for step in zip(later, contexts, strict=True)]
    assert model.log_loss(later, learn=False).tolist() == pytest.approx(expected, abs=1e-12)
    assert model.log_loss(later, contexts, learn=False).tolist() == pytest.approx(expected)
    assert pickle.dumps(model) == saved
    model.reset()
    assert pickle.dumps(model) != saved
    assert (model.predict() == model.predict([0] * model.depth)).all()


@pytest.mark.parametrize("name", [name for name in MAKERS if "bounded" not in name])
def test_a_small_model_grows_up_without_any_change_of_result(name):
    small, full = MAKERS[name](256, memory=1 << 24), MAKERS[name](256, memory=1 << 24)
    full._full_core()
    for piece in (TEXT[:100], TEXT[100:200], noise(60_000)):
        assert small._small
        assert (small.log_loss(piece) == full.log_loss(piece)).all()
        assert pickle.dumps(small) == pickle.dumps(full)
        small = small.copy()
    assert not small._small


def test_a_long_run_with_no_new_contexts_does_not_stay_in_nearly_full_tables():
    symbols = [0, 1, 2, 2, 3] * 1000
    cramped, roomy = CTS(4, depth=16), CTS(4, depth=16)
    by_halves = [*cramped.log_loss(symbols[:2500]), *cramped.log_loss(symbols[2500:])]
    assert roomy.log_loss(symbols).tolist() == by_halves
    assert cramped._core.room() < 4
    assert roomy._core.room() > 30


def test_the_tree_of_a_known_source_is_recovered_with_its_skips():
    """After a 0 the next bit is nearly always the fourth last. After a 1 it is a coin's."""
    rng, bits = random.Random(0), [0, 1, 1, 0]
    for _ in range(6000):
        bits.append(rng.randrange(2) if bits[-1] else bits[-4] ^ (rng.random() < 0.1))
    skipping = SkipCTW(2, depth=6, estimator="kt")
    skipping.log_loss(bits)
    tree = skipping.tree()
    assert (tree.count, tree.variable, tree.children[1].variable) == (len(bits), 0, None)
    assert tree.children[0].variable == 3
    assert [child.variable for child in tree.children[0].children.values()] == [None, None]
    assert "4 back = 1, skipping 2" in str(tree)
    for model in (CTW(2, depth=6, estimator="kt"), D2CTW(2, estimator="kt", fringe_depth=3)):
        model.log_loss(bits)
        tree = model.tree()
        assert tree.children[1].variable is None
        assert tree.children[0].children[1].children[0].variable == 3


@pytest.mark.parametrize("name", ["d2ctw", "cts", SkipCTW])
@pytest.mark.parametrize("form", [str, str.encode, str.split])
def test_a_sequence_model_scores_predicts_generates_and_pickles(name, form):
    training, other = [form(line) for line in LINES[:150]], form(LINES[160] + " \u2603")
    model = SequenceModel(name).fit(training)
    saved, costs = pickle.dumps(model), model.log_loss(other, end=True)
    assert np.isfinite(costs).all()
    for length, (token, cost) in enumerate(zip([*other, END], costs, strict=True)):
        following = model.predict_next(other[:length])
        assert sum(following.values()) == pytest.approx(1)
        assert -math.log2(following.get(token, following[UNKNOWN])) == pytest.approx(cost)
    assert model.perplexity([other]) == pytest.approx(2 ** costs[:-1].mean())
    assert model.perplexity(training) < model.perplexity([other])
    drawn = model.generate(20, other[:2], rng=1)
    assert type(drawn) is type(other)
    assert drawn == pickle.loads(saved).generate(20, other[:2], rng=1)
    assert pickle.dumps(model) == saved


def test_sequences_have_starts_and_ends():
    model = SequenceModel().fit(["abc"] * 30).partial_fit(["xyz"] * 30)
    assert model.predict_next("")["x"] > 0.3 < model.predict_next("")["a"]
    assert model.predict_next("abc")[END] > 0.9
    assert model.generate(99, "x", rng=0) == "yz"
    assert set(model.tree().children) == {END, *"abcxyz"}


def test_a_frozen_score_hardly_depends_on_how_the_training_ends(calgary):
    training, testing = calgary("paper2").decode(), calgary("paper3").decode()[:6000]
    models = [SequenceModel().fit([training + end]) for end in ("", "q", " the")]
    means = [model.log_loss(testing).mean() for model in models]
    assert max(means) <= 2.93
    assert max(means) - min(means) < 0.01


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: SequenceModel().fit("text"), "a list of sequences"),
        (lambda: SequenceModel().fit([[["a"]]]), "hashable"),
        (lambda: SequenceModel().log_loss("a"), "call fit first"),
        (lambda: SequenceModel("lstm").fit(["a"]), "model must be one of"),
        (lambda: SequenceModel().fit(["a"]).log_loss(b"a"), "fitted on str"),
        (lambda: SequenceClassifier().fit(["a", "b"], [1]), "a label each"),
        (lambda: CTW(256, depth=2).log_loss("text"), "text.encode"),
        (lambda: CTW(2, depth=2).log_loss([0, 1], [[0], [0, 1]]), "rows differ"),
        (lambda: PixelDensity((2, 2)).update(np.zeros((2, 3), int)), r"shape \(2, 2\)"),
        (lambda: PixelDensity((2, 2)).update(np.full((2, 2), 8)), "from 0 to 7"),
    ],
)
def test_errors_say_what_to_pass(call, advice):
    with pytest.raises((TypeError, ValueError), match=advice):
        call()


def test_the_classifier_works_in_scikit_learn():
    lines, labels = LINES[:60] + [line[::-1] for line in LINES[60:120]], ["on"] * 60 + ["back"] * 60
    lower = FunctionTransformer(lambda lines: [line.lower() for line in lines])
    grid = {"sequenceclassifier__depth": [0, 3]}
    search = GridSearchCV(make_pipeline(lower, SequenceClassifier()), grid, cv=3).fit(lines, labels)
    assert search.best_params_ == {"sequenceclassifier__depth": 3}
    assert search.best_score_ > 0.9
    assert search.classes_.tolist() == ["back", "on"]
    assert search.predict_proba(LINES[150:153]).sum(axis=1) == pytest.approx(1)


def test_the_classifier_takes_new_classes():
    classifier = SequenceClassifier().partial_fit(["aaaa"] * 3, [2] * 3, classes=[0, 1, 2])
    classifier = pickle.loads(pickle.dumps(classifier.partial_fit(["bbbb"], [1])))
    assert classifier.predict(["aaa", "bbb"]).tolist() == [2, 1]
    assert classifier.predict_proba(["ab"])[0, 0] == 0


def test_pixel_density_matches_its_oracle():
    frames = np.random.default_rng(0).integers(0, 3, (12, 3, 4)) // [1, 2, 1, 3]
    density = PixelDensity((3, 4), levels=3, memory=1 << 20)
    oracles = {place: Lattice(4, 0, lambda _: KT(3)) for place in np.ndindex(3, 4)}
    for step, frame in enumerate(frames):
        padded, expected = np.pad(frame, 1).tolist(), 0
        for (y, x), oracle in oracles.items():
            context = padded[y + 1][x], padded[y][x + 1], padded[y][x], padded[y][x + 2]
            expected += math.log2(oracle.update(frame[y, x], context, 1 / Decimal(step + 2), None))
        density, count = pickle.loads(pickle.dumps(density)), density.pseudo_count(frame)
        assert density.update(frame) == pytest.approx(expected, rel=1e-6)
        p, q = 2**expected, 2 ** density.log_prob(frame)
        assert count == pytest.approx(p * (1 - q) / (q - p), rel=1e-4)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_score_reads_text_as_people_save_it(tmp_path, encoding, end):
    usual, new = tmp_path / "usual", tmp_path / "new"
    usual.write_text("".join(f"café {n} ok\n" for n in range(50)), "utf-8")
    new.write_bytes(end.join(["café 7 ok", "", "rm \x1b[2J", "café 9 ok", ""]).encode(encoding))

    def run(*flags):
        return CliRunner().invoke(score.command, ["--train", str(usual), str(new), *flags]).output

    records = json.loads(run("--json"))
    assert [record["text"] for record in records] == ["café 7 ok", "", "rm \x1b[2J", "café 9 ok"]
    assert records[1]["bits"] == 0 < records[0]["bits"] < 20 < records[2]["bits"]
    _, worst = run("--top", "1").splitlines()
    assert worst.endswith("new:3: rm \\x1b[2J")
