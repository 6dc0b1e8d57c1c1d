"""Matrices as operators on ℓ²."""

import numpy as np

from faberkit.claims import AtMost, Bench, Equal, Evidence, Refuted, erratum, sampled
from faberkit.theory import DOUBLE, Matrix
from proofs_checks.tools.lipschitz import length, norm, random_matrix


@sampled(
    name="(52), (53)",
    labels=["G:l2", "eqn:l2norm:ineq"],
    cases=(),
    float64=True,
    broken={
        "sums of moduli": "length(T.entries, axis=0) -> length(T.entries, 1, axis=0)",
        "half the norm": "norm(T) -> norm(T) / 2",
    },
)
def rows_and_columns(x: Bench) -> Evidence:
    r"""No row or column is longer than the norm.

    A matrix acts on $\ell^2$ by $y_m = \sum_n t_{mn}x_n$. Then $\sum_m |t_{mk}|^2 \le \|T\|^2$ and
    $\sum_m |t_{km}|^2 \le \|T\|^2$ for each $k$, with equality for a unitary matrix.
    """
    A = random_matrix(x, 12)
    for name, T in (("a random matrix", A), ("a unitary one", Matrix(DOUBLE, np.linalg.qr(A.entries)[0]))):
        yield AtMost([length(T.entries, axis=0), length(T.entries, axis=1)], norm(T), name)


@erratum(
    name="(53)",
    labels=["eqn:l2norm:ineq"],
    rests_on=["rows-and-columns"],
    printed="The adjoint of T has the entries s_mn = t_nm.",
    corrected="Its entries are the conjugates of those.",
    effect="None: (53) uses only their moduli.",
    float64=True,
    broken={"a lost conjugate": "T.conj().T -> T.T"},
)
def erratum_adjoint(x: Bench) -> Evidence:
    r"""The adjoint lacks its conjugate.

    The adjoint is defined by $\langle Tu, v\rangle = \langle u, T^*v\rangle$. The transpose fails that even for
    $T = iI$, though it has the same norm.
    """
    T, (u, v) = random_matrix(x, 4), random_matrix(x, 4).entries[:2]
    yield Refuted(Equal(np.vdot(v, T.entries @ u), np.vdot(T.T.entries @ v, u), "the transpose"))
    yield Equal(np.vdot(v, T.entries @ u), np.vdot(T.conj().T.entries @ v, u), "the conjugate transpose")
