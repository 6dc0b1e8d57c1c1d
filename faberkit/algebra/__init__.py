"""The algebraic route: Faber, Grunsky and the factorizations, each written once, over any ring."""
