"""What the checks share: hypotheses, generic symbols, and routes that the toolkit itself does not take."""
