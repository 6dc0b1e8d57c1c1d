"""The paper of Choi, Helsing, Kang and Lim: a folder for each section, and a module for each statement."""

from faberkit.claims import Paper
from proofs_checks.extensions import scenes
from proofs_checks.figures import FIGURES
from proofs_checks.section_1 import scope
from proofs_checks.section_2 import faber_polynomials, grunsky_coefficients, measurements, transmission_problem
from proofs_checks.section_3 import earlier_methods, extreme_conductivity, lemma_3_1, shape_derivative, theorem_3_2
from proofs_checks.section_4 import (
    any_contrast,
    any_gpts,
    lemma_4_1,
    lemma_4_3,
    section_tails,
    theorem_4_2,
    theorem_4_4,
    theorem_4_4_listed_data,
    theorem_4_4_roots,
    truncation_error,
)
from proofs_checks.section_5 import (
    domains,
    lemma_5_3,
    lemma_5_4,
    lemma_5_5,
    lemma_5_6,
    lemma_5_7,
    level_curves,
    operator_norms,
    proposition_5_8,
    theorem_5_1,
    theorem_5_1_limits,
    theorem_5_2,
)
from proofs_checks.section_6 import examples, figure_2, finite_sections, shapes, steps
from proofs_checks.section_7 import argument, survey
from proofs_checks.symbols import SYMBOLS

SECTIONS = {
    "1": "Introduction",
    "2.1": "The transmission problem and its GPTs",
    "2.2": "Faber polynomials and the FPTs",
    "2.3": "Grunsky coefficients",
    "3.1": "Extreme conductivity",
    "3.2": "Perturbation and optimization",
    "4.1": "The factorizations",
    "4.2": "The inversion formulas",
    "5": "Lipschitz inclusions",
    "5.1": "Monotonicity",
    "5.2": "The limit argument",
    "6.1": "The reconstruction scheme",
    "6.2": "The examples",
    "7": "The open question",
    "A": "Our extensions, which are not in the paper: coatings and clusters",
}

# The label of each equation, in the order of their numbers. (59) has none.
_EQUATIONS = """
    transmission scattered2 def:NN conformal:Psi eqn:Fabergenerating Faberrecursion Fm:pmn FPN eqn:Grunsky:sym1 GC:recur
    g eqn:g:sym mat:G:ep GGG eqn:matrix BC:zero FPT:direct1 FPT:direct2 Om:deform eqn:GPT:asymp
    cond_eqn1 cond_eqn2 FPT:factor FPNP inititalP def:P pnonep pntwop commonfactor def:tildeNN
    Nhalf Cformula Cformula2 lambda:GPTs conformal:GPTs gammatwoNN gammasquare center monotone1 monotone2
    def:oper:A Om:delta:def conformal:Psi_delta shrinking Omega:inclu Omega:conv:ep eF Gep:expression
    G_scaling_invariant deF
    lim:F:delta G:l2 eqn:l2norm:ineq ineq:Grunsky gnorm Gineq S1bound dct (59) F_lim_ep
    limit_order AA_inequa I:eqn1 lambda_eqn ordGPTs
"""

NUMBERS = {f"equation-{n}": label for n, label in enumerate(_EQUATIONS.split(), 1)} | {
    "definition-1": "def:NN",
    "definition-2": "FPT",
    "lemma-3.1": "thm:FPT",
    "theorem-3.2": "thm:exact0",
    "lemma-4.1": "lemma:FPT:factor",
    "theorem-4.2": "Factorization:smooth",
    "lemma-4.3": "lemma:tildeN2",
    "theorem-4.4": "conformalrecovery",
    "theorem-5.1": "conformal2GPT",
    "theorem-5.2": "thm:recovery:Lip",
    "lemma-5.3": "monotonicity",
    "lemma-5.4": "diagonalmonotone",
    "lemma-5.5": "lemma:F:delta",
    "lemma-5.6": "GGbound",
    "lemma-5.7": "GepsilonG_bound",
    "proposition-5.8": "lim:F:ep",
    "example-1": "Ex1",
    "example-2": "Ex2",
    "example-3": "Ex3",
    "example-4": "Ex4",
}

PAPER = Paper(
    key="chkl",
    title="Inverse problem for a planar conductivity inclusion",
    authors=("Doosung Choi", "Johan Helsing", "Sangwoo Kang", "Mikyoung Lim"),
    citation=(
        "D. Choi, J. Helsing, S. Kang and M. Lim, Inverse problem for a planar conductivity inclusion, "
        "SIAM Journal on Imaging Sciences 16 (2023), 969–995, doi:10.1137/22M1522395"
    ),
    sections=SECTIONS,
    numbers=NUMBERS,
    contents={
        "1": [scope],
        "2.1": [transmission_problem, measurements],
        "2.2": [faber_polynomials],
        "2.3": [grunsky_coefficients],
        "3.1": [extreme_conductivity, lemma_3_1, theorem_3_2],
        "3.2": [shape_derivative, earlier_methods],
        "4.1": [lemma_4_1, theorem_4_2, section_tails, any_contrast],
        "4.2": [lemma_4_3, theorem_4_4, theorem_4_4_listed_data, theorem_4_4_roots, truncation_error, any_gpts],
        "5": [domains, theorem_5_1, theorem_5_2],
        "5.1": [lemma_5_3, lemma_5_4],
        "5.2": [level_curves, lemma_5_5, operator_norms, lemma_5_6, lemma_5_7, proposition_5_8, theorem_5_1_limits],
        "6.1": [finite_sections, steps],
        "6.2": [shapes, figure_2, examples],
        "7": [argument, survey],
        "A": [scenes],
    },
    main={
        "Theorem 4.2": ("gpt-factorization", "gpt-factorization-proof"),
        "Theorem 4.4": ("lambda-constraint", "inversion-formulas", "inversion-proof"),
        "Theorem 5.1": ("lipschitz-factorization",),
        "Theorem 5.2": ("lipschitz-recovery",),
    },
    figures=FIGURES,
    symbols=SYMBOLS,
)
