"""Extension to a Lipschitz inclusion."""
