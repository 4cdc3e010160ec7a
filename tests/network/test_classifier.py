import json
import pickle

import numpy as np
import pytest
from sklearn.utils.estimator_checks import check_estimator

from dlmsat.common.errors import InputError, InputWarning, UsageError
from dlmsat.network import NetworkClassifier, parity, two_spiral

XOR = parity(2)


def blobs(classes=3, inputs=2):
    random = np.random.default_rng(1)
    labels = np.arange(60) % classes
    centres = 6 * random.normal(size=(classes, inputs))
    return centres[labels] + 0.3 * random.normal(size=(60, inputs)), np.array(list("abcd"))[labels]


def test_six_hidden_units_learn_the_two_spirals():
    X, y = two_spiral()
    network = NetworkClassifier(6, max_descents=5000).fit(X, y)
    outputs = network.outputs(X)[:, 0]
    assert outputs[y == 1].min() >= 0.6 and outputs[y == 0].max() <= 0.4
    assert network.score(*two_spiral(test=True)) > 0.7


@pytest.mark.parametrize("mode", ["epoch", "pattern"])
@pytest.mark.parametrize("loss", ["log", "squared"])
@pytest.mark.parametrize(("hidden", "shortcuts"), [(2, True), ((4, 3), False)])
def test_every_kind_of_training_learns_parity(mode, loss, hidden, shortcuts):
    network = NetworkClassifier(hidden, shortcuts=shortcuts, mode=mode, loss=loss, weight_range=2)
    assert network.fit(*parity(3)).strict_score(*parity(3)) == 1


def test_a_large_network_is_trained_too():
    X, y = blobs(inputs=40)
    network = NetworkClassifier(8, shortcuts=False, max_descents=3).fit(X, y)
    assert len(network.weights_) > 300 and network.score(X, y) == 1


def test_a_seed_gives_one_network():
    first, again, other = (
        NetworkClassifier(2, seed=seed, max_descents=40).fit(*two_spiral()) for seed in (1, 1, 2)
    )
    assert first.n_descents_ == 40
    assert (first.weights_ == again.weights_).all() and (first.weights_ != other.weights_).any()


def test_threads_share_the_descents():
    network = NetworkClassifier(2, threads=3, max_descents=50).fit(*two_spiral())
    assert network.n_descents_ == 50 and network.score(*two_spiral()) > 0.55


def test_no_time_still_gives_a_network():
    assert NetworkClassifier(time_limit=0).fit(*XOR).predict(XOR[0]).shape == (4,)


def test_the_criterion_rejects_the_middle_fifth():
    X, y = [[0]] * 20, [1] * 11 + [0] * 9
    network = NetworkClassifier(0, max_descents=1).fit(X, y)
    assert network.predict_proba([[0]])[0] == pytest.approx([0.45, 0.55], abs=1e-3)
    assert (network.score(X, y), network.strict_score(X, y)) == (0.55, 0)


def test_several_labels_at_once():
    X, odd = parity(3)
    Y = np.column_stack([odd, X[:, 0]]).astype(int)
    assert (NetworkClassifier(2).fit(X, Y).predict(X) == Y).all()


def test_units_and_constant_columns_do_not_matter():
    X = np.column_stack([XOR[0] * [1e-200, 1e200] + [0, 1e201], np.full(4, 0.1)])
    assert NetworkClassifier(2).fit(X, XOR[1]).score(X, XOR[1]) == 1


@pytest.mark.parametrize("classes", [2, 3])
def test_a_saved_network_predicts_the_same(tmp_path, classes):
    X, y = blobs(classes)
    network = NetworkClassifier((3, 2), shortcuts=False).fit(X, y)
    network.save(tmp_path / "net.json")
    for copy in (
        NetworkClassifier.load(tmp_path / "net.json"),
        pickle.loads(pickle.dumps(network)),
    ):
        assert (copy.predict_proba(X) == network.predict_proba(X)).all()
        assert (copy.predict(X) == y).all() and copy.hidden == (3, 2)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "version 2"),
        ({"hidden": [7]}, "do not fit the layers"),
        ({"hidden": [10**12]}, "more than 20000 weights"),
        ({"scale": [0, 1]}, "scale is 0"),
        ({"classes": 3}, "must be lists"),
        ({"layers": None}, "damaged"),
    ],
)
def test_a_damaged_file_is_refused(tmp_path, change, message):
    path = tmp_path / "net.json"
    NetworkClassifier(1).fit(*XOR).save(path)
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(InputError, match=message):
        NetworkClassifier.load(path)


@pytest.mark.parametrize(
    ("X", "y", "message"),
    [
        ([[0], [np.nan]], [0, 1], "row 1, column 0"),
        ([0, 1], [0, 1], "a row per pattern"),
        ([["a"], ["b"]], [0, 1], "real numbers"),
        ([[0], [1]], [0, 1, 1], "each of 2 rows"),
        ([[0], [1]], [0.5, 0.7], "continuous"),
        ([[0], [1]], None, "y is None"),
        ([[0], [1]], [1, 1], "only one class"),
    ],
)
def test_bad_data_is_named(X, y, message):
    with pytest.raises(InputError, match=message):
        NetworkClassifier().fit(X, y)


@pytest.mark.parametrize(
    "option", [{"hidden": -1}, {"hidden": (2, 2)}, {"loss": "hinge"}, {"time_limit": "1"}]
)
def test_bad_options_are_named(option):
    with pytest.raises(UsageError, match=next(iter(option))):
        NetworkClassifier(**option).fit(*XOR)


def test_scikit_learn_takes_it_for_one_of_its_own():
    pytest.importorskip("sklearn", minversion="1.6")
    from sklearn.exceptions import NotFittedError
    from sklearn.model_selection import GridSearchCV
    from sklearn.pipeline import make_pipeline
    from sklearn.preprocessing import MinMaxScaler

    X, y = np.tile(XOR[0], (4, 1)), np.tile(XOR[1], 4)
    pipeline = make_pipeline(MinMaxScaler(), NetworkClassifier(max_descents=20))
    search = GridSearchCV(pipeline, {"networkclassifier__hidden": [0, 2]}, cv=2).fit(X, y)
    assert (search.best_params_, search.best_score_) == ({"networkclassifier__hidden": 2}, 1)
    with pytest.raises(NotFittedError):
        NetworkClassifier().predict(X)


@pytest.mark.filterwarnings("ignore")
def test_scikit_learns_own_checks():
    results = check_estimator(NetworkClassifier(hidden=2, max_descents=1), on_fail=None)
    assert results and [r["check_name"] for r in results if r["status"] == "failed"] == []


@pytest.mark.parametrize("slip", ["Red oak", "red oak ", "redoak"])
def test_labels_that_differ_only_by_case_or_spaces_get_a_warning(slip):
    X, labels = [[0], [1], [2]], ["ash", "red oak", slip]
    with pytest.warns(InputWarning, match=repr(slip)):
        NetworkClassifier(hidden=0, max_descents=1).fit(X, labels)
    network = NetworkClassifier(hidden=0, max_descents=1).fit(X[:2], labels[:2])
    with pytest.warns(InputWarning, match=repr(slip)):
        network.score(X, labels)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [str, object])
@pytest.mark.parametrize(("first", "other"), [("th\xe9", "the\u0301"), ("the\u0301", "th\xe9")])
def test_unicode_forms_are_one_label_spelled_as_it_first_came(kind, first, other):
    X = [[0], [1], [8], [9]]
    network = NetworkClassifier(hidden=0).fit(X, np.array([first, other, "ale", "ale"], kind))
    assert network.predict(X).tolist() == [first, first, "ale", "ale"]
    labels = np.array([other, other, "ale", "ale"], kind)
    assert network.score(X, labels) == network.strict_score(X, labels) == 1


def test_unicode_forms_are_one_name_of_a_column():
    def frame(name):
        return type("Frame", (list,), {"columns": [name]})([[0], [9]])

    network = NetworkClassifier(hidden=0).fit(frame("th\xe9"), [0, 1])
    assert network.predict(frame("the\u0301")).tolist() == [0, 1]
