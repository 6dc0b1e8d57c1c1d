import csv
import pickle
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from measures import agreement, reference

import faberkit
from faberkit.arithmetic import DOUBLE, precision
from faberkit.boundary.conformal import boundary_correspondence, exterior_map
from faberkit.boundary.cornered import Cornered
from faberkit.boundary.fields import Field
from faberkit.boundary.gauss import Rule
from faberkit.boundary.planning import plan
from faberkit.boundary.resolution import resolve
from faberkit.forward.maps import NumericMap, solve_map
from faberkit.forward.tensors import unit_fpts
from faberkit.shapes.reading import read_shape

slow = pytest.mark.slow


def regular_capacity(mp, n):
    n = mp.mpf(n)
    return mp.gamma(1 / n) / (2 ** (1 + 2 / n) * mp.sqrt(mp.pi) * mp.gamma(1 / n + 0.5))


def triangle_capacity(mp, *z):
    """Haegi's formula."""
    angles = [abs(mp.arg((z[k - 1] - z[k]) / (z[k - 2] - z[k]))) / mp.pi for k in range(3)]
    area = abs(mp.im((z[1] - z[0]) * mp.conj(z[2] - z[0]))) / 2
    circumradius = mp.fprod(abs(z[k] - z[k - 1]) for k in range(3)) / (4 * area)
    q = mp.fprod(mp.sqrt(x**x / (1 - x) ** (1 - x)) / mp.gamma(x) for x in angles)
    return area / (4 * mp.pi**2 * q * circumradius)


@given(st.integers(4, 40), st.integers(20, 130))
@settings(max_examples=6)
def test_the_gauss_rule_is_exact_to_twice_its_nodes(p, digits):
    with precision(digits) as ar:
        rule = Rule(ar, p)
        assert ar.log10_abs((rule.x ** (2 * p - 2) * rule.w).sum() - ar(Fraction(2, 2 * p - 1))) < 3 - digits


@pytest.mark.parametrize(
    ("name", "digits"),
    [
        ("square", 16),
        ("drop", 11),
        ("cap", 10),
        ("perturbed-ellipse", 10),
        *(pytest.param(name, None, marks=slow) for name in ("square", "drop", "cap", "perturbed-ellipse")),
    ],
)
def test_reference_values(mp, name, digits):
    document, expected = reference(name)
    digits = digits or document["digits"]
    found = faberkit.gpts(name, document["lambda"], document["order"], digits)
    assert agreement((found.N1, found.N2), expected) >= min(found.digits, document["digits"]) >= digits


def test_the_drop_has_its_published_value():
    found = faberkit.gpts("drop", "500/999", order=1, digits=11)
    assert abs((found.N1[0, 0] + found.N2[0, 0]) / 2 - 1.1300163213105365) < 1e-11


@pytest.mark.parametrize(("name", "file"), [pytest.param("l-shape", "lshape", marks=slow), ("triangle", "triangle")])
def test_against_chunkie(shared, mp, name, file):
    def matrix(key):
        rows = csv.reader((shared / "peers" / "chunkie" / f"{file}_{key}.csv").read_text().splitlines())
        return mp.matrix([[complex(cell.replace("i", "j")) for cell in row] for row in rows])

    found = faberkit.gpts(name, 1, order=6, digits=14)
    assert agreement((found.N1, found.N2), (matrix("N1"), matrix("N2"))) >= 13


@slow
def test_against_the_schwarz_christoffel_toolbox(shared, mp):
    rows = np.loadtxt(shared / "peers" / "sc" / "lshape_a.csv", delimiter=",", ndmin=2)
    found = faberkit.conformal_map("l-shape", int(rows[-1, 0]), digits=15)
    assert abs(found.gamma - 1.084890390444774) < 1e-14
    for m, real, imag in rows:
        assert abs(found.a[int(m)] - complex(real, imag)) < 1e-14 * found.gamma ** (m + 1)


@pytest.mark.parametrize(
    ("sides", "digits"), [(5, 11), pytest.param(6, 24, marks=slow), pytest.param(4, 50, marks=pytest.mark.benchmark)]
)
def test_a_regular_polygon_has_its_closed_forms(mp, sides, digits):
    gamma = regular_capacity(mp, sides)
    assert abs(faberkit.conformal_map(f"{sides}-gon", 1, digits=digits).gamma / gamma - 1) < mp.mpf(10) ** -digits
    for sign in 1, -1:
        found = faberkit.gpts(f"{sides}-gon", Fraction(sign, 2), order=1, digits=digits)
        assert abs(found.N2[0, 0] / (sign * 4 * mp.pi * gamma**2) - 1) < mp.mpf(10) ** -digits


@pytest.mark.parametrize(
    ("degrees", "digits"), [(10, 6), pytest.param(10, 20, marks=slow), pytest.param(1, 10, marks=slow)]
)
def test_a_sharp_triangle_has_its_capacity(mp, degrees, digits):
    found = faberkit.conformal_map(f"polygon 0 1 0.7*exp(i*pi*{degrees}/180)", 1, digits=digits)
    gamma = triangle_capacity(mp, 0, 1, mp.mpf("0.7") * mp.expjpi(mp.mpf(degrees) / 180))
    assert found.digits >= digits
    assert abs(found.gamma / gamma - 1) < mp.mpf(10) ** -found.digits


@pytest.mark.parametrize(
    "shape",
    [
        "polygon 0,0 2,0 2,0.9 0.8,1 2,1.1 2,2 0,2",  # a re-entrant corner of 350°
        "polygon 0,0 1,0 1,1 1e-6,1 0,0.999999",
        "polygon 0,0 40,0 40,1 0,1",
        "sin(t/2)*exp(i*t/4)",
    ],
)
def test_at_the_extreme_contrasts_the_first_gpt_is_the_capacity(shape):
    gamma = np.real(solve_map(DOUBLE, curve := read_shape(shape), 1, 9).fine.values[0]) * float(curve.frame.scale)
    for case in faberkit.sweep(shape, ["1/2", "-1/2"], order=1, digits=8):
        assert abs(case.gpts.N2[0, 0] / (8 * np.pi * case.lam * gamma**2) - 1) < 1e-8


@slow
def test_a_nearly_flat_corner_is_followed_to_its_depth(mp):
    found = faberkit.gpts("polygon 0,0 1,-1e-17 2,0 2,1 0,1", 1, order=1, digits=20)
    assert found.digits >= 20
    assert abs(found.N2[0, 0] / mp.mpf("4.171088367253685052600758585") - 1) < mp.mpf(10) ** -min(found.digits, 27)


def test_the_crescent_has_its_known_map_to_high_order():
    curve, p = read_shape("crescent"), 5 / 3
    psi = NumericMap.of_solve(solve_map(DOUBLE, curve, 100, 10).fine, curve.frame)
    w = 5**0.5 * 1.02 * np.exp(2j * np.pi * np.arange(4096) / 4096)
    ratio = ((w + 2j - 1) / (w + 2j + 1)) ** p
    unit = np.fft.ifft(p * (1 + ratio) / (1 - ratio))[:100] * 1.02 ** np.arange(100) / 5**0.5
    assert abs(psi.gamma - 5**0.5) + abs(psi.a0 - 2j) < 1e-10
    assert np.abs(psi.unit - unit)[1:].max() < 1e-10


def test_faber_polynomials_of_high_degree_are_resolved_in_float64():
    curve = read_shape("square")
    psi = NumericMap.of_solve(solve_map(DOUBLE, curve, 100, 10).fine, curve.frame).in_frame(curve.frame)
    solved = resolve(DOUBLE, curve, lambda system: unit_fpts(system, psi, 100, Fraction(1, 2)), 10, degree=100)
    assert solved.error < -10
    assert np.abs(solved.fine.second.entries / (4 * np.pi) - np.diag(np.arange(1, 101))).max() < 1e-8


@pytest.mark.parametrize("lam", ["1.3", "-0.4 + 0.6i"])
def test_a_circle_in_pieces_is_a_disk(mp, lam):
    found = faberkit.gpts("exp(it), 0 <= t <= 1; exp(i*t^2), 1 <= t <= sqrt(2pi)", lam, order=3, digits=10)
    N2 = mp.diag([2 * mp.pi * n / mp.mpmathify(lam.replace("i", "j")) for n in (1, 2, 3)])
    assert agreement((found.N1, found.N2), (mp.zeros(3), N2)) >= found.digits >= 10


@slow
def test_the_two_engines_agree_on_corners(mp):
    found, expected = (faberkit.gpts("square", "-2", 2, d, engine=e) for d, e in ((2, "mpmath"), (12, "flint")))
    assert agreement((found.N1, found.N2), (expected.N1, expected.N2)) >= found.digits >= 2


@pytest.mark.parametrize("shape", ["l-shape", "drop"])
def test_the_operator_the_traces_and_the_correspondence(shape):
    curve = read_shape(shape)
    system = Cornered(curve, DOUBLE, *plan(curve, 11, 1))
    charges = (system.dz * system.z.conj())[:, None]
    assert abs(system.neumann_poincare(charges).sum() / charges.sum() - 0.5) < 1e-10
    field = Field(system, system.z * 0 + 1, Fraction(1, 2))  # a conductor: inside, h + f is constant
    off_tips = ~np.repeat(system.panels.tips, system.rule.p)
    inside = (field.traces[0] + system.z)[off_tips]
    assert np.abs(inside - inside[0]).max() < 1e-9
    f, sides = field.perturbation(np.array([curve.inner_point]))
    assert sides == [True]
    assert abs(f[0] + curve.inner_point - inside[0]) < 1e-9
    gamma, phase = boundary_correspondence(system)
    a0 = exterior_map(system, 1).values[1] * gamma
    outside = (system.z + field.traces[1] - a0) / gamma  # there h + f is w − γ²/w, and a constant
    assert np.abs(outside - (phase - 1 / phase))[off_tips].max() < 1e-9


def test_the_potential_of_a_conductor_is_constant_up_to_its_vertices():
    points = ["0.1", "0.5 + 0.5i", "0.5 + 0.2i", "0.49999 + 0.499999i", "0.501"]
    found = faberkit.potential("square", points, sigma="inf", digits=6)
    assert max(map(abs, found.u[:4])) < 10.0**-found.digits
    assert found.u[4] == pytest.approx(0.001 * 2**0.5, rel=1e-6)  # the field at the middle of a side is √2
    assert (found.inside[0], found.inside[3], found.inside[4]) == (True, True, False)


@slow
def test_the_real_tensors_pass_through_their_pole():
    lams = {"0.5": 4, "0.50001": 10, "0.50002": 10}
    at, near, further = (faberkit.real_gpts("triangle", lam, 2, digits)[(2, 0), (0, 2)] for lam, digits in lams.items())
    assert abs(near) > 100
    assert abs(at - (2 * further - near)) < 1e-4  # the pole cancels, and leaves three steps of a slope below 1


def test_a_shrunken_copy_and_its_points():
    for name in "kite", "l-shape":
        curve = read_shape(name)
        copy = pickle.loads(pickle.dumps(curve.scaled(Fraction(3, 4), 0.5 + 0.25j)))
        (z, normals), (shrunk, same) = curve.points(3000), copy.points(3000)
        assert np.abs(shrunk - (0.75 * z + 0.25 * (0.5 + 0.25j))).max() + np.abs(normals - same).max() < 1e-9
        steps = np.abs(np.roll(z, -1) - np.roll(z, 1)) / 2
        area = {"kite": 1.5 * np.pi, "l-shape": 3}[name]
        assert ((z * normals.conj()).real * steps).sum() / 2 == pytest.approx(area, rel=0.01)


@pytest.mark.parametrize(
    ("shape", "lam", "values"),
    [
        ("kite", "1", {2: 1.0751216, 3: 1.0246307, 5: 1.0036043, 10: 1.0001113}),
        ("starfish", "-4.5", {2: -5.0240172, 5: -4.7351925, 10: -4.6327482, 25: -4.5458400}),
        ("cap", "-1.5", {2: -1.5107993, 5: -1.5094634, 10: -1.5062153, 20: -1.5038907}),
        ("perturbed-ellipse", "1", {2: 1.0028357, 10: 1.0019254, 15: 1.0012194, 25: 1.0003476}),
    ],
)
@slow
def test_the_sixteen_recovered_contrasts(shape, lam, values):
    data = faberkit.gpts(shape, lam, max(values), digits=16)
    for order, expected in values.items():
        assert abs(faberkit.recover(data, order=order, method="formula").lam - expected) < 6e-8


def test_the_grunsky_route_reports_the_few_digits_that_corners_leave_it(mp):
    found, expected = faberkit.gpts("square", 1, 3, digits=2, method="grunsky"), faberkit.gpts("square", 1, 3, 9)
    assert 2 <= found.digits <= agreement((found.N1, found.N2), (expected.N1, expected.N2)) < 9


def test_a_faint_contrast_keeps_the_first_tensor_on_its_own_scale():
    weak, weaker = (faberkit.gpts("triangle", lam, order=2, digits=5).N1[0, 1] * lam**2 for lam in (10**8, 10**40))
    assert abs(weak) > 1e-3
    assert abs(weak / weaker - 1) < 1e-5
