"""The two sides of a claim about series at one point after another, with effort that follows the findings."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp

from lawsmith.common.messages import kinds
from lawsmith.derivations.laws.models import Model
from lawsmith.verification.numeric.boundaries import has_hidden_branches
from lawsmith.verification.numeric.comparison import AGREEING_DIGITS, Comparison, compare, in_time
from lawsmith.verification.numeric.cross_checks import mass_objection, takes_mean
from lawsmith.verification.reference.outcomes import Diverges, Point, Undefined, Unknown, Value
from lawsmith.verification.reference.sums.growth import GROWING
from lawsmith.verification.reference.sums.summation import Summation
from lawsmith.verification.series.closed_forms import ClosedClaim

#: The digits that make an agreement, for a single and for a nested series.
_NEED, NEED_NESTED = AGREEING_DIGITS, 8
#: The digits of a first look at a costly series, which is enough to see most errors.
ROUGH_DIGITS = 3
#: The digits of a closer look at an agreement, and more than any agreement can have.
_CLOSE_DIGITS, _UNREACHABLE = 45, 10**7
#: The terms for one sum: in a quick look, as a rule, for sums of sums, and at a second try.
BRIEF, _FULL, _COSTLY, _PATIENT = Summation(4e3), Summation(2e4), Summation(5e4), Summation(4e5)
#: A second summation adds this many terms first, or fewer of a sum of sums, and seeks this many digits
#: beyond those that the sides share.
_HEAD, _HEAD_COSTLY, _DIGITS_BEYOND = 100, 10, 5
#: CPU time, which ends a sum whose terms are slower than their count suggests.
_SECONDS_A_POINT = 6.0
#: A second summation takes more terms, and a refutation waits for it.
_SECONDS_TO_REPEAT = 15.0
#: After this many points that used up their terms, the others get few.
_PATIENCE = 4
_CASES = (sp.Abs, sp.sign, sp.Piecewise, sp.Max, sp.Min, sp.Heaviside)


class PlainlyWrong(Exception):
    """Ends a survey early: analytic functions that differ at generic points agree on no open set."""


class SeriesSides:
    def __init__(self, closed: ClosedClaim, costly: bool) -> None:
        claim, space, lhs, rhs, nested = closed
        #: The law whose quadrature must check itself, if the true side needs one.
        law = space.model
        self._law = law if isinstance(law, Model) and takes_mean(law, claim.lhs) else None
        self._lhs, self._rhs, self._costly = lhs, rhs, costly
        self._need = NEED_NESTED if nested else _NEED
        self._digits = self._need + (4 if nested and not costly else 1)
        self._analytic = not sp.Tuple(lhs.expr, rhs.expr).has(*_CASES) and not has_hidden_branches(space)
        self._agreed = self._unsettled = 0
        self._was_repeated = False
        #: Whether a failure was seen that other exponents might mend: no pole, and no exponential growth.
        self._marginal = False
        #: The points at which both sides have values, and differ.
        self.mismatches: list[Comparison] = []
        #: Those at which the left side has a value, and the right side diverges.
        self.divergences: list[Comparison] = []

    def __call__(self, point: Point) -> Comparison:
        found = self.roughly(point) if self._costly and not self._agreed else None
        if found is None or (found.status == "unknown" and found.digits >= ROUGH_DIGITS):
            found = self._at(point, self._digits, self._need)
        if found.status == "agree" and self._law and (objection := mass_objection(self._law, point)):
            found = Comparison(point, Unknown(objection), found.claimed, "unknown")
        self._agreed += found.status == "agree"
        self._unsettled += found.status == "unknown"
        if found.fails and not isinstance(found.claimed, Undefined):
            self._marginal |= GROWING not in kinds(getattr(found.claimed, "reason", ""))
        if isinstance(found.true, Value) and isinstance(found.claimed, Diverges):
            self.divergences.append(found)
        if found.is_mismatch:
            self._note_mismatch(found)
        return found

    @property
    def is_promising(self) -> bool:
        """Whether the points so far leave room for a region that exponents bound."""
        return self._agreed > 0 or not self._analytic or (self._marginal and not self.mismatches)

    def roughly(self, point: Point) -> Comparison:
        """A comparison that can show a difference, but never an agreement."""
        return self._at(point, ROUGH_DIGITS, _UNREACHABLE)

    def briefly(self, point: Point) -> Comparison:
        """A rough comparison from few terms, which is enough to see that a series diverges."""
        return self._at(point, ROUGH_DIGITS, _UNREACHABLE, BRIEF)

    def patiently(self, point: Point) -> Comparison:
        """A rough comparison from as many terms as there is time for."""
        return self._at(point, ROUGH_DIGITS, _UNREACHABLE, _PATIENT)

    def doubt(self, point: Point) -> bool:
        """Whether an agreement fails at more digits. It is looked into once the sides differ elsewhere."""
        digits = 2 * self._digits if self._costly else _CLOSE_DIGITS
        return bool(self.mismatches) and self._at(point, digits, self._need).is_mismatch

    def sharpened(self, found: Comparison) -> Comparison:
        """The same comparison with as many digits as a witness should have, if they can be had."""
        again = self._at(found.point, self._digits if self._costly else _NEED, self._need)
        return found if again.status == "unknown" else again

    def _note_mismatch(self, found: Comparison) -> None:
        self.mismatches.append(found)
        real = len({side.is_real for side in (found.true, found.claimed) if isinstance(side, Value)}) == 1
        # Beside a difference in the later digits, an agreement is only a difference too small to show.
        fading = any(other.digits >= ROUGH_DIGITS for other in self.mismatches)
        enough = len(self.mismatches) >= (2 if self._costly else 3)
        if self._analytic and real and enough and (fading or not self._agreed):
            raise PlainlyWrong

    def _at(self, point: Point, digits: int, need: int, rule: Summation | None = None) -> Comparison:
        usual = BRIEF if self._unsettled >= _PATIENCE + self._agreed else _COSTLY if self._costly else _FULL
        found = self._by(rule or usual, point, digits, need)
        # For a sum of sums one repeated difference must do, since each takes seconds.
        established = self._costly and self._was_repeated
        return self._repeated(found, digits) if found.is_mismatch and not established else found

    def _repeated(self, found: Comparison, digits: int) -> Comparison:
        """A difference counts only if the sums, accelerated from later terms, give the same two values."""
        rule = replace(_PATIENT, head=_HEAD_COSTLY if self._costly else _HEAD)
        again = self._by(rule, found.point, min(digits, found.digits + _DIGITS_BEYOND), _UNREACHABLE)
        pairs = (found.true, again.true), (found.claimed, again.claimed)
        if again.is_mismatch and all(compare(found.point, *pair).status != "differ" for pair in pairs):
            self._was_repeated = True
            return found
        doubt = Unknown("the sides seem to differ, but a second summation does not repeat it")
        return Comparison(found.point, found.true, doubt, "unknown")

    def _by(self, rule: Summation, point: Point, digits: int, need: int) -> Comparison:
        def sides(point: Point) -> Comparison:
            true = self._lhs.at(point, max(digits, self._digits), rule)
            if isinstance(true, Unknown):
                return Comparison(point, true, true, "unknown")
            if isinstance(true, Value):
                return compare(point, true, self._rhs.at(point, digits, rule), need)
            # The claim fails here whatever the series is worth.
            claimed = self._rhs.at(point, min(digits, NEED_NESTED), BRIEF)
            return Comparison(point, true, claimed, "differ" if isinstance(claimed, Value) else "void")

        return in_time(_SECONDS_TO_REPEAT if rule.head else _SECONDS_A_POINT, sides, point)
