"""The public forward calls. They choose a route from a shape to its tensors, or compose the two."""
