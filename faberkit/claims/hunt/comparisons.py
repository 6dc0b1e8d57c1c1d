"""A margin for `Holds`, which is handed a bare truth value: how near the check's own comparisons are to turning.

The check is compiled again with each `a < b` sent through a function of ours. That steers the search, and shows a fact
that is false by rounding alone. No fact is held or failed but by the check as it was written.
"""

import ast
import inspect
import operator
import textwrap
from collections.abc import Callable
from typing import Any

import numpy as np

from faberkit.judging.relations import Check

_OPERATORS = {"Lt": operator.lt, "LtE": operator.le, "Gt": operator.gt, "GtE": operator.ge}
_RECORDER = "_recorded_comparison"


class _Recording(ast.NodeTransformer):
    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        self.generic_visit(node)
        names, sides = [type(op).__name__ for op in node.ops], [node.left, *node.comparators]
        if not set(names) <= _OPERATORS.keys():
            return node
        calls: list[ast.expr] = [
            ast.Call(ast.Name(_RECORDER, ast.Load()), [ast.Constant(name), *sides[k : k + 2]], [])
            for k, name in enumerate(names)
        ]
        return calls[0] if len(calls) == 1 else ast.BoolOp(ast.And(), calls)


def recording(check: Check, record: Callable[[Any, Any], None]) -> Check:
    """The check, which tells `record` the sides of each comparison. If its source cannot be had, the check itself."""

    def compare(name: str, left: Any, right: Any) -> Any:
        record(left, right)
        return _OPERATORS[name](left, right)

    return _comparing_by(check, compare)


def with_ties(check: Check, is_tie: Callable[[Any, Any], Any]) -> Check:
    """The check, for which the sides of a tie are equal. To flint, neither is at most the other."""

    def compare(name: str, left: Any, right: Any) -> Any:
        found, ties = _OPERATORS[name](left, right), is_tie(left, right)
        return np.where(ties, _OPERATORS[name](0, 0), found)[()] if np.any(ties) else found

    return _comparing_by(check, compare)


def _comparing_by(check: Check, compare: Callable[[str, Any, Any], Any]) -> Check:
    try:
        function = ast.parse(textwrap.dedent(inspect.getsource(check))).body[0]
        names: dict[str, Any] = check.__globals__ | dict(inspect.getclosurevars(check).nonlocals) | {_RECORDER: compare}
    except (OSError, SyntaxError, ValueError):
        return check
    if not isinstance(function, ast.FunctionDef) or len(inspect.signature(check).parameters) != 1:
        return check
    if hasattr(check, "__wrapped__") or "Holds" not in ast.unparse(function):
        return check
    function.decorator_list, function.returns, function.args.args[0].annotation = [], None, None
    module = ast.fix_missing_locations(ast.Module([_Recording().visit(function)], []))
    ast.increment_lineno(module, check.__code__.co_firstlineno - 1)
    try:
        exec(compile(module, check.__code__.co_filename, "exec"), names)  # the claim's own Python
    except SyntaxError:  # such as `nonlocal`, away from its scope
        return check
    return names[function.name]
