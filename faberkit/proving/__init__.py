"""Proofs that hold at every size or for every index, their certificates, and their export to Lean."""
