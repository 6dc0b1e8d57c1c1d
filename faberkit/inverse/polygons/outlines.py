"""The plane geometry of trial polygons. Each is an array of its vertices, anticlockwise, of a size near 1."""

import numpy as np

from faberkit.arithmetic import Array
from faberkit.shapes import geometry

SHARPEST_DEGREES = 3  # of a corner, inside or out
NARROWEST = 1e-3  # a side, or a gap between two sides
_SLOT_WIDTH = 0.2  # of its side


def turns(vertices: Array) -> Array:
    """π less the interior angle, at each vertex."""
    sides = np.roll(vertices, -1) - vertices
    return np.angle(sides / np.roll(sides, 1))


def is_admissible(vertices: Array) -> bool:
    """Simple and anticlockwise, with no feature too fine for the coarse model."""
    k = np.arange(len(vertices))
    gaps = geometry.distances(vertices, vertices, np.roll(vertices, -1))
    gaps[k, k] = gaps[k, k - 1] = np.inf
    if not gaps.min() > NARROWEST:
        return False
    angles = turns(vertices)
    sharpest = 180 - np.degrees(np.abs(angles).max())
    return (
        sharpest > SHARPEST_DEGREES and round(angles.sum() / (2 * np.pi)) == 1 and geometry.crossing(vertices) is None
    )


def triangle_areas(vertices: Array) -> Array:
    """Twice the area that the polygon would gain or lose without each vertex."""
    return np.abs(geometry.cross(np.roll(vertices, 1) - vertices, np.roll(vertices, -1) - vertices))


def simplified(outline: Array, count: int) -> Array:
    """Visvalingam's method: drop the point that changes the area least, until so many are left."""
    while len(outline) > count:
        outline = np.delete(outline, triangle_areas(outline).argmin())
    return outline


def convex_hull(outline: Array) -> Array:
    from scipy.spatial import ConvexHull

    return outline[ConvexHull(np.column_stack([outline.real, outline.imag])).vertices]


def slotted(vertices: Array, side: int, share: float) -> Array:
    """With a rectangular slot about this share of a side, which reaches half way across."""
    start, along = vertices[side], vertices[(side + 1) % len(vertices)] - vertices[side]
    across = ((vertices - start) / along).imag.max()
    slot = share + _SLOT_WIDTH / 2 * np.array([-1, -1, 1, 1]) + 0.5j * across * np.array([0, 1, 1, 0])
    return np.insert(vertices, side + 1, start + along * slot)


def subdivided(vertices: Array, shares: Array) -> Array:
    """A row for each side, with the points at these shares of it."""
    return vertices[:, None] + np.outer(np.roll(vertices, -1) - vertices, shares)
