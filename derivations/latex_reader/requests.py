"""The claim that a request such as `moment(k)` with a formula in LaTeX makes."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.catalogue import pick
from lawsmith.derivations.claims import Claim, Subject
from lawsmith.derivations.latex_reader.errors import Unreadable
from lawsmith.derivations.latex_reader.names import Vocabulary, tex_of
from lawsmith.derivations.latex_reader.plain import read_arguments, read_condition
from lawsmith.derivations.latex_reader.reading import interpret, resolved, symbols_of
from lawsmith.derivations.laws.definitions import Generator
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.schemes import SCHEMES, is_product
from lawsmith.derivations.laws.symbols import Expr, constant, n, param, u, x

#: sympy computes powers and binomial coefficients of a numerical argument exactly.
_LARGEST_ARGUMENT = 1000
#: A higher central moment is one integral, and not a long sum of raw moments.
_HIGHEST_EXPANDED_MOMENT = 8
#: Characters in a request, which keeps its pattern quick to match, and those that a refusal quotes.
_LONGEST_REQUEST, _QUOTED = 200, 60


@dataclass(frozen=True)
class Slot:
    """An argument of a quantity."""

    role: str
    #: Its customary letters. Where it is left out, it is the first of them that the formula uses.
    letters: str = ""
    lower: Expr = 0
    upper: Expr = sp.oo
    integer: bool = False

    def symbol(self, name: str, model: Subject) -> Expr:
        reserved = {"x": x, "u": u, "n": n}
        if name in reserved:
            return reserved[name]
        ends = getattr(model, "support", ())
        if self.role == "point" and ends and all(end.is_number for end in ends):
            whole = int(getattr(model, "is_discrete", False))
            return param(name, ends[0] - whole, ends[1] + whole, bool(whole))
        return param(name, self.lower, self.upper, self.integer)


_ORDER = Slot("order", "r k s m p n", integer=True)
_POWER = Slot("order", "q delta gamma alpha rho nu theta lam beta eta upsilon omega v s r")
_ARGUMENT = Slot("argument", "t s z", lower=-sp.oo)
_LEVEL = Slot("probability", "u p q", upper=1)
_RISK = Slot("probability", "p q u", upper=1)
_RETENTION = Slot("point", "d t y z x")
_POINT = Slot("point", "x t y z")
_RANK = Slot("rank", "i k j p r", integer=True)
_SIZE = Slot("sample size", "n m", integer=True)
_PARAMETER = Slot("parameter")


@dataclass(frozen=True)
class Quantity:
    topic: str
    slots: tuple[Slot, ...] = ()
    #: Other names that it goes by.
    aliases: str = ""
    #: Its value for a model and the arguments, where that is not the model's attribute of the same name.
    build: Callable[..., Expr] | None = None


def _central_moment(model: Model, order: Expr) -> Expr:
    if order.is_Integer and 0 <= order <= _HIGHEST_EXPANDED_MOMENT:
        return model.central_moment(int(order))
    return model.expectation((x - model.mean) ** order)


def _curve(name: str) -> Quantity:
    """A curve is a function of the variable, or of a probability."""

    def build(model: Model, at: Expr) -> Expr:
        return getattr(model, name)(model.quantile if at == u else at)

    return Quantity("inequality", (Slot("point", "x u t y z"),), build=build)


QUANTITIES = {
    "pdf": Quantity("pdf", aliases="density"),
    "pmf": Quantity("pdf"),
    "logpdf": Quantity("pdf", aliases="logdensity logpmf"),
    "cdf": Quantity("cdf", aliases="distribution"),
    "sf": Quantity("sf", aliases="survival survivor"),
    "hazard": Quantity("hazard", aliases="hrf hf hazardrate"),
    "reversed_hazard": Quantity("hazard", aliases="rhrf reversehazard"),
    "cumulative_hazard": Quantity("hazard", aliases="cumhazard chf"),
    "quantile": Quantity("quantile", (_LEVEL,), "qf ppf", lambda model, p: model.quantile.xreplace({u: p})),
    "cure_fraction": Quantity("sf", aliases="curerate"),
    "value_at_risk": Quantity("quantile", (_RISK,)),
    "tvar": Quantity("risk", (_RISK,), "tailvalueatrisk expectedshortfall"),
    "stop_loss": Quantity("risk", (_RETENTION,)),
    "limited_mean": Quantity("risk", (_RETENTION,), "limitedexpectedvalue"),
    "median": Quantity("quantile"),
    "bowley_skewness": Quantity("quantile", aliases="bowley"),
    "moors_kurtosis": Quantity("quantile", aliases="moors"),
    "mode": Quantity("mode"),
    "mode_equation": Quantity("mode"),
    "moment": Quantity("moment", (_ORDER,), "moments rawmoment"),
    "central_moment": Quantity("moment", (_ORDER,), build=_central_moment),
    "incomplete_moment": Quantity("moment", (_ORDER, _POINT)),
    "mean": Quantity("moment", aliases="expectation"),
    "variance": Quantity("moment", aliases="var"),
    "dispersion": Quantity("moment", aliases="dispersionindex indexofdispersion"),
    "factorial_moment": Quantity("moment", (_ORDER,)),
    "l_moment": Quantity("moment", (_ORDER,)),
    "skewness": Quantity("moment"),
    "kurtosis": Quantity("moment"),
    "pwm": Quantity("moment", (Slot("order", "r p", integer=True), Slot("order", "s q k", integer=True))),
    "mgf": Quantity("mgf", (_ARGUMENT,)),
    "pgf": Quantity("mgf", (Slot("argument", "t s z", lower=-1),)),
    "characteristic": Quantity("mgf", (_ARGUMENT,), "cf"),
    "mean_deviation": Quantity("deviation"),
    "median_deviation": Quantity("deviation"),
    "lorenz": _curve("lorenz"),
    "bonferroni": _curve("bonferroni"),
    "gini": Quantity("inequality"),
    "mean_residual_life": Quantity("residual_life", (_POINT,), "mrl"),
    "mean_inactivity_time": Quantity("residual_life", (_POINT,), "mit"),
    "order_pdf": Quantity("order_statistic", (_RANK, _SIZE), "orderstatistic"),
    "order_moment": Quantity("order_statistic", (Slot("order", "r s", integer=True), _RANK, _SIZE)),
    "reliability": Quantity("reliability", aliases="stressstrength"),
    "power_integral": Quantity("entropy", (_POWER,)),
    "renyi": Quantity("entropy", (_POWER,), "renyientropy"),
    "tsallis": Quantity("entropy", (_POWER,), "tsallisentropy"),
    "shannon": Quantity("entropy", aliases="shannonentropy"),
    "extropy": Quantity("entropy"),
    "cumulative_residual_entropy": Quantity("entropy", aliases="cre"),
    "loglik": Quantity("loglik", aliases="loglikelihood"),
    "censored_loglik": Quantity("loglik"),
    "score": Quantity("score", (_PARAMETER,)),
    "hessian": Quantity("hessian", (_PARAMETER, _PARAMETER)),
    "information": Quantity("hessian", (_PARAMETER, _PARAMETER), "fisher fisherinformation"),
}


def _under(scheme: str, attribute: str, model: Model, *symbols: Expr) -> Expr:
    found = getattr(model.under(scheme), attribute)
    return found(*symbols) if symbols else found


_OF_SCHEMES = {"loglik": (), "likelihood": (), "score": (_PARAMETER,), "hessian": (_PARAMETER, _PARAMETER)}
QUANTITIES |= {
    f"{scheme}_{name}": Quantity(name if slots else "loglik", slots, build=partial(_under, scheme, name))
    for scheme in SCHEMES
    for name, slots in _OF_SCHEMES.items()
}
_NAMES = {name: name for name in QUANTITIES} | {
    alias: name for name, quantity in QUANTITIES.items() for alias in quantity.aliases.split()
}
_OF_GENERATORS = ("cdf", "sf", "pdf", "hazard", "quantile")


def claim_of(model: Subject, request: str | Expr, formula: str, where: str | Expr | None = None) -> Claim:
    """The claim that `formula` is the requested quantity. It raises `Unreadable` if the formula is."""
    if not isinstance(request, str):
        return _claim("formula", model, request, formula, where, "")
    name, given = _parsed(request, model)
    quantity = QUANTITIES[name]
    arguments, first_refusal = _completed(model, given, quantity.slots[len(given) :], formula)
    if quantity.build is not None:
        true = quantity.build(model, *arguments)
    else:
        member: Any = getattr(model, name)
        true = member(*arguments) if callable(member) and not isinstance(member, sp.Basic) else member
    shown = [] if arguments in ([u], [x]) else arguments
    label = f"{name}({', '.join(map(str, shown))})" if shown else name
    ranked = [arguments[-2] <= arguments[-1]] if _RANK in quantity.slots else []
    try:
        return _claim(label, model, true, formula, where, quantity.topic, ranked)
    except Unreadable as error:
        # With every customary letter allowed the reader may have got further, to the real fault.
        if first_refusal and error.text == formula and first_refusal.start > error.start:
            raise first_refusal from None
        raise


def _claim(
    label: str,
    model: Subject,
    true: Expr,
    formula: str,
    where: Expr,
    topic: str,
    implied: Sequence[Expr] = (),
) -> Claim:
    if isinstance(where, str):
        where = read_condition(where, model, sorted(symbols_of(true), key=str))
    if isinstance(true, sp.Add) and constant in true.args:
        # The name of a log-likelihood also serves for the product.
        true = sp.exp(true) if is_product(interpret(formula, model, symbols_of(true)).expr) else true
    claim = Claim(label, model, true, formula, where, topic=topic)
    if implied:
        claim = Claim(label, model, true, formula, sp.And(claim.where, *implied), topic=topic)
    if resolved(claim).where == sp.false:
        raise InputError(f"no value in the domain of {model.name} meets the conditions on {label}")
    return claim


def _parsed(request: str, model: Subject) -> tuple[str, list[Expr]]:
    """`hessian(a, b)`; also `hessian[a,b]`, `hessian:a,b`, `hessian a,b` and `hessian_a_b`."""
    text = re.sub(r"[\\{}$]", "", request).strip()
    pattern = r"([^\W\d][\w\- ]*?)\s*(?:[(\[](.*)[)\]]|[:=](.*))?"
    if len(text) > _LONGEST_REQUEST or not (found := re.fullmatch(pattern, text, re.DOTALL)):
        quoted = request[:_QUOTED]
        raise InputError(f"cannot read the quantity {quoted!r}; write it as pdf, moment(2) or score(a)")
    head, listed = found[1], found[2] or found[3] or ""
    if not listed and (
        short := re.fullmatch(r"(score|hessian|information|moment|renyi|mgf)[ _](.+)|(moment)(\d+)", head)
    ):
        head, listed = short[1] or short[3], short[2] or short[4]
        listed = re.sub(r"[ _](?!\d)", ",", listed)
    name = pick(head, _NAMES, "quantity")
    if isinstance(model, Generator) and name not in _OF_GENERATORS:
        known = ", ".join(_OF_GENERATORS)
        raise InputError(
            f"{model.name} is a generator, which has only {known}; apply it to a model for {name}"
        )
    return name, _arguments(name, listed, model)


def _arguments(name: str, listed: str, model: Subject) -> list[Expr]:
    slots = QUANTITIES[name].slots
    usage = f"{name}({', '.join(slot.role for slot in slots)})" if slots else name
    too_many = InputError(f"too many arguments for {name}; write {usage}")
    known = ", ".join(map(str, model.params)) or "none"

    def declare(letter: str, place: int) -> Expr:
        if place >= len(slots):
            raise too_many
        if slots[place] == _PARAMETER:
            raise InputError(f"{model.name} has no parameter {letter}; it has {known}")
        return slots[place].symbol("lam" if letter == "lambda" else letter, model)

    given = read_arguments(listed, model, declare)
    if len(given) > len(slots):
        raise too_many
    if _PARAMETER in slots:
        if not given and len(model.params) == 1:
            given = list(model.params) * len(slots)
        if len(given) < len(slots) or any(symbol not in model.params for symbol in given):
            raise InputError(f"write {usage} with parameters of {model.name}; it has {known}")
    for slot, value in zip(slots, given, strict=False):
        if value.has(x) and slot.role != "point":
            raise InputError(f"the {slot.role} of {name} cannot hold the variable x")
        if value.is_number:
            _require_within(slot, value, name)
    return given


def _require_within(slot: Slot, value: Expr, name: str) -> None:
    # Moments of any real order have a meaning, although an order left as a letter is a whole number.
    free = slot.role in ("point", "argument") or (slot.role == "order" and slot.integer)
    low, high = (-_LARGEST_ARGUMENT, _LARGEST_ARGUMENT) if free else (0, min(slot.upper, _LARGEST_ARGUMENT))
    inside = value.is_comparable and (
        low < value < high or (abs(value) == _LARGEST_ARGUMENT and value in (low, high))
    )
    if not inside:
        raise InputError(f"the {slot.role} of {name} must lie between {low} and {high}, and is {value}")
    if slot.integer and not free and not value.is_integer:
        raise InputError(f"the {slot.role} of {name} must be a whole number, and is {value}")


def _completed(
    model: Subject, given: list[Expr], missing: Sequence[Slot], formula: str
) -> tuple[list[Expr], Unreadable | None]:
    """The arguments, with a letter for each one that was left out; and any refusal met on the way."""
    if not missing:
        return given, None
    declared = sorted(symbols_of(*given), key=str)
    taken = Vocabulary(model.params, declared).entries
    options = [[slot.symbol(letter, model) for letter in slot.letters.split()] for slot in missing]
    options = [[s for s in each if tex_of(s) not in taken and s.name not in taken] for each in options]
    refused = None
    try:
        letters = list({s.name: s for each in options for s in each}.values())
        used = {s.name for s in interpret(formula, model, declared, letters).expr.free_symbols}
    except Unreadable as error:
        used, refused = set(), error
    arguments = list(given)
    for slot, each in zip(missing, options, strict=True):
        left = [s for s in each if s.name not in map(str, arguments)]
        if not left:
            raise InputError(f"name the {slot.role} in brackets: its customary letters are taken")
        arguments.append(next((s for s in left if s.name in used), left[0]))
    return arguments, refused
