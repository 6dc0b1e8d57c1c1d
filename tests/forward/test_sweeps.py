import os
import pty
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from measures import agreement, matrices

import faberkit
from faberkit import limits

SURVEY = (["kite", "w + 0.2i/w^2", "triangle"], ["1", "-1/2", "0.3 + 0.5i"], [1, 3], 9)


@pytest.fixture(scope="module")
def survey():
    return faberkit.sweep(*SURVEY)


@pytest.mark.parametrize("method", ["boundary", "grunsky"])
@pytest.mark.parametrize("engine", ["flint", "mpmath"])
def test_a_lossy_ellipse_has_its_closed_form(mp, method, engine):
    digits = 40 if engine == "flint" else 10
    found = faberkit.gpts("w + 0.25i/w", sigma="5 + pi*i", order=1, digits=digits, method=method, engine=engine)
    lam = (6 + mp.pi * 1j) / (8 + 2j * mp.pi)
    N2 = mp.matrix([[8 * mp.pi * lam * (1 - mp.mpf(1) / 16) / (4 * lam**2 - mp.mpf(1) / 16)]])
    assert agreement((found.N1, found.N2), (N2 * 0.25j / (2 * lam), N2)) >= digits


def test_both_routes_agree_on_a_lossy_shape_without_symmetry(mp):
    a, b = (faberkit.fpts("generic-map", "0.1 - 0.5i", 4, 25, method=method) for method in ("boundary", "grunsky"))
    assert agreement((a.F1, a.F2), (b.F1, b.F2)) >= 25
    assert abs(a.F2[0, 0].imag) > 1


@pytest.mark.parametrize("method", ["boundary", "grunsky"])
def test_the_lossy_ellipse_of_sies(cli, shared, mp, method):
    from scipy.io import loadmat

    file, shape = loadmat(shared / "peers/sies/ellipse_complex.mat"), "exp(0.7i)*(cos(t) + 0.5i*sin(t)) + 0.3 - 0.2i"
    run = cli("forward", shape, "--sigma", "5 + pi*i", "--order", 6, "--digits", 16, "--method", method, "--json")
    assert complex(*map(float, run.json["lambda"])) == pytest.approx(file["lambda"].item(), abs=1e-15)
    assert agreement(matrices(run.json), [mp.matrix(file[key].tolist()) for key in ("N1", "N2")]) >= 14


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("forward kite --lambda 1e101i --order 2", "|λ| ≤ 1e100"),
        ("forward kite --sigma 1+0i --order 2", "differ from 1"),
        ("forward disk --lambda 1+i --order 2 --certify", "no certificate"),
        ("sweep kite --lambda 1:2 --order 2", "FIRST:LAST:COUNT"),
        ("sweep kite --lambda 1:2:1e9 --order 2", "COUNT"),
        ("sweep kite --lambda 1:2:9999 --order 200", "split it"),
        ("sweep kite --lambda 1 --order 1:2:3", "whole number"),
        ("sweep kite --lambda 1 --order 2 --jobs 0", "jobs"),
        ("sweep kite exp(2it) --lambda 1 --order 2", "not a simple curve"),
    ],
)
def test_refusals(cli, arguments, cause):
    run = cli(*arguments.split())
    assert (run.status, run.out) == (2, "")
    assert cause in run.err


def test_a_sweep_gives_what_separate_calls_give(survey, mp):
    assert [(case.shape, case.order) for case in survey[5:8]] == [("kite", 3), ("w + 0.2i/w^2", 1), ("w + 0.2i/w^2", 3)]
    for case in survey[::5]:
        alone = faberkit.gpts(case.shape, case.lam, case.order, 12)
        assert case.gpts.order == case.order
        assert agreement((case.gpts.N1, case.gpts.N2), (alone.N1, alone.N2)) >= min(case.gpts.digits, 12) >= 9


def test_the_command(cli, mp, tmp_path):
    run = cli("sweep", "disk", "--sigma", "0,2:3:2", "--sigma", "inf", "--order", 2, "--jobs", 1, "--json")
    assert [case["lambda"] for case in run.json["cases"]] == ["-0.5", "1.5", "1", "0.5"]
    assert abs(matrices(run.json["cases"][1])[1][1, 1] - 8 * mp.pi / 3) < 1e-29
    assert "6.28318530718" in cli("sweep", "disk", "--lambda", 1, "--order", 1).out


def test_a_case_without_an_answer_leaves_the_others(monkeypatch):
    monkeypatch.setattr(limits, "PANEL_NODES", 60)
    with pytest.warns(faberkit.PrecisionWarning):
        lost, kept = faberkit.sweep(["l-shape", "disk"], 1, order=1, digits=20)
    assert (lost.gpts, kept.failure) == (None, None)
    assert "panels" in lost.failure


def test_threads_give_identical_results(survey):
    with ThreadPoolExecutor(3) as pool:
        assert faberkit.sweep(*SURVEY, executor=pool) == survey


@pytest.mark.slow
def test_processes_give_identical_results(survey):
    assert faberkit.sweep(*SURVEY, jobs=2) == survey


@pytest.mark.slow
def test_a_dask_cluster_gives_identical_results(survey, tmp_path):
    distributed = pytest.importorskip("distributed", reason="needs the extra faberkit[dask]")
    options = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": tmp_path}
    options["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=2, **options) as cluster,
        cluster.get_client() as client,
    ):
        assert faberkit.sweep(*SURVEY, executor=client.get_executor()) == survey


@pytest.mark.slow
@pytest.mark.parametrize("command", ["forward cap --lambda 1", "sweep disk cap drop --lambda 1 --jobs 2"])
def test_long_work_shows_progress_and_stops_at_ctrl_c(command, tmp_path):
    arguments = command.split()
    screen, terminal = pty.openpty()
    process = subprocess.Popen(
        [sys.executable, "-m", "faberkit", *arguments, "--order", "4", "--digits", "60", "-o", tmp_path / "out.json"],
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job would pass on "ignore"
    )
    os.close(terminal)
    shown = b""
    try:
        while b" of 3" not in shown:
            shown += os.read(screen, 4096)
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(timeout=60) == 130
        while b"interrupted" not in shown:
            shown += os.read(screen, 4096)
    finally:
        os.close(screen)
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
    assert b"Traceback" not in shown
    assert list(tmp_path.iterdir()) == []


def test_the_warning_of_a_case_with_no_answer_gives_its_cause():
    with pytest.warns(faberkit.PrecisionWarning, match="1 of the 2 cases have no answer.*lies on the spectrum"):
        faberkit.sweep("w + 0.5/w", ["0.25", "1"], 1, 6)
