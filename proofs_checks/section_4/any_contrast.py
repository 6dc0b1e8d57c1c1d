"""Our extension of Theorem 4.2 to every λ off the spectrum, and to the poles on it."""

import numpy as np

from faberkit.claims import Case, Equal, Evidence, Inclusion, verified
from faberkit.theory import grunsky_modes
from proofs_checks.tools.hypotheses import SMOOTH

CASES = [Case("w + 0.2 + (0.25 + 0.1i)/w + 0.05i/w^2", 1)]
LOSSY, PLASMONIC = 0.75 - 0.25j, 0.125 - 0.0625j  # σ = 3 + 2i, and σ ≈ −1.6 + 0.4i


@verified(
    rests_on=["gpt-factorization"],
    hypotheses=[SMOOTH],
    cases=CASES,
    order=4,
    digits=30,
    ours=True,
    broken={
        "the modulus for λ": "4 * lam ** 2 -> 4 * lam * x.ar.conj(lam)",
        "conj(N1) for N3": "Equal(N3, -> Equal(N1.conj(),",
        "the factors in the other order": "B @ G.conj() -> G.conj() @ B",
    },
)
def complex_contrast(x: Inclusion) -> Evidence:
    r"""The factorization holds for a lossy and for a plasmonic λ, and gives the third tensor too.

    $K^*$ is real, so a complex $\lambda$ has $N^{(3)}_{mn} = \int \bar z^n (\lambda - K^*)^{-1} \partial_\nu \bar z^m$,
    which for a real one is $\overline{N^{(1)}}$. With $B = (I - \bar G G)(4\lambda^2 - \bar G G)^{-1}$, the three
    tensors have the middle factors $4\pi GB$, $8\pi\lambda B$ and $4\pi B \bar G$.
    """
    G, outer = x.sections.G, x.leading.P.inv() @ x.leading.D
    for name, value in ("lossy", LOSSY), ("plasmonic", PLASMONIC):
        N1, N2, N3 = x.gpts_at(value)
        lam, X = x.ar(value), G.conj() @ G
        B = (X.I - X) @ (4 * lam**2 * X.I - X).inv()
        first, second, third = (part.section(x.order) * (4 * x.pi) for part in (G @ B, 2 * lam * B, B @ G.conj()))
        yield Equal(N1, outer @ first @ outer.T, f"N1, {name}", x.as_N1)
        yield Equal(N2, outer.conj() @ second @ outer.T, f"N2, {name}", x.as_N2)
        yield Equal(N3, outer.conj() @ third @ outer.conj().T, f"N3, {name}", lambda gap: x.as_N1(x.ar.conj(gap)))


@verified(
    rests_on=["gpt-factorization"],
    hypotheses=[SMOOTH],
    cases=CASES,
    own_cases=True,
    digits=20,
    ours=True,
    broken={"the conjugate of G": "grunsky_modes(G, -> grunsky_modes(G.conj(),", "the disk's area": "G, area -> G, 1"},
)
def plasmon_modes(x: Inclusion) -> Evidence:
    r"""The poles of the polarization tensor, and their residues, are those of the singular vectors of G.

    If $G u = s \bar u$ with $\|u\| = 1$, then $K^*$ has the eigenvalues $\pm s/2$, and at $\lambda = s/2$ the tensor
    has the residue $\pi\gamma^2 (1 - s^2)\, v v^T$, where $v$ is $\bar u_1$ as a real vector. The left side comes from
    the eigenvectors of the discrete operator. The eigenvalues must be simple, for a residue to belong to one mode.
    """
    G, count = x.sections.G, 3
    area = 1 - np.sum(G[0] * x.ar.conj(G[0]))  # over πγ², by the area theorem
    (values, residues), expected = x.modes(count), grunsky_modes(G, area, count)
    yield Equal(values, expected.values, "the eigenvalues", 1)
    yield Equal(residues, expected.residues, "the residues, over the area", 1)
