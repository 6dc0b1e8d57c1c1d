"""Long fixed-point numbers as stacks of short ones, so that float64 BLAS multiplies them exactly.

A limb has 16 bits, so a sum of up to 2^22 products of limbs is an integer that float64 holds.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from faberkit.arithmetic.base import Array, each

BITS = 16
BASE = 2.0**BITS
FLOAT_LIMBS = 4  # a float64 spreads over this many limbs
CARRY_LIMBS = 3  # a sum of products reaches this far above its own place

# glibc gives freed memory back to the system, and faults it in again, unless it has once freed a larger block. That
# was a fifth of the time of a solve. This block is never written to, and so costs nothing.
np.empty(2**24, dtype=np.uint8)


def bias(count: int) -> int:
    """Half the base in each of `count` limbs: it turns signed limbs into plain bytes."""
    return int.from_bytes(b"\x80\x00" * count, "big")


@dataclass
class Limbs:
    """The array Σ_k digits[k] · BASE^(top − k)."""

    digits: Array
    top: int

    @property
    def bottom(self) -> int:
        return self.top - len(self.digits) + 1

    @property
    def is_complex(self) -> bool:
        return np.iscomplexobj(self.digits)

    def map(self, linear: Callable[[Array], Array]) -> "Limbs":
        return Limbs(linear(self.digits), self.top)

    def rows(self, which: slice | Array) -> "Limbs":
        return Limbs(self.digits[:, which], self.top)

    def columns(self, which: slice | Array) -> "Limbs":
        return Limbs(self.digits[..., which], self.top)

    def limbs_at(self, indices: Array) -> Array:
        """digits[indices], with zeros for the indices before the first limb and after the last."""
        padded = np.concatenate([self.digits, np.zeros_like(self.digits[:1])])
        return padded[np.minimum(np.maximum(indices, -1), len(self.digits))]

    def paired(self) -> "Limbs":
        """Complex columns, from their real parts followed by their imaginary parts."""
        real, imag = np.split(self.digits, 2, axis=-1)
        return Limbs(real + 1j * imag, self.top)

    def parted(self) -> "Limbs":
        return Limbs(np.concatenate([self.digits.real, self.digits.imag], axis=-1), self.top)

    @classmethod
    def from_bytes(cls, raw: bytes, rows: int, places: int) -> "Limbs":
        """A matrix, row by row. Each entry has the limbs from the place 0 to −places, with their `bias`."""
        words = np.frombuffer(raw, dtype=">u2").reshape(rows, -1, places + 1)
        return cls(np.ascontiguousarray(np.moveaxis(words, -1, 0)) - BASE / 2, 0)

    def to_integers(self) -> Array:
        """A carried array in units of BASE^bottom, as Python integers."""
        raw = np.ascontiguousarray(np.moveaxis(self.digits + BASE / 2, 0, -1), dtype=">u2")
        words = raw.view(f"V{2 * len(self.digits)}")[..., 0].astype(object)
        return each(lambda word: int.from_bytes(word, "big"), words) - bias(len(self.digits))

    @classmethod
    def from_floats(cls, x: Array, place: int, count: int = FLOAT_LIMBS, overflow: int = 0) -> "Limbs":
        """x · BASE^place in so many limbs, of which the first may hold `overflow` bits more than the others."""
        top = math.ceil((math.frexp(np.abs(x).max())[1] + 1 - overflow) / BITS) - 1
        rest, digits = x / BASE**top, np.empty((count, *x.shape), dtype=x.dtype)
        for limb in digits:
            np.rint(rest, out=limb)
            rest = (rest - limb) * BASE
        return cls(digits, place + top)

    def floats(self, place: int = 0, depth: int = FLOAT_LIMBS + 2) -> Array:
        """The first `depth` limbs of a carried array, in units of BASE^place, in float64."""
        leading = self.digits[:depth]
        return np.einsum("k,k...->...", BASE ** (self.top - place - np.arange(len(leading))), leading)

    @classmethod
    def zeros(cls, top: int, bottom: int, shape: tuple[int, ...], dtype: Any = float) -> "Limbs":
        return cls(np.zeros((max(top - bottom, 0) + 1, *shape), dtype=dtype), top)

    def spanning(self, top: int, bottom: int) -> "Limbs":
        """The same array, from a place no lower than our top, and cut off or filled down to `bottom`."""
        wider = Limbs.zeros(top, bottom, self.digits.shape[1:], self.digits.dtype)
        wider.add(self.digits, self.top)
        return wider

    def add(self, digits: Array, top: int) -> None:
        """Add limbs that start at the place `top`. Those below our bottom are dropped."""
        window = self.digits[self.top - top :][: len(digits)]
        window += digits[: len(window)]

    def carried(self) -> "Limbs":
        """The same array, with every limb below the first in [−BASE/2, BASE/2)."""
        digits = list(self.digits.view(float))
        carry = np.empty_like(digits[0])
        for limb, above in zip(digits[:0:-1], digits[-2::-1], strict=True):
            np.multiply(limb, 1 / BASE, out=carry)
            carry += 0.5
            np.floor(carry, out=carry)
            above += carry
            carry *= BASE
            limb -= carry
        return self

    def compact(self) -> "Limbs":
        """A carried array whose first limb is no larger than the others, in two bytes for each if it is real."""
        return self if self.is_complex else Limbs(self.digits.astype(np.int16), self.top)

    def trimmed(self) -> "Limbs":
        zeros = next((k for k, limb in enumerate(self.digits) if limb.any()), len(self.digits) - 1)
        return Limbs(self.digits[zeros:], self.top - zeros)
