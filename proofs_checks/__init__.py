"""The paper of Choi, Helsing, Kang and Lim, claim by claim: one module for each subsection, in its order."""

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
