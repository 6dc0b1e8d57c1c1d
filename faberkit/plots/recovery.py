"""The recovered boundary with its error band, beside the sizes of the map's coefficients and of their errors."""

import math
from typing import Any

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from matplotlib.ticker import FuncFormatter, MaxNLocator

from faberkit.arithmetic import Array
from faberkit.arithmetic.numbers import complex_text, log10_abs, rounded_up, significant
from faberkit.inverse.result import Recovery, interval_text
from faberkit.plots import style

_WIDEST_BAND = 1  # in units of γ
_FEWEST_DIGITS, _FINEST_ERROR = 6, 1e-12  # of λ, in the title


def recovery_figure(found: Recovery) -> Figure:
    picture, (plane, sizes) = style.figure(columns=2)
    draw_boundary(plane, found)
    (draw_vertex_errors if found.vertices else draw_coefficients)(sizes, found)
    doubts = f"  ({len(found.warnings)} warning{'s' if len(found.warnings) > 1 else ''})" if found.warnings else ""
    picture.suptitle(f"λ = {_contrast(found)},  {found.method} at order {found.order}{doubts}")
    picture.legend(loc="outside lower center", ncols=5, frameon=False, fontsize=9)
    return picture


def _contrast(found: Recovery) -> str:
    """λ, with digits enough that its rounding is lost in the error beside it."""
    if found.lam.imag:
        size = log10_abs(found.lam)
        error = max(found.lambda_error, abs(found.lam) * _FINEST_ERROR)
        place = math.floor(min(log10_abs(error) - 1, size) if found.lambda_error else size - _FEWEST_DIGITS)
        return complex_text(found.lam, place) + (f" ± {rounded_up(error)}" if found.lambda_error else "")
    if not found.lambda_error:
        return significant(found.lam.real, _FEWEST_DIGITS)
    if found.lambda_interval and not found.certificate:
        return "{} ({} to {})".format(_beside(found.lam, found.lambda_error), *interval_text(found))
    error = max(found.lambda_error, abs(found.lam) * _FINEST_ERROR)
    return f"{_beside(found.lam, error)} ± {rounded_up(error)}"


def _beside(value: Any, error: Any) -> str:
    return significant(value, math.ceil(max(_FEWEST_DIGITS, log10_abs(value) - log10_abs(error) + 2)))


def draw_boundary(axes: Any, found: Recovery) -> None:
    size = log10_abs(found.gamma)
    plain = abs(size) < 30 and log10_abs(found.a[0]) < size + 6  # or float64 would lose the shape
    z = found.boundary() if plain else found.unit_boundary()
    tangents = np.roll(z, -1) - np.roll(z, 1)
    reach = -1j * np.exp(1j * np.angle(tangents)) * found.band.clip(max=_WIDEST_BAND)
    reach *= float(found.gamma) if plain else 1
    # One opaque patch to a step, so that a band wider than a bend leaves no holes.
    corners = np.stack([z + reach, np.roll(z + reach, -1), np.roll(z - reach, -1), z - reach], 1)
    label = "95% band" if found.lambda_interval else "estimated error"
    axes.add_collection(PolyCollection(list(corners[..., None].view(float)), color="#CCE3F0", lw=0.5, label=label))
    axes.fill(z.real, z.imag, fill=False, edgecolor=style.BLUE, linewidth=1.5, label="boundary", zorder=2)
    if found.vertices:
        _draw_vertices(axes, found, z, float(found.gamma) if plain else 1)
    axes.set_aspect("equal", adjustable="datalim")
    axes.autoscale()
    axes.set_label("The recovered boundary, in the band of its error")
    axes.set(xlabel="x" if plain else "Re (z − a₀)/γ", ylabel="y" if plain else "Im (z − a₀)/γ")


def _draw_vertices(axes: Any, found: Recovery, z: Array, gamma: float) -> None:
    """Numbered, each in the disk of its error. `gamma` is in the units of the boundary `z`."""
    count = len(found.vertices)
    places = np.arange(count) * len(z) // count
    axes.plot(z[places].real, z[places].imag, "o", color=style.BLUE, markersize=3, label="vertex")
    for number, (k, error) in enumerate(zip(places, found.vertex_errors, strict=True), 1):
        at, radius = (z[k].real, z[k].imag), gamma * min(float(error / found.gamma), _WIDEST_BAND)
        axes.add_patch(Circle(at, radius, facecolor="#CCE3F0", edgecolor=style.SKY, lw=0.5))
        outward = -9j * np.exp(1j * np.angle(np.exp(1j * np.angle([z[k + 1] - z[k], z[k] - z[k - 1]])).sum()))
        offset = outward.real, outward.imag
        axes.annotate(str(number), at, offset, textcoords="offset points", ha="center", va="center", fontsize=9)
    axes.margins(0.08)


def draw_vertex_errors(axes: Any, found: Recovery) -> None:
    numbers = np.arange(1, len(found.vertices) + 1)
    errors = [float(error / found.gamma) for error in found.vertex_errors]
    axes.plot(numbers, errors, "o", color=style.GREEN, label="error of a vertex")
    decades = 10 ** np.floor(np.log10(min(errors)) - 0.1), 10 ** np.ceil(np.log10(max(errors)) + 0.1)
    axes.set(yscale="log", ylim=decades, xticks=numbers, xlabel="vertex", ylabel="error / γ")


def draw_coefficients(axes: Any, found: Recovery) -> None:
    m = np.arange(1, len(found.a))

    def logs(values: tuple[Any, ...]) -> Any:
        return np.array([log10_abs(x) for x in values[1:]]) - (m + 1) * log10_abs(found.gamma)

    floor = logs(found.data_error.a)
    axes.plot(m, np.maximum(logs(found.a), floor - 2), "o", color=style.BLUE, markersize=4, label="coefficient")
    axes.plot(m, np.maximum(logs(found.truncation_error.a), floor - 2), color=style.ORANGE, label="truncation error")
    axes.plot(m, floor, "--", color=style.GREEN, label="error from the data")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda power, _: f"$10^{{{power:g}}}$"))
    axes.set(xlabel="index m", ylabel=r"$|a_m|\,/\,\gamma^{m+1}$")
