"""Preliminaries: the GPTs, the Faber polynomials and the Grunsky coefficients."""
