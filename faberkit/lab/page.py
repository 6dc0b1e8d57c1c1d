"""The laboratory's page, as a marimo notebook."""

import marimo

app = marimo.App(width="full", app_title="faberkit laboratory")


@app.cell
def _():
    from fractions import Fraction

    import marimo as mo

    from faberkit.lab.experiment import MOST_ORDER, Map
    from faberkit.lab.panels import view

    return Fraction, MOST_ORDER, Map, mo, view


@app.cell
def _(MOST_ORDER, mo):
    def _slider(**options):
        return mo.ui.slider(debounce=True, show_value=True, **options)

    # Each a_k starts here, and reaches a little past 1/k, where it would make a cusp by itself.
    _coefficients = ((0, 1), (0.2, 1.2), (0.1 + 0.1j, 0.6), (-0.08j, 0.4), (0, 0.3))
    _contrasts = (0.5, 0.55, 0.6, 0.75, 1, 1.25, 1.5, 2, 3, 4.5, 10)
    real, imag = (
        mo.ui.array([_slider(start=-r, stop=r, step=0.01, value=getattr(a, part) + 0) for a, r in _coefficients])
        for part in ("real", "imag")
    )
    lam = _slider(steps=sorted(sign * size for sign in (1, -1) for size in _contrasts), value=1)
    order = _slider(start=2, stop=MOST_ORDER, value=4)
    noise = _slider(steps=[0, 0.00001, 0.0001, 0.001, 0.003, 0.01, 0.03, 0.1], value=0)
    seed = _slider(start=0, stop=20, value=0)
    return imag, lam, noise, order, real, seed


@app.cell
def _(imag, lam, mo, noise, order, real, seed):
    def _row(name, slider):
        return f'<span>{name}</span><div role="group" aria-label="{name}">{slider}</div>'

    _rows = [_row("λ", lam), _row("order", order), _row("noise", noise), _row("draw", seed)]
    for _k, _index in enumerate("₀₁₂₃₄"):
        _rows += [_row(f"Re a{_index}", real[_k]), _row(f"Im a{_index}", imag[_k])]
    controls = f'<div style="display:grid;grid-template-columns:auto 1fr;gap:10px 12px">{"".join(_rows)}</div>'
    mo.sidebar([mo.md("### Ψ(w) = w + Σ aₖ/wᵏ"), mo.Html(controls)], width="280px")
    return


@app.cell
def _(mo):
    mo.md("""
    ## From a shape to its GPTs, and back

    The boundary equation gives the GPTs of the shape. The recovery gets only those, and the level of their noise.
    """)
    return


@app.cell
def _(Fraction, Map, imag, lam, mo, noise, order, real, seed, view):
    _psi = Map.of([complex(x, y) for x, y in zip(real.value, imag.value, strict=True)])
    mo.Html(view(_psi, Fraction(str(lam.value)), order.value, noise.value, seed.value).html)
    return
