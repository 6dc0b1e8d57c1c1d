"""The hypotheses of Section 5, and what they say of G."""

import warnings

import numpy as np

import faberkit
from faberkit.claims import (
    Context,
    Equal,
    Evidence,
    Holds,
    Inclusion,
    Less,
    Note,
    Refuted,
    Series,
    sampled,
    verified,
)
from faberkit.theory import DOUBLE, Array, Polygon, read_curve
from proofs_checks.tools.hypotheses import SMOOTH
from proofs_checks.tools.lipschitz import CASES, grunsky, norm, unit_grunsky
from proofs_checks.tools.nested import some

SETTLED = 2  # the geometric mean of how the ratio of arc to chord grows at a corner, 1, and at a cusp, 4
SPECTRUM_DIGITS = 11  # the most that `np_spectrum` gives


@sampled(name="Definition 3", cases=(), broken={"one copy only": "(0.5, 0.9, 0.99) -> (0.01,)"})
def star_shaped(x: Context) -> Evidence:
    r"""A domain is star-shaped when its shrunken copies lie inside it.

    The definition asks that $\mu(D - s_0) + s_0 \Subset D$ for all $\mu \in [0, 1)$. The test
    `faberkit.is_star_shaped` asks instead that $(z - s_0)\cdot\nu > 0$ on the boundary. The two agree on smooth and
    cornered shapes, about points of both kinds.
    """
    for shape, points in {"kite": ("0", "0.75"), "l-shape": ("0.5+0.75j", "1.25+0.5j")}.items():
        boundary = read_curve(shape).points(1024)[0]
        for about in points:
            s = complex(about)
            copies = all(Polygon(boundary).contains(s + (some(boundary) - s) * mu).all() for mu in (0.5, 0.9, 0.99))
            test = x.once((shape, about), lambda: faberkit.is_star_shaped(shape, about))  # noqa: B023
            yield Holds(bool(test) == copies, f"the {shape} is {'' if test else 'not '}star-shaped about {about}")


def arc_over_chord(z: Array) -> float:
    """The largest ratio, over pairs of vertices, of the shorter way round a polygon to the straight one."""
    along = np.cumsum(np.abs(z - np.roll(z, 1)))
    j, k = np.triu_indices(len(z), 1)
    return float((np.minimum(along[k] - along[j], along[-1] - along[k] + along[j]) / np.abs(z[k] - z[j])).max())


@sampled(cases=(), broken={"a cusp taken for a corner": "Refuted(Less( -> (Less("})
def quasicircle(x: Context) -> Evidence:
    r"""A piecewise smooth curve without cusps is a quasicircle.

    By Ahlfors' criterion it is enough that the shorter arc between two points is at most a fixed multiple of their
    distance. With four times the samples, the largest ratio stays as it is at a corner, and grows fourfold at a cusp.
    """
    for shape in ("l-shape", "drop", "cap"):
        few, many = (arc_over_chord(read_curve(shape).points(n)[0]) for n in (120, 480))
        yield Less(many, SETTLED * few, f"the ratio settles on the {shape}")
    circles = (np.exp(2j * np.pi * np.arange(n) / n) for n in (120, 480))
    few, many = (arc_over_chord(w + 0.5 / w**2) for w in circles)
    yield Refuted(Less(many, SETTLED * few, "the ratio settles at the deltoid's cusps"))


@sampled(
    name="(54), (55)",
    labels=["ineq:Grunsky", "gnorm"],
    rests_on=["quasicircle", "grunsky-symmetry", "symmetrized-grunsky"],
    cases=CASES,
    float64=True,
    caveat="on finite sections, which bound the norm only from below",
    broken={
        "a map that is not univalent": "grunsky(x) -> unit_grunsky(6 * x.psi.unit)",
        "a sign": "1 - kappa ** 2 -> 1 + kappa ** 2",
    },
)
def grunsky_norm(x: Inclusion) -> Evidence:
    r"""‖G‖ < 1, and so 4λ² − conj(G) G is invertible.

    Grunsky's inequality says that $\|G\| \le 1$ for every univalent map, and $\|G\| \le \kappa < 1$ exactly when the
    boundary is a quasicircle. Then the least eigenvalue of $4\lambda^2 I - \overline GG$ is at least $1 - \kappa^2$
    for every $|\lambda| \ge 1/2$.
    """
    G = grunsky(x)
    sizes = [len(G) // 2**k for k in (3, 2, 1, 0)]
    norms = [norm(G.section(n)) for n in sizes]
    kappa, least = norms[-1], np.linalg.eigvalsh((G.I - G.conj() @ G).entries)[0]
    yield Less(kappa, 1, "(55)")
    yield Equal(least, 1 - kappa**2, "the least eigenvalue at λ = ±1/2", 1)
    yield Series("1 − ‖G‖", sizes, [1 - value for value in norms], log_x=True)
    if x.curve.corners:
        bound = max(abs(1 - corner.angle / np.pi) for corner in x.curve.corners)
        yield Note(f"the section has the norm {kappa:.3f}; the corners alone make that of G at least {bound:.3f}")
    folded = unit_grunsky(DOUBLE.array([0, 0, 0.6, *[0] * 29]))
    yield Refuted(Less(norm(folded), 1, "‖G‖ < 1 for the self-crossing map w + 0.6/w²"))


@verified(
    rests_on=["neumann-poincare-operator", "grunsky-matrix"],
    hypotheses=[SMOOTH],
    float64=True,
    ours=True,
    broken={
        "no half": "/ 2 -> / 1",
        "eigenvalues for singular values": "np.linalg.svd(G, compute_uv=False) -> -np.sort(-abs(np.linalg.eigvals(G)))",
        "C for G": "x.sections.G -> x.sections.C",
    },
)
def np_spectrum(x: Inclusion) -> Evidence:
    r"""Apart from 1/2, the eigenvalues of K* are ± half the singular values of G.

    So $\|G\|$ is twice the spectral radius of the Neumann–Poincaré operator on densities of mean zero. The left side
    comes from the discrete operator, and the right side from $\Psi$ alone.
    """
    count, G = 4, x.sections.G.entries
    with warnings.catch_warnings(action="ignore", category=faberkit.PrecisionWarning):  # the shortfall is in `error`
        found = x.once(("spectrum", x.shape), lambda: faberkit.np_spectrum(x.curve, count, SPECTRUM_DIGITS))
    error = {"quadrature": 10.0**-found.digits}
    halves = np.linalg.svd(G, compute_uv=False)[:count] / 2
    yield Equal(found.positive, halves, "the largest", 1, error)
    yield Equal(found.negative, -halves, "the smallest", 1, error)
