"""Multistatic measurements, and their simulation."""

import math
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from faberkit import limits
from faberkit.arithmetic import DOUBLE, Array, precision
from faberkit.boundary.multistatic import response, unresolved_sensors
from faberkit.boundary.nystrom import System
from faberkit.boundary.resolution import GUARD, Values
from faberkit.errors import InputError, excerpt
from faberkit.forward.common import boundaries_of, digits_reached, goal_for, read_problem
from faberkit.forward.resonances import off_spectrum
from faberkit.forward.sensors import read_sensors
from faberkit.shapes.contrast import AnyContrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.proximity import Outline
from faberkit.shapes.scene import Scene

MOST_DIGITS = 15
_TOUCHING = 1e-9  # radii: ten times the error of an `Outline`
_DEFAULT_COUNT, _DEFAULT_RADII = 50, 2


@dataclass(frozen=True, eq=False)
class Measurements:
    """`response[s, r]` is (u_s − Γ_s)(x_r), where Γ_s = ln|x − x_s| / 2π. Positions are complex numbers.

    Noise apart, each entry is within 10^−digits of the largest. Without `receivers`, they are the sources.
    """

    response: Array = field(repr=False)
    sources: Array = field(repr=False)
    receivers: Any = field(default=None, repr=False)
    digits: int = MOST_DIGITS
    notes: tuple[str, ...] = field(default=(), repr=False)

    def __post_init__(self) -> None:
        sources = read_sensors(self.sources, "sources")
        receivers = sources if self.receivers is None else read_sensors(self.receivers, "receivers")
        matrix = np.asarray(self.response)
        if matrix.ndim != 2 or matrix.dtype.kind not in "iufc" or not np.isfinite(matrix).all():
            raise InputError("the response must be a matrix of finite numbers")
        wanted, hint = (len(sources), len(receivers)), ""
        if matrix.shape != wanted:
            if matrix.shape == wanted[::-1]:
                hint = ". A row belongs to a source: transpose it"
            elif self.receivers is None and len(matrix) == len(sources):
                hint = ". Give the receivers too"
            sizes = "{} rows and {} columns, for {} sources and {} receivers".format(*matrix.shape, *wanted)
            raise InputError(f"the response has {sizes}{hint}")
        matrix = matrix.astype(complex) if matrix.imag.any() else matrix.real.astype(float)
        for name, value in (("response", matrix), ("sources", sources), ("receivers", receivers)):
            object.__setattr__(self, name, value)

    @property
    def rms(self) -> float:
        """The root mean square of the response, to which a noise level is relative."""
        largest = np.abs(self.response).max()
        return float(largest and largest * np.sqrt(np.mean(np.abs(self.response / largest) ** 2)))

    def with_noise(self, level: Any, seed: int = 0) -> "Measurements":
        """With independent Gaussian noise in each entry, of deviation `level` times the root mean square."""
        rng = np.random.default_rng(limits.seed(seed))
        noise = rng.standard_normal(self.response.shape)
        if np.iscomplexobj(self.response):  # half of the variance goes to each part
            noise = (noise + 1j * rng.standard_normal(self.response.shape)) / math.sqrt(2)
        noise = noise * noise_level(level) * self.rms
        return Measurements(self.response + noise, self.sources, self.receivers, self.digits, self.notes)


def noise_level(level: Any) -> float:
    """From 0.01, "0.01" or "1%"."""
    try:
        text = str(level).strip()
        value = float(text[:-1]) / 100 if text.endswith("%") else float(level)
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    if not 0 <= value < 1:
        raise InputError(f"noise is a relative deviation, from 0 to below 1 (0.01 is 1%), not {excerpt(level)}")
    return value


def simulate(
    shape: Any,
    lam: Any = None,
    sources: Any = None,
    receivers: Any = None,
    *,
    noise: Any = 0,
    seed: int = 0,
    digits: int = MOST_DIGITS,
    sigma: Any = None,
    gamma: Any = None,
    engine: str = "flint",
) -> Measurements:
    """The multistatic response of a shape, by the boundary integral equation, in 64-bit floats.

    Sensors are complex numbers, pairs (x, y), or a layout such as "circle 50 4" or "arc 20 4 0 90". By default there
    are 50 on a circle of twice the shape's radius, and the receivers are the sources. `noise` is a deviation relative
    to the root mean square of the response.

    >>> seen = simulate("disk", lam=1, sources=[2], receivers=[2, -2])
    >>> (seen.response * 4 * np.pi).round(12)  # −ln(3/4) and −ln(5/4)
    array([[ 0.28768207, -0.22314355]])
    """
    level, digits = noise_level(noise), limits.whole_number("digits", digits, 1, MOST_DIGITS)
    limits.seed(seed)
    shape, lam, digits = read_problem(shape, lam, sigma, gamma, digits, engine)
    curve = boundaries_of(shape)
    if curve.frame.offset_digits > 12 or not 1e-90 < curve.frame.scale < 1e90:
        raise InputError("64-bit floats cannot place sensors round a shape of this size and position")
    centre, scale = complex(curve.frame.x, curve.frame.y), float(curve.frame.scale)
    if sources is None:
        sources = f"circle {_DEFAULT_COUNT} {_DEFAULT_RADII * scale!r} {centre}"
    sources = read_sensors(sources, "sources")
    receivers = sources if receivers is None else read_sensors(receivers, "receivers")
    framed = [(points - centre) / scale for points in (sources, receivers)]
    for name, points in zip(("source", "receiver"), framed, strict=True):
        _require_outside(curve, points, name)
    lost = sum(math.log10(2 + np.abs(points).min()) for points in framed) + 1  # the logarithms cancel far away
    near, placing = off_spectrum(shape, lam), curve.frame.offset_digits + curve.narrow_digits

    with precision(digits + lost + 2 * near.digits + placing + GUARD, engine) as high:

        def job(system: System, lam: AnyContrast = lam) -> Values:
            ar, frame = system.ar, curve.frame
            points = framed if ar is DOUBLE else [frame.from_plane(ar, ar.array(x)) for x in both]
            values = response(system, ar.settle(points[0]), ar.settle(points[1]), lam)
            return Values(ar, values, ar.log10_abs(values).max())

        def unseen(system: System, result: Values) -> float:
            return unresolved_sensors(system, *framed) - result.log_scale

        def cancelled(result: Values) -> float:
            """How far the response of several inclusions falls below that of their dipoles, each taken alone."""
            if not isinstance(curve, Scene):
                return 0
            distances = math.prod(1 + np.abs(points).min() for points in framed)
            return max(0.0, curve.log_sizes(1, True)[0] - math.log10(4 * np.pi**2 * distances) - result.log_scale)

        both = sources, receivers
        pilot = partial(job, lam=near.damped)
        solved = near.resolve(
            high, curve, job, goal_for(digits), degree=4, pilot_job=pilot, lost=lost, unseen=unseen, cancelled=cancelled
        )
        matrix = high.floats(solved.fine.values if lam.imag else high.real(solved.fine.values))
    reached = min(digits_reached(solved.error, digits), MOST_DIGITS)
    notes = curve.notes if isinstance(curve, Scene) else curve.notes_if_exact
    return Measurements(matrix, sources, receivers, reached, notes).with_noise(level, seed)


def _require_outside(curve: Curve | Scene, points: Array, name: str) -> None:
    outlines = (
        [face.outline for face in curve.interfaces] if isinstance(curve, Scene) else [Outline(curve, curve.frame)]
    )
    for outline in outlines:
        for k in np.flatnonzero(outline.distances(points) < _TOUCHING * outline.radius)[:1]:
            raise InputError(f"{name} {k + 1} lies inside the inclusion or on its boundary: sensors stand outside")
