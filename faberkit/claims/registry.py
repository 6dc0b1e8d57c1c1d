"""Finding claims: those of the installed papers, those in a user's file, and those that a name selects."""

import difflib
import re
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from importlib import metadata
from pathlib import Path

from faberkit.claims.claim import Claim
from faberkit.claims.loading import file_of_module, run_file
from faberkit.claims.paper import Paper, by_id, claims_in, from_package, normal_name, refuse_cycles
from faberkit.errors import InputError, excerpt


def _entries(ours: bool) -> list[metadata.EntryPoint]:
    found = {entry.value: entry for entry in metadata.entry_points(group="faberkit.claims")}
    return [entry for _, entry in sorted(found.items()) if (getattr(entry.dist, "name", "") == "faberkit") == ours]


def _load(entry: metadata.EntryPoint) -> Paper:
    """An entry point names a `Paper`, a module that holds one, or a package of claims."""
    target = entry.load()
    if isinstance(target, Paper):
        return target
    held = [value for value in vars(target).values() if isinstance(value, Paper)]
    return held[-1] if held else from_package(target)


@cache
def installed() -> Paper:
    """Our own paper, to which a name with no key belongs."""
    return next(map(_load, _entries(ours=True)), Paper(key="faberkit", title="no installed paper", contents={}))


@cache
def _others() -> tuple[dict[str, Paper], list[str]]:
    """The other papers by key, and why any is missing. A fault in one must not stop the rest."""
    found: dict[str, Paper] = {}
    faults = []
    for entry in _entries(ours=False):
        try:
            paper = _load(entry)
        except Exception as error:
            faults.append(f"the paper in {entry.value} could not be loaded: {str(error) or type(error).__name__}")
            continue
        key = normal_name(paper.key)
        if key in found or key == installed().key:
            faults.append(f"the paper in {entry.value} has the key {paper.key}, which is taken")
        else:
            found[key] = paper
    return found, faults


def papers() -> list[Paper]:
    """Ours, and then the others."""
    return [installed(), *_others()[0].values()]


def keyed(key: str) -> Paper | None:
    key = normal_name(key)
    return installed() if key == installed().key else _others()[0].get(key)


def resolve(name: str) -> tuple[Paper, str | None]:
    """The paper that a name belongs to, and the name within it; or None, for the whole paper.

    Ours is asked first, so no key can capture one of its names, though LaTeX labels hold colons too.
    """
    if installed().select(name):
        return installed(), name
    key, colon, rest = name.partition(":")
    if paper := keyed(key):
        return paper, rest if colon else None
    # A package with no `Paper` chose no key, and its names need none while they are its own.
    owners = [paper for paper in papers() if "" in paper.contents and paper.select(name)]
    return (owners[0] if len(owners) == 1 else installed()), name


def select(name: str) -> list[Claim]:
    """The claims that an id, a LaTeX label, a number, a section, a paper's key or a Python file names."""
    if name.lower().endswith(".py"):
        return from_file(name)
    paper, within = resolve(name)
    if found := list(paper.claims) if within is None else paper.select(within):
        return found
    close = [f"{other.key}:{name}" for other in papers() if other.select(name)] or _close(paper, within or "")
    hint = f" (is it {' or '.join(close)}?)" if close else ""
    command = "faberkit verify --list" + ("" if paper is installed() else f" {paper.key}")
    raise InputError(
        "; ".join([f"no claim is named {excerpt(name)}{hint}", f"`{command}` shows them all", *_others()[1]])
    )


def _close(paper: Paper, name: str) -> list[str]:
    key = normal_name(name)
    known = [*(c.id for c in paper.claims), *paper.numbers, *(label for c in paper.claims for label in c.labels)]
    known += [f"section-{number}" for number in paper.sections]
    close = [text for text in known if text.endswith(f"-{key}")] if re.fullmatch(r"[\d.]+", key) else []
    close = close or [text for text in difflib.get_close_matches(key[:80], known, 2) if text != key][:1]
    return [qualified(paper, text) for text in close]


def qualified(paper: Paper | None, name: str) -> str:
    """A name within a paper, as `select` takes it."""
    return name if paper is None or paper is installed() else f"{paper.key}:{name}"


def name_of(claim: Claim) -> str:
    return qualified(paper_of(claim), claim.id)


def paper_of(claim: Claim) -> Paper | None:
    if claim in installed().claims:
        return installed()
    return None if file_of(claim) else next((paper for paper in papers() if claim in paper.claims), None)


def section_titles(claims: Sequence[Claim]) -> Mapping[str, str]:
    """By number. Where claims of several papers are listed together, the first has its way."""
    titles: dict[str, str] = {}
    for paper in dict.fromkeys(paper_of(claim) or installed() for claim in claims):
        titles = {**paper.sections, **titles}
    return titles


def named(claim: Claim, id: str, beside: Sequence[Claim] = ()) -> Claim | None:
    """The claim that another means by an id. It is sought in its own paper or file, then among claims `beside` it that
    belong to no paper, and then in our paper. KEY:id names another paper's claim."""
    key, colon, rest = id.partition(":")
    other = keyed(key) if colon else None
    if other:
        return by_id(other.claims).get(rest)
    paper = paper_of(claim)
    if paper:
        own = list(paper.claims)
    else:
        own = [*(near for near in beside if not paper_of(near)), *claims_in(claim.check.__globals__), claim]
    return by_id(own).get(id) or by_id(installed().claims).get(id)


def grounds(claim: Claim, beside: Sequence[Claim] = ()) -> list[Claim]:
    """What it rests on. An id that names nothing is left out."""
    return list(dict.fromkeys(filter(None, (named(claim, id, beside) for id in claim.rests_on))))


def require_grounded(claims: Sequence[Claim]) -> None:
    """No claim may rest on itself, directly or through others."""
    refuse_cycles(claims, lambda claim: grounds(claim, claims))


def from_file(path: str | Path) -> list[Claim]:
    """The claims in a Python file. The file is run, as any program is."""
    if not (claims := claims_in(vars(run_file(Path(path).absolute())))):
        raise InputError(f"{excerpt(path, 200)} holds no claim: mark a check with @verified(), @proved() or @sampled()")
    for id, count in Counter(claim.id for claim in set(claims)).items():
        if count > 1:  # or only the first would be checked
            raise InputError(f"two claims have the id {excerpt(id)}: give each check a `__name__` of its own")
    require_grounded(claims)
    return claims


def origin(claim: Claim) -> str:
    return claim.check.__module__ or ""


def file_of(claim: Claim) -> str | None:
    return file_of_module(origin(claim))


def can_travel(claim: Claim) -> bool:
    """Whether another process could find it."""
    home = sys.modules.get(origin(claim))
    return origin(claim) != "__main__" and getattr(home, claim.check.__name__, None) is claim


def unique(claims: Iterable[Claim]) -> list[Claim]:
    found: dict[str, Claim] = {}
    for claim in claims:
        first = found.setdefault(claim.id, claim)
        if origin(first) != origin(claim) or (first is not claim and not file_of(claim)):  # a file may be read twice
            remedy = "check them in separate runs" if paper_of(first) and paper_of(claim) else "rename one"
            raise InputError(f"two claims have the id {excerpt(claim.id)}: {remedy}")
    return list(found.values())
