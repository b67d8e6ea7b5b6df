import itertools

import numpy as np
import pytest

from quotasim import InputError, InputWarning
from quotasim.analysis import dea_efficiency
from quotasim.analysis.published.pascoe import TABLE_5

TABLE = np.array(list(TABLE_5.values()), float)


def test_the_published_outcomes_give_the_known_scores():
    expected = [0.9569, 1, 1, 1, 1, 0.9980, 0.9851, 1, 1, 1, 1, 0.9849]
    assert dea_efficiency(TABLE[:, :2], TABLE[:, 2:]) == pytest.approx(expected, abs=1e-4)


def test_scores_are_those_of_the_best_vertex_of_the_linear_programme():
    """S12 is 0.98484. A solver given the table unscaled stops short of that vertex, at 0.98486."""
    table, bases = TABLE / TABLE.max(axis=0), np.array(list(itertools.combinations(range(1, 17), 4)))
    bases = np.column_stack([np.zeros(len(bases), int), bases])
    for own, score in zip(table, dea_efficiency(TABLE[:, :2], TABLE[:, 2:]), strict=True):
        theta, mix = np.array([*-own[:2], 0, 0, 0]), np.vstack([table.T, np.ones(12)])
        systems = np.column_stack([theta, mix, np.eye(5, 4) * [-1, -1, 1, 1]]).T[bases].transpose(0, 2, 1)
        vertices = np.linalg.inv(systems[np.abs(np.linalg.det(systems)) > 1e-12]) @ [0, 0, *own[2:], 1]
        assert score == pytest.approx(1 / vertices[(vertices >= -1e-9).all(axis=1), 0].max(), abs=1e-7)


def test_a_case_is_measured_against_a_mix_of_others():
    # Half of each end gives 6 for the same harm as the middle case's 3.
    assert dea_efficiency([[2], [3], [10]], [[0], [1], [2]]) == pytest.approx([1, 0.5, 1])


def test_scores_depend_on_no_unit_nor_on_the_origin_of_undesirable_outcomes():
    moved = dea_efficiency(TABLE[:, :2] * [1e9, 1e-9], (TABLE[:, 2:] - [30, 1e4]) * [1e-8, 1e8])
    assert moved == pytest.approx(dea_efficiency(TABLE[:, :2], TABLE[:, 2:]))


def test_a_loss_is_counted_from_the_worst_case():
    with pytest.warns(InputWarning, match="worst case"):
        assert dea_efficiency([[-100], [-1], [0], [100]], np.zeros((4, 1))) == pytest.approx([0, 0.495, 0.5, 1])


@pytest.mark.filterwarnings("ignore::quotasim.InputWarning")
@pytest.mark.parametrize("seed", range(5))
def test_a_case_that_is_worse_in_everything_scores_less(seed):
    random = np.random.default_rng(seed)
    good, bad = random.normal(size=(2, 8, 2))
    scores = dea_efficiency(np.vstack([good, good - random.random((8, 2))]), np.vstack([bad, bad + 0.1]))
    assert (scores[8:] >= 0).all() and (scores[8:] < scores[:8]).all() and scores.max() == 1


@pytest.mark.parametrize(
    ("good", "bad", "scores"),
    [
        ([[5]], [[1]], [1]),
        ([[0], [0]], [[1], [2]], [1, 1]),
        ([[0], [4]], [[0], [1]], [1, 1]),
        ([1, 2], np.zeros((2, 0)), [0.5, 1]),
    ],
)
def test_lone_tied_and_empty_outcomes_have_scores(good, bad, scores):
    assert dea_efficiency(good, bad) == pytest.approx(scores)


@pytest.mark.parametrize(
    ("good", "bad", "message"),
    [
        ([[1], [np.nan]], [[1], [1]], r"desirable\[1, 0\] is nan"),
        ([[1], [2]], [[1]], "2 cases"),
        ([], [], "empty"),
        ([["a"]], [[1]], "only numbers"),
        ([[[1]]], [[1]], "shaped"),
    ],
)
def test_outcomes_that_are_no_table_of_numbers_are_refused(good, bad, message):
    with pytest.raises(InputError, match=message):
        dea_efficiency(good, bad)
