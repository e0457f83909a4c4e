"""The generated module of a model: the committed one, or one from the cache."""

from __future__ import annotations

import importlib
import importlib.util
import re
from types import ModuleType
from typing import TYPE_CHECKING

from lawsmith.codegen.checksums import sealed
from lawsmith.common import store
from lawsmith.common.generated_modules import loaded
from lawsmith.derivations.laws.models import Model

if TYPE_CHECKING:
    from lawsmith.codegen.backends.base import Backend

#: The targets of `lawsmith generate`. Each is the package of `backends` that has this name.
TARGETS = ("numpy", "r")
#: Leaves room for a folder within Windows' 260 characters.
_LONGEST_FILE_NAME = 120
_STORE = store.Store("modules", ".py")
_loaded: dict[str, ModuleType] = {}


def backend(target: str) -> Backend:
    """Loaded on use, since a fit of a model whose module exists needs no printer."""
    found: Backend = importlib.import_module(f"lawsmith.codegen.backends.{target}.printer").BACKEND
    return found


def source_of(model: Model, target: str = "numpy") -> str:
    """The text of a model's file. It is the same on every run."""
    from lawsmith.codegen.plans import plan_of

    return sealed(backend(target).printer(plan_of(model)))


def _stem(model: Model) -> str:
    """The model's name in lower case, with an underscore for whatever a module's name cannot hold."""
    return re.sub(r"\W", "_", model.name.lower())[:_LONGEST_FILE_NAME]


def file_name(model: Model, target: str = "numpy") -> str:
    return _stem(model) + backend(target).suffix


def digest(model: Model) -> str:
    """Stands for all of a model that reaches its module."""
    names = [model.root.name, *(step.name for step in model.stack)]
    return store.digest(repr([model.key, model.reference, model.submodels, names]))


def module_for(model: Model) -> ModuleType:
    key = digest(model)
    if key not in _loaded:
        _loaded[key] = _committed(model, key) or _cached(model, key)
    return _loaded[key]


def _committed(model: Model, key: str) -> ModuleType | None:
    from lawsmith.derivations import catalogue

    stem = _stem(model)
    if stem.isidentifier() and importlib.util.find_spec(f"lawsmith.generated.{stem}"):
        twin = catalogue.proposed().get(model.name)
        if twin is not None and digest(twin) == key:
            return importlib.import_module(f"lawsmith.generated.{stem}")
    return None


def _cached(model: Model, key: str) -> ModuleType:
    if (source := _STORE.get(key)) is None:
        _STORE.put(key, source := source_of(model))
    path = _STORE.path(key)
    return loaded(source, path.stem, path)
