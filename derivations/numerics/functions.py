"""One record for each function that a formula may hold.

The evaluators, the LaTeX reader and the prover take their tables from here. The rule that makes stable code
of a function is in `codegen/stable/from_sympy.py`. A test reads, prints, evaluates and generates each record,
and holds it to what `traits` declares to be missing.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Flag, auto
from typing import Any

import sympy as sp
from flint import acb, arb

from lawsmith.derivations import Expr
from lawsmith.derivations.numerics import plain
from lawsmith.derivations.numerics.plain import Number, Operations, analytic, order_first


class Trait(Flag):
    #: Continuous on the whole line, so a proof may treat it as an unknown function.
    CONTINUOUS = auto()
    #: Costs microseconds in balls, so a series may take many terms that hold it.
    CHEAP = auto()
    #: sympy expands it term by term at a whole number, so the reader limits that number.
    EXPANDS = auto()
    #: The LaTeX that we print for it is not read back as this function.
    NOT_READ = auto()
    #: A definition that holds it gets no code.
    NO_CODE = auto()


CONTINUOUS, CHEAP, EXPANDS, NOT_READ, NO_CODE = Trait
_NONE = Trait(0)
_VALUE_ONLY = NOT_READ | NO_CODE
#: As in Portuguese, Spanish and older French.
_OTHER_SPELLINGS = {
    "sin": "sen",
    "tan": "tg",
    "cot": "cotg",
    "csc": "cosec cossec",
    "sinh": "senh",
    "tanh": "tgh",
    "asin": "arcsen",
    "atan": "arctg",
    "asinh": "arcsenh",
    "atanh": "arctgh",
}


@dataclass(frozen=True)
class Function:
    sympy: Any
    #: Its value in Arb balls. With neither this nor `rewritten`, `programs` builds it from other steps.
    balls: Callable[..., Number] | None = None
    traits: Trait = _NONE
    #: Its name in numpy, scipy.special or `floats`, for searches in doubles.
    floats: str = ""
    #: The LaTeX commands that name it. Those written as a letter are in `latex_reader/functions.py`.
    commands: str = ""
    #: What `\f^{-1}` means.
    inverse: Any = None
    #: The z at which f(z) has a given value, for closed quantiles.
    solved: Callable[[Expr], Expr] | None = None
    #: It in terms of functions that have balls, and in terms of those that the prover knows.
    rewritten: Callable[..., Expr] | None = None
    identity: Callable[..., Expr] | None = None
    #: Expressions of the arguments that are 0 at its poles and branch points, where a claim may stop holding.
    edges: Callable[..., Sequence[Expr]] = lambda *arguments: ()


def _each(*arguments: Expr) -> Sequence[Expr]:
    return arguments


def _unit(*arguments: Expr) -> Sequence[Expr]:
    return 1 - arguments[-1], 1 + arguments[-1]


def _shapes_and_ends(*arguments: Expr) -> Sequence[Expr]:
    return *arguments, 1 - arguments[-1]


def _named(function: Any, traits: Trait = _NONE, floats: bool = True, **more: Any) -> Function:
    """A function that sympy, Arb, LaTeX and numpy or scipy all call by one name."""
    name = function.__name__
    commands = f"{name} arc{name[1:]}" if name.startswith("a") else name
    commands += f" {_OTHER_SPELLINGS.get(name, '')}"
    return Function(function, analytic(name), traits, name if floats else "", commands, **more)


def _harmonic(k: Expr, m: Expr = 1) -> Expr:
    if m == 1:
        return sp.polygamma(0, k + 1) + sp.EulerGamma
    return sp.zeta(m) - sp.zeta(m, k + 1, evaluate=False)


def _step(z: Expr, middle: Expr = sp.S.Half) -> Expr:
    return sp.Piecewise((0, z < 0), (1, z > 0), (middle, True))


# fmt: off
_RECORDS = (
    Function(sp.exp, plain.exp, CHEAP, "exp", "exp", solved=sp.log),
    Function(sp.log, plain.log, CHEAP, "log", "log", solved=sp.exp),
    Function(sp.LambertW, plain.lambert, floats="lambert", edges=lambda z, *branch: (z, z + sp.exp(-1))),

    # Circular and hyperbolic functions
    _named(sp.sin, CONTINUOUS | CHEAP, inverse=sp.asin, solved=sp.asin),
    _named(sp.cos, CONTINUOUS | CHEAP, inverse=sp.acos, solved=sp.acos),
    _named(sp.tan, inverse=sp.atan, solved=sp.atan, identity=lambda z: sp.sin(z) / sp.cos(z)),
    _named(sp.sinh, CHEAP, inverse=sp.asinh, solved=sp.asinh,
           identity=lambda z: (sp.exp(z) - sp.exp(-z)) / 2),
    _named(sp.cosh, CHEAP, inverse=sp.acosh, identity=lambda z: (sp.exp(z) + sp.exp(-z)) / 2),
    _named(sp.tanh, CHEAP, inverse=sp.atanh, solved=sp.atanh,
           identity=lambda z: (sp.exp(2 * z) - 1) / (sp.exp(2 * z) + 1)),
    _named(sp.cot, floats=False, inverse=sp.acot),
    _named(sp.coth, floats=False, inverse=sp.acoth),
    *(_named(reciprocal, floats=False) for reciprocal in (sp.sec, sp.csc, sp.sech, sp.csch)),
    _named(sp.asin, solved=sp.sin, edges=_unit),
    _named(sp.acos, solved=sp.cos, edges=_unit),
    _named(sp.atan, CONTINUOUS | CHEAP, solved=sp.tan),
    _named(sp.asinh, CONTINUOUS, solved=sp.sinh),
    _named(sp.acosh, NO_CODE, floats=False),
    _named(sp.atanh, edges=_unit),
    Function(sp.acot, commands="acot arccot", rewritten=lambda z: sp.atan(1 / z)),
    Function(sp.acoth, None, NO_CODE, commands="acoth arccoth", rewritten=lambda z: sp.atanh(1 / z)),
    Function(sp.asec, None, _VALUE_ONLY, rewritten=lambda z: sp.acos(1 / z)),
    Function(sp.acsc, None, _VALUE_ONLY, rewritten=lambda z: sp.asin(1 / z)),
    Function(sp.atan2, lambda y, x: arb.atan2(plain.ball(y), plain.ball(x)), _VALUE_ONLY),
    Function(sp.sinc, analytic("sinc"), _VALUE_ONLY),

    # Gamma and beta functions
    Function(sp.gamma, plain.gamma, CHEAP | EXPANDS, "gamma", edges=_each),
    Function(sp.loggamma, analytic("lgamma"), CHEAP | NOT_READ, "gammaln", edges=_each,
             identity=lambda z: sp.log(sp.gamma(z))),
    Function(sp.lowergamma, plain.gamma_lower, EXPANDS, "lower_gamma", edges=_each),
    Function(sp.uppergamma, plain.gamma_upper, EXPANDS, "upper_gamma", edges=_each),
    Function(sp.polygamma, plain.polygamma, CHEAP | EXPANDS, edges=_each),
    Function(sp.digamma, rewritten=lambda z: sp.polygamma(0, z)),
    Function(sp.trigamma, rewritten=lambda z: sp.polygamma(1, z)),
    Function(sp.harmonic, None, CHEAP | _VALUE_ONLY, rewritten=_harmonic),
    Function(sp.beta, None, CHEAP | EXPANDS, "beta", edges=_each,
             identity=lambda a, b: sp.gamma(a) * sp.gamma(b) / sp.gamma(a + b)),
    Function(sp.betainc, floats="beta_area", edges=_shapes_and_ends),
    Function(sp.betainc_regularized, floats="beta_share", edges=_shapes_and_ends),
    Function(sp.factorial, None, CHEAP | EXPANDS, "factorial",
             rewritten=lambda k: sp.gamma(k + 1, evaluate=False),
             identity=lambda k: sp.gamma(k + 1), edges=lambda k: (k + 1,)),
    Function(sp.binomial, plain.binomial, CHEAP | EXPANDS, "binom", edges=lambda a, k: (a + 1, a - k + 1),
             identity=lambda a, k: sp.gamma(a + 1) / (sp.gamma(k + 1) * sp.gamma(a - k + 1))),
    Function(sp.RisingFactorial, plain.rising, CHEAP | _VALUE_ONLY),
    Function(sp.FallingFactorial, None, CHEAP | _VALUE_ONLY,
             rewritten=lambda a, k: sp.RisingFactorial(a - k + 1, k, evaluate=False)),

    # Error functions and other integrals
    _named(sp.erf, CONTINUOUS, inverse=sp.erfinv, solved=sp.erfinv),
    _named(sp.erfc, CHEAP, inverse=sp.erfcinv, solved=lambda p: sp.erfinv(1 - p),
           identity=lambda z: 1 - sp.erf(z)),
    Function(sp.erfinv, plain.real_only("erfinv"), floats="erfinv", commands="erfinv", edges=_unit),
    Function(sp.erfcinv, plain.real_only("erfcinv"), commands="erfcinv"),
    Function(sp.erf2, None, _VALUE_ONLY, rewritten=lambda a, b: sp.erf(b) - sp.erf(a)),
    Function(sp.Ei, analytic("ei"), NO_CODE, commands="ei"),
    Function(sp.expint, order_first("expint"), EXPANDS | NO_CODE),
    *(Function(f, analytic(f.__name__.lower()), NO_CODE) for f in (sp.erfi, sp.Si, sp.Ci, sp.Shi)),
    *(Function(f, analytic(f.__name__.lower()), _VALUE_ONLY) for f in (sp.Chi, sp.li)),
    Function(sp.fresnels, analytic("fresnel_s"), _VALUE_ONLY),
    Function(sp.fresnelc, analytic("fresnel_c"), _VALUE_ONLY),

    # Bessel, zeta and hypergeometric functions
    Function(sp.besselj, order_first("bessel_j"), _VALUE_ONLY),
    Function(sp.bessely, order_first("bessel_y"), _VALUE_ONLY),
    Function(sp.besseli, order_first("bessel_i"), floats="iv"),
    Function(sp.besselk, order_first("bessel_k"), floats="kv"),
    Function(sp.airyai, analytic("airy_ai"), _VALUE_ONLY),
    Function(sp.airybi, analytic("airy_bi"), _VALUE_ONLY),
    Function(sp.zeta, plain.zeta, EXPANDS | NO_CODE, edges=lambda s, *shift: (s - 1,)),
    Function(sp.polylog, order_first("polylog"), EXPANDS | NO_CODE, edges=_unit),
    Function(sp.lerchphi, analytic("lerch_phi"), NO_CODE),
    Function(sp.hyper, plain.hyper, EXPANDS | _VALUE_ONLY, edges=_unit),

    # Functions with kinks or jumps, and the parts of a complex number
    Function(sp.Abs, abs, CHEAP, "abs"),
    Function(sp.sign, plain.sign, floats="sign", commands="sign sgn"),
    Function(sp.Max, commands="max"),
    Function(sp.Min, commands="min"),
    Function(sp.Heaviside, None, NOT_READ, rewritten=_step),
    Function(sp.floor, plain.floor, NO_CODE),
    Function(sp.ceiling, None, NO_CODE, rewritten=lambda z: -sp.floor(-z, evaluate=False)),
    Function(sp.frac, None, _VALUE_ONLY, rewritten=lambda z: z - sp.floor(z)),
    Function(sp.Mod, None, _VALUE_ONLY, rewritten=lambda a, b: a - b * sp.floor(a / b)),
    Function(sp.KroneckerDelta, None, _VALUE_ONLY,
             rewritten=lambda a, b: sp.Piecewise((1, sp.Eq(a, b)), (0, True))),
    Function(sp.re, lambda z: z.real if type(z) is acb else z, _VALUE_ONLY),
    Function(sp.im, lambda z: z.imag if type(z) is acb else plain.ZERO, _VALUE_ONLY),
    Function(sp.arg, lambda z: acb(z).arg(), _VALUE_ONLY),
    Function(sp.conjugate, lambda z: z.conjugate() if type(z) is acb else z, _VALUE_ONLY),
)
# fmt: on
FUNCTIONS = {record.sympy: record for record in _RECORDS}
#: Every step of a program in plain balls, by name.
PLAIN: Operations = {**plain.ARITHMETIC, **{f.sympy.__name__: f.balls for f in _RECORDS if f.balls}}
#: Functions by their LaTeX commands, without the backslash.
BY_COMMAND = {command: record.sympy for record in _RECORDS for command in record.commands.split()}


def having(trait: Trait) -> tuple[Any, ...]:
    return tuple(record.sympy for record in _RECORDS if trait in record.traits)


def table(field: str) -> dict[Any, Any]:
    """One field of the records that have it, by sympy's function."""
    return {record.sympy: value for record in _RECORDS if (value := getattr(record, field))}
