"""Sections 4.1 to 4.3.1: the functions of the family and of its three sub-families."""

from collections.abc import Callable

from sympy import exp, log, oo, sqrt

from lawsmith.derivations.claims import AnyReading, Claim, Statement, for_each
from lawsmith.derivations.claims.statements import Equation
from lawsmith.derivations.laws.calculus import differentiate
from lawsmith.derivations.laws.constructions import t_r_y
from lawsmith.derivations.laws.models import Model
from lawsmith.derivations.laws.symbols import Expr, param, u, x
from lawsmith.derivations.library import baselines
from lawsmith.derivations.sources.sandow.claims.members import MEMBERS, POSITIVE_T, TIEMember, throughout
from lawsmith.derivations.sources.sandow.claims.notation import SLANTED
from lawsmith.derivations.sources.sandow.models import IE, alpha, gamma, lam
from lawsmith.derivations.sources.writing import TITLES

e = exp(-lam / x)
t, real_t = param("t"), param("t", lower=-oo)


def function(
    id: str, family: str, kind: str, printed: Callable[[TIEMember], Expr], repair: str = ""
) -> Statement:
    title = f"{TITLES[kind]} of T-IE{{{family}}}"
    return throughout(
        id, MEMBERS[family], lambda m: getattr(m.X, kind), printed, topic=kind, title=title, repair=repair
    )


def transform(id: str, family: str, printed: Callable[[TIEMember, Expr], Expr], note: str = "") -> Statement:
    def value(m: TIEMember) -> Expr:
        return t if m.T.support[0] == 0 else real_t

    return throughout(
        id,
        MEMBERS[family],
        lambda m: m.G_T(value(m)),
        lambda m: m.X.cdf.xreplace({x: printed(m, value(m))}),
        topic="other",
        title=f"T-IE{{{family}}} as a transform of T",
        reading=f"Checked as: the cdf of X at the transform of $t$ is the cdf of T at $t$. {note}".strip(),
    )


def submodel(id: str, shape: int, Y: Model) -> Statement:
    return throughout(
        id,
        MEMBERS["Weibull"],
        lambda m: m.X.cdf.subs(gamma, shape),
        lambda m: m.G_T(Y.quantile_at(e)),
        topic="submodel",
        title=f"T-IE{{Weibull}} at $gamma = {shape}$ is T-IE{{{Y.name}}}",
    )


def law_of_t(T: Model) -> Statement:
    X = t_r_y(T, baselines.inverse_exponential)(IE).fix(scale=lam, name=f"{T.name}-IE{{IE}}")
    return Claim(X.name, X, X.cdf, T.cdf)


def dQ_Y(m: TIEMember, level: Expr) -> Expr:
    return differentiate(m.Y.quantile, u).xreplace({u: level})


def density(m: TIEMember) -> Expr:
    return lam / x**2 * e * dQ_Y(m, e) * m.g_T(m.Q_Y(e))


def zeta(q: Expr, variable: Expr) -> Expr:
    return differentiate(q, variable) / q


def mode(id: str, zetas: Callable[[TIEMember], Expr]) -> Statement:
    return for_each(
        id, MEMBERS["Y"], lambda m: Equation(m.label, m.X, m.X.mode_equation, zetas(m) + lam / x**2 - 2 / x)
    )


claims = [
    function("eq4.1", "Y", "cdf", lambda m: m.G_T(m.Q_Y(e)), SLANTED),
    function("eq4.2", "Y", "pdf", density),
    function("eq4.3", "Y", "sf", lambda m: 1 - m.G_T(m.Q_Y(e))),
    function("eq4.4", "Y", "hazard", lambda m: density(m) / (1 - m.G_T(m.Q_Y(e))), SLANTED),
    function("L784", "Y", "quantile", lambda m: -lam / log(m.G_Y(m.T.quantile))),
    transform("L796", "Y", lambda m, T: -lam / log(m.G_Y(T))),
    for_each(
        "sandow:L802",
        POSITIVE_T,
        law_of_t,
        topic="submodel",
        title="With an inverse exponential Y, X has the law of T",
        reading="Y has the same scale $lambda$ as the baseline, as in the proof.",
    ),
    function("eq4.5", "Weibull", "cdf", lambda m: m.G_T((-log(1 - e)) ** (1 / gamma))),
    function(
        "eq4.6",
        "Weibull",
        "pdf",
        lambda m: (
            lam
            * e
            / (gamma * x**2 * (1 - e))
            * (-log(1 - e)) ** (1 / gamma - 1)
            * m.g_T((-log(1 - e)) ** (1 / gamma))
        ),
    ),
    submodel("L831.a", 1, baselines.exponential.fix(rate=1, name="exponential")),
    submodel("L831.b", 2, baselines.rayleigh.fix(scale=1 / sqrt(2), name="Rayleigh")),
    function("eq4.7", "logistic", "cdf", lambda m: m.G_T(-log(exp(lam / x) - 1) / alpha), SLANTED),
    function(
        "eq4.8",
        "logistic",
        "pdf",
        lambda m: (
            lam * exp(lam / x) / (alpha * x**2 * (exp(lam / x) - 1)) * m.g_T(-log(exp(lam / x) - 1) / alpha)
        ),
        SLANTED,
    ),
    function("eq4.9", "Lomax", "cdf", lambda m: m.G_T((1 - e) ** (-1 / gamma) - 1), SLANTED),
    function(
        "eq4.10",
        "Lomax",
        "pdf",
        lambda m: lam * e / (gamma * x**2 * (1 - e) ** (1 / gamma - 1)) * m.g_T((1 - e) ** (-1 / gamma) - 1),
    ),
    transform("L862", "Weibull", lambda m, T: -lam / log(1 - exp(-(T**gamma)))),
    transform(
        "L872",
        "logistic",
        lambda m, T: -lam / log((1 + exp(-alpha * T)) ** -1),
        "The power $-1$ is inside the logarithm, as in the proof.",
    ),
    transform("L884", "Lomax", lambda m, T: -lam / log(1 - (1 + T) ** -gamma)),
    function("L896", "Weibull", "quantile", lambda m: -lam / log(1 - exp(-(m.T.quantile**gamma)))),
    function("L906", "logistic", "quantile", lambda m: lam / log(exp(-alpha * m.T.quantile) + 1)),
    function("L912", "Lomax", "quantile", lambda m: -lam / log(1 - (m.T.quantile + 1) ** -gamma)),
    AnyReading(
        "sandow:eq4.11",
        MEMBERS["Y"][0].X,
        [
            mode("derivatives in $x$", lambda m: zeta(dQ_Y(m, e), x) + zeta(m.g_T(m.Q_Y(e)), x)),
            mode(
                "derivatives in each function's own argument",
                lambda m: zeta(dQ_Y(m, u), u).xreplace({u: e}) + zeta(m.T.pdf, x).xreplace({x: m.Q_Y(e)}),
            ),
        ],
        topic="mode",
        title="Equation for the mode of T-IE{Y}",
        reading="The prime in $zeta(q) = q'/q$ may be in $x$ or in the argument of $q$.",
        repair=SLANTED,
    ),
]
