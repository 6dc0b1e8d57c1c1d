"""One module for each command, with `RANK` (its place in the help), `configure(parser)` and `run(args)`.

A module's docstring is its help. It imports what is heavy inside `run`, so that `--help` answers at once.
"""
