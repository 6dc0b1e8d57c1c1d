"""Previous studies."""
