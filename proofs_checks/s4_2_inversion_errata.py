"""Three places where Section 4.2 says a little more than is true."""

from faberkit.claims import Case, Equal, Evidence, Holds, Inclusion, Less, Note, Refuted, Series, erratum
from faberkit.theory import Scheme, map_coefficients, n_half

SECTION = "4.2"


@erratum(
    name="Theorems 3.2, 4.4",
    labels=["thm:exact0", "conformalrecovery"],
    printed="Each a_m is determined by λ, Ñ2_12 and Ñ1_n1 for n ≤ m.",
    corrected="Ñ2_11 is needed too, since a_0 is a quotient by it.",
    effect="None: the formulas of both theorems are right, and use that entry.",
    cases=[Case("w + 1 + 0.1/w", "1.3"), Case("w + 1 + 0.1/w", "1/2")],
    digits=30,
    broken={"a twin that is none": "0.075 -> 0.07"},
)
def erratum_listed_data(x: Inclusion) -> Evidence:
    r"""The list of data that fix a_m lacks one entry.

    The maps with $(\gamma, a_0, a_1, a_2) = (1, 1, 0.1, 0)$ and $(2, 0.25, 0.1, 0.075)$ share every entry listed for
    $m = 2$, and differ in $a_2$.
    """
    twin = x.beside("w + 0.25 + 0.1/w + 0.075/w^2, gamma 2")
    ours, theirs = ([T2[0, 1], T1[0, 0], T1[1, 0]] for T1, T2 in (x.modified, twin.modified))
    yield Equal(ours, theirs, "the listed data agree")
    yield Refuted(Equal(x.a[2], twin.a[2], "so a_2 agrees", 1))
    for name, y in (("first", x), ("second", twin)):
        yield Equal(map_coefficients(y.modified, y.lam)[1][2], y.a[2], f"with Ñ2_11, a_2 of the {name}", 1)


@erratum(
    name="(30)–(33)",
    labels=["def:tildeNN", "Nhalf", "Cformula2"],
    printed="N^(1/2) = N1 N2⁻¹ and the matrices built on it are products of semi-infinite matrices.",
    corrected="Read those products in the Faber basis, or take the modified GPTs as limits of finite sections.",
    effect="None on Lemma 4.3 or Theorem 4.4, which hold in both readings. The scheme of Section 6.1 is the second.",
    cases=[Case("w + 3 + 0.1/(w - 0.5)", "1.3")],
    digits=15,
    witness_digits=12,
    broken={"a shape at the origin": "x.beside(order=8) -> x.beside('w + 0.1/(w - 0.5)', order=8)"},
)
def erratum_infinite_products(x: Inclusion) -> Evidence:
    r"""The semi-infinite products need not converge.

    For $\Psi = w + 3 + 0.1/(w - 0.5)$ the first entry of $\mathbb N^{(1/2)}$ is $\sum_k a_k\overline{p_{k1}}/2\lambda$,
    whose terms grow geometrically. Its finite sections grow with them.
    """
    sizes, gpts = (2, 4, 6, 8), x.beside(order=8).gpts
    H11 = [n_half(*gpts.section(size))[0, 0] for size in sizes]
    yield Refuted(Less(x.ar.abs(H11[3] - H11[2]), x.ar.abs(H11[1] - H11[0]), "the sections of H_11 settle"))
    yield Series("|H_11| in the basis of powers", sizes, H11)
    yield Equal(2 * x.lam * x.H[0, 0], x.leading.G[0, 0], "in the Faber basis, H_11 is g_11/2λ", 1)
    yield Equal(x.modified.second[0, 0], 2 * x.pi / x.lam * x.gamma**2, "the sections of Ñ2_11 converge")


@erratum(
    name="(34)",
    labels=["lambda:GPTs"],
    printed="λ is found from the equation (34), with no word on which root is meant.",
    corrected="On finite sections it may have several roots, or none. Take the one of least modulus that has the sign "
    "of N2_11 and lies below the first pole of the right side, and raise the order if there is none.",
    effect="None on Theorem 4.4, which says only that λ is a root. The rule has held in every case tried, and has no "
    "proof.",
    cases=[Case("starfish", "-4.5")],
    float64=True,
    broken={"the other root": "roots[0] -> roots[1]"},
)
def erratum_false_roots(x: Inclusion) -> Evidence:
    r"""The equation for λ does not single it out.

    At order 25 the starfish with $\lambda = -4.5$ has a second root near $-9.115$, with $\gamma^2 > 0$. At order 2,
    $w + 0.2/w^3$ with $\lambda = 1$ has no positive root.
    """
    equation = Scheme(x.beside(order=25).fpts)
    roots = [root for root in equation.roots() if root < 0]
    yield Refuted(Holds(len(roots) == 1, "the starfish has one root with γ² > 0"))
    yield Note("its first roots are " + " and ".join(f"{root:.5f}" for root in roots[:2]))
    yield Less(abs(roots[0] - x.lam), abs(roots[1] - x.lam) / 10, "the least root is by far the nearest")
    yield Less(abs(roots[0]), equation.pole, "and lies below the first pole")

    square = Scheme(x.beside("w + 0.2/w^3", 1).fpts)
    second, third = ([root for root in square.section(n).roots() if root > 0] for n in (2, 3))
    yield Refuted(Holds(bool(second), "w + 0.2/w³ has a positive root at order 2"))
    yield Holds(bool(third), "it has one at order 3")
