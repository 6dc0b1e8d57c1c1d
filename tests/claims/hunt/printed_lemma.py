"""Lemma 5.4 as it is printed, where each domain has its own Faber polynomials. It holds no hint of where it fails."""

import numpy as np

from faberkit.claims import Less, sampled
from faberkit.theory import Sections
from proofs_checks.tools.combinations import signed
from proofs_checks.tools.hypotheses import FINITE


def largest_disk(z, centre):
    """The centre and the radius of a disk within the outline z, by a pattern search from a centre inside it."""
    step = np.abs(z - centre).min() / 2
    for _ in range(24):
        near = centre + step * np.append(0, np.exp(2j * np.pi * np.arange(12) / 12))
        radii = np.abs(z - near[:, None]).min(axis=1)
        centre, step = near[radii.argmax()], step * (0.9 if radii.argmax() else 0.4)
    return centre, radii.max()


@sampled(hypotheses=[FINITE], order=4)
def own_polynomials(x):
    """The eight combinations of a domain lie beyond those of a disk within it."""
    z, a0 = x.curve.points(1024)[0], complex(x.a[0])
    x.require(abs(np.angle((np.roll(z, -1) - a0) / (z - a0)).sum()) > np.pi, "a₀ lies outside")
    radius = x.ar(f"{0.9995 * largest_disk(z, a0)[1]:.5g}")
    disk = Sections(x.ar, x.ar.zeros(2 * x.order), radius, x.order).fpts(x.lam)  # its FPTs do not depend on its place
    yield Less(signed(x, disk), signed(x, x.fpts), scale=1)
