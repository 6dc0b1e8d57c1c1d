"""The parts of the hunt that stand in for slower ones must agree with those."""

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from faberkit.arithmetic import DOUBLE
from faberkit.arithmetic.balls import balls
from faberkit.claims import Equal, Holds, Less, sampled
from faberkit.claims.hunt import families
from faberkit.claims.hunt.candidates import Candidate
from faberkit.claims.hunt.comparisons import recording
from faberkit.claims.hunt.enclosing import in_balls
from faberkit.claims.hunt.probing import Prober, Target
from faberkit.claims.hunt.sealed import SealedBalls, TooWide
from faberkit.claims.hunt.shrinking import shrink
from faberkit.inclusions.subject import Subject
from faberkit.judging.run import Plan, Rerun, Run
from faberkit.shapes.reading import boundary_of, read_shape

MAPS = [family for family in dict.fromkeys(families.FAMILIES) if family is not families.polygon]


def drawn(family, seed):
    rng = np.random.default_rng(seed)
    while True:
        candidate = replace(families.placed(rng, family(rng)), lam=families.contrast(rng, [1]))
        if candidate.is_admissible:
            return candidate


def target(check):
    return Target(sampled(check), Subject(), "flint", 4)


def nothing(x):
    yield Holds(True)


@settings(max_examples=15)
@given(st.sampled_from(MAPS), st.integers(0, 1000))
def test_a_drawn_map_is_the_shape_that_its_text_reads_as(family, seed):
    subjects = (target(nothing).subject(drawn(family, seed), drawn=quick) for quick in (True, False))
    quick, read = (each.context(Run(DOUBLE, Plan(8, "flint", float64=True), {}, 4), Rerun()) for each in subjects)
    assert quick.curve.points(16)[0] == pytest.approx(read.curve.points(16)[0], rel=1e-12)
    assert quick.a == pytest.approx(read.a, rel=1e-12)
    assert np.abs(read.as_F2((quick.F2 - read.F2).entries)).max() < 1e-7


@settings(max_examples=8)
@given(st.integers(0, 1000))
def test_a_drawn_polygon_is_read(seed):
    assert len(boundary_of(read_shape(drawn(families.polygon, seed).shape_text)).corners) >= 3


def test_the_draws_cover_what_they_promise():
    cases = [drawn(families.simple, seed) for seed in range(200)]
    for sign in (1, -1):
        sizes = [sign * case.lam for case in cases]
        assert 0.5 in sizes and any(0.5 < size < 0.51 for size in sizes) and max(sizes) > 100
    assert {(case.centre == 0, np.sign(case.gamma - 1)) for case in cases} == {
        (c, s) for c in (0, 1) for s in (-1, 0, 1)
    }


@pytest.mark.parametrize("terms", [{2: 0.51}, {1: 1}, {1: 0.7, 3: -0.32}])
def test_a_map_that_is_not_univalent_is_not_admitted(terms):
    assert not Candidate().with_terms(terms).is_admissible


def test_an_unresolved_solve_gives_no_margin():
    def false(x):
        yield Less(abs(x.N2[0, 0]), 0)

    probe = Prober(target(false))(Candidate(0.5, ((1, 0.999),)))
    assert probe.state == "unresolved" and not probe.fails


def test_shrinking_drops_all_that_does_not_matter():
    def small_third(x):
        yield Less(abs(x.a[3]) / x.gamma**4, 0.15)

    prober = Prober(target(small_third))
    found = prober(Candidate(-7.31, ((1, 0.0712j), (3, 0.1113 - 0.1422j), (7, 0.0123)), centre=0.4 - 1j, gamma=1.73))
    short = shrink(prober, found, 600, np.random.default_rng(0)).candidate
    assert (short.shape_text, short.lam_text) == ("w + 0.2/w^3", "1")


def test_recording_keeps_the_meaning_of_a_check():
    bound, seen = 3, []

    def chained(x):
        yield Holds(1 < x <= bound and x != 2.5)

    check = recording(chained, lambda *sides: seen.append(sides))
    assert [next(check(x)).fact for x in (0, 2, 2.5, 4)] == [False, True, False, False]
    assert seen[:3] == [(1, 0), (1, 2), (2, 3)]


def test_a_sealed_ball_gives_no_float_and_no_doubtful_answer():
    with balls(20) as ring:
        ar = SealedBalls(ring)
        third = ar(1) / 3
        assert third < 0.34 and abs(-2 * third) ** 2 > Fraction(2, 5) and ar(2) >= 2 and third != 1
        for leak in (float, complex, math.sqrt, lambda x: np.array([x]).astype(float)):
            with pytest.raises(TypeError):
                leak(third)
        for doubt in (lambda: 3 * third <= 1, lambda: 3 * third == 1):
            with pytest.raises(TooWide):
                doubt()


@pytest.mark.parametrize(("factor", "verdict"), [("0.999999", "failed"), ("1.000001", "held")])
def test_balls_hold_the_tensors_of_an_ellipse(factor, verdict):
    """For w + a/w with q = a/γ², N2_11 = 8πλγ²(1 − q²)/(4λ² − q²), wherever the centre is."""

    def check(x):
        q = x.a[1] / x.gamma**2
        exact = 8 * x.pi * x.lam * x.gamma**2 * (1 - q**2) / (4 * x.lam**2 - q**2)
        yield Less(x.N2[0, 0], exact * x.ar(factor))
        yield Less(x.F2[0, 0], exact * x.ar(factor))
        yield Equal(x.N2[0, 0], exact)

    subject = Subject(read_shape("w + 1 + 0.9/w, gamma 1.5"), Fraction(3, 4))
    assert [in_balls(check, subject, 2, [k])[0] for k in (0, 1)] == [verdict] * 2
    assert in_balls(check, subject, 2, [2])[0] == "undecided"  # balls cannot show an equality
