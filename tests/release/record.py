"""Record a release: `PYTHONPATH=<a checkout of it> python tests/release/record.py`.

It rewrites `surface.json` and `files/`, which commit dd5ccdc wrote. A later release adds its own beside them.
"""

import json
import tempfile
from importlib import import_module

import released
from released import FILES, run

SUFFIXES = ("json", "mat", "npz", "csv", "txt")


def write_files():
    job = ("generic-map", "--lambda", "1.3", "--digits", 20)
    for suffix in SUFFIXES:
        run("forward", *job, "--order", 3, "-o", FILES / f"gpt.{suffix}")
        run("forward", "w + 0.5/w", "--lambda", "1+0.5i", "--digits", 20, "--order", 2, "-o", FILES / f"lossy.{suffix}")
        disk = ("simulate", "disk", "--lambda", 1)
        run(*disk, "--sources", "circle 7 3", "-o", FILES / f"msr.{suffix}")
        run(*disk, "--sources", "circle 2 3", "--receivers", "circle 3 4", "-o", FILES / f"msr-two-sources.{suffix}")
    run("forward", *job, "--order", 3, "--certify", "-o", FILES / "certified.json")
    run("forward", *job, "--order", 2, "--tensor", "fpt", "-o", FILES / "fpt.json")
    run("forward", *job, "--order", 1, "--tensor", "real", "-o", FILES / "real-gpt.json")
    run("sweep", *job, "--order", "1,2", "--jobs", 1, "-o", FILES / "sweep.json")


def surface():
    paper, result = import_module("proofs_checks"), import_module("faberkit.formulas.result")
    claims = run("verify", "--list")["claims"]
    labels = {label for claim in claims for label in claim["labels"]}
    with tempfile.TemporaryDirectory() as folder:
        figures = sorted(released.figure_keys(folder))
    readable = [path for path in sorted(FILES.iterdir()) if path.stem not in ("fpt", "real-gpt", "sweep")]
    return {
        "exports": {module: released.exports(module) for module in released.MODULES},
        "results": {name: released.members(thing) for name, thing in released.results().items()},
        "handed to checks": released.handed_to_checks(),
        "commands": released.commands(),
        "json": {name: sorted(released.keys(run(*arguments))) for name, arguments in released.RUNS.items()},
        "json of figures": figures,
        "formulas": {entry["name"]: entry["indices"] for entry in run("formula")["formulas"]},
        "formats": [*result._NOTATIONS, *result._LANGUAGES, *result._FORMAT_ALIASES],
        "methods": list(import_module("faberkit.inverse.methods").METHODS),
        "gallery": import_module("faberkit.shapes.gallery").GALLERY,
        "claims": {
            "ids": [claim["id"] for claim in claims],
            "labels": sorted(labels),
            "numbers": [number for number, label in paper.NUMBERS.items() if label in labels],
            "sections": sorted({f"section-{claim['section']}" for claim in claims}),
        },
        "files": {path.name: released.contents(path) for path in readable},
    }


def lines(document, depth):
    """JSON with one entry of the innermost table to a line."""
    if not (depth and isinstance(document, dict)):
        return json.dumps(document, ensure_ascii=False)
    return "{\n" + ",\n".join(f"{json.dumps(key)}: {lines(x, depth - 1)}" for key, x in document.items()) + "\n}"


if __name__ == "__main__":
    write_files()
    released.SURFACE.write_text(lines(surface(), 3) + "\n", "utf-8")
