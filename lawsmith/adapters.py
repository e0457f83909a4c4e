"""Models as scipy distributions, of the classic kind and of the new one."""

from __future__ import annotations

import keyword
from collections.abc import Callable
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import stats

if TYPE_CHECKING:
    from lawsmith.lookup import ModelSpec

#: Names that scipy's methods use for arguments of their own.
_CLASSIC_WORDS = {"x", "q", "loc", "scale", "size", "moments", "self", "random_state"}
_NEW_WORDS = {"x", "p", "self", "tol", "method", "order", *dir(stats.Normal.__base__)}
#: A module's functions, which have the classic kind's names, and the names that differ in the new kind.
_FUNCTIONS = ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf")
_RENAMED = {"sf": "ccdf", "logsf": "logccdf", "ppf": "icdf", "isf": "iccdf"}


class _Description:
    """What scipy reads a distribution from. It must be hashable, which a SimpleNamespace is not."""

    def __init__(self, **attributes: Any) -> None:
        vars(self).update(attributes)


def rv_continuous(model: ModelSpec | ModuleType) -> Any:
    """A `scipy.stats.rv_continuous` whose shapes are the parameters. Give `floc=0, fscale=1` to its `fit`."""
    module = _module(model)
    shapes = _names(module, _CLASSIC_WORDS)

    def within(self: Any, *params: Any) -> Any:
        return ~np.isnan(module.support(*params)[0])

    def start(self: Any, data: Any, args: Any = None) -> Any:
        return (*(np.mean(span) for span in module.TYPICAL), 0.0, 1.0)

    def ranges(self: Any) -> Any:
        pairs = zip(shapes, module.DOMAINS, strict=True)
        return [
            stats._distn_infrastructure._ShapeInfo(name, False, span, (False, False)) for name, span in pairs
        ]

    methods: dict[str, Any] = {f"_{name}": staticmethod(getattr(module, name)) for name in _FUNCTIONS}
    methods.update(
        _get_support=staticmethod(module.support), _argcheck=within, _fitstart=start, _shape_info=ranges
    )
    law = type("Generated", (stats.rv_continuous,), methods)
    # scipy formats its documentation with the name.
    return law(name=module.NAME.replace("%", ""), shapes=", ".join(shapes) or None)


def make_distribution(model: ModelSpec | ModuleType) -> Any:
    """A class from `scipy.stats.make_distribution` (scipy 1.16), whose parameters go by keyword."""
    module = _module(model)
    names = _names(module, _NEW_WORDS)

    def by_keyword(function: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *point, **values: function(*point, *(values[name] for name in names))

    def end(side: int) -> Any:
        found = by_keyword(lambda *params: module.support(*params)[side])
        return found if names else float(found())

    description = _Description(
        __make_distribution_version__="1.16.0",
        parameters={
            name: {"endpoints": domain, "inclusive": (False, False), "typical": typical}
            for name, domain, typical in zip(names, module.DOMAINS, module.TYPICAL, strict=True)
        },
        support={"endpoints": (end(0), end(1)), "inclusive": (True, True)},
        **{_RENAMED.get(name, name): staticmethod(by_keyword(getattr(module, name))) for name in _FUNCTIONS},
    )
    return stats.make_distribution(description)


def _module(model: ModelSpec | ModuleType) -> ModuleType:
    if isinstance(model, ModuleType):
        return model
    from lawsmith.codegen.modules import module_for
    from lawsmith.lookup import find_model

    return module_for(find_model(model))


def _names(module: ModuleType, taken: set[str]) -> list[str]:
    """The parameters, with an underscore after any name that scipy cannot take."""
    names: list[str] = []
    for given in module.PARAMS:
        name = given if given.isascii() and given[0] != "_" else f"shape{len(names) + 1}"
        while (
            keyword.iskeyword(name) or name in (*taken, *names) or (name != given and name in module.PARAMS)
        ):
            name += "_"
        names.append(name)
    return names
