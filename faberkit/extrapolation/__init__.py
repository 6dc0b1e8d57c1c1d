"""The limit of longer and longer sections, from the sections alone."""
