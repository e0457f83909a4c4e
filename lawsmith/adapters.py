"""Models as scipy distributions, of the classic kind and of the new one."""

from __future__ import annotations

import copyreg
import keyword
from abc import ABCMeta
from collections.abc import Callable, Sequence, Set
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import stats

from lawsmith.codegen import expectations
from lawsmith.common.errors import InputError
from lawsmith.common.generated_modules import HoldsModule, Portable, is_discrete

if TYPE_CHECKING:
    from lawsmith.lookup import ModelSpec

#: Names that scipy's methods use for arguments of their own.
_CLASSIC_WORDS = {"x", "q", "loc", "scale", "size", "moments", "self", "random_state"}
_NEW_WORDS = {"x", "p", "self", "tol", "method", "order", *dir(stats.Normal.__base__)}
#: scipy's own parameters in `2 * X + 1`. A model's parameter of such a name has another inside.
_OF_TRANSFORMS = {"loc", "scale", "lb", "ub"}
_MOMENTS: dict[str, Callable[..., float]] = {
    "raw": expectations.moment,
    "central": expectations.central_moment,
    "standardized": expectations.standardised_moment,
}
#: A module's functions, which have the classic kind's names, and the names that differ in the new kind.
_FUNCTIONS = ("pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "ppf", "isf")
_RENAMED = {"sf": "ccdf", "logsf": "logccdf", "ppf": "icdf", "isf": "iccdf"}


class _Description:
    """What scipy reads a distribution from. It must be hashable, which a SimpleNamespace is not."""

    def __init__(self, **attributes: Any) -> None:
        vars(self).update(attributes)


@dataclass(frozen=True, eq=False)
class _EndOfSupport(HoldsModule):
    """As a function of the parameters. `2 * X` keeps it, so it must be fit to pickle."""

    module: ModuleType
    names: Sequence[str]
    side: int

    def __call__(self, **values: Any) -> Any:
        return self.module.support(*(values[name] for name in self.names))[self.side]


class _Generated(ABCMeta):
    """The type of a class that is made for one module, and is pickled as the call that makes it."""


copyreg.pickle(_Generated, lambda made: (make_distribution, (Portable(vars(made)["_generated"]),)))


def rv_continuous(model: ModelSpec | ModuleType) -> Any:
    """A `scipy.stats.rv_continuous` whose shapes are the parameters. Give `floc=0, fscale=1` to its `fit`."""
    module = _module(model)
    if is_discrete(module):
        raise InputError(f"{module.NAME} is discrete; use rv_discrete")

    def start(self: Any, data: Any, args: Any = None) -> Any:
        return (*(np.mean(span) for span in module.TYPICAL), 0.0, 1.0)

    def expect(
        self: Any,
        func: Callable[[float], float] | None = None,
        args: Sequence[float] = (),
        loc: float = 0,
        scale: float = 1,
        lb: float | None = None,
        ub: float | None = None,
        conditional: bool = False,
        **_: Any,
    ) -> float:
        def of(x: float) -> float:
            return loc + scale * x if func is None else func(loc + scale * x)

        low, high = (
            (far if end is None else end - loc) / scale for end, far in ((lb, -np.inf), (ub, np.inf))
        )
        share = expectations.mean_of(module, args, lambda _: 1.0, low, high) if conditional else 1.0
        return expectations.mean_of(module, args, of, low, high) / share

    return _classic(module, rv_continuous, _fitstart=start, expect=expect)


def rv_discrete(model: ModelSpec | ModuleType) -> Any:
    """A `scipy.stats.rv_discrete` whose shapes are the parameters."""
    module = _module(model)
    if not is_discrete(module):
        raise InputError(f"{module.NAME} is continuous; use rv_continuous")
    return _classic(module, rv_discrete)


def _classic(
    module: ModuleType, maker: Callable[..., Any], taken: Set[str] = frozenset(), **more: Any
) -> Any:
    discrete = maker is rv_discrete
    shapes = _names(module, {*_CLASSIC_WORDS, *taken, *["k"] * discrete})

    def named(function: Callable[..., Any]) -> Any:
        """scipy's newer classes pass the parameters by keyword."""
        return lambda self, *args, **values: function(*args, *(values[s] for s in shapes if values))

    def within(self: Any, *params: Any) -> Any:
        return ~np.isnan(module.support(*params)[0])

    def ranges(self: Any) -> Any:
        pairs = zip(shapes, module.DOMAINS, strict=True)
        return [
            stats._distn_infrastructure._ShapeInfo(name, False, span, (False, False)) for name, span in pairs
        ]

    def statistics(self: Any, *params: Any, moments: str = "mv", **values: Any) -> Any:
        params = params or tuple(values[shape] for shape in shapes)

        def found(letter: str, function: Callable[..., float], order: int, less: int = 0) -> Any:
            return _each(function, module, params, order) - less if letter in moments else None

        return (
            found("m", expectations.moment, 1),
            found("v", expectations.central_moment, 2),
            found("s", expectations.standardised_moment, 3),
            found("k", expectations.standardised_moment, 4, less=3),
        )

    own = {name.replace("pdf", "pmf") if discrete else name: getattr(module, name) for name in _FUNCTIONS}
    methods: dict[str, Any] = {f"_{name}": named(function) for name, function in own.items()}
    methods.update(
        more,
        _get_support=named(module.support),
        _argcheck=within,
        _shape_info=ranges,
        _stats=statistics,
        _munp=named(lambda order, *params: _each(expectations.moment, module, params, order)),
        _entropy=named(lambda *params: _each(expectations.entropy, module, params)),
        __reduce__=lambda self: (maker, (Portable(module),), {"_random_state": self._random_state}),
        __setstate__=_restore,
    )
    law = type("Generated", (stats.rv_discrete if discrete else stats.rv_continuous,), methods)
    # scipy formats its documentation with the name.
    return law(name=module.NAME.replace("%", ""), shapes=", ".join(shapes) or None)


def make_distribution(model: ModelSpec | ModuleType) -> Any:
    """A class from `scipy.stats.make_distribution` (scipy 1.16), whose parameters go by keyword."""
    module = _module(model)
    public, names = _names(module, _NEW_WORDS), _names(module, {*_NEW_WORDS, *_OF_TRANSFORMS})
    if is_discrete(module):
        described = _classic(module, rv_discrete, {*_NEW_WORDS, *_OF_TRANSFORMS})
        names = described.shapes.split(", ") if names else []
    else:
        described = _description(module, names)
    made, inner = stats.make_distribution(described), dict(zip(public, names, strict=True))
    if "p" in module.PARAMS:
        inner["p"] = names[module.PARAMS.index("p")]

    def initialise(self: Any, **values: Any) -> None:
        made.__init__(self, **{inner.get(name, name): value for name, value in values.items()})

    def parameter(self: Any, name: str) -> Any:
        return made.__getattribute__(self, inner.get(name, name))

    def reduced(self: Any) -> Any:
        values = {name: self._original_parameters[own] for name, own in inner.items()}
        return partial(self.__class__, **values, tol=self.tol), ()

    methods = {"__init__": initialise, "__getattr__": parameter, "__reduce__": reduced, "_generated": module}
    return _Generated(made.__name__, (made,), {**methods, "__doc__": made.__doc__})


def _description(module: ModuleType, names: Sequence[str]) -> _Description:
    def by_keyword(function: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *point, **values: function(*point, *(values[name] for name in names))

    def end(side: int) -> Any:
        found = _EndOfSupport(module, names, side)
        return found if names else float(found())

    def moment(order: float, kind: str = "raw", **values: Any) -> Any:
        return _each(_MOMENTS[kind], module, [values[name] for name in names], order)

    return _Description(
        moment=moment,
        entropy=staticmethod(by_keyword(lambda *params: _each(expectations.entropy, module, params))),
        __make_distribution_version__="1.16.0",
        parameters={
            name: {"endpoints": domain, "inclusive": (False, False), "typical": typical}
            for name, domain, typical in zip(names, module.DOMAINS, module.TYPICAL, strict=True)
        },
        support={"endpoints": (end(0), end(1)), "inclusive": (True, True)},
        **{_RENAMED.get(name, name): staticmethod(by_keyword(getattr(module, name))) for name in _FUNCTIONS},
    )


def _restore(adapter: Any, state: dict[str, Any]) -> None:
    vars(adapter).update(state)


def _each(function: Callable[..., float], module: ModuleType, params: Sequence[Any], *order: Any) -> Any:
    """A function of one point of the parameters, at each of those that the arrays broadcast to."""

    def one(*values: float) -> float:
        return function(module, values[len(order) :], *values[: len(order)])

    with np.errstate(all="ignore"):
        return np.vectorize(one, otypes=[float])(*order, *params)[()] if order or params else one()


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
