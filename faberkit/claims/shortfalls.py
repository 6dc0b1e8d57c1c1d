"""Why a claim fell short of the digits that were asked for, and what would go further."""

from collections.abc import Iterator, Mapping

from faberkit.arithmetic.agreement import HELD
from faberkit.claims.claim import Claim
from faberkit.claims.results import Trial
from faberkit.forward.section_limits import MOST_SIZE
from faberkit.inclusions.solves import CORNER_BUDGET, CORNER_DIGITS
from faberkit.inclusions.subject import Subject
from faberkit.judging.findings import Finding
from faberkit.judging.run import DATA, EXTRAPOLATION, FLOAT_DIGITS, QUADRATURE, TRUNCATION, Plan

_DOUBLING = 8  # the budget that doubles a size


def shortfalls(trials: Mapping[tuple[Claim, Subject], Trial], plan: Plan) -> Iterator[str]:
    """A note for each claim that held with too few digits, on its worst case."""
    worst: dict[Claim, tuple[int, Finding, Subject]] = {}
    for (claim, subject), trial in trials.items():
        for found in trial.findings if trial.verdict == HELD else ():
            least = worst[claim][0] if claim in worst else plan.digits
            if found.errors and found.digits is not None and found.digits < least:
                worst[claim] = found.digits, found, subject
    for claim, (digits, found, subject) in worst.items():
        where = f" ({subject})" if str(subject) else ""
        yield f"{claim.id} reached {digits} of the {plan.digits} digits{where}: {_cause(claim, found, plan)}"


def _cause(claim: Claim, found: Finding, plan: Plan) -> str:
    source, more = max(found.errors, key=found.errors.__getitem__), f"--budget {_DOUBLING * plan.budget:g}"
    if source == DATA:
        return "the data hold no more"
    if claim.digits and claim.digits <= (found.digits or 0):
        return f"this check stops at {claim.digits} digits, and no option goes further"
    if claim.float64 and source not in (TRUNCATION, EXTRAPOLATION):
        return "this check runs in float64, and no option goes further"
    if source in (TRUNCATION, EXTRAPOLATION):
        ends = f"up to {MOST_SIZE}, and to {FLOAT_DIGITS} digits at most where they are in float64"
        return f"the sections converge too slowly. {more} doubles their length ({ends})"
    if plan.digits > CORNER_DIGITS <= (found.digits or 0) and plan.budget < CORNER_BUDGET:
        return f"the solver's work is limited. --budget {CORNER_BUDGET} lifts that limit on corners"
    if source == QUADRATURE:
        return f"the solver's grid is too coarse. {more} doubles the most nodes on a smooth curve"
    return f"the largest error is from {source}. Long sections are inverted in float64, which {more} may avoid"
