"""`explain`: find what a name means, and run its steps."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from faberkit import limits, progress
from faberkit.arithmetic.engines import check_engine
from faberkit.claims import Claim, Paper, grounds, registry
from faberkit.claims.results import FAILED, Outcome, Trial
from faberkit.claims.symbols import needed
from faberkit.claims.trials import Store, outcome_of, subject_of, trial, witness
from faberkit.explanations.displays import Showing
from faberkit.explanations.explanation import Checked, Explanation, Reference, Statement, WorkedStep
from faberkit.explanations.walkthrough import GAP, Step, Walkthrough
from faberkit.inclusions.subject import Subject, read_subject
from faberkit.judging.run import Plan
from faberkit.judging.status import shape_text, smallest_block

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
    given, notes = read_subject(shape, lam, sigma, gamma)
    if isinstance(claim, Walkthrough):
        paper = next((paper for paper in registry.papers() if claim in paper.walkthroughs), registry.installed())
        return _defined(replace(_Work(given, plan, paper).walk(claim), notes=notes), paper)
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
    return _defined(replace(work.walk(proof) if proof else work.state(usual), notes=notes), work.paper)


def _defined(found: Explanation, paper: Paper) -> Explanation:
    """With the symbols that it uses."""
    texts = [found.says] if found.says else [statement.text for statement in found.statements]
    texts += [found.why, *(text for step in found.steps for text in (step.reason, *(d.name for d in step.shown)))]
    return replace(found, symbols=needed(paper.symbols, texts))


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


def under(proof: Walkthrough, paper: Paper) -> list[Claim]:
    """What a result rests on. A claim that bears the name of a result, this or another, is taken as a part of it."""
    parts = [_claim(paper, id) for id in proof.states]
    found = []
    for part in parts:
        for ground in registry.grounds(part):
            if ground.name == proof.name and ground not in parts:
                parts.append(ground)
            elif ground not in parts:
                found.append(ground)
    whole = {other.name: _claim(paper, other.states[0]) for other in paper.walkthroughs}
    return list(dict.fromkeys(ground if ground.ours else whole.get(ground.name, ground) for ground in found))


def _references(claims: Iterable[Claim]) -> tuple[Reference, ...]:
    """A claim with a walk-through goes by its number."""
    found: dict[str, Reference] = {}
    for claim in claims:
        proof = _proof_of(claim)
        key = proof.name.lower().replace(" ", "-") if proof else claim.id
        key = registry.qualified(registry.paper_of(claim), key)
        found.setdefault(key, Reference(key, claim.name, (proof and proof.title) or claim.title, claim.ours))
    return tuple(found.values())


def _statement(claim: Claim) -> Statement:
    hypotheses = tuple(hypothesis.text for hypothesis in claim.hypotheses)
    return Statement(claim.id, claim.title, claim.statement, hypotheses, claim.correction, claim.ours)


def _checked(outcome: Outcome) -> Checked:
    """Of an outcome with one trial. A count of cases or relations would say nothing here."""
    (result,) = outcome.trials
    reach = outcome.scope if outcome.status == "proved" else shape_text(smallest_block(result.findings))
    scope = ", ".join(filter(None, (reach, outcome.condition, outcome.caveat)))
    reason = result.stopped[1] if result.stopped else ""
    notes = (*result.notes, *(outcome.reasons if outcome.passed else ()))
    return Checked(outcome.status, outcome.id, result.case, scope, result.findings, reason, notes)


def _fault(step: Step, checks: Sequence[Checked]) -> str | None:
    """No step passes on its words alone."""
    if not checks and not step.cited:
        return "the step is neither checked nor marked as cited"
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
        own = witness(claim)
        return Subject(self.given.shape or own.shape, self.given.lam or own.lam) if claim.takes_a_shape else own

    def run(self, claim: Claim) -> Trial:
        if (key := (claim, self.subject(claim))) not in self.trials:
            with progress.listening(lambda activity: None):
                self.trials[key] = trial(*key, self.plan, self.store)
        return self.trials[key]

    def state(self, claims: Sequence[Claim]) -> Explanation:
        progress.doing("checking the statement")
        direct = (ground for claim in claims for ground in registry.grounds(claim) if ground not in claims)
        outcomes = {claim: outcome_of(claim, [self.run(claim)]) for claim in (*claims, *grounds.proofs_under(claims))}
        return Explanation(
            claims[0].name or claims[0].id,
            tuple(map(_statement, claims)),
            rests_on=_references(direct),
            checks=tuple(_checked(grounds.with_grounds(claim, outcomes, on_data=False)) for claim in claims),
        )

    def walk(self, proof: Walkthrough) -> Explanation:
        usual = subject_of(proof.case)
        self.given = Subject(self.given.shape or usual.shape, self.given.lam or usual.lam)
        steps: list[WorkedStep] = []
        for k, step in enumerate(proof.steps, 1):
            progress.doing(f"step {k} of {len(proof.steps)}")
            number = 1 + sum(earlier.aside == step.aside for earlier in steps)
            steps.append(replace(self.work(step), label=f"{'note' if step.aside else 'step'} {number}"))
        stated = self.state([_claim(self.paper, id) for id in proof.states])
        worked = replace(
            stated, rests_on=_references(under(proof, self.paper)), case=str(self.given), steps=tuple(steps)
        )
        return replace(worked, name=proof.name, why=proof.why, says=proof.says, ours=proof.ours)

    def work(self, step: Step) -> WorkedStep:
        showing = Showing(step.claim)
        own, shown = showing.split(self.run(showing.claim))
        earns = "erratum" if step.role == GAP else None
        stepped = replace(outcome_of(step.claim, [own]), id="", kind=earns or step.claim.kind)
        checks = [_checked(stepped)] if own.findings or own.stopped else []
        checks += [self.borrow(_claim(self.paper, id), names, earns) for id, names in step.borrows.items()]
        fault = _fault(step, checks)
        if fault:
            checks.append(Checked(FAILED, "", "", "", (), fault))
        words = step.role, step.claim.title, step.claim.statement, step.cited
        return WorkedStep(*words, own.case, showing.moved, shown, tuple(checks), step.aside, step.claim.ours)

    def borrow(self, claim: Claim, names: Sequence[str], earns: str | None) -> Checked:
        """The verdicts on some relations of a claim."""
        result = self.run(claim)
        if not result.stopped and (missing := set(names) - {finding.name for finding in result.findings}):
            result = Trial(result.case, stopped=(FAILED, f"it has no relation named “{min(missing)}”"))
        result = replace(result, findings=tuple(f for f in result.findings if f.name in names or not names), notes=())
        kind = "sampled" if claim.correction else claim.kind  # its corrected statement, on its own example
        return _checked(replace(outcome_of(claim, [result]), kind=earns or kind))
