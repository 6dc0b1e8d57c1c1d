"""GPTs and FPTs of a shape, by either route."""

import math
from typing import Any

from faberkit import limits
from faberkit.arithmetic import Matrix, Scalar, precision
from faberkit.boundary.nystrom import Nystrom
from faberkit.boundary.resolution import GUARD
from faberkit.boundary.tensors import tensors
from faberkit.errors import InputError, excerpt
from faberkit.forward.common import DEFAULT_DIGITS, digits_reached, goal_for, read_job, read_problem, warn_of_shortfall
from faberkit.forward.contracted import GPTJob, Views
from faberkit.forward.maps import NumericMap, numeric_map
from faberkit.forward.outlines import minding_outlines
from faberkit.forward.resonances import off_spectrum
from faberkit.forward.scenes import SceneJob
from faberkit.forward.sections import grunsky_route
from faberkit.shapes.contrast import Contrast, read_any_contrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import Shape, boundary_of
from faberkit.shapes.scene import Scene
from faberkit.tensors.pair import Pair, first_tensor_digits
from faberkit.tensors.results import FPTs, GPTs, third_to_mpmath, to_mpmath

METHODS = ("boundary", "grunsky")


def check_method(method: str) -> None:
    if method not in METHODS:
        raise InputError(f"the method must be {' or '.join(METHODS)}, not {excerpt(method)}")


def checked_boundary(shape: Shape, method: str) -> Curve:
    """The boundary; or, for the Grunsky route on a map with cusps, a curve just outside it."""
    check_method(method)
    return boundary_of(shape) if method == "boundary" or isinstance(shape, Curve) else shape.outline


@minding_outlines
def gpts(
    shape: Any,
    lam: Any = None,
    order: int = 10,
    digits: int = DEFAULT_DIGITS,
    *,
    sigma: Any = None,
    gamma: Any = None,
    method: str = "boundary",
    engine: str = "flint",
    certify: bool = False,
) -> GPTs:
    """N⁽¹⁾ and N⁽²⁾ up to `order`. The result's `digits` is what was reached; a shortfall also warns.

    λ is any number off the spectrum, and a complex one also gives N⁽³⁾. Several inclusions are a list of
    (shape, sigma), or a TOML file, and take no λ.
    With `certify`, a Laurent polynomial's GPTs come from the factorization, with a rigorous `radius`.

    >>> import mpmath
    >>> data = gpts("w + 0.5/w", lam=1, order=2, digits=40)
    >>> mpmath.nstr(data.N2[0, 0].real, 40)  # 8π/5
    '5.026548245743669181540229413247204614715'
    """
    if certify:
        from faberkit.forward.certified import certified_gpts, exact_contrast  # only maps need SymPy

        shape, digits = read_job(shape, gamma, digits, engine)
        return certified_gpts(shape, exact_contrast(lam, sigma), limits.order(order), digits, engine)
    order = limits.order(order)
    shape, lam, digits = read_problem(shape, lam, sigma, gamma, digits, engine)
    if isinstance(shape, Scene):
        check_method(method)
        job: GPTJob = SceneJob(shape, order, digits, engine)
    else:
        job = GPTJob(shape, checked_boundary(shape, method), order, digits, engine)
    (found,) = job.run([off_spectrum(shape, lam, method)], method)
    warn_of_shortfall(found.digits, digits)
    return found


def unit_fpts(system: Nystrom, psi: NumericMap, order: int, lam: Contrast) -> Pair:
    """Definition 2, for the shape scaled to capacity 1. `psi` is in the curve's frame."""
    return tensors(system, *psi.over(system.ar).faber_values(system.z, order), lam)


def at_capacity(unit: Pair, gamma: Scalar) -> Pair:
    ar = unit.first.ring
    return unit.in_basis(Matrix.diagonal(ar, ar.powers(gamma, len(unit.first) + 1)[1:]))


@minding_outlines
def fpts(
    shape: Any,
    lam: Any = None,
    order: int = 10,
    digits: int = DEFAULT_DIGITS,
    *,
    sigma: Any = None,
    gamma: Any = None,
    method: str = "boundary",
    engine: str = "flint",
) -> FPTs:
    """F⁽¹⁾ and F⁽²⁾ up to `order`: the tensors of the shape's own Faber polynomials."""
    shape, digits = read_job(shape, gamma, digits, engine)
    lam, order = read_any_contrast(lam, sigma), limits.order(order)
    curve, goal, extra = checked_boundary(shape, method), goal_for(digits), first_tensor_digits(lam)
    near = off_spectrum(shape, lam, method)
    resonance = near.section_digits if method == "grunsky" else near.digits
    spread = extra + resonance + 2 * math.log10(2 * order)  # an error in the map moves F_m by up to m² times as much

    def views(unit: Pair, psi: NumericMap) -> Views:
        return Views((at_capacity(unit, psi.gamma),), lam)

    with precision(digits + spread + near.digits + curve.frame.offset_digits + GUARD, engine) as ar:
        if method == "grunsky":
            found, error = grunsky_route(ar, shape, order, lam, goal + near.digits, views, resonance)
            error += near.digits
        else:
            psi, map_error = numeric_map(ar, shape, order, goal + spread)
            framed = psi.in_frame(curve.frame)
            solved = near.resolve(
                ar,
                curve,
                lambda system: views(unit_fpts(system, framed, order, lam), psi),
                goal,
                degree=order,
                pilot_job=lambda system: unit_fpts(system, framed, order, near.damped),
                amplification=extra,
                lost=extra + curve.frame.offset_digits,
            )
            found, error = solved.fine, max(solved.error, map_error + spread)
        (F1, F2), F3 = map(to_mpmath, found.pairs[0]), third_to_mpmath(found.pairs[0])
        return FPTs(F1, F2, digits_reached(error, digits), math.ceil(extra), curve.notes, F3=F3)
