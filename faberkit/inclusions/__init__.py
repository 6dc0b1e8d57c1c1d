"""What a check is handed: an inclusion as both routes see it, or a user's tensors."""
