"""Random laws: components under affine maps, powers, mixing and generators, with their formulas."""

from dataclasses import replace

import components as c
import sympy as sp
from components import Law
from constants import Constants, decimal, small
from sympy import S, exp, log, sqrt

from lawsmith import Baseline, G, Generator, u, x

LIGHT = [c.weibull, c.gamma_law, c.lindley, c.lognormal]
HEAVY = [c.lomax, c.pareto, c.fisk, c.frechet, c.burr]
BOUNDED = [c.kumaraswamy, c.power_law, c.arcsine]
LINE = [c.normal, c.logistic, c.gumbel, c.cauchy, c.student]
KINKED = [c.laplace, c.double_weibull, c.triangular, c.spliced, c.step_hazard, c.polygon]
ODD = [c.odd_power, c.odd_logistic, c.odd_hazard]


def affine(law, shift, scale):
    """The law of shift + scale X."""

    def moved(expr):
        return expr.xreplace({x: (x - shift) / scale})

    def placed(expr):
        return shift + scale * expr

    def moment(r):
        if shift == 0:
            return (found := law.moment(r)) and (scale**r * found[0], found[1])
        raw = [(S.One, sp.true), *(law.moment(S(j)) for j in range(1, r + 1))]
        if None in raw:
            return None
        return sum(sp.binomial(r, j) * shift ** (r - j) * scale**j * raw[j][0] for j in range(r + 1)), raw[r][
            1
        ]

    def mgf(t):
        formula, exists = law.mgf(scale * t)
        return exp(shift * t) * formula, exists

    def power_integral(q):
        formula, exists = law.power_integral(q)
        return scale ** (1 - q) * formula, exists

    maps = {
        "cdf": moved,
        "sf": moved,
        "pdf": lambda pdf: moved(pdf) / scale,
        "hazard": lambda hazard: moved(hazard) / scale,
        "support": lambda ends: tuple(end if end.is_infinite else placed(end) for end in ends),
        "quantile": placed,
        "spots": lambda spots: tuple(map(placed, spots)),
        "kinks": lambda kinks: tuple(map(placed, kinks)),
        "moment": lambda _: moment,
        "real_orders": lambda real: real and shift == 0,
        "mgf": lambda _: mgf,
        "power_integral": lambda _: power_integral,
        "shannon": lambda entropy: entropy + log(scale),
        "excess": lambda pair: (scale * moved(pair[0]), pair[1]),
        "mode": lambda pair: (placed(pair[0]), pair[1]),
        "tail": lambda pair: (pair[0], pair[1] * scale ** pair[0]),
        "start": lambda pair: (pair[0], pair[1] / scale ** pair[0]),
        "hazard_limit": lambda rate: rate / scale,
        "principal": lambda pair: (placed(pair[0]), pair[1]),
        "parts": lambda parts: tuple((weight, affine(part, shift, scale)) for weight, part in parts),
        "size": lambda size: size * scale,
    }
    known = {name: getattr(law, name) for name in maps}
    return replace(law, **{name: maps[name](old) for name, old in known.items() if old is not None})


def root_of(law, p):
    """The law of X^(1/p), for a positive X with moments of real order."""
    inner = {x: x**p}
    return Law(
        law.cdf.xreplace(inner),
        p * x ** (p - 1) * law.pdf.xreplace(inner),
        law.sf.xreplace(inner),
        law.support,
        quantile=None if law.quantile is None else law.quantile ** (1 / p),
        spots=tuple(spot ** (1 / p) for spot in law.spots),
        moment=lambda r: law.moment(r / p),
        real_orders=True,
    )


def mixture(parts):
    """Weights and laws on one support. Whatever is linear in the law is the weighted sum."""
    laws = [law for _, law in parts]

    def linear(pairs):
        if None in pairs:
            return None
        formula = sum(weight * pair[0] for (weight, _), pair in zip(parts, pairs, strict=True))
        return formula, sp.And(*(pair[1] for pair in pairs))

    return Law(
        *(sum(weight * getattr(law, name) for weight, law in parts) for name in ("cdf", "pdf", "sf")),
        laws[0].support,
        spots=tuple(spot for law in laws for spot in law.spots),
        kinks=tuple(kink for law in laws for kink in law.kinks),
        moment=lambda r: linear([law.moment(r) for law in laws]),
        real_orders=all(law.real_orders for law in laws),
        mgf=(lambda t: linear([law.mgf(t) for law in laws])) if all(law.mgf for law in laws) else None,
        excess=linear([law.excess for law in laws]),
        parts=tuple(parts),
        size=laws[0].size,
    )


def separated(draw):
    """Two or three components, up to thousands of spreads or a factor of a million apart."""
    rng = draw.rng
    first = draw.fraction() if rng.random() < 0.75 else 1 - small(rng, 2, 6)
    share = decimal(rng, 0.2, 0.8)
    weights = rng.choice([[first, 1 - first]] * 2 + [[first, (1 - first) * share, (1 - first) * (1 - share)]])
    on_line, place, parts = rng.random() < 0.55, S.One, []
    for weight in weights:
        if on_line:
            law = rng.choice([c.normal, c.normal, c.logistic, c.gumbel, c.laplace])(draw)
            parts.append((weight, affine(law, draw.scale(place), decimal(rng, 0.05, 1))))
            place += decimal(rng, 1, 9) * 10 ** rng.randint(1, 3)
        else:
            law = rng.choice([*LIGHT, c.lognormal, c.lomax, c.fisk])(draw)
            parts.append((weight, affine(law, 0, draw.scale(place))))
            place *= 10 ** rng.randint(1, 3)
    return mixture(parts)


def _generator(draw):
    """A generator's cdf and its slope in G, and its inverse in u."""
    name = draw.rng.choice(["exponentiated", "proportional", "kumaraswamy", "tilted", "transmuted", "odds"])
    a = draw.fraction() if name == "transmuted" else draw.positive(0.6, 3)
    if name == "exponentiated":
        return G**a, a * G ** (a - 1), u ** (1 / a)
    if name == "proportional":
        return 1 - (1 - G) ** a, a * (1 - G) ** (a - 1), 1 - (1 - u) ** (1 / a)
    if name == "kumaraswamy":
        b = draw.positive(1, 3)
        slope = a * b * G ** (a - 1) * (1 - G**a) ** (b - 1)
        return 1 - (1 - G**a) ** b, slope, (1 - (1 - u) ** (1 / b)) ** (1 / a)
    if name == "tilted":
        return G / (a + (1 - a) * G), a / (a + (1 - a) * G) ** 2, a * u / (1 - (1 - a) * u)
    if name == "transmuted":
        return (1 + a) * G - a * G**2, 1 + a - 2 * a * G, 2 * u / (1 + a + sqrt((1 + a) ** 2 - 4 * a * u))
    both = G**a + (1 - G) ** a
    return G**a / both, a * (G * (1 - G)) ** (a - 1) / both**2, 1 / (1 + ((1 - u) / u) ** (1 / a))


def generated(law, cdf, slope, inverse=None):
    """The law under a generator, by the chain rule."""

    def fed(expr):
        return expr.xreplace({1 - G: law.sf, G: law.cdf})

    known = inverse is not None and law.quantile is not None
    return Law(
        fed(cdf),
        fed(slope) * law.pdf,
        fed(1 - cdf),
        law.support,
        quantile=law.quantile.xreplace({u: inverse}) if known else None,
        spots=law.spots,
        kinks=law.kinks,
        size=law.size,
    )


def _placed(draw, law, shifted):
    size = draw.magnitude()
    return affine(law, draw.location(size) if shifted else 0, draw.scale(size))


def _one_of(components, shifted):
    def build(draw):
        law = draw.rng.choice(components)(draw)
        if law.real_orders and not law.kinks and draw.rng.random() < 0.15:
            law = root_of(law, decimal(draw.rng, 1.1, 3))
        return _placed(draw, law, draw.rng.random() < shifted)

    return build


#: Each kind with its builder. The numbers are the shares of laws that are shifted.
KINDS = {
    "mixture": lambda draw: affine(separated(draw), 0, draw.magnitude()),
    "kinks and jumps": _one_of(KINKED, 0.3),
    "bounded": _one_of(BOUNDED, 0.5),
    "shifted": _one_of(LIGHT + HEAVY, 1),
    "real line": _one_of(LINE, 0.8),
    "odd root": _one_of(ODD, 0.4),
    "heavy tail": _one_of(HEAVY, 0),
    "light tail": _one_of(LIGHT, 0),
    "generator": _one_of([*LIGHT, *HEAVY, *BOUNDED, c.logistic, c.gumbel, c.step_hazard, c.odd_hazard], 0.2),
}


def baseline(law, given="cdf", name="law"):
    formula = getattr(law, given)
    used = sp.Tuple(formula, *law.support).free_symbols
    params = [symbol for symbol in law.usual if symbol in used]
    return Baseline(name, params=params, support=law.support, **{given: formula})


def random_law(kind, rng):
    """What is known of a law, the model that lawsmith is given, and its definition in words."""
    draw = Constants(rng, free=rng.choice([0, 1, 2, 2, 3]))
    law = replace(KINDS[kind](draw), usual=draw.usual)
    given = rng.choice(["cdf", "cdf", "sf", "sf", "pdf", *["hazard"] * 2 * (law.hazard is not None)])
    model, text = baseline(law, given), f"{given} = {getattr(law, given)} on {law.support}"
    if kind == "generator":
        draw.free += 1
        cdf, slope, inverse = _generator(draw)
        own = [symbol for symbol in draw.usual if cdf.has(symbol)]
        model, text = Generator("generator", cdf=cdf, params=own)(model), f"cdf = {cdf} over {text}"
        law = replace(generated(law, cdf, slope, inverse), usual=draw.usual)
    return law, model, text
