"""The search for a shape and a contrast that break a claim. `search.hunt` runs it, and docs/hunt.md describes it."""
