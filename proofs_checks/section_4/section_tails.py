"""The bounds under every certificate, tried where they are nearly attained."""

from faberkit.claims import Case, Evidence, Holds, Inclusion, enclosed
from faberkit.theory import interval_text
from proofs_checks.tools.enclosures import ASSUMES_GRUNSKY, certified, rigorously

LONG = 24
DIGITS = 50
ROUNDING = 1e-30  # a radius above this is a bound on a tail, and one below it is what 50 digits leave


@enclosed(
    rests_on=["grunsky-norm"],
    cases=(Case("w + 0.03/w + 0.02i/w^2", "1.3"), Case("w + 0.05/w^2", "-0.6"), Case("generic-map", "40")),
    own_cases=True,
    scope=ASSUMES_GRUNSKY,
    broken={
        "a section with no bound on its tail": "ring.holds(wide, -> ring.holds(ring.midpoint(wide),",
        "half the bound": "ring.holds(wide, -> ring.holds((wide + ring.midpoint(wide)) / 2,",
        "a section's norm for that of G": "ring.holds(norm, -> ring.holds(ring.at_least(norm),",
    },
)
def enclosed_section_tails(x: Inclusion) -> Evidence:
    r"""The balls from a very short section hold those from a long one.

    This claim is ours. A certificate adds to a finite section a bound on all that the section leaves out. At the
    sizes 1 to 3 that bound is nearly attained, so one that is too small would lose the FPTs and the norm of $G$ that
    the section of size 24 gives.
    """
    with rigorously(x, DIGITS) as ring:
        psi = certified(x, x.shape)
        long, long_norm = psi.fpts(ring, x.contrast, 3, LONG), psi.grunsky_norm(ring, LONG)
        for size in (1, 2, 3):
            short = psi.fpts(ring, x.contrast, size, size)
            for name, F, truth in zip(("F⁽¹⁾", "F⁽²⁾"), short, long.section(size), strict=True):
                entries = zip(F.entries.flat, truth.entries.flat, strict=True)
                # Where a symmetry leaves no tail, both balls are mere rounding, and need only meet.
                held = [
                    ring.holds(wide, narrow) if ring.less(ROUNDING, ring.radius(wide)) else ring.overlap(wide, narrow)
                    for wide, narrow in entries
                ]
                yield Holds(held, f"{name} from the section of size {size}")
            norm = psi.grunsky_norm(ring, size)
            text = f"‖G‖ from the section of size {size}: {interval_text(ring, norm)}"
            yield Holds(ring.holds(norm, long_norm), f"{text} holds {interval_text(ring, long_norm)}")
