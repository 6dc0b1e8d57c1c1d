"""Pictures of the inverse problem: the equation t = f(t), and the shapes that rising orders give."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from faberkit import limits
from faberkit.arithmetic import DOUBLE, Arithmetic, Array, precision
from faberkit.arithmetic.numbers import significant
from faberkit.boundary.resolution import GUARD, resolve
from faberkit.boundary.tensors import contracted_gpts
from faberkit.errors import InputError, NoAnswer
from faberkit.inverse.direct.equation import Equation
from faberkit.inverse.problem import Problem
from faberkit.inverse.recovery import recover, working_digits
from faberkit.inverse.uncertainty.quality import noise_of
from faberkit.plots import style
from faberkit.plots.plane import axes_for, draw_shape, drawable, in_plane, plane_axes
from faberkit.shapes.contrast import read_contrast
from faberkit.shapes.curve import Curve
from faberkit.shapes.reading import boundary_of, read_shape
from faberkit.tensors.pair import first_tensor_digits
from faberkit.tensors.results import GPTs, to_mpmath

_STEPS = 12  # of the iteration


def _framed_gpts(curve: Curve, lam: Fraction, order: int) -> GPTs:
    """The GPTs in the curve's own frame, with six digits more than the inverse of N⁽²⁾ costs."""

    def solve(ar: Arithmetic, digits: int) -> GPTs:
        solved = resolve(ar, curve, lambda system: contracted_gpts(system, order, lam), digits + extra, degree=order)
        return GPTs(to_mpmath(solved.fine.first), to_mpmath(solved.fine.second), math.floor(-solved.error - extra))

    extra = first_tensor_digits(lam)
    rough = solve(DOUBLE, 11)
    N2 = rough.to_numpy()[1]
    cost = math.log10(np.linalg.cond(N2 / np.sqrt(np.outer(abs(N2.diagonal()), abs(N2.diagonal())))))
    if cost + 6 <= rough.digits:
        return rough
    digits = math.ceil(6 + (cost if cost < rough.digits - 1 else max(cost, order)))
    with precision(digits + extra + GUARD, "flint") as ar:
        return solve(ar, digits)


def _data(shape: Any, lam: Any, sigma: Any, gamma: Any, order: int) -> tuple[GPTs, Curve | None]:
    """A user's GPTs; or a curve, and those in its frame."""
    if not isinstance(shape, GPTs):
        lam, curve = read_contrast(lam, sigma), boundary_of(read_shape(shape, gamma))
        return _framed_gpts(curve, lam, order), curve
    if any(given is not None for given in (lam, sigma, gamma)):
        raise InputError("the contrast and gamma go with a shape: GPTs already have their own")
    if order > shape.order:
        raise InputError(f"order {order} was asked for, but the data go only to order {shape.order}")
    return shape, None


def equation_of(data: GPTs, order: int) -> Equation:
    """Only the change to an orthonormal basis needs more than float64."""
    if data.lossy:
        raise InputError("the equation t = f(t) is for a real contrast, and these are the GPTs of a complex one")
    with precision(working_digits(data, order) + data.guard, "flint") as ar:
        pair = data.pair(ar).section(order)
        exact = Equation.of(Problem.of(ar, pair, noise_of(ar, data, pair, None)[0], None, True).pair)
        return Equation(exact.sign, exact.Q.over(DOUBLE), exact.A.over(DOUBLE))


def _graph(equation: Equation, t: Array) -> Array:
    """f(t), with a gap at each of its poles: there M₁₁ passes through zero."""
    f = np.array([equation.f(x).real for x in t])
    jumps = (f[1:] * f[:-1] < 0) & (np.abs(np.diff(f)) > np.abs(t).max())
    return np.where(np.append(jumps, False), np.nan, f)


def cobweb(
    shape: Any, lam: Any = None, order: int = 10, *, sigma: Any = None, gamma: Any = None, ax: Any = None
) -> Figure:
    """f(t) of equation (64), its fixed points, the poles of M(t), and the first steps of t ← f(t).

    GPTs may take the place of the shape and its contrast.

    >>> picture = cobweb("3*cos(t), sin(t)", 1, order=2)
    """
    order, axes = limits.order(order, least=2), axes_for(ax)
    equation = equation_of(_data(shape, lam, sigma, gamma, order)[0], order)
    sign, roots = equation.sign, equation.roots()
    with np.errstate(all="ignore"):  # the steps may run off to infinity
        path = np.array([sign / 2, *np.real(equation.iterate(most=_STEPS).history)])
    size = next((abs(root.value) for root in roots if not root.rejected), abs(path[1]))
    near = [abs(t) for t in (*path[:3], equation.pole, *(root.value for root in roots[:2])) if abs(t) < 4 * size]
    end = 1.25 * max(size, *near)
    t = sign * end * (np.arange(700) + 0.5) / 700
    axes.plot(t, t, color=style.GREY, linewidth=0.8, label="t")
    axes.plot(t, _graph(equation, t), color=style.BLUE, label="f(t)")
    corners = np.repeat(path, 2)
    axes.plot(corners[1:-1], corners[2:], color=style.ORANGE, linewidth=0.9, label="t ← f(t)")
    x = np.linalg.eigvalsh(equation.X.entries)
    for k, pole in enumerate(sign / (2 * np.sqrt(x[4 * end**2 * x > 1]))):
        axes.axvline(pole, color=style.INK, linestyle=":", linewidth=0.9, label=None if k else "pole of M(t)")
    for false, marker, colour, label in (False, "o", style.GREEN, "λ"), (True, "X", style.RED, "false root"):
        shown = [root.value for root in roots if bool(root.rejected) == false and 0 < sign * root.value < end]
        if shown:
            axes.plot(shown, shown, marker, color=colour, label=label if false else f"λ = {shown[0]:.5g}", zorder=3)
    top = 1.15 * sign * max(end, abs(path[1]))
    axes.set(xlabel="trial contrast t", ylabel="f(t)", xlim=sorted([0, sign * end]), ylim=sorted([-0.2 * top, top]))
    return style.finished(axes, f"The equation t = f(t) at order {order} for {style.named(shape)}, and its iteration")


def recoveries(
    shape: Any,
    lam: Any = None,
    orders: int | Iterable[int] = (2, 3, 5, 10),
    *,
    sigma: Any = None,
    gamma: Any = None,
    ax: Any = None,
) -> Figure:
    """The boundary and the λ that GPTs up to each of these orders give, over the true shape.

    GPTs may take the place of the shape and its contrast; `outline` can then add the true shape.

    >>> picture = recoveries("kite", 1, orders=[2, 5])
    """
    rising = sorted({limits.order(order, least=2) for order in limits.listed(orders, "orders")})
    axes = axes_for(ax, (4.6, 5))
    data, curve = _data(shape, lam, sigma, gamma, rising[-1])
    if curve is not None:
        draw_shape(axes, drawable(curve), "true shape")
    for order, colour in zip(rising, colormaps["plasma"](np.linspace(0.1, 0.8, len(rising)))[::-1], strict=True):
        try:
            found = recover(data, order)
        except NoAnswer:
            axes.plot([], [], " ", label=f"order {order}\nno answer")
            continue
        z = np.append(found.boundary(), found.boundary(1))
        z = z if curve is None else in_plane(curve, z)
        label = f"order {order}\nλ = {significant(found.lam, 5)}"
        axes.plot(z.real, z.imag, color=colour, linewidth=1.3, zorder=3, label=label)
    plane_axes(axes)
    return style.finished(axes, f"The boundaries that rising orders of the GPTs give for {style.named(shape)}")
