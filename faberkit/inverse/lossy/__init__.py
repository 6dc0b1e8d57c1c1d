"""A complex λ: Theorem 4.4 with the third tensor."""
