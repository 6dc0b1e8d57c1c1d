"""Numerical results."""
