from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import faberkit
from faberkit import InputError, Measurements, NoAnswer, fit_gpts, read_measurements, simulate
from faberkit.arithmetic import precision
from faberkit.files import read_data
from faberkit.tensors.pair import binomial_matrix

SHAPE, LAM = "w + 3 + 2i + 0.3/w + 0.1i/w^2", "-0.75"


@pytest.fixture(scope="module")
def seen():
    return simulate(SHAPE, LAM, "circle 14 4 3+2i", "circle 17 5 3+2i")


@pytest.fixture(scope="module")
def exact():
    return faberkit.gpts(SHAPE, LAM, order=20, digits=18)


def scores(fit, exact):
    """The error of each fitted entry, in its own deviations."""
    n = fit.gpts.order
    with precision(80) as ar:
        move = binomial_matrix(ar, -ar(fit.centre) / ar(fit.radius), 1 / ar(fit.radius), n)
        truth = [ar.floats(N.entries) for N in exact.pair(ar).section(n).in_basis(move)]
    return np.abs(fit.tensors - truth) / fit.deviations


@settings(max_examples=8)
@given(st.floats(1.5, 1e6), st.floats(0, 6.28), st.sampled_from(["1/2", "-1/2", "3", "-1000000"]))
def test_a_disk_answers_with_an_image_source(distance, angle, lam):
    sources, receivers = np.array([2, -3j]), distance * np.exp(1j * np.array([angle, 1]))
    x = 1 / np.outer(sources.conj(), receivers)
    image = -np.log1p(np.abs(x) ** 2 - 2 * x.real) / (8 * np.pi * float(Fraction(lam)))
    found = simulate("disk", lam, sources, receivers)
    assert found.digits == 15 and np.abs(found.response - image).max() < 2e-15 * np.abs(image).max()


@pytest.mark.slow
def test_a_shape_with_corners_gives_its_own_gpts():
    fit = fit_gpts(simulate("square", "2", "circle 24 3", digits=8), order=3)
    assert scores(fit, faberkit.gpts("square", "2", order=3, digits=12)).max() < 4


def test_noise_is_seeded_and_relative_to_the_root_mean_square(seen):
    first, again, other = (seen.with_noise("1%", seed).response - seen.response for seed in (1, 1, 2))
    assert (first == again).all() and (first != other).all()
    assert first.std() / np.sqrt((seen.response**2).mean()) == pytest.approx(0.01, rel=0.15)


@pytest.mark.parametrize("suffix", [".mat", ".npz", ".json", ".csv", ".txt"])
@pytest.mark.parametrize("count", [1, 2, 5])
def test_one_file_holds_the_response_and_the_sensors(tmp_path, seen, suffix, count):
    data = Measurements(seen.response[:count, :3], seen.sources[:count], seen.receivers[:3], digits=12)
    faberkit.write_measurements(data, path := tmp_path / f"seen{suffix}")
    back = read_data(path)
    assert back.digits == 12
    assert all(np.array_equal(getattr(back, key), getattr(data, key)) for key in ("response", "sources", "receivers"))


def test_a_bare_matrix_takes_its_sensors_from_files_or_layouts(tmp_path, seen):
    np.savetxt(path := tmp_path / "msr.csv", seen.response, "%.6g", ";")
    np.savetxt(sources := tmp_path / "src.csv", np.c_[seen.sources.imag, seen.sources.real], header="y x")
    back = read_data(path, sources=sources, receivers="circle 17 5 3,2")
    assert np.array_equal(back.sources, seen.sources) and np.array_equal(back.receivers, seen.receivers)
    assert back.digits <= -np.log10(np.abs(back.response - seen.response).max() / np.abs(seen.response).max()) < 7
    for arguments, message in [
        ((), "--sources"),
        ((sources,), "receivers too"),
        (("circle 17 5", sources), "transpose"),
    ]:
        with pytest.raises(InputError, match=message):
            read_measurements(path, *arguments)


def test_a_response_without_its_sources_is_not_taken_for_gpts(tmp_path):
    np.savetxt(tmp_path / "msr.txt", simulate(SHAPE, LAM, "circle 14 5 3+i", noise=0.01, digits=6).response)
    with pytest.raises(InputError, match="give its --sources"):
        read_data(tmp_path / "msr.txt")


def test_the_command_writes_what_it_prints(tmp_path, cli):
    arguments = "simulate", "ellipse", "--sigma", 3, "--sources", "arc 5 4 -30 30", "--noise", 0.01, "--seed", 7
    (tmp_path / "printed.csv").write_text(cli(*arguments).out)
    run = cli(*arguments, "-o", tmp_path / "seen.mat", "--json")
    response = np.array(run.json["response"], dtype=float)
    assert all(np.array_equal(read_data(tmp_path / name).response, response) for name in ("printed.csv", "seen.mat"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sources": [3, 0.5]}, "source 2 lies inside"),
        ({"receivers": "circle 4 0.1"}, "receiver 1 lies inside"),
        ({"sources": "circle 1000000 3"}, "from 1 to 1000"),
        ({"sources": "circle 10"}, "a layout of sensors"),
        ({"sources": "circle 10 -3"}, "must be positive"),
        ({"sources": [float("nan")]}, "finite"),
        ({"sources": [[1, 2, 3]] * 3}, "not 3×3"),
        ({"noise": -1}, "relative deviation"),
        ({"seed": -1}, "the seed"),
        ({"digits": 30}, "from 1 to 15"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_simulations_are_refused_by_cause(options, message):
    with pytest.raises(InputError, match=message):
        simulate("disk", 1, **options)


@pytest.mark.parametrize("level", [0, 1e-6, 1e-3])
def test_the_fit_finds_the_centre_the_noise_and_its_own_errors(seen, exact, level):
    fit = fit_gpts(seen.with_noise(level))
    assert abs(fit.centre - (3 + 2j)) < 0.3 and scores(fit, exact).max() < 4
    assert fit.level == pytest.approx(level, rel=0.3, abs=1e-9)
    found = faberkit.recover(fit.gpts, noise=fit.noise)
    assert abs(found.lam + 0.75) < found.lambda_error < 0.2


@pytest.mark.parametrize(("level", "order"), [(1e-6, 2), (2e-2, 2)])
def test_fitted_gpts_have_the_digits_that_their_deviations_leave(seen, level, order):
    fit = fit_gpts(seen.with_noise(level), order)
    sizes = np.sqrt(np.abs(fit.tensors[1].diagonal()))
    reach = 4 * (fit.deviations / np.outer(sizes, sizes)).max()
    assert 10.0 ** -(fit.gpts.digits + 1) < reach and (reach <= 10.0**-fit.gpts.digits or fit.gpts.digits == 0)
    assert (fit.gpts.digits == 0) == (level > 1e-2)


@pytest.mark.slow
def test_the_covariance_is_that_of_the_estimates(seen, exact):
    low = [scores(fit_gpts(seen.with_noise(1e-3, seed), 2), exact) for seed in range(12)]
    assert 0.7 < np.sqrt(np.mean(np.square(low))) < 1.3


def test_a_partial_view_widens_the_errors_and_then_is_refused(exact):
    def fit(degrees):
        return fit_gpts(simulate(SHAPE, LAM, f"arc 24 4 0 {degrees} 3+2i", noise=1e-6, digits=9), 2)

    fits = [fit(degrees) for degrees in (345, 240, 150)]
    errors = [found.deviations[1, 0, 0] / abs(found.tensors[1, 0, 0]) for found in fits]
    assert 10 * errors[0] < errors[1] < errors[2] and all(scores(found, exact).max() < 4 for found in fits)
    with pytest.raises(NoAnswer, match="too narrow"):
        fit(15)


def test_sensors_on_one_line_cannot_tell_a_mirror_image():
    fit = fit_gpts(simulate("ellipse", 1, np.linspace(-8, 8, 20) + 3j, digits=8))
    assert abs(fit.centre) < 1 and "mirror image" in fit.warnings[0]


def test_what_cannot_be_fitted_says_why(seen):
    def fit(response, sources=seen.sources, **options):
        return fit_gpts(Measurements(response, sources, seen.receivers), **options)

    assert "more than was stated" in fit(seen.with_noise(1e-3).response, noise=1e-5).warnings[0]
    for arguments, message in [
        ((seen.response * (1 + 0.1j),), "lossy"),
        ((seen.response * 0,), "zero"),
        ((seen.response[:3], seen.sources[:3]), "at least 4"),
        ((np.random.default_rng(0).standard_normal(seen.response.shape),), "do not fix|no multipole series"),
    ]:
        with pytest.raises(NoAnswer, match=message):
            fit(*arguments)


def test_the_measurements_of_sies(shared):
    folder = shared / "peers" / "sies"
    clean = read_data(folder / "msr_kite_MSR.csv", sources=folder / "msr_kite_src.csv")
    assert np.array_equal(clean.response, read_data(folder / "msr_kite.mat").response)
    assert np.abs(simulate("kite", 1, clean.sources).response - clean.response).max() < 1e-13 * clean.rms
    fit = fit_gpts(clean, order=10)
    assert abs(faberkit.recover(fit.gpts, noise=fit.noise).lam - 1) < 1e-3
    fit = fit_gpts(read_data(f"{folder}/msr_kite.mat:MSR_noisy"))
    low, high = faberkit.recover(fit.gpts, noise=fit.noise).lambda_interval
    assert fit.level == pytest.approx(0.01, rel=0.1) and 0.5 < low < 1 < high < 1.5
