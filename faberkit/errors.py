"""What can go wrong, in the three kinds that a caller treats differently."""


class InputError(ValueError):
    """The input is malformed, meaningless, or past a stated limit. The command exits with 2."""


class NoAnswer(ArithmeticError):
    """The input is sound, but the computation found no answer. The command exits with 1."""


class PrecisionWarning(UserWarning):
    """A number holds fewer digits than the job asked for."""


def excerpt(text: object, most: int = 60) -> str:
    """A user's text, quoted, shortened and free of control characters, for a message."""
    text = str(text)
    return repr(text if len(text) <= most else text[: most - 1] + "…")
