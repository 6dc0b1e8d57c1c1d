"""A program written against the release keeps working: all that `surface.json` lists is still offered."""

import json
from importlib import import_module

import pytest
import released
from released import ELLIPSE, run

import faberkit
from faberkit import claims
from faberkit.explanations import Walkthrough
from faberkit.shapes.gallery import GALLERY

SURFACE = json.loads(released.SURFACE.read_text("utf-8"))
one_process = pytest.mark.xdist_group("release")  # they share `released.results()`


def split(parameters):
    """Those that may be given by position, and those that may be given by name."""
    stop = next((k for k, text in enumerate(parameters) if text.startswith("*")), len(parameters))
    start = parameters.index("/") + 1 if "/" in parameters else 0
    return [text for text in parameters[:stop] if text != "/"], [text for text in parameters[start:] if text[0] != "*"]


def takes_every_call(old, new):
    """A parameter may be added if it has a default, and a required one may gain a default."""

    def kept(before, after):
        return after == before or after.startswith(f"{before}=")

    def stars(parameters):
        return {text.count("*") for text in parameters if text.startswith("*") and text != "*"}

    (old_places, old_names), (new_places, new_names) = split(old), split(new)
    more_places = len(new_places) - len(old_places)
    return (
        (more_places == 0 if 1 in stars(old) else more_places >= 0)
        and all(map(kept, old_places, new_places))
        and all(any(kept(before, after) for after in new_names) for before in old_names)
        and all("=" in text or text in old for text in new_places + new_names)
        and stars(old) <= stars(new)
    )


def broken(old, new):
    """What is wrong with each name, for two tables of names and parameters."""
    faults = {name: "is gone" for name in old if name not in new}
    for name in old.keys() & new.keys():
        if old[name] is not None and (new[name] is None or not takes_every_call(old[name], new[name])):
            faults[name] = f"took {old[name]}, and takes {new[name]}"
    return faults


@pytest.mark.parametrize(
    ("new", "fine"),
    [
        ("a, b=1, *, c=2", True),
        ("a=0, b=1, c=2, d=3, *, e=4", True),
        ("b=1, a=0, *, c=2", False),
        ("x, b=1, *, c=2", False),
        ("a, b=2, *, c=2", False),
        ("a, b, *, c=2", False),
        ("a, *, b=1, c=2", False),
        ("a, /, b=1, *, c=2", False),
        ("a, b=1", False),
        ("a, b=1, *, c=2, d", False),
    ],
)
def test_what_counts_as_a_broken_signature(new, fine):
    assert takes_every_call(["a", "b=1", "*", "c=2"], new.split(", ")) == fine


@pytest.mark.parametrize("module", SURFACE["exports"])
def test_the_names_and_their_parameters(module):
    assert broken(SURFACE["exports"][module], released.exports(module)) == {}


@one_process
@pytest.mark.parametrize("result", SURFACE["results"])
def test_the_members_of_results(result):
    old = SURFACE["results"][result]
    assert broken(old, released.members(released.results()[result], old)) == {}


@one_process
def test_the_type_of_each_result_is_exported():
    for name, thing in released.results().items():
        if name in faberkit.__all__:
            kind = type(thing)
            assert kind.__name__ in faberkit.__all__ and getattr(faberkit, kind.__name__) is kind


def test_what_a_check_is_handed():
    old = SURFACE["handed to checks"]
    new = released.handed_to_checks(old)
    assert {key: broken(old[key], new[key]) for key in old} == {key: {} for key in old}


@pytest.mark.parametrize("kind", ["proved", "enclosed", "verified", "sampled", "erratum"])
def test_the_options_of_a_claim(kind):
    options = {
        "name": "Theorem 9.9",
        "labels": ["thm:mine"],
        "rests_on": [released.CLAIM],
        "hypotheses": [claims.Hypothesis("any shape")],
        "broken": {"a miscount": "2 -> 3"},
        "cases": [claims.Case(ELLIPSE, 1, long=True)],
        "own_cases": True,
        "scope": "every size",
        "digits": 20,
        "float64": True,
        "witness_digits": 18,
        "long": True,
    }
    correction = {"printed": "3", "corrected": "2", "effect": "none"} if kind == "erratum" else {}
    claim = getattr(claims, kind)(**options, **correction)(released.a_check)
    assert {name: getattr(claim, name) for name in ("name", "digits", "long")}.items() <= options.items()
    assert claim.id == "a-check" and correction.items() <= claim.correction.items()


@pytest.mark.parametrize("role", ["step", "gap", "repair"])
def test_the_options_of_a_step(role):
    case = claims.Case(ELLIPSE, 1)
    walk = Walkthrough("Theorem 9.9", [released.CLAIM], "It matters.", case)
    options = {"kind": "sampled", "cited": "a book", "borrows": {}, "broken": {}, "digits": 20, "float64": True}
    getattr(walk, role)(case=case, **options)(released.a_check)
    assert [(step.role, step.cited) for step in walk.steps] == [(role, "a book")]


@pytest.mark.parametrize("command", SURFACE["commands"])
def test_the_commands_and_their_flags(command):
    old, new = SURFACE["commands"][command], released.commands()[command]
    assert old.keys() - new.keys() == set()
    assert [flag for flag in new if new[flag]["required"] and not old.get(flag, {}).get("required")] == []
    widened = {None: ("?", "*", "+"), "?": ("*",), "+": ("*",)}
    for flag, was in old.items():
        now = json.loads(json.dumps(new[flag]))
        assert now["nargs"] == was["nargs"] or now["nargs"] in widened.get(was["nargs"], ()), flag
        assert now["default"] == was["default"] or was["required"], flag
        assert now["choices"] is None or set(was["choices"] or ["anything"]) <= set(now["choices"]), flag


def lost_keys(old, new):
    """A key that held null may hold anything."""
    paths = {key.rpartition(": ")[0] for key in new}
    return [key for key in old if key not in new and key.removesuffix(": NoneType") not in paths]


@pytest.mark.parametrize("name", SURFACE["json"])
def test_the_keys_of_the_json(name):
    assert lost_keys(SURFACE["json"][name], released.keys(run(*released.RUNS[name]))) == []


@pytest.mark.slow
def test_the_keys_of_the_json_of_figures(tmp_path):
    assert lost_keys(SURFACE["json of figures"], released.figure_keys(tmp_path)) == []


def test_the_formulas_and_their_formats():
    listed = {entry["name"]: entry["indices"] for entry in run("formula")["formulas"]}
    assert [name for name, old in SURFACE["formulas"].items() if not set(old) <= set(listed.get(name, ()))] == []
    for language in SURFACE["formats"]:
        assert "2" in run("formula", "faber", 2, "--format", language)["formula"]


def test_the_methods_of_recovery():
    data = faberkit.gpts("disk", 1, 2, 10)
    for method in SURFACE["methods"]:
        found = faberkit.recover(data, method=method, lam=None if method == "iteration" else 1)
        assert found.method == method and abs(found.gamma - 1) < 1e-6


def test_a_name_of_the_gallery_keeps_its_shape():
    assert SURFACE["gallery"].items() <= GALLERY.items()


@pytest.mark.parametrize("kind", SURFACE["claims"])
def test_every_name_of_a_claim_resolves(kind, cli, monkeypatch):
    parser = import_module("faberkit.cli").build_parser()
    monkeypatch.setattr("faberkit.cli.build_parser", lambda: parser)  # building it takes longer than the look-up
    runs = {name: cli("verify", "--list", name, "--json") for name in SURFACE["claims"][kind]}
    assert [name for name, found in runs.items() if found.status != 0 or not found.json["claims"]] == []
