"""Polarization tensors as data: pairs of matrices, their symmetries and layouts, and the results that users hold."""
