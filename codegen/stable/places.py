"""A point of a support as products, and integrals over a support."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import sympy as sp

from lawsmith.codegen.stable.algebra import add, assumed, exp, settled
from lawsmith.codegen.stable.from_sympy import POSITION, NoRule, Reader, numerical
from lawsmith.codegen.stable.products import ZERO, Factored, atom, logarithm, odds_pair, summed
from lawsmith.derivations.laws.supports import Support
from lawsmith.derivations.laws.symbols import Expr, x

_KINKS = (sp.Abs, sp.sign, sp.Min, sp.Max, sp.Heaviside)


def bounded(support: Support) -> tuple[bool, bool]:
    """Whether each end of the support is finite for all parameters."""
    low, high = (not end.has(sp.oo, -sp.oo, sp.Piecewise) for end in support)
    return low, high


@dataclass(frozen=True)
class Location:
    """x itself, which serves on the real line, and its distances from the ends, which serve otherwise."""

    x: Factored
    above: Factored
    below: Factored

    @classmethod
    def of(cls, point: Factored, support: Support) -> Location:
        gaps = (
            assumed(add(point, -Reader({})(end)) * side) if finite else point
            for end, finite, side in zip(support, bounded(support), (1, -1), strict=True)
        )
        return cls(point, *gaps)

    def point(self, support: Support) -> Factored:
        """x, in terms of quantities whose range is known."""
        read, (low, high) = Reader({}), support
        match bounded(support):
            case True, True:
                return add(read(low), assumed(read(high - low)) * odds_pair(self.above / self.below)[0])
            case True, False:
                return add(read(low), self.above)
            case False, True:
                return add(read(high), -self.below)
        return self.x

    def position(self, support: Support) -> Factored:
        """Its place on the scale of `along`."""
        match bounded(support):
            case True, True:
                return logarithm(self.above / self.below)
            case True, False:
                return logarithm(self.above)
            case False, True:
                return -logarithm(self.below)
        return atom("call", self.x, label="asinh", positive=False) ** 1

    def reader(self, support: Support) -> Reader:
        """For formulas in x."""
        return Reader({x: self.point(support)}, partial(_read_integral, support, self))


#: The inputs of a module's formulas.
INPUT = Location(
    atom("variable", label="x", positive=False) ** 1,
    atom("variable", label="above") ** 1,
    atom("variable", label="below") ** 1,
)


def along(support: Support) -> tuple[Location, Factored]:
    """The point at POSITION, on a scale that makes the support the whole line; and dx/ds there."""
    if any(end.has(sp.Piecewise) for end in support):
        raise NoRule("there is no numerical rule for an integral over a support given in pieces")
    grown = exp(POSITION)
    match bounded(support):
        case True, True:
            width, (share, rest) = assumed(Reader({})(support[1] - support[0])), odds_pair(grown)
            return Location(ZERO, width * share, width * rest), width * share * rest
        case True, False:
            return Location(ZERO, grown, ZERO), grown
        case False, True:
            return Location(ZERO, ZERO, grown**-1), grown**-1
    point = atom("call", POSITION, label="sinh", positive=False) ** 1
    return Location(point, ZERO, ZERO), summed([grown, grown**-1]) / 2


def has_kinks(formula: Expr) -> bool:
    return bool(formula.has(sp.Piecewise, *_KINKS))


def integrand_of(formula: Expr, variable: Expr, support: Support) -> Factored:
    """An integrand over the support as one over the whole line, in POSITION."""
    # Derivatives taken under the integral sign would miss the motion of a joint.
    joints = [*formula.atoms(*_KINKS), *(c for p in formula.atoms(sp.Piecewise) for _, c in p.args)]
    if any(joint.has(variable) and joint.free_symbols - {variable} for joint in joints):
        raise NoRule("there is no rule for an integral whose pieces meet at a parameter; give the cdf")
    at, stretch = along(support)
    inner = Reader({variable: at.point(support)}, partial(_read_integral, support, at))
    return settled(inner(sp.piecewise_fold(formula))) * stretch


def _read_integral(support: Support, at: Location, integral: Expr) -> Factored:
    """The integral of a positive function from an end of the support to x, or over all of it."""
    low, high = support
    routines = {
        (low, x): "log_lower_integral",
        (x, high): "log_upper_integral",
        (low, high): "log_whole_integral",
    }
    variable, *ends = integral.limits[0]
    if isinstance(integral, sp.Sum):
        raise NoRule("there is no numerical rule for Sum in a continuous law")
    if integral.limits[1:] or tuple(ends) not in routines or x in integral.function.free_symbols - {variable}:
        raise NoRule("there is no numerical rule for an integral, unless it runs over the support or up to x")
    integrand = integrand_of(integral.function, variable, support)
    return numerical(routines[ends[0], ends[1]], integrand, at.position(support) if x in ends else ZERO)
