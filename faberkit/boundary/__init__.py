"""The boundary route: the Neumann–Poincaré operator, and all that is found by solving with it.

It knows no Faber polynomial and no Grunsky coefficient, and works in the curve's own frame.
"""
