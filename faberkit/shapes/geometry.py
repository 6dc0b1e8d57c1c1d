"""Plane geometry of closed polygons, in float64. A polygon is an array of its complex vertices."""

import numpy as np

from faberkit.arithmetic import Array

_RUN = 32  # edges to a bounding box


def cross(a: Array, b: Array) -> Array:
    return a.real * b.imag - a.imag * b.real


def turning_number(tangents: Array) -> int:
    """How many times a closed sequence of directions goes round."""
    return round(np.angle(np.roll(tangents, -1) / tangents).sum() / (2 * np.pi))


def along_sides(values: Array, points: int) -> Array:
    """Values at the vertices, interpolated to so many points round the polygon. The vertices are among those."""
    places = np.arange(len(values) + 1) * points // len(values)
    return np.interp(np.arange(points), places, np.append(values, values[0]))


def centroid(z: Array) -> complex:
    twice_areas = cross(z, np.roll(z, -1))
    return complex(((z + np.roll(z, -1)) * twice_areas).sum() / (3 * twice_areas.sum()))


def crossing(z: Array) -> complex | None:
    """A place where the polygon crosses itself, if there is one."""
    runs = np.minimum(np.arange(0, len(z), _RUN)[:, None] + np.arange(_RUN + 1), len(z))
    points = np.append(z, z[0])[runs]
    meet = np.triu(np.ones((len(runs),) * 2, dtype=bool))
    for axis in (points.real, points.imag):
        below = axis.min(axis=1)[:, None] <= axis.max(axis=1)
        meet &= below & below.T
    # Edges that all make headway in one direction cannot cross: that clears most runs, and their neighbours.
    edges = np.diff(points, axis=1)
    both = np.hstack([edges, np.roll(edges, -1, axis=0)])
    clear = np.flatnonzero((((both * both.sum(axis=1)[:, None].conj()).real > 0) | (both == 0)).all(axis=1))
    following = (clear + 1) % len(runs)
    meet[clear, clear] = meet[clear, following] = meet[following, clear] = False
    pairs = np.argwhere(meet)
    for start in range(0, len(pairs), 64):
        first, second = pairs[start : start + 64].T
        p, q = points[first][:, :, None], points[second][:, None, :]
        side_of_q = cross(np.diff(p, axis=1), q - p[:, :-1])
        side_of_p = cross(np.diff(q, axis=2), p - q[:, :, :-1])
        # A side within rounding of zero is no crossing: edges in one straight line have such sides.
        straddles = [(a * b < 0) & (abs(a - b) > 1e-14 * abs(edge)) for a, b, edge in (
            (side_of_q[:, :, :-1], side_of_q[:, :, 1:], np.diff(p, axis=1)),
            (side_of_p[:, :-1], side_of_p[:, 1:], np.diff(q, axis=2)),
        )]  # fmt: skip
        hits = np.argwhere(straddles[0] & straddles[1])
        if len(hits):
            return complex(p[hits[0][0], hits[0][1], 0])
    return None


def _to_segments(offsets: Array, edges: Array) -> Array:
    """From the points `offsets` to the segments from 0 to `edges`."""
    along = (offsets * edges.conj()).real / ((edges * edges.conj()).real + 1e-300)
    return np.abs(offsets - np.clip(along, 0, 1) * edges)


def distances(points: Array, starts: Array, ends: Array) -> Array:
    """From each point (a row) to each segment (a column)."""
    return _to_segments(points[:, None] - starts, ends - starts)


def separation(offsets: Array, first: Array, second: Array) -> Array:
    """A lower bound for the distance between the segments ±first and offsets ± second, along and across the first."""
    unit = first.conj() / np.abs(first)
    offsets, second = offsets * unit, second * unit
    return np.maximum(
        np.abs(offsets.real) - np.abs(first) - np.abs(second.real), np.abs(offsets.imag) - np.abs(second.imag)
    )


def hausdorff(first: Array, second: Array) -> float:
    """Between two closed polygons with many short edges."""
    from scipy.spatial import KDTree

    def farthest(points: Array, polygon: Array) -> float:
        tree, places = (
            KDTree(np.column_stack([polygon.real, polygon.imag])),
            np.column_stack([points.real, points.imag]),
        )
        edges, gaps = np.roll(polygon, -1) - polygon, tree.query(places)[0]
        # At a sharp corner the nearest vertex may lie on the other side. The nearest edge has an end within this reach.
        near = tree.query_ball_point(places, np.hypot(gaps, np.abs(edges).max() / 2))
        owners, ends = np.repeat(np.arange(len(points)), list(map(len, near))), np.concatenate(near).astype(int)
        for starts in ends, ends - 1:
            np.minimum.at(gaps, owners, _to_segments(points[owners] - polygon[starts], edges[starts]))
        return float(gaps.max())

    return max(farthest(first, second), farthest(second, first))


def deepest_point(z: Array) -> complex:
    """A point inside a counterclockwise polygon, about as far from its edges as any."""
    ends = np.roll(z, -1)
    picked = np.arange(0, len(z), len(z) // 48 + 1)
    feet, inward = (z + ends)[picked] / 2, 1j * (ends - z)[picked] / np.abs(ends - z)[picked]
    # The largest disk that touches an edge at its middle, and holds no vertex. Its centre is a candidate.
    offsets = z - feet[:, None]
    heights = (offsets * inward.conj()[:, None]).real
    radii = (np.abs(offsets) ** 2 / (2 * np.maximum(heights, 1e-200))).min(axis=1)
    centres = feet + inward * radii
    windings = np.angle((ends - centres[:, None]) / (z - centres[:, None])).sum(axis=1)
    depths = np.where(windings > np.pi, distances(centres, z, ends).min(axis=1), 0)
    return complex(centres[depths.argmax()])
