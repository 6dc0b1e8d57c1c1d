"""The paper's checks use what any other author can."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import proofs_checks

MODULES = ("faberkit", "faberkit.claims", "faberkit.explanations", "faberkit.plots", "faberkit.theory")
PUBLIC = {*MODULES, *(f"{module}.{name}" for module in MODULES for name in import_module(module).__all__)}


def names_used(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
            yield f"faberkit.plots.{node.attr}" if node.value.id == "plots" else f"{node.value.id}.{node.attr}"


def private(source):
    return {name for name in names_used(source) if name.startswith("faberkit.")} - PUBLIC


def test_a_private_name_is_seen_however_it_is_reached():
    source = "import faberkit.shapes\nfrom faberkit.claims import Equal, registry\nfaberkit.limits, plots.style"
    assert private(source) == {"faberkit.shapes", "faberkit.claims.registry", "faberkit.limits", "faberkit.plots.style"}


def test_the_paper_uses_public_names_alone():
    found = {path: private(path.read_text("utf-8")) for path in Path(proofs_checks.__path__[0]).rglob("*.py")}
    assert found and {path: names for path, names in found.items() if names} == {}


def test_the_theory_and_the_paper_load_without_flint():
    program = "import sys; sys.modules['flint'] = None; from faberkit.theory import *; import proofs_checks"
    subprocess.run([sys.executable, "-c", program], check=True)
