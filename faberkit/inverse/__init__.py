"""From GPTs to the contrast and the shape."""
