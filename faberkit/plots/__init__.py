"""Pictures. Each module returns matplotlib figures, made without pyplot: no window opens and no setting changes."""
