import time
from fractions import Fraction

import pytest

from faberkit.lab.experiment import Map
from faberkit.lab.panels import view


@pytest.mark.benchmark
def test_how_long_each_slider_takes(capsys):
    def moved(name, k):
        a1, lam, order, noise = (k * (name == slider) for slider in ("a₁", "λ", "order", "noise"))
        psi = Map.of([0, 0.2 + a1 / 50, 0.1 + 0.1j, -0.08j])
        start = time.process_time()
        assert view(psi, 1 + Fraction(lam, 4), 4 + order, noise / 10**4).found
        return time.process_time() - start

    moved("none", 0)
    with capsys.disabled():
        print("\nslider  CPU seconds for a move: median, worst")
        for name in ("a₁", "λ", "order", "noise"):
            times = sorted(moved(name, k) for k in range(1, 8))
            print(f"{name:<6}  {times[3]:.2f}  {times[-1]:.2f}")
