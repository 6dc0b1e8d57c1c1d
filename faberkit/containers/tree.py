"""What a file holds: arrays, in structures and cell arrays. Each array has a path, spelled as in MATLAB."""

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from faberkit import limits
from faberkit.arithmetic import Array
from faberkit.errors import InputError
from faberkit.tabular.table import Table

_MOST_PAGES = 1000  # of an array with three dimensions
_STEP = re.compile(r"\.?([^.{}()\[\]]+)|[{(]([\d,]{1,60})[})]")


class Variable(NamedTuple):
    """An array of numbers. It is loaded only when asked for, so a whole workspace costs little more than its GPTs."""

    shape: tuple[int, ...]
    load: Callable[[], Array | Table]
    is_text: bool = False  # a plain table, which is loaded already


class Elements(NamedTuple):
    """A cell array, or with round brackets an array of structures. Its items run down the columns."""

    shape: tuple[int, ...]
    items: list["Node"]
    brackets: str = "{}"


class Unread(NamedTuple):
    """A structure or a cell array that could not be opened. The rest of the file is still of use."""

    reason: str


# A dict is a structure, and None is anything without numbers.
Node: TypeAlias = "Variable | Elements | Unread | dict[str, Node] | None"


class Budget:
    """Holds a reader to the limits, whatever sizes a file claims."""

    def __init__(self) -> None:
        self.room = limits.VARIABLES

    def spend(self, depth: int, count: int = 1) -> None:
        if count > self.room or depth > limits.NESTING:
            raise InputError(f"a file may hold {limits.VARIABLES} arrays, nested {limits.NESTING} deep")
        self.room -= count

    def attempt(self, read: Callable[[], Node]) -> Node:
        """One variable of the top level, which has others inside."""
        try:
            return read()
        except Exception as error:  # a damaged file can raise nearly anything
            return Unread(str(error))


def structures(shape: tuple[int, ...], fields: dict[str, list[Node]]) -> Node:
    """A structure, or an array of them, from the values of each field."""
    items: list[Node] = [dict(zip(fields, values, strict=True)) for values in zip(*fields.values(), strict=True)]
    return items[0] if len(items) == 1 else Elements(shape, items, "()")


def from_columns(shape: tuple[int, ...], rows: Array, starts: Array, values: Array) -> Array:
    """A sparse matrix, which is stored by compressed columns."""
    counts, matrix = np.diff(starts.ravel().astype(int)), np.zeros(shape, np.result_type(values, float))
    if counts.sum() > matrix.size or counts.min() < 0:
        raise ValueError("a sparse matrix has too many entries")
    columns = np.repeat(np.arange(shape[1]), counts)
    matrix[rows.ravel()[: len(columns)].astype(int), columns] = values.ravel()[: len(columns)]
    return matrix


def evenly_spaced(base: float, limit: float, step: float) -> Variable:
    """Octave's range base:step:limit. It saves a limit a little past the last element."""
    count = max(0, math.floor((limit - base) / step * (1 + 1e-14)) + 1) if step else int(limit)
    return Variable((1, count), lambda: (base + step * np.arange(count))[None])


def leaves(node: Node, path: str = "") -> Iterator[tuple[str, Variable | Unread]]:
    """Each array with its path. One with three dimensions is followed by its pages."""
    if isinstance(node, dict):
        for name, child in node.items():
            yield from leaves(child, f"{path}.{name}" if path else name)
    elif isinstance(node, Elements):
        for k, child in enumerate(node.items, 1):
            yield from leaves(child, f"{path}{node.brackets[0]}{k}{node.brackets[1]}")
    elif node is not None:
        yield path, node
        if isinstance(node, Variable) and len(node.shape) == 3 and 0 < math.prod(node.shape) <= limits.CELLS:
            for k in range(min(node.shape[2], _MOST_PAGES)):
                yield f"{path}(:,:,{k + 1})", Variable(node.shape[:2], partial(_page, node, k))


def _page(stack: Variable, k: int) -> Array:
    return np.asarray(stack.load())[:, :, k]


def canonical(root: Node, path: str) -> str:
    """The path as `leaves` spells it: `s(1).c{1, 2}` may be `s.c{2}`. One that leads nowhere is left as it is."""
    node, spelled, rest = root, "", path.replace(" ", "")
    while rest:
        step = _STEP.match(rest)
        if step is None:
            return spelled + rest if isinstance(node, Variable) else path
        name, indices = step.groups()
        if name and isinstance(node, dict) and name in node:
            node, spelled = node[name], f"{spelled}.{name}" if spelled else name
        elif indices and isinstance(node, Elements):
            k = _position(node, [int(index or 0) - 1 for index in indices.split(",")])
            if k is None:
                return path
            spelled += f"{node.brackets[0]}{k + 1}{node.brackets[1]}"
            node = node.items[k]
        elif not (isinstance(node, dict) and indices in ("1", "1,1")):
            return path
        rest = rest[step.end() :]
    return spelled


def _position(node: Elements, indices: list[int]) -> int | None:
    shape = (len(node.items),) if len(indices) == 1 else node.shape
    if len(indices) != len(shape) or not all(0 <= k < size for k, size in zip(indices, shape, strict=True)):
        return None
    position = int(np.ravel_multi_index(indices, shape, order="F"))
    return position if position < len(node.items) else None
