"""Several inclusions against closed forms. Each result must have the digits that it states."""

import pickle

import mpmath
import numpy as np
import pytest

import faberkit
from faberkit import plots

NEUTRAL = [("exp(i*t)", "3/4"), ("exp(i*t)/2", "11/4")]
HALVES = "exp(i*t) + CENTRE, 0 <= t <= 2; exp(i*t) + CENTRE, 2 <= t <= 2*pi"  # a circle with two corners of angle π
slow = pytest.mark.slow


@pytest.fixture(autouse=True)
def many_digits():
    with mpmath.workdps(70):
        yield


def lambda_of(sigma):
    return mpmath.mpf(0.5) if sigma == "inf" else (number(sigma) + 1) / (2 * (number(sigma) - 1))


def number(text):
    return mpmath.mpmathify(str(text).replace("i", "j"))


def require_first_tensors(data, along, across, digits):
    tolerance = abs(along + across) * mpmath.mpf(10) ** -data.digits
    assert data.digits >= digits
    assert abs(data.N2[0, 0] - (along + across)) < tolerance and abs(data.N1[0, 0] - (along - across)) < tolerance


def require_agreement(data, better):
    assert data.tensors.keys() == better.tensors.keys()
    for name, N in data.tensors.items():
        for m, n in np.ndindex(N.rows, N.cols):
            unit = mpmath.sqrt(abs(better.gauge[m, m] * better.gauge[n, n]))
            assert abs(N[m, n] - better.tensors[name][m, n]) < unit * (10.0**-data.digits + 10.0**-better.digits)


@pytest.mark.parametrize(
    ("circle", "gap", "sigma", "digits", "options"),
    [
        ("exp(i*t) + CENTRE", "0.5", 3, 25, {}),
        pytest.param("exp(i*t) + CENTRE", "2", "-2+0.1i", 8, {"engine": "mpmath"}, marks=slow),
        ("exp(-i*t) + CENTRE", "0.02", 0, 9, {}),
        ("exp(i*t) + CENTRE", "1e-4", "inf", 6, {}),
        ("exp(i*t) + CENTRE", "0.5", "-1.666666", 8, {}),  # 5e-8 from a resonance
        (HALVES, "0.01", 5, 7, {}),
        ("w + CENTRE", "1", "2+1i", 15, {"method": "grunsky"}),
        pytest.param("w + CENTRE", "0.1", "inf", 3, {"method": "grunsky"}, marks=slow),
        pytest.param("exp(i*t) + CENTRE", "1e-6", "inf", 8, {}, marks=slow),
        pytest.param("exp(i*t) + CENTRE", "0.03", "-3+0.1i", 25, {}, marks=slow),
    ],
)
def test_two_disks_have_their_series(circle, gap, sigma, digits, options):
    disks = [(circle.replace("CENTRE", f"({side})*(1 + {gap}/2)"), sigma) for side in (1, -1)]
    data = faberkit.gpts(disks, order=1, digits=digits, **options)
    xi, lam = mpmath.acosh(1 + number(gap) / 2), lambda_of(sigma)
    powers = [(n, mpmath.exp(-2 * xi * n)) for n in range(1, int(2 * (data.digits + 8) / xi))]
    M = [8 * mpmath.pi * mpmath.sinh(xi) ** 2 * sum(n * q / (lam - s * q / 2) for n, q in powers) for s in (1, -1)]
    require_first_tensors(data, *M, digits)


@pytest.mark.parametrize(
    ("q", "gamma", "core", "shell", "digits", "method"),
    [
        ("0.3", "1.5", "0.2", "4", 30, "boundary"),
        ("0.3", "1.0001", "0", "3+1i", 30, "grunsky"),
        ("0.3", "1.003", "1", "1000", 5, "boundary"),  # a thin shell that conducts well
        ("0.9", "1.2", "50", "0.1", 8, "boundary"),  # a core like a needle
        pytest.param("0.5", "1.01", "1e6", "1e-3", 12, "boundary", marks=slow),
    ],
)
def test_confocal_ellipses_have_their_effective_conductivities(q, gamma, core, shell, digits, method):
    layers = [(f"w + {q}/w", core), {"shape": f"w + {q}/w", "gamma": gamma, "sigma": shell}]
    data = faberkit.gpts(layers, order=1, digits=digits, method=method)
    q, gamma, core, shell = map(number, (q, gamma, core, shell))
    (a, b), (A, B), M = (1 + q, 1 - q), (gamma + q / gamma, gamma - q / gamma), []
    f = a * b / (A * B)
    for inner, outer in (b / (a + b), B / (A + B)), (a / (a + b), A / (A + B)):
        effective = shell + f * shell * (core - shell) / (shell + (inner - f * outer) * (core - shell))
        M.append(mpmath.pi * A * B * (effective - 1) / (1 + outer * (effective - 1)))
    require_first_tensors(data, *M, digits)


@pytest.mark.parametrize(
    "inclusions",
    [
        [("w + 1 + 0.3/w, gamma 5", 5), ("w + 0.2/w + 0.1i/w^2", "0.2+i"), ("3 + i + 0.3*exp(-i*t)", "inf")],
        [("1000 + exp(i*t)", 2), ("1003 + exp(i*t)", "1/2")],
        [("1e-40*exp(i*t)", "1.000001"), ("1e-40*(4 + exp(i*t))", "0.999999")],
        [("w, gamma 3", 2), *((f"w + 1.5*exp({k}*2i*pi/3), gamma 0.4", 0) for k in range(3))],
        pytest.param([("w + 0.0001/w^25", "inf"), ("w + 4", 0)], marks=slow),
    ],
    ids=["nested", "far and opposite", "tiny and faint", "a ring in a disk", "a ripple"],
)
def test_the_two_routes_agree(inclusions):
    found = [faberkit.gpts(inclusions, order=3, digits=6, method=method) for method in ("boundary", "grunsky")]
    assert min(data.digits for data in found) >= 6
    require_agreement(*found)


@pytest.mark.parametrize(
    "inclusions",
    [
        [("polygon 0,0 1,0 1,1 0,1", 3), ("polygon 1.05,0.5 2,0 2,1", "inf")],
        [("exp(i*t)", "inf"), ("1e-4*exp(i*t) + 1.0003*exp(i)", 0)],
        [("kite", 2), ("3 + exp(i*t) + 1e-5*exp(150i*t)", "inf")],
    ],
    ids=["a vertex by a side", "a speck by a conductor", "a ripple between the nodes"],
)
def test_few_digits_are_among_more(inclusions):
    require_agreement(*(faberkit.gpts(inclusions, order=2, digits=digits) for digits in (3, 8)))


def test_a_core_like_its_coating_or_under_a_conductor_changes_nothing():
    for shell, core in (3, 3), ("inf", 0), (0, "inf"):
        layers = [("square", shell), ("0.2*exp(i*t) + 0.1", core)]
        require_agreement(
            faberkit.gpts(layers, order=3, digits=9), faberkit.gpts("square", sigma=shell, order=3, digits=9)
        )


@pytest.mark.parametrize("method", ["boundary", "grunsky"])
def test_a_neutral_coating_keeps_its_digits_and_its_file(method, tmp_path):
    data = pickle.loads(pickle.dumps(faberkit.gpts(NEUTRAL, order=3, digits=20, method=method)))
    assert data.digits >= 20 and abs(data.N2[0, 0]) < data.scale[0] * 10.0**-data.digits < 1e-25
    faberkit.write_gpts(data, tmp_path / "first.json")
    read = faberkit.read_gpts(tmp_path / "first.json")
    faberkit.write_gpts(read, tmp_path / "second.csv")
    require_agreement(read, data)
    with pytest.raises(faberkit.InputError, match="of one inclusion"):
        faberkit.recover(read)


@pytest.mark.parametrize("core", ["exp(i*t)/2", HALVES.replace("exp(i*t) + CENTRE", "exp(i*t)/2")])
def test_the_potential_of_a_neutral_coating(core):
    """Outside it is x; in the coating (7/6)x − x/6r², and in the core x/2."""
    points = ["0.2+0.1i", "0.4999", "0.3+0.7i", "0.9999", "1.0001", "5-2i"]
    found = faberkit.potential([NEUTRAL[0], (core, "11/4")], points, digits=8)
    assert found.inside == (True,) * 4 + (False,) * 2 and found.digits >= 8
    for z, u, scale in zip(map(number, points), found.u, found.scale, strict=True):
        factor = 1 if abs(z) > 1 else 0.5 if abs(z) < 0.5 else (7 - 1 / abs(z) ** 2) / 6
        assert abs(u - factor * z.real) < scale * 10.0**-found.digits


def test_measurements_and_a_lossy_potential_follow_the_multipoles_of_the_other_route():
    bodies, order = [("w - 0.5, gamma 0.3", "2+i"), ("w + 0.6i + 0.02/w, gamma 0.3", 0)], 12
    data = faberkit.gpts(bodies, order=order, digits=11, method="grunsky")
    N1, N2, N3 = (np.array(N.tolist(), dtype=complex) for N in data.tensors.values())
    x, n = np.array([8, 7j - 3]), np.arange(1, order + 1)
    v = x[:, None] ** -n / n
    expected = (v @ N1 @ v.T + v.conj() @ N2 @ v.T + v @ N2.T @ v.conj().T + v.conj() @ N3 @ v.conj().T) / (
        4 * np.pi
    ) ** 2
    seen = faberkit.simulate(bodies, sources=x, digits=10)
    assert np.abs(seen.response - expected).max() < 1e-10 * np.abs(expected).max()
    u = x.real - (v @ (N1 + N2)[0] + v.conj() @ (N2.T + N3)[0]) / (8 * np.pi)
    assert np.abs(np.array(faberkit.potential(bodies, ["8", "7i-3"], digits=12).u, dtype=complex) - u).max() < 1e-10
    with pytest.raises(faberkit.InputError, match="source 2 lies inside"):
        faberkit.simulate(bodies, sources=[8, 0.6j])


def test_too_many_nodes_are_refused_before_any_solve():
    with pytest.raises(faberkit.InputError, match="lower the order"):
        faberkit.gpts([(f"exp(i*t) + {3 * k - 30}", 2) for k in range(21)], order=200)


def test_a_picture_names_each_material_and_each_kind_of_line():
    (axes,) = plots.field_lines([*NEUTRAL, ("polygon 2,0 3,0 3,1", "inf")]).axes
    labels = {text.get_text() for text in axes.get_legend().get_texts()}
    assert labels == {"σ = 3/4", "σ = 11/4", "σ = inf", "current", "equipotential"}


@pytest.mark.parametrize(
    ("inclusions", "cause"),
    [
        ([("square", 2), ("exp(i*t) + 3", 2)], "smooth curves"),
        ([(f"w + {3 * k}", 2) for k in range(20)], "room for 16"),
    ],
)
def test_the_second_route_refuses_what_it_cannot_do(inclusions, cause):
    with pytest.raises(faberkit.InputError, match=cause):
        faberkit.gpts(inclusions, method="grunsky")


@pytest.mark.parametrize(
    ("shape", "lam", "sensor"),
    [
        ([("exp(i*t) + 3", 2), ("exp(i*t) - 3", 2)], None, 2),
        ("exp(-i*t)", 1, 0.6 + 0.8j),
        ("polygon 0,0 0,1 3,0", 1, 0.9 + 0.7j),
    ],
)
def test_a_sensor_on_a_boundary_is_refused_between_its_samples_too(shape, lam, sensor):
    with pytest.raises(faberkit.InputError, match="source 2 lies inside the inclusion or on its boundary"):
        faberkit.simulate(shape, lam, [1.001j, sensor])


@pytest.mark.parametrize("suffix", ["mat", "npz", "csv"])
def test_a_file_without_the_scale_states_only_the_digits_that_it_has(tmp_path, suffix):
    scene = [("exp(i*t)", "3/4"), ("0.5*exp(i*t)", "2.750000000001")]
    data, path = faberkit.gpts(scene, order=2, digits=8), tmp_path / f"nearly_neutral.{suffix}"
    with pytest.warns(faberkit.PrecisionWarning, match="the inclusions cancel"):
        stated = faberkit.write_gpts(data, path)
    assert 10.0**-stated * abs(data.N2[0, 0]) >= 10.0**-data.digits * data.scale[0]
    assert 0 < faberkit.read_gpts(path).digits <= stated
