"""A side that is one decimal numeral. It holds if the truth rounds to it, and is never proved."""

from __future__ import annotations

from dataclasses import replace
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

import sympy as sp
from flint import arb, ctx

from lawsmith.common.messages import Argument, Digits, Message, joined
from lawsmith.derivations.claims import Claim
from lawsmith.derivations.claims.decimals import Rounded
from lawsmith.derivations.claims.statements import Equation, Inequality
from lawsmith.derivations.laws.symbols import Expr
from lawsmith.verification.numeric.comparison import numeral
from lawsmith.verification.reference.evaluator import evaluate, real_part
from lawsmith.verification.reference.outcomes import Point, Value
from lawsmith.verification.reference.roots import refined
from lawsmith.verification.sampling.points import Space, free_symbols
from lawsmith.verification.verdicts import Decide, FormulaText, Verdict, Witness

_METHOD = "rounding"
#: The truth is taken at so many points, to this many digits beyond the numeral's.
_POINTS, _MORE_DIGITS = 3, 8
#: A float with more digits than this was computed, and may be off by this share after a few roundings.
_TYPED_DIGITS, _FLOAT_ERROR = 14, sp.Rational(1, 2**48)
#: The truth must be known to this share of the last place, or a near tie could be called either way.
_KNOWN = sp.Rational(1, 10**4)
#: Within this share of the last place, the truth is taken to be the numeral itself.
_SAME = sp.Rational(1, 10**6)
#: A root is found to more bits than the judge of equations compares.
_ROOT_BITS = 160


def judge_numeral(claim: Claim, seed: int, decide: Decide) -> Verdict:
    printed = next((each for each in claim.decimals if each.value == claim.rhs), claim.decimals[0])
    true = claim.lhs if printed.value == claim.rhs else claim.rhs
    exact = Claim(claim.id, claim.model, true, printed.value, claim.where)
    space = Space((true,), claim.model, claim.where, seed)
    points = space.typical(_POINTS if space.symbols or space.sampled else 1)
    outcomes = [(point, evaluate(true, point, printed.digits + _MORE_DIGITS)) for point in points]
    values = [(point, found) for point, found in outcomes if isinstance(found, Value) and found.is_real]
    if not values:
        verdict = decide(exact, seed)
        return _confirmed(printed, "the true value is {number}") if verdict.holds else verdict
    low, high = _range(printed)
    if any(_rational(found.ball.real.rad()) > _KNOWN * (high - low) for _, found in values):
        unsure = Message("the true value is not known to the {n} digits printed", n=printed.digits)
        return Verdict("undecided", _METHOD, unsure)
    for point, found in values:
        if _rational(found.ball.real.upper()) < low or _rational(found.ball.real.lower()) > high:
            return _refuted(decide(exact, seed), printed, space, point, [each for _, each in values], found)
    point, found = values[0]
    everywhere = _everywhere(exact, printed, space, point, seed, decide)
    if everywhere is not None:
        return everywhere
    if abs(_rational(found.ball.real.mid()) - printed.value) <= _SAME * printed.unit:
        return _confirmed(printed, "the true value is {number}, to the digits compared")
    shown = Digits(numeral(found, printed.digits + 3))
    if printed.was_float and (printed.digits == 1 or (2 * printed.value).is_integer):
        doubt = (
            "the true value {true} rounds to {number}, but Python does not keep whether that is a rounded"
            " number or the fraction {fraction}; write it as a string, or with sp.Rational"
        )
        said = Message(doubt, true=shown, number=Digits(printed.text), fraction=Digits(str(printed.value)))
        return Verdict("undecided", _METHOD, said)
    return _confirmed(printed, "the true value {true} rounds to {number}", true=shown)


def _confirmed(printed: Rounded, wording: str, true: Argument = "") -> Verdict:
    reason = Message(wording, number=Digits(printed.text), true=true)
    digits = min(printed.digits, _TYPED_DIGITS) if printed.was_float else printed.digits
    return Verdict("confirmed", _METHOD, reason, digits)


def _range(printed: Rounded) -> tuple[Expr, Expr]:
    """The values that it stands for, with both ends, since a tie may be rounded either way."""
    value, half = printed.value, printed.unit / 2
    if printed.was_float and printed.digits > _TYPED_DIGITS:
        half = max(half, abs(value) * _FLOAT_ERROR)
    outward = 2 * half if printed.dotted else half
    return (
        (value - outward, value + half) if printed.text.startswith("-") else (value - half, value + outward)
    )


def _rational(exact: arb) -> Expr:
    mantissa, exponent = exact.man_exp()
    return sp.Integer(int(mantissa)) * sp.Integer(2) ** int(exponent)


def _everywhere(
    claim: Claim, printed: Rounded, space: Space, point: Point, seed: int, decide: Decide
) -> Verdict | None:
    """What speaks against the numeral at other values of the symbols; None if nothing does."""
    if not (space.movable or space.sampled):
        return None
    if not space.sampled and all(isinstance(value, Fraction) for value in point.values.values()):
        there = claim.lhs.subs({s: sp.Rational(point.values[s]) for s in free_symbols(claim.lhs)})
        constant = decide(replace(claim, rhs=there), seed)
        if constant.verdict != "refuted":
            return None if constant.holds else constant
    low, high = _range(printed)
    for smaller, larger in ((low, claim.lhs), (claim.lhs, high)):
        found = decide(Inequality(claim.id, claim.model, smaller, larger, claim.where), seed)
        if not found.holds:
            varies = Message("the true value varies, and must round to {n}", n=Digits(printed.text))
            return replace(found, reason=joined([varies, found.reason], ": "))
    return None


def _refuted(
    exact: Verdict, printed: Rounded, space: Space, point: Point, values: list[Value], found: Value
) -> Verdict:
    """The refutation of the exact equality, which has passed every check, in terms of the rounding."""
    if exact.holds:
        return Verdict("undecided", _METHOD, "two evaluations of the true value differ")
    if exact.verdict != "refuted":
        return exact
    digits = printed.digits + _MORE_DIGITS
    witness = Witness(space.named(point), printed.text, numeral(found, digits))
    rounded = {_to_digits(numeral(each, digits), printed.digits) for each in values}
    if len(rounded) > 1:
        return Verdict("refuted", _METHOD, "the true value is no constant", witness=witness)
    (right,) = rounded
    reason = Message("the true value rounds to {right}, not {n}", right=Digits(right), n=Digits(printed.text))
    if 0 < (_rational(found.ball.real.mid()) - printed.value) * sp.sign(printed.value) < printed.unit:
        reason = joined([reason, "the digits were cut off, and not rounded"])
    mantissa, _, power = right.partition("e")
    shown = FormulaText(right, rf"{mantissa} \times 10^{{{int(power)}}}" if power else right)
    # Only a truth without symbols is known to be this number everywhere.
    if space.movable or space.sampled:
        return Verdict("refuted", _METHOD, reason, witness=witness)
    edit = Message("write {right}", right=Digits(right))
    return Verdict("refuted", _METHOD, reason, witness=witness, correction=shown, edit=edit)


def _to_digits(text: str, digits: int) -> str:
    return str(Context(digits, ROUND_HALF_EVEN).create_decimal(Decimal(text))).lower()


def with_exact_root(claim: Equation, printed: Rounded) -> Equation | None:
    """`x = 0.69` with the true solution in the numeral's place, if there is one that rounds to it."""
    unknown = claim.unknown
    if claim.printed not in (unknown - printed.value, printed.value - unknown):
        return None
    # The solution at one point will do, since the equation that is made of it is judged at all.
    points = Space((claim.true, unknown), claim.model, claim.where).typical(1)
    if not points:
        return None
    low, high = (Fraction(end.p, end.q) for end in _range(printed))

    def at(share: arb) -> Fraction:
        exact = _rational(share.mid())
        return low + (high - low) * Fraction(exact.p, exact.q)

    def value(share: arb) -> arb:
        return real_part(evaluate(claim.true, points[0].moved({unknown: at(share)}), 12))

    if not value(arb(0)) * value(arb(1)) < 0:
        return None
    with ctx.workprec(2 * _ROOT_BITS):
        root = at(refined(value, arb(0), arb(1), _ROOT_BITS))
    return replace(claim, printed=unknown - sp.Rational(root))
