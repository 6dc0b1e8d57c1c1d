"""A seeded family of shapes that are far from star-shaped, each written as a user would type it."""

import cmath
import random
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

_SEED = 7
_CONTRASTS = ("1", "-1.5", "0.6", "-4.5", "3", "-0.6", "1.3", "-0.9")


class Member(NamedTuple):
    kind: str
    number: int
    shape: str
    lam: str


def _crescent(rng: random.Random) -> str:
    """Two circular arcs between a pair of tips, where they meet at 29° to 52°."""
    outer, turn = rng.uniform(0.6, 1.1), rng.uniform(0, 6.28)
    arcs = (("", f"{outer:.2f}"), ("-", f"{outer + rng.uniform(0.5, 0.9):.2f}"))
    return "; ".join(
        f"exp({turn:.2f}i)*(cos({angle}) + exp({sign}i*t))/sin({angle}), {angle} - pi <= t <= pi - {angle}"
        for sign, angle in arcs
    )


def _band(rng: random.Random, path: Sequence[complex]) -> str:
    """A polygon about a centre line, whose points are first moved at random. It is turned at random too."""
    line = [z + complex(rng.uniform(-0.12, 0.12), rng.uniform(-0.12, 0.12)) for z in path]
    half_width, turn = rng.uniform(0.17, 0.27), cmath.exp(1j * rng.uniform(0, 6.28))
    normals = [1j * (b - a) / abs(b - a) for a, b in pairwise(line)]
    mitres = [2 / (a + b).conjugate() for a, b in pairwise([normals[0], *normals, normals[-1]])]
    right, left = (
        [z + side * mitre for z, mitre in zip(line, mitres, strict=True)] for side in (-half_width, half_width)
    )
    vertices = [turn * (z - sum(line) / len(line)) for z in right + left[::-1]]
    return "polygon " + " ".join(f"{z.real:.2f},{z.imag:.2f}" for z in vertices)


def _u(rng: random.Random) -> str:
    width = rng.uniform(1.2, 1.8)
    return _band(rng, [1j * rng.uniform(0.8, 1.6), 0, width, width + 1j * rng.uniform(0.8, 1.6)])


def _s(rng: random.Random) -> str:
    width = rng.uniform(0.9, 1.3)
    return _band(rng, [0, width, width + 1.2j, 1.2j, 2.4j, width + 2.4j])


def _spiral(rng: random.Random) -> str:
    """Five or six sides of a square spiral: it turns through 360° or 450°."""
    inwards = [0, 2.4, 2.4 + 2.4j, 2.4j, 1.2j, rng.uniform(0.9, 1.4) + 1.2j]
    return _band(rng, [-1.2 + 1.2j, -1.2, *inwards[1:]] if rng.random() < 0.5 else inwards)


_KINDS: dict[str, Callable[[random.Random], str]] = {"crescent": _crescent, "U": _u, "S": _s, "spiral": _spiral}


def family(seed: int = _SEED) -> Iterator[Member]:
    """Eight of each kind. Each kind meets every contrast, and the first of each kind has its own."""
    rng = random.Random(seed)
    for number in range(len(_CONTRASTS)):
        for k, (kind, make) in enumerate(_KINDS.items()):
            yield Member(kind, number + 1, make(rng), _CONTRASTS[(number + k) % len(_CONTRASTS)])
