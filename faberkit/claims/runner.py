"""`verify`: choose the claims and their cases, share the work out, and gather the report."""

import os
import platform
import shlex
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from importlib import metadata
from itertools import chain
from pathlib import Path
from typing import Any

from faberkit import __version__, limits, parallel, progress
from faberkit.arithmetic import Array
from faberkit.arithmetic.engines import check_engine
from faberkit.arithmetic.numbers import fraction_text
from faberkit.claims import grounds, registry
from faberkit.claims.claim import Claim
from faberkit.claims.hunt.request import Request, read_request
from faberkit.claims.paper import normal_name
from faberkit.claims.results import SKIPPED, Control, Heading, Outcome, Report, Trial, listed
from faberkit.claims.shortfalls import shortfalls
from faberkit.claims.trials import Store, controls, covers, outcome_of, subject_of, trial
from faberkit.inclusions.subject import Subject, paths, read_subject
from faberkit.judging.run import Plan
from faberkit.tensors.results import GPTs

MOST_BUDGET = 1000


@dataclass(frozen=True)
class _Task:
    """The claims on one subject, which share its solves; or, with no subject, one claim's broken variants."""

    claims: tuple[Claim, ...]
    subject: Subject | None
    plan: Plan


def _perform(task: _Task) -> list[Any]:
    store: Store = {}
    with progress.listening(lambda activity: None):  # the count of checks is the progress
        if task.subject is None:
            return [tuple(controls(claim, task.plan, store)) for claim in task.claims]
        return [trial(claim, task.subject, task.plan, store) for claim in task.claims]


def verify(
    *claims: str | os.PathLike[str] | Claim,
    shape: Any = None,
    lam: Any = None,
    sigma: Any = None,
    gamma: Any = None,
    gpts: GPTs | str | os.PathLike[str] | Array | Sequence[Any] | None = None,
    digits: int = limits.USUAL_DIGITS,
    certify: bool = False,
    long: bool = False,
    budget: int = 1,
    engine: str = "flint",
    jobs: int = 1,
    executor: Executor | None = None,
    noise: Any = None,
    hunt: bool | int = False,
    seed: int | None = None,
) -> Report:
    """Check claims: ids, LaTeX labels, numbers, sections, Python files or `Claim`s; by default the whole paper.

    With `shape`, `lam` or `gpts`, the numerical claims run on those in place of their own cases; `noise` is
    the relative deviation of the `gpts`. `digits` is an aim, 50 by default. Given with named claims, it is pursued for
    up to a few minutes on each case, and a note says what stopped it. `budget` multiplies the work that a slowly
    converging shape may take. The result does not depend on `jobs` or on the `executor`.

    `hunt` searches for a shape and a λ that break each claim: `True` for the usual effort, or a number of trials.
    `seed` chooses the trials. Each outcome's `hunt` then says what was found.

    >>> report = verify("gpt-factorization", shape="w + 0.2i/w^2", lam="3/4", digits=20)
    >>> report.passed, report["gpt-factorization"].digits >= 20
    (True, True)
    """
    budget = limits.whole_number("the budget", budget, 1, MOST_BUDGET)
    asked = bool(claims) and not isinstance(digits, limits.Usual)
    plan = Plan(max(limits.digits(digits), 4), check_engine(engine), budget=budget, asked=asked)
    given, notes = read_subject(shape, lam, sigma, gamma, gpts, noise)
    request = read_request(hunt, seed, has_data=given.data is not None)
    if seed is not None and request is None:
        notes += ("the seed chooses the trials of a hunt, and changes nothing without --hunt",)
    chosen = _choose(claims, given, certify, long)
    registry.require_grounded(chosen)
    aside = [claim.id for claim in chosen if not claim.takes_a_shape]
    if given != Subject() and aside:
        notes += (f"these keep their own cases, and say nothing of what you gave: {', '.join(aside)}",)
    subjects = {claim: _subjects(claim, given, long) for claim in chosen}
    subjects |= {claim: _subjects(claim, Subject(), long) for claim in grounds.proofs_under(chosen)}
    trials, broken = _run(subjects, plan, jobs, executor)

    if plan.asked:
        notes += tuple(shortfalls({key: found for key, found in trials.items() if key[0] in chosen}, plan))
    flags = _flags(given, gpts, plan) + (["--long"] if long else [])
    outcomes = {}
    for claim, its in subjects.items():
        found = [_with_sibling(claim, subject, trials[claim, subject], plan, chosen) for subject in its]
        outcomes[claim] = outcome_of(claim, found, broken.get(claim, ()), _command(claim, flags))
    if request:
        outcomes |= _hunted(
            {claim: outcomes[claim] for claim in chosen}, subjects, given, plan, request, jobs, executor
        )
        flags += ["--hunt", *([str(request.trials)] if request.trials else []), "--seed", str(request.seed)]
    shown = (grounds.with_grounds(claim, outcomes, on_data=given.data is not None) for claim in chosen)
    names = [registry.name_of(claim) if isinstance(claim, Claim) else str(claim) for claim in claims]
    command = shlex.join(["faberkit", "verify", *names, *flags, *(["--certify"] if certify else [])])
    return Report(tuple(shown), command, registry.section_titles(chosen), notes, _versions(), _heading(chosen, given))


def _hunted(
    outcomes: dict[Claim, Outcome],
    subjects: dict[Claim, list[Subject]],
    given: Subject,
    plan: Plan,
    request: Request,
    jobs: int,
    executor: Executor | None,
) -> dict[Claim, Outcome]:
    """A counterexample joins the claim's cases, and so fails it."""
    from faberkit.claims.hunt import search

    hunted = {}
    with parallel.pool(min(jobs, search.BATCHES), executor) as workers:
        for claim, outcome in outcomes.items():
            own = list(zip(subjects[claim], outcome.trials, strict=True))
            found, added = search.hunt(claim, given, own, plan, request, workers)
            if found.counterexample:
                case = ["--shape", found.counterexample.shape, "--lambda", found.counterexample.lam]
                found = replace(found, command=_command(claim, case + _flags(Subject(), None, plan)))
            hunted[claim] = replace(outcome, trials=outcome.trials + added, hunt=found)
    return hunted


def _heading(chosen: Sequence[Claim], given: Subject) -> Heading:
    heading, papers = Heading(subject=str(given), has_data=given.data is not None), set(map(registry.paper_of, chosen))
    paper = papers.pop() if len(papers) == 1 else None
    if paper is None:
        return heading
    main = {name: tuple(ids) for name, ids in paper.main.items()}
    authors = listed(paper.authors) if paper.authors else ""
    return replace(heading, title=paper.title, authors=authors, citation=paper.citation, main=main)


def _with_sibling(claim: Claim, subject: Subject, found: Trial, plan: Plan, chosen: Sequence[Claim]) -> Trial:
    """A case that the hypotheses exclude points to the claim that covers it."""
    sibling = registry.named(claim, claim.sibling, chosen) if claim.sibling else None
    if found.verdict != SKIPPED or not found.reason.startswith("it assumes") or sibling is None:
        return found
    if not covers(sibling, subject, plan):
        return found
    name = sibling.name or sibling.id
    key = registry.qualified(registry.paper_of(sibling), normal_name(name))
    advice = "" if sibling in chosen else f": verify {key} in its place"
    return replace(found, stopped=(SKIPPED, f"{found.reason}. {name} covers this case{advice}"))


def _choose(names: Sequence[Any], given: Subject, certify: bool, long: bool) -> list[Claim]:
    def usual(claim: Claim) -> bool:
        on_topic = given == Subject() or claim.takes_a_shape
        return on_topic and (long or not claim.long) and (certify or claim.kind != "enclosed")

    def named(name: Any) -> list[Claim]:
        if isinstance(name, Claim):
            return [name]
        found = registry.select(str(name))
        return found if registry.file_of(found[0]) else list(filter(usual, found)) or found

    return registry.unique(chain(*map(named, names)) if names else filter(usual, registry.installed().claims))


def _subjects(claim: Claim, given: Subject, long: bool) -> list[Subject]:
    cases = [case for case in claim.cases if long or not case.long] or claim.cases[:1]
    own = list(map(subject_of, cases)) or [Subject()]
    if not claim.takes_a_shape:
        return own
    if given.data:
        return [given]
    changed = (Subject(given.shape or subject.shape, given.lam or subject.lam) for subject in own)
    by_sign = {(s.shape, s.lam > 0 if given.shape and s.lam else s.lam): s for s in reversed(list(changed))}
    return list(reversed(by_sign.values()))  # a user's shape with no λ gets one of each sign


def _run(
    subjects: dict[Claim, list[Subject]], plan: Plan, jobs: int, executor: Executor | None
) -> tuple[dict[tuple[Claim, Subject], Trial], dict[Claim, tuple[Control, ...]]]:
    groups: dict[Any, tuple[Subject, list[Claim]]] = {}
    for claim, its in subjects.items():
        for subject in its:
            key = claim if subject == Subject() else (subject, registry.can_travel(claim))
            groups.setdefault(key, (subject, []))[1].append(claim)
    tasks = [_Task(tuple(claims), subject, plan) for subject, claims in groups.values()]
    tasks.sort(key=lambda task: -len(task.claims))  # the long ones first
    tasks += [_Task((claim,), None, plan) for claim in subjects if claim.broken]

    trials: dict[tuple[Claim, Subject], Trial] = {}
    broken: dict[Claim, tuple[Control, ...]] = {}
    done, total = 0, sum(len(task.claims) for task in tasks)
    progress.doing(f"0 of {total} checks")
    reached_share = progress.pace()
    for task, results in _each(tasks, jobs, executor):
        for claim, result in zip(task.claims, results, strict=True):
            if task.subject is None:
                broken[claim] = result
            else:
                trials[claim, task.subject] = result
        done += len(task.claims)
        progress.doing(f"{done} of {total} checks")
        reached_share(done / total)
    return trials, broken


def _each(tasks: list[_Task], jobs: int, executor: Executor | None) -> Iterator[tuple[_Task, list[Any]]]:
    away = [task for task in tasks if registry.can_travel(task.claims[0])]
    here = [task for task in tasks if not registry.can_travel(task.claims[0])]
    yield from ((away[k], result) for k, result in parallel.run_each(_perform, away, jobs, executor))
    yield from ((here[k], result) for k, result in parallel.run_each(_perform, here))


def _flags(given: Subject, gpts: Any, plan: Plan) -> list[str]:
    flags = ["--gpts", *paths(gpts)] if paths(gpts) else []
    flags += [] if given.shape is None else ["--shape", given.shape.text]
    flags += [] if given.lam is None else ["--lambda", fraction_text(given.lam)]
    flags += [] if given.noise is None else ["--noise", str(given.noise)]
    flags += ["--digits", str(plan.digits)] if plan.asked or plan.digits != limits.USUAL_DIGITS else []
    for name, usual in (("budget", 1), ("engine", "flint")):
        flags += [] if getattr(plan, name) == usual else [f"--{name}", str(getattr(plan, name))]
    return flags


def _command(claim: Claim, flags: list[str]) -> str:
    file = registry.file_of(claim)
    return shlex.join(["faberkit", "verify", _from_here(file) if file else registry.name_of(claim), *flags])


def _from_here(file: str) -> str:
    """A path by which the command finds the file from the current folder."""
    path = Path(file)
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def _versions() -> dict[str, str]:
    libraries = ("sympy", "mpmath", "python-flint", "numpy", "scipy")
    return {"faberkit": __version__, "Python": platform.python_version()} | {n: metadata.version(n) for n in libraries}
