"""What a claim is, how it runs, and the report."""
