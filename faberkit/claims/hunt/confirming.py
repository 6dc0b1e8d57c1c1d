"""A failure is a counterexample only if it recurs in the very run that the printed command makes."""

from dataclasses import dataclass

from faberkit.arithmetic.agreement import FAILED, HELD, UNDECIDED
from faberkit.claims.claim import Claim
from faberkit.claims.hunt.probing import clear_failures
from faberkit.claims.results import Trial
from faberkit.inclusions.subject import Subject
from faberkit.judging.run import USUAL_ORDER, Plan
from faberkit.shapes.reading import boundary_of


@dataclass(frozen=True)
class Confirmation:
    trial: Trial
    text: str  # how it was confirmed; or why it was not
    evidence: str = ""  # the relation that failed
    in_balls: bool = False


def confirm(claim: Claim, subject: Subject, found: Trial, plan: Plan) -> Confirmation:
    """`found` is the claim's trial on that subject, with that plan."""
    failed = clear_failures(found)
    if not failed:
        return Confirmation(found, f"with all its errors measured, it is {found.verdict}. {found.reason}".strip())
    if plan.engine == "flint":
        from faberkit.claims.hunt.enclosing import in_balls  # the mpmath engine must not load flint

        verdict, text = in_balls(claim.check, subject, found.order or USUAL_ORDER, failed)
    else:
        verdict, text = UNDECIDED, "they need the flint engine"
    if verdict == HELD:
        return Confirmation(found, f"it fails by the boundary solver, and holds in balls. {text}".strip())
    how = f"{_precision(claim, subject, found)}, by at least ten times its estimated errors"
    if found.findings[failed[0]].residual is None:
        how = f"{_precision(claim, subject, found)}, and in each rerun that measures its errors"
    if verdict == FAILED:
        how += f"; and in balls, whose tensors rest on Theorem 4.2{': ' if text else ''}{text}"
    else:
        how += f". Not in balls: {text}"
    return Confirmation(found, how, found.findings[failed[0]].line, verdict == FAILED)


def _precision(claim: Claim, subject: Subject, found: Trial) -> str:
    if found.working_digits:
        return f"in {found.working_digits}-digit arithmetic"
    if claim.float64:
        return "in float64 only, as the claim asks"
    reason = "has corners" if boundary_of(subject.shape).corners else "needs long sections"
    return f"in float64 only, since the shape {reason}"
