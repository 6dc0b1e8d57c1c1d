import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
from faberkit.arithmetic import precision
from faberkit.shapes import univalence
from faberkit.shapes.arc import Cusp
from faberkit.shapes.reading import read_shape


@pytest.mark.parametrize(
    "text",
    [
        "w + 1e-15/(w - 0.5)^40",
        "w + 1e-21/(w - 0.9999999999)",
        "w + 1e-41/(w - 0.99999999999999999999)",
        "w + (0.8 - 1e-9)/w - 0.2/w^3",
        "1e300*(7 + w/1e300 + 0.6e300/w - 0.2*(1e300/w)^3), gamma 1e300",
    ],
)
def test_univalent_maps_are_accepted(text):
    assert not read_shape(text).curve.corners


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("w + 1e-18/(w - 0.9999999999)", "Ψ′ vanishes outside"),
        ("w + (0.5 + 1e-300)/w^2", "Ψ′ vanishes outside"),
        ("w + 0.6/w^2", "boundary is not a simple curve, since"),
        ("w + 2/w", "boundary runs clockwise, since"),
        ("w + 1e-90/(w - 1 - 1e-30)", "pole"),
        ("w + 1e-90/(w - exp(i))", "pole"),
        ("w + (0.8 + 1e-9)/w - 0.2/w^3", "not a simple curve"),  # Ψ′ has no zero, and the two sides overlap by 2e-9
        ("w + 0.8/w - 0.2/w^3", "not a simple curve"),
    ],
)
def test_other_maps_are_refused(text, cause):
    with pytest.raises(faberkit.InputError, match=cause):
        read_shape(text).outline  # noqa: B018


@pytest.mark.parametrize("text", ["w + 1e-20/(w - 0.9999999999)", "w + 0.36/(w - 0.4)", "w + exp(i)/3/w^3"])
def test_a_cusp_of_any_size_is_found_and_is_still_univalent(text):
    with pytest.raises(Cusp):
        read_shape(text).curve  # noqa: B018
    assert read_shape(text).outline.frame.scale > 0


@given(st.integers(0, 2**32), st.integers(1, 12), st.integers(1, 40), st.sampled_from([-1, 1]))
@settings(max_examples=20)
def test_the_outermost_root_is_placed_however_near_the_circle(seed, degree, nearness, side):
    rng = np.random.default_rng(seed)
    roots = rng.uniform(0, 0.95, degree) * np.exp(1j * rng.uniform(0, 7, degree))

    def quotient(ar):
        with ar.raised(30) as high:
            Q = high.array([1, -high.exp(high.i) * (1 + side * high(10) ** -nearness)])
            for root in roots:
                Q = high.convolve(Q, high.array([1, -complex(root)]), len(Q) + 1)
        return Q * 0, ar.array(Q)

    assert univalence.outermost_pole(quotient)[0] == (univalence.OUTSIDE if side > 0 else univalence.INSIDE)


def test_the_area_counts_every_coefficient():
    with precision(40, "mpmath") as ar:
        exact = (ar("1e-9") / (1 - ar("0.9999") ** 2)) ** 2
        assert ar.log10_abs(1 - read_shape("w + 1e-9/(w - 0.9999i)").area(ar) - exact) < -39
        shape = read_shape("rational-map")
        series = sum(k * abs(a) ** 2 for k, a in enumerate(shape.numbers(ar, 60)[1]))
        assert ar.log10_abs(1 - shape.area(ar) - series) < -39
