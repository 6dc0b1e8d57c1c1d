"""What an experiment gives, in words, and the commands that repeat it."""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from faberkit.arithmetic.numbers import exact
from faberkit.errors import NoAnswer
from faberkit.inverse.recovery import recover
from faberkit.inverse.result import Recovery, interval_text
from faberkit.lab.experiment import DIGITS, MOST_ORDER, measured, obstacle
from faberkit.lab.settings import Settings, plain
from faberkit.shapes.contrast import sigma_of
from faberkit.tensors.results import GPTs

_POINTS = 256  # of a recovered boundary
_ADVICE = "Lower the noise, or try another order or draw."


@dataclass(frozen=True)
class Result:
    """Where nothing is `found`, the headline and the details explain why."""

    headline: str
    details: tuple[str, ...]
    data: GPTs | None = field(default=None, repr=False)  # None if the map is no inclusion's
    found: Recovery | None = None
    order: int | None = None  # that `recover` was given; None if it chose
    places: tuple[complex, ...] = ()  # at which the map goes wrong

    @property
    def drawing(self) -> dict[str, list[list[float]]]:
        """What the page adds to its picture of the shape."""
        points = {"recovered": self.found.boundary(_POINTS) if self.found else (), "faults": self.places}
        return {key: [[round(z.real, 4), round(z.imag, 4)] for z in zs] for key, zs in points.items()}


def _cause(reason: NoAnswer) -> str:
    """Without the library's advice, which names options that the page lacks."""
    return str(reason).partition(". ")[0]


def _sentence(text: str) -> str:
    return f"{text[0].upper() if text[0].isascii() else text[0]}{text[1:]}."


def _recovered(data: GPTs, settings: Settings) -> tuple[Recovery, int | None, tuple[str, ...]]:
    """At the order set, or else at the one that the data choose."""
    level = plain(settings.noise) if settings.noise else None
    try:
        return recover(data, settings.order, noise=level), settings.order, ()
    except NoAnswer as reason:
        found = recover(data, noise=level)
        remark = f"order {settings.order} gives no answer, so order {found.order} is shown ({_cause(reason)})"
        return found, None, (remark,)


@lru_cache(maxsize=64)
def result_of(settings: Settings) -> Result:
    """No setting is an error."""
    psi, lam = settings.psi, settings.lam
    with np.errstate(all="ignore"):
        why = obstacle(psi)
        if why:
            return Result(why.title, (f"Ψ(w) = {psi.formula}", why.reason), places=why.places)
        sigma = "∞" if 2 * lam == 1 else f"{float(sigma_of(lam)):.4g}"
        truth = f"The truth is λ = {plain(lam)} (σc/σm = {sigma}) and Ψ(w) = {psi.formula}."
        data = measured(psi, lam, settings.noise, settings.draw)
        try:
            found, order, remarks = _recovered(data, settings)
        except NoAnswer as reason:
            return Result("No λ fits these GPTs", (truth, f"{_sentence(_cause(reason))} {_ADVICE}"), data)
    if found.lambda_interval:
        estimate = "λ lies between {} and {}, at 95%".format(*interval_text(found))
    else:
        estimate = f"it was estimated as {float(found.lambda_error):.1e}"
    errors = f"The error in λ is {float(abs(exact(found.lam) - lam)):.1e}. From the data alone, {estimate}."
    details = (truth, errors, *map(_sentence, (*remarks, *found.warnings, *found.notes)))
    return Result(f"Recovered λ = {float(found.lam):.6f}", details, data, found, order)


def commands(settings: Settings, order: int | None) -> str:
    noise = f" --noise {plain(settings.noise)}" if settings.noise else ""
    forward = f'"{settings.psi.formula}" --lambda {plain(settings.lam)} --order {MOST_ORDER} --digits {DIGITS}'
    seed = f" --seed {settings.draw}" if noise else ""
    return (
        f"faberkit forward {forward}{noise}{seed} -o example.json\n"
        f"faberkit recover example.json{f' --order {order}' if order else ''}{noise}"
    )


def python(settings: Settings, order: int | None) -> str:
    noise = f'"{plain(settings.noise)}"'
    arguments = ["data", *([f"order={order}"] if order else []), *([f"noise={noise}"] if settings.noise else [])]
    lines = [
        "import faberkit",
        f'data = faberkit.gpts("{settings.psi.formula}", lam="{plain(settings.lam)}", order={MOST_ORDER}, '
        f"digits={DIGITS})",
        *([f"data = faberkit.add_noise(data, {noise}, seed={settings.draw})"] if settings.noise else []),
        f"found = faberkit.recover({', '.join(arguments)})",
        "print(found.lam)",
    ]
    return "\n".join(lines)
