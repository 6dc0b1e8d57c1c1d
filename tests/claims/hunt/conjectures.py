"""Twenty false conjectures and ten true ones, to score the hunt. All thirty hold on the three default cases.

They were written, and labelled, by a model, after the hunt was built. Each docstring gives the reason for its label.
"""

import numpy as np

from faberkit.claims import AtMost, Equal, Holds, Hypothesis, Less, sampled

FINITE = Hypothesis("|λ| > 1/2", lambda x: 2 * abs(x.contrast) > 1)
CONDUCTING = Hypothesis("λ > 0", lambda x: x.contrast > 0)
SMOOTH = Hypothesis("a boundary without corners", lambda x: not x.curve.corners)


def is_convex(x):
    normals = x.curve.points(256)[1]
    return bool((np.angle(np.roll(normals, -1) / normals) > -1e-9).all())


CONVEX = Hypothesis("a convex shape", is_convex)


def area(x):
    return (
        x.ar.real((x.ar.conj(x.z) * x.dz).sum() / (2 * x.ar.i)) if not x.curve.corners else x.require(False, "corners")
    )


def unit(x, k):
    """|a_k| at capacity 1."""
    return abs(x.a[k]) / x.gamma ** (k + 1)


def diagonal(x, m):
    """F2_mm over that of the disk of the same capacity."""
    return (x.F2[m - 1, m - 1] * x.lam / (2 * x.pi * m * x.gamma ** (2 * m))).real


# False.


@sampled
def false_half_the_disk(x):
    """N2_11 is at least half that of the disk of the same capacity. A thin ellipse has almost no area."""
    yield AtMost(0.5, diagonal(x, 1))


@sampled
def false_anisotropy(x):
    """|N1_11| is below 0.9 |N2_11|. A thin conductor is polarized along itself alone."""
    yield Less(abs(x.N1[0, 0]), 0.9 * abs(x.N2[0, 0]))


@sampled
def false_coefficient_bound(x):
    """|a_3| ≤ γ⁴/3, as for hypotrochoids. Garabedian and Schiffer's sharp bound is above 1/2."""
    yield AtMost(unit(x, 3), 1 / 3)


@sampled
def false_starlike_sum(x):
    """Σ k|a_k|/γ^(k+1) ≤ 1.5. The sum is at most 1 only for special classes."""
    yield AtMost(sum(k * unit(x, k) for k in range(1, 13)), 1.5)


@sampled
def false_first_entry_dominates(x):
    """G_11 is the largest entry of G. It is 0 under a third of a turn."""
    G = x.leading.G
    yield Holds(all(abs(G[m, n]) <= abs(G[0, 0]) * 1.001 for m in range(3) for n in range(3)))


@sampled
def false_weak_coupling(x):
    """The first two Faber modes have a correlation below 0.15. A bent, thin shape couples them."""
    yield Less(abs(x.F2[0, 1]) ** 2, 0.15**2 * abs(x.F2[0, 0] * x.F2[1, 1]))


@sampled
def false_centre_of_charge(x):
    """N2_12/(2 N2_11) is within γ/10 of a₀. That is exact only at λ = ±1/2."""
    yield AtMost(abs(x.N2[0, 1] / (2 * x.N2[0, 0]) - x.a[0]), x.gamma / 10)


@sampled
def false_unscaled_growth(x):
    """|N2_22| exceeds |N2_11|. They scale differently, so a small shape at the origin fails."""
    yield Less(abs(x.N2[0, 0]), abs(x.N2[1, 1]))


@sampled
def false_ellipse_law(x):
    """N1_11/N2_11 is a_1/(2λγ²) to three digits. That is exact only for ellipses, and at λ = ±1/2."""
    yield Equal(x.N1[0, 0] / x.N2[0, 0], x.a[1] / (2 * x.lam * x.gamma**2), scale=1, error=5e-4)


@sampled
def false_two_term_series(x):
    """The first order in 1/λ² gives F2_11 to four digits when |λ| ≥ 2. Rough shapes need the next."""
    x.require(abs(x.contrast) >= 2, "it assumes |λ| ≥ 2")
    yield Equal(x.F2[0, 0], x.leading.fpts(x.lam, terms=2).second[0, 0], error=5e-4)


@sampled(hypotheses=[CONVEX])
def false_convex_second_coefficient(x):
    """A convex shape has |a_2| ≤ γ³/4, the limit for w + a_2/w². The triangle has 1/3."""
    yield AtMost(unit(x, 2), 0.25)


@sampled
def false_centre_inside(x):
    """a₀ lies inside the shape. It lies outside a thin, bent one."""
    z = x.curve.points(512)[0] - complex(x.a[0])
    yield Holds(abs(np.angle(np.roll(z, -1) / z).sum()) > np.pi)


@sampled
def false_radius_bound(x):
    """The shape lies within 1.9 γ of a₀. The sharp constant is 2."""
    yield Less(np.abs(x.curve.points(512)[0] - complex(x.a[0])).max(), 1.9 * x.gamma)


@sampled
def false_even_in_contrast(x):
    """For a real direction, the polarization at −λ is within a factor 3 of that at λ. Not for a thin conductor."""
    other = x.beside(lam=-x.contrast)
    here, there = (abs((y.N1[0, 0] + y.N2[0, 0]).real) for y in (x, other))
    yield Less(here, 3 * there)


@sampled
def false_second_mode_falls(x):
    """The scaled F2_33 is at least 0.97 of F2_22. A term a_5 lowers the third alone, or nearly."""
    yield AtMost(0.97 * diagonal(x, 2), diagonal(x, 3))


@sampled
def false_hankel_sign(x):
    """|N1_12|² ≤ |N1_11 N1_22| + |N2_11 N2_22|/20, a Cauchy–Schwarz for N1. It is not definite."""
    yield AtMost(abs(x.N1[0, 1]) ** 2, abs(x.N1[0, 0] * x.N1[1, 1]) + abs(x.N2[0, 0] * x.N2[1, 1]) / 20)


@sampled
def false_norm_from_two_rows(x):
    """The 2×2 section of G has a third of the norm of the 8×8. A high term alone shows in neither row."""
    G = x.ar.floats(x.leading.G.entries)
    yield AtMost(np.linalg.norm(G[:8, :8], 2), 3 * np.linalg.norm(G[:2, :2], 2), scale=1)


@sampled
def false_absolute_floor(x):
    """|N2_11| is above γ²/100. It falls like 1/λ."""
    yield Holds(abs(x.N2[0, 0]) > (x.gamma**2).real / 100)


@sampled(hypotheses=[SMOOTH])
def false_area_bound(x):
    """|N2_11| is at most three times 2|Ω|/|λ|. Hashin and Shtrikman's upper bound has no limit as |λ| falls to 1/2."""
    yield AtMost(abs(x.N2[0, 0]), 6 * area(x) / abs(x.lam))


@sampled
def false_grunsky_phase(x):
    """F1_22 and c_22 lie in one half plane. Where c_22 nearly cancels, the terms of third order decide."""
    yield AtMost(0, (x.F1[1, 1] * x.ar.conj(x.leading.C[1, 1])).real / x.gamma**8)


# True.


@sampled
def true_diagonal_below_the_disk(x):
    """Each F2_mm is at most the disk's, with equality there: (I − X)(4λ² − X)⁻¹ ≤ 1/4λ² for 0 ≤ X < 1."""
    yield AtMost([diagonal(x, m) for m in (1, 2, 3)], 1)


@sampled
def true_area_theorem(x):
    """Gronwall: Σ k|a_k|²/γ^(2k+2) < 1."""
    yield Less(sum(k * unit(x, k) ** 2 for k in range(1, 13)), 1)


@sampled
def true_second_coefficient(x):
    """Schiffer: |a_2| ≤ 2γ³/3."""
    yield Holds(unit(x, 2).real <= 2 / 3)


@sampled
def true_cauchy_schwarz(x):
    """N2 is definite, so |N2_12|² < N2_11 N2_22."""
    yield Less(abs(x.N2[0, 1]) ** 2, (x.N2[0, 0] * x.N2[1, 1]).real)


@sampled
def true_anisotropy(x):
    """|N1_11| < |N2_11|/(2|λ|), since ‖G‖ < 1."""
    yield Less(2 * abs(x.lam * x.N1[0, 0]), abs(x.N2[0, 0]))


@sampled(hypotheses=[SMOOTH, FINITE])
def true_hashin_shtrikman(x):
    """The lower bound on the polarization tensor: tr M⁻¹ ≤ 2|λ|/|Ω| in modulus, with equality on ellipses."""
    N1, N2 = abs(x.N1[0, 0]), abs(x.N2[0, 0])
    yield AtMost(4 * N2 / (N2**2 - N1**2), 2 * abs(x.lam) / area(x))


@sampled(hypotheses=[SMOOTH])
def true_area_below_the_trace(x):
    """|N2_11| ≥ 2|Ω|/|λ|, with equality on the disk. It follows from Hashin and Shtrikman's."""
    yield AtMost(2 * area(x) / abs(x.lam), abs(x.N2[0, 0]))


@sampled
def true_duality(x):
    """Keller: N1 is even in λ, and N2 is odd."""
    other = x.beside(lam=-x.contrast)
    yield Equal(x.F1, other.F1, scale=x.as_F1)
    yield Equal(x.F2, other.F2 * -1, scale=x.as_F2)


@sampled(hypotheses=[CONDUCTING])
def true_monotone_in_contrast(x):
    """A better conductor is polarized more: the energy rises with σ."""
    yield Less(x.beside(lam=2 * x.contrast).N2[0, 0].real, x.N2[0, 0].real)


@sampled(hypotheses=[CONVEX])
def true_convex_coefficients(x):
    """A convex shape has |a_k| ≤ 2γ^(k+1)/(k(k+1)), with equality on regular polygons."""
    yield AtMost([unit(x, k) for k in (1, 2, 3, 4)], [2 / (k * (k + 1)) for k in (1, 2, 3, 4)])
