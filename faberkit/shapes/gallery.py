"""Shapes by name. Each is written as a user would type it, and gets no other help."""

_CAP_START = "pi - asin(sinh(1/2))"
_CAP = (
    "-sin(t)/2 - sqrt(2)*pi/4, (cos(t) - 1)/2, 0 <= t <= pi/2; "
    f"t, -1/2, -1/2 - sqrt(2)*pi/4 <= t <= -sqrt(2)*asin(cos({_CAP_START})/sqrt(2)); "
    f"-sqrt(2)*asin(cos(t)/sqrt(2)), -asinh(sin(t)), {_CAP_START} <= t <= 2pi"
)
# An ellipse with the axes 1 and 7/3, on which two sides at a right angle make a tiny corner.
_CUT, _SIDE = "asin(3/(28*sqrt(2)))", "1/(4*sqrt(2))"
_PERTURBED_ELLIPSE = (
    f"cos({_CUT}) + {_SIDE} - t, t, 0 <= t <= {_SIDE}; "
    f"cos(t), 7/3*sin(t), {_CUT} <= t <= 2pi - {_CUT}; "
    f"cos({_CUT}) + {_SIDE} + t, t, -{_SIDE} <= t <= 0"
)
# Two circular arcs between ±5/3. Its map is (z − p)/(z + p) = ((s − 1)/(s + 1))^p: p = 5/3, s = w + 2i, γ = √5.
_OUTER, _INNER = "5/3*atan(1/2)", "5/3*atan(1/2) + pi/3"
_CRESCENT = (
    f"5i/3*(cos({_OUTER}) + exp(i*t))/sin({_OUTER}), {_OUTER} - pi <= t <= pi - {_OUTER}; "
    f"5i/3*(cos({_INNER}) + exp(-i*t))/sin({_INNER}), {_INNER} - pi <= t <= pi - ({_INNER})"
)

GALLERY = {
    "disk": "w",
    "ellipse": "2*cos(t), sin(t)",
    "kite": "cos(t) + 0.65*cos(2t), 1.5*sin(t)",
    "starfish": "(1 + 0.25*cos(5t))*exp(i*t)",
    # These have no symmetry, so a lost conjugate or transpose shows.
    "generic-map": "w + 0.1 + 0.2i + 0.3/w + 0.1i/w^2, gamma 1.2",
    "rational-map": "w - 0.3 + 0.2i + (0.15 + 0.1i)/(w - 0.05 - 0.04i) - 0.04i/w^2, gamma 0.9",
    "pebble": "0.2 - 0.3i + 1.1*exp(i*t) + (0.1 + 0.15i)*exp(-i*t) + 0.008i*exp(2i*t) + 0.02*exp(-2i*t)",
    # These have corners.
    "cap": _CAP,
    "perturbed-ellipse": _PERTURBED_ELLIPSE,
    "square": "polygon -0.5,-0.5 0.5,-0.5 0.5,0.5 -0.5,0.5",
    "triangle": "3-gon",
    "pentagon": "5-gon",
    "hexagon": "6-gon",
    "l-shape": "polygon 0,0 2,0 2,1 1,1 1,2 0,2",
    "drop": "sin(pi*t)*exp(i*(t - 1/2)*pi/2), 0 <= t <= 1",
    "crescent": _CRESCENT,
}
