"""What a user asks of a hunt. Reading it loads nothing of the search."""

from dataclasses import dataclass
from typing import Any

from faberkit import limits
from faberkit.errors import InputError


@dataclass(frozen=True)
class Request:
    trials: int | None  # None for the usual work
    seed: int


def read_request(trials: Any, seed: Any, has_data: bool) -> Request | None:
    """From the arguments `hunt` and `seed` of `verify`."""
    seed = limits.seed(0 if seed is None else seed)
    if trials is False or trials is None:
        return None
    if has_data:
        raise InputError("a hunt varies the shape and λ, which given tensors fix: leave out --gpts or --hunt")
    return Request(
        None if trials is True else limits.whole_number("the number of trials", trials, 1, limits.TRIALS), seed
    )
