"""Ways of making generators and models from other models."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.domains import distinct, with_parameters
from lawsmith.derivations.laws.models import Model, from_root
from lawsmith.derivations.laws.parts import Root, Step
from lawsmith.derivations.laws.roots import counts, lattices, mixtures, systems
from lawsmith.derivations.laws.symbols import Expr, G, Param, Value, exact, param, u, x
from lawsmith.derivations.laws.validation import refuse_fault


def t_x(
    T: Model,
    link: Value | None = None,
    params: Sequence[Param] = (),
    *,
    name: str | None = None,
    reference: str = "",
) -> Generator:
    """The T-X generator: the cdf of T at a link W(G), by default the cumulative hazard -log(1 - G).

    The link must increase from the lower end of the support of T to the upper; `params` are its own.
    """
    if T.is_discrete:
        raise InputError(f"T must be continuous, and {T.name} is discrete")
    inner = -sp.log(1 - G) if link is None else exact(link, "the link")
    renamed = distinct(params, T.params)
    cdf = _undone(T.cdf.xreplace({x: inner.xreplace(renamed)}))
    return Generator(
        name or f"{T.name}_x",
        cdf=cdf,
        params=[*T.params, *(renamed.get(p, p) for p in params)],
        reference=reference,
    )


def t_r_y(T: Model, Y: Model, *, name: str | None = None, reference: str = "") -> Generator:
    """The T-R{Y} generator: the cdf of T at the quantile function of Y. Call it on the model R."""
    if T.support != Y.support:
        raise InputError(
            f"T and Y must share a support: {T.name} has {T.support} and {Y.name} has {Y.support}"
        )
    return t_x(
        T, Y.quantile.xreplace({u: G}), Y.params, name=name or f"{T.name}_r_{Y.name}", reference=reference
    )


def _undone(expr: Expr) -> Expr:
    """exp(a log z) as z**a, which is how such a generator is printed and expanded."""

    def as_power(node: Expr) -> Expr:
        logs = [
            factor for factor in sp.Mul.make_args(node.exp) if isinstance(factor, sp.log) and factor.has(G)
        ]
        if len(logs) != 1 or (node.exp / logs[0]).has(G):
            return node
        return logs[0].args[0] ** (node.exp / logs[0])

    return expr.replace(lambda node: isinstance(node, sp.exp), as_power)


def power_series(
    C: Value,
    theta: Param,
    of: Literal["minimum", "maximum"] = "minimum",
    params: Sequence[Param] = (),
    *,
    name: str = "power_series",
    reference: str = "",
) -> Generator:
    """The least or greatest of N lifetimes, where P(N = k) is the share of the k-th term in C(theta).

    `C` is an expression in `theta`, such as `exp(theta) - 1`; `params` are any others that it holds.
    """
    series = exact(C, "the power series C")
    if not series.has(theta):
        raise InputError(f"the power series C of {name} must be an expression in {theta}, not {series}")
    if of not in ("minimum", "maximum"):
        raise InputError(f"of= of {name} must be 'minimum' or 'maximum', not {of!r}")
    share = series.xreplace({theta: theta * (1 - G if of == "minimum" else G)}) / series
    form = {"sf" if of == "minimum" else "cdf": share}
    return Generator(name, **form, params=[theta, *params], reference=reference)


def series_system(first: Model, second: Model, *, name: str | None = None) -> Model:
    """The lifetime of two independent components in series: the smaller of the two."""
    first, second = _apart([first, second], "a series system")
    return from_root(systems.in_series(name or f"series_{first.name}_{second.name}", first, second))


def parallel_system(first: Model, second: Model, *, name: str | None = None) -> Model:
    """The lifetime of two independent components in parallel: the larger of the two."""
    first, second = _apart([first, second], "a parallel system")
    return from_root(systems.in_parallel(name or f"parallel_{first.name}_{second.name}", first, second))


def mixture(
    components: Sequence[Model],
    weights: Sequence[Value] | None = None,
    *,
    shared: Sequence[Param] = (),
    name: str | None = None,
) -> Model:
    """A finite mixture. Without `weights`, they are p and 1 - p, or p, (1 - p) p_2, and so on.

    Each component has parameters of its own, but for those that the weights hold or `shared` lists.
    """
    if not (isinstance(components, list | tuple) and len(components) > 1):
        raise InputError("a mixture needs a list of two models or more, as in mixture([A, B], [p, 1 - p])")
    known = [p for component in components for p in _model(component, "a mixture").params]
    if weights is None:
        weights, rest = [], sp.S.One
        for _ in components[1:]:
            weights.append(rest * (share := _fraction("p", [*known, *rest.free_symbols])))
            rest *= 1 - share
        weights.append(rest)
    if not (isinstance(weights, list | tuple) and len(weights) == len(components)):
        raise InputError(
            f"weights= must be a list with a weight for each of the {len(components)} components"
        )
    formulas = [with_parameters(weight, "a weight", known)[0] for weight in weights]
    if any(formula.has(x) for formula in formulas):
        raise InputError("the weights of a mixture cannot hold x")
    parts = _apart(components, "a mixture", [*sorted(sp.Tuple(*formulas).atoms(Param), key=str), *shared])
    label = name or "_".join(["mixture", *(part.name for part in parts)])
    return from_root(mixtures.mixed(label, parts, formulas))


def cure(model: Model, p: Value | None = None, *, name: str | None = None) -> Model:
    """The mixture cure model: a share p never fails, so that sf = p + (1 - p) S."""
    share, own, inner = _share(_model(model, "cure"), p, "the cure fraction")
    label = name or f"cure_{model.name}"
    if inner.support[1] != sp.oo:
        raise InputError(f"a cure model needs a law that has no upper end, and {model.name} has one")
    refuse_fault(label, mixtures.weights_fault, [share, 1 - share], "the cure fraction")
    step = Step("cure", "sf", (1 - share) * G, share + (1 - share) * (1 - G), own, defective=True)
    return Model(label, inner.root, (*inner.stack, step), tuple(dict.fromkeys((*own, *inner.params))))


def discretise(model: Model, *, name: str | None = None) -> Model:
    """The law of floor(X), whose mass is S(x) - S(x + 1)."""
    return from_root(lattices.discretised(name or f"discrete_{_model(model, 'discretise').name}", model))


def mixed_poisson(model: Model, *, name: str | None = None) -> Model:
    """A Poisson count whose mean has the law `model`."""
    return from_root(counts.poisson_with(name or f"poisson_{_model(model, 'mixed_poisson').name}", model))


def zero_inflated(model: Model, p: Value | None = None, *, name: str | None = None) -> Model:
    """0 with probability p, and otherwise a count with the law `model`."""
    share, _, inner = _share(_model(model, "zero_inflated"), p, "the share of extra zeros")
    return from_root(counts.with_extra_zeros(name or f"zero_inflated_{model.name}", inner, share))


def _model(given: object, what: str) -> Model:
    if not isinstance(given, Model):
        raise InputError(f"{what} takes a model, such as lawsmith.model('weibull'), not {given!r}")
    return given


def _fraction(stem: str, taken: Sequence[Param]) -> Param:
    symbol = param(stem, upper=1)
    found: Param = distinct([symbol], taken).get(symbol, symbol)
    return found


def _share(model: Model, given: Value | None, what: str) -> tuple[Expr, tuple[Param, ...], Model]:
    """A probability with its parameters, and the model with a suffix on any name that clashes."""
    share, new = with_parameters(_fraction("p", model.params) if given is None else given, what, model.params)
    if share.has(x):
        raise InputError(f"{what} cannot hold x")
    own = tuple(dict.fromkeys([*new, *sorted(share.atoms(Param), key=str)]))
    return share, own, model.substituted(distinct(model.params, new))


def _apart(components: Sequence[Model], what: str, shared: Sequence[Param] = ()) -> list[Model]:
    """The components, with a suffix on each parameter whose name is taken and which is not `shared`."""
    found, taken = [], list(shared)
    for component in components:
        own = [p for p in _model(component, what).params if p not in shared]
        renamed = distinct(own, taken)
        found.append(component.substituted(renamed) if renamed else component)
        taken += found[-1].params
    if len({component.is_discrete for component in found}) > 1:
        raise InputError(f"the components of {what} must be all continuous or all discrete")
    return found


def log_location_scale(model: Model, mu: Param, sigma: Param, *, name: str | None = None) -> Model:
    """The law of mu + sigma log X."""
    if model.is_discrete:
        raise InputError(f"{model.name} is discrete, and its logarithm is no law on the whole numbers")
    if not model.support[0].is_nonnegative:
        raise InputError(f"{model.name} takes negative values, so it has no logarithm")
    if not sigma.is_positive:
        raise InputError(f"the scale {sigma} must be a positive parameter")
    model = model.substituted(distinct(model.params, [mu, sigma]))
    old, back = model.root, sp.exp((x - mu) / sigma)
    low, high = (
        -sp.oo if end == 0 else sp.oo if end == sp.oo else mu + sigma * sp.log(end) for end in model.support
    )
    root: Root[Model] = Root(
        f"log_{old.name}",
        old.given,
        old.cdf.xreplace({x: back}),
        old.sf.xreplace({x: back}),
        (*old.params, sigma, mu),
        (low, high),
        joined_powers(old.pdf.xreplace({x: back}) * differentiate(back, x)),
        defective=old.defective,
    )
    return Model(name or f"log_{model.name}", root, model.stack, (*model.params, sigma, mu))
