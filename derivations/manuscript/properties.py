"""The quantities that a manuscript may give a formula for, with their customary labels and names.

Labels are matched without spaces, braces or backslashes. Names are matched in lower case without accents,
in English, Portuguese, Spanish and French.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, Protocol

import sympy as sp

from lawsmith.common.errors import InputError
from lawsmith.derivations.laws.symbols import Expr, n, u, x
from lawsmith.derivations.manuscript.surroundings import Surroundings
from lawsmith.derivations.manuscript.words import folded

#: What a quantity depends on besides the parameters: the variable, a probability, an order, or the
#: argument of a transform. The order of an entropy is a real number.
Takes = Literal["", "x", "u", "order", "real order", "t", "order x", "rank x", "sample"]


class Getter(Protocol):
    """Gives the attribute of a model that has this name, called with any arguments."""

    def __call__(self, attribute: str, *arguments: Expr) -> Expr: ...


@dataclass(frozen=True, eq=False)
class Property:
    name: str
    takes: Takes
    #: Labels that mean this unless the words say otherwise; and labels that often do.
    sure: str
    usual: str
    words: str
    #: Of a `Getter` and the order or argument.
    value: Callable[[Getter, Expr], Expr]
    #: Other conventions, each with the note that a claim in it gets.
    conventions: tuple[tuple[str, Callable[[Getter, Expr], Expr]], ...] = ()
    topic: str = ""
    #: The range of its order or argument.
    reach: tuple[Expr, Expr] = (0, sp.oo)


def _plain(attribute: str) -> Callable[[Getter, Expr], Expr]:
    return lambda of, _: of(attribute)


def _with(attribute: str) -> Callable[[Getter, Expr], Expr]:
    return lambda of, order: of(attribute, order)


def _at_x(attribute: str) -> Callable[[Getter, Expr], Expr]:
    return lambda of, _: of(attribute, x)


def _order(of: Getter, rank: Expr, size: Expr = n) -> Expr:
    return of("order_pdf", rank, size)


def _cumulant(of: Getter, order: Expr) -> Expr:
    if order not in (1, 2, 3, 4):
        raise InputError("only the first four cumulants are known")
    central = of("mean") if order == 1 else of("central_moment", order)
    return central - 3 * of("variance") ** 2 if order == 4 else central


_HAZARD = r"hazard|failure rate|\b[hf]rf\b|risco|riesgo|ta[xs]a de fal[hl]|hasard|taux de (panne|defaill)"
_REVERSED = r"(reversed?|inverse|inverted|retro)[ -](\w+ )?(hazard|failure)|(risco|riesgo|falha) (re|in)vers"
_CUMULATIVE = (
    r"(?:(?:cumulative|integrated) (?:hazard|failure)|(?:risco|riesgo|falha) acumulad|\bchf\b|\bchrf\b)"
)
_ORDER = r"order statistic|estatisticas? de ordem|estadisticos? de orden|statistiques? d.ordre"
_MOMENT = r"\bmoments?\b|\bmomentos?\b"

PROPERTIES = (
    Property(
        "cdf",
        "x",
        "F|cdf",
        "G|H|P|W|Pi",
        r"\bc\.?d\.?f|distribution function|cumulative (dist|dens|prob)"
        r"|\bfda\b|func\w+ de distribu|repartition",
        _plain("cdf"),
        topic="cdf",
    ),
    Property(
        "pdf",
        "x",
        "f|pdf|pmf|F'",
        "g|h|p|P|w|pi|G'",
        r"\bp\.?[dm]\.?f|(?<!cumulative )densi[td]|mass function|probability function"
        r"|\bfdp\b|func\w+ de probab",
        _plain("pdf"),
        topic="pdf",
    ),
    Property(
        "sf",
        "x",
        "S|barF|sf",
        "R|s|barG|barH",
        r"surviv|reliability function|\bsf\b|sobreviv|superviv|survie|confiabil|fiabili",
        _plain("sf"),
        topic="survival",
    ),
    Property(
        "reversed hazard",
        "x",
        "",
        "r|tau|rh|h|phi|barh|q|lambda|rho",
        _REVERSED,
        lambda of, _: of("pdf") / of("cdf"),
        topic="hazard",
    ),
    Property(
        "cumulative hazard",
        "x",
        "Lambda",
        "H|R|Ch",
        _CUMULATIVE,
        lambda of, _: -sp.log(of("sf")),
        topic="hazard",
    ),
    Property("hazard", "x", "h|hrf", "r|tau|lambda|z|Z|H|k|mu", _HAZARD, _plain("hazard"), topic="hazard"),
    Property(
        "odds", "x", "", "O", r"\bodds? (function|ratio)", lambda of, _: of("cdf") / of("sf"), topic="hazard"
    ),
    Property(
        "Mills ratio", "x", "", "M|m", r"\bmills?\b", lambda of, _: of("sf") / of("pdf"), topic="hazard"
    ),
    Property(
        "mean inactivity time",
        "x",
        "MIT|MPL",
        "m|M|mu|k|barmu|barm|psi",
        r"inactivity|past life|waiting time|reversed residual|inatividade",
        _at_x("mean_inactivity_time"),
        topic="residual life",
    ),
    Property(
        "mean residual life",
        "x",
        "MRL",
        "m|M|e|mu|r",
        r"(?<!reversed )residual life|mean excess|\bmrl|vida (media )?residual|vie residuelle",
        _at_x("mean_residual_life"),
        topic="residual life",
    ),
    Property("Lorenz curve", "x", "", "L|LC", "lorenz", _at_x("lorenz"), topic="inequality"),
    Property("Bonferroni curve", "x", "", "B|BC", "bonferroni", _at_x("bonferroni"), topic="inequality"),
    Property(
        "density of an order statistic",
        "rank x",
        "",
        "f|g|h",
        _ORDER,
        _order,
        topic="order statistics",
    ),
    Property(
        "cdf of an order statistic",
        "rank x",
        "",
        "F|G|H",
        _ORDER,
        lambda of, rank: sp.betainc_regularized(rank, n - rank + 1, 0, of("cdf")),
        topic="order statistics",
    ),
    Property(
        "incomplete moment",
        "order x",
        "",
        "m|M|T|varphi|phi|vartheta|mu|mu'|J|I|psi|omega",
        r"incomplet[eo]s? mom|momentos? incomplet",
        lambda of, order: of("incomplete_moment", order, x),
        (
            (
                "the integral is taken above the point",
                lambda of, r: of("moment", r) - of("incomplete_moment", r, x),
            ),
        ),
        topic="moment",
    ),
    Property(
        "quantile",
        "u",
        "Q|VaR",
        "q|x|X|t|T|y|Y|xi|G",
        r"[qc]uantil|percentil|\bqf\b|inver[st]|generat\w+ (a )?random|random (number|variate)|value.at.risk",
        _plain("quantile"),
        topic="quantile",
    ),
    Property(
        "Lorenz curve",
        "u",
        "",
        "L|LC",
        "lorenz",
        lambda of, _: of("lorenz", of("quantile")),
        topic="inequality",
    ),
    Property(
        "Bonferroni curve",
        "u",
        "",
        "B|BC",
        "bonferroni",
        lambda of, _: of("lorenz", of("quantile")) / u,
        topic="inequality",
    ),
    Property(
        "tail value at risk",
        "u",
        "TVaR|CTE",
        "ES",
        r"tail value|shortfall",
        lambda of, _: of("tvar", u),
        topic="risk",
    ),
    Property(
        "factorial moment",
        "order",
        "",
        "mu|mu'|m",
        r"factorial moment|momentos? fa[ct]+oria",
        _with("factorial_moment"),
        topic="moment",
    ),
    Property(
        "central moment",
        "order",
        "",
        "mu|m|M",
        r"(?<!non-)(?<!non)(?<!non )central moment|about (the )?mean|momentos? centra",
        lambda of, order: (
            of("central_moment", order) if order.is_Integer else of("expectation", (x - of("mean")) ** order)
        ),
        topic="moment",
    ),
    Property("moment", "order", "mu'|m'|M'", "mu|m|M|alpha|u'", _MOMENT, _with("moment"), topic="moment"),
    Property("cumulant", "order", "", "kappa|k|K", r"cumulant[es]*\b(?!.gener)", _cumulant, topic="moment"),
    Property("L-moment", "order", "", "lambda|L|l", r"\bl-moment", _with("l_moment"), topic="moment"),
    Property(
        "mean",
        "",
        "[Mm]ean|MTTF",
        "mu|m|mu'",
        r"\bmean\b(?! (dev|res|ina|squ|abs))|expect|\bmedia\b|esperan|moyenne",
        _plain("mean"),
        topic="moment",
    ),
    Property("variance", "", "Var|[Vv]ariance|sigma\\^2", "V", r"varian", _plain("variance"), topic="moment"),
    Property(
        "standard deviation",
        "",
        "SD",
        "sigma",
        r"standard dev|desvio|desviacion tip|ecart.type",
        lambda of, _: sp.sqrt(of("variance")),
        topic="moment",
    ),
    Property(
        "coefficient of variation",
        "",
        "CV",
        "gamma|nu|C|tau",
        r"of variation|de variac",
        lambda of, _: sp.sqrt(of("variance")) / of("mean"),
        (("it is in per cent", lambda of, _: 100 * sp.sqrt(of("variance")) / of("mean")),),
        topic="moment",
    ),
    Property(
        "index of dispersion", "", "DI|ID|IOD", "gamma|D|I", r"dispers", _plain("dispersion"), topic="moment"
    ),
    Property(
        "Bowley skewness",
        "",
        "",
        "B|S|Sk|SK|S_k|B_s",
        r"bowley|galton",
        _plain("bowley_skewness"),
        topic="quantile",
    ),
    Property("Moors kurtosis", "", "", "M|K|Ku|KU|K_u", r"moors", _plain("moors_kurtosis"), topic="quantile"),
    Property(
        "skewness",
        "",
        "[Ss]kewness|CS",
        "gamma_1|beta_1|alpha_3|S|Sk|SK|S_k|gamma_3|delta_1|mu_3",
        r"skewness|as+imetria|asymetrie",
        _plain("skewness"),
        (("it is the square of the skewness", lambda of, _: of("skewness") ** 2),),
        topic="moment",
    ),
    Property(
        "kurtosis",
        "",
        "[Kk]urtosis|CK",
        "gamma_2|beta_2|alpha_4|K|Ku|KU|K_u|gamma_4|delta_2|mu_4",
        r"[kc]urtos|aplatiss",
        _plain("kurtosis"),
        (("it is the excess kurtosis", lambda of, _: of("kurtosis") - 3),),
        topic="moment",
    ),
    Property(
        "median",
        "",
        "[Mm]ed(ian)?",
        "M|m|Me|Md|M_[de]|m_[de]|[xtyQ]_(0.5|1/2|m|M|med|2)|tilde[xm]\\w*",
        r"\bmedian[ae]?\b(?! dev)",
        _plain("median"),
        topic="quantile",
    ),
    Property(
        "mode",
        "",
        "[Mm]ode",
        "M|Mo|M_[0o]|m_[0o]|[xty]_(0|m|M|mode?)|[xty]\\*",
        r"\bmod[ea]\b",
        _plain("mode"),
        topic="shape",
    ),
    Property(
        "mean deviation about the median",
        "",
        "",
        "[dD]elta_2|delta|D|MD|MD_2",
        r"deviations? (about|from) (the )?(mean and (\w+ )?(\w+ )?)?median|median deviation",
        _plain("median_deviation"),
        topic="deviation",
    ),
    Property(
        "mean deviation",
        "",
        "",
        "[dD]elta_1|delta|D|MD|MD_1",
        r"mean (absolute |and median )?deviation",
        lambda of, _: of("mean_deviation", of("mean")),
        topic="deviation",
    ),
    Property("Gini index", "", "", "G", r"\bgini", _plain("gini"), topic="inequality"),
    Property(
        "Shannon entropy",
        "",
        "",
        "H|h|S|I|eta|[HIE]_(S|Sh|sh)",
        r"shannon|(?<!renyi )entrop",
        _plain("shannon"),
        topic="entropy",
    ),
    Property(
        "Tsallis entropy",
        "real order",
        "",
        "T|I|H|S",
        r"tsallis|q-entropy",
        _with("tsallis"),
        topic="entropy",
    ),
    Property(
        "Renyi entropy",
        "real order",
        "",
        "I|H|R|RE|J|T|E|tau|mathcal[IJH]",
        r"r.?enyi",
        _with("renyi"),
        topic="entropy",
    ),
    Property(
        "moment generating function",
        "t",
        "M|mgf|MGF",
        "m|psi|phi",
        r"moment.generating|\bm\.?g\.?f|ge(ne)?radora de momentos|generatrice des moments",
        _with("mgf"),
        topic="mgf",
        reach=(-sp.oo, sp.oo),
    ),
    Property(
        "characteristic function",
        "t",
        "CF",
        "phi|varphi|Phi|C|psi",
        r"charact\w+ function|func\w+ caracter",
        _with("characteristic"),
        topic="mgf",
        reach=(-sp.oo, sp.oo),
    ),
    Property(
        "probability generating function",
        "t",
        "pgf",
        "G|P|g|pi|Pi|psi|varphi|phi",
        r"probability.generating|\bp\.?g\.?f|g\w+adora de probab",
        _with("pgf"),
        topic="mgf",
        reach=(0, 1),
    ),
    Property(
        "cumulant generating function",
        "t",
        "",
        "K|C|kappa",
        r"cumulant.generating",
        lambda of, t: sp.log(of("mgf", t)),
        topic="mgf",
    ),
    Property(
        "Laplace transform",
        "t",
        "",
        "L|mathcalL|phi|f\\*",
        r"laplace",
        lambda of, t: of("mgf", -t),
        topic="mgf",
    ),
    Property(
        "log-likelihood",
        "sample",
        "ell|l|LL",
        "L|mathcalL",
        r"log.?\s?(likelihood|veros|vrais)|logarit",
        _plain("loglik"),
        topic="loglik",
    ),
    Property(
        "likelihood",
        "sample",
        "L|mathcalL",
        "ell|l",
        r"(?<!log.)(?<!log)(likelihood|veros+imil|vraisembl)",
        lambda of, _: sp.exp(of("loglik")),
        topic="loglik",
    ),
)


@lru_cache(maxsize=4096)
def named_in(text: str) -> tuple[Property, ...]:
    """The properties that the words name, in the order in which they stand."""
    plain = folded(text)
    found = [(match.span(), each) for each in PROPERTIES for match in re.finditer(each.words, plain)]
    alone = [pair for pair in found if not any(_is_part_of(*pair, *other) for other in found)]
    return tuple(dict.fromkeys(each for _, each in sorted(alone, key=lambda pair: pair[0])))


def named_around(around: Surroundings) -> set[Property]:
    """The properties that a formula's sentence or its last heading names."""
    return {each for text in (around.before, *around.headings[-1:]) for each in named_in(text)}


def _is_part_of(span: tuple[int, int], named: Property, wide: tuple[int, int], other: Property) -> bool:
    """As "hazard" is of "reversed hazard". The narrower property is listed first, or is a transform."""
    overlaps = wide != span and wide[0] <= span[0] < wide[1] and wide[1] - wide[0] > span[1] - span[0] - 3
    if not overlaps or other.name == named.name:
        return False
    return other.takes == "t" or PROPERTIES.index(other) < PROPERTIES.index(named)


def is_label(pattern: str, spelt: str) -> bool:
    return bool(pattern and re.fullmatch(pattern, spelt))
