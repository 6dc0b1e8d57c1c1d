"""Plain text and numbers as typeset mathematics, for pages and notebooks."""
