"""From a TOML file of [[inclusion]] tables, or a list in Python, to a scene."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from faberkit import limits
from faberkit.errors import InputError, excerpt
from faberkit.shapes.contrast import read_conductivity
from faberkit.shapes.reading import boundary_of, read_shape
from faberkit.shapes.scene import Body, Scene
from faberkit.shapes.shape_files import FILE, Inclusions
from faberkit.tabular.text import naming

_EXAMPLE = 'each inclusion has a shape and a sigma, such as shape = "exp(i*t)" and sigma = "3/4"'
_TEXT_LENGTH = 2000  # of the note that says what a list was


def read_shape_or_scene(shape: Any, gamma: Any = None) -> Any:
    """One shape, or a `Scene`: a file of inclusions, or a list of (shape, sigma) or of such dictionaries."""
    if isinstance(shape, Scene | list | tuple):
        scene = shape if isinstance(shape, Scene) else _scene(shape, None)
    else:
        try:
            return read_shape(shape, gamma)
        except Inclusions as found:
            with naming(found.path):
                scene = _scene(found.tables, found.path)
    if gamma is not None:
        raise InputError("among several inclusions, each exterior map has its own gamma")
    return scene


def _scene(entries: Sequence[Any], path: str | None) -> Scene:
    limits.whole_number("the number of inclusions", len(entries), 1, limits.BODIES)
    bodies, corners = [], 0
    for number, entry in enumerate(entries, 1):
        try:
            bodies.append(_body(entry, os.path.dirname(path or "")))
        except InputError as error:
            raise InputError(f"inclusion {number}: {error}") from None
        corners += len(bodies[-1].curve.corners)
        if corners > limits.CORNERS:
            raise InputError(f"the inclusions have more than {limits.CORNERS} corners in all, which is the limit")
    listed = "; ".join(f"{body.shape.text} with sigma {body.sigma}" for body in bodies)
    return Scene(bodies, path or f"[{listed[:_TEXT_LENGTH]}]")


def _body(entry: Any, folder: str) -> Body:
    if isinstance(entry, list | tuple) and len(entry) == 2:
        entry = {"shape": entry[0], "sigma": entry[1]}
    if not isinstance(entry, Mapping):
        raise InputError(f"expected a pair (shape, sigma) or a table, not {excerpt(entry)}: {_EXAMPLE}")
    keys = {str(key).lower(): value for key, value in entry.items()}
    if keys.keys() - {"name", "gamma"} != {"shape", "sigma"}:
        raise InputError(f"its keys are {excerpt(', '.join(keys))}, but {_EXAMPLE}")
    shape, sigma = keys["shape"], keys["sigma"]
    file = FILE.fullmatch(shape.strip()) if folder and isinstance(shape, str) and len(shape) < 5000 else None
    if file:  # a path starts from the scene's own file
        shape = f"{file['reading'] or ''} {os.path.join(folder, file.string[file.start('path') :])}"
    shape = read_shape(shape, keys.get("gamma"))
    boundary_of(shape).survey  # noqa: B018 (its refusals belong to this inclusion)
    return Body(shape, read_conductivity(sigma), str(sigma))
