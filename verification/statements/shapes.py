"""Claims on the shapes of a density or a hazard.

One point shows that a shape can occur, and one refutes that a shape always occurs; both are searched for.
That a shape cannot occur is held only on a ground: an end of the support that always slopes the wrong way.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
import sympy as sp

from lawsmith.common.messages import Digits, Message, equated, joined
from lawsmith.derivations.claims.statements import SKEWS, SLOPE_PATTERNS, Shape
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.probing import numeral
from lawsmith.derivations.laws.symbols import Expr, x
from lawsmith.derivations.numerics.floats import Array
from lawsmith.derivations.properties.shapes import Curve, curve_name, log_slope, name_of
from lawsmith.verification.compounds import all_of
from lawsmith.verification.reference.features import is_closed, parts
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.statements import skews
from lawsmith.verification.statements.profiles import CELLS, FINE_CELLS, Profile, Scan, rise, without_impulses
from lawsmith.verification.statements.search import FEWEST_ROWS, Rows, affordable, descents, short
from lawsmith.verification.statements.traces import Mark, ProfileTrace, spread
from lawsmith.verification.verdicts import Verdict, Witness

_METHOD = "shape search"
_NO_POINT = Verdict("undecided", _METHOD, "no point of the stated region was found")
#: Rows traced in balls for each pattern that doubles show: in one batch, and in all.
_TRIES_A_BATCH, _MOST_TRIES = 2, 12
#: Rows traced for a claim about all points, or for the ends; fewer if the slope takes an integral.
_TRACED, _TRACED_COSTLY = 20, 5
#: An end is against a shape only if the first share of the traces settle there. A claim about all points is
#: not confirmed if the second share could not be told, even if all of those are extreme.
_ENOUGH, _DOUBTFUL = 0.8, 0.5
#: A row is ordinary if no position lies further than this from the typical one, a factor of about 12.
_ORDINARY = 2.5
#: The reference confirms so many runs of one sign, which is more than any shape has.
_MOST_RUNS = 6


def judge_shape(claim: Shape, seed: int) -> Verdict:
    law = claim.model
    assert isinstance(law, Model)
    if set(claim.shapes) & set(SKEWS) and (law.is_discrete or law.is_defective):
        reason = "a skew is judged by quantiles, which needs a continuous law of total mass 1"
        return Verdict("undecided", _METHOD, reason)
    judge = _Judge(claim, seed)
    if judge.profile.fixes_x:
        return Verdict("undecided", _METHOD, "a shape needs a range of x, not one value")
    return judge.always() if claim.always else judge.possible()


def _log_slope(model: Model, of: Curve) -> Expr:
    """In its shortest form. It rests on a rewrite, so a trace checks it against the true curve."""
    forms = [log_slope(model, of)]
    if of == "hazard" and not model.is_discrete:
        forms.append(differentiate(model.logarithm(joined_powers(model.factored_pdf / model.sf)), x))
    return without_impulses(min(forms, key=lambda form: len(parts(form))))


def _codes(margins: Array) -> Array:
    """For each row, the number of runs of one sign, with the sign of the first."""
    signs, columns = np.nan_to_num(np.sign(margins)), np.arange(margins.shape[1])
    filled = np.take_along_axis(signs, np.maximum.accumulate(np.where(signs != 0, columns, 0), axis=1), 1)
    first = signs[np.arange(len(signs)), (signs != 0).argmax(axis=1)]
    return np.asarray(first * (1 + (filled[:, 1:] * filled[:, :-1] < 0).sum(axis=1)))


def _pattern(code: float) -> str:
    return (("+-" if code > 0 else "-+") * int(abs(code)))[: int(abs(code))]


def _signs(pattern: str) -> list[int]:
    return [1 if sign == "+" else -1 for sign in pattern]


class _Judge:
    def __init__(self, claim: Shape, seed: int) -> None:
        assert isinstance(claim.model, Model)
        model, where = claim.model, claim.where
        for part in sp.And.make_args(claim.where):
            if isinstance(part, sp.Eq) and part.lhs in model.params and not part.rhs.has(part.lhs, x):
                model, where = model.substituted({part.lhs: part.rhs}), where.xreplace({part.lhs: part.rhs})
        self.claim, self.model, self.curve = claim, model, curve_name(model, claim.of)
        change = rise(model.pdf) if claim.of == "pdf" else rise(model.pdf, model.sf)
        if model.is_discrete:
            change, where = None, sp.And(where, x < model.support[1])
        self.profile = Profile(_log_slope(model, claim.of), model, where, seed, change)
        self.domain = self.profile.domain
        self._traced = _TRACED if is_closed(self.profile.expr) else _TRACED_COSTLY
        self._seen: list[tuple[Rows, Array]] = []
        self._traces: dict[bytes, ProfileTrace | None] = {}

    @cached_property
    def skews(self) -> skews.Skews:
        return skews.Skews(self.model, self.domain)

    def possible(self) -> Verdict:
        if not len(self.domain.drawn(FEWEST_ROWS)):
            return _NO_POINT
        judged = (self._skew(s) if s in SKEWS else self._shape(SLOPE_PATTERNS[s]) for s in self.claim.shapes)
        found = [replace(verdict, id=shape) for shape, verdict in zip(self.claim.shapes, judged, strict=True)]
        whole = all_of(found)
        examples = joined(joined([verdict.id, verdict.reason], " ") for verdict in found)
        reason = Message("the {curve} is {examples}", curve=self.curve, examples=examples)
        return replace(whole, reason=reason) if whole.holds else whole

    def _skew(self, shape: str) -> Verdict:
        if found := self.skews.example(shape):
            bowley = Message(" (Bowley's coefficient {value:.3f})", value=found[1][0])
            reason = joined([self._at(found[0]), "" if shape == "symmetric" else bowley], "")
            return Verdict("confirmed", _METHOD, reason)
        ground = None
        if shape == "symmetric":
            ground = self.skews.never_symmetric()
        elif not self.domain.symbols and (point := self.domain.point(np.empty(0))):
            ground = point, Message("it has no free parameter")
        if ground and (exact := self.skews.refutes((shape,), ground[0])) is not None:
            hint = ' (of a plot, claim "nearly symmetric")' if shape == "symmetric" else ""
            reason = Message(
                "the density is never {shape}: {why}{hint}", shape=shape, why=ground[1], hint=hint
            )
            return self._refuted(reason, ground[0], shape, skews.name_of(exact))
        return Verdict(
            "undecided", _METHOD, "a search found no point with that skew, which does not rule it out"
        )

    def _shape(self, pattern: str) -> Verdict:
        signs = _signs(pattern)

        def scores(scan: Scan, codes: Array) -> list[Array]:
            missing = np.array(
                [len(pattern) - abs(c) if _pattern(c) in pattern else len(pattern) for c in codes]
            )
            if len(pattern) > 1:
                ends = [-signs[end] * scan.at_end(end) for end in (0, -1)]
                return [2 * missing + scan.dips.min(axis=1).clip(0, 1), *ends]
            wrong = [-scan.least(sign, body) for sign in signs or [1, -1] for body in (False, True)]
            return wrong if signs else [np.maximum(wrong[0], wrong[2])]

        for trace in self._suspects(scores, lambda found: found == pattern):
            if self._shows(trace, pattern):
                return Verdict("confirmed", _METHOD, self._at(trace.point))
        rows, codes = self._all_seen()
        partial = [row for row, code in zip(rows, codes, strict=True) if _pattern(code) in pattern]
        for trace in self._traces_of(spread(partial, _MOST_TRIES)):
            if self._shows(trace, pattern):
                return Verdict("confirmed", _METHOD, self._at(trace.point))
        reason = Message(
            "a search of {n} points did not find that shape, which does not rule it out", n=len(rows)
        )
        found = self._excluded(pattern, rows, codes) or Verdict("undecided", _METHOD, reason)
        if apparent := self._apparent(rows, pattern):
            # In fairness to the author, who has most likely described a plot.
            remark = Message("a plot can look so, as {at}, with the turn far out", at=self._at(apparent))
            return replace(found, reason=joined([found.reason, remark]))
        return found

    def _apparent(self, rows: Rows, pattern: str) -> Point | None:
        """A point at which the body of the law has the pattern."""
        rows = rows[: self._traced**2]
        scan = self.profile.scan(rows)
        inside = (scan.positions > scan.body[:, :1]) & (scan.positions < scan.body[:, 1:])
        codes = _codes(np.where(inside, scan.margins, np.nan))
        fitting = (row for row, code in zip(rows, codes, strict=True) if code and _pattern(code) == pattern)
        return next(filter(None, map(self.domain.point, fitting)), None)

    def _excluded(self, pattern: str, rows: Rows, codes: Array) -> Verdict | None:
        """A refutation, if the only point has another shape or one end always slopes against the pattern."""
        if not self.domain.symbols:
            only = next(self._traces_of(rows), None)
            if only is None or not self._lacks(only, [pattern]):
                return None
            reason = Message("the {curve} is {true}", curve=self.curve, true=name_of(only.pattern))
            return self._refuted(reason, only.point, name_of(pattern), name_of(only.pattern))
        grounds = (self._against(end, pattern[end], rows, codes) for end in ((0, -1) if pattern else ()))
        return next(filter(None, grounds), None)

    def _against(self, end: int, sign: str, rows: Rows, codes: Array) -> Verdict | None:
        """A refutation, if the slope at this end has the other sign wherever it settles."""
        hopeful = [row for row, code in zip(rows, codes, strict=True) if _pattern(code)[end:][:1] == sign]
        tried = [*hopeful[:_MOST_TRIES], *spread(list(rows), self._traced), *spread(hopeful, self._traced)]
        against = []
        for trace in self._traces_of(tried):
            # Where a stated range ends, the slope depends on the scale, and so rules nothing out.
            if trace.is_cut(end):
                return None
            signs = [mark.sign for mark in trace.towards(end) if mark.sign]
            if signs and (trace.is_settled(end) or self._is_ordinary(trace.point)):
                if [signs[-1]] == _signs(sign):
                    return None
                against.append(trace)
        if len(against) < _ENOUGH * min(self._traced, len(rows)):
            return None
        first = min(against, key=lambda trace: self.domain.oddness(self.domain.row(trace.point)[None])[0])
        if not first.confirms(mark := _central(first, end)):
            return None
        does, should = ("falls", "rises") if sign == "+" else ("rises", "falls")
        said = f"the {self.curve} {does} at its {'upper' if end else 'lower'} end, at all {{n}} points tried"
        at = first.x_at(mark.position)
        true = Message(
            "it {does} at $x = {x}$", does=does, x=Digits(numeral(at.floor() if self.profile.whole else at))
        )
        return self._refuted(Message(said, n=len(against)), first.point, f"it {should} there", true)

    def always(self) -> Verdict:
        patterns = [SLOPE_PATTERNS[shape] for shape in self.claim.shapes if shape not in SKEWS]
        skewed = tuple(shape for shape in self.claim.shapes if shape in SKEWS)
        if not patterns:
            return self._always_skewed(skewed)

        def scores(scan: Scan, codes: Array) -> list[Array]:
            found = [scan.dips.min(axis=1)]
            for signs in map(_signs, filter(None, patterns)):
                found += [signs[end] * scan.at_end(end) for end in (0, -1)]
                found += [scan.least(signs[0], in_body=True)] if len(signs) == 1 else []
            return found

        def traces() -> Iterator[ProfileTrace]:
            yield from self._suspects(scores, lambda found: found not in patterns, skewed)
            yield from self._traces_of(spread(list(self._all_seen()[0]), self._traced))

        for trace in traces():
            if self._lacks(trace, patterns) and (
                not skewed or self.skews.refutes(skewed, trace.point) is not None
            ):
                return self._not_always(self._shortest(trace, patterns, skewed))
        if not self._seen:
            return _NO_POINT
        traced = list(filter(None, self._traces.values()))
        # A turn that is missing here may lie further out. One too many could not be confirmed.
        doubtful = [t for t in traced if not (t.is_resolved and any(t.pattern in each for each in patterns))]
        doubtful = [t for t in doubtful if not skewed or not t.is_resolved]
        short_of_a_turn = not skewed and any(
            t.pattern not in patterns and t.is_resolved and t.is_followed and self.domain.is_clear(t.point)
            for t in traced
        )
        untold = len(doubtful) >= (1 - _ENOUGH / 2) * len(traced)
        if short_of_a_turn or untold or any(self._is_ordinary(t.point) for t in doubtful):
            return Verdict("undecided", _METHOD, "at some points of the region the shape could not be told")
        said = (
            "the {curve} is {claimed} at {n} points of a search, {traced} of them followed into the far tails"
        )
        n, followed = len(self._all_seen()[0]), len(traced) - len(doubtful)
        reason = Message(said, curve=self.curve, claimed=self._claimed, n=n, traced=followed)
        more = [Message("{n} extreme ones could not be evaluated", n=len(doubtful))] if doubtful else []
        return Verdict("confirmed", _METHOD, joined([reason, *more]))

    def _always_skewed(self, shapes: tuple[str, ...]) -> Verdict:
        count, known, tries = 0, 0, _MOST_TRIES
        for rows, rough in self.skews.searched(shapes, against=True):
            wrong = np.logical_and.reduce([skews.contradicts(shape, rough) for shape in shapes])
            lost = np.isnan(rough[:, 0])
            count, known = count + len(rows), known + int((~lost).sum())
            # A small, distant component spoils a symmetry by less than doubles show.
            plain = rows[: int("symmetric" in shapes)]
            suspects = [*rows[wrong][:_TRIES_A_BATCH], *rows[lost][:1], *plain][:tries]
            tries -= len(suspects)
            for point in filter(None, map(self.domain.point, suspects)):
                if (exact := self.skews.refutes(shapes, point)) is not None:
                    return self._not_always((point, skews.name_of(exact)))
        if not count or known < count / 2:
            return Verdict("undecided", _METHOD, "too few points of the stated region could be evaluated")
        reason = Message("the density is {claimed} at {n} points of a search", claimed=self._claimed, n=known)
        return Verdict("confirmed", _METHOD, reason)

    def _suspects(
        self,
        scores: Callable[[Scan, Array], list[Array]],
        wanted: Callable[[str], bool],
        unless: Sequence[str] = (),
    ) -> Iterator[ProfileTrace]:
        """Traces of the searched rows whose pattern in doubles is wanted, `unless` they may have a skew."""

        def measure(rows: Rows) -> tuple[Array, Array]:
            scan = self.profile.scan(rows, CELLS if self.domain.symbols else FINE_CELLS)
            codes = _codes(scan.margins)
            return codes, np.stack(scores(scan, codes), axis=1)

        tries: Counter[float] = Counter()
        for rows, codes in descents(self.domain, measure, max(affordable(self.profile.cost), FEWEST_ROWS)):
            self._seen.append((rows, codes))
            for shape in unless:
                open_ = skews.contradicts(shape, self.skews.rough(rows)) if len(rows) else np.zeros(0, bool)
                rows, codes = rows[open_], codes[open_]
            for code in dict.fromkeys(codes.tolist()):
                if wanted(_pattern(code)) and tries[code] < min(_MOST_TRIES, self._traced):
                    chosen = spread(list(rows[codes == code]), 2 * _TRIES_A_BATCH)[:_TRIES_A_BATCH]
                    tries[code] += len(chosen)
                    yield from self._traces_of(chosen)

    def _all_seen(self) -> tuple[Rows, Array]:
        """The rows of the searches so far with their codes, the ordinary ones first."""
        if not self._seen:
            return np.empty((0, len(self.domain.symbols))), np.empty(0)
        rows, codes = (np.concatenate(each) for each in zip(*self._seen, strict=True))
        order = self.domain.oddness(rows).argsort(kind="stable")
        return rows[order], codes[order]

    def _traces_of(self, rows: Iterable[Array]) -> Iterator[ProfileTrace]:
        for row in rows:
            if (key := row.tobytes()) not in self._traces:
                point = self.domain.point(row)
                self._traces[key] = ProfileTrace(self.profile, point) if point else None
            if trace := self._traces[key]:
                yield trace

    def _is_ordinary(self, point: Point) -> bool:
        row = self.domain.row(point)
        return bool(
            (short(row, 3) == row).all() and self.domain.distances(row[None]).max(initial=0) < _ORDINARY
        )

    def _is_whole(self, trace: ProfileTrace, ends: Sequence[Sequence[int]] = ((0,), (-1,))) -> bool:
        """Whether no turn can have been missed: in the body, nor beyond some end of each group of `ends`."""
        settled = self._is_ordinary(trace.point) or all(any(map(trace.is_settled, group)) for group in ends)
        return trace.is_resolved and settled and self.domain.is_clear(trace.point)

    def _shows(self, trace: ProfileTrace, pattern: str) -> bool:
        return trace.pattern == pattern and self._is_whole(trace) and _is_confirmed(trace)

    def _lacks(self, trace: ProfileTrace, patterns: Sequence[str]) -> bool:
        """A turn too many is certain. One too few counts only if it cannot lie further out."""
        if (seen := trace.pattern) in patterns:
            return False
        # For each way in which what was seen fits into a pattern, the ends beyond which the rest would lie.
        beyond = [
            [end for end, more in ((0, start > 0), (-1, start + len(seen) < len(pattern))) if more]
            for pattern in patterns
            for start in range(len(pattern) + 1)
            if pattern.startswith(seen, start)
        ]
        return (not beyond or self._is_whole(trace, beyond)) and _is_confirmed(trace)

    def _shortest(
        self, trace: ProfileTrace, patterns: Sequence[str], skewed: Sequence[str]
    ) -> tuple[Point, str]:
        """A counterexample in as few digits as will do, and its shape."""
        row = self.domain.row(trace.point)
        shorter = self._traces_of(() if skewed else (short(row, digits) for digits in (2, 3, 4, 6)))
        found = next((each for each in shorter if self._lacks(each, patterns)), trace)
        return found.point, name_of(found.pattern[:_MOST_RUNS])

    @property
    def _claimed(self) -> str:
        return " or ".join(self.claim.shapes)

    def _not_always(self, found: tuple[Point, str]) -> Verdict:
        reason = f"the {self.curve} is {found[1]} at some points of the stated region"
        return self._refuted(reason, found[0], self._claimed, found[1])

    def _refuted(self, reason: str, point: Point, claimed: str, true: str) -> Verdict:
        return Verdict("refuted", _METHOD, reason, witness=Witness(self._named(point), claimed, true))

    def _named(self, point: Point) -> dict[str, float]:
        return {symbol.name: float(point.values[symbol]) for symbol in self.model.params}

    def _at(self, point: Point) -> Message:
        named = self._named(point)
        return Message("at {point}", point=equated(named, ".12g") if named else "its only point")


def _central(trace: ProfileTrace, run: int) -> Mark:
    """A mark of one run of signs, a little way from the turn but as near to the body as that allows."""
    centre = trace.scan.body[0].mean()
    marks = sorted(trace.runs[run], key=lambda mark: abs(mark.position - centre))
    return marks[len(marks) // 4]


def _is_confirmed(trace: ProfileTrace) -> bool:
    return all(trace.confirms(_central(trace, run)) for run in range(min(len(trace.runs), _MOST_RUNS)))
