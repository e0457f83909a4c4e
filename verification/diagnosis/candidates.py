"""The edits of a refuted formula whose rough values meet the true ones, the simplest first.

Every bound is a count, and near ties go to the likelier edit, so that each machine finds the same.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from lawsmith.derivations.laws.symbols import RESERVED, Expr, Total, n
from lawsmith.derivations.numerics.balls import NoClosedForm
from lawsmith.derivations.numerics.floats import Array
from lawsmith.verification.diagnosis.combinations import EQUAL, fitting, is_constant, simple_constant
from lawsmith.verification.diagnosis.edits import (
    BINDERS,
    Change,
    Edit,
    Spot,
    edited,
    is_repair,
    size,
    times,
)
from lawsmith.verification.diagnosis.rough_values import (
    RoughValues,
    Tree,
    TreeMaker,
    length,
    nesting,
    nodes_of,
    variants,
)
from lawsmith.verification.diagnosis.slips import QUOTIENT, SIGN, Editor
from lawsmith.verification.diagnosis.true_parts import TrueParts, in_printed_form
from lawsmith.verification.reference.features import is_closed, parts
from lawsmith.verification.reference.outcomes import Point
from lawsmith.verification.sampling.points import Space

#: So many of the common edits and of the rarer ones are screened: for a closed form, and for a single sum.
_CLOSED_EDITS, _SUMMED_EDITS = (6_000, 2_000), (1_200, 200)
#: This many factors are tried as lost ones, and a part of the formula only if it has fewer parts than this.
_MOST_FACTORS, _SHORT_FACTOR = 32, 14
#: A correction has at most this many edits. So many sets of one size are built, of those that should fit.
_MOST_EDITS, _MOST_SETS = 4, 40
#: More edits than this, after a replacement, tend to rewrite the formula around it.
_MOST_AFTER_DRAFT = 2
#: A formula of at most this many symbols is screened again after each change of a sign.
_SHORT_FORMULA = 16
#: So many partly mended formulas are looked at, and edits are screened for only the second number of them.
_MOST_DRAFTS, _MOST_SCREENED = 8, 3
#: The relative error of a sum's rough value below which an edit is tried in earnest.
_NEAR = 0.02
#: Such errors are a tie if they are below the first number, or within the second's factor of the least.
_NOISE, _TIE = 1e-6, 2


@dataclass(frozen=True)
class EditedFormula:
    formula: Tree
    edits: tuple[Edit, ...] = ()
    #: The index of a point at which the formula seems right.
    best: int = 0


class Screen:
    """`goal` has the true values at `points`. An equation is `scaled`: any multiple of it will do."""

    def __init__(self, space: Space, points: Sequence[Point], goal: Array, scaled: bool) -> None:
        self._true, printed = in_printed_form(space.exprs[0], space.model), space.exprs[1]
        self._tree = tree = TreeMaker()
        self._root, self._goal, self._scaled = tree(printed), goal, scaled
        self._rough = RoughValues.of(self._root, points)
        self._symbols = [*space.symbols, *([n] if space.sampled and n not in space.symbols else [])]
        self._factors = list(islice(_factors(self._true, printed, tree), _MOST_FACTORS))
        sizes = np.array([len(point.sample) or 1 for point in points], dtype=float)
        #: An equation over a sample may also be divided by n, or not.
        self._scales: list[Array] = [
            sizes**power for power in ((0, 1, -1) if scaled and space.sampled else (0,))
        ]
        self._true_parts = None
        if not sp.Tuple(self._true, printed).has(*BINDERS):
            with suppress(NoClosedForm):
                true = self._true
                if scaled and true.is_Mul:
                    true = sp.Mul(
                        *(factor for factor in true.args if not (factor.is_number or factor == 1 / n))
                    )
                self._true_parts = TrueParts(tree(true), tree, self._rough)

    def _edits(self, formula: Tree, counts: Sequence[int]) -> list[Edit]:
        editor, depth = (
            Editor(formula, self._tree, self._symbols, self._factors),
            max(1, nesting(formula) - 1),
        )
        common, rarer = (
            islice(editor.edits(), counts[0] // depth),
            islice(editor.rarer_edits(), counts[1] // depth),
        )
        return list(chain(common, rarer, self._true_parts.edits(formula) if self._true_parts else ()))

    def _ratio(self, formula: Tree) -> Array:
        with np.errstate(all="ignore"):
            return self._rough.at_points(formula) / self._goal

    def _ratios(self, formula: Tree, edits: Sequence[Edit]) -> Array:
        """A row for each edit. Those of one spot are computed together."""
        found, groups = np.empty((len(edits), len(self._goal))), defaultdict(list)
        for row, edit in enumerate(edits):
            groups[edit.spot, edit.reach].append(row)
        # The terms of a sum fill large arrays already.
        one_by_one = formula.expression().has(*BINDERS)
        for (spot, reach), rows in groups.items():
            if one_by_one:
                found[rows] = [self._rough.at_points(edited(formula, [edits[row]])) for row in rows]
            else:
                each = Change(variants([edits[row].change.new for row in rows]))
                found[rows] = self._rough.of_variants(edited(formula, [Edit(spot, each, reach)]))
        with np.errstate(all="ignore"):
            return found / self._goal

    def of_series(self) -> Iterator[EditedFormula]:
        """Single edits of a formula with infinite sums or integrals, whose rough values are only near."""
        edits = self._edits(self._root, _SUMMED_EDITS)
        ratios = self._ratios(self._root, edits)
        with np.errstate(all="ignore"):
            errors = np.fmin(np.abs((ratios / ratios[:, :1] if self._scaled else ratios) - 1), np.inf)
        errors = np.maximum(errors, _NOISE)
        # A series may diverge, or converge slowly, at half of the points.
        middles = np.sort(errors)[:, (len(self._goal) - 1) // 2]
        waiting = np.flatnonzero(middles < _NEAR).tolist()
        while waiting:
            row = waiting.pop(_first_of_least(middles[waiting]))
            yield EditedFormula(edited(self._root, [edits[row]]), (edits[row],), _first_of_least(errors[row]))
        # A sum that has become infinite may be too slow for rough values.
        for row, edit in enumerate(edits):
            if edit.spot.is_limit and edit.change.likely:
                yield EditedFormula(edited(self._root, [edit]), (edit,), _first_of_least(errors[row]))

    def of_closed_form(self) -> Iterator[EditedFormula]:
        """Single edits, then sets of them."""
        # The error may be too small for rough values, or lie elsewhere. Then an edit without effect fits too.
        seems_right = self._are_right(self._ratio(self._root))
        edits = self._edits(self._root, _CLOSED_EDITS)
        edits = edits if seems_right else _smallest_first(edits)
        ratios = self._ratios(self._root, edits)
        for edit in (edits[row] for row in np.flatnonzero(self._are_right(ratios))):
            formula = edited(self._root, [edit])
            # One slip is a repair however short the formula is.
            if (not edit.change.borrowed or is_repair(self._root, [edit])) and not self._has_zero_product(
                formula
            ):
                yield EditedFormula(formula, (edit,))
        if seems_right:
            return
        signs = [edit for edit in edits if edit.change.mark in (SIGN, QUOTIENT)]
        found, screened = self._completed(EditedFormula(self._root), edits, ratios), 0
        for draft in islice(self._drafts(), _MOST_DRAFTS):
            fewest = min((len(each.edits) for each in found), default=_MOST_EDITS + 1)
            if fewest <= len(draft.edits):
                break
            if finished := self._finished(draft):
                found.append(finished)
                continue
            is_real = np.isfinite(self._ratio(draft.formula)).all()
            if is_real and screened < _MOST_SCREENED and len(draft.edits) + 1 < fewest:
                edits, screened = _smallest_first(self._edits(draft.formula, _CLOSED_EDITS)), screened + 1
                found += self._completed(draft, edits, self._ratios(draft.formula, edits))
        if not found and length(self._root) <= _SHORT_FORMULA:
            found = self._after_a_sign(signs)
        yield from sorted(found, key=lambda each: (len(each.edits), size(each.edits)))

    def _after_a_sign(self, signs: Sequence[Edit]) -> list[EditedFormula]:
        """A change of sign and one more edit, whose effects need neither add nor multiply."""
        found = []
        for sign in signs:
            try:
                draft = EditedFormula(self._tree(edited(self._root, [sign]).expression()), (sign,))
            except NoClosedForm:
                continue
            edits = _smallest_first(self._edits(draft.formula, _CLOSED_EDITS))
            right = np.flatnonzero(self._are_right(self._ratios(draft.formula, edits)))
            for edit in (edits[row] for row in right[:_MOST_SETS]):
                if done := self._finished(EditedFormula(edited(draft.formula, [edit]), (sign, edit))):
                    found.append(done)
        return found

    def _are_right(self, ratios: Array) -> NDArray[np.bool_]:
        if self._scaled:
            return np.asarray(np.any([is_constant(ratios * scale) for scale in self._scales], axis=0))
        return np.asarray((np.abs(ratios - 1) < EQUAL).all(-1))

    def _has_zero_product(self, formula: Tree) -> bool:
        """An edit that makes a product zero drops a whole term, and does not say so."""
        products = (node for node in nodes_of(formula) if node.func is sp.Mul and node.source is None)
        return not all(self._rough.by_observation(product).any() for product in products)

    def _continued(self, draft: EditedFormula, more: Sequence[Edit]) -> EditedFormula | None:
        """The draft with more edits, unless they remove what an earlier one wrote, which confuses."""
        formula = edited(draft.formula, more)
        if true := self._true_parts:
            written = (edit.change.new for edit in draft.edits)
            if any(true.has(draft.formula, part) and not true.has(formula, part) for part in written):
                return None
        return EditedFormula(formula, (*draft.edits, *more))

    def _finished(self, draft: EditedFormula) -> EditedFormula | None:
        """The draft, times a simple constant if it needs one, provided that it is then a right repair."""
        formula, edits, ratio = draft.formula, draft.edits, self._ratio(draft.formula)
        if not self._are_right(ratio):
            if (constant := simple_constant(ratio)) is None:
                return None
            words = (
                "divide the formula by {extra}" if constant.is_Integer else "multiply the formula by {extra}"
            )
            extra = self._tree(constant if constant.is_Integer else 1 / constant)
            change = Change(
                times(formula, self._tree(1 / constant)), words, extra, added=1 + bool(constant < 0)
            )
            if constant == -1:
                change = Change(change.new, "change the sign of the formula", mark=SIGN)
            formula, edits = change.new, (*edits, Edit(Spot(formula), change))
        if len(edits) > _MOST_EDITS or not is_repair(self._root, edits) or self._has_zero_product(formula):
            return None
        return EditedFormula(formula, edits)

    def _completed(self, draft: EditedFormula, edits: Sequence[Edit], ratios: Array) -> list[EditedFormula]:
        """The draft with each of the smallest sets of edits that make it right."""
        start, likely = self._ratio(draft.formula), np.array([edit.change.likely for edit in edits])
        found: list[EditedFormula] = []
        most = min(_MOST_AFTER_DRAFT, _MOST_EDITS - len(draft.edits)) if draft.edits else _MOST_EDITS
        for count in range(most + 1):
            if any(len(each.edits) < len(draft.edits) + count for each in found):
                break
            sets: list[tuple[int, ...]] = [()] if count == 0 else []
            for scale in self._scales:
                if count == 1:
                    sets += [(row,) for row in np.flatnonzero(is_constant(ratios * scale)).tolist()]
                elif count > 1:
                    sets += fitting(start * scale, ratios * scale, likely, count)
            chosen = sorted(set(sets), key=lambda rows: (size([edits[row] for row in rows]), rows))
            for rows in chosen[:_MOST_SETS]:
                more = [edits[row] for row in rows]
                if (longer := self._continued(draft, more)) and (done := self._finished(longer)):
                    found.append(done)
        return found

    def _drafts(self) -> Iterator[EditedFormula]:
        """The formula after replacements that bring what holds them nearer to the truth, the best first."""
        if (true := self._true_parts) is None:
            return
        waiting: list[tuple[tuple[int, int], EditedFormula]] = []
        draft, seen = EditedFormula(self._root), {self._root}
        while True:
            before = true.strangeness(draft.formula)
            for edit in true.replacements(draft.formula) if len(draft.edits) < _MOST_EDITS else ():
                if (longer := self._continued(draft, [edit])) is None:
                    continue
                not_real, strange = true.strangeness(longer.formula)
                # Any replacement removes the strange parts that it replaces. A good one removes more.
                helps = not_real < before[0] or strange + edit.change.lost < before[1]
                if helps and is_repair(self._root, longer.edits):
                    waiting.append(((not_real, strange + size(longer.edits) // 2), longer))
            waiting.sort(key=lambda pair: pair[0])
            while draft.formula in seen:
                if not waiting:
                    return
                best = waiting.pop(0)[1]
                with suppress(NoClosedForm):
                    draft = EditedFormula(self._tree(best.formula.expression()), best.edits)
            seen.add(draft.formula)
            yield draft


def _smallest_first(edits: Sequence[Edit]) -> list[Edit]:
    return sorted(edits, key=lambda edit: (size([edit]), not edit.change.mark))


def _first_of_least(errors: Array) -> int:
    return int(np.argmax(errors <= _TIE * errors.min()))


def _factors(true: Expr, printed: Expr, tree: TreeMaker) -> Iterator[Tree]:
    """What a lost factor might be: one of the truth's, or a short part of the formula itself."""
    inside = [node.term for node in parts(true, ()) if isinstance(node, Total)]
    own = [factor for whole in (true, *inside) for factor in sp.Mul.make_args(whole)]
    arguments = sorted(true.free_symbols - set(RESERVED), key=str) if true.has(sp.Integral) else []
    own += [factor for s in arguments for factor in (sp.gamma(s + 1), s - 1)]
    short = (node for node in parts(sp.Tuple(printed, true), ()) if node.is_Add or isinstance(node, sp.gamma))
    for factor in dict.fromkeys([*own, *(node for node in short if len(parts(node, ())) < _SHORT_FACTOR)]):
        # The whole truth is no lost factor.
        if not factor.is_Symbol and is_closed(factor) and factor not in (true, *inside, -1):
            with suppress(NoClosedForm):
                yield tree(factor)
