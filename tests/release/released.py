"""How to look at faberkit's public surface. `record.py` looks at the release with it, and the tests at today's code."""

import argparse
import contextlib
import inspect
import io
import json
import warnings
from functools import cache
from importlib import import_module
from pathlib import Path

import faberkit
from faberkit import claims
from faberkit.cli import build_parser, main

FILES = Path(__file__).parent / "files"
SURFACE = Path(__file__).parent / "surface.json"
MODULES = ("faberkit", "faberkit.claims", "faberkit.explanations", "faberkit.plots")
# These take objects of private types, so no user's program can call them.
NOT_CALLED = ("Bench", "Inclusion", "Formula", "of")

ELLIPSE, CLAIM = "w + 0.2/w", "extreme-recovery"


def parameters(function):
    """Each as `name`, `name=default`, `*name` or `**name`, with Python's markers `/` and `*`."""
    try:
        given = inspect.signature(function).parameters.values()
    except ValueError:  # an exception
        return None
    kinds = [p.kind for p in given]
    texts = []
    for p in given:
        default = "<function>" if inspect.isfunction(p.default) else repr(p.default)
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        texts.append(stars + p.name if p.default is p.empty else f"{p.name}={default}")
    if inspect.Parameter.KEYWORD_ONLY in kinds and inspect.Parameter.VAR_POSITIONAL not in kinds:
        texts.insert(kinds.index(inspect.Parameter.KEYWORD_ONLY), "*")
    if inspect.Parameter.POSITIONAL_ONLY in kinds:
        texts.insert(kinds.count(inspect.Parameter.POSITIONAL_ONLY), "/")
    return texts


def exports(module):
    things = {name: getattr(import_module(module), name) for name in import_module(module).__all__}
    return {name: None if name in NOT_CALLED else parameters(thing) for name, thing in things.items()}


def members(thing, names=None):
    """The public attributes, with the parameters of the methods. `names` finds those that `dir` does not list."""
    found = {}
    for name in names or dir(thing):
        if not name.startswith("_") and name not in NOT_CALLED and hasattr(thing, name):
            member = getattr(thing, name)
            found[name] = parameters(member) if inspect.isroutine(member) else None
    return found


def a_check(x):
    """True, of course."""
    yield claims.Identical(1 + 1, 2)


@cache
def results():
    """One of each thing that the public calls return or take, under the expression that reaches it."""
    with warnings.catch_warnings(action="ignore"):
        gpts = faberkit.gpts(ELLIPSE, 1, 2, 12, certify=True)
        measurements = faberkit.simulate(ELLIPSE, 1, "circle 12 4", digits=8)
        things = {
            "ExteriorMap": faberkit.ExteriorMap(ELLIPSE),
            "gpts": gpts,
            "fpts": faberkit.fpts(ELLIPSE, 1, 2, 8),
            "real_gpts": faberkit.real_gpts(ELLIPSE, 1, 1, 8),
            "conformal_map": faberkit.conformal_map(ELLIPSE, 1, digits=8),
            "potential": faberkit.potential(ELLIPSE, [3], 1, digits=8),
            "np_spectrum": faberkit.np_spectrum(ELLIPSE, 1, 4),
            "is_star_shaped": faberkit.is_star_shaped(ELLIPSE),
            "sweep": faberkit.sweep([ELLIPSE], 1, 1, 8),
            "simulate": measurements,
            "fit_gpts": faberkit.fit_gpts(measurements, 2),
            "recover": faberkit.recover(gpts, certify=True),
            "compare": faberkit.compare(ELLIPSE, 1, [2], [0], methods=["formula"], trials=1),
            "formula": faberkit.formula("N2", 1, 1, map="w + a1/w", terms=2),
            "verify": faberkit.verify(CLAIM, digits=10),
            "explain": faberkit.explain("lemma-4.1", digits=10),
            "Claim": claims.proved()(a_check),
            "claims.Case": claims.Case(ELLIPSE, 1),
            "Hypothesis": claims.Hypothesis("any shape"),
            "Equal": claims.Equal(1, 1),
            "Identical": claims.Identical(1, 1),
            "Holds": claims.Holds(True),
            "Refuted": claims.Refuted(claims.Holds(False)),
            "Note": claims.Note("a note"),
            "Series": claims.Series("a series", [1], [1]),
            "Shown": import_module("faberkit.explanations").Shown("a value", 1),
            "Walkthrough": import_module("faberkit.explanations").Walkthrough("", [], "", claims.Case(ELLIPSE, 1)),
        }
    outcome, step = things["verify"].claims[0], next(s for s in things["explain"].steps if s.shown and s.checks)
    return things | {
        "gpts.radius": gpts.radius,
        "sweep": things["sweep"][0],
        "recover.error": things["recover"].error,
        "recover.certificate": things["recover"].certificate,
        "recover.roots[0]": things["recover"].roots[0],
        "compare.outcomes[0]": things["compare"].outcomes[0],
        "formula.remainder": things["formula"].remainder,
        "formula.check()": things["formula"].check(),
        "verify.claims[0]": outcome,
        "verify.claims[0].controls[0]": outcome.controls[0],
        "verify.claims[0].trials[0]": outcome.trials[0],
        "verify.claims[0].trials[0].findings[0]": outcome.trials[0].findings[0],
        "explain.statements[0]": things["explain"].statements[0],
        "explain.rests_on[0]": things["explain"].rests_on[0],
        "explain.steps[0]": step,
        "explain.steps[0].shown[0]": step.shown[0],
        "explain.steps[0].checks[0]": step.checks[0],
    }


def handed_to_checks(names=None):
    """The members of a check's `x`, and of the parts of it that the manual describes."""
    found = {}

    def look(key, thing):
        if key not in found:
            found[key] = members(thing, names and names[key])

    @claims.sampled(cases=[claims.Case(ELLIPSE, 1)])
    def with_a_shape(x):
        """Reads all that it is handed."""
        look("x", x)
        for part in ("ar", "N1", "leading", "sections", "gpts", "modified", "boundary_sections", "long_map"):
            look(f"x.{part}", getattr(x, part))
        yield claims.Less(0, x.gamma)

    @claims.sampled(cases=[])
    def with_no_shape(x):
        """The same."""
        look("x, with no cases", x)
        yield claims.Less(3, x.pi)

    report = faberkit.verify(with_a_shape, with_no_shape, digits=20)
    assert report.passed, [outcome.reasons for outcome in report.claims]
    return found


def commands():
    """For each command, its flags and its positional arguments, which are numbered."""
    (choice,) = (action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction))
    found = {}
    for name, parser in choice.choices.items():
        positional = [action for action in parser._actions if not action.option_strings]
        found[name] = {
            flag: {
                "nargs": action.nargs,
                "required": action.required,
                "default": action.default,
                "choices": action.choices and list(action.choices),
            }
            for action in parser._actions
            for flag in action.option_strings or [str(positional.index(action) + 1)]
        }
    return found


def run(*arguments):
    """The JSON that a command prints."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = main([*map(str, arguments), "--json"])
    assert status == 0, err.getvalue()
    return json.loads(out.getvalue())


def keys(document, path=""):
    """Every path into a JSON document, with the type of what stands there."""
    if isinstance(document, dict) and not path.endswith(".errors"):  # their keys are the sources that had an error
        return {f"{path}: dict"}.union(*(keys(value, f"{path}.{key}") for key, value in document.items()))
    if isinstance(document, list):
        return {f"{path}: list"}.union(*(keys(value, f"{path}[]") for value in document))
    return {f"{path}: {type(document).__name__}"}


_JOB = (ELLIPSE, "--lambda", 1, "--digits", 8)
RUNS = {
    "verify": ("verify", CLAIM, "--digits", 10),
    "verify --list": ("verify", "--list"),
    "explain": ("explain", "lemma-4.1", "--digits", 10),
    "explain, the list": ("explain",),
    "formula": ("formula", "N2", 1, 1, "--map", "w + a1/w", "--terms", 2, "--check"),
    "formula, the list": ("formula",),
    "forward": ("forward", *_JOB, "--order", 2),
    "forward --certify": ("forward", *_JOB, "--order", 2, "--certify"),
    "forward --tensor fpt": ("forward", *_JOB, "--order", 2, "--tensor", "fpt"),
    "forward --tensor real": ("forward", *_JOB, "--order", 1, "--tensor", "real"),
    "map": ("map", ELLIPSE, "--order", 1, "--digits", 8),
    "potential": ("potential", *_JOB, "--at", 3),
    "sweep": ("sweep", *_JOB, "--order", 1, "--jobs", 1),
    "simulate": ("simulate", *_JOB, "--sources", "circle 4 4"),
    "recover": ("recover", FILES / "gpt.json"),
    "recover --noise": ("recover", FILES / "gpt.json", "--noise", "1e-6", "--order", 2),
    "recover --certify": ("recover", FILES / "certified.json", "--certify"),
    "recover --method iteration": ("recover", FILES / "gpt.json", "--method", "iteration"),
    "recover, from measurements": ("recover", FILES / "msr.json"),
    "compare": ("compare", ELLIPSE, "--lambda", 1, "--orders", 2, "--noise", 0, "--methods", "formula", "--trials", 1),
}


def figure_keys(folder):
    return keys(run("figures", 3, "-o", folder, "--format", "svg"))


def contents(path):
    """All that a reader gives for a file, apart from the numbers of its matrices."""
    if path.stem.startswith("msr"):
        data = faberkit.read_measurements(path)
        return {"digits": data.digits, "shape": list(data.response.shape)}
    data = faberkit.read_gpts(path)
    found = {name: getattr(data, name) for name in ("order", "digits", "guard", "shape", "lossy")}
    return found | {
        "lam": data.lam and str(data.lam),
        "centre": data.centre and list(map(str, data.centre)),
        "certified": data.radius is not None,
    }
