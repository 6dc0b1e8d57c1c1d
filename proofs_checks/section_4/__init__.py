"""Reconstruction of a smooth inclusion."""
