r"""Finds the mathematics in a line of plain text, and writes it as LaTeX.

Titles, labels and notes are written once, as a terminal shows them. Pages typeset them from that.

>>> for piece in pieces("so Ñ2_11 = 2πγ²/λ, as in my_file.csv"):
...     print(piece.latex or piece.text.strip())
so
\widetilde{\mathbb N}^{(2)}_{11} = 2\pi\gamma^{2}/\lambda
, as in my_file.csv
"""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

_LONGEST_WORD = 200  # anything longer stays text, which also bounds the depth of its brackets
_GREEK = {
    letter: "\\" + (name.title() if letter.isupper() else name)
    for letter in "αβγδζηθκλμνξπρστχψωΓΔΘΛΠΦΨΩ"
    for name in [unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")]
}
_LETTERS = _GREEK | {
    "ε": r"\varepsilon",
    "φ": r"\varphi",
    "ℓ": r"\ell",
    "∂": r"\partial",
    "∇": r"\nabla",
    "∞": r"\infty",
    "Σ": r"\sum",
    "∫": r"\int",
    "Ñ": r"\widetilde{\mathbb N}",
    "𝔸": r"\mathbb A",
    "𝕄": r"\mathbb M",
    "𝒩": r"\mathcal N",
    "½": r"\tfrac{1}{2}",
    "‖": r"\Vert",
    "⊥": r"\perp",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "⌊": r"\lfloor",
    "⌋": r"\rfloor",
    "Ỹ": r"\widetilde Y",
}
_OPERATORS = {sign: sign for sign in "=<>+-/"} | {
    "−": "-",
    "<=": r"\le",
    ">=": r"\ge",
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "≈": r"\approx",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "→": r"\to",
    "←": r"\leftarrow",
    "∈": r"\in",
    "⊂": r"\subset",
}
_MARKS = _OPERATORS | {mark: mark for mark in "()[],!"} | {"|": r"\vert", "…": r"\dots", "*": r"\cdot", " ": " "}
_RAISED, _LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵀᴺⁱʲᵏᵐⁿ", "₀₁₂₃₄₅₆₇₈₉₊₋ᵢⱼₖₘₙ"
_GROUP = r"\((?:[^()]|\([^()]{0,40}\)){1,40}\)"
_TOKEN = re.compile(
    rf"""(?P<tensor>[NFÑ][123](?!\d)|[NF](?=⁽|\^\())
    |(?P<indexed>[aE]\d\d?(?!\d))
    |(?P<number>\d+(?:\.\d+)?(?:e[-+−]?\d+)?)
    |(?P<wrapped>(?:conj|sqrt|√){_GROUP}|√(?:[a-z]{{3,}}|\w)|conj\ [^\W\d]\b|sqrt\|[^|]+\|)
    |(?P<function>(?:sqrt|cos|sin|tan|exp|log|ln|max|min|det|diag)(?=[(|])|(?<=/)(?:sin|cos)\b|(?:Re|Im)(?![a-z]))
    |(?P<spelled>pi(?![a-z])|(?:gamma|sigma|lambda)(?=_))
    |(?P<tilde>[A-Z]\u0303)
    |(?P<latin>[a-z]{{3,}}(?:_[a-z]{{3,}})+|[A-Za-z]+)
    |(?P<sup>\^(?:{_GROUP}|\{{\w+\}}|⊥|[-−]?(?:\d+(?:\.\d+)?[𝒩N]?|[A-Za-z]+(?:_[a-z]{{3,}})?|\w))|[{_RAISED}]+|′|\*(?![\w(]))
    |(?P<sub>(?<=\ba)_order|_(?:{_GROUP}|⌊[^⌋]+⌋|epsilon|[a-z\d]{{1,2}}(?![a-z])|[A-Z](?![a-z])|[α-ω]+)|[{_LOWERED}]+)
    |(?P<sign><=|>=|.)""",
    re.VERBOSE,
)
_WORD = re.compile(rf"`[^`]*`|(?:sqrt\|[^|]+\||(?:[_^]|conj){_GROUP}|[^\s`“”\";:–—])+")
_ENDING = re.compile(r"(?:['’]s|-[a-z]{2,}[-a-z]*)?\)?[.,?]+$|(?:['’]s|-[a-z]{2,}[-a-z]*)\)?$")
_REFERENCE = re.compile(r"\(+(\d+|[a-z])\)+")  # to an equation, or to a part of a theorem
_SIGNAL = re.compile(
    rf"[_^′√\u0303{''.join(_LETTERS)}{_RAISED}{_LOWERED}]|[NF][123]|\b[aE]\d|conj|[A-Z]\*|\|\w+\||\b\w\(\w\)"
)
_NO_NAME_HAS = re.compile("[·^²³]")  # so a word with one of these is no identifier, and no file
_FORMULA, _LETTER, _OPERAND, _OPERATOR, _PROSE = range(5)  # what a word is


class Piece(NamedTuple):
    text: str
    latex: str = ""  # if it is mathematics


class _NotMathematics(ValueError):
    pass


@dataclass
class _Atom:
    base: str
    sup: str = ""
    sub: str = ""

    def __str__(self) -> str:
        raised = "'" if self.sup == "′" else f"^{{{self.sup}}}" if self.sup else ""
        return self.base + raised + (f"_{{{self.sub}}}" if self.sub else "")


def number(text: str) -> str:
    """Decimals, with each exponent as a power of ten."""
    text = re.sub(r"(?<![\d.])1e\+?(-?\d+)", r"10^{\1}", text.replace("−", "-"))
    return re.sub(r"(?<=\d)e\+?(-?\d+)", r"{\\cdot}10^{\1}", text)


def _inside(text: str) -> str:
    return text[1:-1] if re.fullmatch(rf"{_GROUP}|\{{\w+\}}", text) else text


def _script(text: str, base: str) -> str:
    if text in ("′", "*"):
        return text
    text = text[1:] if text[0] in "^_" else unicodedata.normalize("NFKC", text)
    text = text.replace("epsilon", "ε")
    if base == r"\gamma" and text.endswith("N"):  # the diagonal matrix of its powers
        text = text[:-1] + "𝒩"
    is_label = "mathbb" in base and text.startswith("(")  # the brackets of N⁽¹⁾ are part of its name
    return _latex(text if is_label else _inside(text), words=True)


def _base(kind: str, text: str, words: bool) -> _Atom:
    if kind == "tensor":
        return _Atom(_LETTERS.get(text[0], rf"\mathbb {text[0]}"), f"({text[1]})" if text[1:] else "")
    if kind == "indexed":
        return _Atom(text[0], sub=text[1:])
    if kind == "number":
        return _Atom(f"{{{number(text)}}}" if "e" in text else text)
    if kind == "wrapped":
        command = "overline" if text.startswith("conj") else "sqrt"
        inside = _inside(re.sub("^(conj ?|sqrt|√)", "", text))
        return _Atom(rf"\{command}{{{_latex(inside, words=True)}}}")
    if kind == "tilde":
        return _Atom(rf"\widetilde {text[0]}")
    if kind == "function":
        return _Atom(rf"\operatorname{{{text}}}")
    if kind == "spelled":
        return _Atom(f"\\{text}")
    if kind == "latin" and len(text) <= 2:
        return _Atom(text)
    if kind == "latin" and words:
        return _Atom(rf"\mathrm{{{text}}}".replace("_", r"\_"))
    if text in _LETTERS or text in _MARKS:
        return _Atom((_LETTERS | _MARKS)[text])
    raise _NotMathematics


def _latex(text: str, words: bool = False) -> str:
    """With `words`, a name such as "radius" may stand in it."""
    atoms: list[_Atom] = []
    for token in _TOKEN.finditer(text):
        kind = str(token.lastgroup)
        if kind == "latin" and not words and text[token.end() : token.end() + 1].isdecimal():  # as in x86
            raise _NotMathematics
        if kind not in ("sup", "sub"):
            atoms.append(_base(kind, token[0], words))
            continue
        if not atoms or atoms[-1].base == " ":
            raise _NotMathematics
        if getattr(atoms[-1], kind):
            atoms[-1] = _Atom(f"({atoms[-1]})")
        setattr(atoms[-1], kind, _script(token[0], atoms[-1].base))
    return re.sub(r"(\\[A-Za-z]+)\0(?=[A-Za-z])", r"\1 ", "\0".join(map(str, atoms))).replace("\0", "")


def _kind(word: str) -> int:
    if word in _OPERATORS:
        return _OPERATOR
    if len(word) > _LONGEST_WORD or _REFERENCE.fullmatch(word) or word.startswith("--"):
        return _PROSE
    try:
        _latex(word, words=bool(_NO_NAME_HAS.search(word)))
    except _NotMathematics:
        return _PROSE
    if _SIGNAL.search(word) or re.fullmatch("[-−]?(Re|Im)", word):
        return _FORMULA
    if re.search("[A-Za-z]{2}", re.sub(r"[a-z]+\(|pi", "", word)) or not re.search(r"\w", word):
        return _PROSE
    return _LETTER if re.fullmatch(r"\(?[b-zB-Z]\)?", word) else _OPERAND


class _Word(NamedTuple):
    start: int
    end: int
    kind: int


def _runs(text: str) -> Iterator[list[_Word]]:
    """Words that an operator joins, or that stand side by side as factors."""
    run: list[_Word] = []
    for found in _WORD.finditer(text):
        bare = found[0] if len(found[0]) > _LONGEST_WORD else _ENDING.sub(_keep_bracket, found[0])
        word = _Word(found.start(), found.start() + len(bare), _kind(bare))
        if run:
            kinds = {run[-1].kind, word.kind}
            joined = _OPERATOR in kinds or kinds <= {_FORMULA, _LETTER}
            if word.kind == _PROSE or not joined or not text[run[-1].end : word.start].isspace():
                yield run
                run = []
        if word.kind != _PROSE:
            run.append(word)
    yield run


def _keep_bracket(ending: re.Match[str]) -> str:
    return ")" if ending[0].startswith(")") else ""


def _span(text: str, run: list[_Word]) -> tuple[int, int]:
    """Without the operators and the brackets at its ends that belong to the sentence."""
    operands = [word for word in run if word.kind != _OPERATOR]
    start, end = operands[0].start, operands[-1].end
    while text[start] == "(" and text.count("(", start, end) > text.count(")", start, end):
        start += 1
    while text[end - 1] == ")" and text.count(")", start, end) > text.count("(", start, end):
        end -= 1
    return start, end


def pieces(text: str, letters: bool = True) -> Iterator[Piece]:
    """The text, in order. Without `letters`, a lone Latin letter is left as it is: it may be an initial."""
    done = 0
    for run in _runs(text):
        kinds = {word.kind for word in run}
        if not (_FORMULA in kinds or (_LETTER in kinds and (letters or _OPERATOR in kinds))):
            continue
        start, end = _span(text, run)
        try:
            latex = _latex(" ".join(text[start:end].split()).replace("σc/σm", "σ_c/σ_m"), words=True)
        except _NotMathematics:
            continue
        if done < start:
            yield Piece(text[done:start])
        yield Piece(text[start:end], latex)
        done = end
    if text[done:]:
        yield Piece(text[done:])
