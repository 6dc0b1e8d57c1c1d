"""Formulas in a general index: against the recursions, and in each program that they are exported to."""

import pickle
import random
import re
import shlex
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.parsing.mathematica import parse_mathematica

from faberkit import ExteriorMap, Formula, InputError, formula
from faberkit.formulas import tree
from faberkit.formulas.general import entries, proofs

ELLIPSE, ANY_D, SHIFTED = "w + a/w", "w + a/w^d", "w + b + a/w^d"
CASES = {
    "chebyshev": ("faber m", {"map": "w + b + a/w"}),
    "faber-d": ("faber m", {"map": SHIFTED}),
    "faber-any": ("faber m", {}),
    "p-d": ("P m n", {"map": ANY_D}),
    "p-shifted": ("P m n", {"map": "w + b + a/w^2"}),
    "p-disk": ("P m n", {"map": "w + b"}),
    "p-diagonal": ("P m m-2", {}),
    "p-any": ("P m n", {}),
    "inverse-d": ("P-inverse m n", {"map": ANY_D}),
    "inverse-shifted": ("P-inverse m n", {"map": SHIFTED}),
    "inverse-diagonal": ("P-inverse n+3 n", {}),
    "inverse-any": ("P-inverse m n", {}),
    "c-ellipse": ("grunsky m n", {"map": ELLIPSE}),
    "c-deltoid": ("grunsky m n", {"map": "w + 0.3i/w^2"}),
    "c-d": ("grunsky m n", {"map": ANY_D}),
    "c-row": ("grunsky 2 n", {}),
    "c-column": ("grunsky m 4", {}),
    "c-any": ("grunsky m n", {}),
    "g-diagonal": ("G m m", {"map": "w + a/w^3"}),
    "area": ("area", {"map": ANY_D}),
    "f2": ("F2 m m", {"map": ELLIPSE}),
    "f1-sigma": ("F1 m n", {"map": ELLIPSE, "sigma": "k", "real": "a"}),
    "f1-extreme": ("F1 m n", {"lam": "1/2"}),
    "f2-extreme": ("F2 m n", {"sigma": 0}),
    "n1": ("N1 m n", {"map": ELLIPSE}),
    "n2": ("N2 m n", {"map": ELLIPSE}),
    "n2-diagonal": ("N2 m m", {"map": ELLIPSE}),
    "n2-disk": ("N2 m n", {"map": "w + b"}),
    "n2-shifted": ("N2 m n", {"map": "w + b + a/w"}),
    "n1-d": ("N1 m n", {"map": ANY_D, "lam": "1/2"}),
    "n2-d": ("N2 m n", {"map": ANY_D, "lam": "-1/2"}),
}
QUICK = {"chebyshev", "p-d", "c-d", "c-row", "f2"}
KEYS = [pytest.param(key, marks=[] if key in QUICK else [pytest.mark.slow]) for key in CASES]
PROVED = {"chebyshev", "faber-d", "p-d", "p-diagonal", "inverse-d", "inverse-diagonal", "c-ellipse", "c-row"}
PLACES = [{"m": 5, "n": 2, "d": 2}, {"m": 4, "n": 4, "d": 1}, {"m": 3, "n": 5, "d": 3}, {"m": 4, "n": 2, "d": 2}]
PLACES += [{"m": 3, "n": 1, "d": 1}]
VECTOR = [sympy.Rational(k + 2, 9) - sympy.I / (k + 3) for k in range(5)]


@cache
def general(key):
    words, options = CASES[key]
    return formula(*words.split(), **options)


@cache
def samples(key):
    """Values of the symbols, each with the value there of the formula that the recursions give for those numbers."""
    (words, options), rng, found = CASES[key], random.Random(key), []
    name, *indices = words.split()
    for place in PLACES:
        values = {x: sympy.Rational(rng.randint(20, 60), 100) for x in ("a", "b", "z")}
        values = {x: y if x in options.get("real", "") else y - sympy.I / 3 for x, y in values.items()}
        values |= {"gam": sympy.Rational(3, 2), "lam": sympy.Rational(-4, 5), "k": sympy.Rational(7, 2)} | place
        values |= {f"a{k}": x for k, x in enumerate(VECTOR)}
        psi = options.get("map", "w + a0 + a1/w + a2/w^2 + a3/w^3 + a4/w^4").replace("^d", f"^{place['d']}")
        at = [int(sympy.sympify(index, place)) for index in indices]
        e = formula(name, *at, **options | {"map": psi}).expr
        expected = complex(e.xreplace({s: values[s.name] for s in e.free_symbols}))
        found.append(({s.name: values[s.name] for s in general(key).symbols}, expected))
    return found


def assert_right(found, key):
    np.testing.assert_allclose(found, [expected for _, expected in samples(key)], rtol=1e-11, atol=1e-13)


def evaluated(e, values):
    e = e.subs({s: values[s.name] for s in e.free_symbols if s.name in "mnd"})
    while e.has(sympy.Sum):  # from the outside in, since the inner limits hold the outer letters
        outermost = next(x for x in sympy.preorder_traversal(e) if isinstance(x, sympy.Sum))
        *inner, (k, first, last) = outermost.limits
        term = sympy.Sum(outermost.function, *inner) if inner else outermost.function
        e = e.xreplace({outermost: sympy.Add(*(term.subs(k, j) for j in range(first, last + 1)))})
    e = e.replace(sympy.Function("a"), lambda k: VECTOR[k] if k < len(VECTOR) else 0).doit()
    return complex(e.xreplace({s: values[s.name] for s in e.free_symbols}))


def numbers(values):
    return [x if isinstance(x, int) else float(x) if x.is_real else complex(x) for x in values.values()]


def takes_a_vector(key):
    return "the vector a" in general(key).export("python")


@pytest.mark.parametrize("key", KEYS)
def test_the_check_passes_the_formula_and_fails_a_spoiled_one(key):
    result = general(key)
    check = result.check()
    assert check, check
    assert ("also proved" in check.proof) == (key in PROVED)
    wrong = tree.times(Fraction(1001, 1000), [(result._body.entries[0][0], 1)])
    assert not Formula(result._request, replace(result._body, entries=((wrong,),))).check()


@pytest.mark.slow
@pytest.mark.parametrize("key", sorted(PROVED))
def test_a_wrong_formula_is_not_proved(key, monkeypatch):
    request = general(key)._request  # before the patches, or the cache would keep a wrong formula for other tests
    for shape in entries.Hypocycloid, entries.AnyMap:
        for method in "faber", "p", "p_inverse", "grunsky":
            right = getattr(shape, method)
            monkeypatch.setattr(shape, method, lambda self, *at, right=right: right(self, *at).times(at[-1]))
    weight = entries.Hypocycloid.weight
    monkeypatch.setattr(entries.Hypocycloid, "weight", lambda self, m, k: weight(self, m, k) * (-1) ** k)
    assert proofs.proved(request) is False


@pytest.mark.slow
@pytest.mark.parametrize(("indices", "psi"), [((3, 4), ANY_D), ((40, "n"), "w + a/w^2")])
def test_the_check_goes_on_to_entries_that_are_not_zero(indices, psi):
    result = formula("grunsky", *indices, map=psi)
    assert result.check()
    assert not Formula(result._request, replace(result._body, entries=((tree.ZERO,),))).check()


@settings(max_examples=15)
@given(st.integers(1, 30), st.integers(1, 30), st.integers(1, 6))
def test_the_binomial_sums_agree_with_the_recursions(m, n, d):
    n += -(m + n) % (d + 1)  # where c_mn need not vanish
    psi, values = ExteriorMap(f"w + 3/w^{d}"), {"m": m, "n": n, "d": d, "a": 3}
    assert evaluated(general("c-d").expr, values) == complex(psi.grunsky(m, n))


@pytest.mark.parametrize("key", KEYS)
def test_python(key):
    names, vector = {}, [[complex(x) for x in VECTOR]] * takes_a_vector(key)
    exec(general(key).export("python", "f"), names)
    assert_right([names["f"](*numbers(values), *vector) for values, _ in samples(key)], key)


@pytest.mark.slow
@pytest.mark.parametrize("key", CASES)
def test_sympy(key):
    result = general(key)
    assert_right([evaluated(result.expr, values) for values, _ in samples(key)], key)
    read = sympy.sympify(result.export("sympy"))
    for values, expected in samples(key)[-1 if read.has(sympy.Derivative) else 0 :]:  # SymPy differentiates slowly
        assert evaluated(read, values) == pytest.approx(expected, rel=1e-11)


def test_mathematica():
    assert general("p-d").export("mathematica").endswith("Mod[m - n, d + 1] == 0 && m - n >= 0}}, 0]")
    for key in CASES:
        assert not parse_mathematica(general(key).export("mathematica")).has(sympy.Symbol("when"))


def printed(program, *arguments, folder):
    if "/" not in program and not shutil.which(program):
        pytest.skip(f"needs the program {program}")
    done = subprocess.run([program, *arguments], cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr[-2000:]
    return np.array(done.stdout.split(), dtype=float).view(complex)


@pytest.mark.slow
def test_octave(tmp_path):
    script = ["warning('error', 'Octave:language-extension');"]
    for at, key in enumerate(CASES):
        (tmp_path / f"f{at}.m").write_text(general(key).export("matlab", f"f{at}"))
        vector = [f"[{', '.join(repr(complex(x)) for x in VECTOR)}]"] * takes_a_vector(key)
        for values, _ in samples(key):
            call = f"f{at}({', '.join([*map(repr, numbers(values)), *vector])})"
            script.append(f"x = {call}; fprintf('%.17g %.17g\\n', real(x), imag(x));")
    (tmp_path / "all_of_them.m").write_text("\n".join(script))
    found = printed("octave-cli", "--norc", "all_of_them.m", folder=tmp_path)
    for key, row in zip(CASES, found.reshape(len(CASES), -1), strict=True):
        assert_right(row, key)


@pytest.mark.slow
@pytest.mark.parametrize("key", CASES)
def test_c(key, tmp_path):
    def literal(x):
        return f"{x.real!r} + {x.imag!r}*I" if isinstance(x, complex) else repr(x)

    vector = [f"(double complex[]){{{', '.join(literal(complex(x)) for x in VECTOR)}}}, 5"] * takes_a_vector(key)
    calls = (f"show(f({', '.join([*map(literal, numbers(values)), *vector])}));" for values, _ in samples(key))
    (tmp_path / "main.c").write_text(f"""{general(key).export("c", "f")}
#include <stdio.h>
static void show(double complex x) {{ printf("%.17g %.17g\\n", creal(x), cimag(x)); }}
int main(void) {{ {" ".join(calls)} }}
""")
    flags = "-std=c99 -pedantic -Wall -Wextra -Werror main.c -lm -o main"
    printed("gcc", *flags.split(), folder=tmp_path)
    assert_right(printed(str(tmp_path / "main"), folder=tmp_path), key)


def test_they_read_well():
    assert str(formula("faber", "m", map=ELLIPSE)) == "F_m = 2*a^(m/2)*T(m, z/(2*sqrt(a)))"
    assert str(general("c-ellipse")) == "c_m_n = a^m*delta(m, n)"
    assert str(general("p-diagonal")) == "p_m_(m-2) = m*(m - 1)*a0^2/2 - m*a1"
    assert general("p-diagonal").notes == ("it holds for all whole numbers m >= 3",)
    assert str(pickle.loads(pickle.dumps(general("c-any")))) == str(general("c-any"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("N2 m n", "With a letter, there are"),
        ("F2 m m --map 'w + a/w^2'", "--small give series"),
        ("extreme-a m", "takes numbers"),
        ("P n", "`P m n`"),
        ("grunsky m n --degree 2", "a series takes numbers"),
        ("grunsky m m --map 'w + m/w'", "two meanings"),
        ("grunsky d d --map 'w + a/w^d'", "two meanings"),
        ("faber 2 --map 'w + a/w + b/w^d'", "only as in"),
        ("G 2 n --map 'w + p/w + q/w^2' --gamma a", "stands for the coefficients"),
        ("faber 2*m", "a letter, or a shift"),
        ("faber i", "another meaning"),
        ("faber m*n", "a letter, or a shift"),
        ("P m m-500 --check", "too high to check"),
        ("F2 m m --map 'w + 2/w' --gamma 1", "not univalent"),
    ],
)
def test_where_there_is_no_formula_it_says_what_is_on_offer(cli, arguments, cause):
    run = cli("formula", *shlex.split(arguments))
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_the_condition_for_a_shape_is_that_of_the_map_typed():
    assert formula("area", map="w + b/w^(n-1)", gamma="r").notes[-1].endswith("|b|*(n - 1) <= r^n")


@pytest.mark.parametrize("arguments", [("faber", "m", "--map", "w + T/w"), ("F2", "m", "n", "--map", "w + delta/w")])
def test_a_symbol_may_not_have_the_name_of_a_function_beside_it(cli, arguments):
    assert "something else" in cli("formula", *arguments).err


@pytest.mark.parametrize("key", ["faber", "grunsky"])
def test_a_function_may_not_hide_one_that_it_calls(key):
    result = formula(key, *"mn"[: 1 + (key == "grunsky")])
    for called in set(re.findall(r"(\w+)\(", re.sub("%.*", "", result.export("matlab", "f")))) - set("faAB"):
        with pytest.raises(InputError, match="cannot name"):
            result.export("matlab", called)


def test_the_chebyshev_form_says_that_it_leaves_out_the_disk():
    assert "for a disk" in formula("faber", "m", map="w + a/w").notes[-1]
    assert "for a disk" not in formula("faber", "m", map="w + 0.5/w").notes[-1]
