"""Reading several inclusions: who lies in whom, the contrast across each curve, and what is refused."""

import json
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
from faberkit import limits
from faberkit.shapes.contrast import lambda_of
from faberkit.shapes.scene_reading import read_shape_or_scene

SQUARE = "polygon 0,0 1,0 1,1 0,1"
COATED = '[[inclusion]]\nshape = "exp(i*t)"\nsigma = "3/4"\n\n[[inclusion]]\nshape = "0.5*exp(i*t)"\nsigma = 2.75\n'


def test_nesting_is_found_in_any_order_and_equal_neighbours_drop_out():
    scene = read_shape_or_scene(
        [("exp(-i*t)/4", 0), ("3*exp(i*t)", 5), ("exp(i*t) + 5", "inf"), ("2*exp(i*t)", 5), ("exp(i*t)", 1)]
    )
    found = {face.number: (face.lam, face.parent) for face in scene.interfaces}
    half = Fraction(1, 2)
    assert found == {1: (-half, 3), 2: (Fraction(3, 4), None), 3: (half, None), 5: (lambda_of(Fraction(1, 5)), 1)}
    assert any("inclusion 4 has the conductivity of its surroundings" in note for note in scene.notes)


def test_a_body_in_a_hollow_is_outside():
    scene = read_shape_or_scene([("polygon 0,0 3,0 3,3 2,3 2,1 1,1 1,3 0,3", 2), ("0.4*exp(i*t) + 1.5 + 1.5i", 3)])
    assert [face.parent for face in scene.interfaces] == [None, None]


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.floats(0, 6.28), st.sampled_from([0.003, 0.2, 0.9]), st.sampled_from([-1, 1]), st.integers(-7, -3))
def test_a_gap_is_measured_and_an_overlap_as_small_is_refused(angle, radius, side, exponent):
    def disks(gap):
        centre = f"(1 + ({side})*({radius} + ({gap})))*exp({angle:.6f}i)"
        return [("exp(i*t)", 2), (f"{radius}*exp(i*t) + {centre}", 3)]

    scene = read_shape_or_scene(disks(f"1e{exponent}"))
    assert scene.interfaces[1].parent == (0 if side < 0 else None)
    assert np.isclose(scene.finest * float(scene.frame.scale), 10.0**exponent, rtol=0.02, atol=0)
    with pytest.raises(faberkit.InputError, match="cross or touch"):
        read_shape_or_scene(disks(f"-1e{exponent}"))


@pytest.mark.parametrize(
    ("inclusions", "cause"),
    [
        ([("exp(i*t) + 2", 2), ("exp(i*t)", 2)], "1 and 2 cross or touch near z = 1.00"),
        ([("disk", 2), ("exp(i*(t + 1))", 3)], "cross or touch"),
        ([("disk", 2), ("0.5*exp(i*t) + 0.5*exp(i)", 3)], "near z = 0.54 + 0.84i"),
        ([(SQUARE, 2), ("polygon 1,1 2,1 2,2", 3)], "near z = 1.00 + 1.00i"),
        ([(SQUARE, 2), ("polygon 1,0.2 2,0.2 2,0.7 1,0.7", 3)], "cross or touch"),
        ([("disk", 2), ("1e-5*exp(i*t) + exp(0.3i)", 3)], "near z = 0.96 + 0.30i"),
        ([("disk", 2), ("1e-7*exp(i*t)", 3)], "inclusion 2 is smaller than 1e-06"),
        ([("disk", 1)], "there is no inclusion"),
        ([], "from 1 to 64"),
        ([("not even read", 2)] * (limits.BODIES + 1), "from 1 to 64"),
        ([("120-gon", 2)] * 2, "more than 200 corners"),
        ([("disk", 2), ("kite", "x")], "inclusion 2: sigma"),
        ([("disk", True)], "sigma must be a number"),
        ([{"shape": "disk", "lambda": 1}], "its keys are"),
        (["disk", 2], "expected a pair"),
        ([("disk", 2), ("exp(i*t)/2", -2)], "inclusion 2, against its surroundings"),
        ([("square", -2), ("exp(i*t) + 3", 2)], "essential spectrum"),
        ([("exp(i*t) + 1.25", "-5/3"), ("exp(i*t) - 1.25", "-5/3")], "resonate"),  # λ = q/2 = 1/8
    ],
)
def test_a_bad_scene_is_refused_with_its_cause(inclusions, cause):
    with pytest.raises(faberkit.InputError) as refusal:
        faberkit.gpts(inclusions, order=2, digits=5)
    assert cause in str(refusal.value)


def test_a_file_needs_no_contrast_and_finds_its_shapes_beside_it(cli, tmp_path):
    (tmp_path / "core.toml").write_text('[[piece]]\nz = "0.5*exp(i*t)"\nt = [0, "2*pi"]\n')
    (tmp_path / "coated.toml").write_text(COATED.replace("0.5*exp(i*t)", "core.toml"))
    run = cli("forward", str(tmp_path / "coated.toml"), "--order", "2", "--digits", "20", "--json")
    document = json.loads(run.out)
    assert (run.status, "lambda" in document, document["N2"][0][0]) == (0, False, ["0", "0"])
    assert "the inclusions cancel in N2[1,1]" in run.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("forward FILE --order 2 --lambda 1", "its own sigma"),
        ("forward FILE --order 2 --gamma 2", "its own gamma"),
        ("forward FILE --order 2 --tensor fpt", "takes one shape"),
        ("forward FILE --order 2 --tensor real", "takes one shape"),
        ("forward FILE --order 2 --certify", "takes one shape"),
        ("map FILE --order 2", "takes one shape"),
        ("verify gpt-factorization --shape FILE", "takes one shape"),
    ],
)
def test_what_takes_one_shape_says_so(cli, tmp_path, arguments, cause):
    (tmp_path / "coated.toml").write_text(COATED)
    run = cli(*(str(tmp_path / "coated.toml") if word == "FILE" else word for word in arguments.split()))
    assert (run.status, run.out) == (2, "") and cause in run.err
