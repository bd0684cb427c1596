"""The sequence classes take data as scikit-learn and pandas pass it, and keep their contract."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import sklearn
from sklearn.compose import ColumnTransformer
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, cross_validate
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from skipcts.sequences import SequenceClassifier, SequenceModel
from tests.inputs import TEXT

LINES = [line for line in TEXT.decode().splitlines() if len(line.split()) > 5][:80]
X, Y = LINES[:40] + [line[::-1] for line in LINES[40:]], ["on"] * 40 + ["back"] * 40


def test_text_is_not_taken_for_words_nor_words_for_text():
    words = [line.split() for line in X]
    classifier, model = SequenceClassifier().fit(words, Y), SequenceModel().fit(words)
    for call in (
        lambda: classifier.predict(X[:1]),
        lambda: classifier.partial_fit(X[:1], ["new"]),
        lambda: model.log_loss(X[0].encode()),
        lambda: model.predict_next("the"),
    ):
        with pytest.raises(TypeError, match="split it first"):
            call()
    assert classifier.classes_.tolist() == ["back", "on"]
    with pytest.raises(TypeError, match="pass it unsplit"):
        SequenceModel().fit(X).log_loss(words[0])


def test_text_and_a_list_of_its_characters_are_the_same():
    as_text, as_lists = SequenceModel().fit(X), SequenceModel().fit(map(list, X))
    assert as_lists.log_loss(X[0]).tolist() == as_text.log_loss(list(X[0])).tolist()


@pytest.mark.parametrize(
    "column", [np.array(X)[:, None], np.array(X, object)[:, None], pd.DataFrame({"text": X})]
)
def test_one_column_has_a_sequence_in_each_row(column):
    expected = SequenceClassifier().fit(X, Y).predict_proba(X)
    assert (SequenceClassifier().fit(column, Y).predict_proba(column) == expected).all()


def test_a_column_transformer_can_pick_the_text():
    table = pd.DataFrame({"text": X, "other": 1})
    pipeline = make_pipeline(
        ColumnTransformer([("t", "passthrough", ["text"])]), SequenceClassifier()
    )
    assert pipeline.fit(table[::2], Y[::2]).score(table[1::2], Y[1::2]) > 0.9


@pytest.mark.parametrize("token", [float, np.float32, lambda value: (float(value), "x")])
def test_nan_is_one_token(token):
    def tokens():
        return [token(value) for value in ["1", "nan", "2", "nan"] * 9]

    model = SequenceModel().fit([tokens(), tokens()])
    assert len(model.predict_next()) == 5
    costs = model.log_loss(tokens())
    assert costs.mean() < 0.5
    assert (pickle.loads(pickle.dumps(model)).log_loss(tokens()) == costs).all()


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        (["a", math.nan], "missing"),
        (["a", None], "missing"),
        (pd.Series(["a", None], dtype="string"), "missing"),
        (pd.Series([1, None], dtype="Int64"), "missing"),
        (np.array(["2026", "NaT"], "M8[Y]"), "missing"),
        (["a", 1], "one type"),
        ([0.5, 1], "continuous"),
        ([math.inf, 1], "continuous"),
        ([{}, {}], "in order"),
    ],
)
def test_bad_labels_are_named(labels, cause):
    with pytest.raises(ValueError, match=cause):
        SequenceClassifier().fit(["x", "y"], labels)


def test_later_labels_must_be_like_the_first():
    classifier = SequenceClassifier().fit(["aaa", "bbb"], [0, 1])
    saved = pickle.dumps(classifier)
    for call in (classifier.partial_fit, classifier.score):
        with pytest.raises(ValueError, match="one type"):
            call(["ccc"], ["c"])
    with pytest.raises(ValueError, match="one type"):
        classifier.partial_fit(["ccc"], [2], classes=["2"])
    assert pickle.dumps(classifier) == saved
    assert classifier.partial_fit(["ccc"], [2.0]).predict(["aa", "cc"]).tolist() == [0, 2]


def test_a_whole_weight_is_so_many_repeats():
    weights = np.arange(len(X)) % 3
    repeated = np.repeat(X, weights), np.repeat(Y, weights)
    weighted = SequenceClassifier().fit(X, Y, sample_weight=weights)
    assert (weighted.predict_proba(X) == SequenceClassifier().fit(*repeated).predict_proba(X)).all()
    assert weighted.score(X[:2], ["on", "back"], sample_weight=[3, 1]) == 0.75
    model = SequenceModel().fit(X, sample_weight=weights)
    assert model.score(X, sample_weight=weights) == pytest.approx(
        SequenceModel().fit(repeated[0]).score(repeated[0])
    )


def test_a_fractional_weight_counts_towards_the_prior():
    classifier = SequenceClassifier().fit(["ab", "ab"], [0, 1], sample_weight=[0.1, 0.3])
    assert classifier.predict_proba(["ab"])[0].tolist() == pytest.approx([0.25, 0.75])


@pytest.mark.parametrize("weights", [[1], [1, -1], [0, 0], [1, math.nan], [1, 1e9]])
def test_bad_weights_are_refused(weights):
    with pytest.raises(ValueError, match="weight"):
        SequenceClassifier().fit(["x", "y"], [0, 1], sample_weight=weights)


def test_metadata_is_routed():
    with sklearn.config_context(enable_metadata_routing=True):
        assert make_pipeline(FunctionTransformer(), SequenceClassifier()).fit(X, Y).score(X, Y) == 1
        asking = SequenceClassifier().set_fit_request(sample_weight=True)
        asking.set_score_request(sample_weight=False)
        only_on = {"sample_weight": [float(label == "on") for label in Y]}
        assert cross_validate(asking, X, Y, cv=2, params=only_on)["test_score"].mean() == 0.5


def test_a_grid_search_can_choose_a_sequence_model():
    search = GridSearchCV(SequenceModel(), {"depth": [0, 3]}, cv=2).fit(LINES)
    assert search.best_params_ == {"depth": 3}


def test_an_unfitted_model_raises_scikit_learns_error():
    with pytest.raises(NotFittedError) as caught:
        SequenceClassifier().predict(["a"])
    assert isinstance(pickle.loads(pickle.dumps(caught.value)), NotFittedError)


@pytest.mark.parametrize("model", ["d2ctw", "skipctw"])
def test_thousands_of_classes_fit_in_little_memory_and_need_no_scikit_learn(model):
    program = f"""
import resource, sys
sys.modules["sklearn"] = None
from skipcts.sequences import SequenceClassifier
resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
names = [f"class {{n}}" for n in range(3000)]
print(*SequenceClassifier({model!r}).fit(names, names).predict(["class 1234"]))
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "class 1234\n"
