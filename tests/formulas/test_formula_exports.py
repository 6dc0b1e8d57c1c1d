"""Each export is given to the program that it is meant for, and must return the formula's value."""

import random
import re
import shlex
import shutil
import subprocess
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import sympy
from sympy.parsing.mathematica import parse_mathematica

from faberkit import formula
from faberkit.formulas import table

TWO = "w + a0 + a1/w + a2/w^2"
REQUESTS = {
    "polynomial": ("faber", (7,), {}),
    "block": ("G", (3,), {}),
    "constant": ("P", (2,), {"map": "w + 1/3"}),
    "zero": ("grunsky", (1, 2), {"map": "w"}),
    "conjugates": ("N1", (1, 2), {"map": "w + a1/w + a2/(3*w^2)", "degree": 3}),
    "fractions": ("N2", (2, 2), {"map": "w + a0 + a1/w"}),
    "tiny": ("faber", (3,), {"map": "w + 1.5e-30/w + 1e25*a2/w^2"}),
    "names": ("grunsky", (2, 3), {"map": "w + N/w + S*C/w^2 + E1/w^3 + (y0 - t1)/w^4"}),
    "functions": ("grunsky", (2, 2), {"map": "w + (sqrt(b) + e*asin(c))/w + (b^c - 2^(1/3)*log(3i)*re(c))/w^3"}),
    "abbreviations": ("order2-a", (1,), {}),
    "real": ("polarization", (), {"map": TWO, "degree": 3}),
    "root": ("extreme-gamma", (), {}),
    "data": ("extreme-a", (5,), {}),
    "angle": ("rotate-N2", (3, 1), {}),
}
LONG = {"long": ("grunsky", (18, 18), {})}
KEYS = [*REQUESTS, pytest.param("long", marks=pytest.mark.slow)]


@cache
def sample(key):
    """A formula, values for its symbols, and its own value there as a flat array."""
    name, indices, options = (REQUESTS | LONG)[key]
    result, rng = formula(name, *indices, **options), random.Random(key)
    values = {s.name: rng.uniform(0.6, 1) + (0 if s.is_real else rng.uniform(-0.5, 0.5) * 1j) for s in result.symbols}
    return result, values, evaluated(result.expr, values)


def evaluated(e, values):
    entries = list(e) if isinstance(e, sympy.MatrixBase) else [e]
    numbers = {s: sympy.sympify(values[s.name]).evalf(30) for s in e.free_symbols}
    return np.array([complex(x.xreplace(numbers).evalf(30)) for x in entries])


def assert_right(found, key):
    np.testing.assert_allclose(np.ravel(found), sample(key)[2], rtol=1e-10, err_msg=key)


def function_name(source):
    return re.search(r"^(?:def|function out =|void|double complex) (\w+)\(", source, re.MULTILINE)[1]


def run(program, *arguments, folder):
    if not shutil.which(program):
        pytest.skip(f"needs the program {program}")
    done = subprocess.run([program, *arguments], cwd=folder, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-2000:]
    return done.stdout


def printed_numbers(text):
    return np.array(text.split(), dtype=float).view(complex)


def python_function(result):
    source, names = result.export("python"), {}
    exec(source, names)
    return names[function_name(source)]


@pytest.mark.parametrize("key", KEYS)
def test_python(key):
    result, values, _ = sample(key)
    assert_right(python_function(result)(**values), key)


def test_python_takes_arrays_and_integers():
    P = python_function(formula("P", 3))([1, 2], 5)
    assert P.shape == (2, 3, 3)
    assert P[1].tolist() == [[1, 0, 0], [-4, 1, 0], [-3, -6, 1]]
    assert python_function(formula("faber", 30, map="w"))(np.array([10])) == pytest.approx([1e30])


def test_a_common_subexpression_is_computed_once():
    source = formula("N2", 2, map="w + a0 + a1/w").export("python")
    assert source.count("np.abs(a1)") == source.count("lam**2") == 1


@pytest.mark.parametrize("key", KEYS)
def test_sympy(key):
    result, values, _ = sample(key)
    assert_right(evaluated(sympy.sympify(result.export("sympy")), values), key)


def test_sympy_reads_the_sums():
    result = formula("N1", 1, 1)
    read = sympy.sympify(result.export("sympy"))
    assert read.free_symbols == set(sympy.symbols("a1 gam lam"))
    assert len(read.atoms(sympy.Sum)) == len(result.expr.atoms(sympy.Sum)) == 1


@pytest.mark.parametrize("key", REQUESTS)
def test_mathematica(key):
    result, values, _ = sample(key)
    source = result.export("mathematica")
    assert not re.search(r"_|\de[-+]?\d|\b[CDKNO]\b", source)
    read = parse_mathematica(source)
    read = sympy.Matrix(read) if source.startswith("{") else sympy.sympify(read)
    for head, function in {"Conjugate": sympy.conjugate, "Abs": sympy.Abs, "Re": sympy.re, "Im": sympy.im}.items():
        read = read.replace(sympy.Function(head), function)
    for head in "N1", "N2":
        read = read.replace(sympy.Function(head), lambda m, n, head=head: sympy.Symbol(f"{head}_{m}_{n}"))
    renamed = {f"sym{name}": x for name, x in values.items()}
    assert_right(evaluated(read, values | renamed), key)


@pytest.mark.slow
@pytest.mark.parametrize("key", KEYS)
def test_c(key, tmp_path):
    result, values, expected = sample(key)
    source, size = result.export("c"), round(len(expected) ** 0.5)
    arguments = [f"{x.real!r} + {x.imag!r}*I" if isinstance(x, complex) else repr(x) for x in values.values()]
    if "void " in source:
        call = f"{function_name(source)}({', '.join([*arguments, 'out'])})"
    else:
        call = f"out[0][0] = {function_name(source)}({', '.join(arguments)})"
    (tmp_path / "main.c").write_text(f"""{source}
#include <stdio.h>
int main(void) {{
    double complex out[{size}][{size}];
    {call};
    for (int m = 0; m < {size}; m++)
        for (int n = 0; n < {size}; n++) printf("%.17g %.17g\\n", creal(out[m][n]), cimag(out[m][n]));
}}
""")
    run("gcc", "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "main.c", "-lm", "-o", "main", folder=tmp_path)
    assert_right(printed_numbers(run(str(tmp_path / "main"), folder=tmp_path)), key)


@pytest.mark.slow
@pytest.mark.parametrize("key", KEYS)
def test_octave(key, tmp_path):
    result, values, _ = sample(key)
    name = function_name(source := result.export("matlab"))
    (tmp_path / f"{name}.m").write_text(source)
    script = (
        "warning('error', 'Octave:language-extension');"  # so that it is MATLAB's language too
        f"x = {name}({', '.join(map(repr, values.values()))}).'; fprintf('%.17g %.17g\\n', [real(x(:)) imag(x(:))].');"
    )
    assert_right(printed_numbers(run("octave-cli", "--norc", "--eval", script, folder=tmp_path)), key)


def test_latex_keeps_two_numbers_apart():
    assert r"2 \cdot 2^{\frac{1}{3}}" in formula("grunsky", 2, 1, map="w + 2^(1/3)/w^2").export("latex")


@pytest.mark.slow
@pytest.mark.parametrize("size", ["10pt", "12pt"])
def test_latex_compiles_and_fits_the_page(size, tmp_path):
    results = [sample(key)[0] for key in REQUESTS | LONG]
    results += [formula(name, *at, **options) for rows in table._SECTIONS.values() for name, at, options in rows]
    results += [
        formula("N2", 1, 1, map=TWO + " + a3/w^3 + a4/w^4", degree=8),
        formula("N1", 2, 3, degree=4),
        formula("N2", 1, 2, terms=3),
        formula("N2", 6, 6, map="w + a0 + a1/w"),
        formula("extreme-a", 10),
        formula("P", 12),
        formula("moment", 5),
        formula("N2", "m", "n", map="w + b + a/w"),
        formula("N1", "m", "n", map="w + a/w"),
        formula("N1", "m", "n", map="w + a/w^d", lam="1/2"),
        formula("F1", "m", "n", map="w + a/w", sigma="k"),
        formula("faber", "m"),
        formula("grunsky", "m", "n"),
        formula("grunsky", 5, "n"),
        formula("P", "m", "m-10"),
        formula("N1", 1, 2, small="a2,a3"),
        formula("error-gamma", 2, map="w + a/w + eps/w^2", small="eps"),
        formula("hashin-shtrikman", map="w + a/w + t/w^3", small="t", real="a,t", gamma=1, sigma="k"),
        formula("polarization", map="w + alpha/w + eps1/w^3", small="eps1", real="alpha,eps1", sigma="kappa"),
        formula("faber", 9, map="w + 0.123456789012345678901234567 + 1e-40/w"),
    ]
    body = "\n".join(result.export("latex") for result in results)
    start = rf"\documentclass[{size}]{{article}} \usepackage{{amsmath}} \begin{{document}}"
    (tmp_path / "all.tex").write_text(f"{start}\n{body}\n\\end{{document}}\n")
    log = run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex", folder=tmp_path)
    assert re.findall("Overfull.*", log) == []
    assert not re.search(r"\\sum\S* *(\\displaybreak\[0\])?\\\\\n", body)  # no line ends with a Σ


@pytest.mark.slow
def test_the_note_of_the_manual_compiles_to_one_page(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (Path(__file__).resolve().parents[2] / "docs" / "formulas.md").read_text("utf-8")
    commands, note = (re.search(f"```{language}\n(.*?)```", page, re.DOTALL)[1] for language in ("sh", "latex"))
    for command in commands.splitlines():
        assert cli(*shlex.split(command)[1:]).status == 0
    (tmp_path / "note.tex").write_text(note)
    log = run("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "note.tex", folder=tmp_path)
    assert "(1 page," in log and "Overfull" not in log
