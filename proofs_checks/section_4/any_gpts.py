"""What the tensors of any inclusion satisfy. With no shape to compare them with, a user's are tested for these."""

from collections.abc import Iterator

import numpy as np

from faberkit.claims import AtMost, Evidence, Inclusion, sampled
from faberkit.theory import Array

_DIGITS = 13  # eigenvalues are found in float64


def _scaled_sections(x: Inclusion) -> Iterator[tuple[int, Array, Array]]:
    """Of doubling order, with ±1 on the diagonal of N2. Noise that swamps the long ones leaves the short ones."""
    roots = x.ar.sqrt(x.ar.abs(x.N2.entries.diagonal()))
    N1, N2 = (x.ar.floats(N.entries / roots / roots[:, None]) for N in x.gpts)
    for n in sorted({min(2**k, x.order) for k in range(x.order.bit_length() + 1)}):
        yield n, (N1 + N1.T)[:n, :n] / 2, (N2 + N2.conj().T)[:n, :n] / 2


def _least_eigenvalue(N1: Array, N2: Array) -> float:
    """Of the form c ↦ Re(cᵀ N1 c) + c* N2 c. It is positive just when N2 is, and the next claim's radius is below 1."""
    return float(np.linalg.eigvalsh(np.block([[N2, N1.conj()], [N1, N2.conj()]]))[0])


@sampled(
    rests_on=["gpt-symmetry"],
    ours=True,
    digits=_DIGITS,
    broken={"the other sign": "sign * N2 -> -sign * N2", "a first tensor too large": "value(N1, -> value(20 * N1,"},
)
def gpt_definiteness(x: Inclusion) -> Evidence:
    r"""N2 is definite, and conj(N^(1/2)) N^(1/2) has a spectral radius below 1.

    For a real $\lambda$, the sum $\sum a_\alpha a_\beta M_{\alpha\beta}$ has one sign for every harmonic polynomial
    that is not constant. So each section of $\mathbb N^{(2)}$ is definite, and with
    $\mathbb N^{(1/2)} = \mathbb N^{(1)}(\mathbb N^{(2)})^{-1}$ the eigenvalues of $\overline{\mathbb
    N^{(1/2)}}\,\mathbb N^{(1/2)}$ lie in $[0, 1)$.
    """
    sign = np.sign(complex(x.N2[0, 0] / x.ar.abs(x.N2[0, 0])).real)
    for n, N1, N2 in _scaled_sections(x):
        yield AtMost(0, np.linalg.eigvalsh(sign * N2)[0], f"N2 is definite at order {n}", 1)
        yield AtMost(0, _least_eigenvalue(N1, sign * N2), f"the spectral radius is below 1 at order {n}", 1)


@sampled(
    rests_on=["gpt-definiteness", "grunsky-from-gpts", "grunsky-norm"],
    ours=True,
    digits=_DIGITS,
    broken={"the other sign of λ": "np.sign(lam) -> -np.sign(lam)", "ten times the contrast": "2 * lam -> 20 * lam"},
)
def gpt_contrast_bound(x: Inclusion) -> Evidence:
    r"""N2 has the sign of λ, and that spectral radius is below 1/4λ².

    By (33), $4\lambda^2\overline{\mathbb N^{(1/2)}}\,\mathbb N^{(1/2)}$ is similar to $\overline GG$, whose norm is
    below 1. A section of the tensors has the same bound, since it is the same quadratic form on fewer polynomials.
    """
    lam = float(x.contrast)
    for n, N1, N2 in _scaled_sections(x):
        yield AtMost(0, _least_eigenvalue(2 * lam * N1, np.sign(lam) * N2), f"at order {n}", 1)
