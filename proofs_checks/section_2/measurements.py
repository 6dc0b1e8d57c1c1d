"""GPTs from multistatic measurements."""

from typing import Any

import numpy as np

import faberkit
from faberkit.claims import Case, Equal, Evidence, Inclusion, sampled
from faberkit.theory import binomial_matrix

ORDER = 3
MOST_OFFSET_DIGITS = 6  # of float64's sixteen, that a centre far from the origin may take from the sensors' places
LARGEST_SIZE = 1e50  # N2_33 goes like its sixth power, and float64 ends at 1e308
DEVIATIONS = 5  # a normal error exceeds so many standard deviations less than once in a million


def fitted(x: Inclusion) -> Any:
    """From 32 sources and 36 receivers, on two circles round the shape."""
    frame = x.curve.frame
    in_range = frame.offset_digits < MOST_OFFSET_DIGITS and 1 / LARGEST_SIZE < frame.scale < LARGEST_SIZE
    x.require(in_range, "float64 cannot place sensors round this shape")
    centre, size = complex(frame.x, frame.y), float(frame.scale)
    sources, receivers = (f"circle {count} {radius * size} {centre}" for count, radius in ((32, 3), (36, 3.5)))
    seen = faberkit.simulate(x.shape, x.contrast, sources, receivers, digits=12, engine=x.engine)
    return faberkit.fit_gpts(seen, ORDER)


@sampled(
    rests_on=["transmission-problem"],
    cases=[Case("generic-map", "1.3"), Case("pebble", "-2")],
    float64=True,
    broken={
        "source and receiver exchanged in N2": "tensors[1], N2 -> tensors[1].T, N2",
        "a mirror image": "tensors[0] -> tensors[0].conj()",
    },
)
def gpts_from_measurements(x: Inclusion) -> Evidence:
    r"""Multistatic measurements give the GPTs.

    Let $u_s$ be the potential of a point source at $x_s$, with $\Gamma_s = \Gamma(\cdot - x_s)$. The response
    $(u_s - \Gamma_s)(x_r)$ is linear in the GPTs, by the multipole series. It is simulated from the layer potential
    alone, and the GPTs that are fitted to it are compared with those of their definition.
    """
    x.require(x.order >= ORDER, f"it needs tensors of order {ORDER}")
    ar, fit = x.ar, x.once(("fit to measurements", x.shape, x.contrast), lambda: fitted(x))
    # The fit's polynomials are the powers of (z − centre)/radius.
    plane, here = x.curve.frame, x.frame
    shrink = ar(here.scale / plane.scale)
    centre, radius = here.centre(ar) + (ar(fit.centre) - plane.centre(ar)) * shrink, ar(fit.radius) * shrink
    N1, N2 = x.gpts.section(ORDER).in_basis(binomial_matrix(ar, -centre / radius, 1 / radius, ORDER))
    sizes = np.sqrt(np.abs(fit.tensors[1].diagonal()))
    scale = np.outer(sizes, sizes)
    error = {"fit": DEVIATIONS * (fit.deviations / scale).max()}
    yield Equal(fit.tensors[0], N1, "N1", scale, error)
    yield Equal(fit.tensors[1], N2, "N2", scale, error)
