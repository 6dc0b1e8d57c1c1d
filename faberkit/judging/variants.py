"""Broken variants: a check with one small mistake edited into its source."""

import ast
import inspect
import textwrap

from faberkit.judging.relations import Check
from faberkit.judging.sides import Malformed


def _normal(code: str) -> str:
    """Code as `ast` prints it, so that spaces and line breaks do not matter."""
    try:
        return ast.unparse(ast.parse(code.strip()))
    except SyntaxError:
        return code.strip()  # a fragment


def mutate(check: Check, edit: str) -> Check:
    """`edit` is "old -> new". The first occurrence in the body of the check is replaced."""
    old, arrow, new = edit.partition("->")
    if not arrow or not old.strip():
        raise Malformed(f"its edit must read “old code -> new code”, not “{edit}”")
    try:
        function = ast.parse(textwrap.dedent(inspect.getsource(check))).body[0]
    except (OSError, SyntaxError):
        raise Malformed("the source of the check cannot be read; write it in a file") from None
    assert isinstance(function, ast.FunctionDef)
    body = "\n".join(map(ast.unparse, function.body[bool(ast.get_docstring(function)) :]))
    found = next((text for text in (old.strip(), _normal(old)) if text in body), None)
    if found is None:
        raise Malformed(f"“{old.strip()}” is not in the check")
    edited = textwrap.indent(body.replace(found, new.strip(), 1), "    ")
    names = check.__globals__ | dict(inspect.getclosurevars(check).nonlocals)
    try:
        code = compile(f"def broken({function.args.args[0].arg}):\n{edited}", "<broken variant>", "exec")
    except SyntaxError:
        raise Malformed(f"“{new.strip()}” does not fit in its place") from None
    exec(code, names)  # the edit is part of the claim's own Python module
    return names["broken"]
