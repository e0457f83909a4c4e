"""Schemes, priors, losses and predictions as people type them: `type2(10)`, `rate ~ gamma(...)`, `sf(5)`."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lawsmith.codegen.modules import module_for
from lawsmith.common.errors import DataError, InputError
from lawsmith.common.generated_modules import is_defective
from lawsmith.derivations.catalogue import pick
from lawsmith.fitting.inference.bayes.priors import LawPrior, Prior, UniformPrior, spelled_law
from lawsmith.fitting.inference.bayes.results import Loss, Sampling
from lawsmith.fitting.inference.predictions import STRESS_STRENGTH, Question
from lawsmith.fitting.inference.quantities import ALIASES, QUANTITIES
from lawsmith.fitting.objective.criteria import BAYES
from lawsmith.fitting.objective.laws import vector
from lawsmith.fitting.samples import MOST_REPEATED
from lawsmith.fitting.schemes import CensoringScheme
from lawsmith.lookup import find_model
from lawsmith.options import TypedCall, call, number, several, whole

Priors = str | Sequence[str] | Mapping[Any, str] | None

_SCHEMES = {"type1": "type1(T)", "type2": "type2(m)", "hybrid": "hybrid(m,T)", "truncated": "truncated(T)"}
_SCHEMES |= {"progressive": "progressive(R1,...,Rm)"}
_LOSSES = {"squared": "squared", "absolute": "absolute", "linex": "linex", "entropy": "entropy"}
_LOSSES |= {"mean": "squared", "median": "absolute"}
_IMPROPER = ("jeffreys", "flat", "noninformative", "reference")
_R_NAMES = {
    "uniform": {"min": "low", "max": "high", "lower": "low", "upper": "high"},
    "normal": {"mean": "mu", "sd": "sigma"},
    "lognormal": {"meanlog": "mu", "sdlog": "sigma"},
    "beta": {"shape1": "p", "shape2": "q"},
}
#: Larger numbers are taken for slips. Split R-hat needs a few draws in each half of a chain.
_MOST_CHAINS, _DRAWS, _MOST_PREDICTIONS = 10_000, (10, 10_000_000), 1000


def scheme_named(given: Any) -> CensoringScheme:
    # R's ways to write a vector of removals.
    given = re.sub(r"\brep\(([^(),]*),([^(),]*)\)", r"\1*\2", str(given))
    given = re.sub(r"\bc\(([^()]*)\)", r"\1", given)
    found = call(given, "the censoring scheme", "type1(500), type2(10), hybrid(10,500) or progressive(0,0,3)")
    kind = re.sub("[-_ ]", "", found.name.lower())
    kind = pick(
        {"typei": "type1", "typeii": "type2"}.get(kind, kind), {k: k for k in _SCHEMES}, "censoring scheme"
    )
    wanted = _SCHEMES[kind].partition("(")[2].strip(")").split(",")
    named = {"m" if name == "r" else name.lower(): value for name, value in found.named.items()}
    values = [*found.values, *(named.pop(name.lower(), "") for name in wanted[len(found.values) :] if named)]
    if named or not values or (kind != "progressive" and (len(values) != len(wanted) or "" in values)):
        raise InputError(f"cannot read the scheme {found.text!r}; write {_SCHEMES[kind]}")
    if kind == "progressive":
        return CensoringScheme(removals=_removals(values))
    time = None if kind == "type2" else number(values[-1], f"the time T of {_SCHEMES[kind]}")
    if kind in ("type1", "truncated"):
        return CensoringScheme(time=time, truncated=kind == "truncated")
    share = number(values[0], what := f"the number of failures m of {_SCHEMES[kind]}")
    return CensoringScheme(share if 0 < share < 1 else whole(values[0], what, 1), time)


def _removals(values: Sequence[str]) -> tuple[int, ...]:
    """`0*4` stands for four zeros, as in papers."""
    runs = []
    for value in values:
        removed, star, times = value.partition("*")
        runs.append(
            (whole(removed, "a number of removals", 0), whole(times, "the length of a run", 1) if star else 1)
        )
    if sum((removed + 1) * times for removed, times in runs) > MOST_REPEATED:
        raise InputError(f"a progressive scheme may have {MOST_REPEATED:,} units at most")
    return tuple(removed for removed, times in runs for _ in range(times))


def sampling_for(
    methods: Sequence[str], prior: Priors, chains: Any, draws: Any, loss: Any
) -> Sampling | None:
    """None without method bayes, and then its options are refused."""
    if BAYES not in methods:
        for name, value in {
            "prior": prior or None,
            "chains": chains,
            "draws": draws,
            "loss": loss or None,
        }.items():
            if value is not None:
                raise InputError(f"--{name} is about a posterior, so the method must be bayes")
        return None
    return Sampling(
        _priors(prior),
        None if chains is None else whole(chains, "the number of chains", 1, _MOST_CHAINS),
        None if draws is None else whole(draws, "the number of draws a chain", *_DRAWS),
        tuple(dict.fromkeys(each for text in several(loss) for each in _losses(text))),
    )


def _losses(text: Any) -> list[Loss]:
    found = call(text, "the loss", "squared, absolute, linex(0.5) or entropy(1)")
    kind = pick(found.name, _LOSSES, "loss")
    constants = [number(value, f"the constant of {kind}") for value in (*found.values, *found.named.values())]
    if kind in ("squared", "absolute") and constants:
        raise InputError(f"{kind} loss has no constant")
    if 0 in constants:
        raise InputError(f"the constant of {kind} loss must not be 0")
    return [Loss(kind, constant) for constant in constants or [1.0]]


def _priors(given: Priors) -> dict[str, Prior]:
    texts = (
        [f"{name} ~ {law}" for name, law in given.items()] if isinstance(given, Mapping) else several(given)
    )
    found: dict[str, Prior] = {}
    for text in texts:
        name, sign, law = (part.strip() for part in str(text).partition("~"))
        if not (name and sign):
            raise InputError(
                f"cannot read the prior {text!r}; write it as 'rate ~ gamma(shape=2, scale=0.5)'"
            )
        if name in found:
            raise InputError(f"{name} has two priors")
        try:
            found[name] = _prior(call(law, "the law", "gamma(shape=2, scale=0.5)"))
        except (InputError, DataError) as error:
            raise InputError(f"the prior of {name}: {error}") from None
    return found


def _prior(law: TypedCall) -> Prior:
    name = law.name.lower()
    if name in _IMPROPER:
        raise InputError(
            f"a prior must be proper; in place of {name} take a wide one, as gamma(shape=0.001, rate=0.001)"
        )
    if name == "uniform":
        low, high = _values(law, ("low", "high"), _R_NAMES[name]).values()
        if not 0 < high - low < math.inf:
            raise InputError(f"the ends of {law.text} must be in order")
        return UniformPrior(low, high)
    inverted = name in ("inverse_gamma", "invgamma")
    model = find_model("inverse(gamma)" if inverted else law.name)
    module = module_for(model)
    if model.is_discrete or is_defective(module):
        raise InputError(f"a prior needs a density with total mass 1, and {model.name} has none")
    by_rate = name == "gamma" and "rate" in law.named
    names = ("shape", "rate") if by_rate else module.PARAMS
    if law.values[1:] and (name == "gamma" or "rate" in names):
        # One book's second parameter is a rate, and another's is a scale.
        raise InputError(
            f"name the parameters, as in {law.name}({', '.join(f'{each}=...' for each in names)})"
        )
    given = _values(law, names, _R_NAMES.get(name, {}))
    values = dict(zip(module.PARAMS, given.values(), strict=True))
    if by_rate or inverted:
        if min(given.values()) <= 0:
            raise InputError(f"a parameter of {law.text} is outside its domain: both must be positive")
        values["scale"] = 1 / values["scale"]
    vector(module, values, law.text)
    return LawPrior(module, values, spelled_law(law.name, given))


def _values(law: TypedCall, names: Sequence[str], aliases: Mapping[str, str]) -> dict[str, float]:
    """By name, in order. `aliases` are R's names."""
    given = [*zip(names, law.values, strict=False), *((aliases.get(k, k), v) for k, v in law.named.items())]
    if len(law.values) > len(names) or sorted(name for name, _ in given) != sorted(names):
        raise InputError(
            f"{law.name} takes one value for each of {', '.join(names)}, and {law.text} does not give that"
        )
    return {name: number(dict(given)[name], name) for name in names}


def questions(given: Any) -> list[Question]:
    """`sf(1, 2)` asks for `sf(1)` and `sf(2)`. Named arguments are covariates."""
    found = {
        each.label: each for texts in several(given) for text in _apart(texts) for each in _questions(text)
    }
    if len(found) > _MOST_PREDICTIONS:
        raise InputError(f"a fit takes {_MOST_PREDICTIONS} predictions at most")
    return list(found.values())


def _apart(texts: Any) -> list[str]:
    """Cut at the commas that stand outside brackets."""
    parts, depth = [""], 0
    for letter in str(texts):
        depth += {"(": 1, ")": -1}.get(letter, 0)
        parts[-1:] = [parts[-1], ""] if letter == "," and not depth else [parts[-1] + letter]
    return parts


def _questions(text: str) -> list[Question]:
    example = "sf(5), quantile(0.1), mean or sf(5, age=60)"
    if pair := re.fullmatch(rf"\s*{STRESS_STRENGTH}\s*\(([^<>]*)([<>])(.*)\)\s*", text):
        sides = [call(f"of({side})", "the covariates", "age=60") for side in (pair[1], pair[3])]
        strength, stress = sides if pair[2] == ">" else sides[::-1]
        if strength.named and stress.named and not (strength.values or stress.values):
            return [Question(text.strip(), STRESS_STRENGTH, math.nan, strength.named, stress.named)]
    found = call(text, "the prediction", example)
    if found.name == STRESS_STRENGTH:
        if found.values or found.named:
            raise InputError(f"cannot read {found.text!r}; write {STRESS_STRENGTH}(group=A > group=B)")
        return [Question(found.text, STRESS_STRENGTH)]
    name = pick(found.name, {name: name for name in QUANTITIES} | ALIASES, "quantity to predict")
    takes = QUANTITIES[name].takes
    if takes in found.named and not found.values:
        rest = {key: value for key, value in found.named.items() if key != takes}
        found = replace(found, values=(found.named[takes],), named=rest)
    if bool(takes) != bool(found.values):
        remedy = {"t": f"a time, as in {found.name}(5)", "p": f"a probability, as in {found.name}(0.1)"}
        raise InputError(f"{found.text} takes {remedy.get(takes, 'no value')}")
    if not takes:
        return [Question(found.text, name, covariates=found.named)]
    values = [number(value, f"the value in {found.text}") for value in found.values]
    if takes == "p" and not all(0 < value < 1 for value in values):
        raise InputError(f"the probability in {found.text} must lie between 0 and 1")
    others = "".join(f", {key}={value}" for key, value in found.named.items())
    labels = [f"{found.name}({value}{others})" for value in found.values] if values[1:] else [found.text]
    return [Question(label, name, value, found.named) for label, value in zip(labels, values, strict=True)]
