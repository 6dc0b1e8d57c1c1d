"""Closed forms, to read, to export and to check."""

from faberkit.formulas.first_order import Polarization, polarization
from faberkit.formulas.result import Formula, formula
from faberkit.formulas.verdict import Check

__all__ = ["Check", "Formula", "Polarization", "formula", "polarization"]
