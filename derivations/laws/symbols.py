"""The symbols that definitions and claims are written in."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, TypeAlias

import sympy as sp
from sympy.printing.latex import LatexPrinter

from lawsmith.common.errors import InputError
from lawsmith.derivations import Expr as Expr
from lawsmith.derivations.printing import letters
from lawsmith.derivations.printing.typesetting import Operator

#: A sympy expression, or a plain number.
Value: TypeAlias = Any

#: The variable.
x = sp.Symbol("x", real=True)
#: The cdf that is fed to a generator, and its density.
G = sp.Symbol("G", positive=True)
g = sp.Symbol("g", positive=True)
#: A probability.
u = sp.Symbol("u", positive=True)
#: The sample size.
n = sp.Symbol("n", integer=True, positive=True)

#: Inside `total`: the place i of x in the sorted sample, the observation x_(n+1-i), and 1 if x was seen
#: or 0 if it is right-censored.
rank = sp.Symbol("i_rank", integer=True, positive=True)
mirrored = sp.Symbol("x_mirrored", real=True)
event = sp.Symbol("event", integer=True, nonnegative=True)


class SchemeSymbol(sp.Symbol):
    """A count or a time of a life test. Its name is a word, since m, R and T may be parameters."""

    __slots__ = ()

    def _latex(self, printer: Any, **settings: Any) -> str:
        return letters.of_other(_SCHEME_LETTERS[self.name])


#: Under a scheme: how many of the n units were seen to fail, and the time of the last failure.
failures = SchemeSymbol("failures", integer=True, positive=True)
last_failure = SchemeSymbol("last_failure", real=True)
#: The time that is fixed beforehand; and the end of a hybrid test, which is that or the last failure.
stop_time = SchemeSymbol("stop_time", real=True)
end_time = SchemeSymbol("end_time", real=True)
#: For each observation: the units that are withdrawn at it, and the time beyond which it would not be seen.
removed = SchemeSymbol("removed", integer=True, nonnegative=True)
truncation_time = SchemeSymbol("truncation_time", real=True)
#: A term of a log-likelihood that holds no parameter. Its value is taken as 0.
constant = SchemeSymbol("constant", real=True)

TIMES = (last_failure, stop_time, end_time, truncation_time)
_SCHEME_LETTERS = {
    "failures": "m",
    "last_failure": "x_{(m)}",
    "stop_time": "T",
    "end_time": r"T_{\mathrm{end}}",
    "removed": "R_{i}",
    "truncation_time": "T_{i}",
    "constant": r"\mathrm{const}",
}

RESERVED = (x, G, g, u, n, rank, mirrored, event, failures, *TIMES, removed, constant)

#: The default typical range: this share of a bounded domain is left out at each end, it lies between these
#: distances from a single bound, and within this distance of zero if there is no bound.
_MARGIN, _NEAR, _FAR, _AROUND_ZERO = 0.1, 0.3, 3.0, 2.0
#: A float is read as a fraction with a denominator up to the first, or as a multiple of a constant with one
#: up to the second. Beyond these, or for a multiple beyond `_MODERATE`, a match could be chance.
_DENOMINATOR, _DENOMINATOR_OF_MULTIPLE, _MODERATE = 10_000, 24, (1e-3, 1e3)
#: A float may be off by this many units in its last place, after a few roundings as in 1 - 1/3.
_ULPS = 8

_GREEK_SHORT = {"lam": "lambda", "lamb": "lambda", "lmbda": "lambda", "lambda_": "lambda"}
_SYMBOL_COMMANDS = re.compile(
    r"(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|upsilon"
    r"|phi|chi|psi|omega)|ell|prime|ast|star|bar|overline|(wide)?(hat|tilde)|d?dot|vec|check|breve"
    r"|math(rm|bf|it|cal|sf|bb|frak)|boldsymbol|text|min|max|infty",
    re.IGNORECASE,
)


class Param(sp.Symbol):
    """A symbol with an open domain. Make one with `param`."""

    __slots__ = ("_content", "bounds", "declared_tex", "integer", "lower", "typical", "upper")

    #: Numbers. Where `bounds` hold other parameters, these are the farthest that they reach.
    lower: Expr
    upper: Expr
    bounds: tuple[Expr, Expr]
    integer: bool
    #: Where values usually lie. Random points and starting values are centred on it.
    typical: tuple[float, float]
    declared_tex: str
    _content: tuple[Any, ...]

    def __new__(
        cls,
        name: str,
        lower: Expr,
        upper: Expr,
        integer: bool,
        typical: tuple[float, float],
        tex: str,
        bounds: tuple[Expr, Expr] | None = None,
    ) -> Param:
        facts = {"integer" if integer else "real": True}
        if lower >= 0:
            facts["positive"] = True
        elif upper <= 0:
            facts["negative"] = True
        self: Param = sp.Symbol.__xnew__(cls, name, **facts)
        self.lower, self.upper, self.integer, self.typical = lower, upper, integer, typical
        self.declared_tex, self.bounds = tex, bounds or (lower, upper)
        self._content = name, f"{lower} {upper}{sp.srepr(bounds) if bounds else ''}", integer, typical, tex
        return self

    def _fields(self) -> tuple[Any, ...]:
        fields = self.name, self.lower, self.upper, self.integer, self.typical, self.declared_tex
        return (*fields, self.bounds) if self.bounded_by else fields

    @property
    def bounded_by(self) -> set[Param]:
        """The parameters that its bounds hold."""
        return set(self.bounds[0].free_symbols | self.bounds[1].free_symbols)

    def __getnewargs_ex__(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return self._fields(), {}

    def _hashable_content(self) -> tuple[Any, ...]:
        return self._content

    def _sympyrepr(self, printer: Any) -> str:
        return f"Param{self._fields()!r}"

    def _latex(self, printer: Any, **settings: Any) -> str:
        return self.tex

    @property
    def tex(self) -> str:
        """How it is written, which among the symbols of a model may not be as declared."""
        return letters.of_param(self.name, self.declared_tex)

    @property
    def spells_its_letter(self) -> bool:
        return self.declared_tex == _tex(self.name, None)

    @property
    def domain(self) -> Expr:
        """The domain as a condition."""
        low, high = self.bounds
        above = [] if low == -sp.oo else [sp.Gt(self, low, evaluate=False)]
        below = [] if high == sp.oo else [sp.Lt(self, high, evaluate=False)]
        return sp.And(*above, *below)

    def renamed(self, name: str) -> Param:
        return param(name, *self.bounds, self.integer, self.typical)

    def between(self, low: Expr, high: Expr) -> Param:
        """The parameter of this name and letter with other bounds."""
        made = param(self.name, low, high, self.integer)
        fits = made.lower < self.typical[0] and self.typical[1] < made.upper and not made.bounded_by
        typical = self.typical if fits else made.typical
        bounds = made.bounds if made.bounded_by else None
        return Param(self.name, made.lower, made.upper, self.integer, typical, self.declared_tex, bounds)


class Covariate(sp.Symbol):
    """A real quantity that has one value for each observation. Make one with `covariate`."""

    __slots__ = ()


class Total(Operator):
    """The sum of an expression over the sorted sample. It binds x, rank, mirrored, event and covariates."""

    is_commutative = True
    is_number = False
    #: How many terms it has, and the function that makes it.
    size, maker = n, "total"

    def __new__(cls, term: Value) -> Total:
        made: Total = sp.Expr.__new__(cls, exact(term, "the argument of total"))
        return made

    @classmethod
    def of(cls, expr: Value) -> Expr:
        term = exact(expr, f"the argument of {cls.maker}")
        return cls(term) if any(map(is_observed, term.free_symbols)) else cls.size * term

    @property
    def term(self) -> Expr:
        return self.args[0]

    @property
    def free_symbols(self) -> set[Expr]:
        return {s for s in self.term.free_symbols if not is_observed(s)} | {self.size}

    def _eval_subs(self, old: Expr, new: Expr) -> Total | None:
        return self if is_observed(old) else None

    def _eval_derivative(self, symbol: Expr) -> Expr:
        return sp.S.Zero if is_observed(symbol) else self.of(self.term.diff(symbol))

    def _sympystr(self, printer: Any) -> str:
        return f"{self.maker}({printer._print(self.term)})"

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        shown = {x: sp.Symbol("x_i"), rank: sp.Symbol("i"), mirrored: sp.Symbol("x_{n+1-i}")}
        shown[event] = sp.Symbol("delta_i")
        term = printer._print(self.term.xreplace(shown))
        if self.term.is_Add or self.term.could_extract_minus_sign():
            term = rf"\left({term}\right)"
        return rf"\sum_{{i=1}}^{{{printer._print(self.size)}}} {term}"


class FailureTotal(Total):
    """The sum over the failures of a censored test. They are its sample, and n counts all its units."""

    size, maker = failures, "over_failures"


TOTALS = (Total, FailureTotal)


def is_observed(symbol: Expr) -> bool:
    """Whether a symbol takes a value for each observation inside `total`."""
    return isinstance(symbol, Covariate) or symbol in (x, rank, mirrored, event, removed, truncation_time)


def total(expr: Value) -> Expr:
    """The sum of `expr` over the sample."""
    return Total.of(expr)


def over_failures(expr: Value) -> Expr:
    """The sum of `expr` over the failures that a censored test has seen."""
    return FailureTotal.of(expr)


def covariate(name: str) -> Covariate:
    """A symbol for a covariate in a claim about a regression."""
    _require_identifier(name)
    return Covariate(name, real=True)


def param(
    name: str,
    lower: Value = 0,
    upper: Value = sp.oo,
    integer: bool = False,
    typical: tuple[float, float] | float | None = None,
    latex: str | None = None,
) -> Param:
    """A symbol whose domain is the open interval from `lower` to `upper`.

    A bound may hold other parameters, as in `lower=-theta`. `typical` is a (low, high) range, or one value,
    around which points are drawn; `latex` is how it prints.
    """
    _require_identifier(name)
    low = -sp.oo if lower is None else exact(lower, f"the lower bound of {name}")
    high = sp.oo if upper is None else exact(upper, f"the upper bound of {name}")
    others = low.free_symbols | high.free_symbols
    if others and all(isinstance(other, Param) and other.name != name for other in others):
        return _bounded_by_others(name, (low, high), bool(integer), typical, _tex(name, latex))
    if not (low.is_comparable and high.is_comparable):
        wanted = "real numbers, or formulas in other parameters"
        raise InputError(f"the bounds of parameter {name} must be {wanted}, not {low} and {high}")
    if not low < high or (integer and low.is_finite and not sp.floor(low) + 1 < high):
        raise InputError(f"parameter {name} has no values: its open domain runs from {low} to {high}")
    span = _typical_range(name, float(low), float(high), integer, typical)
    return Param(name, low, high, bool(integer), span, _tex(name, latex))


def _bounded_by_others(
    name: str, bounds: tuple[Expr, Expr], integer: bool, typical: tuple[float, float] | float | None, tex: str
) -> Param:
    others = bounds[0].free_symbols | bounds[1].free_symbols
    middle = {other: sp.Rational(sum(other.typical) / 2) for other in others}
    usual = [end.xreplace(middle) for end in bounds]
    if not (all(end.is_comparable for end in usual) and usual[0] < usual[1]):
        raise InputError(f"parameter {name} has no values between {bounds[0]} and {bounds[1]}")
    low, high = _reach(bounds[0])[0], _reach(bounds[1])[1]
    ends = usual if typical is None else (low, high)
    span = _typical_range(name, float(ends[0]), float(ends[1]), integer, typical)
    return Param(name, low, high, integer, span, tex, bounds)


def _reach(expr: Expr) -> tuple[Expr, Expr]:
    """Numbers between which the expression lies, whatever its parameters are."""
    found = expr.xreplace({s: sp.AccumBounds(s.lower, s.upper) for s in expr.free_symbols})
    ends = (found.min, found.max) if isinstance(found, sp.AccumBounds) else (found, found)
    low, high = ends if all(end.is_comparable for end in ends) else (-sp.oo, sp.oo)
    return (max(low, sp.S.Zero) if expr.is_nonnegative else low), (
        min(high, sp.S.Zero) if expr.is_nonpositive else high
    )


def _require_identifier(name: object) -> None:
    if not (isinstance(name, str) and name.isidentifier()):
        raise InputError(f"{name!r} cannot name a symbol: use one word of letters, digits and underscores")


def _typical_range(
    name: str, low: float, high: float, integer: bool, given: tuple[float, float] | float | None
) -> tuple[float, float]:
    if given is None:
        if integer:
            # Four whole numbers, or as many as the domain has.
            first = math.floor(low) + 1 if math.isfinite(low) else min(0, high - 4)
            return float(first), float(min(first + 3, math.ceil(high) - 1 if math.isfinite(high) else high))
        if math.isfinite(low) and math.isfinite(high):
            return low + _MARGIN * (high - low), high - _MARGIN * (high - low)
        if math.isfinite(low):
            return low + _NEAR, low + _FAR
        return (high - _FAR, high - _NEAR) if math.isfinite(high) else (-_AROUND_ZERO, _AROUND_ZERO)
    try:
        if isinstance(given, tuple | list):
            first_end, last_end = map(float, given)
        else:
            centre = float(given)
            reach = min(centre - low, high - centre, max(abs(centre), 1.0)) / 2
            first_end, last_end = centre - reach, centre + reach
    except (TypeError, ValueError):
        raise InputError(f"typical= of parameter {name} must be a number or a (low, high) pair") from None
    if not (low <= first_end < last_end <= high and math.isfinite(last_end - first_end)):
        raise InputError(
            f"typical={given} of parameter {name} must lie inside its domain ({low:g}, {high:g})"
        )
    # The domain is open, so a range that reaches one of its ends is drawn in a little.
    margin = 0.0 if integer else (last_end - first_end) / 100
    return first_end + (margin if first_end == low else 0), last_end - (margin if last_end == high else 0)


def _tex(name: str, given: str | None) -> str:
    if given is None:
        stem, suffix = re.fullmatch(r"(.*?)((?:_?\d+)?)", name).groups()  # type: ignore[union-attr]
        plain = _GREEK_SHORT.get(stem, stem) + suffix
        if not re.fullmatch(r"[^\W_]+(_[^\W_]+)*", plain):
            return r"\mathit{" + plain.replace("_", r"\_") + "}"
        return str(LatexPrinter()._deal_with_super_sub(plain))
    commands = re.findall(r"\\([A-Za-z]*)", given)
    depths = [given[: i + 1].count("{") - given[: i + 1].count("}") for i in range(len(given))]
    if (
        not re.fullmatch(r"[\w\\{}^'*,+\-() ]+", given)
        or "^^" in given
        or min(depths) < 0
        or depths[-1]
        or not all(_SYMBOL_COMMANDS.fullmatch(command) for command in commands)
    ):
        raise InputError(f"latex={given!r} of parameter {name} must be one symbol, such as r'\\bar\\alpha_1'")
    return given


def exact(value: Value, what: str) -> Expr:
    """`value` as a sympy object, with each float read as the exact number that it stands for.

    Python evaluates `1/3` before sympy sees it, and the rounded exponent would refute a true claim.
    """
    if isinstance(value, bool):
        return sp.true if value else sp.false
    if isinstance(value, sp.Basic):
        floats = [leaf for leaf in _leaves(value) if isinstance(leaf, sp.Float)]
        return value.xreplace({f: _of_float(f) for f in floats}) if floats else value
    if isinstance(value, Integral):
        return sp.Integer(int(value))
    if isinstance(value, Fraction):
        return sp.Rational(value.numerator, value.denominator)
    if isinstance(value, Real) and not math.isnan(value):
        return _meant(float(value))
    raise InputError(f"{what} must be a sympy expression or a number, not {value!r}")


def _leaves(expr: Expr) -> list[Expr]:
    """The nodes without arguments. Unlike `atoms`, this visits a repeated part once."""
    seen, waiting, found = {id(expr): expr}, [expr], []
    while waiting:
        node = waiting.pop()
        if not (args := node.args):
            found.append(node)
        for arg in args:
            if id(arg) not in seen and isinstance(arg, sp.Basic):
                seen[id(arg)] = arg
                waiting.append(arg)
    return found


def _of_float(number: Expr) -> Expr:
    return _meant(float(number)) if number._prec <= sys.float_info.mant_dig else sp.Rational(str(number))


def _meant(value: float) -> Expr:
    """The fraction, or the familiar constant such as `math.sqrt(2 * math.pi)`, that a float was made from."""
    if math.isinf(value):
        return sp.oo if value > 0 else -sp.oo
    if (simple := _near_fraction(value, _DENOMINATOR)) is not None:
        return simple
    if _MODERATE[0] < abs(value) < _MODERATE[1]:
        for constant in (sp.pi, 1 / sp.pi, sp.E, 1 / sp.E, sp.log(2), 1 / sp.log(2), sp.EulerGamma, sp.pi**2):
            if (multiple := _near_fraction(value / float(constant))) is not None:
                return multiple * constant
        for constant in (sp.S.One, sp.pi, 1 / sp.pi):
            if (multiple := _near_fraction(value**2 / float(constant))) is not None:
                return sp.sqrt(multiple * constant) * (1 if value > 0 else -1)
    return sp.Rational(*Fraction(repr(value)).as_integer_ratio())


def _near_fraction(value: float, denominator: int = _DENOMINATOR_OF_MULTIPLE) -> Expr | None:
    simple = Fraction(value).limit_denominator(denominator)
    close = abs(simple - Fraction(value)) <= _ULPS * math.ulp(value)
    return sp.Rational(simple.numerator, simple.denominator) if close else None


def by_name(expr: Expr, known: Iterable[Expr]) -> Mapping[Expr, Expr]:
    """The replacements that turn free symbols of `expr` into the `known` ones of the same name."""
    names = {symbol.name: symbol for symbol in known}
    # Telling free symbols from bound ones is slow, and there is seldom anything to replace.
    if all(leaf == names.get(leaf.name, leaf) for leaf in _leaves(expr) if isinstance(leaf, sp.Symbol)):
        return {}
    free = expr.free_symbols.union(*(node.term.free_symbols for node in expr.atoms(Total)))
    return {s: names[s.name] for s in free - set(RESERVED) if s.name in names and s != names[s.name]}


def names_of(symbols: Iterable[Expr]) -> str:
    return ", ".join(sorted(map(str, symbols)))
