"""A recovery as a JSON document."""

import math
from typing import Any

from faberkit.arithmetic.numbers import decimal, rounded_up
from faberkit.cli import certificate
from faberkit.files.documents import pair
from faberkit.inverse.listing import cut_polygon, cut_vertices, in_order, lambda_text, place_of, sigma_text, sizes
from faberkit.inverse.result import Recovery, interval_text


def document(found: Recovery) -> dict[str, Any]:
    lam, gamma, *a = (
        place_of(e, size, found) - 1 for e, size in zip(in_order(found.data_error), sizes(found), strict=True)
    )
    if found.vertices:
        (lam, gamma, *a), found = cut_polygon(found)
    optional = {
        "lambda_interval": found.lambda_interval and interval_text(found),
        "vertices": [pair(vertex, place) for vertex, place, _ in cut_vertices(found)],
        "vertex_errors": [error for *_, error in cut_vertices(found)],
        "history": [decimal(t, lam) for t in found.history],
    }
    return {
        "lambda": lambda_text(found, lam, as_pair=True),
        "sigma": sigma_text(found, lam, as_pair=True),
        "gamma": decimal(found.gamma, gamma),
        "a": [pair(a_m, place) for a_m, place in zip(found.a, a, strict=True)],
        "order": found.order,
        "order_reason": found.order_reason,
        "method": found.method,
        "lambda_error": rounded_up(found.lambda_error),
        "lambda_truncation_error": rounded_up(found.truncation_error.lam),
        "lambda_data_error": rounded_up(found.data_error.lam),
        "gamma_error": rounded_up(found.error.gamma),
        "a_error": [rounded_up(error) for error in found.error.a],
        "misfit": rounded_up(found.misfit),
        "data_digits": math.floor(found.data_digits),
        "offset_digits": round(found.offset_digits),
        "roots": [{"value": f"{root.value:.8g}", "rejected": root.rejected} for root in found.roots],
        **{key: value for key, value in optional.items() if value},
        **(certificate.document(found.certificate) if found.certificate else {}),
        "assumption": found.assumption,
        "warnings": list(found.warnings),
        "notes": list(found.notes),
    }
