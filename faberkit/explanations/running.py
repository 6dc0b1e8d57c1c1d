"""`explain`: find what a name means, and run its steps."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from faberkit import limits, progress
from faberkit.arithmetic.engines import check_engine
from faberkit.claims import Claim, Paper, registry
from faberkit.claims.results import FAILED, HELD, Trial
from faberkit.claims.trials import Store, Subject, trial
from faberkit.explanations.displays import Showing
from faberkit.explanations.explanation import Checked, Explanation, Reference, Statement, WorkedStep
from faberkit.explanations.walkthrough import GAP, Step, Walkthrough
from faberkit.inclusions.subject import read_subject
from faberkit.judging.run import Plan

DEFAULT_DIGITS = 20


def explain(
    claim: str | Claim | Walkthrough | None = None,
    *,
    shape: Any = None,
    lam: Any = None,
    sigma: Any = None,
    gamma: Any = None,
    digits: int = DEFAULT_DIGITS,
    engine: str = "flint",
) -> Explanation:
    """What a claim says, why it matters, what it rests on, and its proof with each step checked.

    `claim` is an id, a LaTeX label or a number. A claim with no walk-through gets its statement and its check; a
    section gets its contents, and no name at all the list of walk-throughs. `shape` and `lam` replace the example.

    >>> proof = explain("theorem-4.2", shape="w + 0.2i/w^2", lam="3/4")
    >>> proof.passed, proof.steps[0].title
    (True, 'The Faber polynomials are a triangular change of basis')
    """
    plan = Plan(max(limits.digits(digits), 4), check_engine(engine))
    given, notes = read_subject(shape, lam, sigma, gamma, None)
    if isinstance(claim, Walkthrough):
        paper = next((paper for paper in registry.papers() if claim in paper.walkthroughs), registry.installed())
        return replace(_Work(given, plan, paper).walk(claim), notes=notes)
    if isinstance(claim, Claim):
        claims = [claim]
    else:
        paper, name = (registry.installed(), None) if claim is None else registry.resolve(str(claim))
        if name is None:
            stated = (_claim(paper, proof.states[0]) for proof in paper.walkthroughs)
            return Explanation("The walk-throughs", contents=_references(stated))
        claims = registry.select(str(claim))
        if section := re.fullmatch(r"\s*section[-\s_]+([\d.]+)\s*", name, re.IGNORECASE):
            title = f"Section {section[1]}  {paper.sections.get(section[1], '')}"
            return Explanation(title.strip(), contents=_references(claims))
    work = _Work(given, plan, registry.paper_of(claims[0]) or registry.installed())
    proof = next(filter(None, map(_proof_of, claims)), None)
    usual = [c for c in claims if c.kind != "enclosed" and not c.long] or claims
    return replace(work.walk(proof) if proof else work.state(usual), notes=notes)


def _claim(paper: Paper, id: str) -> Claim:
    """A walk-through may lean on our paper, for an id that its own lacks."""
    try:
        return paper[id]
    except KeyError:
        return registry.installed()[id]


def _proof_of(claim: Claim) -> Walkthrough | None:
    paper = registry.paper_of(claim)
    proofs = paper.walkthroughs if paper else ()
    return next((proof for proof in proofs if {claim.id, *claim.formerly} & set(proof.states)), None)


def _references(claims: Iterable[Claim]) -> tuple[Reference, ...]:
    """A claim with a walk-through goes by its number."""
    found: dict[str, Reference] = {}
    for claim in claims:
        key = proof.name.lower().replace(" ", "-") if (proof := _proof_of(claim)) else claim.id
        key = registry.qualified(registry.paper_of(claim), key)
        found.setdefault(key, Reference(key, claim.name, claim.title))
    return tuple(found.values())


def _statement(claim: Claim) -> Statement:
    return Statement(claim.id, claim.title, claim.statement, tuple(h.text for h in claim.hypotheses), claim.correction)


def _checked(result: Trial, earns: str, claim: str = "", scope: str = "") -> Checked:
    status = earns if result.verdict == HELD else result.verdict
    reason = result.stopped[1] if result.stopped else ""
    return Checked(status, claim, result.case, scope, result.findings, reason, result.notes)


def _lacking(step: Step, own: Trial, checks: Sequence[Checked]) -> str | None:
    """No step passes on its words alone."""
    if not checks and not step.cited:
        return "the step is neither checked nor marked as cited"
    if own.verdict == HELD and own.findings and step.claim.kind == "verified" and own.digits is None:
        return "a verified step compares two routes with Equal; any other is sampled"
    if step.role == GAP and not any(check.reason or any(f.refutes for f in check.findings) for check in checks):
        return "a gap must refute something"
    return None


class _Work:
    """The checks of one explanation, which share their solves."""

    def __init__(self, given: Subject, plan: Plan, paper: Paper) -> None:
        self.given, self.plan, self.paper = given, plan, paper
        self.store: Store = {}
        self.trials: dict[tuple[Claim, Subject], Trial] = {}

    def subject(self, claim: Claim) -> Subject:
        own = Subject.of(claim.cases[0]) if claim.cases else Subject()
        return Subject(self.given.shape or own.shape, self.given.lam or own.lam) if claim.takes_a_shape else own

    def run(self, claim: Claim) -> Trial:
        if (key := (claim, self.subject(claim))) not in self.trials:
            with progress.listening(lambda activity: None):
                self.trials[key] = trial(*key, self.plan, self.store)
        return self.trials[key]

    def state(self, claims: Sequence[Claim]) -> Explanation:
        progress.doing("checking the statement")
        grounds = (ground for claim in claims for ground in registry.grounds(claim) if ground not in claims)
        return Explanation(
            claims[0].name or claims[0].id,
            tuple(map(_statement, claims)),
            rests_on=_references(grounds),
            checks=tuple(_checked(self.run(claim), claim.kind, claim.id, claim.scope) for claim in claims),
        )

    def walk(self, proof: Walkthrough) -> Explanation:
        usual = Subject.of(proof.case)
        self.given = Subject(self.given.shape or usual.shape, self.given.lam or usual.lam)
        steps = []
        for k, step in enumerate(proof.steps, 1):
            progress.doing(f"step {k} of {len(proof.steps)}")
            steps.append(self.work(step))
        stated = self.state([_claim(self.paper, id) for id in proof.states])
        return replace(stated, name=proof.name, why=proof.why, case=str(self.given), steps=tuple(steps))

    def work(self, step: Step) -> WorkedStep:
        showing = Showing(step.claim)
        own, shown = showing.split(self.run(showing.claim))
        earns = "erratum" if step.role == GAP else None
        checks = [_checked(own, earns or step.claim.kind)] if own.findings or own.stopped else []
        checks += [self.borrow(_claim(self.paper, id), names, earns) for id, names in step.borrows.items()]
        if fault := _lacking(step, own, checks):
            checks.append(_checked(Trial("", stopped=(FAILED, fault)), FAILED))
        words = step.role, step.claim.title, step.claim.statement, step.cited
        return WorkedStep(*words, own.case, showing.moved, shown, tuple(checks))

    def borrow(self, claim: Claim, names: Sequence[str], earns: str | None) -> Checked:
        """The verdicts on some relations of a claim."""
        result = self.run(claim)
        if not result.stopped and (missing := set(names) - {finding.name for finding in result.findings}):
            result = Trial(result.case, stopped=(FAILED, f"it has no relation named “{min(missing)}”"))
        result = replace(result, findings=tuple(f for f in result.findings if f.name in names or not names), notes=())
        kind = "sampled" if claim.correction else claim.kind  # its corrected statement, on its own example
        return _checked(result, earns or kind, claim.id, claim.scope)
