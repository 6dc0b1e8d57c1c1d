"""The closed forms: their values, their checks, and their refusals."""

import pickle
import re
import shlex
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import Rational, conjugate, pi

from faberkit import ExteriorMap, Formula, InputError, formula
from faberkit.arithmetic import graded
from faberkit.formulas import table, tree, walks
from faberkit.formulas.catalogue import CATALOGUE

a0, a1, a2, a3, z = sympy.symbols("a0 a1 a2 a3 z")
gam, lam = sympy.Symbol("gam", positive=True), sympy.Symbol("lam", real=True)
TWO, FOUR = "w + a0 + a1/w + a2/w^2", "w + a1/w + a2/w^2 + a3/w^3 + a4/w^4"
PERTURBED, ERRORS = "w + a/w + t/w^2", ("lambda", "gamma", "a0", "map")
MIXED = "w + 0.1i + a1/w + 1/(5*w^3)"


def case(name, *indices, slow=False, **options):
    label = "-".join(map(str, [name, *indices, *options.values()])).replace(" ", "")
    return pytest.param(name, indices, options, id=label, marks=[pytest.mark.slow] * slow)


CASES = [
    case("faber", 6),
    case("faber", 5, degree=1, map=MIXED),
    case("P", 4),
    case("P", 30, 27),
    case("P-inverse", 5, 2, map="w + b + 1/(w - c)"),
    case("grunsky", 5, 3),
    case("G", 3, map="w + sqrt(2)*b/w + exp(i*t)/w^2", gamma="2*r"),
    case("gamma-N", 3),
    case("N1", 2, 3, lam="1/2", slow=True),
    case("N2", 2, map="w + a0 + a1/w"),
    case("N2", 1, 2, map=TWO, degree=3),
    case("N1", 1, 1, map=MIXED, terms=1),
    case("F1", 1, 2, map=TWO, sigma=0),
    case("F2", 1, 1, slow=True),
    case("polarization", map="w + a1/w"),
    case("area"),
    case("moment", 2, map=MIXED),
    case("translate-N1", 2, 1, slow=True),
    case("translate-N2", 2, 2, slow=True),
    case("rotate-N1", 1, 2, slow=True),
    case("rotate-N2", 3, 1, slow=True),
    case("scale-N1", 2, 2, slow=True),
    case("scale-N2", 1, 2, slow=True),
    case("extreme-gamma"),
    case("extreme-a", 4),
    case("order2-lambda"),
    case("order2-gamma"),
    case("order2-a", 0),
    case("order2-a", 1),
    case("equivalent-ellipse"),
    case("hashin-shtrikman"),
    case("polya-szego", map="w + a/w"),
    case("N2", 1, 1, map=PERTURBED, gamma=1, small="t", real="a"),
    case("polarization", map="w + (a^2-b^2)/(4*w)", gamma="(a+b)/2", sigma="k", real="a,b"),
    case("N1", 1, 2, small="a2,a3", degree=1, slow=True),
    case("F2", 2, 2, map="w + 0.6/w + t/w^3", gamma=1, lam="sqrt(2)", small="t", degree=3, slow=True),
    case("grunsky", 3, 3, map=PERTURBED, small="t", degree=1, slow=True),
    case("equivalent-ellipse", map="w + t/w^2", degree=4, slow=True),
    case("equivalent-ellipse", map=PERTURBED, gamma=1, small="t", real="a,t", slow=True),
    case("hashin-shtrikman", map="w + a/w + t/w^3", gamma=1, small="t", real="a,t", sigma="k", slow=True),
    case("polya-szego", slow=True),
    case("order2-lambda", map="w + t/w^2", gamma=1, slow=True),
    case("order2-lambda", map=PERTURBED, gamma=1, small="t", real="a,t", slow=True),
    *(case(f"error-{x}", 2, map=PERTURBED, gamma=1, small="t", real="a,t", slow=True) for x in ERRORS),
    case("error-lambda", 2, map="w + t/w^2", degree=6, slow=True),
    case("error-lambda", 2, slow=True),
    case("error-gamma", 3, slow=True),
    case("error-a0", 2, slow=True),
    case("error-map", 2, map=FOUR, slow=True),
    case("error-a0", 3, lam="1e12", slow=True),
    case("N2", 2, 2, map="w + q*gam^3/w^2", terms=1, slow=True),
    case("F2", 2, map="w + exp(i*t)/(4*w)", gamma=100, slow=True),
    case("error-lambda", 4, lam=-2, slow=True),
    case("N1", 2, 3, degree=3, slow=True),
    case("N2", 1, 1, degree=5, slow=True),
    case("N1", 2, 1, terms=2, slow=True),
    case("F2", 4, 4, terms=1, slow=True),
    case("N2", 3, map=MIXED, degree=4, lam=3, gamma="1.5", slow=True),
    case("N2", 2, 1, map=TWO, terms=3, lam=-2, slow=True),
    case("N1", 3, map="w + 2 + b/(w - 0.5)", lam="-1/2", slow=True),
    case("polarization", map=FOUR, degree=4, slow=True),
    case("moment", 4, slow=True),
    case("extreme-a", 10, slow=True),
    case("grunsky", 20, 20, slow=True),
    case("N2", 1, 1, map=FOUR, degree=8, slow=True),
    case("N2", 1, 1, map=TWO, degree=2, engine="mpmath", slow=True),
]


def spoiled(result):
    """With the last term of its longest entry off by a thousandth."""
    body = result._body
    entry = max((x for row in body.entries for x in row if x != tree.ZERO), key=tree.terms)
    *kept, last = entry.args if entry.head == "+" else [entry]
    wrong = tree.plus([*kept, tree.times(Fraction(1001, 1000), [(last, 1)])])
    entries = tuple(tuple(wrong if x is entry else x for x in row) for row in body.entries)
    return Formula(result._request, replace(body, entries=entries))


def test_every_formula_has_a_case():
    assert {param.values[0] for param in CASES} == set(CATALOGUE)


@pytest.mark.parametrize(("name", "indices", "options"), CASES)
def test_the_check_passes_the_formula_and_fails_a_spoiled_one(name, indices, options):
    result = formula(name, *indices, **options)
    assert result.check(), result.check()
    assert not spoiled(result).check()


def test_the_check_sees_a_lost_conjugate(monkeypatch):
    monkeypatch.setattr(graded.Graded, "conj", lambda self, x: x)
    assert not formula("N2", 1, 1, map=TWO, degree=2).check()
    assert not formula("N2", 2, 1, lam="1/2").check()


@pytest.mark.slow
def test_a_series_needs_its_whole_section(monkeypatch):
    right, steps_used = formula("N2", 1, 1, map=FOUR, degree=8), walks.steps_used
    for size, is_enough in (8, False), (12, True), (20, True):
        monkeypatch.setattr(walks, "steps_used", lambda *job, size=size: steps_used(*job)[:size, :size])
        result = formula("N2", 1, 1, map=FOUR, degree=8)
        assert (str(result) == str(right)) == is_enough == result.check().passed


def test_a_route_that_leaves_too_few_digits_decides_nothing(monkeypatch):
    recipe = CATALOGUE["grunsky"]
    rough = replace(recipe, route=lambda *job: replace(recipe.route(*job), digits=2))
    monkeypatch.setitem(CATALOGUE, "grunsky", rough)
    check = formula("grunsky", 2, 3).check()
    assert (check.passed, check.undecided, check.digits) == (False, True, 2) and str(check).startswith("UNDECIDED")


def test_the_check_measures_the_order():
    assert formula("N2", 1, 1, map="w + a1/w", degree=2).check().order == pytest.approx(4, abs=0.01)
    assert formula("N2", 1, 1, map="w + a1/w", terms=2).check().order == pytest.approx(5, abs=0.01)


def test_known_values():
    assert formula("faber", 2).expr.expand() == z**2 - 2 * a0 * z + a0**2 - 2 * a1
    assert formula("grunsky", 12, 12, map="w + 0.5/w").expr == Rational(1, 4096)
    assert formula("N2", 1, 1, map="w + 0.5/w", gamma=1, sigma=3).expr == 8 * pi / 5
    assert formula("N2", 3, 3, map="w").expr == 6 * pi * gam**6 / lam
    assert formula("area", map="w + a1/w", gamma=1).expr.expand() == pi - pi * a1 * conjugate(a1)
    assert formula("polarization", map="w", gamma=2).expr == 4 * pi / lam * sympy.eye(2)


def test_it_reads_well():
    assert str(formula("grunsky", 3, 4)) == "c_3_4 = 3*(a6 + a1*a4 + 2*a2*a3 + a1^2*a2)"
    assert str(formula("N2", 1, 1, map="w + a1/w", degree=2)) == (
        "N2_1_1 = 2*pi*gam^2/lam + pi*|a1|^2*(1 - 4*lam^2)/(2*gam^2*lam^3) + O(|a|^3)"
    )
    assert max(map(len, str(formula("faber", 10)).splitlines())) <= 100


def test_n2_is_hermitian_for_complex_symbols():
    N2 = formula("N2", 3, map=TWO, degree=3).expr
    assert (N2 - N2.H).expand() == sympy.zeros(3)
    assert (N2 - N2.T).expand() != sympy.zeros(3)


def test_a_series_is_the_expansion_of_the_exact_formula():
    t = sympy.Symbol("t", positive=True)
    exact = formula("N1", 2, 2, map="w + a0 + a1/w", gamma=1, lam=2).expr.subs(a1, t)
    series = formula("N1", 2, 2, map="w + a0 + a1/w", gamma=1, lam=2, degree=6).expr.subs(a1, t)
    assert sympy.expand(exact.series(t, 0, 7).removeO() - series) == 0


COEFFICIENTS = st.lists(st.sampled_from(["0", "1/3", "-2i", "1 + i", "b", "c", "b*c", "b - 1"]), min_size=1, max_size=4)


@given(COEFFICIENTS, st.integers(1, 4), st.integers(1, 4), st.sampled_from(["flint", "mpmath"]))
def test_formulas_agree_with_the_exterior_map(a, m, n, engine):
    psi = ExteriorMap.from_coefficients(a, "gam")
    assert sympy.expand(formula("grunsky", m, n, map=psi, engine=engine).expr - psi.grunsky(m, n)) == 0
    assert sympy.expand(formula("faber", m, map=psi, engine=engine).expr - psi.faber(m)) == 0
    assert sympy.expand(formula("P-inverse", m, n, map=psi).expr - psi.P_inverse(4)[m - 1, n - 1]) == 0


def test_expressions_are_in_sympys_own_form():
    """`==` compares structure, so a product in another order would differ."""
    for e in formula("grunsky", 6, 6).expr, formula("N2", 3, 3, lam="1/2").expr, ExteriorMap.generic(11).grunsky(6, 6):
        products = e.atoms(sympy.Mul)
        assert len(products) > 5
        assert all(x == x.func(*x.args[::-1]) for x in products | e.atoms(sympy.Add))


def test_a_notebook_shows_mathematics_unless_it_is_huge():
    small, huge = formula("grunsky", 2, 2), formula("faber", 16)
    assert "c_{22} &= 2 a_{3} + a_{1}^{2}" in small._repr_latex_()
    assert huge._repr_latex_() is None
    assert "915 terms" in repr(huge)
    assert sympy.sympify(small) == 2 * a3 + a1**2


def test_results_pickle():
    result = formula("N2", 2, map=MIXED, degree=2, gamma="r")
    assert pickle.loads(pickle.dumps(result)).export("python") == result.export("python")


def test_the_table_in_the_manual_is_current():
    page = Path(__file__).resolve().parents[2] / "docs" / "formula-table.md"
    assert page.read_text("utf-8") == table.page(), "run: python -m faberkit.formulas.table > docs/formula-table.md"


@pytest.mark.parametrize(
    "arguments",
    [
        "grunsky 60 60",
        "faber 200",
        "P-inverse 100",
        "extreme-a 150",
        "N1 40 40 --lambda 1/2",
        "N2 1 1 --degree 30",
        f"N2 1 1 --map '{FOUR}' --degree 40",
        f"N2 1 1 --map '{FOUR}' --terms 4",
        "C 200 --map 'w + 1/(w - 0.5)'",
    ],
)
def test_a_large_request_is_refused_before_any_work(cli, monkeypatch, arguments):
    monkeypatch.setattr(graded.Graded, "product", lambda *factors: pytest.fail("the work was started"))
    run = cli("formula", *shlex.split(arguments))
    assert (run.status, run.out) == (2, "")
    assert re.search(r"too large: .*\d terms.*Ask for `", run.err)


@pytest.mark.slow
def test_the_smaller_request_is_answered(cli):
    offer = re.search("`(.*)`", cli("formula", "N2", 1, 1, "--map", TWO, "--terms", 20).err)[1]
    assert cli("formula", *offer.split(), "--map", TWO).status == 0


@pytest.mark.parametrize(("name", "indices"), [("grunsky", (9, 12)), ("faber", (12,)), ("P", (8,)), ("grunsky", (5,))])
def test_the_estimate_for_generic_coefficients_is_exact(name, indices):
    result = formula(name, *indices)
    assert CATALOGUE[name].size(result._request).terms == result.terms


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("grunski 1 1", "is it grunsky"),
        ("faber", "faber M"),
        ("faber 1e9", "from 0 to 200"),
        ("grunsky 0 1", "from 1 to 200"),
        ("faber 2 --terms 2", "takes no terms"),
        ("faber 2 --map 'w + z/w'", "z is the variable"),
        ("faber 2 --map kite", "formula in w"),
        ("faber 2 --map '2*w'", "must have the form"),
        ("faber 2 --map 'w + print(7)'", "not one of the functions"),
        ("faber 2 --format fortran", "one of text"),
        ("extreme-a 2 --lambda 1", "only at λ = ±1/2"),
        ("N2 1 1 --lambda 0.3", "1/2 ≤ |λ|"),
        ("N2 1 1 --degree 2 --terms 2", "one of the two"),
        ("N2 1 1 --gamma n", "another meaning"),
        ("N2 1 1 --format c", "which coefficients are present"),
        (f"N2 1 1 --map '{TWO}'", "Ask for a series"),
        ("N2 1 1 --map 'w + 2/w' --gamma 1", "not univalent"),
        ("area --map 'w + 0.6/w^2' --gamma 1", "simple curve"),
        ("G 1 --map 'w + gam/w' --gamma 2", "holds gam"),
        ("N2 1 1 --map 'w + a/w' --small t", "the symbols here are: a"),
        ("N2 1 1 --map 'w + e/w^2' --small e", "Euler"),
        ("N2 1 1 --map 'w + t/w + 0.1/w^2' --small t", "only about an ellipse"),
        ("N2 1 1 --map 'w + 1.5/w + t/w^2' --gamma 1 --small t", "not univalent"),
        ("N2 1 1 --map 'w + t/w' --small t --terms 2", "one of the two"),
        ("N2 1 1 --sigma w", "two meanings"),
        ("C 2 --map 'w + 1e400/w' --format python", "range of a double"),
    ],
)
def test_bad_requests_name_their_cause(cli, arguments, cause):
    run = cli("formula", *shlex.split(arguments))
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_indices_are_whole_numbers():
    assert formula("faber", np.int64(1)).terms == 2
    with pytest.raises(InputError, match="whole number"):
        formula("faber", 1.5)


def test_the_command(cli, tmp_path):
    assert all(name in cli("formula").out for name in CATALOGUE)
    found = cli("formula", "N2", 1, 1, "--map", "w + a1/w", "--degree", 2, "--check", "--json").json
    assert found["symbols"] == ["a1", "gam", "lam"]
    assert found["remainder"] == {"variable": "a", "order": 3}
    assert found["check"]["passed"] is True
    assert cli("formula", "faber", 2, "-o", tmp_path / "faber_2.m").status == 0
    assert (tmp_path / "faber_2.m").read_text().startswith("function out = faber_2(z, a0, a1)")
    assert cli("formula", "faber", 2, "-o", tmp_path / "mine.m").status == 0
    assert (tmp_path / "mine.m").read_text().startswith("function out = mine(")
    run = cli("formula", "faber", 2, "-o", tmp_path / "my-faber.m")
    assert run.status == 0 and "rename" in run.err


def test_a_failed_check_exits_with_1_and_writes_nothing(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(graded.Graded, "conj", lambda self, x: x)
    run = cli("formula", "area", "--map", TWO, "--check", "-o", tmp_path / "area.py")
    assert (run.status, list(tmp_path.iterdir())) == (1, [])
    assert "FAILED" in run.err
