"""One trial of a hunt: a single run of the check in float64, with the reruns only if a relation seems to fail."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from faberkit.algebra.factorization import Sections
from faberkit.arithmetic import DOUBLE
from faberkit.arithmetic.agreement import CLEARLY, FAILED, UNDECIDED
from faberkit.arithmetic.convergence import Converged
from faberkit.arithmetic.logs import log_sum
from faberkit.arithmetic.numbers import fraction_text
from faberkit.boundary.resolution import Resolved
from faberkit.claims.claim import Claim
from faberkit.claims.hunt import margins
from faberkit.claims.hunt.candidates import Candidate
from faberkit.claims.hunt.comparisons import recording
from faberkit.claims.hunt.drawn import DrawnMap
from faberkit.claims.hunt.margins import Margin
from faberkit.claims.hunt.result import CRASHED, EXCLUDED, JUDGED, UNRESOLVED, Example
from faberkit.claims.results import Trial
from faberkit.claims.trials import Store, require_hypotheses, trial
from faberkit.errors import InputError, NoAnswer
from faberkit.forward.maps import NumericMap
from faberkit.inclusions.solves import plan_for
from faberkit.inclusions.subject import Subject
from faberkit.judging.findings import SAMPLED, Finding
from faberkit.judging.relations import Note, Series
from faberkit.judging.run import QUADRATURE, SMALL_ORDER, Plan, Replan, Rerun, Run, Skip
from faberkit.judging.sides import describe
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import read_shape

BUDGET = 0.2**3  # a fifth of the usual sizes: 800 nodes, and sections of 80
_RESOLVED = -4  # log10 of the largest error of a solve that is still used
_NUDGE = 1e-3  # of each coefficient: it opens a tie of second order to 1e-6, which a trial can see

# Work is counted, never timed, so that a hunt repeats exactly. Its unit is a trial on a plain shape, about 9 ms.
# These are empirical, from the CPU time of a batch of each family. They set the length of a hunt, and no verdict.
_WORK_OF_A_RUN, _WORK_OF_A_SOLVE, _WORK_OF_A_CORNER = 0.5, 0.5, 3.5
_NODES_PER_UNIT, _SECTION_PER_UNIT = 230, 45  # the work of each goes like its square


@dataclass(frozen=True)
class Target:
    """A claim to hunt, with the shape or the contrast that the user fixed."""

    claim: Claim
    given: Subject
    engine: str
    order: int  # at which `verify` judges it
    ignores_order: bool = False  # it was seen to give the same margins at a small one

    def pinned(self, candidate: Candidate) -> Candidate:
        """Without the part that is fixed, so that two candidates for one case are equal."""
        if self.given.shape is not None:
            return Candidate(candidate.lam)
        return candidate if self.given.lam is None else replace(candidate, lam=1)

    def example(self, candidate: Candidate, evidence: str = "") -> Example:
        shape, lam = self.given.shape, self.given.lam
        lam_text = candidate.lam_text if lam is None else fraction_text(lam)
        return Example(candidate.shape_text if shape is None else shape.text, lam_text, evidence)

    def subject(self, candidate: Candidate, drawn: bool = False) -> Subject:
        shape = self.given.shape
        if shape is None:
            shape = DrawnMap(candidate) if drawn and not candidate.vertices else read_shape(candidate.shape_text)
        return Subject(shape, self.given.lam or Fraction(candidate.lam_text))


@dataclass(frozen=True)
class Probe:
    candidate: Candidate
    state: str
    work: float
    margins: tuple[float, ...] = ()  # by relation. One is negative only if the relation clearly failed
    has_tie: bool = False
    error: str = ""
    family: str = ""  # that it was drawn from, or that its descent began in

    @property
    def margin(self) -> float:
        return min(self.margins, default=math.inf)

    @property
    def fails(self) -> bool:
        return self.margin < 0


def is_clear_failure(finding: Finding) -> bool:
    """False by ten times its errors, as a refutation must be. Among thousands of trials, some estimate falls short."""
    if finding.verdict != FAILED:
        return False
    return finding.residual is None or log_sum(*finding.errors.values()) + CLEARLY <= finding.residual


def clear_failures(found: Trial) -> list[int]:
    """The places of the relations that failed. A check that stopped has none."""
    return [] if found.stopped else [k for k, finding in enumerate(found.findings) if is_clear_failure(finding)]


class Prober:
    """Runs trials of one target, and remembers them."""

    def __init__(self, target: Target) -> None:
        self.target, self._seen = target, dict[Example, Probe]()
        self._compared: list[tuple[Any, Any]] = []
        self._check = recording(target.claim.check, lambda left, right: self._compared.append((left, right)))
        self._plan = Plan(margins.DIGITS, target.engine, float64=True, budget=BUDGET)

    def is_new(self, candidate: Candidate) -> bool:
        return self.target.example(candidate) not in self._seen

    def __call__(self, candidate: Candidate) -> Probe:
        key = self.target.example(candidate)
        if key not in self._seen:
            with np.errstate(all="ignore"):
                self._seen[key] = self._probe(self.target.pinned(candidate))
        return self._seen[key]

    def _order(self, candidate: Candidate) -> int:
        """A check that takes the largest of all entries may seem to ignore the order, until a high term shows."""
        target = self.target
        if not target.ignores_order or target.given.shape is not None:
            return target.order
        return min(target.order, max(SMALL_ORDER, candidate.degree + 1))

    def _probe(self, candidate: Candidate) -> Probe:
        store: Store = {}
        order, claim = self._order(candidate), self.target.claim
        try:
            subject = self.target.subject(candidate, drawn=True)
            found, ties = self._margins(subject, order, store)
        except Skip:
            return Probe(candidate, EXCLUDED, _work(store))
        except (NoAnswer, InputError, ArithmeticError, np.linalg.LinAlgError):
            return Probe(candidate, UNRESOLVED, _work(store))
        except (Exception, SystemExit) as error:  # a check is anyone's code
            text = f"{self.target.example(candidate)}: {describe(error, claim.check.__code__.co_filename)}"
            return Probe(candidate, CRASHED, _work(store), error=text)
        if min(found, default=0) >= 0:
            return Probe(candidate, JUDGED, _work(store), tuple(found), ties)

        cheap = replace(claim, kind=SAMPLED, order=order, digits=None, witness_digits=None)
        judged = trial(cheap, subject, self._plan, store)
        failures, work = clear_failures(judged), 2 * _work(store)
        if failures and all(judged.findings[k].residual is None for k in failures):
            failures, work = (failures if self._fails_nearby(candidate, order) else []), 2 * work
        kept = (size if size >= 0 or k in failures else math.inf for k, size in enumerate(found))
        state = UNRESOLVED if not failures and (judged.stopped or judged.verdict == UNDECIDED) else JUDGED
        return Probe(candidate, state, work, tuple(kept), ties)

    def _margins(self, subject: Subject, order: int, store: Store) -> tuple[list[float], bool]:
        """The margin of each relation, and whether an inequality has a tie."""
        plan = self._plan
        while True:
            try:
                run = Run(DOUBLE, plan_for(plan, subject.lam), store, order)
                found = self._run(run, subject)
                break
            except Replan as better:
                plan = better.plan
        if run.floors.get(QUADRATURE, -math.inf) > _RESOLVED:
            raise NoAnswer("the shape is not resolved")
        return [each.size for each in found], any(each.has_tie for each in found)

    def _run(self, run: Run, subject: Subject) -> list[Margin]:
        x, found = subject.context(run, Rerun()), []
        require_hypotheses(self.target.claim, x)
        self._compared.clear()
        for item in self._check(x):
            if not isinstance(item, Note | Series):
                found.append(margins.margin(run, item, self._compared))
                self._compared.clear()
        return found

    def _fails_nearby(self, candidate: Candidate, order: int) -> bool:
        """A bare truth value has no error to clear. If rounding decided it at an equality, both neighbours hold."""
        if candidate.vertices or self.target.given.shape is not None:
            return True
        for step in (_NUDGE, -_NUDGE):
            b = dict(candidate.terms)
            nudged = candidate.with_terms(b | {k: b.get(k, 0) + step * np.exp(1j * k) for k in (1, 2, 3)})
            try:
                if min(self._margins(self.target.subject(nudged, drawn=True), order, {})[0]) < 0:
                    return True
            except Skip:  # its hypotheses hold it to a symmetry, and there is no neighbour to ask
                return True
            except Exception:
                continue
        return False


def _work(store: Store) -> float:
    """From what a trial kept. What a check computes for itself is not seen."""
    work = _WORK_OF_A_RUN
    for key, kept in store.items():
        if isinstance(kept, Resolved):
            sizes = [*(n for n, _ in kept.history[:-1]), *kept.nodes]
            work += _WORK_OF_A_SOLVE + sum((n / _NODES_PER_UNIT) ** 2 for n in sizes) / 2
            work += _WORK_OF_A_CORNER * len(kept.fine.system.curve.corners)
        elif isinstance(kept, Sections):
            work += (kept.size / _SECTION_PER_UNIT) ** 2
        elif isinstance(kept, Converged):
            work += sum((n / _SECTION_PER_UNIT) ** 2 for n, _ in kept.history)
        elif isinstance(kept, tuple) and isinstance(kept[0], NumericMap):
            shape, length = key[1][0], len(kept[0].unit) / _SECTION_PER_UNIT  # type: ignore[index]
            corners = len(shape.corners) if isinstance(shape, Curve) else 0
            work += length**2 + _WORK_OF_A_CORNER * corners * max(1, 2 * length) ** 2
    return work
