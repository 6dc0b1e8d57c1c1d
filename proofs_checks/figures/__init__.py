"""The paper's figures and its table of λ, for `faberkit figures`. Heavy imports wait until they are needed."""

from functools import partial
from typing import Any


def figure(number: int) -> tuple[Any, list[dict[str, Any]]]:
    """A matplotlib figure, and a row for each value of λ that the paper prints under it."""
    from proofs_checks.figures import drawing, values
    from proofs_checks.tools.examples import EXAMPLES

    if number < 3:
        return (drawing.level_curves, drawing.shapes)[number - 1](), []
    example = EXAMPLES[number - 3]
    found = values.recovered(example)
    return drawing.recoveries(number, example, found), [value.row() for value in found]


FIGURES = {number: partial(figure, number) for number in range(1, 7)}
