"""Symbolic-numeric verification of the Faber factorization of generalized polarization tensors.

Exact results are SymPy objects. Numerical ones are mpmath numbers at full precision; your own arithmetic on
them runs at your own `mpmath.mp.dps`.
"""

from typing import TYPE_CHECKING, Any

from faberkit import lazy
from faberkit.errors import InputError, NoAnswer, PrecisionWarning

if TYPE_CHECKING:
    from faberkit.algebra.exterior import ExteriorMap, modified_gpts, modifier, n_half
    from faberkit.claims import verify
    from faberkit.claims.results import Report
    from faberkit.explanations import Explanation, explain
    from faberkit.files import read_gpts, read_measurements, write_gpts, write_measurements
    from faberkit.formulas import Formula, Polarization, formula, polarization
    from faberkit.forward.fields import potential, real_gpts
    from faberkit.forward.maps import conformal_map
    from faberkit.forward.measurements import Measurements, simulate
    from faberkit.forward.spectrum import np_spectrum
    from faberkit.forward.stars import StarTest, is_star_shaped
    from faberkit.forward.sweeps import SweepCase, sweep
    from faberkit.forward.tensors import fpts, gpts
    from faberkit.inverse.comparison import Comparison, compare
    from faberkit.inverse.measurements.multistatic import Fit, fit_gpts
    from faberkit.inverse.recovery import recover
    from faberkit.inverse.result import Recovery
    from faberkit.inverse.uncertainty.noise import add_noise
    from faberkit.report import write_report
    from faberkit.tensors.modes import Spectrum
    from faberkit.tensors.results import FPTs, GPTs, MapCoefficients, Potential, RealGPTs

__version__ = "0.1.0"

__all__ = [
    "Comparison",
    "Explanation",
    "ExteriorMap",
    "FPTs",
    "Fit",
    "Formula",
    "GPTs",
    "InputError",
    "MapCoefficients",
    "Measurements",
    "NoAnswer",
    "Polarization",
    "Potential",
    "PrecisionWarning",
    "RealGPTs",
    "Recovery",
    "Report",
    "Spectrum",
    "StarTest",
    "SweepCase",
    "add_noise",
    "compare",
    "conformal_map",
    "explain",
    "fit_gpts",
    "formula",
    "fpts",
    "gpts",
    "is_star_shaped",
    "modified_gpts",
    "modifier",
    "n_half",
    "np_spectrum",
    "polarization",
    "potential",
    "read_gpts",
    "read_measurements",
    "real_gpts",
    "recover",
    "simulate",
    "sweep",
    "verify",
    "write_gpts",
    "write_measurements",
    "write_report",
]

_HOMES = {
    "algebra.exterior": ("ExteriorMap", "modified_gpts", "modifier", "n_half"),
    "formulas": ("Formula", "Polarization", "formula", "polarization"),
    "claims": ("verify",),
    "claims.results": ("Report",),
    "explanations": ("Explanation", "explain"),
    "forward.fields": ("potential", "real_gpts"),
    "forward.maps": ("conformal_map",),
    "forward.spectrum": ("np_spectrum",),
    "tensors.modes": ("Spectrum",),
    "forward.stars": ("StarTest", "is_star_shaped"),
    "forward.sweeps": ("SweepCase", "sweep"),
    "forward.tensors": ("fpts", "gpts"),
    "files": ("read_gpts", "read_measurements", "write_gpts", "write_measurements"),
    "forward.measurements": ("Measurements", "simulate"),
    "inverse.comparison": ("Comparison", "compare"),
    "inverse.measurements.multistatic": ("Fit", "fit_gpts"),
    "inverse.recovery": ("recover",),
    "inverse.uncertainty.noise": ("add_noise",),
    "inverse.result": ("Recovery",),
    "report": ("write_report",),
    "tensors.results": ("FPTs", "GPTs", "MapCoefficients", "Potential", "RealGPTs"),
}


def __getattr__(name: str) -> Any:
    return lazy.export(__name__, _HOMES, name)


def __dir__() -> list[str]:
    return __all__
