"""The manual's tables of limits, commands and packages, and its citation, against the code."""

import re
from pathlib import Path

import faberkit
from faberkit import limits
from proofs_checks import PAPER

ROOT, PACKAGE = Path(__file__).resolve().parents[2], Path(faberkit.__file__).parent


def rows(page):
    lines = (ROOT / page).read_text("utf-8").splitlines()
    return [re.split(r"(?<!\\)\|", line)[1:-1] for line in lines if line.startswith("|")]


def names(cell):
    return re.findall(r"`(\w+)`", cell)


def test_the_table_of_limits_has_each_limit_with_its_value():
    stated = {name: limit.replace(",", "") for *_, limit, cell in rows("docs/limits.md") for name in names(cell)}
    actual = {name: value for name, value in vars(limits).items() if name.isupper() and type(value) in (int, float)}
    assert stated.keys() == actual.keys()
    for name, value in actual.items():
        written = f"1e{value}" if name.endswith("EXPONENT") else str(value).replace("e-0", "e-")
        assert written in re.findall(r"\d+(?:e-?\d+)?", stated[name]), name


def test_the_table_of_commands_has_each_command():
    commands = {path.stem for path in (PACKAGE / "cli" / "commands").glob("[a-z]*.py")}
    assert {name for row in rows("docs/commands.md") for name in names(row[0])} == commands


def test_the_architecture_has_each_package():
    packages = {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    assert packages <= {name for row in rows("docs/architecture.md") for name in names(row[0])}


def test_the_paper_is_cited_alike_everywhere():
    doi = PAPER.citation.rpartition("doi:")[2]
    for page in "README.md", "docs/index.md", "CITATION.cff":
        text = " ".join((ROOT / page).read_text("utf-8").split())
        assert doi in text and PAPER.title in text, page
