"""Methods that fit a shape to the tensors: through the factorization, or along the shape derivative."""
