"""What a fit gains from its model's definition: tests of sub-models, and a word on identifiability."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from lawsmith.codegen.modules import module_for
from lawsmith.common import messages
from lawsmith.common.errors import InputError
from lawsmith.common.store import Store
from lawsmith.common.time_limits import OutOfTime, overruns, within
from lawsmith.derivations import identifiability
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Value
from lawsmith.fitting.inference.estimation import fit_law
from lawsmith.fitting.inference.results import Fit
from lawsmith.fitting.objective.laws import Law
from lawsmith.fitting.samples import Sample

#: The analysis only adds a warning, so it may not hold up a fit for long.
_IDENTIFY_SECONDS = 5.0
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


def named_restrictions(model: Model, law: Law, fixed: Mapping[str, float]) -> Iterator[Restriction]:
    """The model's named sub-models or, if it names none, those in which a generator does nothing."""
    named = {label: {str(name): v for name, v in values.items()} for label, values in model.submodels.items()}
    for label, values in (named or {spelled(values): values for values in law.NEUTRAL}).items():
        rest = {name: value for name, value in values.items() if name not in fixed}
        numbers = Restriction(label, values).numbers
        if rest and all(numbers.get(name) == fixed[name] for name in values if name in fixed):
            yield Restriction(label, rest)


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
        messages.Message(scope + "the model is not identifiable: {reason}", reason=reason) if reason else None
    )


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
