"""Running one claim: on a case, with its shadows; and on its witness, with its broken variants."""

import traceback
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit.arithmetic import DOUBLE, precision
from faberkit.arithmetic.numbers import fraction_text
from faberkit.boundary.resolution import GUARD
from faberkit.claims.claim import Case, Check, Claim
from faberkit.claims.results import FAILED, HELD, SKIPPED, UNDECIDED, Control, Finding, Trial
from faberkit.errors import InputError, NoAnswer
from faberkit.inclusions.inclusion import Inclusion
from faberkit.inclusions.measured import Measured
from faberkit.inclusions.solves import plan_for
from faberkit.judging.comparison import NOT_A_NUMBER, Comparison, judge
from faberkit.judging.relations import Equal, Holds, Identical, Note, Numerical, Refuted, Series
from faberkit.judging.run import DATA, TRUNCATION, Bench, Plan, Replan, Run, Shadow, Skip
from faberkit.judging.sides import Malformed
from faberkit.judging.variants import mutate
from faberkit.shapes.contrast import read_contrast
from faberkit.shapes.reading import read_shape
from faberkit.tensors.results import GPTs

Store = dict[Hashable, Any]
UNBROKEN = "the unbroken check"
_FEWEST_DATA_DIGITS = 2  # with fewer, no tensors could fail
NUDGE = "an error just above its tolerance"


@dataclass(frozen=True)
class Subject:
    """What a check is run on: nothing, a shape and a contrast, or a user's tensors with what is known of them."""

    shape: Any = None
    lam: Fraction | None = None
    data: GPTs | None = None

    @classmethod
    def of(cls, case: Case) -> "Subject":
        return cls(case.shape, read_contrast(case.lam))

    def __hash__(self) -> int:
        return hash((self.shape, self.lam))

    def __str__(self) -> str:
        shape = getattr(self.shape, "text", self.shape)
        lam = None if self.lam is None else f"λ = {fraction_text(self.lam)}"
        data = None if self.data is None else f"tensors of order {self.data.order}"
        return ", ".join(filter(None, (data, shape, lam)))

    def bench(self, run: Run, shadow: Shadow) -> Bench:
        if self.data is not None:
            return Measured(run, shadow, self.data, None if self.shape is None else read_shape(self.shape), self.lam)
        return Bench(run, shadow) if self.shape is None else Inclusion.of(run, shadow, self.shape, self.lam)


def trial(
    claim: Claim, subject: Subject, plan: Plan, store: Store, broken: Check | None = None, nudge: bool = False
) -> Trial:
    digits = min(plan.digits, claim.digits or plan.digits, subject.data.digits + 1 if subject.data else plan.digits)
    digits = max(digits, claim.witness_digits or 0)
    plan = replace(plan, digits=digits, float64=plan.float64 or claim.float64)
    while True:
        try:
            plan = plan_for(plan, subject.lam)
            engine = DOUBLE.engine if plan.float64 else plan.engine
            with precision(plan.digits + 2 * plan.lost + GUARD, engine) as ar, np.errstate(all="ignore"):
                return _attempt(claim, subject, Run(ar, plan, store), broken, nudge)
        except Replan as better:
            plan = better.plan
        except Skip as reason:
            return Trial(str(subject), stopped=(SKIPPED, str(reason)))
        except NoAnswer as reason:
            return Trial(str(subject), stopped=(UNDECIDED, str(reason)))
        except (Exception, SystemExit) as error:  # a check is anyone's code
            return Trial(str(subject), stopped=(FAILED, describe(error, claim.check.__code__.co_filename)))


def describe(error: BaseException, file: str) -> str:
    """An error in a claim's own code, in one line."""
    if isinstance(error, Malformed | InputError):
        return str(error)
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == file]
    return f"{type(error).__name__}{f' at line {lines[-1]}' if lines else ''}: {error}"


def _attempt(claim: Claim, subject: Subject, run: Run, broken: Check | None, nudge: bool) -> Trial:
    check, x = broken or claim.check, subject.bench(run, Shadow())
    for hypothesis in claim.hypotheses:
        x.require(hypothesis.test(x), f"it assumes {hypothesis.text}")
    items = []
    for item in check(x):
        if not isinstance(item, Identical | Numerical | Holds | Refuted | Note | Series):
            raise Malformed(f"a check yields relations, such as Equal(left, right), not {type(item).__name__}")
        if broken and isinstance(item, Identical | Holds) and (found := judge(run, item, {})).verdict == FAILED:
            return Trial(str(subject), (found,))  # one failure is enough, and exact algebra is long
        items.append(item)
    x.require(subject.data is None or DATA in run.floors, "it reads no tensors")
    relations = _relations(items)
    _require_fitting(claim, relations, run)
    shadows = {shadow: _relations(check(subject.bench(run, shadow))) for shadow in _shadows(run, rates=not broken)}
    if any(len(others) != len(relations) for others in shadows.values()):
        raise Malformed("the check must yield the same relations each time that it is run")
    findings = []
    for k, relation in enumerate(relations):
        others = {shadow: others[k] for shadow, others in shadows.items()}
        if nudge and isinstance(relation, Equal):
            findings.append(Comparison(run, relation, others).nudged())
        elif not nudge:
            findings.append(judge(run, relation, others))
    notes = [item.text for item in items if isinstance(item, Note)] + list(run.notes) + _method(run)
    series = tuple(_plain(item) for item in items if isinstance(item, Series))
    result = Trial(str(subject), tuple(findings), tuple(notes), series)
    return _as_far_as_data_go(result, subject.data) if subject.data else result


def _relations(items: Any) -> list[Any]:
    return [item for item in items if not isinstance(item, Note | Series)]


def _plain(series: Series) -> Series:
    return replace(series, x=tuple(map(float, series.x)), y=tuple(abs(complex(y)) for y in series.y))


def _require_fitting(claim: Claim, relations: list[Any], run: Run) -> None:
    """A status is earned only by the kind of evidence that it names."""
    refutations = sum(isinstance(relation, Refuted) for relation in relations)
    if not relations:
        raise Malformed("the check yielded no relation")
    if claim.kind in ("proved", "enclosed"):
        if not all(isinstance(getattr(r, "relation", r), Identical | Holds) for r in relations):
            raise Malformed(f"what is {claim.kind} takes only Identical and Holds: the errors of others are estimates")
        if claim.kind == "proved" and run.floors:
            raise Malformed("a proof cannot rest on the rounded numbers of an inclusion: make it verified or sampled")
    if claim.kind == "verified" and not any(isinstance(relation, Equal) for relation in relations):
        raise Malformed("a verified claim compares two routes with Equal; an inequality is sampled")
    if claim.kind == "erratum" and not 0 < refutations < len(relations):
        raise Malformed("an erratum refutes what is printed, and passes what is corrected")


def _shadows(run: Run, rates: bool) -> list[Shadow]:
    steps = {DATA: range(3), TRUNCATION: range(1, len(run.sizes) if rates else 2)}
    return [Shadow(source, step) for source in sorted(run.floors) for step in steps.get(source, [0])]


def _method(run: Run) -> list[str]:
    if not run.floors:
        return []
    arithmetic = "float64" if run.ar is DOUBLE else f"{run.ar.engine} with {run.ar.digits} digits"
    return [f"in {arithmetic}" + (f", on sections of size {run.sizes[0]}" if run.sizes else "")]


def _as_far_as_data_go(result: Trial, data: GPTs) -> Trial:
    """Too few digits or orders in a user's data are no fault of the claim, and no evidence for it."""
    if result.verdict != UNDECIDED or any(NOT_A_NUMBER in finding.summary for finding in result.findings):
        return result
    if data.digits < _FEWEST_DATA_DIGITS:
        return replace(result, stopped=(UNDECIDED, "the data have too few digits to be told from any others"))
    return replace(result, stopped=(SKIPPED, f"the data cannot decide it to three digits ({result.reason})"))


def controls(claim: Claim, plan: Plan, store: Store) -> Iterator[Control]:
    """The broken variants, on the claim's first case. They count only if the unbroken check holds there."""
    subject = Subject.of(claim.cases[0]) if claim.cases else Subject()
    plan = Plan(claim.witness_digits or 11, plan.engine, float64=claim.witness_digits is None)
    numerical = claim.kind != "proved"  # a proof has only the one case, and has been run on it
    sound = trial(claim, subject, plan, store) if numerical else Trial("")
    if sound.verdict != HELD:
        yield Control(UNBROKEN, "", False, f"on its witness it is {sound.verdict}: {sound.reason}")
        return
    for name, edit in claim.broken.items():
        try:
            result = trial(claim, subject, plan, store, mutate(claim.check, edit))
        except Malformed as error:
            result = Trial("", stopped=(FAILED, str(error)))
        caught = result.verdict == FAILED and not result.stopped  # a crash is no evidence
        yield Control(name, edit, caught, result.reason or "it passed")
    if any(finding.digits is not None for finding in sound.findings):
        nudged = trial(claim, subject, plan, store, claim.check, nudge=True)
        yield _nudge_control(nudged.findings, nudged.reason)


def _nudge_control(findings: tuple[Finding, ...], reason: str) -> Control:
    caught = bool(findings) and all(finding.verdict == FAILED for finding in findings)
    return Control(NUDGE, "", caught, reason if caught else "it passed")
