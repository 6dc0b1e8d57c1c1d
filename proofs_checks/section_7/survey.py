"""The factorization and the inversion, on shapes that Theorems 5.1 and 5.2 leave out."""

from typing import Any

import numpy as np

import faberkit
from faberkit.claims import AtMost, Case, Evidence, Inclusion, Less, Note, Series, sampled
from faberkit.theory import Array, Pair, Scheme, Sections, modified_gpts
from proofs_checks.tools.examples import CAP
from proofs_checks.tools.family import family

_SURVEY: dict[str, Any] = {
    "cases": [Case(member.shape, member.lam, long=member.number > 1) for member in family()] + [CAP.case],
    "own_cases": True,
    "float64": True,
    "digits": 6,
    "ours": True,
}
_ORDERS = (8, 16, 32, 64)
_SHARP = 1e-6  # a bound this tight is counted in a note. It decides nothing


def _not_star_shaped(x: Inclusion) -> Less:
    test = x.once(("star-shaped", x.shape), lambda: faberkit.is_star_shaped(x.shape))
    return Less(test.margin, 0, "it is not star-shaped about a_0: the least (z − a_0)·ν", 1, {"search": test.error})


def _trend(name: str, errors: Any, x_name: str) -> Evidence:
    yield Series(name, _ORDERS, errors, x_name, log_x=True)
    power = np.log2(errors[-1] / errors[-3]) / 2
    yield Note(f"{name} is {errors[-1]:.1e} at {x_name} {_ORDERS[-1]}, and goes like {x_name}^{power:.2f}")


def _sharpness(name: str, widths: Array) -> Note:
    return Note(f"{name} is under {_SHARP:.0e} in {(np.abs(widths) < _SHARP).sum()} of {len(widths)} directions")


def _residual(y: Inclusion, F: Pair) -> float:
    """On the leading 4×4 block, with each tensor on its own scale."""
    first, second = ((a.section(4) - b.section(4)).entries for a, b in zip(F, y.fpts, strict=True))
    return max(np.abs(y.as_F1(first)).max(), np.abs(y.as_F2(second)).max())


def _errors(y: Inclusion, equation: Scheme) -> tuple[float, float]:
    """Of the scheme: in λ, and the largest in γ and a₀, …, a₄, each on its own scale."""
    lam = equation.find_lambda()
    gamma, a = equation.map(lam)
    in_a = np.abs(y.as_map(a[:5] - y.a[:5])).max()
    return abs(lam / y.lam - 1), max(abs(gamma / y.gamma - 1), in_a)


def _linear(A: Array) -> Array:
    """v ↦ Av, on the real and imaginary parts of v."""
    return np.block([[A.real, -A.imag], [A.imag, A.real]])


def _antilinear(A: Array) -> Array:
    """v ↦ conj(Av)."""
    return np.block([[A.real, -A.imag], [-A.imag, -A.real]])


def _area_matrix(y: Inclusion) -> Array:
    """∫ conj(F_m′) F_n′ over the shape, in units of π D_mm D_nn. By the area theorem it is I − conj(G) G."""
    values, derivatives = (part / np.sqrt(np.arange(1, y.order + 1)) for part in y.psi.faber_values(y.z, y.order))
    return values.conj().T @ (derivatives * y.dz[:, None]) / (2j * np.pi)


@sampled(
    name="Section 7",
    rests_on=["fpt-factorization", "shell-identity"],
    broken={
        "a transposed F2": "y.F2 -> y.F2.T",
        "a conjugated F1": "y.F1 -> y.F1.conj()",
        "a contrast 0.01% off": "2 * abs(x.lam) -> 2.0002 * abs(x.lam)",
        "no allowance for the tail": "E / (s - 1) -> 0",
    },
    **_SURVEY,
)
def factorization_without_star(x: Inclusion) -> Evidence:
    r"""The factorization holds on crescents, on U, S and spiral polygons, and on the cap.

    Sections of $G$ converge too slowly here to estimate their own error, so we bracket their limit. Put
    $s = 2|\lambda|$ and $Tv = \overline{Gv}$. Then (23) says that the FPTs give the entries of $W = (s - T)^{-1}$. If
    $Y = (s - T_n)^{-1}$ inverts a section, and $E = Y((T^2)_n - T_n^2)Y$, then
    $$Y + E/(s + 1) \le W_n \le Y + E/(s - 1)$$
    as real symmetric matrices. The area theorem gives $(T^2)_n$, with all its tail, from the shape alone.
    """
    yield _not_star_shaped(x)
    y, s = x.beside(order=_ORDERS[-1]), 2 * abs(x.lam)
    G, unscale, I = y.leading.G, y.leading.D.inv(), np.eye(2 * y.order)
    B = unscale @ y.F2 @ unscale / (8 * x.pi * x.lam)
    GB = unscale @ y.F1 @ unscale / (4 * x.pi)
    W = (s * _linear((B.I - B).entries) + _antilinear((G - GB).entries)) / (s**2 - 1)

    T = _antilinear(G.entries)
    Y = np.linalg.inv(s * I - T)
    E = Y @ (I - _linear(_area_matrix(y)) - T @ T) @ Y
    low, high, unit = Y + E / (s + 1), Y + E / (s - 1), 1 / (s**2 * (s**2 - 1))  # that of F1, on its own scale
    yield AtMost(0, np.linalg.eigvalsh(W - low), "the lower bound, in every direction", unit)
    yield AtMost(0, np.linalg.eigvalsh(high - W), "the upper bound", unit)
    yield _sharpness("the bracket", np.linalg.eigvalsh(high - low) / unit)
    sections = (Sections(x.ar, y.a[: 2 * n], y.gamma, n).fpts(x.lam) for n in _ORDERS)
    yield from _trend("the residual of (23)", [_residual(y, F) for F in sections], "size")


@sampled(
    name="Section 7",
    rests_on=["factorization-without-star", "modified-closed-form-proof", "finite-sections"],
    broken={
        "a contrast 0.01% off": "(*y.fpts, x.lam) -> (*y.fpts, 1.0001 * x.lam)",
        "a conjugated F1": "*y.fpts -> y.F1.conj(), y.F2",
        "a factor": "2 * x.pi -> x.pi",
    },
    **_SURVEY,
)
def recovery_without_star(x: Inclusion) -> Evidence:
    r"""On those shapes, the sections of Ñ2 stay below the closed form of Lemma 4.3.

    At the true $\lambda$, the matrix $\frac{\lambda}{2\pi}D^{-1}\overline P\,\widetilde{\mathbb N}^{(2)}P^TD^{-1}$
    rises with the order, and the lemma says that its limit is $I$. So it has no eigenvalue above 1, and many lie just
    below. The errors of the whole scheme, with $\lambda$ unknown, are reported and not judged: inside a spiral they
    hardly fall at any order within reach.
    """
    yield _not_star_shaped(x)
    y = x.beside(order=_ORDERS[-1])
    unscale = y.leading.D.inv()
    T2 = unscale @ modified_gpts(*y.fpts, x.lam).second @ unscale * (x.lam / (2 * x.pi))
    values = np.linalg.eigvalsh(T2.entries)
    yield AtMost(values, 1, "no eigenvalue exceeds 1", 1)
    yield _sharpness("the gap below 1", 1 - values)

    equation = Scheme(y.fpts, y.leading.P)
    in_lambda, in_map = np.transpose([_errors(y, equation.section(order)) for order in _ORDERS])
    yield from _trend("the error in λ", in_lambda, "order")
    yield from _trend("the error in γ, a_0, …, a_4", in_map, "order")
