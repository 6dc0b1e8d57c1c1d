"""The laboratory: a local page on which the shape, the contrast, the order and the noise can be moved."""
