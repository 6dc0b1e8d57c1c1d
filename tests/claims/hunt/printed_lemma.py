"""Lemma 5.4 as it is printed, where each domain has its own Faber polynomials. It holds no hint of where it fails."""

import numpy as np

from faberkit.claims import Less, sampled
from faberkit.theory import Polygon, Sections
from proofs_checks.tools.combinations import signed
from proofs_checks.tools.hypotheses import FINITE


@sampled(hypotheses=[FINITE], order=4)
def own_polynomials(x):
    """The eight combinations of a domain lie beyond those of a disk within it."""
    outline, centre = Polygon.on(x.curve), np.array([complex(x.in_frame(x.a[0]))])
    x.require(outline.contains(centre)[0], "a₀ lies outside")
    radius = x.ar(f"{0.999 * outline.distances(centre)[0] * float(x.frame.scale):.5g}")
    disk = Sections(x.ar, x.ar.zeros(2 * x.order), radius, x.order).fpts(x.lam)  # about its own centre
    yield Less(signed(x, disk), signed(x, x.fpts), scale=1)
