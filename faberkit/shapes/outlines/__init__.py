"""Curves fitted to outlines: many points, unevenly spaced and inexact, with perhaps a few corners. All in float64."""
