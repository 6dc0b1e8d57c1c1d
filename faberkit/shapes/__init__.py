"""Inclusions: formulas, curves, exterior maps, the gallery, the contrast, and the tensors' data types."""
