"""Turning what a user names (a model, a target, a data set) into the thing itself."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from lawsmith.common.errors import InputError
from lawsmith.common.messages import kinds
from lawsmith.derivations import catalogue
from lawsmith.derivations.claims import Statement, Subject
from lawsmith.derivations.claims.printed import Dataset
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.manuscript.records import Understood
from lawsmith.manuscripts import law_in, model_in, names_manuscript, split_law, understanding_of
from lawsmith.userfiles import line_of, load_file

ModelSpec = Model | str | os.PathLike[str]
TargetSpec = Statement | Sequence[Statement] | str | os.PathLike[str]


@dataclass(frozen=True)
class Target:
    """A work, a file or a manuscript, with its claims and the models that it defines."""

    name: str
    claims: tuple[Statement, ...]
    models: tuple[Model, ...] = ()
    #: The key of a built-in work.
    source: str | None = None
    understood: Understood | None = None
    #: Whether the claims are a manuscript's, at first hand or in the file that `read` made of it.
    from_print: bool = False

    @property
    def subjects(self) -> list[Model]:
        """A source's proposed models; otherwise those that have claims, or are no ingredient of another."""
        if self.understood:
            main = self.understood.main
            return [main.subject] if main and isinstance(main.subject, Model) else []
        if self.source or self.from_print:
            return list(self.models)
        claimed = [claim.model for claim in self.claims if isinstance(claim.model, Model)]
        return list({model.key: model for model in (*_final_models(self.models), *claimed)}.values())


def is_file(spec: object) -> bool:
    """Whether `spec` names a Python file as a whole."""
    return isinstance(spec, os.PathLike) or (isinstance(spec, str) and spec.lower().endswith(".py"))


def is_source(spec: object) -> bool:
    return isinstance(spec, str) and spec.strip().lower() in catalogue.SOURCES


def find_model(spec: ModelSpec) -> Model:
    """A model, a catalogue name or composition, `file.py:NAME`, `paper.tex:NAME`, or a file's one model."""
    return _only(spec, find_models(spec))


def _only(spec: ModelSpec, found: Sequence[Model]) -> Model:
    if len(final := _final_models(found)) > 1:
        names = ", ".join(model.name for model in found)
        raise InputError(f"{spec} defines several models ({names}); name one, as in {spec}:{found[-1].name}")
    return final[0]


def find_models(spec: ModelSpec) -> list[Model]:
    """As `find_model`, but a file stands for every model in it."""
    if isinstance(spec, Model):
        return [spec]
    if not isinstance(spec, str | os.PathLike):
        raise InputError(f"expected a model or a model's name, not {spec!r}")
    text = os.fspath(spec)
    if in_manuscript := split_law(spec):
        return [model_in(*in_manuscript)]
    if is_file(spec):
        module = load_file(text)
        if main := _main_law(module):
            if isinstance(main, Model):
                return [main]
            _require_applied(module, text, list(vars(module)))
        found, library = _models_in(module), {model.key for model in catalogue.baselines().values()}
        if all(model.key in library for model in found):
            _require_applied(module, text, list(vars(module)))
        if found:
            return found
        raise InputError(f"{text} defines no model; give one a name, as in M = Baseline(...)")
    if named := re.fullmatch(r"(.+\.py):(.*)", text, re.IGNORECASE):
        module = load_file(named[1])
        variables = {name: value for name, value in vars(module).items() if isinstance(value, Model)}
        known = {**{model.name: model for model in _models_in(module)}, **variables}
        _require_applied(module, named[1], [] if named[2] in known else [named[2]])
        return [catalogue.pick(named[2], known, f"model in {named[1]}")]
    return [catalogue.model(text)]


def _is_from_print(module: ModuleType) -> bool:
    return getattr(module, "from_print", None) is True


def _main_law(module: ModuleType) -> Subject | None:
    """A file that `read` made stands for the law that its manuscript does."""
    main = getattr(module, "main_law", None)
    return main if _is_from_print(module) and isinstance(main, Subject) else None


def _require_applied(module: ModuleType, file: str, names: Sequence[str]) -> None:
    """Refuse a file's own generator where a model is needed."""
    for name in names:
        if isinstance(vars(module).get(name), Generator) and (line := line_of(module, name)):
            remedy = f'apply it to a baseline, as in law = {name}(lawsmith.model("weibull"))'
            raise InputError(f"{file}, line {line}: {name} is a generator, and a model is needed; {remedy}")


def find_subject(spec: ModelSpec | Generator) -> Subject:
    """As `find_model`, but a generator of the catalogue or of a file will do too."""
    if isinstance(spec, Generator):
        return spec
    if in_manuscript := split_law(spec):
        return law_in(*in_manuscript)
    text = os.fspath(spec) if isinstance(spec, str | os.PathLike) else ""
    named = re.fullmatch(r"(.+\.py):(.*)", text, re.IGNORECASE)
    if named or is_file(spec):
        module = load_file(named[1] if named else text)
        subjects = {name: value for name, value in vars(module).items() if isinstance(value, Subject)}
        if named:
            known = {**{subject.name: subject for subject in subjects.values()}, **subjects}
            return catalogue.pick(named[2], known, f"model or generator in {named[1]}")
        if main := _main_law(module):
            return main
        if models := _models_in(module):
            return _only(text, models)
        if len(generators := list(dict.fromkeys(subjects.values()))) == 1:
            return generators[0]
        if generators:
            names = ", ".join(subjects)
            raise InputError(f"{text} defines several generators ({names}); name one, as in {text}:NAME")
        raise InputError(f"{text} defines no model and no generator")
    try:
        return find_model(spec)
    except InputError:
        with suppress(InputError):
            return catalogue.pick(text, catalogue.generators(), "generator")
        raise


def _models_in(module: ModuleType) -> list[Model]:
    return list({value.key: value for value in vars(module).values() if isinstance(value, Model)}.values())


def _final_models(models: Sequence[Model]) -> list[Model]:
    """The models that are not merely an ingredient of another."""

    def built_on(outer: Model, inner: Model) -> bool:
        stacked = outer.root.name == inner.root.name and len(outer.stack) > len(inner.stack)
        inside = (inner.name == part.name or built_on(part, inner) for part in outer.root.parts)
        # Other parameters for the same parts, as `by_mean` gives.
        remade = outer.root.name == inner.root.name and outer.name.startswith(f"{inner.name}_by_")
        return stacked or remade or any(inside)

    return [model for model in models if not any(built_on(other, model) for other in models)] or list(models)


def find_target(spec: TargetSpec, cache: bool = True) -> Target:
    """A source's key, a file, a manuscript, or claims given directly."""
    if isinstance(spec, Statement):
        return Target("claims", (spec,))
    if isinstance(spec, list | tuple):
        return Target("claims", _checked(spec, "the list of claims"))
    if not isinstance(spec, str | os.PathLike):
        raise InputError(f"expected a source, a file or a list of claims, not {spec!r}")
    text = os.fspath(spec)
    if is_source(spec):
        key = text.strip().lower()
        return Target(key, tuple(catalogue.claims_of(key)), tuple(catalogue.proposed(key).values()), key)
    if names_manuscript(spec):
        understood = understanding_of(text, cache)
        return Target(text, tuple(each.claim for each in understood.claims), (), None, understood, True)
    if not (is_file(spec) or Path(text).is_file()):
        hint = catalogue.suggestion(text, catalogue.SOURCES)
        raise InputError(f"{text!r} is neither a Python file nor a source, nor a manuscript; {hint}")
    module = load_file(text)
    claims = _checked(getattr(module, "claims", ()), f"`claims` in {text}")
    if _is_from_print(module):
        main = _main_law(module)
        return Target(text, claims, (main,) if isinstance(main, Model) else (), from_print=True)
    return Target(text, claims, tuple(_models_in(module)))


def find_target_or_model(spec: Any, cache: bool = True) -> Target:
    """As `find_target`, but a model will do too, as a target without claims."""
    if names_manuscript(spec):
        return find_target(spec, cache)
    if isinstance(spec, Statement | list | tuple) or is_source(spec) or is_file(spec):
        found = find_target(spec)
        if not (found.claims or found.models):
            raise InputError(f"{found.name} defines no model and has no claims")
        return found
    try:
        model = find_model(spec)
    except InputError as error:
        hint = catalogue.suggestion(str(spec), catalogue.SOURCES)
        misspelt = catalogue.NEAR in kinds(hint)
        raise InputError(f"{spec!r} is no source; {hint}") if misspelt else error from None
    return Target(model.name, (), (model,))


def _checked(claims: object, what: str) -> tuple[Statement, ...]:
    if not isinstance(claims, list | tuple):
        raise InputError(f"{what} must be a list of claims, not a {type(claims).__name__}")
    for place, claim in enumerate(claims, start=1):
        if not isinstance(claim, Statement):
            raise InputError(f"item {place} of {what} is no claim but a {type(claim).__name__}")
    for id, count in Counter(claim.id for claim in claims).items():
        if count > 1:
            raise InputError(f"{what} has {count} claims with the id {id!r}; give each its own")
    return tuple(claims)


def find_dataset(spec: object) -> Dataset | None:
    """The shipped data set that `spec` names, as `ocloo:bladder_cancer`; None for anything else."""
    source, colon, name = spec.partition(":") if isinstance(spec, str) else ("", "", "")
    if not (colon and (is_source(source) or source.lower() == catalogue.CLASSIC)):
        return None
    data = catalogue.pick(name.removesuffix(".csv"), catalogue.datasets(source), f"data set in {source}")
    if data.path is None:
        raise InputError(f"{spec} is not shipped: the work does not print these data and no copy was found")
    return data
