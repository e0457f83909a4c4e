"""Laws on the whole numbers, and true equalities about them."""

from dataclasses import replace

import components as c
import sympy as sp
from arithmetic import Unsettled, curve, mp, value
from components import Law
from constants import decimal
from constructions import part
from facts import Fact, needed, score, t
from laws import affine, baseline
from sympy import S, exp, factorial, gamma, oo

import lawsmith
from lawsmith import Baseline, u, x

#: A sum that is measured has at most so many terms.
_MOST_TERMS = 3000


def _summed(law, term, last=oo):
    def measure(point):
        each, end, found = curve(term, point), value(last, point), []
        for k in range(int(law.support[0] + 1), _MOST_TERMS):
            if k > end or (
                len(found) > 30 and abs(found[-1]) < abs(found[-2]) < 1e-12 * mp.fsum(found, True)
            ):
                return mp.fsum(found), mp.fsum(found, True)
            found.append(each(mp.mpf(k)))
        raise Unsettled

    return measure


def function(law, M, rng):
    kind = rng.choice(["pmf", "pmf", "cdf", "sf", "hazard"] if law.closed else ["pmf"])
    below = _summed(law, law.pdf, x)

    def measure(point):
        mass, cdf = value(law.pdf, point), below(point)[0]
        found = {"pmf": mass, "cdf": cdf, "sf": 1 - cdf, "hazard": mass / (1 - cdf + mass)}[kind]
        return found, abs(found)

    formula = {"pmf": law.pdf, "cdf": law.cdf, "sf": law.sf, "hazard": law.pdf / (law.sf + law.pdf)}[kind]
    return Fact({"pmf": "pdf", "sf": "cdf"}.get(kind, kind), getattr(M, kind), formula, measure)


def quantile(law, M, rng):
    def measure(point):
        cdf = curve(law.cdf, point)
        found = next((k for k in range(_MOST_TERMS) if cdf(mp.mpf(k)) >= point["u"]), None)
        if found is None:
            raise Unsettled
        return mp.mpf(found + 1), 1

    # A wrong factor would not show at a quantile of 0.
    return Fact("quantile", M.quantile + 1, needed(law.quantile) + 1, measure)


def mass(law, M, rng):
    return Fact("mass", M.integral(M.pmf), S.One, _summed(law, law.pdf))


def moment(law, M, rng):
    """`law.moment` gives the factorial moments."""
    mean, pairs, triples = (needed(law.moment)(S(order))[0] for order in (1, 2, 3))
    quantity, formula, term = rng.choice(
        [
            (M.mean, mean, x),
            (M.moment(3), triples + 3 * pairs + mean, x**3),
            (M.factorial_moment(2), pairs, x * (x - 1)),
            (M.dispersion, pairs / mean + 1 - mean, (x - mean) ** 2 / mean),
        ]
    )
    return Fact("moment", quantity, formula, _summed(law, term * law.pdf))


def pgf(law, M, rng):
    """`law.mgf` gives the probability generating function."""
    formula, exists = needed(law.mgf)(t)
    return Fact("mgf", M.pgf(t), formula, _summed(law, t**x * law.pdf), exists)


FACTS = {function: 8, quantile: 2, mass: 1, moment: 4, pgf: 2, score: 1}


def _counts(pmf, spot, cdf=None, **known):
    """The support starts between the whole numbers, since a domain leaves out its ends."""
    given = S.Half if cdf is None else cdf
    spots = (sp.floor(spot),)
    return Law(
        given, pmf, None, (-S.Half, oo), spots=spots, facts=FACTS, closed=cdf is not None, whole=True, **known
    )


def poisson(draw):
    lam = draw.positive(0.3, 9)
    pmf, cdf = lam**x * exp(-lam) / factorial(x), sp.uppergamma(x + 1, lam) / factorial(x)
    known = {"moment": lambda r: (lam**r, sp.true), "mgf": lambda t: (exp(lam * (t - 1)), sp.true)}
    law = _counts(pmf, -lam * sp.log(1 - u), cdf, **known)
    return law, Baseline("law", pmf=pmf, params=list(lam.free_symbols))


def discretised(draw):
    law, M = part(draw, [c.weibull, c.lomax, c.fisk, c.burr], decimal(draw.rng, 2, 40))
    later = law.sf.xreplace({x: x + 1})
    found = _counts(law.sf - later, law.quantile, 1 - later, quantile=sp.ceiling(law.quantile) - 1)
    return found, lawsmith.discretise(M)


def mixed(draw):
    """Negative binomial and Poisson-Lindley counts."""
    s, is_gamma = draw.scale(decimal(draw.rng, 0.5, 4)), draw.rng.random() < 0.5
    mixing = (c.gamma_law if is_gamma else c.lindley)(draw)
    k, law = mixing.moment(S.One)[0].simplify(), affine(mixing, 0, s)

    def of_shape(k):
        return gamma(k + x) / gamma(k) / factorial(x) * (s / (1 + s)) ** x / (1 + s) ** k

    pmf = of_shape(k) if is_gamma else (2 - k) * of_shape(S.One) + (k - 1) * of_shape(S(2))
    found = _counts(pmf, law.spots[0], moment=law.moment, mgf=lambda t: law.mgf(t - 1))
    return found, lawsmith.mixed_poisson(baseline(replace(law, usual=draw.usual), "pdf"))


def with_other_zeros(draw):
    law, M = draw.rng.choice([poisson, discretised, mixed])(draw)
    if draw.rng.random() < 0.5:
        zero = draw.fraction()
        rest, M = 1 - zero, lawsmith.zero_inflated(M, zero)
        law = replace(law, pdf=sp.Piecewise((zero, x < S.Half), (0, True)) + rest * law.pdf)
    else:
        rest, M = 1 / (1 - law.pdf.xreplace({x: S.Zero})), M.truncate(0)
        law = replace(law, pdf=rest * law.pdf, support=(S.Half, oo), spots=(law.spots[0] + 1,))
    moment, mgf = law.moment, law.mgf
    return replace(
        law,
        cdf=1 - rest * law.sf,
        sf=rest * law.sf,
        quantile=None,
        moment=moment and (lambda r: (rest * moment(r)[0], sp.true)),
        mgf=mgf and (lambda t: (1 - rest + rest * mgf(t)[0], mgf(t)[1])),
    ), M


COUNTS = {"counts": [poisson, discretised, mixed], "other zeros": [with_other_zeros]}
