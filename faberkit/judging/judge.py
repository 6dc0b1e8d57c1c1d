"""The verdict on a relation, by the kind of evidence that it holds: exact objects, balls, or rounded numbers."""

from dataclasses import replace

from faberkit.arithmetic.agreement import CLEARLY, FAILED, HELD, UNDECIDED
from faberkit.arithmetic.logs import log_sum
from faberkit.judging import enclosures, exact, routes
from faberkit.judging.comparison import Comparison, Reruns
from faberkit.judging.findings import ENCLOSED, PROVED, SAMPLED, Finding
from faberkit.judging.relations import Equal, Holds, Identical, Numerical, Refuted, Relation
from faberkit.judging.run import Run
from faberkit.judging.sides import truth
from faberkit.usage import BOUNDARY

_REFUTATIONS = {HELD: "false, as expected", FAILED: "true, though expected to be false", UNDECIDED: "too close to call"}


def judge(run: Run, relation: Relation, reruns: Reruns, asked: str = SAMPLED) -> Finding:
    """`asked` is the status that the claim asks for. Only a proof or an enclosure is held to the rigorous rules."""
    if isinstance(relation, Refuted):
        inner = {rerun: other.relation for rerun, other in reruns.items()}
        refuted = judge(run, relation.relation, inner, asked)
        if refuted.verdict == FAILED and exact.is_about_letters(relation.relation):
            assert isinstance(relation.relation, Identical)
            refuted = exact.as_refutation(relation.relation, refuted)
        return _refutation(refuted)
    if isinstance(relation, Holds):
        return _fact(relation, reruns)
    found = _rigorous(run, relation, asked)
    if found is not None:
        solved = found.supports == PROVED and BOUNDARY in run.routes | run.untraced
        return replace(found, supports=SAMPLED) if run.floors or solved else found  # it may stem from rounded numbers
    assert isinstance(relation, Numerical)
    comparison = Comparison(run, relation, reruns)
    if not isinstance(relation, Equal):
        return comparison.inequality()
    found = comparison.equality()
    return routes.traced(comparison, found) if found.held and asked != SAMPLED else found


def _rigorous(run: Run, relation: Identical | Numerical, asked: str) -> Finding | None:
    if isinstance(relation, Identical):
        return exact.identity(relation)
    if asked not in (PROVED, ENCLOSED) or relation.error is not None:
        return None
    if exact.is_exact(relation.left) and exact.is_exact(relation.right):
        return exact.identity(relation) if isinstance(relation, Equal) else exact.inequality(relation)
    # The fast engine's numbers are of the same type as balls, but have dropped their radii.
    return enclosures.enclosure(relation) if not run.rounded and enclosures.has_balls(relation) else None


def _fact(relation: Holds, reruns: Reruns) -> Finding:
    fact = truth(relation.fact)
    for rerun, other in reruns.items():
        if rerun.measures_error and truth(other.fact) != fact:
            return Finding(relation.name, UNDECIDED, f"it changes within the error from {rerun.source}", too_rough=True)
    return Finding(relation.name, HELD if fact else FAILED, "true" if fact else "false")


def _refutation(found: Finding) -> Finding:
    clear = found.residual is None or log_sum(*found.errors.values()) + CLEARLY <= found.residual
    verdict = FAILED if found.held else HELD if found.verdict == FAILED and clear else UNDECIDED
    evidence = "" if found.summary in ("true", "false") else f": {found.summary}"
    summary = _REFUTATIONS[verdict] + evidence
    return replace(
        found, verdict=verdict, summary=summary, digits=None, history=(), rate="", refutes=True, limitation=""
    )
