"""Conclusion, and its open question."""
