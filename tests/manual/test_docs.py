"""Every example in the README and the manual is run, in the order of its page."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
WHOLE_PAPER = re.compile(r"^faberkit verify( --[-\w]+( [\w.]+)?)*\s*(#.*)?$", re.MULTILINE)
LONG_PAGES = {"figures", "recover", "shapes", "lipschitz", "open-question"}  # their examples take 8 to 20 s


def anchors(page):
    """Those of its headings, and its labels."""
    text = page.read_text("utf-8")
    headings = [re.sub(r"[^-\w ]", "", line.lower()) for line in re.findall(r"^#+ (.*)$", text, re.MULTILINE)]
    return {heading.replace(" ", "-") for heading in headings} | set(re.findall(r"\(([-\w]+)\)=", text))


def case(page):
    """A page that checks the whole paper takes minutes."""
    commands = "\n".join(text for language, text in BLOCK.findall(page.read_text("utf-8")) if language == "sh")
    is_long = page.stem in LONG_PAGES or WHOLE_PAPER.search(commands)
    return pytest.param(page, id=page.name, marks=[pytest.mark.slow] if is_long else [])


@pytest.mark.parametrize("page", [case(page) for page in PAGES])
def test_the_examples_of_a_page_run(page, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, text in BLOCK.findall(page.read_text("utf-8")):
        if saved := re.match(r"# file: (\S+)\n", text):
            Path(saved[1]).write_text(text[saved.end() :], "utf-8")
        elif language == "pycon":
            examples = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            runner, complaints = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE), []
            assert not runner.run(examples, out=complaints.append, clear_globs=False).failed, "".join(complaints)
            names = examples.globs
        elif language == "sh":
            for line in text.replace("\\\n", " ").splitlines():
                if line.startswith("faberkit "):
                    run = cli(*shlex.split(line, comments=True)[1:])
                    assert run.status == 0, f"{line}\n{run.out}\n{run.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    targets = re.findall(r"\]\(([-\w./]+\.(?:md|png|py))(?:#[-\w]+)?\)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
    for target, anchor in re.findall(r"\]\(([-\w./]+\.md)#([-\w]+)\)", page.read_text("utf-8")):
        assert anchor in anchors(page.parent / target), target
