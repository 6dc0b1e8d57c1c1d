"""What the forward calls share: reading their arguments, and counting their digits."""

import math
import warnings
from typing import Any

from faberkit import limits
from faberkit.arithmetic.engines import check_engine
from faberkit.errors import InputError, NoAnswer, PrecisionWarning
from faberkit.shapes.contrast import AnyContrast, read_any_contrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import Shape, boundary_of, read_shape
from faberkit.shapes.scene import Scene
from faberkit.shapes.scene_reading import read_shape_or_scene

DEFAULT_DIGITS = limits.DEFAULT_DIGITS


def read_job(shape: Any, gamma: Any, digits: Any, engine: str, read: Any = read_shape) -> tuple[Shape, int]:
    check_engine(engine)
    digits = limits.digits(digits)
    shape = read(shape, gamma)
    if getattr(shape, "corners", ()) and digits > limits.CORNER_DIGITS:
        raise InputError(f"{digits} digits are too many for a shape with corners: the limit is {limits.CORNER_DIGITS}")
    return shape, digits


def read_contrasts(shape: Any, lam: Any, sigma: Any) -> AnyContrast:
    """A scene has its own."""
    if not isinstance(shape, Scene):
        if lam is None and sigma is None:
            raise InputError("give the contrast once: either lambda or sigma (σc/σm), as --lambda or --sigma")
        return read_any_contrast(lam, sigma)
    if lam is not None or sigma is not None:
        raise InputError("each of these inclusions has its own sigma: give no lambda or sigma beside them")
    return shape.lam


def read_problem(
    shape: Any, lam: Any, sigma: Any, gamma: Any, digits: Any, engine: str
) -> tuple[Any, AnyContrast, int]:
    """One shape and its contrast, or a scene and its contrasts; and the digits."""
    found, digits = read_job(shape, gamma, digits, engine, read_shape_or_scene)
    return found, read_contrasts(found, lam, sigma), digits


def boundaries_of(shape: "Shape | Scene") -> Curve | Scene:
    return shape if isinstance(shape, Scene) else boundary_of(shape)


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
