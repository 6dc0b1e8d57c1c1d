"""Standard output and error, whatever they lead to: a narrow encoding, a full disk, or nothing at all."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_PAIRS = """
° deg  ± +/-  ∓ -/+  · *  ⋅ *  × x  ÷ /  ½ (1/2)  − -  – -  — --  ‖ ||  ‘ '  ’ '  “ "  ” "  • *  … ...  ′ '
″ ''  ← <-  → ->  ↦ |->  ⟶ -->  ↑ up  ↓ down  ⇒ =>  ⟹ ==>  ⇐ <=  ⇔ <=>  ⟺ <=>  ≤ <=  ≥ >=  ≪ <<  ≫ >>  ≠ !=
≡ ==  ≈ ~=  ≃ ~=  ∼ ~  ∂ d  ∇ grad  √ sqrt  ∞ inf  ∫ int  ∮ oint  ∑ sum  ∏ prod  ∈ in  ∉ notin  ∖ \\  ∘ o
∩ cap  ∪ cup  ⊂ subset  ⊃ supset  ⊆ subseteq  ⊊ subsetneq  ⋐ Subset  ⟨ <  ⟩ >  ⎡ [  ⎢ [  ⎣ [  ⎤ ]  ⎥ ]  ⎦ ]
⎛ (  ⎜ (  ⎝ (  ⎞ )  ⎟ )  ⎠ )  ✓ +  ✗ x  ∗ *  ∣ |  ─ -  ━ -  ═ =  │ |  ┃ |  ╱ /  ╲ \\  ⋯ ...  ⋮ :  ∥ ||  ℜ Re
ℑ Im  Ñ N~  ¼ (1/4)  ⊗ otimes  ⊥ perp  ⌊ floor(  ⌋ )
"""
_ASCII = dict(zip(_PAIRS.split()[0::2], _PAIRS.split()[1::2], strict=True))
_ACCENTS = {"\u0303": "~", "\u0302": "^", "\u0304": "_bar", "\u0305": "_bar", "\u0307": "_dot"}
_SCRIPTS = {"<super>": "^", "<sub>": "_"}


class OutputFailed(Exception):
    """Standard output took no more. `is_pipe` means that its reader had enough, as `head` does."""

    def __init__(self, reason: str, is_pipe: bool = False) -> None:
        super().__init__(f"cannot write to standard output: {reason}")
        self.is_pipe = is_pipe


def spelled_out(text: str, encoding: str) -> str:
    """Mathematics in ASCII. Letters that the encoding has, as in a file's name, stay.

    >>> spelled_out("Ñ⁽²⁾ = (2π/λ) P⁻¹, |a₁₂| ≤ γ²", "cp1252")
    'N~^(2) = (2 pi/lambda) P^(-1), |a_12| <= gamma^2'
    """
    parts, k = [""], 0
    while k < len(text):
        mark, end = _script(text[k]), k + 1
        if mark:
            while end < len(text) and _script(text[end]) == mark:
                end += 1
            inner = spelled_out(unicodedata.normalize("NFKC", text[k:end]), encoding)
            part = mark + (inner if re.fullmatch(r"\d+|\w|\([^()]*\)", inner) else f"({inner})")
        else:
            part = _spelled(text[k], encoding)
            if len(part) > 1 and part.isalpha():  # a name must not run into its neighbours
                part = " " + part if parts[-1][-1:].isalnum() else part
                part = part + " " if text[end : end + 1].isalnum() and not _script(text[end]) else part
        parts.append(part)
        k = end
    return "".join(parts)


def _script(character: str) -> str:
    return _SCRIPTS.get(unicodedata.decomposition(character).partition(" ")[0], "")


def _spelled(character: str, encoding: str) -> str:
    if character.isascii() or character in _ASCII or character in _ACCENTS:
        return (_ASCII | _ACCENTS).get(character, character)
    name = unicodedata.name(character, "")
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", name)
    if greek:
        word = greek[2].lower().replace("lamda", "lambda")
        return word if greek[1] == "SMALL" else word.capitalize()
    if character.isalpha() and character.encode(encoding, "ignore"):
        return character
    plain = unicodedata.normalize("NFKD", character)
    if plain != character:
        return "".join(
            _spelled(part, encoding) for part in plain if part in _ACCENTS or not unicodedata.combining(part)
        )
    return "+" if name.startswith("BOX DRAWINGS") else character.encode("ascii", "namereplace").decode()


class _Stream:
    """A failure of standard output stops the command. One of standard error loses only the notes."""

    def __init__(self, stream: Any, is_vital: bool) -> None:
        self._stream, self._is_vital = stream, is_vital
        self.encoding = getattr(stream, "encoding", None) or "utf-8"

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @property
    def _is_closed(self) -> bool:
        return self._stream is None or getattr(self._stream, "closed", False) is True

    def isatty(self) -> bool:
        return not self._is_closed and self._stream.isatty()

    def write(self, text: str) -> int:
        if self._is_closed:
            if self._is_vital and text:
                raise OutputFailed("it is closed")
            return len(text)
        is_plain = text.isascii() or self.encoding.lower().startswith("utf")
        shown = text if is_plain else spelled_out(text, self.encoding)
        with self._failures():
            self._stream.write(shown.encode(self.encoding, "replace").decode(self.encoding))
        return len(text)

    def flush(self) -> None:
        if not self._is_closed:
            with self._failures():
                self._stream.flush()

    @contextmanager
    def _failures(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            with suppress(OSError, ValueError, AttributeError):  # or Python tries again as it exits, and complains
                number = self._stream.fileno()
                with open(os.devnull, "wb") as nowhere:
                    os.dup2(nowhere.fileno(), number)
            if self._is_vital:
                raise OutputFailed(error.strerror or str(error), isinstance(error, BrokenPipeError)) from None


@contextmanager
def guarded() -> Iterator[None]:
    kept = sys.stdout, sys.stderr
    for number, stream in enumerate(kept, 1):
        if stream is None:  # hold its number, or the next file that is opened would take it, and get the output
            try:
                os.fstat(number)
            except OSError:
                os.dup2(os.open(os.devnull, os.O_WRONLY), number)
    sys.stdout, sys.stderr = _Stream(kept[0], is_vital=True), _Stream(kept[1], is_vital=False)
    try:
        yield
    finally:
        sys.stdout, sys.stderr = kept
