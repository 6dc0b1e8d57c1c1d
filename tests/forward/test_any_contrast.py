"""Complex and plasmonic contrasts: closed forms, the two routes, resonances, and the refusals on the spectrum."""

import pickle
import re
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
from faberkit.boundary import tensors
from faberkit.boundary.wedges import least_exponent

METHODS, SHAPE = ["boundary", "grunsky"], "w + 0.2 + 0.3/w + 0.1i/w^2"


def digits_right(mp, found, exact):
    sizes = [mp.sqrt(abs(exact.N2[m, m])) for m in range(exact.order)]
    gaps = [
        abs(mp.mpmathify(found.tensors[name][m, n]) - N[m, n]) / (sizes[m] * sizes[n])
        for name, N in exact.tensors.items()
        for m, n in np.ndindex(N.rows, N.cols)
    ]
    return -mp.log10(max(gaps))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("digits", [3, 20])
@pytest.mark.parametrize(("real", "imag"), [("0.1", "0.2"), ("0.25", "1e-9"), ("0.12500000001", "0"), ("-0.001", "0")])
def test_an_ellipse_keeps_its_digits_beside_a_resonance(mp, real, imag, digits, method):
    found = faberkit.gpts("w + 0.5i/w", f"{real} + {imag}*i", 2, digits, method=method)
    lam, q = mp.mpc(real, imag), [mp.mpc(0, 0.5) ** m for m in (1, 2)]
    B = [(1 - abs(g) ** 2) / (4 * lam**2 - abs(g) ** 2) * 4 * mp.pi * m for m, g in enumerate(q, 1)]
    N1, N3 = (mp.diag([b * turn(g) for b, g in zip(B, q, strict=True)]) for turn in (mp.mpc, mp.conj))
    exact = faberkit.GPTs(N1, mp.diag(B) * 2 * lam, 60, N3=N3 if lam.imag else None)
    assert digits_right(mp, found, exact) >= found.digits >= digits
    assert (found.N3 is None) == (not lam.imag) and pickle.loads(pickle.dumps(found)) == found


@settings(max_examples=6, deadline=None, derandomize=True)
@given(st.integers(-60, 20), st.integers(-3, 1), st.integers(-25, 25))
def test_the_routes_agree_to_the_digits_that_they_claim(real, loss, a1):
    shape, sigma = f"w + 0.3i + ({a1}/100)/w + 0.1i/w^2", f"{real}/10 + 10^({loss})*i"
    first, second = (faberkit.gpts(shape, sigma=sigma, order=3, digits=12, method=method) for method in METHODS)
    with mpmath.workdps(50):
        assert digits_right(mpmath.mp, first, second) >= min(first.digits, second.digits) - 0.3


def test_the_third_tensor_is_the_first_of_the_conjugate_contrast(mp):
    found, other = (faberkit.fpts(SHAPE, sigma=sigma, order=3, digits=15) for sigma in ("-2+0.3i", "-2-0.3i"))
    assert mp.mnorm(found.F3 - other.F1.conjugate(), 1) < 1e-12 < 1 < mp.mnorm(found.F3 - found.F1.conjugate(), 1)


@pytest.mark.parametrize("sigma", ["-2+0.1i", pytest.param("-3.0001", marks=pytest.mark.slow), "-1.5+0.001i"])
def test_corners_keep_their_digits_and_the_duality(mp, sigma):
    """By Keller's theorem, 1/σ gives minus the same tensor on a square."""
    found = faberkit.gpts("square", sigma=sigma, order=1, digits=4)
    dual = faberkit.gpts("square", sigma=f"1/({sigma})", order=1, digits=found.digits + 2)
    assert abs(found.N2[0, 0] / dual.N2[0, 0] + 1) < 10.0**-found.digits
    assert found.N2[0, 0].imag > 1 or "i" not in sigma  # a corner absorbs, however small the loss


def test_the_routes_agree_on_the_third_tensor_with_corners(mp):
    first, second = (faberkit.gpts("polygon 0,0 2,0 1,1", "1-0.5i", 2, 4, method=method) for method in METHODS)
    assert digits_right(mp, first, second) >= 4 and second.N3 is not None


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("lam", "point"), [("0.25", "0.25 (σ = -3)"), ("-1/16 + 1e-13i", "-0.0625"), ("0", "0 (σ = -1)")]
)
def test_an_eigenvalue_is_refused_by_name(cli, lam, point, method):
    run = cli("forward", "w + 0.5/w", f"--lambda={lam}", "--order", 1, "--method", method)
    assert run.status == 2 and f"the nearest point is λ = {point}" in run.err


@pytest.mark.parametrize("command", ["forward square --order 1", "potential square --at 3", "simulate square"])
def test_the_essential_spectrum_is_refused_by_name(cli, command):
    run = cli(*command.split(), "--sigma=-2")
    assert run.status == 2 and "essential spectrum" in run.err and "σ from -3 to -0.3333" in run.err


@pytest.mark.slow
def test_an_eigenvalue_beyond_the_essential_spectrum_is_found():
    """It is a pole of the tensor, so the secant method on 1/N2 runs into the refusal."""

    def inverse(lam):
        return 1 / float(faberkit.gpts("polygon 0,0 3,0 3,1 0,1", Fraction(lam), 1, 4).N2[0, 0].real)

    with pytest.raises(faberkit.InputError, match="lies on the spectrum") as refusal:
        last, lam = 0.315, 0.32
        values = [inverse(last)]
        for _ in range(12):
            values.append(inverse(lam))
            last, lam = lam, lam - values[-1] * (lam - last) / (values[-1] - values[-2])
    assert float(re.search(r"λ = ([0-9.]+)", str(refusal.value))[1]) == pytest.approx(lam, abs=1e-9)


@pytest.mark.parametrize("lam", [0.26, 0.1 + 0.01j, -0.2 - 1e-6j, 0.001 + 0.001j])
def test_the_exponent_at_a_right_angle(lam):
    assert least_exponent(np.pi / 2, lam) == pytest.approx(
        min(0.5, *(abs((2 / np.pi * np.arccos(sign / (4 * lam) + 0j)).real) for sign in (1, -1))), rel=1e-6
    )


def test_the_potential_and_the_response_of_a_plasmonic_disk():
    sigma = -2 + 0.5j
    ratio = (sigma - 1) / (sigma + 1)
    u = faberkit.potential("disk", ["0.5+0.1i", "2"], sigma=sigma, digits=15).u
    assert list(map(complex, u)) == pytest.approx([0.5 * (1 - ratio), 2 - ratio / 2], abs=1e-14)
    seen = faberkit.simulate("disk", sigma=sigma, sources=[2], receivers=[2, -2])
    assert seen.response[0] == pytest.approx(-ratio * np.log([0.75, 1.25]) / (2 * np.pi), abs=1e-14)


@pytest.mark.slow
def test_a_complex_potential_by_corners():
    """Far off it is the dipole's; it is continuous across a side; and at a vertex it keeps its digits."""
    job, points = {"sigma": "-4+i", "digits": 5}, ["300", "0.5+0.3i-1e-9", "0.5+0.3i+1e-9", "0.5+0.5i"]
    square = "polygon -0.5,-0.5 0.5,-0.5 0.5,0.5 -0.5,0.5"
    found, finer = (faberkit.potential(square, points, **job | {"digits": digits}) for digits in (5, 8))
    M = complex(faberkit.gpts(square, order=1, **job).N2[0, 0]) / 2
    assert found.inside[:3] == (False, True, False) and abs(found.u[1] - found.u[2]) < 1e-5
    assert complex(finer.u[0] - 300) == pytest.approx(-M / (600 * np.pi), rel=1e-3)
    assert abs(found.u[3] - finer.u[3]) <= 10.0**-found.digits * found.scale[3]
    with pytest.raises(faberkit.InputError, match="near a vertex"):
        faberkit.potential(square, points, sigma="-2+0.001i")


@pytest.mark.parametrize("digits", [6, 20])
def test_a_long_sweep_is_expanded_and_agrees_with_single_solves(mp, monkeypatch, digits):
    expand, used = tensors.expanded_moments, []
    monkeypatch.setattr(tensors, "expanded_moments", lambda *job: used.append(expand(*job)) or used[-1])
    sigmas = [f"{-k}/20 + 0.05i" for k in range(80)] + ["-5", "inf"]
    cases = faberkit.sweep(SHAPE, sigma=sigmas, order=2, digits=digits)
    assert used and used[-1] is not None
    for k in (0, 20, 41, 80, 81):
        exact = faberkit.gpts(SHAPE, sigma=sigmas[k], order=2, digits=digits + 12, method="grunsky")
        assert digits_right(mp, cases[k].gpts, exact) >= cases[k].gpts.digits >= digits


def test_a_sweep_passes_over_a_resonance_and_draws_its_curve(cli, tmp_path):
    run = cli(
        "sweep",
        "w + 0.5/w",
        "--sigma=-4:-2:3",
        "--order",
        1,
        "--digits",
        4,
        "--jobs",
        1,
        "--json",
        "--plot",
        tmp_path / "curve.svg",
    )
    assert run.status == 1 and ["failure" in case for case in run.json["cases"]] == [False, True, False]
    assert "σ = -3" in run.err and (tmp_path / "curve.svg").exists()
