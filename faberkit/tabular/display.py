"""A matrix as MATLAB and Octave display it: under a common factor, and in blocks of columns if it is wide."""

import re

from faberkit.errors import InputError

FACTOR = re.compile(r"1(?:\.0*)?e([+-]?\d{1,3})\s*\*")

_BLOCK = re.compile(r"\s*Columns? (\d{1,6})(?: (?:through|and|to) (\d{1,6}))?:?\s*")
_ROW = re.compile(r"\s*[-+−]?(?:[\d.]|NaN|Inf)")


def unwrapped(text: str) -> str:
    """The text with each block of columns beside the one before. Its lines keep their numbers.

    >>> unwrapped("Columns 1 and 2:\\n1 2\\n4 5\\nColumn 3:\\n3\\n6").split("\\n")
    ['', '1 2  3', '4 5  6', '', '', '']
    """
    if not re.search(r"Columns? 1\b", text):
        return text
    lines = re.split(r"\r\n?|\n", text)
    blocks: list[list[int]] = []  # the lines of each block of one matrix
    reached = 0  # columns
    for k, line in enumerate(lines):
        heading = _BLOCK.fullmatch(line)
        if heading:
            if heading[1] == "1":
                _join(lines, blocks)
                blocks, reached = [], 0
            if int(heading[1]) != reached + 1:
                raise InputError(f"line {k + 1}: column {reached + 1} should come next, and not column {heading[1]}")
            reached, lines[k] = int(heading[2] or heading[1]), ""
            blocks.append([])
        elif blocks and _ROW.match(line) and not FACTOR.fullmatch(line.strip()):
            blocks[-1].append(k)
        elif blocks and blocks[-1] and line.strip() and not line.lstrip().startswith(("#", "%")):
            _join(lines, blocks)
            blocks, reached = [], 0
    _join(lines, blocks)
    return "\n".join(lines)


def _join(lines: list[str], blocks: list[list[int]]) -> None:
    for block in blocks[1:]:
        if len(block) != len(blocks[0]):
            raise InputError(f"its first block of columns has {len(blocks[0])} rows, and another has {len(block)}")
    for row in zip(*blocks, strict=True):
        lines[row[0]] = "  ".join(lines[k].strip() for k in row)
        for k in row[1:]:
            lines[k] = ""
