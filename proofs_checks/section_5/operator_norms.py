"""Matrices as operators on ℓ²."""

import numpy as np

from faberkit.claims import AtMost, Context, Equal, Evidence, Refuted, remark, sampled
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
def rows_and_columns(x: Context) -> Evidence:
    r"""No row or column is longer than the norm.

    A matrix acts on $\ell^2$ by $y_m = \sum_n t_{mn}x_n$. Then $\sum_m |t_{mk}|^2 \le \|T\|^2$ and
    $\sum_m |t_{km}|^2 \le \|T\|^2$ for each $k$, with equality for a unitary matrix.
    """
    A = random_matrix(x, 12)
    for name, T in (("a random matrix", A), ("a unitary one", Matrix(DOUBLE, np.linalg.qr(A.entries)[0]))):
        yield AtMost([length(T.entries, axis=0), length(T.entries, axis=1)], norm(T), name)


@remark(
    name="(53)",
    labels=["eqn:l2norm:ineq"],
    rests_on=["rows-and-columns"],
    printed="The adjoint T* of T has the entries s_mn = t_nm, and the norm of T.",
    note="That is the adjoint for the bilinear pairing of ℓ² with its dual. The adjoint for the inner product has the "
    "conjugate entries. Either one gives (53), which uses only their moduli.",
    formerly=["erratum-adjoint"],
    float64=True,
    broken={"a lost conjugate": "T.conj().T -> T.T"},
)
def remark_adjoint(x: Context) -> Evidence:
    r"""The adjoint in (53) is the transpose.

    The transpose has $\sum_m (Tu)_m v_m = \sum_m u_m (T^Tv)_m$, and the same norm as $T$. The Hilbert-space adjoint,
    with $\langle Tu, v\rangle = \langle u, T^*v\rangle$, is its conjugate.
    """
    T, (u, v) = random_matrix(x, 4), random_matrix(x, 4).entries[:2]
    yield Equal(v @ (T.entries @ u), (T.T.entries @ v) @ u, "the transpose is the adjoint for the bilinear pairing")
    yield Refuted(
        Equal(np.vdot(v, T.entries @ u), np.vdot(T.T.entries @ v, u), "the transpose is the Hilbert-space adjoint")
    )
    yield Equal(np.vdot(v, T.entries @ u), np.vdot(T.conj().T.entries @ v, u), "its conjugate is that adjoint")
