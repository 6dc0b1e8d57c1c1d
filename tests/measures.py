"""The measure of digits, written apart from the package's own."""

import json
from pathlib import Path

import mpmath


def matrices(document):
    return [mpmath.matrix([[mpmath.mpc(*entry) for entry in row] for row in document[key]]) for key in ("N1", "N2")]


def reference_file(name):
    return Path(__file__).parent / "reference" / f"{name}.json"


def reference(name):
    document = json.loads(reference_file(name).read_text())
    return document, matrices(document)


def agreement(found, expected):
    """The digits to which two pairs of tensors agree, in units of sqrt|N2_mm N2_nn|."""
    second, size = expected[1], range(min(found[0].rows, expected[0].rows))
    worst = max(
        abs(A[m, n] - B[m, n]) / mpmath.sqrt(abs(second[m, m] * second[n, n]))
        for A, B in zip(found, expected, strict=True)
        for m in size
        for n in size
    )
    return -mpmath.log10(worst)
