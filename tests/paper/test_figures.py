import re
from fractions import Fraction
from pathlib import Path

import pytest
from measures import reference_file

import faberkit
from proofs_checks.tools.examples import EXAMPLES

MANUAL = Path(__file__).resolve().parents[2] / "docs" / "figures.md"


def test_all_six_figures_and_the_sixteen_values(cli, tmp_path):
    run = cli("figures", "-o", tmp_path / "new" / "folder", "--json")
    assert run.status == 0
    assert [Path(file).name for file in run.json["files"]] == [f"figure-{n}.png" for n in range(1, 7)]
    assert all(Path(file).read_bytes().startswith(b"\x89PNG") for file in run.json["files"])
    values = run.json["values"]
    assert [(row["shape"], row["order"]) for row in values if not row["agrees"]] == [("kite", 10), ("cap", 2)]
    # The manual's table is that of a separate multiprecision solver too.
    table = re.findall(r"\| (\d+) \| \**(\S+?)\** \| (\S+) \|$", MANUAL.read_text("utf-8").replace("−", "-"), re.M)
    assert len(table) == 16
    assert [(str(row["order"]), row["printed"], row["computed"]) for row in values] == table


@pytest.mark.slow
@pytest.mark.parametrize("number", range(3, 7))
def test_the_values_are_those_of_the_reference_tensors(number, cli, tmp_path):
    data = faberkit.read_gpts(reference_file(EXAMPLES[number - 3].shape))
    for row in cli("figures", number, "-o", tmp_path, "--json").json["values"]:
        assert abs(faberkit.recover(data, row["order"]).lam - Fraction(row["computed"])) < 5e-8


def test_one_figure_with_its_table(cli, tmp_path):
    run = cli("figures", 3, 3, "-o", tmp_path, "--format", "svg")
    assert [file.name for file in tmp_path.iterdir()] == ["figure-3.svg"]
    assert re.search(r"kite +1 +10 +1\.0000 +1\.0001113 +differs", run.out)
    assert "3 of the 4" in run.out


@pytest.mark.parametrize("number", [0, 7, -1])
def test_a_figure_that_the_paper_lacks_is_refused_before_any_folder_is_made(number, cli, tmp_path):
    run = cli("figures", 2, number, "-o", tmp_path / "out")
    assert (run.status, list(tmp_path.iterdir())) == (2, [])
    assert f"no Figure {number}: the paper has 1 to 6" in run.err


def test_a_bad_destination_is_refused_before_any_work(cli, tmp_path):
    (tmp_path / "file").write_text("mine")
    (tmp_path / "figure-6.png").mkdir()
    for folder, cause in (("file", "it is a file"), ("file/below", "cannot make the folder"), (".", "it is a folder")):
        run = cli("figures", "-o", tmp_path / folder)
        assert (run.status, cause in run.err) == (2, True)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["figure-6.png", "file"]
