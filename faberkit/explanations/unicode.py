r"""LaTeX as a line of Unicode. pylatexenc knows the symbols; scripts, accents and fractions are laid out here.

>>> print(unicode_math(r"\mathbb N^{(2)}_{11} = \frac{2\pi}{\lambda}\,\gamma^{2\mathcal N}"))
N⁽²⁾₁₁ = (2π/λ) γ²ᴺ
"""

import re
import unicodedata
from collections import deque
from functools import cache

from pylatexenc.latex2text import LatexNodes2Text

_TOKEN = re.compile(r"\\(?:text\w*|mbox|operatorname|begin|end)\s*\{[^{}]*\}|\\[a-zA-Z]+|\\.|\S", re.DOTALL)
_RAISED = str.maketrans("0123456789+−()TN𝒩ijklmnp*′", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵀᴺᴺⁱʲᵏˡᵐⁿᵖ*′")
_LOWERED = str.maketrans("0123456789+−=()ijklmnpsx", "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎ᵢⱼₖₗₘₙₚₛₓ")
_SCRIPTS = re.escape("".join(map(chr, [*_RAISED.values(), *_LOWERED.values()])))
_FACTOR = re.compile(rf"(?:[\d.]+|∂?[^\W\d][\u0300-\u036f]*|\([^()]*\)|‖[^‖]*‖|\|[^|]*\|)[{_SCRIPTS}]*(?:[_^]\w)?")
_RELATIONS = set("=<>≤≥≠≈∼≃≡→↦⟶⇒⇔⟹∈∉⊂⊆⊊⊃⋐↓↑×∖∪∩")
_SIGNS = set("+−±∓")
_ACCENTS = {"overline": "\u0305", "bar": "\u0305", "widetilde": "\u0303", "tilde": "\u0303", "hat": "\u0302"}
_OPERATORS = {"sum": "Σ", "int": "∫", "oint": "∮", "prod": "Π"} | {
    name: name for name in ("lim", "limsup", "liminf", "sup", "inf", "max", "min", "log", "exp", "sin", "cos", "det")
}
_SILENT = re.compile(r"left|right|[bB]igg?[lr]?|displaystyle|limits|!|mathrm|mathbf|mathsf|rm")
_ENDS_TERM = re.compile(r"[-+=<>}),.]|\\(?:q?quad|[lgn]eq?|to|pm|mp|approx|\\)")
_SPELLED = {
    "-": "−",
    "'": "′",
    "&": "",
    "~": " ",
    ",": ", ",
    r"\\": "\t",
    r"\qquad": "\t",
    r"\quad": "\t",
    r"\,": " ",
    r"\;": " ",
    "\\ ": " ",
    "\\\n": " ",
    r"\|": "‖",
    r"\lVert": "‖",
    r"\rVert": "‖",
    r"\le": "≤",
    r"\ge": "≥",
    r"\ne": "≠",
    r"\epsilon": "ε",
    r"\setminus": "∖",
    r"\Subset": "⋐",
    r"\Re": "Re ",
    r"\Im": "Im ",
}


@cache
def _symbol(latex: str) -> str:
    return _SPELLED[latex] if latex in _SPELLED else LatexNodes2Text().latex_to_text(latex) or latex.lstrip("\\")


def _grouped(text: str) -> str:
    return text if _FACTOR.fullmatch(text) else f"({text})"


def _script(mark: str, text: str) -> str:
    table, text = _RAISED if mark == "^" else _LOWERED, text.replace(" ", "")
    if all(ord(letter) in table for letter in text):
        return text.translate(table)
    text = text.replace("1/2", "½")
    return mark + (text if len(text) == 1 or re.fullmatch(r"−½|\([^()]*\)", text) else f"({text})") + "\0"


def _accented(name: str, text: str) -> str:
    if _FACTOR.fullmatch(text.rstrip("\0")):
        return unicodedata.normalize("NFC", text[0] + _ACCENTS[name]) + text[1:]
    return f"{'conj' if name == 'overline' else name}({text})"


def _fraction(top: str, bottom: str, alone: bool) -> str:
    if (top, bottom) == ("1", "2"):
        return "½"
    is_sum = re.search(r" [+−±∓] |/", re.sub(r"\([^()]*\)", "", top))
    text = f"{f'({top})' if is_sum else top}/{_grouped(bottom)}"
    return text if alone else f"({text})"


def _atom(tokens: deque[str], before: str = "") -> str:
    """The next symbol, group or macro. `before` is the text so far."""
    token = tokens.popleft() if tokens else ""
    name = token[1:] if token.startswith("\\") else ""
    if token == "{":
        return _line(tokens)
    if token in ("^", "_"):
        return _script(token, _atom(tokens))
    if words := re.fullmatch(r"(\w+)\s*\{(.*)\}", name, re.DOTALL):
        return {"begin": "", "end": "", "operatorname": f" {words[2]} "}.get(words[1], words[2])
    if name in _ACCENTS:
        return _accented(name, _atom(tokens))
    if name in ("frac", "tfrac", "dfrac"):
        top, bottom = _atom(tokens), _atom(tokens)
        opens = not before.strip() or before.strip()[-1] in _RELATIONS | _SIGNS | set("(,")
        closes = not tokens or bool(_ENDS_TERM.fullmatch(tokens[0]))
        return _fraction(top, bottom, opens and closes)
    if name == "sqrt":
        return "√" + _grouped(_atom(tokens))
    if name in ("mathbb", "mathcal"):
        letter = _atom(tokens)  # most terminals' fonts lack the other letters
        return _symbol(f"{token}{{{letter}}}") if name + letter in ("mathbbR", "mathbbC", "mathcalN") else letter
    if name in _OPERATORS:
        limits = ""
        while tokens and tokens[0] in ("^", "_"):
            limits += _atom(tokens)
        return f" {_OPERATORS[name]}{limits} "
    return "" if _SILENT.fullmatch(name) else _symbol(token) if name or token in _SPELLED else token


def _line(tokens: deque[str]) -> str:
    """Up to the end of the group, with space around relations and between terms."""
    text = ""
    while tokens and tokens[0] != "}":
        piece, last = _atom(tokens, text), text.rstrip(" ")[-1:]
        binary = piece in _SIGNS and last and last not in _RELATIONS | set("([,\t")
        text += f" {piece} " if binary or piece in _RELATIONS else piece
    if tokens:
        tokens.popleft()
    return text.strip()


def unicode_math(latex: str) -> str:
    """Formulas that a wide space or a line break sets apart are divided by tabs."""
    tokens = deque(_TOKEN.findall(latex))
    text = _line(tokens)
    while tokens:  # a stray brace
        text += _line(tokens)
    text = re.sub(rf"\0(?=[^\W_{_SCRIPTS}]|\()", " ", text).replace("\0", "")  # a spelled script ends with a space
    text = re.sub(r"(?<=[(\[‖]) (?=\S)(?![-+−=<>≤≥≠≈→])|(?<=[a-z]) (?=\()| (?=[)\],.])", "", re.sub(" +", " ", text))
    return re.sub(r"\s*\t\s*", "\t", text).strip()
