"""From delimited text to lines of cells: comments, brackets, quotes and the separator."""

import csv
import re
from typing import NamedTuple

from faberkit import limits
from faberkit.arithmetic.numbers import LONGEST_NUMBER
from faberkit.errors import InputError
from faberkit.tabular.cells import is_missing, is_number

_LONE_NUMBER = 0.25  # what a line such as "1," counts for its separator: empirical, and less than a real cut
_SEPARATORS = (";", "\t", "|", ",", " ")  # the first of equals is taken
_COMMENT = re.compile(r"#|%|//|```|~~~|[|:+ ]*---[-|:+ ]*$")
_SAMPLE_LINES, _SAMPLE_CELLS = 40, 40


class Line(NamedTuple):
    """Counted from 1. A comment has no cells, and a blank line has no text either."""

    number: int
    text: str
    cells: list[str]


def split_lines(text: str) -> tuple[list[Line], str]:
    """The lines of a table, and its separator."""
    if "\0" in text:
        raise InputError("this is not text. Save a spreadsheet as CSV")
    if max(map(text.count, "\r\n")) > limits.CELLS:
        raise InputError(f"a table may have at most {limits.CELLS} lines")
    texts = [line.strip(" \ufeff\x1a\f") for line in re.split(r"\r\n?|\n", _without_brackets(text))]
    declared = re.fullmatch(r'"?sep=(.)"?', texts[0], re.IGNORECASE)
    content = {k: line for k, line in enumerate(texts) if line.strip() and not _is_comment(line)}
    if declared:
        del content[0]
    separator = declared[1] if declared else _find_separator(list(content.values()))
    lines, room = [], 2 * limits.CELLS
    for k, line in enumerate(texts):
        cells = split_cells(line, separator, room) if k in content else []
        room -= len(cells)
        if room < 0:
            raise InputError(f"a table may have at most {limits.CELLS} cells")
        while cells and not cells[-1]:
            cells.pop()
        lines.append(Line(k + 1, line.strip() if cells or k not in content else "", cells))
    return lines, separator


def split_cells(line: str, separator: str, most: int = limits.CELLS) -> list[str]:
    """The cells of a line. After `most` of them, the rest stays in one."""
    if separator != ";":
        line = line.rstrip(";")  # the end of a row in MATLAB
    if separator == "|":
        line = line.strip("|")
    if separator == " ":
        # A sign that stands alone joins two parts of a complex number.
        line = re.sub(r" ([-+−]) ", r"\1", " ".join(line.split(maxsplit=3 * most))).replace(", ", ",\0")
    if '"' in line and line.count(separator) <= most:
        try:
            cells = next(csv.reader([line.replace("\0", " ")], delimiter=separator, skipinitialspace=True))
        except csv.Error:
            raise InputError(f"a cell may have at most {LONGEST_NUMBER} characters") from None
    elif "(" in line:
        mark = re.escape(separator)
        cells = re.sub(rf"\([^()]{{0,{LONGEST_NUMBER}}}\)", lambda m: re.sub(mark, "\1", m[0]), line).split(
            separator, most
        )
    else:
        cells = line.split(separator, most)
    return [cell.replace("\1", separator).replace("\0", " ").strip().strip("'") for cell in cells]


def _is_comment(line: str) -> bool:
    spreadsheet_error = re.match(r"#[\w/]+[!?]?|##+(?=[,;\t])", line)
    return bool(_COMMENT.match(line)) and not (spreadsheet_error and is_missing(spreadsheet_error[0]))


def _without_brackets(text: str) -> str:
    """A matrix as it is typed in MATLAB, Python or Mathematica, with one row to a line."""
    start = re.match(r"\s*(?:\w{1,60} *= *)?(?:\[?(?:np\.)?array\()?(?=[\[{][\[{\s]*(?:[-+(.\d]|np\.))", text)
    if not start:
        return text
    body = re.sub(r"(?<=\])(?:,\s*(?:dtype=[\w.]+|shape=\([\d, ]+\)))*\)\]?$", "", text[start.end() :].rstrip())
    body = body.rstrip(");")
    if re.match(r"\[\s*\((?:[^(),]|\([^(),]*\))+,", body) and ";" not in body and re.search(r"\)\s*,\s*\(", body):
        return "\n".join(re.split(r"\)\s*,\s*\(", " ".join(body.strip("[], \r\n").split())[1:-1]))  # a list of tuples
    if not re.match(r"[\[{]\s*[\[{]", body):
        return re.sub(r";[ \t]*\r?\n?", "\n", body.strip("[]{}"))
    rows = re.split(r"[\]}]\s*(?:,\s*)?[\[{]", body)
    return "\n".join(" ".join(row.strip("[]{}, \t\r\n").split()) for row in rows)


def _find_separator(lines: list[str]) -> str:
    """The one that cuts the most lines into numbers."""
    sample = lines[:: len(lines) // _SAMPLE_LINES + 1]

    def share_of_numbers(line: str, separator: str) -> float:
        cells = [cell for cell in split_cells(line[:LONGEST_NUMBER], separator)[:_SAMPLE_CELLS] if cell]
        if len(cells) < 2:
            return _LONE_NUMBER if line.endswith(separator) and all(map(is_number, cells)) else 0
        return sum(map(is_number, cells)) / len(cells)

    return max(_SEPARATORS, key=lambda separator: sum(share_of_numbers(line, separator) for line in sample))
