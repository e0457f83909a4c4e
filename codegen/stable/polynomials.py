"""Sums of products, read as polynomials whose variables are powers of atoms."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import product as cartesian
from typing import TypeAlias

from flint import fmpq, fmpq_mpoly_ctx

from lawsmith.codegen.stable.products import ONE, Atom, Factored, atom, collected, product

Terms: TypeAlias = tuple[Factored, ...]

#: Larger polynomials are left as they stand: they are slow to factor, and make long code.
_MOST_TERMS, _HIGHEST_DEGREE, _HIGHEST_POWER = 200, 40, 6


def is_unit(part: Atom) -> bool:
    """Whether the reciprocal of this atom evidently lies between 0 and 1."""
    return part.kind == "exp" and part.arg.sign > 0


def cleared(terms: Terms) -> tuple[Factored, Terms]:
    """A common factor, and the terms without it, in which each variable has powers from 0 up."""
    parts = sorted({part for term in terms for part in term.atoms})
    common = product(1, [(p, (max if is_unit(p) else min)(t.power_of(p) for t in terms)) for p in parts])
    return common, collected(term / common for term in terms)


def variables(terms: Terms) -> dict[Atom, Fraction]:
    """For each atom of cleared terms, the power of it that serves as a variable."""
    steps = {}
    for part in sorted({part for term in terms for part in term.atoms}):
        powers = [term.power_of(part) for term in terms]
        scale = math.lcm(*(power.denominator for power in powers))
        step = Fraction(
            math.gcd(*(int(power * scale) for power in powers)) if part.kind == "exp" else 1, scale
        )
        steps[part] = -step if is_unit(part) else step
    return steps


def factored(terms: Terms) -> tuple[Factored, list[tuple[Terms, int]]]:
    """A sum as a product, times powers of irreducible sums."""
    common, terms = cleared(terms)
    steps = variables(terms)
    table = {tuple(int(t.power_of(p) / step) for p, step in steps.items()): t.coefficient for t in terms}
    if len(terms) < 2 or max(map(max, table)) > _HIGHEST_DEGREE:
        return common, [(terms, 1)]
    ring = fmpq_mpoly_ctx.get(("v", len(steps)), "lex")
    scale, found = ring.from_dict({k: fmpq(c.numerator, c.denominator) for k, c in table.items()}).factor()
    factors = [
        (
            collected(
                product(
                    Fraction(int(c.p), int(c.q)),
                    [(p, step * int(k)) for (p, step), k in zip(steps.items(), powers, strict=True)],
                )
                for powers, c in factor.terms()
            ),
            int(multiplicity),
        )
        for factor, multiplicity in found
    ]
    return common * Fraction(int(scale.p), int(scale.q)), factors


def expanded(terms: Terms, relation: Callable[[Atom], Sequence[Factored] | None]) -> tuple[Factored, Terms]:
    """A common factor and new terms, with each atom that has a relation multiplied out once.

    The relation of an exp atom stands for its reciprocal.
    """
    common, terms = cleared(terms)
    result: list[Factored] = []
    for term in terms:
        choices: list[Sequence[Factored]] = []
        for part, power in term.factors:
            step = -1 if part.kind == "exp" else 1
            count = int(power / step)
            if 0 < count <= _HIGHEST_POWER and (parts := relation(part)):
                choices += [parts] * count
                term /= part ** (step * count)
        if len(result) + math.prod(map(len, choices)) > _MOST_TERMS:
            return common, terms
        result += [math.prod(chosen, start=term) for chosen in cartesian(*choices)]
    return common, collected(result)


def by_power(terms: Terms, part: Atom, step: Fraction) -> list[list[Factored]]:
    """The coefficients of 1, v, v**2, ... where v is part**step."""
    degrees = [int(term.power_of(part) / step) for term in terms]
    rows: list[list[Factored]] = [[] for _ in range(max(degrees) + 1)]
    for term, degree in zip(terms, degrees, strict=True):
        rows[degree].append(term / part ** (step * degree))
    return rows


def gaps(part: Atom) -> tuple[Factored | None, Factored | None]:
    """The distances from a parameter to its lower and upper bounds, as positive atoms."""
    low, high = part.bounds
    above = None if low is None else atom("sum", *collected([part**1, ONE * -low])) ** 1 if low else part**1
    below = None if high is None else atom("sum", *collected([ONE * high, -(part**1)])) ** 1
    if below is not None and not high:
        below = atom("assumed", -(part**1)) ** 1
    return above, below


def rebased(
    rows: list[list[Factored]],
    bounds: tuple[Fraction | None, Fraction | None],
    ends: Sequence[Factored | None],
) -> Iterator[list[tuple[Factored, Terms]]]:
    """A polynomial in v in each basis that is positive between the bounds, as (basis, coefficient) pairs.

    `ends` holds v - low and high - v. The bases are the powers of either, and Bernstein's, which mixes both.
    """
    (low, high), (above, below) = bounds, ends
    one, zero = Fraction(1), Fraction(0)
    # Each choice writes v and 1 as combinations of two positive quantities.
    choices = []
    if low is not None and above is not None:
        choices.append((ONE, above, (low, one), (one, zero)))
    if high is not None and below is not None:
        choices.append((ONE, below, (high, -one), (one, zero)))
        if low is not None and above is not None:
            unit = 1 / (high - low)
            choices.append((below, above, (low * unit, high * unit), (unit, unit)))
    degree = len(rows) - 1
    for first, second, value, identity in choices:
        columns: list[list[Factored]] = [[] for _ in rows]
        for power, row in enumerate(rows):
            weights = [one]
            for left, right in [value] * power + [identity] * (degree - power):
                weights = [
                    left * a + right * b for a, b in zip([*weights, zero], [zero, *weights], strict=True)
                ]
            for column, weight in zip(columns, weights, strict=True):
                column += [term * weight for term in row]
        pairs = [(first ** (degree - j) * second**j, collected(column)) for j, column in enumerate(columns)]
        yield [(basis, coefficient) for basis, coefficient in pairs if coefficient]
