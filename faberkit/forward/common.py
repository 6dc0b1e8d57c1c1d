"""What the forward calls share: reading their arguments, and counting their digits."""

import math
import warnings
from typing import Any

from faberkit import limits
from faberkit.arithmetic.engines import check_engine
from faberkit.errors import InputError, NoAnswer, PrecisionWarning
from faberkit.shapes.reading import Shape, read_shape

DEFAULT_DIGITS = 30


def read_job(shape: Any, gamma: Any, digits: Any, engine: str) -> tuple[Shape, int]:
    check_engine(engine)
    digits = limits.digits(digits)
    shape = read_shape(shape, gamma)
    if getattr(shape, "corners", ()) and digits > limits.CORNER_DIGITS:
        raise InputError(f"{digits} digits are too many for a shape with corners: the limit is {limits.CORNER_DIGITS}")
    return shape, digits


def goal_for(digits: int) -> float:
    """A little more than was asked, so that rounding for print stays inside the promise."""
    return digits + 0.5


def digits_left(error: float) -> int:
    """The digits that an estimated error leaves."""
    if not error < -1.5:
        raise NoAnswer("the shape is not resolved: not one digit was reached within the limits of size")
    return math.floor(-error - goal_for(0))


def warn_of_shortfall(reached: int, asked: int, depth: int = 3) -> None:
    if reached < asked:
        message = f"reached {reached} of the {asked} digits asked for: more would pass the limits of size"
        warnings.warn(message, PrecisionWarning, stacklevel=depth)


def digits_reached(error: float, asked: int) -> int:
    """The same. A shortfall is never silent."""
    reached = digits_left(error)
    warn_of_shortfall(reached, asked, depth=4)
    return reached
