"""The bounds under every certificate, tried where they are nearly attained."""

from faberkit.claims import AtMost, Case, Evidence, Inclusion, enclosed
from proofs_checks.tools.enclosures import certified, rigorously

LONG = 24
DIGITS = 50
ROUNDING = 1e-30  # where a symmetry leaves no tail, the balls differ by what 50 digits leave, which is less


@enclosed(
    rests_on=["grunsky-norm"],
    cases=(Case("w + 0.03/w + 0.02i/w^2", "1.3"), Case("w + 0.05/w^2", "-0.6"), Case("generic-map", "40")),
    own_cases=True,
    ours=True,
    broken={
        "a section with no bound on its tail": "bound + -> 0 * bound +",
        "half the bound": "bound + -> bound / 2 +",
        "a section's norm for that of G": "ring.at_most(norm) -> ring.at_least(norm)",
    },
)
def enclosed_section_tails(x: Inclusion) -> Evidence:
    r"""The balls from a very short section hold those from a long one.

    A certificate adds to a finite section a bound on all that the section leaves out. At the
    sizes 1 to 3 that bound is nearly attained, so one that is too small would lose the FPTs and the norm of $G$ that
    the section of size 24 gives.
    """
    with rigorously(x, DIGITS) as ring:
        psi = certified(x, x.shape)
        long, long_norm = psi.fpts(ring, x.contrast, 3, LONG), psi.grunsky_norm(ring, LONG)
        for size in (1, 2, 3):
            short = psi.fpts(ring, x.contrast, size, size)
            for name, F, truth in zip(("F⁽¹⁾", "F⁽²⁾"), short, long.section(size), strict=True):
                for part in (ring.real, ring.imag):
                    wide, narrow = part(F.entries), part(truth.entries)
                    distance, bound = abs(narrow - ring.midpoint(wide)), ring.radius(wide)
                    yield AtMost(distance, bound + ring(ROUNDING), f"{name} at size {size}, {part.__name__} parts")
            norm = psi.grunsky_norm(ring, size)
            yield AtMost(ring.at_least(norm), long_norm + ROUNDING, f"‖G‖ from below, at size {size}")
            yield AtMost(long_norm, ring.at_most(norm), f"‖G‖ from above, at size {size}")
