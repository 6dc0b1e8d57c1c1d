"""A formula in each of the languages that it can be pasted into."""
