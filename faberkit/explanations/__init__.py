"""A statement and its proof, step by step, with each step checked. Nothing here knows any particular paper."""

from faberkit.explanations.explanation import Explanation
from faberkit.explanations.running import explain
from faberkit.explanations.walkthrough import Shown, Walkthrough

__all__ = ["Explanation", "Shown", "Walkthrough", "explain"]
