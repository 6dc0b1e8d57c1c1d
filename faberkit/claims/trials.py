"""Running one claim: on a case, with its reruns; and on its witness, with its broken variants."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from faberkit import usage
from faberkit.arithmetic import DOUBLE, precision
from faberkit.arithmetic.agreement import FAILED, FEWEST_DIGITS, HELD, UNDECIDED
from faberkit.boundary.resolution import GUARD
from faberkit.claims.claim import Case, Claim
from faberkit.claims.hunt.comparisons import with_ties
from faberkit.claims.results import SKIPPED, Control, Outcome, Trial
from faberkit.errors import NoAnswer
from faberkit.inclusions.inclusion import Context
from faberkit.inclusions.solves import plan_for
from faberkit.inclusions.subject import Subject
from faberkit.judging.exact import is_about_letters
from faberkit.judging.findings import PROVED, SAMPLED, VERIFIED, Finding
from faberkit.judging.judge import judge
from faberkit.judging.relations import Check, Equal, Holds, Identical, Note, Refuted, Relation, Series
from faberkit.judging.run import DATA, FLOAT_DIGITS, SMALL_ORDER, USUAL_ORDER, Plan, Replan, Rerun, Run, Skip
from faberkit.judging.sides import Malformed, describe, ties, truth
from faberkit.judging.status import FALLING
from faberkit.judging.variants import mutate
from faberkit.shapes.contrast import read_contrast

Store = dict[Hashable, Any]
UNBROKEN = "the unbroken check"


def subject_of(case: Case) -> Subject:
    return Subject(case.shape, read_contrast(case.lam))


def witness(claim: Claim) -> Subject:
    return subject_of(claim.cases[0]) if claim.cases else Subject()


def trial(claim: Claim, subject: Subject, plan: Plan, store: Store) -> Trial:
    """A check that names no order gets the usual one, or a small one if it cannot be judged at that."""
    first = _planned(claim, subject, plan, store)
    unjudged = first.verdict == UNDECIDED or (first.verdict == FAILED and first.stopped)
    if claim.order or subject.data or not first.order or not unjudged:
        return first
    second = _planned(replace(claim, order=SMALL_ORDER), subject, plan, store)
    if second.stopped:
        return first if first.verdict == UNDECIDED else second
    note = f"it is judged at order {SMALL_ORDER}, since it could not be at order {USUAL_ORDER}: {first.reason}"
    return replace(second, notes=(*second.notes, note))


def _planned(claim: Claim, subject: Subject, plan: Plan, store: Store, broken: Check | None = None) -> Trial:
    digits = min(plan.digits, claim.digits or plan.digits)
    if subject.data:
        digits = min(digits, max(subject.data.digits, FEWEST_DIGITS) + 1)
    plan = replace(plan, digits=max(digits, claim.witness_digits or 0), float64=plan.float64 or claim.float64)
    run = None
    while True:
        try:
            plan = plan_for(plan, subject.lam)
            engine = DOUBLE.engine if plan.float64 else plan.engine
            with precision(plan.digits + 2 * plan.lost + GUARD, engine) as ar, np.errstate(all="ignore"):
                run = Run(ar, plan, store, claim.order or USUAL_ORDER, claim.id)
                result = _attempt(claim, subject, run, broken)
        except Replan as better:
            plan = better.plan
            continue
        except Skip as reason:
            result = Trial(str(subject), stopped=(SKIPPED, str(reason)))
        except NoAnswer as reason:
            result = Trial(str(subject), stopped=(UNDECIDED, str(reason)))
        except (Exception, SystemExit) as error:  # a check is anyone's code
            result = Trial(str(subject), stopped=(FAILED, describe(error, claim.check.__code__.co_filename)))
        return replace(result, order=run.order if run and (run.routes or subject.shape) else None)


def require_hypotheses(claim: Claim, x: Context) -> None:
    for hypothesis in claim.hypotheses:
        x.require(hypothesis.test(x), f"it assumes {hypothesis.text}")


def covers(claim: Claim, subject: Subject, plan: Plan) -> bool:
    """Whether the subject meets the claim's hypotheses."""

    def check(x: Context) -> Iterator[Holds]:
        yield Holds(True)

    bare = replace(claim, kind=SAMPLED, check=check, order=SMALL_ORDER)
    return trial(bare, replace(subject, data=None), plan, {}).verdict == HELD


def _attempt(claim: Claim, subject: Subject, run: Run, broken: Check | None) -> Trial:
    check, x = broken or claim.check, subject.context(run, Rerun())
    asked = claim.kind if claim.kind in FALLING else SAMPLED
    require_hypotheses(claim, x)
    run.rounded = False
    items = []
    with usage.recorded() as taken:
        for item in check(x):
            if not isinstance(item, Relation | Note | Series):
                raise Malformed(f"a check yields relations, such as Equal(left, right), not {type(item).__name__}")
            # One failure is enough, and exact algebra is long. But letters may yet be given a premise.
            if broken and isinstance(item, Identical | Holds) and not is_about_letters(item):
                found = judge(run, item, {})
                if found.verdict == FAILED:
                    return Trial(str(subject), (found,))
            items.append(item)
    for item in filter(is_about_letters, _relations(items) if broken else ()):
        found = judge(run, item, {})
        if found.verdict == FAILED:
            return Trial(str(subject), (found,))
    run.untraced |= taken
    x.require(subject.data is None or DATA in run.floors, "it reads no tensors")
    relations = _relations(items)
    _require_fitting(claim, relations)

    reruns = {rerun: _relations(check(subject.context(run, rerun))) for rerun in run.error_reruns(rates=not broken)}
    if any(len(others) != len(relations) for others in reruns.values()):
        raise Malformed("the check must yield the same relations each time that it is run")
    if asked != SAMPLED and not broken and any(isinstance(relation, Equal) for relation in relations):
        reruns |= _with_routes_perturbed(check, subject, run, len(relations))
    findings = tuple(
        judge(run, relation, {rerun: others[k] for rerun, others in reruns.items()}, asked)
        for k, relation in enumerate(relations)
    )
    if not broken:
        findings = _without_ties(findings, relations, check, subject, run)
    notes = [item.text for item in items if isinstance(item, Note)] + list(run.notes) + _method(run)
    series = tuple(_plain(item) for item in items if isinstance(item, Series))
    result = Trial(str(subject), findings, tuple(notes), series, routes=frozenset(run.routes))
    result = replace(result, working_digits=None if run.ar is DOUBLE else run.ar.digits)
    return _as_far_as_data_go(result, subject) if subject.data else result


def _without_ties(
    findings: tuple[Finding, ...], relations: list[Any], check: Check, subject: Subject, run: Run
) -> tuple[Finding, ...]:
    """`Holds(a <= b)` may be false in every rerun, though a = b. It is then undecided."""
    false = [k for k, f in enumerate(findings) if f.verdict == FAILED and isinstance(relations[k], Holds)]
    if not (false and run.floors):
        return findings
    try:
        again = _relations(with_ties(check, partial(ties, run.ar, run.plan.aim))(subject.context(run, Rerun())))
        turned = [k for k in false if len(again) == len(relations) and truth(again[k].fact)]
    except Exception:  # a check is anyone's code
        return findings
    reason = "it turns on two numbers that are equal within their errors: compare those with AtMost"
    return tuple(replace(f, verdict=UNDECIDED, summary=reason) if k in turned else f for k, f in enumerate(findings))


def _with_routes_perturbed(check: Check, subject: Subject, run: Run, count: int) -> dict[Rerun, list[Any]]:
    reruns = {}
    for rerun in run.route_reruns():
        try:
            relations = _relations(check(subject.context(run, rerun)))
        except Exception:  # a check need not survive a wrong input; it then earns nothing by this route
            relations = []
        if len(relations) == count:
            reruns[rerun] = relations
        else:
            run.untraced.add(rerun.route)
    return reruns


def _relations(items: Any) -> list[Any]:
    return [item for item in items if not isinstance(item, Note | Series)]


def _plain(series: Series) -> Series:
    return replace(series, x=tuple(map(float, series.x)), y=tuple(abs(complex(y)) for y in series.y))


def _require_fitting(claim: Claim, relations: list[Any]) -> None:
    if not relations:
        raise Malformed("the check yielded no relation")
    refutations = sum(isinstance(relation, Refuted) for relation in relations)
    if claim.kind == "erratum" and not 0 < refutations < len(relations):
        raise Malformed("an erratum refutes what is printed, and passes what is corrected")


def _method(run: Run) -> list[str]:
    if not run.floors:
        return []
    arithmetic = "float64" if run.ar is DOUBLE else f"{run.ar.engine} with {run.ar.digits} digits"
    return [f"in {arithmetic}" + (f", on sections of size {run.sizes[0]}" if run.sizes else "")]


def _as_far_as_data_go(result: Trial, subject: Subject) -> Trial:
    """Too much noise, or too few orders, in a user's data are no fault of the claim, and no evidence for it."""
    if result.verdict == FAILED:
        return result
    if subject.is_mostly_noise:
        return replace(result, stopped=(UNDECIDED, "the data have too few digits to be told from any others"))
    if result.verdict == HELD or not all(f.held or f.too_rough for f in result.findings):
        return result
    held = tuple(f for f in result.findings if f.held)
    if not held:
        return replace(result, stopped=(SKIPPED, f"the data are too rough or too short to decide it ({result.reason})"))
    left_out = ", ".join(f.name or "one relation" for f in result.findings if not f.held)
    reason = f"the data are too rough or too short to decide a part of it ({left_out})"
    return replace(result, findings=(replace(held[0], limitation=reason), *held[1:]), notes=(reason, *result.notes))


def controls(claim: Claim, plan: Plan, store: Store) -> Iterator[Control]:
    """The broken variants, on the claim's first case. They count only if the unbroken check holds there."""
    subject = witness(claim)
    plan = Plan(claim.witness_digits or FLOAT_DIGITS, plan.engine, float64=claim.witness_digits is None)
    if claim.kind != PROVED or claim.cases:  # a proof has only the one case, and has been run on it
        sound = trial(replace(claim, kind=SAMPLED) if claim.kind == VERIFIED else claim, subject, plan, store)
        if sound.verdict != HELD:
            yield Control(UNBROKEN, "", False, f"on its witness it is {sound.verdict}: {sound.reason}")
            return
        claim = replace(claim, order=sound.order)
    for name, edit in claim.broken.items():
        try:
            result = _planned(claim, subject, plan, store, mutate(claim.check, edit))
        except Malformed as error:
            result = Trial("", stopped=(FAILED, str(error)))
        caught = result.verdict == FAILED and not result.stopped  # a crash is no evidence
        yield Control(name, edit, caught, result.reason or "it passed")


def outcome_of(claim: Claim, trials: Sequence[Trial], broken: tuple[Control, ...] = (), command: str = "") -> Outcome:
    verdicts = {trial.verdict for trial in trials}
    no_witness = claim.kind == PROVED or any(control.name == UNBROKEN for control in broken)
    if verdicts == {SKIPPED} or (no_witness and verdicts & {FAILED, UNDECIDED}):
        broken = ()  # breaking what does not hold shows nothing
    words = ("id", "name", "title", "statement", "section", "kind", "correction", "rank", "caveat", "ours")
    return Outcome(
        **{key: getattr(claim, key) for key in words},
        formerly=tuple(claim.formerly),
        labels=tuple(claim.labels),
        rests_on=tuple(claim.rests_on),
        hypotheses=tuple(hypothesis.text for hypothesis in claim.hypotheses),
        command=command,
        trials=tuple(trials),
        controls=broken,
        overstated=claim.scope.lower().startswith(("every", "all", "any")),
    )
