"""Recovering a polygon exactly: its vertices, their number, and λ."""
