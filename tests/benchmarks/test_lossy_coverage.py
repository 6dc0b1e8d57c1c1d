"""How often the error bars of a lossy recovery hold the truth.

The margins of `inverse/lossy/errors.py` were set on CALIBRATION alone. VALIDATION has other shapes and contrasts.
"""

import numpy as np
import pytest

import faberkit
from faberkit.tensors.results import leading_gpts

pytestmark = [pytest.mark.benchmark, pytest.mark.filterwarnings("ignore::faberkit.PrecisionWarning")]

CALIBRATION = (
    ["kite", "w + 0.2 + 0.3/w + 0.1i/w^2", "square", "perturbed-ellipse"],
    ["3+2i", "-2+0.3i", "-1.2+0.1i", "0.2+0.1i"],
)
VALIDATION = (
    ["starfish", "cap", "triangle", "l-shape", "w + 0.7/w + 0.05/w^3", "w + 1 + 0.2/(w - 0.6i)", "drop", "w + 0.1/w^6"],
    ["10+10i", "-6+0.5i", "-0.5+0.2i", "1.2+0.1i", "-1.5+0.05i"],
)
ORDER = 12


def trials(shape, sigma, seed):
    data = faberkit.gpts(shape, sigma=sigma, order=ORDER, digits=8)
    for order in (5, 8, ORDER):
        yield "exact GPTs", leading_gpts(data, order), None
    for level in (1e-5, 1e-3):
        yield "noisy GPTs", faberkit.add_noise(data, level, seed), level
    yield "noisy measurements", faberkit.simulate(shape, sigma=sigma, digits=7, noise=1e-4, seed=seed), None


def ratios(found, sigma, psi):
    """Each error over its bar."""
    sigma, w = complex(sigma.replace("i", "j")), np.exp(2j * np.pi * np.arange(256) / 256)
    gamma, true_a = float(psi.gamma), np.array(psi.a, dtype=complex)
    a = np.abs(np.array(found.a, dtype=complex) - true_a[: len(found.a)]) / np.array(found.error.a, dtype=float)
    boundary = gamma * w + np.polyval(true_a[::-1], 1 / (gamma * w))
    return {
        "λ": abs(complex(found.lam) - (sigma + 1) / (2 * (sigma - 1))) / float(found.lambda_error),
        "γ": abs(float(found.gamma) - gamma) / float(found.error.gamma),
        "a_m": a,
        "boundary": np.abs(found.boundary(256) - boundary).max() / (found.band.max() * gamma),
    }


@pytest.mark.parametrize("family", ["calibration", "validation"])
def test_coverage(family):
    shapes, sigmas = CALIBRATION if family == "calibration" else VALIDATION
    table, refused = {}, 0
    for shape in shapes:
        psi = faberkit.conformal_map(shape, 40, digits=11)
        for seed, sigma in enumerate(sigmas):
            for kind, data, level in trials(shape, sigma, seed):
                try:
                    found = faberkit.recover(data, noise=level)
                except faberkit.NoAnswer:
                    refused += 1
                    continue
                own = ratios(found, sigma, psi)
                table.setdefault(kind, []).append(own | {"warned": bool(found.warnings)})
                if max(own["λ"], own["γ"]) > 1:
                    print(shape, sigma, kind, found.order, f"λ {own['λ']:.2g}, γ {own['γ']:.2g}", found.warnings)
    for kind, rows in table.items():
        print(f"\n{kind}: {len(rows)} runs, {sum(row['warned'] for row in rows)} with a warning")
        for name in ("λ", "γ", "a_m", "boundary"):
            values = np.hstack([row[name] for row in rows])
            print(f"  {name}: {np.mean(values <= 1):.1%}, median {np.median(values):.2g}, most {values.max():.2g}")
    print(f"{refused} refused")
    assert table
