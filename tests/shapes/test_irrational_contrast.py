"""A contrast such as sqrt(2), in every command and to all the digits asked."""

import copy
import pickle
from fractions import Fraction

import mpmath
import pytest
import sympy

import faberkit
from faberkit.arithmetic.balls import balls
from faberkit.shapes.contrast import read_contrast

ELLIPSE = "w + 0.2/w"


@pytest.mark.parametrize("certify", [False, True])
@pytest.mark.parametrize("given", [{"lam": "sqrt(2)"}, {"sigma": "(2*sqrt(2) + 1)/(2*sqrt(2) - 1)"}])
def test_the_disk_has_all_the_digits(given, certify):
    found = faberkit.gpts("w", order=1, digits=1000, method="grunsky", certify=certify, **given)
    with mpmath.workdps(1100):
        error = abs(found.N2[0, 0] - mpmath.pi * mpmath.sqrt(2))
        assert found.digits >= 1000 and error < mpmath.mpf(10) ** -1000
        assert not certify or error <= found.radius.N2[0, 0]


def test_a_ball_holds_the_constant_past_its_rounding():
    lam = read_contrast("sqrt(2)")
    with balls(3000) as ring:
        low, high = ring.interval(ring(lam))
    assert low**2 < 2 < high**2 and not low <= lam <= high


def test_cancellation_and_a_contrast_near_one_half_lose_nothing():
    assert abs(read_contrast("(sqrt(2) + 1e900) - 1e900") ** 2 - 2) < Fraction(1, 10**1190)
    gap = (read_contrast("1/2 + sqrt(2)*1e-900") - Fraction(1, 2)) * 10**900
    assert abs(gap**2 - 2) < Fraction(1, 10**1190)
    assert repr(read_contrast("sqrt(4)")) == "Fraction(2, 1)"


def test_it_keeps_its_name():
    lam = read_contrast(sigma="2 pi")
    assert 0.5 < lam < 0.7 and " " not in str(lam)
    assert {str(x) for x in (pickle.loads(pickle.dumps(lam)), copy.deepcopy(lam), read_contrast(str(lam)))} == {
        str(lam)
    }
    assert faberkit.ExteriorMap("w").gpts(1, lam="sqrt(2)")[1][0] == sympy.sqrt(2) * sympy.pi


@pytest.mark.parametrize("file", ["data.json", "data.csv"])
def test_files_note_it(cli, tmp_path, file):
    assert cli("forward", ELLIPSE, "--lambda", "-sqrt(2)", "--order", 3, "-o", tmp_path / file).status == 0
    assert str(faberkit.read_gpts(tmp_path / file).lam) == "-sqrt(2)"
    assert cli("recover", tmp_path / file, "--json").json["lambda"].startswith("-1.41421356237309504880")
    low, high = cli("recover", tmp_path / file, "--lambda", "-sqrt(2)", "--certify", "--json").json["lambda_interval"]
    assert Fraction(high) ** 2 < 2 < Fraction(low) ** 2


@pytest.mark.parametrize(
    "arguments",
    [
        ("potential", ELLIPSE, "--at", 3),
        ("sweep", ELLIPSE, "--order", 1, "--jobs", 1),
        ("simulate", ELLIPSE, "--sources", "circle 6 4", "-o", "measured.json"),
        ("compare", ELLIPSE, "--orders", 2, "--noise", 0, "--methods", "formula", "--trials", 1),
        ("verify", "gpt-factorization", "--shape", ELLIPSE, "--digits", 10, "--jobs", 1),
        ("explain", "lemma-4.1", "--shape", ELLIPSE, "--digits", 10),
        ("formula", "N2", 1, 1, "--map", "w + a/w", "--check"),
    ],
    ids=lambda arguments: arguments[0],
)
def test_every_command_takes_it(cli, arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = cli(*arguments, "--sigma", "sqrt(2)")
    assert run.status == 0, run.err
    assert max(map(len, run.out.split()), default=0) < 200  # the rounded fraction is never shown


def test_a_range_may_end_at_it(cli):
    found = cli("sweep", "disk", "--lambda", "sqrt(2):3*sqrt(2):3", "--order", 1, "--jobs", 1, "--json").json
    assert [case["lambda"] for case in found["cases"]] == ["sqrt(2)", "2*sqrt(2)", "3*sqrt(2)"]
