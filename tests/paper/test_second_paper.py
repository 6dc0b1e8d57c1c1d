"""Other papers install beside ours, and change what none of our names means."""

import sys
import textwrap

import pytest

import faberkit
from faberkit.claims import Holds, Paper, registry, sampled
from proofs_checks import PAPER

# Its ids, labels, numbers and sections all collide with ours, and its key begins some of our labels.
SECOND = '''
from faberkit import plots
from faberkit.claims import Case, Holds, Paper, sampled
from faberkit.explanations import Shown, Walkthrough

@sampled(name="Theorem 4.2", labels=["thm:FPT"], rests_on=["similarity", "faber-matrix"], cases=(),
         broken={"a sign": "1 < 2 -> 1 > 2"})
def gpt_factorization(x):
    """One is less than two."""
    yield Holds(1 < 2)

@sampled(cases=(), broken={"a sign": "0 < 1 -> 0 > 1"}, formerly=["old-name"])
def similarity(x):
    """Zero is less than one."""
    yield Holds(0 < 1)

proof = Walkthrough("Theorem 4.2", ["gpt-factorization"], "It counts.", Case("disk", 1))

@proof.step(borrows={"similarity": ()})
def add_one(x):
    """Add one to both sides."""
    yield Shown("one", 1)

PAPER = Paper(
    key="thm",
    title="On small numbers",
    sections={"4.1": "Counting"},
    numbers={"equation-27": "thm:FPT", "theorem-4.2": "thm:FPT"},
    contents={"4.1": [gpt_factorization, similarity, proof]},
    main={"Theorem 4.2": ["gpt-factorization"]},
    figures={7: lambda: (plots.figure()[0], [])},
)
'''
PACKAGE = {
    "__init__.py": 'SECTIONS = {"9": "Parity"}\nNUMBERS = {"equation-27": "even", "lemma-9.1": "even"}',
    "parity.py": '''
        from faberkit.claims import Holds, sampled
        SECTION = "9"

        @sampled(labels=["even"], cases=(), rests_on=["similarity", "no-such-claim"], broken={"odd": "4 % -> 5 %"})
        def four_is_even(x):
            """Four is even."""
            yield Holds(4 % 2 == 0)
    ''',
    "walkthroughs/__init__.py": "",
    "walkthroughs/lemma.py": '''
        from faberkit.claims import Case
        from faberkit.explanations import Shown, Walkthrough
        proof = Walkthrough("Lemma 9.1", ["four-is-even"], "Why not.", Case("disk", 1))

        @proof.step(borrows={"four-is-even": (), "similarity": ()})
        def halve(x):
            """Halve it."""
            yield Shown("two", 2)
    ''',
}
CIRCLE = """
from faberkit.claims import Holds, Paper, sampled

@sampled(rests_on=["egg"], cases=())
def hen(x):
    yield Holds(True)

@sampled(rests_on=["hen"], cases=())
def egg(x):
    yield Holds(True)
"""
OUR_NAMES = ["equation-27", "theorem-4.2", "gpt-factorization", "section-4.1", "thm:FPT", "thm:exact0"]


@pytest.fixture
def others(tmp_path, monkeypatch):
    files = {
        "another_paper.py": SECOND,
        "circular_paper.py": CIRCLE + 'PAPER = Paper(key="farm", title="", contents={"1": [hen, egg]})',
        "others-1.dist-info/METADATA": "Metadata-Version: 2.1\nName: others\nVersion: 1\n",
        "others-1.dist-info/entry_points.txt": "[faberkit.claims]\n"
        "paper = another_paper:PAPER\nplain = plain_package\nfarm = circular_paper:PAPER\n",
    } | {f"plain_package/{name}": text for name, text in PACKAGE.items()}
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(textwrap.dedent(text))
    monkeypatch.syspath_prepend(tmp_path)
    caches = registry.installed, registry._others
    for cache in caches:
        cache.cache_clear()
    yield
    for cache in caches:
        cache.cache_clear()
    for name in [name for name in sys.modules if name.startswith(("another_paper", "plain_package"))]:
        del sys.modules[name]


def test_our_names_mean_what_they_did(others, cli):
    assert [paper.key for paper in registry.papers()] == [PAPER.key, "thm", "plain_package"]
    for name in OUR_NAMES:
        assert registry.select(name) == registry.select(f"{PAPER.key}:{name}") == PAPER.select(name) != []
    assert [row["title"] for row in cli("verify", "--list", "--json").json["claims"]] == [c.title for c in PAPER.claims]
    assert len(faberkit.explain().contents) == len(PAPER.walkthroughs)
    assert "the paper has 1 to 6" in cli("figures", 7).err


def test_another_paper_is_reached_by_its_key(others):
    second = registry.keyed("thm")
    theorem, lemma = second.claims
    for name in ("equation-27", "(27)", "Theorem 4.2", "gpt-factorization", "thm:FPT"):
        assert registry.select(f"thm:{name}") == [theorem]
    assert registry.select("thm") == registry.select("thm:section-4") == [theorem, lemma]
    assert registry.select("thm:old-name") == [lemma]
    assert (registry.paper_of(theorem), registry.paper_of(PAPER["similarity"])) == (second, PAPER)
    assert registry.grounds(theorem) == [lemma, PAPER["faber-matrix"]]
    with pytest.raises(faberkit.InputError, match="is it thm:old-name"):
        registry.select("old-name")


def test_another_paper_is_checked_explained_and_drawn(others, cli, tmp_path):
    report = faberkit.verify("thm")
    assert report.passed and report.sections["4.1"] == "Counting"
    assert report["similarity"].command == "faberkit verify thm:similarity"
    found = faberkit.explain("thm:theorem-4.2")
    assert found.passed and [step.title for step in found.steps] == ["Add one to both sides"]
    assert [reference.id for reference in faberkit.explain("thm").contents] == ["thm:theorem-4.2"]
    assert cli("figures", "--paper", "thm", "-o", tmp_path / "out").status == 0
    assert [file.name for file in (tmp_path / "out").iterdir()] == ["figure-7.png"]
    assert "the keys are" in cli("figures", "--paper", "none").err
    with pytest.raises(faberkit.InputError, match="separate runs"):
        faberkit.verify("similarity", "thm:similarity")


def test_a_package_with_no_paper_object_still_loads(others):
    (claim,) = registry.select("plain_package")
    for name in ("four-is-even", "even", "lemma-9.1", "section-9", "plain_package:equation-27"):
        assert registry.select(name) == [claim]
    assert registry.grounds(claim) == [PAPER["similarity"]]
    assert faberkit.verify("four-is-even").sections["9"] == "Parity"
    assert faberkit.explain("lemma-9.1").steps[0].title == "Halve it"


def test_a_paper_that_rests_on_itself_does_not_load(others):
    with pytest.raises(faberkit.InputError, match=r"could not be loaded: .* rests on itself: \w+ → \w+ → \w+"):
        faberkit.verify("farm")


def test_a_file_that_rests_on_itself_does_not_load(cli, tmp_path):
    (tmp_path / "farm.py").write_text(CIRCLE)
    run = cli("verify", tmp_path / "farm.py")
    assert run.status == 2 and "rests on itself" in run.err


def test_a_file_finds_its_own_claims_first_and_may_name_unknown_ones(tmp_path):
    text = CIRCLE.replace('["hen"]', '["gone", "faber-matrix"]').replace("egg", "similarity")
    (tmp_path / "mine.py").write_text(text + 'SECTION = "3"')
    hen, similarity = registry.from_file(tmp_path / "mine.py")
    assert (registry.grounds(hen), registry.grounds(similarity)) == ([similarity], [PAPER["faber-matrix"]])
    assert (registry.paper_of(hen), hen.section) == (None, "3")


def claim_on(id, *rests_on):
    def check(x):
        yield Holds(True)

    check.__name__ = id
    return sampled(rests_on=rests_on, cases=())(check)


@pytest.mark.parametrize("ring", [["a"], ["a", "b"], ["a", "b", "c"]])
def test_claims_that_rest_on_each_other_are_refused(ring):
    with pytest.raises(faberkit.InputError, match="rests on itself"):
        faberkit.verify(*(claim_on(id, ring[k - 1]) for k, id in enumerate(ring)))


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"key": "a:b"}, "no colon"),
        ({"main": {"Theorem 1": ["b"]}}, "which is no claim"),
        ({"contents": {"1": [claim_on("a"), claim_on("a")]}}, "two claims"),
    ],
)
def test_a_faulty_paper_is_refused(options, cause):
    with pytest.raises(faberkit.InputError, match=cause):
        Paper(**{"key": "k", "title": "", "contents": {"1": [claim_on("a")]}} | options)
