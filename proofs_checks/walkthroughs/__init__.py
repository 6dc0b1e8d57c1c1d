"""The paper's proofs, step by step, as `faberkit explain` shows them: one module for each statement."""
