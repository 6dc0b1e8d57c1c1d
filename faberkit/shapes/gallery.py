"""Shapes by name. Each is written as a user would type it, and gets no other help."""

GALLERY = {
    "disk": "w",
    "ellipse": "2*cos(t), sin(t)",
    "kite": "cos(t) + 0.65*cos(2t), 1.5*sin(t)",
    "starfish": "(1 + 0.25*cos(5t))*exp(i*t)",
    # These have no symmetry, so a lost conjugate or transpose shows.
    "generic-map": "w + 0.1 + 0.2i + 0.3/w + 0.1i/w^2, gamma 1.2",
    "rational-map": "w - 0.3 + 0.2i + (0.15 + 0.1i)/(w - 0.05 - 0.04i) - 0.04i/w^2, gamma 0.9",
    "pebble": "0.2 - 0.3i + 1.1*exp(i*t) + (0.1 + 0.15i)*exp(-i*t) + 0.008i*exp(2i*t) + 0.02*exp(-2i*t)",
}
