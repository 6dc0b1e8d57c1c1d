"""Seeded hostile shapes and contrasts for the limits of sections. The boundary solver gives the truth."""

import math
from typing import NamedTuple

import numpy as np
from random_polygons import random_polygon

from faberkit.algebra.factorization import Sections
from faberkit.algebra.modified import modified_gpts
from faberkit.arithmetic import precision
from faberkit.boundary.resolution import GUARD, resolve
from faberkit.forward.maps import numeric_map
from faberkit.forward.section_limits import SectionLimits
from faberkit.forward.tensors import unit_fpts
from faberkit.shapes.contrast import read_contrast
from faberkit.shapes.reading import boundary_of, read_shape
from faberkit.tensors.pair import Pair

CONTRASTS = ("0.5001", "-0.503", "0.55", "-0.7", "1", "-3", "40", "-500")
_FLOAT_TRUTH = 12  # digits


def _polygon(z):
    return "polygon " + " ".join(f"{v.real:.12f},{v.imag:.12f}" for v in z)


def _regular(count):
    return np.exp(2j * np.pi * np.arange(count) / count)


def scattered(rng):
    """Corners from 15° to 345°, often in pockets."""
    return _polygon(random_polygon(rng, int(rng.integers(3, 7)), int(rng.integers(3))))


def nearly_regular(rng):
    z = _regular(int(rng.integers(3, 6)))
    z[0] += 10 ** rng.uniform(-9, -2) * np.exp(2j * np.pi * rng.random())
    return _polygon(z)


def chamfered(rng):
    """One side may be too short for any section to show."""
    z, cut = _regular(int(rng.integers(3, 5))), 10 ** rng.uniform(-4, -1)
    return _polygon([z[0] + cut * (z[-1] - z[0]), z[0] + cut * (z[1] - z[0]), *z[1:]])


def nearly_flat(rng):
    bend = rng.choice([-1, 1]) * 10 ** rng.uniform(-4, -1)
    return _polygon(np.array([0, rng.uniform(0.3, 0.7) + 1j * bend, 1, rng.uniform(0, 1) + 0.8j]))


def thin(rng):
    height = 10 ** rng.uniform(-1.2, -0.5)
    top = [rng.random()] if rng.integers(2) else [1, 0]
    return _polygon(np.array([0, 1, *(x + 1j * height for x in top)]))


def lens(rng):
    """Two circular arcs, and one exact rotation."""
    a = f"{rng.uniform(0.3, 1.4):.2f}"
    return f"exp(i*t) - cos({a}), -{a} <= t <= {a}; cos({a}) - exp(i*t), -{a} <= t <= {a}"


def regular(rng):
    return f"{rng.integers(3, 9)}-gon"


def rippled(rng):
    """Smooth, but the map is singular just inside the circle."""
    k = int(rng.integers(2, 8))
    return f"(1 + {rng.uniform(0.6, 1.5) / (k + 1):.3f}*cos({k}t) + {rng.choice([0, 0.03])}*sin({k + 1}t))*exp(i*t)"


def near_poles(rng):
    """A faint pole near the circle takes over from a strong one only in long sections."""
    near, far = (r * np.exp(2j * np.pi * rng.random()) for r in (rng.uniform(0.9, 0.99), rng.uniform(0.6, 0.85)))
    poles = (near, 10 ** rng.uniform(-3, -0.5)), (far, 0.4)
    return "w" + "".join(f" + {c * (1 - abs(p)) ** 2:.10f}/(w - ({p.real:.3f} + ({p.imag:.3f})*i))" for p, c in poles)


FAMILIES = scattered, nearly_regular, chamfered, nearly_flat, thin, lens, regular, rippled, near_poles


class Case(NamedTuple):
    family: str
    shape: str
    lam: str
    order: int
    limit: str  # the method of SectionLimits
    digits: int | None  # that are asked for; or none, in a quick run


class Outcome(NamedTuple):
    reported: float  # digits, on the whole block
    margin: float  # true less reported digits, on the worst leading block


def case(seed):
    rng, family = np.random.default_rng(seed), FAMILIES[seed % len(FAMILIES)]
    asked = 16 if family in (regular, rippled, near_poles) else 6
    limit, digits = [("factor", None), ("modified", None), ("factor", asked)][seed // len(FAMILIES) % 3]
    return Case(family.__name__, family(rng), str(rng.choice(CONTRASTS)), int(rng.choice([2, 5, 12])), limit, digits)


def _true_rest(ar, shape, lam, order, limit, digits):
    """What the section of size `order` leaves out, in the units of G; and the log10 of the solver's error."""
    curve, (psi, map_error) = boundary_of(shape), numeric_map(ar, shape, 2 * order, digits)
    framed, section, s = psi.in_frame(curve.frame), Sections(ar, psi.unit, ar(1), order), ar(lam)
    solved = resolve(ar, curve, lambda system: unit_fpts(system, framed, order, lam), digits, degree=order)

    def scaled(F):
        return Pair(F.first * (s * s / ar.pi), F.second * (s / (2 * ar.pi))).in_basis(section.D.inv())

    if limit == "factor":
        whole, part = scaled(solved.fine), scaled(section.fpts(lam))
    else:
        whole, part = (section.G, section.G.I), scaled(modified_gpts(*solved.fine, s))
    error = max(map_error + math.log10(4 * order), solved.error + math.log10(2 * abs(lam)))
    return [a - b for a, b in zip(whole, part, strict=True)], error


def outcome(case):
    shape, lam = read_shape(case.shape), read_contrast(case.lam)
    in_floats = (case.digits or 0) < _FLOAT_TRUTH
    digits = _FLOAT_TRUTH if in_floats else case.digits + 6
    with precision(digits + GUARD, "float64" if in_floats else "flint") as ar:
        limits = SectionLimits(shape, lam, case.order, "flint", quick=case.digits is None)
        found = getattr(limits, case.limit)(ar, case.digits or _FLOAT_TRUTH)
        truth, truth_error = _true_rest(ar, shape, lam, case.order, case.limit, digits)
        misses = np.maximum(*(ar.log10_abs((a - b).entries) for a, b in zip(found.rest, truth, strict=True)))
    by_block = np.array([misses[:n, :n].max() for n in range(1, case.order + 1)])
    return Outcome(-found.error, float((np.maximum(found.errors, truth_error) - by_block).min()))
