"""Relations, the verdict on each, and the status that they earn. Nothing here knows a shape or a paper."""
