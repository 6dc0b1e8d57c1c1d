"""`formula`, and what it returns."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import sympy

from faberkit import limits
from faberkit.arithmetic.engines import check_engine
from faberkit.errors import InputError, excerpt
from faberkit.formulas import caveats, reading, sizes, tree, verdict
from faberkit.formulas.catalogue import CATALOGUE, known_name, prepared, usage
from faberkit.formulas.exports import code, latex, loops, notations
from faberkit.formulas.general import checks
from faberkit.formulas.request import Body, Remainder, Request

_NOTATIONS = {
    "text": notations.text,
    "latex": latex.latex,
    "sympy": notations.sympy_source,
    "mathematica": notations.mathematica,
}
_LANGUAGES = {"python": code.python, "matlab": code.matlab, "c": code.c}
_FORMAT_ALIASES = {"numpy": "python", "octave": "matlab", "tex": "latex"}
_SHOWN_TERMS = 500  # a notebook takes minutes to typeset many more


def known_format(name: object) -> str:
    key = str(name).strip().lower()
    key = _FORMAT_ALIASES.get(key, key)
    if key not in _NOTATIONS | _LANGUAGES:
        raise InputError(f"the format must be one of {', '.join(_NOTATIONS | _LANGUAGES)}, not {excerpt(name)}")
    return key


@dataclass(frozen=True, repr=False)
class Formula:
    """A closed form. It prints as text, and displays as mathematics in a notebook."""

    _request: Request
    _body: Body

    @cached_property
    def expr(self) -> Any:
        """The SymPy expression, or the matrix of a block, without the remainder."""
        symbols = {symbol.name: symbol for symbol in self.symbols}
        rows = [[tree.to_sympy(x, symbols) for x in row] for row in self._body.written_out()]
        return sympy.ImmutableMatrix(rows) if self._body.block else rows[0][0]

    @cached_property
    def symbols(self) -> tuple[Any, ...]:
        """The free symbols, in the order of an exported function's arguments."""
        known = self._request.symbols | {s.name: s for s in self._body.reals}
        letters = self._request.letters
        return (*letters, *(known.get(x, sympy.Symbol(x)) for x in self._body.arguments if known.get(x) not in letters))

    @property
    def terms(self) -> int:
        """The number of terms, as printed."""
        return self._body.terms

    @property
    def remainder(self) -> Remainder | None:
        """The order of what a series leaves out. None for an exact formula."""
        return self._body.remainder

    @property
    def notes(self) -> tuple[str, ...]:
        """What a reader must know to use it."""
        notes = self._body.notes + self._request.notes + caveats.of_remainder(self._request, self._body)
        return notes if self._caveat is None else (*notes, self._caveat.note)

    @cached_property
    def _caveat(self) -> caveats.Caveat | None:
        return caveats.caveat(self._request, self._body, CATALOGUE[self._request.name].route)

    @property
    def command(self) -> str:
        """The command that prints it."""
        return self._request.command

    def export(self, format: str = "text", name: str | None = None) -> str:
        """The formula as text, latex, sympy or mathematica, or as a function `name` in python, matlab or c."""
        format = known_format(format)
        if format in _NOTATIONS:
            return _NOTATIONS[format](self._body)
        request = self._request
        comments = [f"{request.command}: {CATALOGUE[request.name].summary}".replace("±", "+-"), *self.notes]
        if self._body.names:
            comments.append(f"the result is the column {', '.join(self._body.names)}")
        if self.remainder is not None:
            comments.append(f"the remainder is {self.remainder}")
        arguments = {symbol.name: bool(symbol.is_real) for symbol in self.symbols}
        function = code.Function(code.identifier(request.title) if name is None else name, arguments, tuple(comments))
        if request.letters:
            return loops.function(self._body, function, format, {letter.name for letter in request.letters})
        return _LANGUAGES[format](self._body, function)

    def check(self, seed: int = 0) -> verdict.Check:
        """Compare with an independent route at random exact points. For a series, measure the remainder's order."""
        recipe, seed = CATALOGUE[self._request.name], limits.seed(seed)
        if self._request.letters:
            return checks.check(self._request, self._body, recipe.route, seed)
        found = verdict.check(self._request, self._body, recipe.route, recipe.build, seed)
        return found if self._caveat is None else replace(found, caveat=self._caveat.of_check)

    def __str__(self) -> str:
        return self.export()

    def __repr__(self) -> str:
        if self.terms <= _SHOWN_TERMS:
            return str(self)
        return f"<formula {self._request.title}, of {self.terms:,} terms: print it, or use .expr or .export()>"

    def _repr_latex_(self) -> str | None:
        return latex.markdown(self._body) if self.terms <= _SHOWN_TERMS else None

    def _sympy_(self) -> Any:
        return self.expr


def formula(
    name: str,
    *indices: Any,
    map: Any = None,
    gamma: Any = None,
    lam: Any = None,
    sigma: Any = None,
    degree: int | None = None,
    terms: int | None = None,
    engine: str = "flint",
    small: Any = None,
    real: Any = None,
) -> Formula:
    """The closed form `name`. Two indices ask for an entry of a matrix, from 1, and one for a leading block.

    `map` says which coefficients are present; without it they are generic. γ and λ stay symbols unless given.
    `degree` cuts a series in a₁, a₂, … at that total degree, and `terms` one in 1/λ after so many terms.
    `small` names the only symbols that `degree` counts, and `real` those that are real, as in "a,b".
    An index may be a letter, such as "m", and the contrast a symbol, such as sigma="k".
    A request that would be too large raises InputError before any work.

    >>> formula("grunsky", 2, 3)
    c_2_3 = 2*(a4 + a1*a2)
    >>> formula("N2", 1, 1, map="w + 0.5/w", gamma=1, lam=1).expr
    8*pi/5
    """
    name = known_name(name)
    recipe = CATALOGUE[name]
    if len(indices) not in [len(indices.split()) for indices in recipe.usages]:
        raise InputError(f"the number of indices is wrong: ask for {usage(name).replace('|', 'or')}")
    given = {"map": map, "gamma": gamma, "lambda": sigma if lam is None else lam, "degree": degree, "terms": terms}
    for option, value in (given | {"small": small, "real": real}).items():
        if value is not None and option not in recipe.options:
            raise InputError(f"{name} takes no {option}")
    if degree is not None and terms is not None:
        raise InputError("a series is either in the coefficients (degree) or in 1/λ (terms): give one of the two")
    if small is not None and terms is not None:
        raise InputError("a series is either in small parameters or in 1/λ (terms): give one of the two")
    request = Request(
        name,
        tuple(reading.read_index(k, f"an index of {name}", recipe.least, recipe.most) for k in indices),
        degree=None if degree is None else limits.whole_number("the degree", degree, 0, limits.ORDER),
        terms=None if terms is None else limits.whole_number("terms", terms, 1, limits.ORDER),
        engine=check_engine(engine),
    )
    request, recipe = prepared(reading.read_request(request, map, gamma, lam, sigma, small, real))
    sizes.refuse_if_large(request, recipe.size)
    return Formula(request, recipe.build(request))
