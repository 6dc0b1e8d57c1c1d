"""Fills each line `<!-- generated: NAME -->` of a page, and writes the page of every statement."""

import hashlib
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import ConfigError
from sphinx.util import logging

import faberkit
import proofs_checks
from extensions import reference
from extensions.proof_map import FOLDER, ProofMap
from faberkit import parallel
from faberkit.claims import registry
from faberkit.files.writing import write_bytes

_MARK = re.compile(r"^<!-- generated: ([-\w]+) -->$", re.MULTILINE)
_TOCTREE = re.compile(r"^```\{toctree\}\n.*?^```$", re.MULTILINE | re.DOTALL)
_ENTRY = re.compile(r"^([-\w/]+)\n", re.MULTILINE)
log = logging.getLogger(__name__)


def _own_run(app: Sphinx) -> Path:
    """A run of every claim, which is kept until the code changes."""
    sources = sorted(file for package in (faberkit, proofs_checks) for file in Path(package.__path__[0]).rglob("*.py"))
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()
    if not (path := app.doctreedir / f"verify-{digest[:16]}.json").exists():
        log.info("checking the paper, which takes minutes (-D results=FILE reuses a run of `faberkit verify --json`)")
        path.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(path, json.dumps(faberkit.verify(certify=True, jobs=parallel.cores()).document()).encode())
    return path


def _proof_map(app: Sphinx) -> ProofMap:
    path = Path(app.config.results) if app.config.results else _own_run(app)
    try:
        found = ProofMap(registry.installed(), json.loads(path.read_bytes()))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise ConfigError(f"{path} must hold the output of `faberkit verify --json`: {error}") from None
    if strangers := found.outcomes.keys() - found.claims.keys():
        log.warning(f"{path} is from other code: no claim is named {', '.join(sorted(strangers))}")
    return found


def _write_statements(app: Sphinx, found: ProofMap) -> None:
    (folder := app.srcdir / FOLDER).mkdir(exist_ok=True)
    pages = {folder / f"{id}.md": found.page(claim) for id, claim in found.claims.items()}
    for stale in set(folder.glob("*.md")) - set(pages):
        stale.unlink()
    for path, text in pages.items():
        if not path.exists() or path.read_text("utf-8") != text:
            path.write_text(text, "utf-8")


def _contents(app: Sphinx, index: str) -> str:
    """The index lists the pages that exist. One that it does not name joins its last group."""
    groups, pages = _TOCTREE.findall(index), app.env.found_docs
    named = {name for group in groups for name in _ENTRY.findall(group)}
    others = "".join(f"{name}\n" for name in sorted(pages - named - {"index"}) if "/" not in name)
    index = index.replace(groups[-1], groups[-1].removesuffix("```") + others + "```")
    return _TOCTREE.sub(lambda group: _ENTRY.sub(lambda entry: entry[0] if entry[1] in pages else "", group[0]), index)


def setup(app: Sphinx) -> dict[str, bool]:
    makers: dict[str, Callable[[], str]] = {"api": reference.api, "commands": reference.commands}

    def start(app: Sphinx) -> None:
        _write_statements(app, found := _proof_map(app))
        makers.update(summary=found.summary, backbone=found.backbone, sections=found.sections, numbers=found.numbers)

    def fill(app: Sphinx, name: str, source: list[str]) -> None:
        source[0] = _MARK.sub(
            lambda mark: makers[mark[1]](), _contents(app, source[0]) if name == "index" else source[0]
        )

    def outdated(app: Sphinx, env: Any, *known: set[str]) -> list[str]:
        return ["index", *(name for name in env.found_docs if _MARK.search(env.doc2path(name).read_text("utf-8")))]

    app.add_config_value("results", "", "", str)
    app.connect("builder-inited", start)
    app.connect("source-read", fill)
    app.connect("env-get-outdated", outdated)
    return {"parallel_read_safe": True}
