"""Numbers for far tails, where no precision is enough.

In `1 - (1 - exp(-1e30))**a` everything that matters lies 1e30 digits behind the point. So a number is kept as

    coefficient * atom1**p1 * atom2**p2 * ... * exp(rest)

with an exact coefficient and exact exponents. An atom is a positive quantity known by its logarithm, and
`rest` is small. Leading parts then cancel exactly and leave the small parts behind, in full. Every step
encloses the true value, as in ball arithmetic; a cancellation that goes unnoticed only widens the ball.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TypeAlias
from weakref import WeakValueDictionary

from flint import acb, arb, ctx, fmpq

from lawsmith.derivations.numerics import plain
from lawsmith.derivations.numerics.plain import NAN, ONE, ZERO, Number, ball

#: A term whose logarithm lies this far below another's goes into the `rest`.
_GAP = 12
#: Below this logarithm a `rest` is itself scaled, since a ball could no longer hold its digits.
_FAR = -(2**40)
#: Encloses the relative size of what an expansion in such a `rest` leaves out.
_NEGLIGIBLE = arb(0, arb(2) ** -(2**30))


class Magnitude:
    """A positive quantity. Equal atoms are one object, so that they cancel."""

    __slots__ = ("__weakref__", "log", "logarithm", "rational", "terms")

    def __init__(self, log: Number) -> None:
        self.log = log
        #: The logarithm as a scaled number; for exp(m) it is m itself.
        self.logarithm: Number = None
        self.rational: Number = None
        #: The summands, if this atom stands for a sum.
        self.terms: list[Scaled] | None = None


Powers: TypeAlias = dict[Magnitude, Number]
_MAGNITUDES: WeakValueDictionary[Hashable, Magnitude] = WeakValueDictionary()


class Scaled:
    __slots__ = ("_level", "coefficient", "powers", "rest")

    def __init__(self, coefficient: Number, powers: Powers, rest: Number = None) -> None:
        self.coefficient, self.powers, self.rest = coefficient, powers, rest
        self._level: Number = None

    def level(self) -> Number:
        """The logarithm of the size of the leading part."""
        if self._level is None:
            level = arb(abs(self.coefficient)).log()
            for atom, exponent in self.powers.items():
                level += atom.log * exponent
            self._level = level
        return self._level

    def log_size(self) -> Number:
        return self.level() if self.rest is None else self.level() + ball(self.rest)

    def ball(self) -> Number:
        size = self.log_size().exp()
        return size if self.coefficient > 0 else -size

    def lead(self) -> Scaled:
        return self if self.rest is None else Scaled(self.coefficient, self.powers)


def _key(powers: Powers) -> Hashable:
    return frozenset((atom, str(exponent)) for atom, exponent in powers.items())


def named(key: Hashable, log: Number) -> Magnitude:
    key = (ctx.prec, key)
    atom = _MAGNITUDES.get(key)
    if atom is None:
        atom = _MAGNITUDES[key] = Magnitude(log)
    return atom


def _rational(value: Number, exponent: Number) -> Powers:
    if value == 1:
        return {}
    if value < 1:
        value, exponent = 1 / value, -exponent
    atom = named(str(value), arb(value).log())
    atom.rational = value
    return {atom: exponent}


def _merged(first: Powers, second: Powers, sign: int = 1) -> Powers:
    merged = dict(first)
    for atom, exponent in second.items():
        exponent = merged.get(atom, ZERO) + (exponent if sign > 0 else -exponent)
        if exponent:
            merged[atom] = exponent
        else:
            del merged[atom]
    return merged


def _made(coefficient: Number, powers: Powers, rest: Number) -> Number:
    """The canonical form: whole powers of rational atoms belong to the coefficient."""
    for atom in [a for a in powers if a.rational is not None]:
        k = int(powers[atom].floor())
        if k and abs(k) * atom.rational.height_bits() <= plain.EXACT_BITS:
            coefficient = coefficient * atom.rational**k
            powers = _merged(powers, {atom: fmpq(-k)})
    return Scaled(coefficient, powers, rest) if powers or rest is not None else coefficient


def load(value: Number) -> Number:
    if type(value) is Scaled:
        return value
    value = plain.load(value)
    if type(value) is not arb or not value.is_finite():
        return value
    if value.contains(0):
        return ZERO if value.is_zero() else value
    return Scaled(ONE if value > 0 else -ONE, {Magnitude(abs(value).log()): ONE})


def scaled(value: Number) -> Scaled | None:
    """The value in scaled form; None for zero, a ball around zero, or a complex number."""
    value = load(value)
    if type(value) is fmpq and value:
        return Scaled(value, {})
    return value if type(value) is Scaled else None


def is_far(value: Number) -> bool:
    return type(value) is Scaled and bool(value.level() < _FAR)


def blurred(value: Scaled, error: Number = _NEGLIGIBLE) -> Scaled:
    """The value times (1 + error), for the terms that an expansion leaves out."""
    return Scaled(value.coefficient, value.powers, _plus(value.rest, error))


def _small(value: Number) -> Number:
    """A number in the form that a `rest` takes."""
    if type(value) is fmpq and not value:
        return None
    return value if is_far(value) else ball(value)


def _plus(a: Number, b: Number) -> Number:
    if a is None or b is None:
        return b if a is None else a
    return _small(add(a, b)) if type(a) is Scaled and type(b) is Scaled else ball(a) + ball(b)


def expm1(rest: Number) -> Number:
    return blurred(rest) if type(rest) is Scaled else rest.expm1()


def _grown(coefficient: Number, powers: Powers, change: Number) -> Number:
    """The leading part times exp(change), for a change of any size."""
    change = None if change is None else _small(change)
    if change is None or type(change) is Scaled or abs(change) < 1:
        return _made(coefficient, powers, change)
    return _made(coefficient, {**powers, Magnitude(change): ONE}, None) if change.is_finite() else NAN


def mul(a: Number, b: Number) -> Number:
    if type(a) is fmpq and type(b) is fmpq:
        return a * b
    first, second = scaled(a), scaled(b)
    if first is None or second is None:
        return load(ball(a) * ball(b))
    coefficient, rest = first.coefficient * second.coefficient, _plus(first.rest, second.rest)
    return _made(coefficient, _merged(first.powers, second.powers), rest)


def _ratio(a: Scaled, b: Scaled) -> Scaled:
    return Scaled(a.coefficient / b.coefficient, _merged(a.powers, b.powers, -1), a.rest)


def _collected(leads: Iterable[Scaled]) -> list[Scaled]:
    """Leading parts with like ones added up and those that cancel gone."""
    groups: list[Scaled] = []
    for lead in leads:
        parts = [lead]
        if len(lead.powers) == 1:
            ((atom, exponent),) = lead.powers.items()
            if atom.terms is not None and exponent == 1:
                parts = [Scaled(t.coefficient * lead.coefficient, t.powers) for t in atom.terms]
        for part in parts:
            for i, group in enumerate(groups):
                if group.powers == part.powers:
                    groups[i] = Scaled(group.coefficient + part.coefficient, part.powers)
                    break
            else:
                groups.append(part)
    return [group for group in groups if group.coefficient]


def _joined(terms: list[Scaled], top: Scaled) -> Scaled | None:
    """Terms of like size as one atom, the same one whatever their order and common rational factor."""
    if len(terms) == 1:
        return terms[0]
    relative = sum(_ratio(term, top).ball() for term in terms)
    if not abs(relative) > 2**-_GAP:
        return None
    keys = [_key(term.powers) for term in terms]
    unit = abs(min(zip(keys, terms, strict=True), key=lambda pair: hash(pair[0]))[1].coefficient)
    if (relative > 0) != (top.coefficient > 0):
        unit = -unit
    parts = [Scaled(term.coefficient / unit, term.powers) for term in terms]
    key = frozenset((k, str(part.coefficient)) for k, part in zip(keys, parts, strict=True))
    atom = named(key, top.level() + (abs(relative) / abs(unit)).log())
    atom.terms = parts
    return Scaled(unit, {atom: ONE})


def _largest(terms: list[Scaled]) -> Scaled:
    top = terms[0]
    for term in terms[1:]:
        if _ratio(term, top).level().mid() > 0:
            top = term
    return top


def add(*terms: Number) -> Number:
    if all(type(term) is fmpq for term in terms):
        return plain.total(*terms)
    if any(type(term) is acb for term in terms):
        return plain.total(*map(ball, terms))
    known: list[Scaled] = []
    vague: list[Number] = []
    for term in terms:
        if (form := scaled(term)) is not None:
            known.append(form)
        elif not plain.is_zero(term):
            vague.append(term)
    leads = _collected(term.lead() for term in known)
    tails = [(term.lead(), expm1(term.rest)) for term in known if term.rest is not None]
    if not leads:
        left = [mul(lead, factor) for lead, factor in tails]
        if any(type(term) in (Scaled, fmpq) for term in left):
            return add(*left, *vague) if len(left) + len(vague) > 1 else left[0]
        return load(plain.total(ZERO, *left, *vague))
    top = _largest(leads)
    near = [lead for lead in leads if lead is top or not _ratio(lead, top).level().mid() < -_GAP]
    head = _joined(near, top)
    if head is None:
        head, near = top, [top]
    relative = None
    for lead in leads:
        if not any(lead is other for other in near):
            relative = _plus(relative, _small(_ratio(lead, head)))
    for lead, factor in tails:
        ratio = _ratio(lead, head)
        relative = _plus(
            relative, _small(mul(ratio, factor)) if is_far(ratio) or is_far(factor) else ratio.ball() * factor
        )
    for term in vague:
        relative = _plus(relative, term / head.ball())
    if relative is None or type(relative) is Scaled:
        return _made(head.coefficient, head.powers, relative and blurred(relative))
    if abs(relative) < 0.5:
        return _made(head.coefficient, head.powers, relative.log1p())
    return mul(head, 1 + relative)


def exp(value: Number) -> Number:
    form = scaled(value)
    if form is None:
        return _grown(ONE, {}, value) if type(value) is arb else plain.exp(value)
    if form.level() < -_GAP:
        return _grown(ONE, {}, form)
    powers: Powers = {}
    for part in _collected([form.lead()]):
        unit = Scaled(ONE, part.powers)
        if not (size := unit.ball()).is_finite():
            return NAN
        atom = named(("exp", _key(part.powers)), size)
        atom.logarithm = unit
        powers[atom] = part.coefficient
    return _grown(ONE, powers, None if form.rest is None else mul(form.lead(), expm1(form.rest)))


def log(value: Number) -> Number:
    form = scaled(value)
    if form is None or form.coefficient < 0:
        return load(plain.log(plain.load(value)))
    terms = [] if form.rest is None else [load(form.rest)]
    for atom, exponent in _merged(form.powers, _rational(form.coefficient, ONE)).items():
        if atom.logarithm is None:
            atom.logarithm = load(atom.log)
        terms.append(mul(exponent, atom.logarithm))
    return add(ZERO, *terms)


def power(base: Number, exponent: Number) -> Number:
    form = scaled(base)
    k = plain.whole(exponent)
    if form is None or type(exponent) is acb or k == 0 or (form.coefficient < 0 and k is None):
        return load(plain.power(plain.load(base), plain.load(exponent)))
    if type(exponent) is not fmpq:
        return exp(mul(exponent, log(base))) if k is None else power(base, fmpq(k))
    powers = {atom: p * exponent for atom, p in form.powers.items()}
    if k is not None and abs(k) * form.coefficient.height_bits() <= plain.EXACT_BITS:
        coefficient = form.coefficient**k
    else:
        coefficient = -ONE if form.coefficient < 0 and k is not None and k % 2 else ONE
        powers = _merged(powers, _rational(abs(form.coefficient), exponent))
    if form.rest is None:
        return _made(coefficient, powers, None)
    change = mul(form.rest, exponent) if type(form.rest) is Scaled else form.rest * exponent
    return _grown(coefficient, powers, change)
