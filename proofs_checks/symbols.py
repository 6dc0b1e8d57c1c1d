"""The paper's notation, and the two letters that we add to it. Each symbol follows those that its meaning uses."""

from faberkit.claims import Symbol

_ALONE = r"(?<!\\math[a-z][a-z] )(?<!\\mathcal )"  # a letter in the usual font

SYMBOLS = (
    Symbol(
        r"\Omega",
        r"the inclusion: a bounded, simply connected domain in the plane, whose outward normal is $\nu$",
        "transmission-problem",
        pattern=r"\\Omega|\\nu",
    ),
    Symbol(
        r"\lambda",
        r"the contrast $\frac{\sigma_c + \sigma_m}{2(\sigma_c - \sigma_m)}$, where the conductivity is $\sigma_c$ in "
        r"the inclusion and $\sigma_m$ outside it",
        "contrast-range",
        pattern=r"\\lambda|\\sigma_[cm]",
    ),
    Symbol("H", "the background: the potential that there would be with no inclusion", "transmission-problem"),
    Symbol(
        r"\mathcal K^*",
        r"the Neumann–Poincaré operator on $\partial\Omega$, also written $K^*$",
        "neumann-poincare-operator",
        pattern=r"K\^\*",
    ),
    Symbol(
        r"M_{\alpha\beta}",
        r"the real GPTs, $\int_{\partial\Omega} x^\beta (\lambda I - \mathcal K^*)^{-1}[\partial_\nu x^\alpha]\,"
        r"d\sigma$, for multi-indices $\alpha$ and $\beta$",
        "real-gpts",
    ),
    Symbol(
        r"\mathbb N^{(1)}, \mathbb N^{(2)}",
        r"the generalized polarization tensors (GPTs): $\mathbb N^{(1)}_{mn} = \int_{\partial\Omega} z^n "
        r"(\lambda I - \mathcal K^*)^{-1}[\partial_\nu z^m]\,d\sigma$ for $m, n \ge 1$, and $\mathbb N^{(2)}_{mn}$ has "
        r"$\overline{z^m}$ in place of $z^m$",
        "complex-gpts",
        pattern=r"N\}?\^\{\([12j]\)",
    ),
    Symbol(
        r"\Psi, \gamma, a_m",
        r"the exterior map $\Psi(w) = w + a_0 + a_1/w + \cdots$, which takes $|w| > \gamma$ conformally onto the "
        r"outside of $\Omega$; $\gamma$ is the capacity",
        "exterior-map",
        pattern=r"\\Psi|\\gamma|(?<![a-z])a_[\dkmn]",
    ),
    Symbol(
        "F_m, p_{mn}, P",
        r"the Faber polynomials $F_m(z) = \sum_n p_{mn}z^n$, for which $F_m(\Psi(w))$ is $w^m$ plus negative powers; "
        r"and the matrix $P = (p_{mn})_{m,n\ge1}$",
        "faber-generating-function",
        pattern=rf"{_ALONE}F_[\dkmn{{]|p_\{{|(?<!\\)P",
    ),
    Symbol(
        r"\mathbb F^{(1)}, \mathbb F^{(2)}",
        r"the Faber polynomial polarization tensors (FPTs): $\mathbb N^{(1)}$ and $\mathbb N^{(2)}$, with $F_m$ and "
        "$F_n$ in place of $z^m$ and $z^n$",
        "fpts-from-gpts",
        pattern=r"\\mathbb F",
    ),
    Symbol(
        "c_{mn}, C",
        r"the Grunsky coefficients, from $F_m(\Psi(w)) = w^m + \sum_{n\ge1} c_{mn}w^{-n}$; and their matrix",
        "faber-composition",
        pattern=rf"(?<![a-z])c_\{{|{_ALONE}C(?!\^\{{1,)",
    ),
    Symbol(
        r"\mathcal N",
        r"the matrix $\operatorname{diag}(1, 2, 3, \dots)$, so that $t^{\mathcal N} = \operatorname{diag}(t, t^2, "
        r"\dots)$",
        "grunsky-matrix",
    ),
    Symbol(
        "g_{mn}, G",
        r"the symmetrized Grunsky coefficients $\sqrt{n/m}\,c_{mn}/\gamma^{m+n}$; and their matrix, whose norm "
        r"$\|G\|$ is that of an operator on $\ell^2$",
        "symmetrized-grunsky",
        pattern=r"(?<![a-z])g_\{|(?<!\\)G",
    ),
    Symbol(
        "D",
        r"our abbreviation of $\gamma^{\mathcal N}\mathcal N^{1/2}$",
        "fpt-factorization",
        pattern=r"(?<!\\)D(?:\\,)?(?:\^|G|B)|[GB](?:\\,)?D|D =",
    ),
    Symbol(
        "B",
        r"our name for the common factor $I + (1 - 4\lambda^2)(4\lambda^2 I - \overline GG)^{-1}$",
        "common-factor",
        pattern=r"(?<!\\)B",
    ),
    Symbol(
        r"\mathbb N^{(1/2)}",
        r"the quotient $\mathbb N^{(1)}(\mathbb N^{(2)})^{-1}$",
        "modified-gpts-at-extremes",
    ),
    Symbol(
        r"\mathbb F^{(1/2)}",
        r"our name for the same quotient in the Faber basis, $\mathbb F^{(1)}(\mathbb F^{(2)})^{-1}$",
        "grunsky-from-gpts",
    ),
    Symbol(
        r"\mathbb M",
        r"the matrix $(I - \overline{\mathbb N^{(1/2)}}\,\mathbb N^{(1/2)})"
        r"(I - 4\lambda^2\,\overline{\mathbb N^{(1/2)}}\,\mathbb N^{(1/2)})^{-1}$",
        "modified-gpts-at-extremes",
    ),
    Symbol(
        r"\widetilde{\mathbb N}^{(1)}, \widetilde{\mathbb N}^{(2)}",
        r"the modified GPTs, $\mathbb N^{(1/2)}\,\mathbb M\,\mathbb N^{(2)}$ and $\mathbb M\,\mathbb N^{(2)}$",
        "modified-gpts-at-extremes",
        pattern=r"\\widetilde",
    ),
    Symbol(
        r"\mathbb A^{(\pm j)}_{mn}",
        r"the eight real combinations (41) of the entries of $\mathbb F^{(1)}$ and $\mathbb F^{(2)}$, for "
        r"$j = 1, \dots, 4$",
        "eight-combinations",
        pattern=r"\\mathbb A",
    ),
    Symbol(
        r"\Omega_\varepsilon, \gamma_\varepsilon",
        r"the inside of the level curve that $\Psi$ makes of $|w| = \gamma_\varepsilon = \gamma(1 + \varepsilon)$",
        "level-curves",
        pattern=r"\\(?:Omega(?:\^\\delta)?|gamma)_\\varepsilon",
    ),
    Symbol(
        r"\Omega^\delta, \Omega^\delta_\varepsilon",
        r"the copies of $\Omega$ and of $\Omega_\varepsilon$ that are shrunk by the factor $1 - \delta$ towards $a_0$",
        "shrunken-copies",
        pattern=r"\\Omega\^\\delta",
    ),
    Symbol(
        r"G_\varepsilon",
        r"the matrix $G$ of $\Omega_\varepsilon$, which is "
        r"$(1 + \varepsilon)^{-\mathcal N}G\,(1 + \varepsilon)^{-\mathcal N}$",
        "grunsky-scaling",
    ),
    Symbol(r"\rho", r"a radius below $\gamma$ outside which $\Psi$ is still one to one", "enclosed-grunsky-norm"),
    Symbol(r"\delta_{mn}", "1 if $m = n$, and otherwise 0"),
    Symbol(
        r"I, \overline X, X^T",
        "the identity matrix; the conjugate of each entry of a matrix $X$; and its transpose",
        pattern=r"(?<![\\{])I|\\overline ?[A-Z]|\^T",
    ),
)
