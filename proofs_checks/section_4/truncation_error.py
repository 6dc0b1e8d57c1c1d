"""What cutting the GPTs at an order costs Lemma 4.3 and Theorem 4.4, in ball arithmetic."""

import math
from fractions import Fraction
from functools import partial
from typing import Any

from faberkit import NoAnswer
from faberkit.claims import Evidence, Inclusion, Less, Note, enclosed
from faberkit.theory import (
    Matrix,
    Pair,
    constraint,
    enclose_recovery,
    faber_matrix,
    map_coefficients,
    modified_gpts,
)
from proofs_checks.tools.enclosures import FACTORIZATION, LAURENT, MAPS, certified, rigorously

ORDERS = (2, 4, 8, 16, 32, 48)
SLACK = Fraction(1, 10**50)  # balls cannot show that an error is exactly 0, as it is at λ = ±1/2
WORKING_DIGITS = 120  # the 50 of the slack, and room for the radii to grow. Too few would leave the claim undecided
EXTRA_ROWS = 48  # of the section that encloses the FPTs. Too few would do the same


def _digits(lam: Fraction) -> float:
    """Enough for the slack, past what a λ that is large or near ±1/2 cancels."""
    gap = 4 * lam**2 - 1 or Fraction(1)
    return WORKING_DIGITS + 2 * abs(math.log10(gap.numerator) - math.log10(gap.denominator))


def sections(x: Inclusion, ring: Any) -> list[tuple[int, Pair, Any]]:
    """Orders, each with balls around the shape's own FPTs at capacity 1, and the bounds that the order must meet."""
    psi = certified(x, x.shape)
    bounds = {n: psi.truncation_bounds(x.contrast, n) for n in ORDERS}
    useful = {n: bound for n, bound in bounds.items() if bound is not None}
    x.require(useful, f"ρ is too near γ for a bound on the truncation error by order {ORDERS[-1]}")
    orders = list(useful)[:4]
    F = x.once(("balls", x.shape, x.contrast), lambda: psi.fpts(ring, x.contrast, orders[-1], orders[-1] + EXTRA_ROWS))
    return [(n, F.section(n), useful[n]) for n in orders]


@enclosed(
    ours=True,
    name="Lemma 4.3",
    labels=["lemma:tildeN2"],
    hypotheses=[LAURENT],
    cases=MAPS[:2],
    rests_on=FACTORIZATION,
    broken={
        "N⁽²⁾ left unmodified": "modified_gpts(F1, F2, lam).second -> F2",
        "a conjugate lost in N⁽¹⁾ alone": "modified_gpts(F1, F2, lam) -> modified_gpts(F1.conj(), F2, lam)",
        "λ off by 1e-4": "modified_gpts(F1, F2, lam) -> modified_gpts(F1, F2, lam + 1e-4)",
        "a bound a million times smaller": "bounds.second -> bounds.second / 10**6",
    },
)
def enclosed_modified_gpts(x: Inclusion) -> Evidence:
    r"""The truncation error of the modified GPTs.

    Cut the GPTs at order $n$, and put $D = \gamma^{\mathcal N} \mathcal N^{1/2}$. Each entry of
    $\frac{\lambda}{2\pi} D^{-1} \overline P\, \widetilde{\mathbb N}^{(2)} P^T D^{-1} - I$ is enclosed. It lies below
    the bound $\eta = O((\rho/\gamma)^{2n+4})$ of the manual's page on certified digits, to within $10^{-50}$.
    """
    with rigorously(x, _digits(x.contrast)) as ring:
        lam = ring(x.contrast)
        for n, (F1, F2), bounds in sections(x, ring):
            D = Matrix.diagonal(ring, ring.sqrt(ring.array(range(1, n + 1))))
            T2 = modified_gpts(F1, F2, lam).second
            error = D.inv() @ T2 @ D.inv() * (lam / (2 * ring.pi)) - D.I
            yield Less(ring.largest(error.entries), bounds.second + SLACK, f"the worst entry at order {n}")


def _whole_scheme(ring: Any, N: Pair, lam: Any, b: Any) -> str:
    """With λ found from the data as well."""
    try:
        root, gamma, a = enclose_recovery(N, lam)
    except (NoAnswer, ZeroDivisionError):
        return "no root of (34) could be enclosed near λ"
    errors = {"λ": root - lam, "γ, relatively,": gamma - 1, "the worst a_m/γ^(m+1)": ring.largest(a - b[: len(a)])}
    return "; ".join(f"{name} errs by {ring.text(error, 3)}" for name, error in errors.items())


@enclosed(
    ours=True,
    name="Theorem 4.4",
    labels=["conformalrecovery", "lambda:GPTs", "conformal:GPTs"],
    rests_on=["enclosed-modified-gpts", *FACTORIZATION],
    hypotheses=[LAURENT],
    cases=MAPS[:2],
    broken={
        "(34) on the unmodified GPTs": "constraint(T.second) -> constraint(N.second)",
        "(35) on the unmodified GPTs": "map_coefficients(T, lam) -> map_coefficients(N, lam)",
        "λ off by 1e-4": "modified_gpts(*F, lam) -> modified_gpts(*F, lam + 1e-4)",
        "a₂ in place of a₁": "a[1] - b[1] -> a[2] - b[1]",
    },
)
def enclosed_recovery(x: Inclusion) -> Evidence:
    r"""The truncation error of the recovery.

    Cut the GPTs at order $n$. At the true $\lambda$, the residual of (34) and the errors that (35) makes in
    $\gamma^2$, $a_0$ and $a_1$ are enclosed. They lie below the bounds $O((\rho/\gamma)^{2n+4})$ of the manual's page
    on certified digits, to within $10^{-50}$. The notes enclose the errors when $\lambda$ is found from (34) too.
    The shape is centred and scaled to capacity 1, which changes none of these errors.
    """
    with rigorously(x, _digits(x.contrast)) as ring:
        lam, b = ring(x.contrast), certified(x, x.shape).numbers(ring, ORDERS[-1] + 1)[1]
        b[0] = ring(0)
        for n, F, bounds in sections(x, ring):
            to_powers = faber_matrix(ring, b, n).inv()
            N, T = F.in_basis(to_powers), modified_gpts(*F, lam).in_basis(to_powers)
            gamma_squared, a = map_coefficients(T, lam)
            for name, error, bound in (
                ("f(λ)/λ − 1", constraint(T.second) / lam - 1, bounds.constraint),
                ("γ²", gamma_squared - 1, bounds.second),
                ("√2 a₀", ring.sqrt(ring(2)) * a[0], bounds.second / (1 - bounds.second)),
                ("a₁", a[1] - b[1], bounds.first),
            ):
                yield Less(ring(abs(error)), bound + SLACK, f"the error of {name} at order {n}")
            yield Note(f"order {n}: " + x.once((x.shape, x.contrast, n), partial(_whole_scheme, ring, N, lam, b)))
