"""Formulas as MATLAB, NumPy, Mathematica and LaTeX write them, turned into the text that the parser reads."""

import re

from faberkit import limits
from faberkit.errors import InputError, excerpt
from faberkit.shapes.expression import DERIVATIVES, REAL_LINEAR

_FUNCTIONS = "|".join([*DERIVATIVES, *REAL_LINEAR, *("arc" + f[1:] for f in DERIVATIVES if f[0] == "a"), "conjugate"])
_GROUP = r"(\{[^{}]*\}|\d|\\[A-Za-z]++|[A-Za-z](?![A-Za-z]))"  # one argument of a LaTeX command
_MARKUP = [
    (r"\$|\\[()\]]|\\\[(?![A-Z][a-zA-Z]+\])|\\(?:left|right|[bB]igg?[lr]?|displaystyle)(?![a-z])", ""),
    (r"\\[,;:! ]|\\q?quad|~", " "),
    (r"\\(?:mathrm|mathit|operatorname|text)\s*\{\s*([A-Za-z]+)\s*\}", r" \1 "),
    (r"\\\[([A-Z][a-z]+)\]", lambda found: f" {found[1].lower()} "),
    (r"\\\[ImaginaryI\]|\\imath", " i "),
    (r"\\\[ExponentialE\]", " e "),
    (r"\\(?:cdot|times)(?![a-z])", "*"),
    (r"\\leq?(?![a-z])", "<="),
    (r"\\(?:overline|bar)(?![a-z])", " conj "),
    (r"\\([{}])", r"\1"),
    (r"_\{(\d+)\}", r"_\1"),
    (r"\.(?=[*/^])", ""),
    (r"(?<=\d)`[`\d.]*", ""),
    (r"(?<=\d)\*\^(?=[-+]?\d)", "e"),
    (rf"\b(?:np|numpy|c?math|mp|mpmath|sp|sympy)\.(?=(?:{_FUNCTIONS}|pi|e|I|real|imag)\b)", ""),
    (rf"(?i:\b({_FUNCTIONS}))(?=\s*[(\[{{])", lambda found: found[1].lower()),
    (r"(?<![\w.])(re|im)a[lg](?=\()", r"\1"),
]
# Without its marks, each of these would still be read, and as something else.
_AMBIGUOUS = [
    (r"\\sqrt\s*\[", "write an n-th root as x^(1/n)"),
    (
        r"(?<![\w.^])\d++\s*\\[dt]?frac\s*(?:\{\s*\d+\s*\}|\d)\s*(?:\{\s*\d+\s*\}|\d)",
        "a number before a fraction could mean two things: write 2 + 1/2 or 2*(1/2)",
    ),
    (r"\.\^[-+\s]*+[\w.]+?\s*\.\^", "a power of a power could mean two things: write (a^b)^c or a^(b^c)"),
    (r"(?<![\w.])(?!1[ij])[\d.]++[ij]\s*\.\^", "a power of 2i could mean two things: write (2i)^k or 2*i^k"),
]

_NAME = r"\\?[^\W\d]\w{0,20}"
_LEFT_SIDE = re.compile(rf"\s*({_NAME})\s*(?:[(\[]\s*{_NAME}\s*[)\]])?\s*:?=(?!=)")
_HANDLE = re.compile(rf"\s*(?:@\s*\(\s*{_NAME}\s*\)|lambda\s+{_NAME}\s*:)")
_ALONE = "(?<![A-HK-Za-hk-z])"  # but for the imaginary unit before it
_ANGLES = rf"[θϑ]|{_ALONE}(?:var)?theta\b", rf"[φϕ]|{_ALONE}(?:var)?phi\b"
_MAP_VARIABLES = rf"ζ|{_ALONE}zeta\b", rf"{_ALONE}z\b"


def ordinary(text: str) -> str:
    r"""Without the marks of another language. Nothing is evaluated.

    >>> ordinary(r"w + \frac{1}{2} w^{-2}"), ordinary("Cos[t].*np.exp(2*^-3)")
    ('w + ((1)/(2)) w^(-2)', 'cos(t)*exp(2e-3)')
    """
    return re.sub(r"[\]}]", ")", re.sub(r"[\[{]", "(", _without_markup(text)))


def _without_markup(text: str) -> str:
    for pattern, advice in _AMBIGUOUS:
        if re.search(pattern, text):
            raise InputError(f"cannot read {excerpt(text)}: {advice}")
    for pattern, meant in _MARKUP:
        text = re.sub(pattern, meant, text)  # type: ignore[call-overload]
    for _ in range(limits.NESTING):  # from the innermost group outwards
        if "frac" not in text:
            break
        text = re.sub(rf"\\[dt]?frac\s*{_GROUP}\s*{_GROUP}", lambda m: f"(({_inside(m[1])})/({_inside(m[2])}))", text)
        text = re.sub(r"(?<=[\^_])\{([^{}]*)\}|(?<=sqrt)\{([^{}]*)\}", lambda m: f"({m[1] or m[2] or ''})", text)
    return re.sub(r"\\([A-Za-z]+)", r" \1 ", text)


def _inside(group: str) -> str:
    return group.removeprefix("{").removesuffix("}")


def in_our_letters(text: str) -> str:
    """A whole shape without its left side: an angle becomes t, the variable of a map w, and a radius a curve.

    >>> in_our_letters("f(z) = z + 0.3/z"), in_our_letters("r = 2 + cos(3θ)")
    ('w + 0.3/w', '(2 + cos(3 t ))*exp(i*t)')
    """
    if len(text) > limits.FORMULA_LENGTH:
        return text
    text = _without_markup(text).strip().rstrip(";.")
    left = _LEFT_SIDE.match(text)
    text = text[left.end() :] if left else text
    handle = _HANDLE.match(text)
    text = text[handle.end() :] if handle else text
    if left and left[1] == "x":
        text = re.sub(r"[,;]\s*y\s*(?:\([^()]{1,20}\))?\s*=", ",", text, count=1)
    if not has_letter(text, "tw"):
        text = _renamed(_ANGLES, " t ", text) or _renamed(_MAP_VARIABLES, "w", text) or text
    text = re.sub(
        r"\b([stux])\s*(?:∈|in\b)\s*\[([^,\[\]]{1,200}),([^,\[\]]{1,200})[\])]\s*(?=;|$)", r"\2 <= \1 <= \3", text
    )
    if (
        left
        and left[1] in ("r", "rho", "ρ")
        and has_letter(text, "t")
        and not re.search(r"(?<![A-Za-z])[ijI](?![a-z])", text)
    ):
        radius, comma, span = text.strip().partition(",")
        return f"({radius})*exp(i*t){comma}{span}" if not comma or "<" in span or "≤" in span else text.strip()
    text = re.sub(r"^\s*\[([^;\[\]]+);([^;\[\]]+)\]\s*$", r"\1, \2", text)  # MATLAB's column
    is_pair = re.fullmatch(r"\s*\{(.*,.*)\}\s*", text)
    return f"({is_pair[1]})" if is_pair and "{" not in is_pair[1] else text.strip()


def _renamed(variables: tuple[str, ...], letter: str, text: str) -> str | None:
    """With our letter for the one of these that it holds."""
    held = [found for variable in variables if (found := re.search(variable, text))]
    if len(held) > 1:
        both = " and ".join(found[0] for found in held)
        raise InputError(f"cannot read {excerpt(text)}: it holds both {both}. Call the variable {letter.strip()}")
    return held[0].re.sub(letter, text) if held else None


def has_letter(text: str, letters: str) -> bool:
    """As a name of its own, or after the imaginary unit."""
    return bool(re.search(rf"{_ALONE}[{letters}](?![A-Za-z])", text))
