"""Closed forms, to read, to export and to check."""

from faberkit.formulas.result import Formula, formula
from faberkit.formulas.verdict import Check

__all__ = ["Check", "Formula", "formula"]
