"""What a claim rests on, and what that does to its status."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from faberkit.arithmetic.agreement import FAILED
from faberkit.claims import registry
from faberkit.claims.claim import Claim
from faberkit.claims.results import Outcome
from faberkit.judging.findings import ENCLOSED, PROVED


def _may_carry(ground: Claim, claim: Claim) -> bool:
    """Whether the ground asks for a status that would leave nothing to be taken for granted."""
    return claim.kind in (PROVED, ENCLOSED) and ground.kind in (PROVED, claim.kind)


def proofs_under(chosen: Sequence[Claim]) -> list[Claim]:
    """The other proofs that these proofs rest on. They must be run too, since no status is taken on trust."""
    found = list(chosen)
    for claim in found:
        found += [g for g in registry.grounds(claim, chosen) if g not in found and _may_carry(g, claim)]
    return found[len(chosen) :]


def with_grounds(claim: Claim, outcomes: Mapping[Claim, Outcome], on_data: bool) -> Outcome:
    """A proof is given its unproved grounds, and is undecided if one failed. Numerical evidence stands alone."""
    outcome = outcomes[claim]
    if not outcome.is_rigorous:
        return outcome
    unproved = dict(_unproved(claim, outcome, outcomes, set()))
    names = {id: _name(id, ground) for id, ground in unproved.items()}
    # A user's wrong tensors refute no lemma.
    refuted = [c for c, found in outcomes.items() if found.status == FAILED and not (on_data and c.takes_a_shape)]
    failed = [id for id, ground in unproved.items() if ground in refuted]
    return replace(outcome, grounds=names, failed_grounds=tuple(failed))


def _name(id: str, ground: Claim | None) -> str:
    return id if ground is None else ground.name or f"“{ground.title}”"


def _unproved(
    claim: Claim, top: Outcome, outcomes: Mapping[Claim, Outcome], seen: set[Claim]
) -> Iterator[tuple[str, Claim | None]]:
    for id in claim.rests_on:
        ground = registry.named(claim, id, list(outcomes))
        if ground is None or ground not in outcomes or not _carries(outcomes[ground], top):
            yield (id if ground is None else registry.name_of(ground)), ground
        elif ground not in seen:
            seen.add(ground)
            yield from _unproved(ground, top, outcomes, seen)


def _carries(ground: Outcome, top: Outcome) -> bool:
    """A proof to a finite order leaves a proof for every size with something to assume."""
    if ground.status not in (PROVED, top.status):
        return False
    return ground.scope.startswith("every") or "every" not in top.scope
