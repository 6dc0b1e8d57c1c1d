"""`recover --method polygon`, from end to end: samples of the study, its refusals, and what it prints and draws."""

import pickle
from fractions import Fraction
from functools import cache

import numpy as np
import polygon_studies
import pytest
from studies import least_coverage

import faberkit
from faberkit import InputError, NoAnswer, recover
from faberkit.inverse.uncertainty.noise import with_noise
from faberkit.plots.recovery import recovery_figure

slow = pytest.mark.slow
DART, DART_VERTICES = "polygon 0,0 3,1 0,3 1,1", np.array([0, 3 + 1j, 3j, 1 + 1j])


@cache
def dart(lam="-4/3", order=4):
    return faberkit.gpts(DART, lam, order, 10)


@cache
def recovered_dart():
    return recover(dart(), method="polygon")


def misses(vertices):
    return np.abs(np.array(vertices, dtype=complex) - DART_VERTICES)


def test_a_re_entrant_polygon_comes_back_with_its_contrast_and_its_map():
    found, psi = recovered_dart(), faberkit.conformal_map(DART, 3, digits=10)
    errors = np.array(found.vertex_errors, dtype=float)
    assert (misses(found.vertices) <= errors).all() and errors.max() < 1e-8 and not found.warnings
    assert abs(3 * found.lam + 4) <= 3 * found.lambda_error < 1e-8
    assert np.array([found.gamma, *found.a[:4]], dtype=complex) == pytest.approx([psi.gamma, *psi.a], abs=1e-8)
    assert pickle.loads(pickle.dumps(found)) == found


def test_the_errors_have_a_mode_for_each_unknown(monkeypatch):
    spreads, summarise = [], faberkit.inverse.recovery.summarise

    def watched(given, problem, found, *rest):
        spreads.append(found.spread)
        return summarise(given, problem, found, *rest)

    monkeypatch.setattr(faberkit.inverse.recovery, "summarise", watched)
    recover(dart(), method="polygon", vertices=4)
    assert len(spreads[-1].modes) == 2 * 4 + 1


def test_every_printed_digit_of_a_polygon_is_right(cli, tmp_path):
    faberkit.write_gpts(dart(), tmp_path / "dart.json")
    found = cli("recover", tmp_path / "dart.json", "--method", "polygon", "--vertices", 4, "--json").json
    printed = [found["lambda"], *(part for vertex in found["vertices"] for part in vertex)]
    for text, true in zip(printed, [Fraction(-4, 3), 0, 0, 3, 1, 0, 3, 1, 1], strict=True):
        assert abs(Fraction(text) - true) < Fraction(1, 10 ** max(8, len(text.partition(".")[2])))
    assert len(found["vertex_errors"]) == 4 and "4 vertices" in found["assumption"]


def test_the_plot_numbers_the_vertices_and_its_title_holds_lambda():
    picture = recovery_figure(recovered_dart())
    labels = picture.axes[0].texts
    assert [label.get_text() for label in labels] == list("1234")
    assert misses([complex(*label.xy) for label in labels]).max() < 1e-8
    _, _, lam, _, error, *_ = picture.get_suptitle().split()
    assert abs(Fraction(lam) + Fraction(4, 3)) <= Fraction(error.rstrip(",")) < 1e-8


def test_under_noise_the_disks_hold_the_vertices():
    found = recover(with_noise(dart(), 1e-4, 0), method="polygon", noise=1e-4, lam="-4/3")
    errors = np.array(found.vertex_errors, dtype=float)
    assert (misses(found.vertices) <= errors).all() and errors.max() < 1e-2 and not found.warnings


def test_a_smooth_shape_is_no_polygon():
    with pytest.raises(NoAnswer, match="no polygon with up to 4 vertices"):
        recover(faberkit.gpts("kite", 1, 3, 10), method="polygon")


def test_rounding_that_hides_the_corners_gives_a_warning():
    rounded = (N.apply(lambda x: complex(f"{complex(x):.3g}")) for N in faberkit.gpts("kite", 1, 4, 8).tensors.values())
    assert "a smooth curve explains" in recover(faberkit.GPTs(*rounded, 2), method="polygon").warnings[0]


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"vertices": 2}, InputError, "from 3 to 16"),
        ({"vertices": 4, "method": "refine"}, InputError, "for the method polygon"),
        ({"vertices": 9}, NoAnswer, "too few to fix and check a polygon with 9"),
        ({"order": 2}, NoAnswer, "order 3 or more"),
    ],
)
def test_what_cannot_be_fitted_is_refused_at_once(options, kind, message):
    with pytest.raises(kind, match=message):
        recover(dart(), **{"method": "polygon", **options})


@slow
@pytest.mark.parametrize("count", [3, 5])
def test_a_wrong_count_is_told_the_right_one(count):
    with pytest.raises(NoAnswer, match=f"with 4 vertices, and not {count}"):
        recover(dart(), method="polygon", vertices=count)


@slow
@pytest.mark.parametrize("seed", (21, 22))
def test_eight_digits_from_thirteen(seed):
    case, result = polygon_studies.exact_trial(seed)
    assert result.count == len(case.unit) and result.lambda_held and result.vertices_held == 1
    assert max(result.vertex_error, result.lambda_error) < 1e-8 and not result.warned


@slow
@pytest.mark.parametrize(
    "vertices",
    ["0,0 2,0 2,2 1.15,2 1.6,0.6 0.4,0.6 0.85,2 0,2", "0,0 3,0 3,0.3 0.3,0.3 0.3,2 3,2 3,2.3 0,2.3"],
    ids=["behind a narrow mouth", "whose formula's outline is wild"],
)
def test_a_deep_hollow_is_found(vertices):
    found = recover(faberkit.gpts(f"polygon {vertices}", 1, 12, 10), method="polygon")
    true = [complex(*map(float, pair.split(","))) for pair in vertices.split()]
    assert np.array(found.vertices, dtype=complex) == pytest.approx(true, abs=1e-6)


@slow
def test_noisy_polygons_are_within_their_error_bars():
    draws = [recover(with_noise(dart(), 1e-3, seed), method="polygon", noise=1e-3) for seed in range(16)]
    held = [misses(found.vertices) <= np.array(found.vertex_errors, dtype=float) for found in draws]
    assert np.mean(held, axis=0).min() >= least_coverage(16)
    assert np.mean([low < -4 / 3 < high for low, high in (f.lambda_interval for f in draws)]) >= least_coverage(16)
    scatter = np.sqrt(np.mean([misses(found.vertices) ** 2 for found in draws], axis=0))
    assert (np.array(draws[0].vertex_errors, dtype=float) < 4 * scatter).all()


@slow
@pytest.mark.parametrize("shape", ["cap", "polygon 0,0 2,0 3,1 2,2 0,2 1,1"], ids=["curved", "too many vertices"])
def test_other_shapes_with_corners_are_refused(shape):
    with pytest.raises(NoAnswer, match="no polygon with up to 4 vertices"):
        recover(faberkit.gpts(shape, 2, 3, 10), method="polygon")


@slow
def test_noise_that_hides_the_corners_gives_a_warning_or_no_answer():
    try:
        said = " ".join(
            recover(with_noise(faberkit.gpts("ellipse", 1, 5, 8), 1e-2, 0), method="polygon", noise=1e-2).warnings
        )
    except NoAnswer as reason:
        said = str(reason)
    assert "a smooth curve explains" in said


@slow
def test_compare_runs_it_on_polygons(cli, tmp_path):
    run = cli("compare", DART, "--lambda", 2, "--orders", 4, "--noise", 0, "--json", "--plot", tmp_path / "dart.svg")
    distance = {row["method"]: float(row["distance"]) for row in run.json["outcomes"] if row["answered"]}
    assert distance["polygon"] < 1e-4 < 1e-2 < distance["formula"] and "polygon" in (tmp_path / "dart.svg").read_text()
