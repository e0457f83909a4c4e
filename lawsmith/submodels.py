"""What a fit gains from its model's definition: sub-models, limits, and a word on identifiability."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from lawsmith.codegen.modules import module_for
from lawsmith.codegen.neutral import identity
from lawsmith.common import messages
from lawsmith.common.errors import DataError, InputError
from lawsmith.common.store import Store
from lawsmith.common.threads import one_at_a_time
from lawsmith.common.time_limits import OutOfTime, overruns, within
from lawsmith.derivations import catalogue, identifiability
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Param, Value
from lawsmith.fitting.inference.bayes.flags import AMBIGUOUS
from lawsmith.fitting.inference.estimation import fit_law
from lawsmith.fitting.inference.limits import shows_a_law
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.inference.slow_limits import at_limit, slow_limit
from lawsmith.fitting.objective.criteria import BY_MOMENTS
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Sample

#: The analysis only adds a warning, so it may not hold up a fit for long.
_IDENTIFY_SECONDS = 5.0
#: So near its neutral value, a parameter moves a log-likelihood by less than is shown.
_INSIDE = 1e-9
_CATALOGUE_NAMES = {"generalised Pareto": "lomax"}
_AMBIGUITIES = Store("identifiability")


@dataclass(frozen=True)
class Restriction:
    """Parameter values that make a sub-model."""

    name: str
    values: Mapping[str, Value]

    @property
    def numbers(self) -> dict[str, float]:
        """The values that are not expressions in other parameters."""
        return {str(name): float(v) for name, v in self.values.items() if getattr(v, "is_number", True)}

    def on_edge(self, model: Model) -> bool:
        return any(
            v in (float(model[name].lower), float(model[name].upper)) for name, v in self.numbers.items()
        )

    def fit(self, model: Model, sample: Sample, fixed: Mapping[str, float], **search: Any) -> Fit:
        """Values inside the domains are held in the model's own module; any others need a new one."""
        if len(self.numbers) == len(self.values) and not self.on_edge(model):
            law, fixed = module_for(model), {**fixed, **self.numbers}
        else:
            law = module_for(model.fix(self.values, name="submodel"))
            fixed = {name: value for name, value in fixed.items() if name in law.PARAMS}
        return replace(fit_law(law, sample, fixed=fixed, **search), model=self.name)

    def within(self, model: Model, fit: Fit) -> Fit:
        """Its fit as a point of the whole model."""
        known = {**self.numbers, **fit.params}
        symbols = {symbol: known[symbol.name] for symbol in model.params if symbol.name in known}
        tied = {
            str(name): sp.S(v).xreplace(symbols) for name, v in self.values.items() if str(name) not in known
        }
        known |= {name: float(value) for name, value in tied.items() if value.is_number and value.is_real}
        inside = {name: _just_inside(model[name], v) for name, v in self.numbers.items() if math.isfinite(v)}
        return replace(
            fit, params={p.name: (known | inside)[p.name] for p in model.params if p.name in known}
        )


def named_restrictions(model: Model, law: Law, fixed: Mapping[str, float]) -> Iterator[Restriction]:
    """The model's named sub-models or, if it names none, those in which a generator does nothing."""
    named = {label: {str(name): v for name, v in values.items()} for label, values in model.submodels.items()}
    for label, values in (named or {spelled(values): values for values in law.NEUTRAL}).items():
        rest = {name: value for name, value in values.items() if name not in fixed}
        numbers = Restriction(label, values).numbers
        if rest and all(numbers.get(name) == fixed[name] for name in values if name in fixed):
            yield Restriction(label, rest)


def guarded_fit(
    model: Model,
    sample: Sample,
    method: str,
    starts: Sequence[Mapping[str, float]],
    nested: Sequence[Fit],
    **search: Any,
) -> Fit:
    """A fit that is not below a law that the model nests or tends to. `nested` are further such fits."""
    law = module_for(model)
    # A simpler law matches fewer moments, so its solution says nothing of this one's.
    nested = [*nested, *(() if method in BY_MOMENTS else _without_generators(model, sample, method, search))]
    fit = fit_law(law, sample, method, starts=starts, nested=nested, **search)
    if method != "mle" or not shows_a_law(sample):
        return with_limit(model, law, fit)
    ridges = [fit] if fit.status == "boundary" else [each for each in fit.others if each.status == "boundary"]
    if (
        ridges
        and not (fit.limit or model.is_discrete)
        and (fit.status == "boundary" or search["prefer"] == "auto")
    ):
        limit = slow_limit(law, sample, ridges[0].params, fit.fixed, _classical)
        if limit and limit.loglik > fit.loglik:
            if fit.status != "boundary":
                search["prefer"] = "highest"
                fit = fit_law(law, sample, method, starts=starts, nested=nested, **search)
            fit = at_limit(fit, limit)
    return with_limit(model, law, fit)


def _without_generators(
    model: Model, sample: Sample, method: str, search: Mapping[str, Any]
) -> Iterator[Fit]:
    """The model without each of its generators in turn."""
    for step in model.stack:
        values = {name: _just_inside(model[name], value) for name, value in identity(step).items()}
        if not values or values.keys() & search["fixed"].keys():
            continue
        with suppress(DataError):
            if step is model.stack[-1] and model.stack[:-1]:
                yield _without_outermost(model, values, sample, method, search)
            else:
                # The inner generators share the effort of one search.
                effort = search["effort"] / max(len(model.stack) - 1, 1)
                held = {**search, "fixed": {**search["fixed"], **values}, "effort": effort}
                yield fit_law(module_for(model), sample, method, **held)


def _without_outermost(
    model: Model, neutral: Mapping[str, float], sample: Sample, method: str, search: Mapping[str, Any]
) -> Fit:
    """Fitted as it would be alone, so that adding a generator never lowers a reported maximum."""
    kept = {*model.root.params, *(p for step in model.stack[:-1] for p in step.params)}
    inner = Model("inner", model.root, model.stack[:-1], [p for p in model.params if p in kept])
    fixed = {name: value for name, value in search["fixed"].items() if model[name] in kept}
    fit = guarded_fit(inner, sample, method, (), (), **{**search, "fixed": fixed})
    idle = {p.name: sum(p.typical) / 2 for p in model.params}
    return replace(fit, params={**idle, **fit.params, **search["fixed"], **neutral})


def _just_inside(symbol: Param, value: float) -> float:
    """A neutral value may be an end of the domain, or a point where the formula reads 0/0."""
    return value + (_INSIDE if value < symbol.upper else -_INSIDE)


def _classical(name: str) -> Law | None:
    key = _CATALOGUE_NAMES.get(name, name.lower().replace(" ", "_").replace("-", "_"))
    found = catalogue.baselines().get(key)
    return None if found is None else module_for(found)


def with_limit(model: Model, law: Law, fit: Fit) -> Fit:
    """The fit, naming the sub-model or baseline that arises where its parameters run off to."""
    if not (fit.status == "boundary" and fit.settled and fit.runaway):
        return fit
    known = dict(model.submodels)
    if len(model.stack) == 1 and law.NEUTRAL:
        known.setdefault(model.root.name, law.NEUTRAL[0])
    for label, values in known.items():
        if Restriction(label, values).numbers == fit.runaway:
            said = messages.Message(
                "the limit is the simpler model {name}; fit that in its place", name=label
            )
            return replace(fit, limit=fit.limit or label, warnings=(*fit.warnings, said))
    return fit


def spelled(values: Mapping[str, Value]) -> str:
    return messages.equated({name: messages.Digits(shown(value)) for name, value in values.items()})


def shown(value: Value) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value)


def identifiability_warning(model: Model, fixed: Mapping[str, float], scope: str = "") -> str | None:
    """Why the free parameters cannot be identified, or that there was no time to tell."""
    try:
        reason = ambiguity(model, fixed)
    except OutOfTime:
        return f"it is not known whether {scope}the model is identifiable: the analysis ran out of time"
    return (
        messages.Message(scope + "the model is not identifiable: {reason}", AMBIGUOUS, reason=reason)
        if reason
        else None
    )


@one_at_a_time
def ambiguity(model: Model, fixed: Mapping[str, float]) -> str | None:
    """Why the free parameters cannot be identified, if that is known. A finished analysis is kept on disk."""
    key = f"{model.key}{sorted(fixed.items())}"
    if (stored := _AMBIGUITIES.get(key)) is not None:
        return messages.from_json(json.loads(stored)) or None
    late = overruns()
    try:
        free = model.fix(fixed) if fixed else model
        found = within(_IDENTIFY_SECONDS, identifiability.identify, free, special_values=False)
    except InputError:
        # The fit finds continuous redundancy for itself, so only the symmetries are lost.
        return None
    reason = found.reason if found.identifiable is False else None
    if reason or overruns() == late:
        _AMBIGUITIES.put(key, json.dumps(messages.to_json(reason or "")))
    return reason
