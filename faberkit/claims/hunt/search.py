"""The hunt: rounds of draws and of descents, until a failure is confirmed or the trials are spent.

A round is a fixed list of batches, each with a seed of its own, and their results are read in order. So the number of
processes changes nothing but the time.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from faberkit import parallel, progress
from faberkit.arithmetic.agreement import FAILED, HELD
from faberkit.arithmetic.numbers import fraction_text
from faberkit.claims import registry
from faberkit.claims.claim import Claim
from faberkit.claims.hunt import families
from faberkit.claims.hunt.candidates import Candidate
from faberkit.claims.hunt.confirming import Confirmation, confirm
from faberkit.claims.hunt.descent import Score, descend
from faberkit.claims.hunt.probing import BUDGET, Probe, Prober, Target, clear_failures
from faberkit.claims.hunt.request import Request
from faberkit.claims.hunt.result import JUDGED, Example, Hunt
from faberkit.claims.hunt.shrinking import shrink, tidied
from faberkit.claims.results import Trial
from faberkit.claims.trials import subject_of, trial
from faberkit.errors import InputError
from faberkit.inclusions.subject import Subject
from faberkit.judging.findings import ENCLOSED, PROVED, SAMPLED
from faberkit.judging.run import FLOAT_DIGITS, SMALL_ORDER, USUAL_ORDER, Plan
from faberkit.shapes.reading import read_shape

USUAL_WORK = 3000  # in plain trials: about 20 s on two cores
BATCHES = len(families.FAMILIES)  # in a round, and so the most processes that a hunt can use

# The rest are empirical. They set the speed of a hunt, and no verdict.
_WORK_ON_ONE_SHAPE = 600  # only λ is then free
_DESCENT_SHARE = 2  # a descent has so many times the work of a batch of draws
_CYCLES = 2  # of draws and descents, that the usual work is parted into
_BATCH_WORK = 1, 100  # the least and the most
_SHRINKING_WORK = 600
_TIDYING_SHARE = 0.03  # of the work of the search, for shortening the tightest case
_MOST_DRAWS = 200  # in a row that give no new case
_MOST_UNCONFIRMED = 4
_PILOTS = (  # on which a check shows whether it reads the order: no symmetry, a high term, both signs
    Candidate(0.7, ((1, 0.2 + 0.1j), (2, -0.1j), (3, 0.03)), centre=0.3 - 0.2j, gamma=1.3),
    Candidate(-2, ((1, 0.01), (2, 0.01j), (7, 0.05)), gamma=0.7),
)


@dataclass(frozen=True)
class _Batch:
    """Draws from a family; or, with a `score`, a descent from `start`."""

    target: Target
    seed: tuple[int, ...]
    work: float
    most: float  # trials
    family: families.Family = families.simple
    allowed: tuple[Candidate, ...] = ()  # cases that met the hypotheses, if most did not
    start: Probe | None = None
    score: Score | None = None


def _draws(prober: Prober, batch: _Batch, rng: np.random.Generator) -> Iterator[Probe]:
    own, idle = [float(subject_of(case).lam or 1) for case in batch.target.claim.cases], 0
    while idle < _MOST_DRAWS:
        shape = batch.family(rng) if batch.target.given.shape is None else Candidate()
        candidate, idle = replace(families.placed(rng, shape), lam=families.contrast(rng, own)), idle + 1
        if batch.allowed and rng.random() < 0.75:
            candidate = _crossed(rng, candidate, batch.allowed[rng.integers(len(batch.allowed))])
        if candidate.is_admissible and prober.is_new(candidate):
            idle = 0
            yield replace(prober(candidate), family=batch.family.__name__)


def _crossed(rng: np.random.Generator, new: Candidate, allowed: Candidate) -> Candidate:
    """A case that met the hypotheses, with the contrast, the place or the outline of a new one."""
    u = rng.random()
    if u < 0.3:
        return replace(allowed, lam=new.lam)
    if u < 0.45:
        return replace(allowed, centre=new.centre, gamma=new.gamma)
    return replace(allowed, terms=new.terms, vertices=new.vertices)


def _perform(batch: _Batch) -> list[Probe]:
    prober, rng, probes, work = Prober(batch.target), np.random.default_rng(batch.seed), [], 0.0
    source = (
        descend(prober, batch.start, batch.score, rng) if batch.start and batch.score else _draws(prober, batch, rng)
    )
    with progress.listening(lambda activity: None):
        for probe in source:
            probes.append(probe)
            work += probe.work
            if probe.fails or work >= batch.work or len(probes) >= batch.most:
                break
    return probes


def obstacle(claim: Claim, given: Subject, own: Sequence[Trial]) -> str:
    """Why the claim is not hunted, if it is not."""
    if not claim.cases:
        return "it takes no shape"
    if claim.own_cases:
        return "it is about its own cases"
    if claim.kind in (PROVED, ENCLOSED):
        return "it asks for exact or ball arithmetic, and a hunt runs in float64"
    if given.shape is not None and given.lam is not None:
        return "both the shape and λ are given, so nothing is left to vary"
    if all(found.stopped and found.verdict == FAILED for found in own):
        return "its check raises an error on each of its cases"
    return ""


class _Search:
    def __init__(self, target: Target, request: Request, plan: Plan, executor: Executor | None) -> None:
        self.target, self.request, self.plan, self.executor = target, request, plan, executor
        self.probes, self.draws, self.unconfirmed = list[Probe](), list[Probe](), list[Example]()
        self.latest, self.started, self.work = list[Probe](), set[tuple[Candidate, Score]](), 0.0
        self.budget = request.trials or (USUAL_WORK if target.given.shape is None else _WORK_ON_ONE_SHAPE)

    @property
    def spent(self) -> float:
        return len(self.probes) if self.request.trials else self.work

    def _batch(self, number: int, place: int, share: float) -> _Batch:
        work = float(np.clip(self.budget / (_CYCLES * BATCHES * (1 + _DESCENT_SHARE)), *_BATCH_WORK))
        most = self.request.trials - len(self.probes) if self.request.trials else math.inf
        return _Batch(self.target, (self.request.seed, number, place), share * work, most)

    def _round_of_draws(self, number: int) -> list[_Batch]:
        judged = [probe.candidate for probe in self.draws if probe.state == JUDGED]
        allowed = tuple(judged[:: len(judged) // _MOST_DRAWS + 1]) if 2 * len(judged) < len(self.draws) else ()
        return [
            replace(self._batch(number, place, 1), family=family, allowed=allowed)
            for place, family in enumerate(families.FAMILIES)
        ]

    def _round_of_descents(self, number: int) -> list[_Batch]:
        """The relations take turns, the tightest first. A third of the descents follow the plain margin, and a third
        start afresh from the latest draws. No two with one score start in one family."""
        least: dict[int, float] = {}
        for probe in self.probes:
            least |= {k: size for k, size in enumerate(probe.margins) if 0 <= size < least.get(k, math.inf)}
        relations, batches, taken = sorted(least, key=least.__getitem__), [], set()
        for place in range(BATCHES if relations else 0):
            turn = place // 3 + number // 2 * BATCHES // 3
            relation, kind = relations[turn % len(relations)], place % 3
            score = Score(relation) if kind == 1 else Score.detrended(relation, self.draws)
            ranked = sorted(
                (p for p in (self.latest if kind == 2 else self.probes) if 0 <= score(p) < math.inf), key=score
            )
            for rank, start in enumerate(ranked):
                is_dear = rank > 0 and bool(start.candidate.vertices)
                if not (is_dear or (relation, kind, start.family) in taken or (start.candidate, score) in self.started):
                    taken.add((relation, kind, start.family))
                    self.started.add((start.candidate, score))
                    batches.append(replace(self._batch(number, place, _DESCENT_SHARE), start=start, score=score))
                    break
        return batches

    def _failure_in(self, batches: list[_Batch]) -> Probe | None:
        with closing(parallel.run_in_order(_perform, batches, self.executor)) as results:
            for probes in results:
                for probe in probes:
                    self.probes.append(probe)
                    self.work += probe.work
                    if probe.fails or self.spent >= self.budget:
                        return probe if probe.fails else None
                share = math.ceil(100 * self.spent / self.budget)
                progress.doing(f"{share}% of the hunt on {self.target.claim.id}: {len(self.probes)} trials")
        return None

    def confirmed(self, failure: Probe, number: int) -> tuple[Example, Confirmation] | None:
        """The shrunken case; or else, if that does not stand a closer look, the one first found."""
        target, rng = self.target, np.random.default_rng((self.request.seed, number, BATCHES))
        progress.doing(f"shrinking and confirming a failure of {target.claim.id}")
        with progress.listening(lambda activity: None):
            for candidate in dict.fromkeys(
                [shrink(Prober(target), failure, _SHRINKING_WORK, rng).candidate, failure.candidate]
            ):
                try:
                    subject = target.subject(candidate)
                except InputError as refusal:
                    reason = str(refusal)
                    continue
                found = confirm(target.claim, subject, trial(target.claim, subject, self.plan, {}), self.plan)
                if found.evidence:
                    return target.example(candidate, found.evidence), found
                reason = found.text
        self.unconfirmed.append(target.example(failure.candidate, reason))
        return None

    def run(self) -> tuple[Example, Confirmation] | None:
        for number in count():
            before, draws = len(self.probes), number % 2 == 0
            failure = self._failure_in(self._round_of_draws(number) if draws else self._round_of_descents(number))
            if draws:
                self.latest = self.probes[before:]
                self.draws += self.latest
            found = self.confirmed(failure, number) if failure else None
            if found or self.spent >= self.budget or len(self.unconfirmed) >= _MOST_UNCONFIRMED or not self.latest:
                return found
        return None

    def closest(self) -> list[Probe]:
        """The trials with the least margins, after a shorter case for the first."""
        held = (probe for probe in self.probes if probe.state == JUDGED and 0 <= probe.margin < math.inf)
        ranked = sorted(held, key=lambda probe: probe.margin)
        # The very tightest are often too nearly degenerate to be judged, so each next one lies twice as far down.
        ranked = [ranked[2**k - 1] for k in range(len(ranked).bit_length())]
        return [tidied(Prober(self.target), ranked[0], self.work * _TIDYING_SHARE), *ranked] if ranked else []

    def tightest(self, closest: Sequence[Probe]) -> tuple[Example, Trial] | None:
        """The first of these on which the tightest relation holds with all its errors measured."""
        claim = replace(self.target.claim, kind=SAMPLED)
        plan = Plan(FLOAT_DIGITS, self.plan.engine, float64=True, budget=BUDGET)
        for probe in closest:
            try:
                found = trial(claim, self.target.subject(probe.candidate), plan, {})
            except InputError:
                continue
            place = probe.margins.index(probe.margin)
            if found.verdict != FAILED and place < len(found.findings) and found.findings[place].held:
                return self.target.example(probe.candidate, found.findings[place].line), found
            if found.verdict == FAILED and not (found.stopped or self.unconfirmed):
                reason = f"it fails in float64, by less than ten times its errors. {found.reason}"
                self.unconfirmed.append(self.target.example(probe.candidate, reason.strip()))
        return None

    def result(self) -> Hunt:
        return Hunt(
            self.request.seed,
            dict(Counter(probe.state for probe in self.probes)),
            sum(probe.has_tie for probe in self.probes),
            unconfirmed=tuple(self.unconfirmed),
            error=next((probe.error for probe in self.probes if probe.error), ""),
        )


def _target(claim: Claim, given: Subject, own: Sequence[Trial], plan: Plan) -> Target:
    order = next((found.order for found in own if found.order and found.findings), claim.order or USUAL_ORDER)
    target = Target(claim, given, plan.engine, order)
    if claim.order or order <= SMALL_ORDER or given.shape is not None:
        return target
    usual, small = Prober(target), Prober(replace(target, order=SMALL_ORDER))
    for pilot in _PILOTS:
        first, second = usual(pilot).margins, small(pilot).margins
        if not (len(first) == len(second) > 0 and np.isfinite(first).all() and np.allclose(first, second, 1e-6, 0)):
            return target
    return replace(target, ignores_order=True)


def _own_failure(claim: Claim, own: Sequence[tuple[Subject, Trial]], plan: Plan) -> tuple[Example, Confirmation] | None:
    for subject, found in own:
        if clear_failures(found) and subject.lam is not None:
            shape = read_shape(subject.shape)
            confirmed = confirm(claim, Subject(shape, subject.lam), found, plan)
            if confirmed.evidence:
                return Example(shape.text, fraction_text(subject.lam), confirmed.evidence), confirmed
    return None


def hunt(
    claim: Claim,
    given: Subject,
    own: Sequence[tuple[Subject, Trial]],
    plan: Plan,
    request: Request,
    executor: Executor | None,
) -> tuple[Hunt, tuple[Trial, ...]]:
    """What the hunt found, and the trials to add to the claim's `own`."""
    trials = [found for _, found in own]
    reason = obstacle(claim, given, trials)
    if reason:
        return Hunt(request.seed, not_hunted=reason), ()
    with progress.listening(lambda activity: None):
        target = _target(claim, given, trials, plan)
    progress.doing(f"0% of the hunt on {claim.id}")
    search = _Search(target, request, plan, executor if registry.can_travel(claim) else None)
    found = search.run()
    with progress.listening(lambda activity: None):
        found = found or _own_failure(claim, own, plan)
        closest = [] if found else search.closest()
        if closest and closest[0].fails:
            found = search.confirmed(closest.pop(0), 0)
        tightest = None if found else search.tightest(closest)
    if found:
        example, confirmed = found
        result = replace(search.result(), counterexample=example, confirmation=confirmed.text)
        result = replace(result, working_digits=confirmed.trial.working_digits, in_balls=confirmed.in_balls)
        return result, () if confirmed.trial in trials else (confirmed.trial,)
    if tightest is None:
        return search.result(), ()
    was_checked = any(each.findings for each in trials)  # or its hypotheses exclude all its own cases
    example, there = tightest
    return replace(search.result(), tightest=example), () if was_checked or there.verdict != HELD else (there,)
