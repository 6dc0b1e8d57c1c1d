"""A claim is data and a small function."""

import inspect
import math
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Real
from typing import Any, TypedDict, Unpack, overload

from faberkit import limits
from faberkit.claims.loading import find
from faberkit.errors import InputError, excerpt
from faberkit.judging.relations import Check

RANKS = {"gap": "a gap in a proof", "misstatement": "a misstatement", "misprint": "a misprint"}  # the gravest first
CORRECTIONS = {"printed": "As printed", "corrected": "Correction", "effect": "Effect on the results", "note": "Remark"}
OURS = "ours, not the paper’s"


@dataclass(frozen=True)
class Case:
    """A shape and a contrast, as a user would type them. A `long` case runs only under `--long`."""

    shape: Any
    lam: Any
    long: bool = field(default=False, compare=False)


@dataclass(frozen=True)
class Hypothesis:
    """A condition of a statement. A case that fails its `test` is skipped."""

    text: str
    test: Callable[[Any], bool] = lambda x: True


# No symmetry among them, both signs of λ, and one shape of each kind: a Laurent map, a rational map, a curve.
ASYMMETRIC = (Case("generic-map", "1.3"), Case("rational-map", "-0.9"), Case("pebble", "-2"))


class Options(TypedDict, total=False):
    name: str  # what the paper calls it: "Theorem 4.2", "(29)"
    labels: Sequence[str]  # the LaTeX labels that it covers
    rests_on: Sequence[str]  # ids of other claims
    hypotheses: Sequence[Hypothesis]
    broken: Mapping[str, str]  # a name for each mistake, and its edit of the check: "old code -> new code"
    cases: Sequence[Case]  # the first is the witness; with none, the check gets a Context and no shape
    own_cases: bool  # it is about these cases, and no user's shape takes their place
    scope: str  # accepted, and never shown: how far a check went is recorded
    digits: int  # the most that it aims for
    float64: bool  # it needs no more
    witness_digits: int  # the fewest that it needs; its broken variants then run with these, not in float64
    long: bool  # it runs only under --long, or when named
    formerly: Sequence[str]  # ids that it had, or took over, and that still name it
    order: int  # of the tensors that it is handed
    caveat: str  # what limits its meaning: "on sections, which bound the norm only from below"
    sibling: str  # the id of the claim that says the same under other hypotheses
    ours: bool  # it is an addition to the paper, and no statement of its authors


def _all_are(kind: type) -> Callable[[Any], bool]:
    return lambda parts: isinstance(parts, Collection) and all(isinstance(part, kind) for part in parts)


def _are_cases(cases: Any) -> bool:
    return _all_are(Case)(cases) and all(isinstance(case.shape, Hashable) for case in cases)


def _are_edits(broken: Any) -> bool:
    return isinstance(broken, Mapping) and _all_are(str)([*broken, *broken.values()])


def _is_up_to(most: float) -> Callable[[Any], bool]:
    return lambda digits: digits is None or (isinstance(digits, Real) and 0 <= float(digits) <= most)


_FORMS: dict[str, tuple[Callable[[Any], bool], str]] = {
    **dict.fromkeys(("labels", "rests_on", "formerly"), (_all_are(str), "a list of names, in quotes")),
    "digits": (_is_up_to(math.inf), "a number of digits"),
    "witness_digits": (_is_up_to(limits.DIGITS), f"a number of digits, up to {limits.DIGITS}"),
    "hypotheses": (_all_are(Hypothesis), "a list of Hypothesis(text, test)"),
    "cases": (_are_cases, 'a list such as [Case("kite", 1), Case("polygon 0,0 1,0 0,1", -2)]'),
    "broken": (_are_edits, 'a dictionary such as {"a lost conjugate": "G.conj() -> G"}'),
}


@dataclass(frozen=True, eq=False)
class Claim:
    """`kind` is the status that it asks for. The check's docstring is a title, then the statement."""

    kind: str
    check: Check
    name: str = ""
    labels: Sequence[str] = ()
    rests_on: Sequence[str] = ()
    hypotheses: Sequence[Hypothesis] = ()
    broken: Mapping[str, str] = field(default_factory=dict)
    cases: Sequence[Case] = ()
    own_cases: bool = False
    scope: str = ""
    digits: int | None = None
    float64: bool = False
    witness_digits: int | None = None
    long: bool = False
    correction: Mapping[str, str] = field(default_factory=dict)  # printed, corrected and effect; or printed and note
    rank: str = ""  # an erratum's
    formerly: Sequence[str] = ()
    order: int | None = None
    caveat: str = ""
    sibling: str = ""
    ours: bool = False

    def __post_init__(self) -> None:
        if not inspect.isgeneratorfunction(self.check):
            raise InputError(f"the check {excerpt(self.id)} must yield its relations, as in: yield Equal(left, right)")
        for key in ("labels", "rests_on", "formerly"):
            if isinstance(getattr(self, key), str):
                object.__setattr__(self, key, (getattr(self, key),))
        for key in ("labels", "rests_on", "formerly", "cases", "hypotheses"):
            if isinstance(getattr(self, key), Iterator):
                object.__setattr__(self, key, tuple(getattr(self, key)))
        for key in ("name", "scope", "caveat", "sibling"):
            object.__setattr__(self, key, str(getattr(self, key) or ""))
        for key, (test, wanted) in _FORMS.items():
            if not test(getattr(self, key)):
                raise InputError(f"`{key}` of the claim {excerpt(self.id)} must be {wanted}")
        if self.order is not None:
            limits.order(self.order)

    @property
    def id(self) -> str:
        return self.check.__name__.replace("_", "-")

    @property
    def title(self) -> str:
        return (inspect.getdoc(self.check) or self.id).partition("\n")[0].rstrip(".")

    @property
    def statement(self) -> str:
        """In Markdown, with LaTeX between dollar signs."""
        return (inspect.getdoc(self.check) or "").partition("\n")[2].strip()

    @property
    def section(self) -> str:
        """Where its paper lists it; or else what its module sets as SECTION."""
        return str(vars(self).get("_section") or self.check.__globals__.get("SECTION", ""))

    @property
    def takes_a_shape(self) -> bool:
        return bool(self.cases) and not self.own_cases

    def __reduce__(self) -> Any:
        """Another process reads the claim from its module, with the source that the broken variants edit."""
        return find, (self.check.__module__, self.check.__name__)


class Kind:
    """A decorator that makes a check into a claim: `@verified(broken=…)`, or plain `@verified`."""

    def __init__(self, status: str, **defaults: Any) -> None:
        self.status, self.defaults = status, defaults

    @overload
    def __call__(self, check: Check, /) -> Claim: ...
    @overload
    def __call__(self, /, **options: Unpack[Options]) -> Callable[[Check], Claim]: ...
    def __call__(self, check: Check | None = None, /, **options: Any) -> Any:
        def decorate(check: Check) -> Claim:
            return Claim(self.status, check, **self.defaults | options)

        return decorate if check is None else decorate(check)


proved = Kind("proved")  # an exact identity in generic symbols
verified = Kind("verified", cases=ASYMMETRIC)  # two independent numerical routes agree
sampled = Kind("sampled", cases=ASYMMETRIC)  # an inequality or a cited theorem holds on samples
enclosed = Kind("enclosed")  # rigorous, by ball arithmetic


def erratum(
    *, printed: str, corrected: str, effect: str, rank: str = "misstatement", **options: Unpack[Options]
) -> Callable[[Check], Claim]:
    """False as printed: the check refutes that on a counterexample, and passes the corrected statement.

    `rank` is "gap", for a false step that a proof needs; "misstatement"; or "misprint".
    """
    if rank not in RANKS:
        raise InputError(f"the rank of an erratum must be one of {', '.join(RANKS)}, not {excerpt(rank)}")
    correction = {"printed": printed, "corrected": corrected, "effect": effect}
    return Kind("erratum", own_cases=True, correction=correction, rank=rank)(**options)


def remark(*, printed: str, note: str, **options: Unpack[Options]) -> Callable[[Check], Claim]:
    """Nothing printed is false, but a reader should know the `note`, which the check bears out."""
    return Kind("remark", own_cases=True, correction={"printed": printed, "note": note})(**options)
