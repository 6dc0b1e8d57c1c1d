"""The two models of a polygon's GPTs, against each other and against difference quotients."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_polygons import random_polygon

from faberkit.inverse.polygons import outlines
from faberkit.inverse.polygons.accurate import Accurate
from faberkit.inverse.polygons.coarse import Coarse, polygon_nodes
from faberkit.inverse.polygons.search import Search
from faberkit.shapes.geometry import along_sides

DART = np.array([1, -0.6 + 0.7j, -0.1 + 0.1j, -0.5 - 0.8j])
BASIS, STEP = np.eye(4), 1e-5
polygons = st.builds(
    lambda seed, count: random_polygon(np.random.default_rng(seed), count, seed % 3),
    st.integers(0, 10**6),
    st.integers(3, 8),
)


def gap(found, expected):
    return np.abs(found - expected).max() / np.abs(expected).max()


@given(polygons, st.sampled_from([0.5, -0.5, 0.8, -20]))
def test_the_coarse_derivatives_are_exact(vertices, lam):
    nodes, move = polygon_nodes(vertices, 40), np.cos(np.arange(2 * len(vertices)))
    model = Coarse(nodes, vertices, lam, BASIS)
    ahead, behind = (Coarse(nodes, vertices + h * move.view(complex), lam + h, BASIS).tensors for h in (1e-7, -1e-7))
    assert gap(np.tensordot(move, model.along_points(), 1) + model.along_lambda, (ahead - behind) / 2e-7) < 1e-5


@pytest.mark.parametrize("lam", [0.5, -0.5, 3])
def test_the_shape_derivative_sums_over_the_corners(lam):
    move = np.cos(np.arange(8))
    model = Accurate(DART, lam, BASIS, 11)
    ahead, behind = (Accurate(DART + h * move.view(complex), lam, BASIS, 11).tensors for h in (STEP, -STEP))
    assert gap(np.tensordot(move, model.along_points(), 1), (ahead - behind) / (2 * STEP)) < 1e-6
    coarse = Coarse(polygon_nodes(DART, 300), DART, lam, BASIS)
    assert gap(coarse.tensors, model.tensors) < 1e-2 and gap(coarse.along_lambda, model.along_lambda) < 0.1


@given(polygons)
def test_an_outline_simplifies_to_its_polygon(vertices):
    assert outlines.is_admissible(vertices) and not outlines.is_admissible(vertices[::-1])
    assert np.array_equal(outlines.simplified(along_sides(vertices, 50), len(vertices)), vertices)


@pytest.mark.parametrize("vertices", [[0, 1, 1j, 1 + 1j], [0, 1, 1 + 0.01j], [0, 1, 1 + 1j, 0.5 + 1e-4j, 1j]])
def test_crossed_sharp_and_pinched_polygons_are_not_tried(vertices):
    assert not outlines.is_admissible(np.array(vertices))


@pytest.mark.parametrize(("checked", "parent"), [(3.0, 3.0), (5.0, 1.0)])
def test_the_checked_polygon_gains_a_vertex_unless_a_coarse_one_fits_far_better(checked, parent):
    search = Search(None, None, 1, 8)
    search.checked[4], search.best[4] = checked, 1.0  # each stands for a polygon of that cost
    search.cost, search._breaks = float, lambda polygon: [polygon]
    assert search.breaks(4) == [parent]
