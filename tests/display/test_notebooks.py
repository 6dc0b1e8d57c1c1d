"""What a notebook shows of each result."""

import re
from dataclasses import replace

import pytest

import faberkit
from faberkit.claims import Holds, sampled


def test_tensors_are_matrices_with_only_right_digits():
    found = faberkit.fpts("w + 0.5/w", lam=1, order=5, digits=12)
    page = found._repr_markdown_()
    assert r"\mathbb F^{(1)} = \begin{pmatrix} 1.2566 & 0 & 0 & 0 & \cdots" in page  # 2π/5
    assert r"\mathbb F^{(2)} = \begin{pmatrix} 5.0265 &" in page  # 8π/5
    assert r"\begin{pmatrix} 1.3 &" in replace(found, digits=2)._repr_markdown_()


def test_the_other_forward_results_display():
    assert r"\mathbb N^{(2)} = \begin{pmatrix} 6.2832" in faberkit.gpts("w", 1, 2, digits=12)._repr_markdown_()
    assert r"\begin{pmatrix} 3.1416 & 0" in faberkit.real_gpts("w", 1, 1, digits=12)._repr_markdown_()
    assert "| $a_{1}$ | $0.50000$ |" in faberkit.conformal_map("w + 0.5/w", 2, digits=12)._repr_markdown_()


def test_a_recovery_has_its_errors_and_its_warnings():
    found = faberkit.recover(faberkit.gpts("w + 0.2/w^2", lam=2, order=8, digits=12))
    page = replace(found, warnings=("<b>take care</b>",))._repr_markdown_()
    value, mantissa, power = re.search(r"\$\\lambda\$ \| \$([\d.]+)\$ \| \$\\pm ([\d.]+)\D+10\^\{(-\d+)", page).groups()
    assert float(value) == pytest.approx(2, abs=2 * float(f"{mantissa}e{power}"))
    assert "| $a_{2}$ |" in page and "**Warning:**" in page and "<b>" not in page


def test_a_report_opens_with_its_verdict():
    @sampled(cases=(), ours=True)
    def wrong(x):
        """A guess about a_m."""
        yield Holds(False, "the guess")

    report = faberkit.verify(wrong, "common-factor")
    page = report._repr_markdown_()
    assert page.startswith("### Not passed") and "**Failed:** A guess about $a_{m}$ *(ours)*. the guess" in page
    assert "proved (every size)" in page and "**Status:** failed" in report["wrong"]._repr_markdown_()
