"""Formulas in which an index, or the power in w + a/w^d, is a letter. docs/derivations.md derives them."""
