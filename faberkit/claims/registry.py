"""Finding claims: those of the installed papers, those in a user's file, and those that a name selects."""

import difflib
import pkgutil
import re
import sys
import types
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module, metadata
from pathlib import Path

from faberkit.claims.claim import Claim
from faberkit.claims.trials import describe
from faberkit.errors import InputError, excerpt
from faberkit.tabular.text import read_bytes

_FILE_PREFIX = "faberkit_claims:"


@dataclass(frozen=True)
class Registry:
    claims: tuple[Claim, ...]
    sections: Mapping[str, str]  # titles, by number
    numbers: Mapping[str, str]  # LaTeX labels, by names such as theorem-4.2 and equation-27

    def __getitem__(self, id: str) -> Claim:
        return {claim.id: claim for claim in self.claims}[id]

    def select(self, name: str) -> list[Claim]:
        """The claims that an id, a LaTeX label, a number, a section or a Python file names."""
        if name.lower().endswith(".py"):
            return from_file(name)
        key = _key(name)
        if found := [claim for claim in self.claims if claim.id == key]:
            return found
        label, section = self.numbers.get(key, name.strip()), key.removeprefix("section-") + "."
        found = [
            claim
            for claim in self.claims
            if label in claim.labels
            or (key and _key(claim.name) == key)
            or (key.startswith("section-") and f"{claim.section}.".startswith(section))
        ]
        if not found:
            known = [*(c.id for c in self.claims), *self.numbers, *(label for c in self.claims for label in c.labels)]
            known += [f"section-{number}" for number in self.sections]
            close = [text for text in known if text.endswith(f"-{key}")] if re.fullmatch(r"[\d.]+", key) else []
            close = close or [text for text in difflib.get_close_matches(key[:80], known, 2) if text != key][:1]
            hint = f" (is it {' or '.join(close)}?)" if close else ""
            raise InputError(f"no claim is named {excerpt(name)}{hint}; `faberkit verify --list` shows them all")
        return found


def _key(name: str) -> str:
    """Theorem 4.2 → theorem-4.2, and (27) → equation-27."""
    key = re.sub(r"[\s_]+", "-", name.strip().lower())
    return re.sub(r"^(?:eq(?:uation|\.)?-?)?\(?(\d+)\)?$", r"equation-\1", key)


def _claims_in(module: types.ModuleType) -> list[Claim]:
    return [c for c in vars(module).values() if isinstance(c, Claim) and c.check.__module__ == module.__name__]


def papers() -> list[str]:
    """The names of the packages under the entry point `faberkit.claims`."""
    return sorted({entry.value for entry in metadata.entry_points(group="faberkit.claims")})


@cache
def installed() -> Registry:
    """Every paper, with its modules in the order of their names."""
    claims: list[Claim] = []
    sections: dict[str, str] = {}
    numbers: dict[str, str] = {}
    for name in papers():
        package = import_module(name)
        sections |= getattr(package, "SECTIONS", {})
        numbers |= getattr(package, "NUMBERS", {})
        for module in pkgutil.iter_modules(package.__path__):
            claims += _claims_in(import_module(f"{name}.{module.name}"))
    return Registry(tuple(claims), sections, numbers)


def _run_file(path: Path) -> types.ModuleType:
    source = read_bytes(path)
    module = sys.modules[_FILE_PREFIX + str(path)] = types.ModuleType(_FILE_PREFIX + str(path))
    module.__file__ = str(path)
    if str(path.parent) not in sys.path:
        sys.path.append(str(path.parent))  # a program may import its neighbours
    try:
        exec(compile(source, str(path), "exec"), vars(module))  # the user named a Python program to run
    except (Exception, SystemExit) as error:
        raise InputError(f"{excerpt(path.name, 200)} could not be loaded: {describe(error, str(path))}") from None
    return module


def from_file(path: str | Path) -> list[Claim]:
    """The claims in a Python file. The file is run, as any program is."""
    if not (claims := _claims_in(_run_file(Path(path).absolute()))):
        raise InputError(f"{excerpt(path, 200)} holds no claim: mark a check with @verified(), @proved() or @sampled()")
    return claims


def origin(claim: Claim) -> str:
    return claim.check.__module__


def file_of(claim: Claim) -> str | None:
    return origin(claim).removeprefix(_FILE_PREFIX) if origin(claim).startswith(_FILE_PREFIX) else None


def can_travel(claim: Claim) -> bool:
    """Whether another process could find it."""
    home = sys.modules.get(origin(claim))
    return origin(claim) != "__main__" and getattr(home, claim.check.__name__, None) is claim


def find(module: str, name: str) -> Claim:
    if module.startswith(_FILE_PREFIX):
        return getattr(_run_file(Path(module.removeprefix(_FILE_PREFIX))), name)
    return getattr(import_module(module), name)


def unique(claims: Iterable[Claim]) -> list[Claim]:
    by_id: dict[str, Claim] = {}
    for claim in claims:
        if origin(by_id.setdefault(claim.id, claim)) != origin(claim):
            raise InputError(f"two claims have the id {excerpt(claim.id)}: rename one")
    return list(by_id.values())
