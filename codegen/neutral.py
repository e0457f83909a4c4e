"""Parameter values at which a model falls back to a simpler one. Fits start from these."""

from __future__ import annotations

from fractions import Fraction
from itertools import product

from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.parts import Step
from lawsmith.derivations.laws.symbols import G, Param, exact
from lawsmith.derivations.numerics.balls import NoClosedForm, precise

#: The search tries 3**k points for k parameters.
_MOST_PARAMETERS = 5
#: A neutral value may be an end of the domain, or a point where the formula reads 0/0, so it is approached.
_OFFSET = Fraction(1, 10**12)
#: Well above what the offset moves, and well below what a step that does something moves.
_UNCHANGED = 1e-9


def neutral_values(model: Model) -> list[dict[str, float]]:
    """Where all generators are the identity, where each one is, and the named sub-models."""
    each = [identity(step) for step in model.stack]
    found = [{name: value for values in each for name, value in values.items()}, *each]
    for restriction in model.submodels.values():
        values = {str(name): exact(value, f"the value of {name}") for name, value in restriction.items()}
        if all(value.is_number and value.is_finite for value in values.values()):
            found.append({name: float(value) for name, value in values.items()})
    ordered = [{p.name: values[p.name] for p in model.params if p.name in values} for values in found]
    return [values for i, values in enumerate(ordered) if values and values not in ordered[:i]]


def identity(step: Step) -> dict[str, float]:
    """The fewest parameters that, set to 1 or 0, make the step do nothing."""
    if len(step.params) > _MOST_PARAMETERS:
        return {}
    options = [[None, *(value for value in (1, 0) if p.lower <= value <= p.upper)] for p in step.params]
    for choice in sorted(product(*options), key=lambda choice: -choice.count(None)):
        point = {p: _near(p, value) for p, value in zip(step.params, choice, strict=True)}
        try:
            levels = (Fraction(3, 16), Fraction(11, 16))
            if all(abs(precise(step.cdf, {**point, G: g}, 30, 500) - float(g)) < _UNCHANGED for g in levels):
                return {p.name: float(v) for p, v in zip(step.params, choice, strict=True) if v is not None}
        except NoClosedForm:
            break
    return {}


def _near(symbol: Param, value: int | None) -> Fraction:
    if value is None:
        # Off centre, since the middle of a range may itself be neutral.
        return Fraction(0.62 * symbol.typical[0] + 0.38 * symbol.typical[1])
    return value + (_OFFSET if value < symbol.upper else -_OFFSET)
