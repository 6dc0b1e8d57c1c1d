"""A paper: what it is called, how it numbers its statements, and the claims that check them."""

import pkgutil
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from graphlib import CycleError, TopologicalSorter
from importlib import import_module
from types import ModuleType
from typing import Any

from faberkit.claims.claim import Claim
from faberkit.claims.symbols import Symbol
from faberkit.errors import InputError, excerpt


def _is_walkthrough(value: Any) -> bool:
    """By its fields, since its class is in a layer above."""
    return hasattr(value, "states") and hasattr(value, "steps")


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Paper:
    """A paper and its checks. A package offers one through the entry point `faberkit.claims`.

    `key` is a short name: `faberkit verify KEY` checks the paper, and `KEY:name` names a part of it. `sections` has
    the titles by number, and `numbers` the LaTeX labels by names such as theorem-4.2 and equation-27. `contents` lists,
    for each section in order, its claims and walk-throughs, or the modules that define them. `main` gives the ids of
    the claims that check each main theorem. Each of the `figures`, by number, is a function that returns a matplotlib
    figure and a list of rows for the table of `faberkit figures`, which may be empty. `explain` defines those of
    the `symbols` that it uses.
    """

    key: str
    title: str
    contents: Mapping[str, Sequence[Any]]
    authors: Sequence[str] = ()
    citation: str = ""
    sections: Mapping[str, str] = field(default_factory=dict)
    numbers: Mapping[str, str] = field(default_factory=dict)
    main: Mapping[str, Sequence[str]] = field(default_factory=dict)
    figures: Mapping[int, Callable[[], tuple[Any, list[dict[str, Any]]]]] = field(default_factory=dict)
    symbols: Sequence[Symbol] = ()

    def __post_init__(self) -> None:
        if not re.fullmatch(r"\w[\w.-]*", self.key):
            raise InputError(f"the key of a paper is one word, with no colon, not {excerpt(self.key)}")
        ids = Counter(id for claim in self.claims for id in (claim.id, *claim.formerly))
        if twice := [id for id, count in ids.items() if count > 1]:
            raise InputError(f"two claims of the paper {self.key} have the id {excerpt(twice[0])}: rename one")
        if unknown := [id for its in self.main.values() for id in its if id not in ids]:
            raise InputError(f"a main theorem of the paper {self.key} names {excerpt(unknown[0])}, which is no claim")
        known = by_id(self.claims)
        refuse_cycles(self.claims, lambda claim: [known[id] for id in claim.rests_on if id in known])
        for section, part in self._parts():
            if section and isinstance(part, Claim):
                vars(part)["_section"] = section  # a claim is made before its paper is

    def __repr__(self) -> str:
        return f"<Paper {self.key}: {self.title}>"

    def _parts(self) -> Iterator[tuple[str, Any]]:
        for section, entries in self.contents.items():
            for entry in entries:
                if isinstance(entry, ModuleType):
                    proofs = [value for value in vars(entry).values() if _is_walkthrough(value)]
                    yield from ((section, part) for part in (*claims_in(vars(entry)), *proofs))
                else:
                    yield section, entry

    @cached_property
    def claims(self) -> tuple[Claim, ...]:
        """In the paper's order."""
        return tuple(dict.fromkeys(part for _, part in self._parts() if isinstance(part, Claim)))

    @cached_property
    def walkthroughs(self) -> tuple[Any, ...]:
        """In the paper's order."""
        return tuple(dict.fromkeys(part for _, part in self._parts() if _is_walkthrough(part)))

    def __getitem__(self, id: str) -> Claim:
        return by_id(self.claims)[id]

    def select(self, name: str) -> list[Claim]:
        """The claims that an id, a LaTeX label, a number or a section names in this paper. There may be none."""
        key, known = normal_name(name), by_id(self.claims)
        if key in known:
            return [known[key]]
        label, section = self.numbers.get(key, name.strip()), key.removeprefix("section-") + "."
        return [
            claim
            for claim in self.claims
            if label in claim.labels
            or (key and normal_name(claim.name) == key)
            or (key.startswith("section-") and f"{claim.section}.".lower().startswith(section))
        ]


def normal_name(name: str) -> str:
    """Theorem 4.2 → theorem-4.2, and (27) → equation-27."""
    key = re.sub(r"[\s_]+", "-", name.strip().lower())
    return re.sub(r"^(?:eq(?:uation|\.)?-?)?\(?(\d+)\)?$", r"equation-\1", key)


def by_id(claims: Sequence[Claim]) -> dict[str, Claim]:
    """By their ids, and by those that they had."""
    return {id: claim for claim in claims for id in claim.formerly} | {claim.id: claim for claim in claims}


def claims_in(namespace: Mapping[str, Any]) -> list[Claim]:
    """Those that a module defines, and not those that it imports."""
    return [c for c in namespace.values() if isinstance(c, Claim) and c.check.__module__ == namespace.get("__name__")]


def refuse_cycles(claims: Iterable[Claim], grounds: Callable[[Claim], list[Claim]]) -> None:
    graph: dict[Claim, list[Claim]] = {}
    waiting = list(claims)
    while waiting:
        claim = waiting.pop()
        if claim not in graph:
            graph[claim] = grounds(claim)
            waiting += graph[claim]
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        ids = [claim.id for claim in reversed(error.args[1])]
        raise InputError(f"the claim {excerpt(ids[0])} rests on itself: {' → '.join(ids)}") from None


def _modules(package: ModuleType) -> dict[str, ModuleType]:
    found = pkgutil.iter_modules(getattr(package, "__path__", ()))
    return {module.name: import_module(f"{package.__name__}.{module.name}") for module in found}


def from_package(package: ModuleType) -> Paper:
    """A package with no `Paper`: it sets SECTIONS and NUMBERS, and each of its modules sets SECTION."""
    modules = _modules(package)
    proofs = _modules(modules["walkthroughs"]).values() if "walkthroughs" in modules else ()
    figures: Any = modules.get("figures")
    return Paper(
        key=package.__name__,
        title=package.__name__,
        contents={"": [*modules.values(), *proofs]},
        sections=getattr(package, "SECTIONS", {}),
        numbers=getattr(package, "NUMBERS", {}),
        figures={number: partial(figures.figure, number) for number in getattr(figures, "NUMBERS", ())},
    )
