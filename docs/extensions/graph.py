"""A dependency graph as SVG: columns by depth, ordered to cross little, with a link on every node."""

import textwrap
from collections.abc import Hashable, Mapping, Sequence
from graphlib import TopologicalSorter
from html import escape
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from extensions.markup import html
from faberkit.display.notation import pieces

_LETTER, _LINE, _GAP, _LANE = 6.9, 16, 34, 9  # in pixels


class Node(NamedTuple):
    label: str
    link: str
    hint: str
    style: str  # its CSS classes
    remark: str  # a last, smaller line

    @property
    def lines(self) -> list[str]:
        """No formula is broken."""
        text = "".join(p.text.replace(" ", "\0") if p.latex else p.text for p in pieces(self.label))
        lines = textwrap.wrap(text, 20, break_long_words=False, break_on_hyphens=False)
        return [line.replace("\0", " ") for line in lines]

    @property
    def size(self) -> tuple[float, float]:
        return _LETTER * max(map(len, [*self.lines, self.remark])) + 14, _LINE * (len(self.lines) + 1) + 8


def _depths(needs: Mapping[str, Sequence[str]]) -> dict[str, int]:
    """Each node follows all that it needs, and stands as near as it can to those that need it."""
    order, depth = list(TopologicalSorter(needs).static_order()), dict[str, int]()
    for key in order:
        depth[key] = max((depth[other] + 1 for other in needs[key]), default=0)
    for key in reversed(order):
        depth[key] = min((depth[other] - 1 for other in needs if key in needs[other]), default=depth[key])
    return depth


def _heights(columns: list[list[Hashable]], links: list[tuple], room: Mapping[Hashable, float]) -> dict:
    """Each node moves towards the mean of its neighbours, as far as the others in its column let it."""
    y = {key: 50.0 * k for column in columns for k, key in enumerate(column)}
    near = {key: [a if b == key else b for a, b in links if key in (a, b)] for key in y}
    for column in (columns + columns[::-1]) * 8:
        wanted = {key: fmean(y[other] for other in near[key] or [key]) for key in column}
        column.sort(key=wanted.__getitem__)
        sizes = np.array([room[key] for key in column])
        packed = np.cumsum(sizes) - sizes / 2
        places = isotonic_regression([wanted[key] for key in column] - packed).x + packed
        y |= zip(column, places, strict=True)
    top = min(y[key] - room[key] / 2 for key in y)
    return {key: place - top for key, place in y.items()}


def _parts(needs: Mapping[str, Sequence[str]]) -> list[list[str]]:
    """The connected components, largest first."""
    part = {key: {key} for key in needs}
    for key, others in needs.items():
        joined = part[key].union(*(part[other] for other in others))
        part |= dict.fromkeys(joined, joined)
    found = dict.fromkeys(tuple(key for key in needs if key in members) for members in part.values())
    return sorted(map(list, found), key=len, reverse=True)


def _component(nodes: Mapping[str, Node], needs: Mapping[str, Sequence[str]]) -> tuple[str, float, float]:
    depth = _depths(needs)
    # An edge that passes a column takes a lane in it, which the edges from one node share.
    paths = [[a, *((a, d) for d in range(depth[a] + 1, depth[b])), b] for b in needs for a in needs[b]]
    column_of = {key: depth[key] for key in needs} | {lane: lane[1] for path in paths for lane in path[1:-1]}
    columns = [[key for key in column_of if column_of[key] == d] for d in sorted(set(column_of.values()))]
    room = {key: nodes[key].size[1] + _LANE if key in nodes else _LANE for key in column_of}
    y = _heights(columns, [link for path in paths for link in pairwise(path)], room)
    left, right, x = {}, {}, 1.0
    for column in columns:
        width = max(nodes[key].size[0] for key in column if key in nodes)
        left, right = left | dict.fromkeys(column, x), right | dict.fromkeys(column, x + width)
        x += width + _GAP

    drawn = []
    for path in paths:
        steps = [f"M{right[path[0]]:.0f} {y[path[0]]:.0f}"]
        for a, b in pairwise(path):
            bend, end = right[a] + _GAP / 2, left[b] if b in nodes else right[b]
            steps.append(f"C{bend:.0f} {y[a]:.0f} {bend:.0f} {y[b]:.0f} {left[b] - 6:.0f} {y[b]:.0f}H{end:.0f}")
        drawn.append(f'<path d="{"".join(steps)}m-6 -3l6 3l-6 3"/>')
    drawn += [_box(nodes[key], left[key], right[key], y[key]) for key in needs]
    return "".join(drawn), x - _GAP + 2, max(y[key] + room[key] / 2 for key in y)


def _box(node: Node, left: float, right: float, y: float) -> str:
    height, middle = node.size[1], (left + right) / 2
    lines = [
        f'<foreignObject x="{left:.0f}" y="{y - height / 2 + 4:.0f}" width="{right - left:.0f}" height="{height - 8}">',
        *(f"<div>{html(line)}</div>" for line in node.lines),
        f'</foreignObject><text x="{middle:.0f}" y="{y + height / 2 - 7:.0f}">{escape(node.remark)}</text>',
    ]
    return (
        f'<a href="{escape(node.link)}" class="{node.style}"><title>{escape(node.hint)}</title><rect x="{left:.0f}" '
        f'y="{y - height / 2:.0f}" width="{right - left:.0f}" height="{height}" rx="5"/>{"".join(lines)}</a>'
    )


def svg(nodes: Mapping[str, Node], needs: Mapping[str, Sequence[str]], row: float = 720) -> str:
    """An arrow runs to each node from those that it needs. Separate parts are set like words, in rows this wide."""
    groups, x, y, width, height = [], 0.0, 0.0, 0.0, 0.0
    for part in _parts(needs):
        drawn, wide, high = _component(nodes, {key: needs[key] for key in part})
        if x and x + wide > row:
            x, y = 0, height + _LANE
        groups.append(f'<g transform="translate({x:.0f} {y:.0f})">{drawn}</g>')
        width, height, x = max(width, x + wide), max(height, y + high), x + wide + 2 * _LANE
    return (
        f'<div class="graph"><svg viewBox="0 0 {width:.0f} {height:.0f}" '
        f'style="max-width: {width:.0f}px; min-width: {0.68 * width:.0f}px">{"".join(groups)}</svg></div>'
    )
