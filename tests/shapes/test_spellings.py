import numpy as np
import pytest

from faberkit import InputError
from faberkit.shapes.reading import boundary_of, read_shape

STAR, MAP, ELLIPSE = "(1 + 0.3*cos(5*t))*exp(i*t)", "w + 0.25/w^2", "2*cos(t), sin(t)"


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("(1+0.3*cos(5*t)).*exp(1i*t)", STAR),
        ("z = @(t) (1+0.3.*cos(5.*t)).*exp(1i.*t);", STAR),
        ("lambda t: (1 + 0.3*np.cos(5*t))*np.exp(1j*t)", STAR),
        ("z[t_] := (1 + 3*^-1 Cos[5 t]) E^(I t)", STAR),
        (r"(1 + 0.3`20 Cos[5 \[Theta]]) Exp[I \[Theta]]", STAR),
        (r"$\left(1 + \frac{3}{10}\cos 5\theta\right) e^{i\theta}$", STAR),
        (r"z(\varphi) = (1 + 0.3\,\cos(5\varphi))\cdot\mathrm{e}^{\mathrm{i}\varphi}, \varphi \in [0, 2\pi]", STAR),
        ("(1 + 0.3cos(5θ))exp(iθ)", STAR),
        ("r = 1 + 0.3*cos(5*theta)", STAR),
        ("w + 0.25*w^{-2}", MAP),
        ("z + 0.25/z^2", MAP),
        ("z - 1./(2i*z).^2", MAP),
        (r"\Psi(\zeta) = \zeta + \frac{1}{4\zeta^{2}}", MAP),
        (r"w + \frac{\frac12}{2 w^2}", MAP),
        ("{2 Cos[t], Sin[t]}", ELLIPSE),
        ("[2*cos(t), sin(t)]", ELLIPSE),
        ("x(t) = 2cos t, y(t) = sin t", ELLIPSE),
        ("2*real(exp(1i*t)) + 1i*imag(exp(1i*t))", ELLIPSE),
        (r"\sqrt{4}\cos t + i\sin t \sin^2 t + i\sin t\cos^{2}(t)", ELLIPSE),
        ("@(t) [2*cos(t); sin(t)]", ELLIPSE),
        ("r = 1 + 0.3 Sin[5 t + Pi/2]", STAR),
        (r"r = 1 + 0.3\sin(5\theta + \frac\pi2)", STAR),
        (r"w + 2\frac{1}{8w^2}", MAP),
        ("polygon [0 0; 2 0; 2 1]", "polygon 0,0 2,0 2,1"),
        ("Polygon[{{0, 0}, {2, 0}, {2, 1}}]", "polygon 0,0 2,0 2,1"),
    ],
)
def test_a_pasted_formula_is_the_plain_one(text, plain):
    pasted, typed = (boundary_of(read_shape(shape)).points(16)[0] for shape in (text, plain))
    np.testing.assert_allclose(pasted, typed, atol=1e-13)


@pytest.mark.parametrize(
    ("text", "spelling"),
    [
        ("Cos[t] + 1/2 Sin[t] I", "'(1/2)*sin(t)' or '1/(2*sin(t))'"),
        ("e^it", "'(e^i)*t' or 'e^(i*t)'"),
        (r"\cos t/2 + i\sin t", "cos(2*t)"),
        (r"\sin^{-1} t", "asin"),
        (r"\sqrt[3]{8}\cos t + i\sin t", "x^(1/n)"),
        (r"2\frac{1}{2}\cos t + i\sin t", "2 + 1/2 or 2*(1/2)"),
        ("2.^3.^2.*exp(1i*t)", "(a^b)^c"),
        ("w + 0.5i.^2./w", "(2i)^k"),
        ("r = 1 + 0.1*cos(θ + φ)", "both θ and φ"),
        (r"z + 0.1/\zeta", "both zeta and z"),
        ("np.load(t)", "'np'"),
        ("w.real", ".real"),
    ],
)
def test_an_ambiguous_spelling_gets_the_one_to_use(text, spelling):
    with pytest.raises(InputError) as refusal:
        read_shape(text)
    assert spelling in str(refusal.value)
