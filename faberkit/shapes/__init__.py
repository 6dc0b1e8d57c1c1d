"""Inclusions: formulas, curves, exterior maps, the gallery and the contrast."""
