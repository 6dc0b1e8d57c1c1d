"""What we add to the paper. None of it is a statement of its authors."""
