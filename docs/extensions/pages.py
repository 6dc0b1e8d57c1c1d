"""Fills each line `<!-- generated: NAME -->` of a page, and writes the page of every result and claim."""

import hashlib
import json
import pickle
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.errors import ConfigError
from sphinx.util import logging

import faberkit
import proofs_checks
from extensions import proof_map, reference
from extensions.catalogue import CLAIMS, RESULTS, Catalogue
from extensions.claim_pages import claim_page
from extensions.result_pages import result_page
from faberkit import parallel
from faberkit.claims import registry
from faberkit.claims.paper import normal_name
from faberkit.files.writing import write_bytes

STEP_DIGITS = 12  # a page shows four
_MARK = re.compile(r"^<!-- generated: ([-\w]+) -->$", re.MULTILINE)
_TOCTREE = re.compile(r"^```\{toctree\}\n.*?^```$", re.MULTILINE | re.DOTALL)
_ENTRY = re.compile(r"^([-\w/]+)\n", re.MULTILINE)
log = logging.getLogger(__name__)


def _kept(app: Sphinx, name: str, make: Callable[[], bytes]) -> Path:
    """A file that is made again only when the code changes."""
    sources = sorted(file for package in (faberkit, proofs_checks) for file in Path(package.__path__[0]).rglob("*.py"))
    digest = hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()
    if not (path := app.doctreedir / f"{digest[:16]}-{name}").exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(path, make())
    return path


def _verified() -> bytes:
    log.info("checking the paper, which takes minutes (-D results=FILE reuses a run of `faberkit verify --json`)")
    return json.dumps(faberkit.verify(certify=True, jobs=parallel.cores()).document()).encode()


def _explained() -> bytes:
    log.info("checking each step of the proofs")
    names = [proof.name for proof in registry.installed().walkthroughs]
    found = parallel.run_each(partial(faberkit.explain, digits=STEP_DIGITS), names, parallel.cores())
    return pickle.dumps({names[k]: worked for k, worked in found})


def _catalogue(app: Sphinx) -> Catalogue:
    path = Path(app.config.results) if app.config.results else _kept(app, "verify.json", _verified)
    try:
        found = Catalogue(registry.installed(), json.loads(path.read_bytes()))
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise ConfigError(f"{path} must hold the output of `faberkit verify --json`: {error}") from None
    if strangers := found.outcomes.keys() - found.claims.keys():
        log.warning(f"{path} is from other code: no claim is named {', '.join(sorted(strangers))}")
    return found


def _write(folder: Path, texts: dict[str, str]) -> None:
    folder.mkdir(exist_ok=True)
    pages = {folder / f"{name}.md": text for name, text in texts.items()}
    for stale in set(folder.glob("*.md")) - set(pages):
        stale.unlink()
    for path, text in pages.items():
        if not path.exists() or path.read_text("utf-8") != text:
            path.write_text(text, "utf-8")


def _write_pages(app: Sphinx, site: Catalogue) -> None:
    worked = pickle.loads(_kept(app, "explain.pickle", _explained).read_bytes())
    results = {normal_name(name): result_page(site, proof, worked[name]) for name, proof in site.results.items()}
    _write(app.srcdir / RESULTS, results)
    _write(app.srcdir / CLAIMS, {id: claim_page(site, claim) for id, claim in site.claims.items()})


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
        site = _catalogue(app)
        _write_pages(app, site)
        for make in proof_map.summary, proof_map.backbone, proof_map.facts, proof_map.sections, proof_map.numbers:
            makers[make.__name__] = partial(make, site)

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
