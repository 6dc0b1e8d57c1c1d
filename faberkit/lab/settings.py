"""The laboratory's controls, and their values as the page's address holds them."""

import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from urllib.parse import parse_qsl, urlencode

from faberkit.errors import InputError, excerpt
from faberkit.lab.experiment import MOST_ORDER, Map

_DECIMAL = re.compile(r"[+-]?([0-9]{1,9}\.?|[0-9]{0,9}\.[0-9]{1,20})([eE][+-]?[0-9]{1,2})?")


@dataclass(frozen=True)
class Control:
    """A slider, and a box that takes any value from `least` to `most` with so many decimal `places`."""

    key: str
    label: str
    name: str  # as a screen reader says it
    opening: float
    least: float
    most: float
    places: int = 0
    stops: tuple[float, ...] = ()  # of the slider, if they are not evenly spaced

    def read(self, text: str) -> Fraction:
        number = text.strip().replace("−", "-")
        if not _DECIMAL.fullmatch(number):
            raise InputError(f"{self.label} must be a number such as 0.1, and {excerpt(text)} is not one")
        value = Fraction(number)
        if not self.least <= float(value) <= self.most:
            raise InputError(f"{self.label} must lie between {self.least:g} and {self.most:g}")
        if (value * 10**self.places).denominator != 1:
            most = f"have at most {self.places} decimals" if self.places else "be a whole number"
            raise InputError(f"{self.label} must {most}")
        return value


_CONTRASTS = (0.5, 0.55, 0.6, 0.75, 1, 1.25, 1.5, 2, 3, 4.5, 10)
_NOISES = (0, 0.00001, 0.0001, 0.001, 0.003, 0.01, 0.03, 0.1)
# Each a_k opens at the first number, and reaches a little past 1/k, where it would make a cusp by itself.
_COEFFICIENTS = ((0j, 1), (0.2 + 0j, 1.2), (0.1 + 0.1j, 0.6), (-0.08j, 0.4), (0j, 0.3))

EXPERIMENT = (
    Control("lambda", "λ", "λ, the contrast", 1, -100, 100, 3, (*(-x for x in _CONTRASTS[::-1]), *_CONTRASTS)),
    Control("order", "order", "order of the GPTs", 4, 2, MOST_ORDER),
    Control("noise", "noise", "noise in the GPTs", 0, 0, _NOISES[-1], 8, _NOISES),
    Control("draw", "draw", "draw of the noise", 0, 0, 20),
)
SHAPE = tuple(
    Control(f"{part.lower()}{k}", f"{part} a{'₀₁₂₃₄'[k]}", f"{part} a{k}", value + 0, -reach, reach, 3)
    for k, (a, reach) in enumerate(_COEFFICIENTS)
    for part, value in (("Re", a.real), ("Im", a.imag))
)
CONTROLS = {control.key: control for control in (*EXPERIMENT, *SHAPE)}


def plain(value: Fraction | float) -> str:
    """With no exponent, and no zeros at the end."""
    return format(Decimal(repr(float(value) + 0)).normalize(), "f")


@dataclass(frozen=True)
class Settings:
    psi: Map
    lam: Fraction
    order: int
    noise: Fraction
    draw: int

    @classmethod
    def read(cls, query: str) -> "Settings":
        """From the part of an address after `?`. What it leaves out has its opening value.

        >>> Settings.read("re1=0.5&im2=0&lambda=-2").psi.formula
        'w + 0.5/w + 0.1/w^2 - 0.08i/w^3'
        """
        given = dict(parse_qsl(query, keep_blank_values=True))
        unknown = sorted(given.keys() - CONTROLS.keys())
        if unknown:
            raise InputError(f"there is no setting called {excerpt(unknown[0])}")
        x = {key: control.read(given.get(key, plain(control.opening))) for key, control in CONTROLS.items()}
        if 2 * abs(x["lambda"]) < 1:
            raise InputError("λ must be at least 0.5 or at most −0.5: no positive conductivity gives a value between")
        psi = Map.of([complex(x[f"re{k}"], x[f"im{k}"]) for k in range(len(_COEFFICIENTS))])
        return cls(psi, x["lambda"], int(x["order"]), x["noise"], int(x["draw"]))

    @property
    def values(self) -> dict[str, str]:
        parts = [x for a in self.psi.a for x in (a.real, a.imag)]
        numbers: list[Fraction | float] = [self.lam, self.order, self.noise, self.draw, *parts]
        return dict(zip(CONTROLS, map(plain, numbers), strict=True))

    @property
    def query(self) -> str:
        return urlencode(self.values)


def _from_the_disk(query: str) -> Settings:
    return Settings.read(f"re1=0&re2=0&im2=0&im3=0&{query}")


# Each has its name, its settings, and what to do and see there.
PRESETS = (
    ("Disk", _from_the_disk(""), "Every coefficient is 0. Move one, and see what it does to the shape."),
    (
        "Ellipse",
        _from_the_disk("re1=0.4&order=2"),
        "It is exact at order 2. Raise Re a₁ to 0.6: the paper's iteration spirals outwards, and λ is still right.",
    ),
    (
        "Rounded square",
        _from_the_disk("re3=0.2&order=2"),
        "At order 2 the equation for λ has no root. Raise the order, and watch the error fall.",
    ),
    (
        "Noisy triangle",
        _from_the_disk("re2=0.2&order=6&noise=0.001"),
        "Set Re a₀ to 1: the same noise costs more when the shape lies away from the origin.",
    ),
    ("Nearly a cusp", _from_the_disk("re2=0.4"), "Raise Re a₂: three cusps form at 0.5, and then the boundary folds."),
)
