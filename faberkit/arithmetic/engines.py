"""Choosing an engine and a precision, without touching anyone else's."""

from contextlib import AbstractContextManager, nullcontext

from faberkit.arithmetic.base import Arithmetic
from faberkit.arithmetic.double import DOUBLE
from faberkit.arithmetic.mpmath_engine import Mpmath
from faberkit.errors import InputError, excerpt

ENGINES = ("flint", "mpmath")


def check_engine(engine: str) -> str:
    if engine not in ENGINES:
        raise InputError(f"the engine must be {' or '.join(ENGINES)}, not {excerpt(engine)}")
    return engine


def require_balls(engine: str) -> None:
    if engine != "flint":
        raise InputError("no certificate: it needs ball arithmetic, which only the flint engine has")


def precision(digits: float, engine: str = "flint") -> AbstractContextManager[Arithmetic]:
    """A context whose value computes with `digits` decimal digits. Use its numbers only inside it.

    >>> with precision(40) as ar:
    ...     bool(ar.log10_abs(ar.exp(ar.i * ar.pi) + 1) < -39)
    True
    """
    if engine == DOUBLE.engine:
        return nullcontext(DOUBLE)
    if check_engine(engine) == "flint":
        from faberkit.arithmetic.flint_engine import flint_arithmetic

        return flint_arithmetic(int(digits) + 1)
    return nullcontext(Mpmath(int(digits) + 1))
