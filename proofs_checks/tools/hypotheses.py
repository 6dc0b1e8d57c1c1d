"""The conditions that the statements name, and the cases that meet them."""

from faberkit.claims import Case, Hypothesis

SMOOTH = Hypothesis("a boundary without corners", lambda x: not x.curve.corners)
FINITE = Hypothesis("a finite, positive conductivity: |λ| > 1/2", lambda x: 2 * abs(x.contrast) > 1)
EXTREME = Hypothesis("an extreme conductivity: λ = ±1/2", lambda x: 2 * abs(x.contrast) == 1)
CONDUCTING = Hypothesis("a perfect conductor: λ = 1/2", lambda x: 2 * x.contrast == 1)
INSULATING = Hypothesis("an insulator: λ = −1/2", lambda x: 2 * x.contrast == -1)
SOLVER = Hypothesis("FPTs that were solved for, and not made from the GPTs", lambda x: x.from_solver)
KNOWN_MAP = Hypothesis("an exterior map in closed form", lambda x: x.shape is not x.curve)

MAPS = (Case("generic-map", "1.3"), Case("rational-map", "-0.9"))
EXTREMES = (Case("generic-map", "-1/2"), Case("pebble", "1/2"))
