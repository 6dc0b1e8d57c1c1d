"""What `explain` found. Plain data: the terminal, the notebook and the JSON are made from this alone.

Prose is Markdown, with LaTeX between dollar signs.
"""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from faberkit.claims.results import FAILED, SKIPPED, UNDECIDED, Finding
from faberkit.claims.symbols import Symbol

CITED = "cited"
_RISING = (FAILED, UNDECIDED, CITED, "erratum", SKIPPED, "remark", "sampled", "enclosed", "verified", "proved")


@dataclass(frozen=True)
class Display:
    """Numbers, in those of their first digits that are right: each entry is its real and imaginary part.

    `error` is given where it cut the digits short. A block is `partial` if the matrix goes on beyond it.
    """

    name: str
    rows: tuple[tuple[tuple[str, str], ...], ...]
    error: str | None
    partial: bool


@dataclass(frozen=True)
class Checked:
    """One run of a check. `claim` is the id of the claim that it belongs to, unless it is a step's own."""

    status: str
    claim: str
    case: str
    scope: str
    findings: tuple[Finding, ...]
    reason: str  # why it stopped with nothing to judge
    notes: tuple[str, ...] = ()

    @property
    def digits(self) -> int | None:
        counted = (finding.digits for finding in self.findings if finding.digits is not None)
        return None if self.status == FAILED else min(counted, default=None)

    def document(self) -> dict[str, Any]:
        keys = ("status", "claim", "case", "scope", "digits", "reason", "notes")
        relations = [{key: getattr(f, key) for key in ("name", "verdict", "summary", "digits")} for f in self.findings]
        return {key: getattr(self, key) for key in keys} | {"relations": relations}


def worst(checks: Sequence[Checked]) -> str | None:
    """The status that spoils these checks, if one does."""
    return next((bad for bad in (FAILED, UNDECIDED) if any(check.status == bad for check in checks)), None)


@dataclass(frozen=True, repr=False)
class WorkedStep:
    """It prints as text, and displays as mathematics in a notebook. An `aside` is a note, and no part of the proof."""

    role: str  # step, gap or repair
    title: str
    reason: str
    cited: str
    case: str  # the example of `shown`
    moved: bool  # it was centred and scaled first
    shown: tuple[Display, ...]
    checks: tuple[Checked, ...]
    aside: bool = False
    ours: bool = False
    label: str = ""  # such as "step 2" or "note 1"

    @property
    def status(self) -> str:
        """That of its weakest check. A sample of cited analysis can fail, but cannot make it more than cited."""
        earned = {check.status for check in self.checks} | ({CITED} if self.cited else set())
        return next(status for status in _RISING if status in earned)

    def document(self) -> dict[str, Any]:
        keys = ("role", "title", "reason", "cited", "status", "case", "moved", "aside", "ours", "label")
        return {key: getattr(self, key) for key in keys} | {
            "shown": [asdict(display) for display in self.shown],
            "checks": [check.document() for check in self.checks],
        }

    def __repr__(self) -> str:
        from faberkit.explanations import outline, text

        return text.as_text(outline.step(self))

    def _repr_markdown_(self) -> str:
        from faberkit.explanations import markdown, outline

        return markdown.as_markdown(outline.step(self))


@dataclass(frozen=True)
class Statement:
    id: str
    title: str
    text: str
    hypotheses: tuple[str, ...]
    correction: Mapping[str, str]  # an erratum's: printed, corrected, effect
    ours: bool = False


@dataclass(frozen=True)
class Reference:
    """Another statement: `explain(id)` explains it."""

    id: str
    name: str
    title: str
    ours: bool = False


@dataclass(frozen=True, repr=False)
class Explanation:
    """It prints as text, and displays as mathematics in a notebook. `passed` is false if any check did not pass.

    `checks` are those of the statements themselves. A section has only `contents`.
    """

    name: str
    statements: tuple[Statement, ...] = ()
    why: str = ""
    rests_on: tuple[Reference, ...] = ()
    case: str = ""
    steps: tuple[WorkedStep, ...] = ()
    checks: tuple[Checked, ...] = ()
    contents: tuple[Reference, ...] = ()
    notes: tuple[str, ...] = ()
    says: str = ""  # the whole statement, if it has a walk-through
    symbols: tuple[Symbol, ...] = ()
    ours: bool = False  # of the proof

    @property
    def passed(self) -> bool:
        return not worst([*self.checks, *(check for step in self.steps for check in step.checks)])

    @property
    def verdict(self) -> str:
        spoiled = [step.label for step in self.steps if worst(step.checks)]
        if spoiled := spoiled + ["the statement"] * bool(worst(self.checks)):
            return f"Not passed: {', '.join(spoiled)}."
        if self.checks and all(check.status == SKIPPED for check in self.checks):
            return f"The statement was not checked: {self.checks[0].reason}."
        remarks = {CITED: "Cited analysis", "erratum": "Errata", SKIPPED: "Skipped"}
        sentences = ["Passed."]
        for status, remark in remarks.items():
            if steps := [step.label for step in self.steps if step.status == status]:
                sentences.append(f"{remark}: {', '.join(steps)}.")
        return " ".join(sentences)

    def document(self) -> dict[str, Any]:
        """As `explain --json` prints it."""
        plain = {key: getattr(self, key) for key in ("name", "passed", "says", "why", "case", "notes", "ours")}
        plain["symbols"] = [{"latex": s.latex, "meaning": s.meaning, "claim": s.claim} for s in self.symbols]
        lists = {key: [asdict(item) for item in getattr(self, key)] for key in ("statements", "rests_on", "contents")}
        return plain | lists | {key: [item.document() for item in getattr(self, key)] for key in ("steps", "checks")}

    def __repr__(self) -> str:
        from faberkit.explanations import outline, text

        return text.as_text(outline.outline(self))

    def _repr_markdown_(self) -> str:
        from faberkit.explanations import markdown, outline

        return markdown.as_markdown(outline.outline(self))

    def latex(self) -> str:
        """A whole LaTeX document, for lecture notes. It needs only amsmath, amssymb and geometry."""
        from faberkit.explanations import latex, outline

        return latex.as_latex(outline.outline(self))
