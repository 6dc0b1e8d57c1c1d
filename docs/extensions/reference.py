"""The reference of the commands, from their parsers, and of the Python names, from their docstrings."""

import argparse
import dataclasses
import inspect
import re
from collections.abc import Iterator
from functools import cached_property
from importlib import import_module
from typing import Any

from extensions.markup import fenced, plain
from faberkit.cli import build_parser
from faberkit.display.markdown import blocks, table

_QUOTED = re.compile(r"(?<!\w)'([^']+)'(?!\w)")  # what one would type
MODULES = ("faberkit", "faberkit.plots", "faberkit.claims", "faberkit.explanations", "faberkit.theory")


def commands() -> str:
    parser = build_parser()
    (choice,) = (action for action in parser._actions if isinstance(action, argparse._SubParsersAction))
    return blocks([plain(parser.epilog), *(blocks(_command(*item)) for item in choice.choices.items())])


def _command(name: str, parser: argparse.ArgumentParser) -> Iterator[str]:
    summary, _, examples = (parser.description or "").partition("\n")
    yield f"## faberkit {name}"
    yield plain(summary[:1].upper() + summary[1:]) + "."
    yield fenced(examples, "text") if examples.strip() else ""
    formatter = parser._get_formatter()
    shown = [action for action in parser._actions if action.dest != "help" and action.help != argparse.SUPPRESS]
    rows = [
        (
            f"`{formatter._format_action_invocation(action)}`",
            plain(_QUOTED.sub(r"`\1`", (action.help and formatter._expand_help(action)) or "")),
        )
        for action in shown
    ]
    yield table(("Argument", "Meaning"), rows)


def api() -> str:
    return blocks(part for name in MODULES for part in _module(name))


def _module(name: str) -> Iterator[str]:
    module = import_module(name)
    yield from (f"## {name}", fenced("", f"{{py:module}} {name}"), _prose(module))
    things = {key: getattr(module, key) for key in module.__all__}
    for key, thing in sorted(things.items(), key=lambda item: not inspect.isfunction(item[1])):
        if name != "faberkit" and thing is getattr(import_module("faberkit"), key, None):
            continue
        if inspect.isclass(thing) and thing is not Any:  # `Scalar` is an alias of it
            yield _class(key, thing)
        elif inspect.isfunction(thing):
            yield fenced(_prose(thing), f"{{py:function}} {key}{_signature(thing)}", 4)
        else:
            yield fenced("", f"{{py:data}} {key}")


def _class(name: str, kind: type) -> str:
    fields = [f.name for f in dataclasses.fields(kind) if f.name[0] != "_"] if dataclasses.is_dataclass(kind) else []
    members = []
    for key, member in vars(kind).items():
        if key.startswith("_") or key in fields:
            continue
        if isinstance(member, property | cached_property):
            members.append(fenced(_prose(member), f"{{py:property}} {key}", 4))
        elif inspect.isroutine(member):
            members.append(fenced(_prose(member), f"{{py:method}} {key}{_signature(getattr(kind, key))}", 4))
    holds = "It holds " + ", ".join(f"`{field}`" for field in fields) + "." if fields else ""
    if issubclass(kind, BaseException):
        return fenced(_prose(kind), f"{{py:exception}} {name}", 4)
    signature = "" if fields else _signature(kind)
    return fenced(blocks([_prose(kind), holds, *members]), f"{{py:class}} {name}{signature}", 5)


def _signature(function: Any) -> str:
    """Without the annotations, most of which are `Any`."""
    given = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in given]))


def _prose(thing: Any) -> str:
    text = inspect.getdoc(thing) or ""
    if inspect.isclass(thing) and text.startswith(f"{thing.__name__}("):  # a dataclass's stand-in for a docstring
        return ""
    return blocks(fenced(part, "pycon") if part.startswith(">>>") else plain(part) for part in re.split(r"\n\n+", text))
