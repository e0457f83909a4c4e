"""Finding one small edit that makes a refuted formula right."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
import sympy as sp

from lawsmith.derivations.claims import Claim
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.symbols import RESERVED, Expr, Total, n
from lawsmith.derivations.numerics.balls import NoClosedForm
from lawsmith.derivations.numerics.floats import Array
from lawsmith.verification.diagnosis.edits import Edit, Editor
from lawsmith.verification.diagnosis.rough_values import RoughValues, Tree, TreeMaker, nesting
from lawsmith.verification.numeric.comparison import DIVERGES, UNDEFINED
from lawsmith.verification.reference.evaluator import evaluate
from lawsmith.verification.reference.features import is_closed, parts
from lawsmith.verification.reference.outcomes import Point, Value
from lawsmith.verification.sampling.points import Space
from lawsmith.verification.verdicts import Decide, Verdict


@dataclass(frozen=True)
class _Search:
    """How a kind of formula is searched. The bounds are counts, so that every run finds the same."""

    points: int
    digits: int
    edits: int
    #: The relative error of a rough value below which an edit is tried in earnest, and how many are tried.
    tolerance: float
    trials: int


_CLOSED = _Search(points=3, digits=10, edits=6_000, tolerance=1e-7, trials=6)
_SUMMED = _Search(points=4, digits=6, edits=1_200, tolerance=0.02, trials=2)
#: This many factors are tried as lost ones, and a part of the formula only if it has fewer parts than this.
_MOST_FACTORS, _SHORT_FACTOR = 32, 14
#: Rough errors below this are a tie, which the likelier edit wins.
_TIE = 1e-9
#: An edited claim is verified only if its true value at one point is this near the goal.
_NEAR = 1e-3


@dataclass(frozen=True)
class Correction:
    formula: Expr
    edit: str
    #: The verdict on the corrected claim, at points other than those that found it.
    check: Verdict


def correct(claim: Claim | Equation, decide: Decide, seed: int) -> Correction | None:
    true, printed = (claim.lhs, claim.rhs) if isinstance(claim, Claim) else (claim.true, claim.printed)
    search = _CLOSED if is_closed(printed) else _SUMMED
    # The seeds differ from the verdict's, and the check's from both.
    space = Space((true, printed, *claim.model.params), claim.model, claim.where, seed + 1)
    points, goal = _goals(true, space, search)
    if len(points) < 2:
        return None
    with suppress(NoClosedForm):
        tried: set[Expr] = {printed}
        for edit, best in _promising(space, points, goal, search, isinstance(claim, Equation)):
            formula = edit.formula.expression()
            if formula in tried or formula.has(sp.nan, sp.zoo):
                continue
            if len(tried) > search.trials:
                break
            tried.add(formula)
            if isinstance(claim, Claim) and not _meets(formula, points[best], goal[best]):
                continue
            if check := _checked(claim, formula, decide, seed + 2):
                return Correction(formula, edit.words, check)
    return None


def _goals(true: Expr, space: Space, search: _Search) -> tuple[list[Point], Array]:
    """Typical points at which the true quantity exists, with its values."""
    points: list[Point] = []
    values = []
    for point in (*space.typical(search.points), *space.typical(search.points)):
        found = evaluate(true, point, search.digits) if len(points) < search.points else None
        if isinstance(found, Value) and found.is_real:
            points.append(point)
            values.append(float(found.ball.real))
    return points, np.array(values)


def _promising(
    space: Space, points: Sequence[Point], goal: Array, search: _Search, scaled: bool
) -> Iterator[tuple[Edit, int]]:
    """The edits whose rough values come near the goal, each with the index of a point where it does."""
    true, printed = space.exprs[:2]
    tree = TreeMaker()
    root = tree(printed)
    scope = RoughValues.of(root, points)
    symbols = [*space.symbols, *([n] if space.sampled and n not in space.symbols else [])]
    editor = Editor(root, tree, symbols, list(islice(_factors(true, printed, tree), _MOST_FACTORS)))
    sizes = np.array([len(point.sample) or 1 for point in points])
    near: list[tuple[float, Edit, int]] = []
    for edit in islice(editor.edits(), search.edits // max(1, nesting(root) - 1)):
        with np.errstate(all="ignore"):
            ratio = scope.at_points(edit.formula) / goal
            # An equation may be any constant multiple of the true one, over n or not.
            choices = [r / r[0] for r in (ratio, ratio * sizes, ratio / sizes)] if scaled else [ratio]
            errors = [np.fmin(np.abs(each - 1), np.inf) for each in choices]
        if search is _CLOSED:
            if min(each.max() for each in errors) < search.tolerance:
                yield edit, 0
        # A series may diverge, or converge slowly, at half of the points.
        elif (error := float(np.sort(errors[0])[(len(points) - 1) // 2])) < search.tolerance:
            near.append((max(error, _TIE), edit, int(errors[0].argmin())))
    yield from ((edit, best) for _, edit, best in sorted(near, key=lambda found: found[0]))


def _factors(true: Expr, printed: Expr, tree: TreeMaker) -> Iterator[Tree]:
    """What a lost factor might be: one of the truth's, or a short part of the formula itself."""
    inside = [node.term for node in parts(true, ()) if isinstance(node, Total)]
    own = [factor for whole in (true, *inside) for factor in sp.Mul.make_args(whole)]
    arguments = sorted(true.free_symbols - set(RESERVED), key=str) if true.has(sp.Integral) else []
    own += [factor for s in arguments for factor in (sp.gamma(s + 1), s - 1)]
    short = (node for node in parts(sp.Tuple(printed, true), ()) if node.is_Add or isinstance(node, sp.gamma))
    for factor in dict.fromkeys([*own, *(node for node in short if len(parts(node, ())) < _SHORT_FACTOR)]):
        if not factor.is_Symbol and is_closed(factor):
            with suppress(NoClosedForm):
                yield tree(factor)


def _meets(formula: Expr, point: Point, goal: float) -> bool:
    found = evaluate(formula, point, 4)
    return isinstance(found, Value) and bool(abs(found.ball / float(goal) - 1) < _NEAR)


def _checked(claim: Claim | Equation, formula: Expr, decide: Decide, seed: int) -> Verdict | None:
    """The verdict on the edited claim, if it is right wherever it has a value."""
    if isinstance(claim, Equation):
        found = decide(replace(claim, printed=formula), seed)
        return found if found.holds else None
    found = decide(replace(claim, rhs=formula), seed)
    lacks_a_value = found.witness and {found.witness.true, found.witness.claimed} & {DIVERGES, UNDEFINED}
    return found if found.holds or (found.verdict == "conditional" and lacks_a_value) else None
