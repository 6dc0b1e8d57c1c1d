"""What was asked for, and what a recipe hands back."""

import itertools
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import sympy

from faberkit.algebra.exterior import ExteriorMap
from faberkit.arithmetic import Array
from faberkit.arithmetic.graded import Graded
from faberkit.formulas import tree
from faberkit.shapes.expression import Expression
from faberkit.shapes.symbolic import GAMMA, LAMBDA


@dataclass(frozen=True)
class Request:
    """Without a map `psi`, the coefficients are generic. `shrink` multiplies a₁, a₂, …, for a check.

    An index is a number, or a SymPy letter plus a number. So is `power`, the d of a map w + a₀ + a/w^d that was typed
    with a letter there: `psi` is then w + a₀ + a/w.
    """

    name: str
    indices: tuple[Any, ...]
    psi: ExteriorMap | None = None
    gamma: Any = GAMMA
    lam: Any = LAMBDA
    degree: int | None = None
    terms: int | None = None
    engine: str = "flint"
    shrink: Any = sympy.S.One
    notes: tuple[str, ...] = ()
    small: tuple[str, ...] = ()
    reals: tuple[str, ...] = ()
    power: Any = None
    typed: tuple[tuple[str, str], ...] = ()  # the options that cannot be told from the rest, as they were given

    @property
    def title(self) -> str:
        return " ".join([self.name, *(str(index).replace(" ", "") for index in self.indices)])

    @property
    def series(self) -> str:
        return "".join(f" --{key} {k}" for key, k in (("degree", self.degree), ("terms", self.terms)) if k is not None)

    @property
    def command(self) -> str:
        """The command that prints this formula."""
        given = {"map": self.psi and self.psi.formula, "gamma": self.gamma, "lambda": self.lam} | dict(self.typed)
        given |= {"lambda": None} if "sigma" in given else {}
        given |= {"real": ",".join(self.reals) or None, "small": ",".join(self.small) or None}
        options = (
            f" --{key} {shlex.quote(' '.join(str(value).split()))}"
            for key, value in given.items()
            if value not in (None, GAMMA, LAMBDA)
        )
        return f"faberkit formula {self.title}{''.join(options)}{self.series}"

    @cached_property
    def letters(self) -> list[Any]:
        """The symbols among the indices, and then that of the power."""
        parts = (*self.indices, self.power)
        return list(dict.fromkeys(s for part in parts for s in getattr(part, "free_symbols", ())))

    @cached_property
    def symbols(self) -> dict[str, Any]:
        """Those that are not complex, by name."""
        reals = [sympy.Symbol(name, real=True) for name in self.reals]
        every = GAMMA, LAMBDA, *reals, *self.lam.free_symbols, *self.gamma.free_symbols, *self.letters
        return {symbol.name: symbol for symbol in every}

    @cached_property
    def names(self) -> set[str]:
        """Every symbol of the user's."""
        in_map = set() if self.psi is None else {symbol.name for symbol in self.psi.expression.free_symbols}
        return in_map | self.symbols.keys()

    @property
    def contrast_letters(self) -> set[Any]:
        return set(self.lam.free_symbols) - {LAMBDA}

    @property
    def has_own_letters(self) -> bool:
        """Whether λ, γ or a coefficient is an expression in symbols, so that a formula may collapse."""
        parts = [self.gamma, *(self.psi.constants if self.psi else ())]
        return bool(self.contrast_letters) or any(e.free_symbols and not e.is_Symbol for e in parts)

    def fresh(self, letters: str, kind: Callable[[str], Any] = tree.index) -> Iterator[Any]:
        """Indices to sum over, with names that the user has not taken."""
        texts = (letter + str(turn or "") for turn in itertools.count() for letter in letters)
        return (kind(text) for text in texts if text not in self.names)

    @property
    def last(self) -> int | None:
        """The index of the last coefficient, if the map is a Laurent polynomial."""
        return self.psi.degree if self.psi is not None and self.psi.is_laurent_polynomial else None

    @property
    def is_extreme(self) -> bool:
        return bool(4 * self.lam**2 == 1)

    @property
    def rows(self) -> list[int]:
        """One index asks for a leading block, and two for an entry."""
        return [self.indices[0]] if len(self.indices) == 2 else list(range(1, self.indices[0] + 1))

    @property
    def columns(self) -> list[int]:
        return [self.indices[1]] if len(self.indices) == 2 else self.rows

    def exact(self, e: Any) -> Any:
        """A constant of the map, in which the symbols of γ are positive too, and the real ones real."""
        return e.xreplace({sympy.Symbol(name): symbol for name, symbol in self.symbols.items()})

    def coefficient(self, k: int) -> Any:
        """a_k."""
        a = self.exact(sympy.Symbol(f"a{k}") if self.psi is None else self.psi.coefficient(k))
        return a * self.shrink if k else a

    def coefficients(
        self,
        count: int,
        extra: Iterable[Any] = (),
        conjugates: bool = False,
        a0: bool = True,
        weight: int | None = None,
    ) -> tuple[Graded, Array]:
        """A ring that also holds `extra`, and a₀, …, a_(count − 1) in it. Each a_k but a₀ has degree 1.

        If no degree was asked for, the ring may drop what is heavier than `weight` instead.
        """
        by_weight = self.degree is None and weight is not None
        generic = [self.exact(sympy.Symbol(f"a{k}")) if k or a0 else sympy.S.Zero for k in range(count)]
        held = [*(generic if self.psi is None else map(self.exact, self.psi.constants)), self.shrink]
        ring = Graded([*held, *extra], held if conjugates else (), weight if by_weight else self.degree, self.engine)
        a = ring.array(generic) if self.psi is None else self.psi.expand(ring, count, lambda c, k: ring(self.exact(c)))
        a[1:] = a[1:] if self.shrink == 1 else a[1:] * ring(self.shrink)
        return ring, ring.array(x.raised(k + 1 if by_weight else min(k, 1)) for k, x in enumerate(a))


class Remainder(NamedTuple):
    """What a series leaves out is O(|a|^order), where |a| is the size of a₁, a₂, …; or O(λ^−order).

    With small parameters, `variable` lists their names.
    """

    variable: str
    order: int

    def __str__(self) -> str:
        if self.variable == "lam":
            return f"O(lam^-{self.order})"
        return f"O({' + '.join(f'|{name}|^{self.order}' for name in self.variable.split(','))})"


@dataclass(frozen=True)
class Body:
    """The entries of a result (one, unless it is a `block`), and the abbreviations that they use, in order."""

    label: str
    entries: tuple[tuple[Expression, ...], ...]
    block: bool = False
    where: tuple[tuple[str, Expression], ...] = ()
    remainder: Remainder | None = None
    notes: tuple[str, ...] = ()
    reals: tuple[Any, ...] = ()  # symbols of its own that are not complex
    names: tuple[str, ...] = ()  # of the entries, if the block is a column of several quantities

    @classmethod
    def column(cls, label: str, quantities: Mapping[str, Expression], **rest: Any) -> "Body":
        return cls(label, tuple((x,) for x in quantities.values()), True, names=tuple(quantities), **rest)

    @classmethod
    def of(cls, request: Request, label: str, entries: Iterable[Iterable[Expression]], **rest: Any) -> "Body":
        """The entry or the block that `request` asks for, of the matrix whose entries are called `label`."""
        block = len(request.indices) == 1
        label = label if block else "_".join([label, *map(str, request.indices)])
        return cls(label, tuple(map(tuple, entries)), block, **rest)

    @property
    def trees(self) -> list[Expression]:
        return [*(value for _, value in self.where), *(entry for row in self.entries for entry in row)]

    @property
    def condition(self) -> tuple[Expression, ...]:
        """The parts of its "when", if it is one."""
        return self.entries[0][0].args if self.entries[0][0].head == "when" else ()

    @property
    def block_label(self) -> str:
        """The matrix of the p_mn is P."""
        return self.label.upper() if len(self.label) == 1 else self.label

    @cached_property
    def arguments(self) -> list[str]:
        """The free names: z or w, the coefficients, and then γ and λ."""
        names = tree.names(*self.trees) - {label for label, _ in self.where}
        return sorted(names, key=lambda x: (x == "lam", x == "gam", x not in ("z", "w"), tree.natural(x)))

    @cached_property
    def terms(self) -> int:
        return sum(tree.terms(x) for x in self.trees if x != tree.ZERO)

    @cached_property
    def heads(self) -> set[str]:
        return tree.heads(*self.trees)

    def written_out(self) -> list[list[Expression]]:
        """The entries without the abbreviations."""
        values: dict[str, Expression] = {}
        for label, value in self.where:
            values[label] = tree.substitute(value, values)
        return [[tree.substitute(x, values) if values else x for x in row] for row in self.entries]

    def labelled(self) -> list[tuple[str, Expression]]:
        """Each entry with its own name."""
        if self.names:
            return [(name, x) for name, (x,) in zip(self.names, self.entries, strict=True)]
        if not self.block:
            return [(self.label, self.entries[0][0])]
        return [(f"{self.label}_{m}_{n}", x) for m, row in enumerate(self.entries, 1) for n, x in enumerate(row, 1)]


def cut(request: Request) -> Remainder | None:
    return None if request.degree is None else Remainder(",".join(request.small) or "a", request.degree + 1)
