"""The page, and the two parts of it that the browser asks for again as the settings change."""

from typing import Any

import jinja2

from faberkit.errors import InputError
from faberkit.lab import settings as controls
from faberkit.lab.pictures import pictures_of
from faberkit.lab.result import Result, commands, python, result_of
from faberkit.lab.settings import Settings

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("faberkit.lab"), autoescape=True, undefined=jinja2.StrictUndefined
)
_TEMPLATES.filters["plain"] = controls.plain


def _parts() -> Any:
    return _TEMPLATES.get_template("parts.html").module


def _repeat(settings: Settings) -> dict[str, str]:
    order = result_of(settings).order
    return {"query": settings.query, "commands": commands(settings, order), "python": python(settings, order)}


def result(query: str) -> str:
    try:
        settings = Settings.read(query)
    except InputError as refusal:
        return _parts().answer(Result("This setting cannot be used", (f"{refusal}.",))) + _parts().example(None)
    return _parts().answer(result_of(settings)) + _parts().example(_repeat(settings))


def pictures(query: str) -> str:
    try:
        return _parts().pictures(pictures_of(Settings.read(query)))
    except InputError:  # the result says why
        return ""


def whole(query: str) -> str:
    """It holds its styles, its script and its pictures, so a saved copy needs nothing else."""
    try:
        settings, notice = Settings.read(query), ""
    except InputError as refusal:
        settings, notice = Settings.read(""), f"The address was not used: {refusal}."
    return _TEMPLATES.get_template("page.html").render(
        controls=controls,
        values=settings.values,
        opening=Settings.read("").query,
        notice=notice,
        result=result_of(settings),
        repeat=_repeat(settings),
        pictures=pictures_of(settings),
    )
