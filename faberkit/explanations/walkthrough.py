"""How a proof is written down. Each of its steps is a small claim, so the claims' own judge decides it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, TypedDict, Unpack

from faberkit.claims import Case, Claim, Hypothesis, Note
from faberkit.claims.claim import Check
from faberkit.judging.run import SMALL_ORDER

STEP, GAP, REPAIR = "step", "gap", "repair"


@dataclass(frozen=True)
class Shown(Note):
    """A number, a list, or the leading block of a matrix, for the reader. It decides nothing.

    `text` names it, with LaTeX between dollar signs. Errors that come through `x` are measured, and no digit beyond
    them is printed. State any other in `error`, relative to the largest entry.
    """

    value: Any
    error: Any = None


class StepOptions(TypedDict, total=False):
    kind: Literal["verified", "sampled"]  # what its own relations earn; the first, the default, takes two routes
    cited: str  # the analysis that it takes on trust, and where that is from
    borrows: Mapping[str, Sequence[str]]  # ids of claims, and those of their relations that decide it; () for all
    broken: Mapping[str, str]  # as for a claim
    case: Case  # its own example, which no user's shape replaces
    digits: int
    float64: bool
    ours: bool  # it is an addition to the paper's proof
    aside: bool  # it is a note, and no part of the proof


@dataclass(frozen=True)
class Step:
    """The docstring of `claim` is the step's title, and then its reason."""

    claim: Claim
    role: str
    cited: str
    borrows: Mapping[str, Sequence[str]]
    aside: bool = False


@dataclass(eq=False)
class Walkthrough:
    """The proof of the claims in `states`. `why` says why they matter, and `case` is the usual example.

    `says` is the whole statement, where that is more than its claims say, and `title` sums it up in plain text.
    The proof is `ours` if the paper gives none.
    """

    name: str
    states: Sequence[str]
    why: str
    case: Case
    hypotheses: Sequence[Hypothesis] = ()
    float64: bool = False
    steps: list[Step] = field(default_factory=list)
    title: str = ""
    says: str = ""
    ours: bool = False

    def step(self, **options: Unpack[StepOptions]) -> Callable[[Check], Check]:
        return self._adding(STEP, options)

    def gap(self, **options: Unpack[StepOptions]) -> Callable[[Check], Check]:
        """A place where the printed text fails. It must refute something, and is shown as a note."""
        return self._adding(GAP, {"kind": "sampled", "aside": True, **options})

    def repair(self, **options: Unpack[StepOptions]) -> Callable[[Check], Check]:
        return self._adding(REPAIR, {"ours": True, **options})

    def _adding(self, role: str, options: StepOptions) -> Callable[[Check], Check]:
        def add(check: Check) -> Check:
            claim = Claim(
                kind=options.get("kind", "verified"),
                check=check,
                hypotheses=() if "case" in options else self.hypotheses,
                broken=options.get("broken", {}),
                cases=[options.get("case", self.case)],
                own_cases="case" in options,
                digits=options.get("digits"),
                float64=options.get("float64", self.float64),
                order=SMALL_ORDER,
                ours=options.get("ours", False),
            )
            cited, borrows = options.get("cited", ""), options.get("borrows", {})
            self.steps.append(Step(claim, role, cited, borrows, options.get("aside", False)))
            return check

        return add
