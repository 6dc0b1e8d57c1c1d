"""The shapes of the studies of recovery.

The empirical constants of the error estimates are set on `calibration_shape` and `random_shape`. The widths of the
intervals are watched on `SMOOTH`. `HOSTILE` and `validation_shape` only judge the result: set nothing by them.
Where one of those does lead to a change, add a fresh one of its kind. So the wedge and the spike follow the triangle,
and the cross and the hook follow the T. Earlier seeds than `FRESH_SEEDS` led to the allowances for a hollow in the
band, and for corners after a bootstrap.
"""

from fractions import Fraction

import numpy as np

FRESH_SEEDS = range(75, 125)  # of `validation_shape`
SMOOTH = {"kite": ("kite", "1", 10), "generic map": ("generic-map", "1.3", 8)}
HOSTILE = {
    "L": ("l-shape", "1", 10),
    "U": ("polygon 0,0 3,0 3,3 2,3 2,1 1,1 1,3 0,3", "0.6", 10),
    "T": ("polygon -0.4,-1.5 0.4,-1.5 0.4,0.3 1.4,0.3 1.4,1 -1.4,1 -1.4,0.3 -0.4,0.3", "-1", 10),
    "arrowhead": ("polygon 1.5,0 -1,1 -0.3,0 -1,-1", "-0.75", 10),
    "keyhole": ("polygon 0,0 2,0 2,2 1.05,2 1.05,1.8 1.3,1.8 1.3,1.2 0.7,1.2 0.7,1.8 0.95,1.8 0.95,2 0,2", "-3", 10),
    "crescent": ("crescent", "1", 10),
    "triangle": ("triangle", "2", 10),
    "wedge": ("polygon -1,-0.5 2,-0.1 -0.5,0.7", "-1.5", 10),
    "spike": ("polygon -0.9,-0.6 1.3,-0.3 -0.1,1.4", "3", 10),
    "starfish": ("starfish", "-4.5", 12),
    "cross": (
        "polygon 0.4,0.4 0.4,1.2 -0.4,1.2 -0.4,0.4 -1.6,0.4 -1.6,-0.4 -0.4,-0.4 -0.4,-1 "
        "0.4,-1 0.4,-0.4 1.2,-0.4 1.2,0.4",
        "1.5",
        10,
    ),
    "hook": ("polygon -1,-1 1,-1 1,0.3 0.4,0.3 0.4,-0.4 -0.3,-0.4 -0.3,1.2 -1,1.2", "-2", 10),
}


def _polygon(z):
    return "polygon " + " ".join(f"{p.real:.3f},{p.imag:.3f}" for p in np.asarray(z, dtype=complex))


def _placed(z, rng):
    """Turned at random, and up to half its radius from the origin."""
    z = (np.asarray(z) - np.mean(z)) * np.exp(2j * np.pi * rng.uniform())
    return _polygon(z + np.abs(z).max() * rng.uniform(0, 0.5))


def moderate_contrast(rng):
    """From 0.55 to 10 in size: nearer ±1/2, little is truncated."""
    return int(rng.choice([-1, 1])) * (Fraction(1, 2) + Fraction(f"{10 ** rng.uniform(-1.3, 1):.2f}"))


def calibration_shape(seed):
    """A box with a slot, a hexagon with a wedge cut out, a jagged polygon, a smooth star or a bent ellipse."""
    rng, kind = np.random.default_rng([1, seed]), seed % 5
    if kind == 0:
        width, left, gap, depth = rng.uniform([0.8, 0.15, 0.15, 0.2], [1.8, 0.4, 0.45, 0.75])
        slot = width * (left + gap * np.array([1, 1, 0, 0])) + 1j * (1 - depth * np.array([0, 1, 1, 0]))
        return _placed([0, width, width + 1j, *slot, 1j], rng), moderate_contrast(rng)
    if kind == 1:
        opening, depth = rng.uniform([0.3, -0.3], [0.9, 0.5])
        z = np.append(depth, np.exp(1j * np.linspace(opening, 2 * np.pi - opening, 6)))
        return _placed(z.real + 1j * z.imag * rng.uniform(0.6, 1.2), rng), moderate_contrast(rng)
    if kind == 2:
        count = rng.integers(4, 9)
        angles = 2 * np.pi * (np.arange(count) + rng.uniform(-0.25, 0.25, count)) / count
        return _placed(rng.uniform(0.35, 1, count) * np.exp(1j * angles), rng), moderate_contrast(rng)
    if kind == 3:
        lobes, size, rest = rng.integers(3, 7), rng.uniform(0.08, 0.35), rng.uniform(0, 0.1)
        return f"(1 + {size:.3f}*cos({lobes}t) + {rest:.3f}*sin(2t + 1))*exp(i*t)", moderate_contrast(rng)
    thickness, bend = rng.uniform([0.2, 0.6], [0.6, 2.2])
    return f"(1 + {thickness:.3f}*cos(t))*exp({bend:.3f}i*sin(t))", moderate_contrast(rng)


def validation_shape(seed):
    """A skyline of blocks, a pointed star, a zigzag band, a sector of a ring, or a smooth blob with a dimple."""
    rng, kind = np.random.default_rng([2, seed]), seed % 5
    if kind == 0:
        heights = rng.permutation(4)[: rng.integers(3, 5)] * 0.6 + rng.uniform(0.5, 1)
        roof = [x + 1j * height for k, height in enumerate(heights) for x in (k, k + 1)]
        return _placed([0, len(heights), *roof[::-1]], rng), moderate_contrast(rng)
    if kind == 1:
        points, inner = rng.integers(3, 7), rng.uniform(0.4, 0.7)
        z = np.tile([1, inner], points) * np.exp(1j * np.pi * np.arange(2 * points) / points)
        return _placed(z.real * rng.uniform(1, 1.5) + 1j * z.imag, rng), moderate_contrast(rng)
    if kind == 2:
        k = np.arange(rng.integers(3, 6))
        lower = k + 1j * (k % 2) * rng.uniform(0.5, 1.3)
        return _placed([*lower, *(lower[::-1] + 1j * rng.uniform(0.7, 1.5))], rng), moderate_contrast(rng)
    if kind == 3:
        r, angle = (f"{x:.3f}" for x in rng.uniform([0.3, 1.2], [0.7, 2.7]))
        pieces = (
            f"exp(i*t), -{angle} <= t <= {angle}; (1 - t + {r}*t)*exp({angle}i), 0 <= t <= 1; "
            f"{r}*exp(-i*t), -{angle} <= t <= {angle}; ({r} + t - {r}*t)*exp(-{angle}i), 0 <= t <= 1"
        )
        return pieces, moderate_contrast(rng)
    depth, narrow, stretch = rng.uniform([0.2, 3, 1], [0.7, 20, 2])
    radius = f"(1 - {depth:.3f}*exp({narrow:.2f}*(cos(t - 1) - 1)))"
    return f"{radius}*({stretch:.3f}*cos(t) + i*sin(t))", moderate_contrast(rng)


def _text(z):
    return f"({z.real:.6e} + {z.imag:.6e}*i)"


def random_shape(rng):
    """A Laurent map, a rational map or a stretched star; a quarter of the stars have a rotational symmetry."""
    aspect, size = 20 ** rng.uniform(), 10 ** rng.uniform(-3, 3)
    q, kind = (aspect - 1) / (aspect + 1), rng.integers(3)

    def phase():
        return np.exp(2j * np.pi * rng.uniform())

    centre = _text(size * rng.uniform(0, 3) * phase())
    if kind == 2:
        step = int(rng.integers(3, 7)) if rng.uniform() < 0.25 else 1
        modes = range(step, 7, step)
        sizes = rng.dirichlet(np.ones(len(modes))) * rng.uniform(0.05, 0.5)
        terms = (f"{c / k**0.5:.4f}*cos({k}t + {rng.uniform(0, 6):.3f})" for k, c in zip(modes, sizes, strict=True))
        stretch = aspect if step == 1 else 1
        return f"{centre} + {_text(size * phase())}*(1 + {' + '.join(terms)})*(cos(t) + i*sin(t)/{stretch:.4f})"
    room = (1 - q) * rng.uniform(0.1, 0.8)  # Σ k|a_k| < 1 keeps a map univalent
    head = f"w + {centre} + {_text(q * size**2 * phase())}/w"
    if kind == 1:
        pole = rng.uniform(0.1, 0.7)
        rest = f"{_text(room * (1 - pole) ** 2 * size**2 * phase())}/(w - {_text(pole * size * phase())})"
    else:
        shares = enumerate(rng.dirichlet(np.ones(rng.integers(1, 7))) * room, 2)
        rest = " + ".join(f"{_text(c / k * size ** (k + 1) * phase())}/w^{k}" for k, c in shares)
    return f"{head} + {rest}, gamma {size:.6e}"


def random_contrast(rng):
    """A tenth at the extremes, a fifth within 0.01 of them, and the rest out to |λ| = 100."""
    pick = rng.uniform()
    excess = 0 if pick < 0.1 else 10 ** (rng.uniform(-7, -2) if pick < 0.3 else rng.uniform(-2, 2))
    return int(rng.choice([-1, 1])) * (Fraction(1, 2) + Fraction(f"{excess:.3e}"))
