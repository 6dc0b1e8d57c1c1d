"""The four shapes and contrasts, as the paper gives them."""

from fractions import Fraction
from functools import partial

import numpy as np

from faberkit.claims import AtMost, Context, Equal, Evidence, Holds, Identical, Less, proved, sampled
from faberkit.theory import Array, Polygon, lambda_of, read_curve
from proofs_checks.tools.examples import CAP, EXAMPLES, HALF_UNIT, KITE, PERTURBED_ELLIPSE, STARFISH

_SHARES = [Fraction(k, 7) for k in range(8)]


def _along(x: Context, start: object, end: object) -> Array:
    return x.ar.array(_SHARES) * (x.ar(end) - x.ar(start)) + x.ar(start)


def _gallery(x: Context, name: str) -> Array:
    """The shape that the solver is given, at equal steps along each piece, both ends included."""
    curve = read_curve(name)
    return np.array([arc.jet(x.ar, _along(x, 0, 2 * x.pi)).value for arc in getattr(curve, "pieces", [curve])])


@proved(
    name="Figures 3–6",
    labels=["Ex1", "Ex2", "Ex3", "Ex4"],
    broken={"the inverse ratio": "lambda_of(Fraction(example.sigma)) -> lambda_of(1 / Fraction(example.sigma))"},
)
def example_contrasts(x: Context) -> Evidence:
    r"""The conductivities 3, 0.8, 0.5 and 3 give λ = 1, −4.5, −1.5 and 1.

    With $\sigma_m = 1$, the contrast of each example is $\lambda = \frac{\sigma_c + 1}{2(\sigma_c - 1)}$.
    """
    for example in EXAMPLES:
        yield Identical(lambda_of(Fraction(example.sigma)), Fraction(example.lam), example.shape)


@sampled(
    name="Figure 2",
    labels=["Ex1", "Ex2"],
    cases=(),
    float64=True,
    broken={"a kite with a cusp": "1.5j * np.sin(t) -> 1.5j * np.sin(t) ** 3", "a starfish with loops": "0.25 -> 1.25"},
)
def smooth_examples(x: Context) -> Evidence:
    r"""The kite and the starfish are smooth Jordan curves.

    They are $\cos t + 0.65\cos 2t + 1.5i\sin t$ and $(1 + 0.25\cos 5t)e^{it}$. Neither crosses itself, and $z'$ never
    vanishes: between two samples it moves by at most their distance times $\sum k^2|c_k|$.
    """
    formulas = {
        KITE.shape: lambda t: np.cos(t) + 0.65 * np.cos(2 * t) + 1.5j * np.sin(t),
        STARFISH.shape: lambda t: (1 + 0.25 * np.cos(5 * t)) * np.exp(1j * t),
    }
    t, k = np.linspace(0, 2 * np.pi, 1024, endpoint=False), np.fft.fftfreq(1024, 1 / 1024)
    for name, z in formulas.items():
        modes = np.fft.fft(z(t))
        speeds, reach = np.abs(np.fft.ifft(1j * k * modes)), t[1] * np.abs(k**2 * modes).mean()
        yield Less(reach, speeds.min(), f"z′ ≠ 0 on the {name}")
        yield Holds(Polygon(z(t)).is_simple(), f"the {name} does not cross itself")
        yield Equal(z(_along(x, 0, 2 * x.pi)), _gallery(x, name)[0], f"it is the gallery's {name}")


@sampled(
    name="Example 3",
    labels=["Ex3"],
    cases=(),
    broken={
        "a sign in b": "- root / 8 -> + root / 8",
        "another c": "9 / 8 -> 7 / 8",
        "sin for sinh": "sinh(half) -> sin(half)",
    },
)
def cap_boundary(x: Context) -> Evidence:
    r"""The three pieces of the cap meet, at t₁ ≈ 0.1122 and t₂ ≈ 0.4731.

    The printed formulas, with their constants $a$, $b$ and $c$, trace the closed curve that the gallery calls `cap`.
    """
    sin, cos, sinh, asin, asinh = (partial(x.ar.function, name) for name in ("sin", "cos", "sinh", "asin", "asinh"))
    pi, i, root, half = x.pi, x.ar.i, x.ar.sqrt(x.ar(2)), x.ar(Fraction(1, 2))
    a = half - asin(sinh(half)) / (2 * pi)
    b = a - 1 / (4 * pi) - root / 8 + root / (2 * pi) * asin(root / 2 * cos(2 * pi * a))
    c = 9 / 8 - b
    t1 = 1 / (8 * c)
    t2 = t1 + (a - b) / c

    angle = _along(x, 0, t1) * (4 * pi * c)
    arc = -sin(angle) / 2 - root * pi / 4 + (cos(angle) - 1) * (i / 2)
    base = (_along(x, t1, t2) - t2) * (2 * pi * c) - root * asin(root / 2 * cos(2 * pi * a)) - i / 2
    angle = (_along(x, t2, 1) - t2) * (2 * pi * c) + 2 * pi * a
    dome = -asin(cos(angle) * (root / 2)) * root - asinh(sin(angle)) * i
    yield Equal([arc[-1], base[-1], dome[-1]], [base[0], dome[0], arc[0]], "it closes")
    yield Equal(np.array([arc, base, dome]), _gallery(x, CAP.shape), "it is the gallery's cap")
    yield AtMost(
        x.ar.abs(x.ar.array([t1 - x.ar(Fraction("0.1122")), t2 - x.ar(Fraction("0.4731"))])),
        HALF_UNIT,
        "t_1, t_2 as printed",
        1,
    )


@sampled(
    name="Example 4",
    labels=["Ex4"],
    cases=(),
    broken={"another tip": "32 * b ** 2 -> 16 * b ** 2", "a sign": "sin(2 * pi - t0) -> sin(t0)"},
)
def perturbed_ellipse_boundary(x: Context) -> Evidence:
    r"""The perturbed ellipse closes, with t₀ ≈ 0.0758 and c₀ ≈ 1.1739.

    The printed formulas trace the closed curve that the gallery calls `perturbed-ellipse`: two short sides, which meet
    at a right angle, on an ellipse with the semi-axes $1$ and $7/3$.
    """
    sin, cos, asin = (partial(x.ar.function, name) for name in ("sin", "cos", "asin"))
    pi, i, root, a, b = x.pi, x.ar.i, x.ar.sqrt(x.ar(2)), x.ar(1), x.ar(Fraction(7, 3))
    t0 = asin(1 / (4 * b * root))
    c0 = x.ar.sqrt(1 - 1 / (32 * b**2)) + 1 / (4 * root)

    upper = _along(x, 0, t0) * ((a * cos(t0) - c0 + i * b * sin(t0)) / t0) + c0
    t = _along(x, t0, 2 * pi - t0)
    ellipse = cos(t) * a + sin(t) * (i * b)
    t = _along(x, 2 * pi - t0, 2 * pi)
    lower = (-t + 2 * pi) * ((a * cos(2 * pi - t0) - c0 + i * b * sin(2 * pi - t0)) / t0) + c0
    yield Equal([upper[-1], ellipse[-1], lower[-1]], [ellipse[0], lower[0], upper[0]], "it closes")
    yield Equal(np.array([upper, ellipse, lower]), _gallery(x, PERTURBED_ELLIPSE.shape), "it is the gallery's shape")
    yield AtMost(
        x.ar.abs(x.ar.array([t0 - x.ar(Fraction("0.0758")), c0 - x.ar(Fraction("1.1739"))])),
        HALF_UNIT,
        "t_0, c_0 as printed",
        1,
    )
