"""Certificates as theorems of Lean 4, in one file that needs no library."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from importlib import resources
from typing import Any, NamedTuple

from faberkit.proving.certificates import Certificate, Hypothesis
from faberkit.proving.free import Formula

_WIDTH = 110
_WHOLE_WORDS: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}
_OPENING = """\
{title}

The theorems are in Part 4, at the end. To read them, only Part 1 is needed. Parts 2 and 3 are for Lean.
Check the file with `lean FILE.lean`, which prints nothing if it accepts it. Written by faberkit, for Lean 4.33.

How to read a theorem:
* Matrices are elements of any ring 𝔸, in which `*` need not commute and `1` is the identity. So a theorem holds for
  finite sections of every size. Lean says nothing of limits, or of the convergence of infinite products.
* Scalars lie in any field 𝕜 of characteristic 0, and `c • X` is a scalar times a matrix. `lam` is λ. Nothing is
  assumed of a scalar, not even of π, beyond the hypotheses. Whatever is divided by is assumed not to vanish.
* `X_bar`, `X_T` and `X_inv` stand for the conjugate, the transpose and the inverse of `X`. To Lean they are further
  unknowns. All that a proof uses of them is a hypothesis, such as the conjugate of another hypothesis.
* `Inverse Y X` says that `X * Y = 1` and `Y * X = 1`. A hypothesis with no comment defines a letter.

Theorems:
{names}"""
_SPELLINGS = {"λ": "lam", "Ñ": "Ntilde", "½": "half", "^": "", "ᵀ": "_T", "*": "star"}
_FOREIGN = re.compile(r"[^A-Za-z0-9_α-κμ-ωΑ-ΟΡΤ-Ω₀-₉]+")  # Lean keeps λ, Π and Σ for itself
_NO_KEYWORD = re.compile(r"lam|[^a-z].*|.([0-9_₀-₉].*)?")
_TAKEN = ("Type", "Prop", "Sort", "Inverse", "Certificates", "Checker", "Algebra", "All", "True")
_OPERATORS = {"add": (" + ", 65), "sub": (" - ", 65), "mul": (" * ", 70), "div": (" / ", 70)}  # as in Lean
_TIGHTEST = 100


class Theorem(NamedTuple):
    name: str  # as in the paper: "Lemma 4.3 (32)"
    remark: str
    certificate: Certificate
    heading: str = ""  # shared by the theorems of one claim
    statement: str = ""


def lean_file(title: str, theorems: Sequence[Theorem]) -> str:
    names = _distinct(_theorem_name(theorem.name) for theorem in theorems)
    listing = textwrap.fill(", ".join(names), _WIDTH, initial_indent="  ", subsequent_indent="  ")
    parts = [
        f"/-\n{_OPENING.format(title=_comment(title), names=listing)}\n-/",
        resources.files(__package__).joinpath("prelude.lean").read_text("utf-8").strip(),
        "/-! # Part 3. The certificates: each writes a difference of two sides in terms of the hypotheses -/",
        *(_data(name, theorem.certificate) for name, theorem in zip(names, theorems, strict=True)),
        "/-! # Part 4. The theorems -/\n\nnamespace Paper",
    ]
    heading = ""
    for name, theorem in zip(names, theorems, strict=True):
        if theorem.heading != heading:
            heading, statement = theorem.heading, textwrap.fill(_comment(theorem.statement), _WIDTH, **_WHOLE_WORDS)
            parts.append(f"/-! ## {_comment(heading)}\n\n{statement}\n-/")
        parts.append(_theorem(name, theorem))
    return "\n\n".join([*parts, "end Paper"]) + "\n"


def _comment(text: str) -> str:
    """On one line, and unable to open or close a comment."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return re.sub(r"(?<=/)(?=-)|(?<=-)(?=/)", " ", line)


def _plain(text: str) -> str:
    return _FOREIGN.sub("_", "".join(_SPELLINGS.get(c, c) for c in text)).strip("_")


def _theorem_name(text: str) -> str:
    """Such as lemma_4_3_equation_32. None is a keyword of Lean."""
    text = re.sub(r"\bthe (lemma$|theorem$)?", "", text)
    name = _plain(re.sub(r"\((\d+)\)", r" equation \1 ", text)) or "identity"
    name = re.sub(r"^(Lemma|Theorem|Proposition|Corollary)", lambda word: word[0].lower(), name)
    return name if re.match(r"[A-Za-z].*_\d", name) else f"identity_{name}"


def _variable(text: str, usual: str) -> str:
    name = "π" if text == "pi" else _plain(text) or usual
    name = usual + name if re.match(r"[0-9₀-₉]|h[0-9₀-₉]", name) else name
    return name if _NO_KEYWORD.fullmatch(name) and name not in _TAKEN else f"{name}'"


def _distinct(names: Iterable[str]) -> list[str]:
    found: list[str] = []
    for name in names:
        while name in found:
            name += "'"
        found.append(name)
    return found


class _Printer:
    """Formulas with just the brackets that make Lean read the same tree."""

    def __init__(self, certificate: Certificate) -> None:
        wanted = [_variable(name, "c") for name in certificate.scalars]
        names = _distinct([*wanted, *(_variable(name, "Y") for name in certificate.letters)])
        self.scalars, self.letters = names[: len(wanted)], names[len(wanted) :]

    def __call__(self, formula: Formula, binding: int = 0) -> str:
        text, own = self._printed(formula)
        return text if own >= binding else f"({text})"

    def scalar(self, formula: Formula, binding: int = 0) -> str:
        """A bare number would be taken for a natural one."""
        return self(formula, binding) if "'scalar'" in repr(formula) else f"({self(formula)} : 𝕜)"

    def _printed(self, formula: Formula) -> tuple[str, int]:
        kind, *parts = formula
        if kind in _OPERATORS:
            sign, binding = _OPERATORS[kind]
            return self(parts[0], binding) + sign + self(parts[1], binding + 1), binding
        if kind == "scale":
            matrix = "(1 : 𝔸)" if parts[1] == ("number", 1) else self(parts[1], _TIGHTEST)
            return f"{self.scalar(parts[0], _TIGHTEST)} • {matrix}", _OPERATORS["add"][1] + 1
        if kind == "pow":
            return f"{self(parts[0], _TIGHTEST)} ^ {parts[1]}", 75
        if kind == "neg":
            return f"-{self(parts[0], _TIGHTEST)}", 70
        return str(
            parts[0] if kind == "number" else (self.scalars if kind == "scalar" else self.letters)[parts[0]]
        ), _TIGHTEST

    def equation(self, left: Formula, right: Formula) -> str:
        has_type = "'letter'" in repr((left, right))
        return f"{self(left) if has_type else f'({self(left)} : 𝔸)'} = {self(right)}"

    def hypothesis(self, premise: Hypothesis) -> str:
        if premise.inverse:
            return f"Inverse {self(premise.left)} {self(premise.right, _TIGHTEST)}"
        return self.equation(premise.left, premise.right)


def _theorem(name: str, theorem: Theorem) -> str:
    certificate = theorem.certificate
    show = _Printer(certificate)
    stated = [(f"{show.scalar(factor)} ≠ 0", "") for factor in certificate.nonzero]
    stated += [(show.hypothesis(premise), premise.reason) for premise in certificate.premises]
    labels = [f"h{k}" for k in range(1, len(stated) + 1)]
    groups = (labels[: len(certificate.nonzero)], labels[len(certificate.nonzero) :])
    binders = [f"({' '.join(names)} : {kind})" for names, kind in ((show.scalars, "𝕜"), (show.letters, "𝔸")) if names]
    setting = [] if show.scalars else ["(𝕜 : Type) [Field 𝕜] [IsCharP 𝕜 0] [Algebra 𝕜 𝔸]"]
    lines = [
        f"/-- {textwrap.fill(_comment(theorem.remark), _WIDTH)} -/",
        "\n    ".join([f"theorem {name}", *setting, *binders]),
    ]
    for label, (text, reason) in zip(labels, stated, strict=True):
        lines.append(f"    ({label} : {text})" + (f"  -- {_comment(reason)}" if reason else ""))
    scalars = f"[{', '.join(show.scalars)}]" if show.scalars else "([] : List 𝕜)"
    proofs = " ".join(f"⟨{', '.join([*group, 'trivial'])}⟩" if group else "trivial" for group in groups)
    lines.append(f"    : {show.equation(*certificate.sides)} :=")
    lines.append(f"  Certificates.{name}.proves {scalars} [{', '.join(show.letters)}]\n    {proofs}")
    return "\n".join(lines)


def _tree(formula: Formula, is_matrix: bool = True) -> str:
    """As a `Formula` or a `Scalar` of the checker in Lean."""
    kind, *parts = formula
    if kind == "number" and is_matrix:
        return ".one" if parts[0] else ".zero"
    if kind == "scale":
        kind, scalars = ("over", parts[0][1:]) if parts[0][0] == "div" else (kind, parts[:1])
        return f"(.{kind} {' '.join(_tree(scalar, False) for scalar in scalars)} {_tree(parts[1])})"
    return f"(.{kind} {' '.join(_tree(part, is_matrix) if isinstance(part, tuple) else str(part) for part in parts)})"


def _listed(items: Iterable[str], separator: str = ",") -> str:
    return f"[{separator.join(items)}]"


def _terms(terms: Sequence[tuple[Any, ...]]) -> str:
    def part(x: Any) -> str:
        return _listed(map(str, x)) if isinstance(x, tuple) else str(x)

    return _listed(f"⟨{','.join(map(part, term))}⟩" for term in terms)


def _data(name: str, certificate: Certificate) -> str:
    premises = (
        f".{'inverse' if p.inverse else 'equal'} {_tree(p.left)} {_tree(p.right)}" for p in certificate.premises
    )
    fields = {
        "nonzero": _listed(_tree(factor, False) for factor in certificate.nonzero),
        "premises": _listed(premises, ",\n    "),
        "left": _tree(certificate.sides[0]),
        "right": _tree(certificate.sides[1]),
        "steps": _listed((f"({_terms(zero)}, {_terms(its)})" for zero, its in certificate.steps), ",\n    "),
        "factor": _tree(certificate.factor, False),
        "cofactors": _terms(certificate.cofactors),
    }
    lines = (f"  {key} := {text}" for key, text in fields.items())
    return "\n".join([f"noncomputable def Certificates.{name} : Checker.Certificate where", *lines])


def conditions(certificate: Certificate) -> list[str]:
    """All that a proof takes, but for mere definitions. Its formulas are code, as Lean is given them."""
    show, premises = _Printer(certificate), certificate.premises
    inverted = [show(p.right).replace("(1 : 𝔸)", "I").replace(" : 𝕜", "") for p in premises if p.inverse]
    return [
        *(f"`{show(factor)} ≠ 0`" for factor in certificate.nonzero),
        *dict.fromkeys(premise.reason for premise in premises if premise.reason),
        *([f"`{'`, `'.join(inverted)}` {'are' if inverted[1:] else 'is'} invertible"] if inverted else []),
    ]
