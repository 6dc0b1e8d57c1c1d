"""A file that the release wrote opens whole. The values are checked against closed forms and reference values."""

import json
from fractions import Fraction

import numpy as np
import pytest
import released
from measures import agreement, matrices, reference
from released import FILES, run

import faberkit

CONTENTS = json.loads(released.SURFACE.read_text("utf-8"))["files"]
JOB = ("generic-map", "--lambda", "1.3", "--digits", 20)


def named(*stems):
    return pytest.mark.parametrize("name", [name for name in CONTENTS if name.partition(".")[0] in stems])


def document(name):
    return json.loads((FILES / name).read_text())


@pytest.mark.parametrize("name", CONTENTS)
def test_all_that_the_release_read_is_read(name):
    found = released.contents(FILES / name)
    assert {key: found[key] for key, value in CONTENTS[name].items() if value is not None} == {
        key: value for key, value in CONTENTS[name].items() if value is not None
    }


@named("gpt", "certified")
def test_gpts(name, mp):
    data = faberkit.read_gpts(FILES / name)
    assert agreement((data.N1, data.N2), reference("generic-map")[1]) >= data.digits >= 15


def test_the_radii_still_hold_the_truth(mp):
    data, written = faberkit.read_gpts(FILES / "certified.json"), document("certified.json")["radius"]
    for key, truth in zip(("N1", "N2"), reference("generic-map")[1], strict=True):
        for m, n in np.ndindex(3, 3):
            radius, stated = getattr(data.radius, key)[m, n], mp.mpf(written[key][m][n])
            assert abs(getattr(data, key)[m, n] - truth[m, n]) <= stated <= radius < 1.01 * stated


@named("lossy")
def test_lossy_gpts(name, mp):
    data, a, lam = faberkit.read_gpts(FILES / name), mp.mpf("0.5"), mp.mpc(1, "0.5")
    # The ellipse w + a/w has the polarizabilities area/(λ ∓ a/2).
    along, across = (mp.pi * (1 - a**2) / (lam + sign * a / 2) for sign in (-1, 1))
    closed = mp.matrix([[along - across]]), mp.matrix([[along + across]])
    assert agreement((data.N1, data.N2), closed) >= data.digits >= 15
    assert agreement((data.N1, data.N2), matrices(document("lossy.json"))) >= data.digits


@named("msr", "msr-two-sources")
def test_measurements(name):
    data = faberkit.read_measurements(FILES / name)
    circles = [(2, 3), (3, 4)] if "two" in name else [(7, 3), (7, 3)]
    sources, receivers = (radius * np.exp(2j * np.pi * np.arange(count) / count) for count, radius in circles)
    assert np.abs(data.sources - sources).max() < 1e-14 and np.abs(data.receivers - receivers).max() < 1e-14
    # The unit disk at λ = 1 answers a source with its image in the circle, and an opposite one at the centre.
    images = -np.log(np.abs(1 - 1 / np.outer(sources.conj(), receivers))) / (4 * np.pi)
    assert np.abs(data.response - images).max() < 1e-13 * np.abs(images).max()


def test_the_cases_of_a_sweep(tmp_path, mp):
    cases = document("sweep.json")["cases"]
    assert [case["order"] for case in cases] == [1, 2]
    for case in cases:
        (tmp_path / "case.json").write_text(json.dumps(case))
        data = faberkit.read_gpts(tmp_path / "case.json")
        assert agreement((data.N1, data.N2), reference("generic-map")[1]) >= data.digits >= 20


@pytest.mark.parametrize(
    ("name", "options", "tensors"),
    [
        ("fpt.json", ("--order", 2, "--tensor", "fpt"), ("F1", "F2")),
        ("real-gpt.json", ("--order", 1, "--tensor", "real"), ("M",)),
    ],
)
def test_a_format_with_no_reader_keeps_its_meaning(name, options, tensors):
    """Only users' programs read these, so the same command must write the same layout and values."""
    old, new = document(name), run("forward", *JOB, *options)
    assert old.pop("digits") <= new["digits"]
    for key in tensors:
        before, after = (np.vectorize(Fraction)(np.array(file.pop(key), dtype=object)) for file in (old, new))
        assert before.shape == after.shape and np.abs(before - after).max() < np.abs(before).max() / 10**20
    assert old.items() <= new.items()
