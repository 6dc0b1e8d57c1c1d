"""Which of a file's arrays is meant. One that was found by a search is named in a note; of several, none is taken."""

import math
import re
from collections.abc import Callable, Sequence
from typing import NoReturn

from faberkit.containers.variables import Contents
from faberkit.errors import InputError, excerpt

Fits = Callable[[str], bool]

_INDICES = re.compile(r"([{(][\d,:]+[})])+$")


def scope(path: str) -> str:
    """The structure that holds it; "" at the top level."""
    return path.rpartition(".")[0]


def field(path: str) -> str:
    """Its own name, without indices or underscores, in lower case: `msr` for out.MSR{1}."""
    return _INDICES.sub("", path.rpartition(".")[2]).lower().replace("_", "")


def is_top(found: Contents, path: str) -> bool:
    """Whether it is a variable of the file itself, or a field of the structure that the user named."""
    return path == found.within or (scope(path) == found.within and not _INDICES.search(path))


def named(found: Contents, names: Sequence[str], paths: Sequence[str] | None = None) -> list[str]:
    """The arrays with one of these names, in any case. In one structure, an earlier name or the exact case wins."""
    ranks: dict[str, tuple[int, bool]] = {}
    wanted = [name.lower() for name in names]
    for path in found.candidates if paths is None else paths:
        if field(path) in wanted and len(found[path].shape) <= 2:
            ranks[path] = wanted.index(field(path)), _INDICES.sub("", path.rpartition(".")[2]) not in names
    best: dict[str, tuple[int, bool]] = {}
    for path, rank in ranks.items():
        best[scope(path)] = min(rank, best.get(scope(path), rank))
    return [path for path, rank in ranks.items() if rank == best[scope(path)]]


def beside(found: Contents, path: str, names: Sequence[str]) -> str | None:
    """The array with one of these names in the same structure; of a cell array, the one with the same index."""
    siblings = named(found, names, [other for other in found.arrays if scope(other) == scope(path)])
    same = [other for other in siblings if _index(other) in ("", _index(path))]
    return next(iter(same or siblings)) if len(same or siblings) == 1 else None


def _index(path: str) -> str:
    found = _INDICES.search(path)
    return found[0] if found else ""


def choose(found: Contents, paths: Sequence[str], what: str) -> tuple[str, tuple[str, ...]]:
    """The one of these paths that is meant, and a note that says so unless it is plain."""
    top = [path for path in paths if is_top(found, path)]
    if len(top or paths) > 1:
        refuse_several(found, top or paths, what)
    path = (top or paths)[0]
    others = [other for other in paths if other != path]
    if others:
        return path, (f"{excerpt(path)} was read; for {excerpt(others[0])}, write {found.spelled(others[0])}",)
    return path, () if top else taken(found, path, what)


def taken(found: Contents, path: str, what: str) -> tuple[str, ...]:
    if path == found.within or (len(found.arrays) == 1 and is_top(found, path)):
        return ()
    return (f"{excerpt(path)} was read as {what}: nothing else in the file fits{found.unread}",)


def refuse_several(found: Contents, paths: Sequence[str], what: str) -> NoReturn:
    raise InputError(f"it holds {found.listed(paths)}, and each may be {what}. Pick one: {found.spelled(paths[0])}")


def search(found: Contents, names: Sequence[str], fits: Fits, what: str) -> tuple[str, tuple[str, ...]]:
    """The array that the user named; or the one with one of these names; or the only one that fits."""
    if found.within in found.arrays:
        return found.within, ()
    paths = named(found, names, [path for path in found.candidates if math.prod(found[path].shape) > 1])
    if not paths and not any(map(fits, found.candidates)):
        paths = named(found, names)  # a single number
    if any(is_top(found, path) for path in paths):
        return choose(found, paths, what)
    fitting = [path for path in found.candidates if len(found[path].shape) <= 2 and fits(path)]
    top = [path for path in fitting if is_top(found, path)]
    if paths:  # a name counts for more than a size, but not for more than the file's own only such variable
        paths = [path for path in paths if path in fitting] or paths
        paths = top + paths if len(top) == 1 else paths
    else:
        paths = top if len(top) == 1 else fitting
    if not paths:
        raise InputError(f"nothing in it looks like {what}: {found.summary}. To pick an array, add :NAME to the path")
    if len(paths) > 1:
        refuse_several(found, paths, what)
    if top and len(fitting) > 1 and paths == top:
        return choose(found, fitting, what)
    return paths[0], taken(found, paths[0], what)
