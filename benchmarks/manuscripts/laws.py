"""Random laws with their textbook formulas.

A generator's parameters are a and b, and a baseline's are k and s. The printed letters are drawn later.
"""

from __future__ import annotations

import math
import random
from dataclasses import dataclass, field, replace

from expressions import ONE, Node, has, name, number, parse, substitute

Range = tuple[float, float]


@dataclass(frozen=True)
class Domain:
    """Series and integrals are checked in `high` only, where they converge quickly."""

    text: str
    low: Range
    high: Range
    special: int | None = None


SHAPE = Domain("# > 0", (0.4, 0.9), (4.2, 5.8), special=1)
POWER = Domain("# > 0", (0.5, 0.9), (1.3, 2.4), special=1)
TAIL = Domain("# > 0", (0.6, 1.8), (3.6, 4.6))
SCALE = Domain("# > 0", (0.4, 0.9), (1.2, 2.2))
PROBABILITY = Domain("0 < # < 1", (0.1, 0.3), (0.4, 0.7))
WEIGHT = Domain(r"|#| \leq 1", (-0.9, -0.2), (0.2, 0.9), special=0)
BASE = Domain(r"# > 0,\ # \neq 1", (0.2, 0.8), (1.5, 4))


@dataclass(frozen=True)
class Law:
    #: In English, Portuguese and Spanish.
    names: tuple[str, ...]
    params: dict[str, Domain]
    cdf: Node
    pdf: Node
    support: str = "positive"
    given: str = "cdf"
    quantile: Node | None = None
    #: Equations that hold where the cdf at x is u.
    steps: tuple[tuple[Node, Node], ...] = ()
    #: The term j of a series for the pdf, apart from its weight w.
    term: Node | None = None
    weight: Node | None = None
    moment: Node | None = None
    #: Moments exist for orders below each of these.
    orders: tuple[Node, ...] = ()
    #: Closed forms by kind: mgf, pgf, mean, variance, and the integral of the pdf to the power d.
    closed: dict[str, Node] = field(default_factory=dict)
    family: Law | None = None
    baseline: Law | None = None


@dataclass(frozen=True)
class Baseline:
    name: str
    params: dict[str, Domain]
    cdf: str
    pdf: str
    quantile: str
    #: By G or S: the integral of x**r g G**(c - 1), or of x**r g (1 - G)**(c - 1).
    moments: dict[str, str] = field(default_factory=dict)
    support: str = "positive"

    def law(self) -> Law:
        cdf, pdf, quantile = map(parse, (self.cdf, self.pdf, self.quantile))
        return Law((self.name,) * 3, self.params, cdf, pdf, self.support, quantile=quantile)


@dataclass(frozen=True)
class Generator:
    names: str
    params: dict[str, Domain]
    cdf: str
    pdf: str
    #: From cdf = u to G = ..., separated by semicolons.
    steps: str
    #: By G or S: w and c such that the pdf is the sum over j of w g G**(c - 1), or of w g (1 - G)**(c - 1).
    series: dict[str, tuple[str, str]] = field(default_factory=dict)
    #: The survival function falls as this power of the baseline's.
    tail: str = "1"


# fmt: off
BASELINES = [
    Baseline("Weibull", {"k": POWER, "s": SCALE}, "1 - exp(-s*x**k)", "k*s*x**(k-1)*exp(-s*x**k)",
             "(-log(1-u)/s)**(1/k)", {"S": "gamma(1+r/k)/(s**(r/k)*c**(1+r/k))"}),
    Baseline("Weibull", {"k": POWER, "s": SCALE}, "1 - exp(-(x/s)**k)", "k/s*(x/s)**(k-1)*exp(-(x/s)**k)",
             "s*(-log(1-u))**(1/k)", {"S": "s**r*gamma(r/k+1)/c**(r/k+1)"}),
    Baseline("exponential", {"s": SCALE}, "1 - exp(-s*x)", "s*exp(-s*x)", "-log(1-u)/s",
             {"S": "gamma(r+1)/(s**r*c**(r+1))"}),
    Baseline("Rayleigh", {"s": SCALE}, "1 - exp(-x**2/(2*s**2))", "x/s**2*exp(-x**2/(2*s**2))",
             "s*(-2*log(1-u))**(1/2)", {"S": "2**(r/2)*s**r*gamma(1+r/2)/c**(1+r/2)"}),
    Baseline("Lomax", {"k": TAIL, "s": SCALE}, "1 - (1+x/s)**(-k)", "k/s*(1+x/s)**(-(k+1))",
             "s*((1-u)**(-1/k) - 1)", {"S": "k*s**r*beta(r+1, k*c-r)"}),
    Baseline("Fréchet", {"k": TAIL, "s": SCALE}, "exp(-(s/x)**k)", "k*s**k*x**(-k-1)*exp(-(s/x)**k)",
             "s*(-log(u))**(-1/k)", {"G": "s**r*gamma(1-r/k)*c**(r/k-1)"}),
    Baseline("Gompertz", {"k": SCALE, "s": SCALE}, "1 - exp(-s/k*(exp(k*x)-1))",
             "s*exp(k*x)*exp(-s/k*(exp(k*x)-1))", "log(1 - k/s*log(1-u))/k"),
    Baseline("log-logistic", {"k": TAIL, "s": SCALE}, "1 - (1+(x/s)**k)**(-1)",
             "k*x**(k-1)/s**k*(1+(x/s)**k)**(-2)", "s*((1-u)**(-1) - 1)**(1/k)",
             {"S": "s**r*beta(1+r/k, c-r/k)", "G": "s**r*beta(c+r/k, 1-r/k)"}),
    Baseline("Burr XII", {"k": TAIL, "s": POWER}, "1 - (1+x**s)**(-k)", "k*s*x**(s-1)*(1+x**s)**(-k-1)",
             "((1-u)**(-1/k) - 1)**(1/s)"),
    Baseline("Chen", {"k": POWER, "s": SCALE}, "1 - exp(s*(1-exp(x**k)))",
             "k*s*x**(k-1)*exp(x**k)*exp(s*(1-exp(x**k)))", "log(1 - log(1-u)/s)**(1/k)"),
]
UNIT_BASELINES = [
    Baseline("Kumaraswamy", {"k": POWER, "s": POWER}, "1 - (1-x**k)**s", "k*s*x**(k-1)*(1-x**k)**(s-1)",
             "(1-(1-u)**(1/s))**(1/k)", {"S": "s*beta(1+r/k, s*c)"}, "unit"),
    Baseline("power", {"k": POWER}, "x**k", "k*x**(k-1)", "u**(1/k)", {"G": "k/(k*c+r)"}, "unit"),
    Baseline("unit-Weibull", {"k": POWER, "s": SCALE}, "exp(-s*(-log(x))**k)",
             "k*s/x*(-log(x))**(k-1)*exp(-s*(-log(x))**k)", "exp(-(-log(u)/s)**(1/k))", support="unit"),
]
GENERATORS = [
    Generator("exponentiated #|# exponencializada|# exponenciada", {"a": SHAPE}, "G**a", "a*g*G**(a-1)",
              "G = u**(1/a)", {"S": ("a*(-1)**j*binom(a-1, j)", "j+1")}),
    Generator("Kumaraswamy #", {"a": POWER, "b": SHAPE}, "1-(1-G**a)**b", "a*b*g*G**(a-1)*(1-G**a)**(b-1)",
              "1-G**a = (1-u)**(1/b); G = (1-(1-u)**(1/b))**(1/a)",
              {"G": ("a*b*(-1)**j*binom(b-1, j)", "a*(j+1)")}, tail="b"),
    Generator("Marshall-Olkin #", {"a": POWER}, "G/(1-(1-a)*(1-G))", "a*g/(1-(1-a)*(1-G))**2",
              "G = a*u/(1-(1-a)*u)"),
    Generator("# geometric|# geométrica|# geométrica", {"a": PROBABILITY}, "G/(1-a*(1-G))",
              "(1-a)*g*(1-a*(1-G))**(-2)", "G = (1-a)*u/(1-a*u)", {"S": ("(1-a)*(j+1)*a**j", "j+1")}),
    Generator("transmuted #|# transmutada|# transmutada", {"a": WEIGHT}, "G*(1+a-a*G)", "g*(1+a-2*a*G)",
              "G = (1+a-((1+a)**2-4*a*u)**(1/2))/(2*a)"),
    Generator("alpha power #|# alfa potência|# alfa potencia", {"a": BASE}, "(a**G-1)/(a-1)",
              "log(a)/(a-1)*g*a**G", "a**G = 1+(a-1)*u; G = log(1+(a-1)*u)/log(a)",
              {"G": ("log(a)**(j+1)/((a-1)*fact(j))", "j+1"),
               "S": ("(-1)**j*a*log(a)**(j+1)/((a-1)*fact(j))", "j+1")}),
    Generator("Topp-Leone #", {"a": SHAPE}, "(1-(1-G)**2)**a", "2*a*g*(1-G)*(1-(1-G)**2)**(a-1)",
              "(1-G)**2 = 1-u**(1/a); G = 1-(1-u**(1/a))**(1/2)",
              {"S": ("2*a*(-1)**j*binom(a-1, j)", "2*(j+1)")}),
    Generator("exponentiated generalized #|# generalizada exponencializada|# generalizada exponenciada",
              {"a": POWER, "b": SHAPE}, "(1-(1-G)**a)**b", "a*b*g*(1-G)**(a-1)*(1-(1-G)**a)**(b-1)",
              "(1-G)**a = 1-u**(1/b); G = 1-(1-u**(1/b))**(1/a)",
              {"S": ("(-1)**j*a*b*gamma(b)/(gamma(b-j)*fact(j))", "a*(j+1)")}, tail="a"),
    Generator("Poisson #", {"a": SCALE}, "(1-exp(-a*G))/(1-exp(-a))", "a*g*exp(-a*G)/(1-exp(-a))",
              "exp(-a*G) = 1-u*(1-exp(-a)); G = -log(1-u*(1-exp(-a)))/a",
              {"G": ("(-1)**j*a**(j+1)/(fact(j)*(1-exp(-a)))", "j+1")}),
    Generator("odd log-logistic #", {"a": POWER}, "G**a/(G**a+(1-G)**a)",
              "a*g*G**(a-1)*(1-G)**(a-1)/(G**a+(1-G)**a)**2",
              "G/(1-G) = (u/(1-u))**(1/a); G = u**(1/a)/(u**(1/a)+(1-u)**(1/a))", tail="a"),
    Generator("sine #|seno #|seno #", {}, "sin(pi/2*G)", "pi/2*g*cos(pi/2*G)", "G = 2*asin(u)/pi"),
]
# fmt: on


def named(pattern: str, inner: tuple[str, ...]) -> tuple[str, ...]:
    patterns = (pattern.split("|") * 3)[:3]
    return tuple(text.replace("#", word) for text, word in zip(patterns, inner, strict=True))


def applied(generator: Generator, base: Law) -> Law:
    parts = {"G": base.cdf, "g": base.pdf}
    sides = [step.split(" = ") for step in generator.steps.split("; ")]
    steps = tuple((parse(left, **parts), parse(right)) for left, right in sides)
    return Law(
        named(generator.names, base.names),
        generator.params | base.params,
        parse(generator.cdf, **parts),
        parse(generator.pdf, **parts),
        base.support,
        quantile=base.quantile and substitute(base.quantile, u=steps[-1][1]),
        steps=steps,
    )


def generated(rng: random.Random, baselines: list[Baseline]) -> Law:
    generator, baseline = rng.choice(GENERATORS), rng.choice(baselines)
    base = baseline.law()
    law = applied(generator, base)
    if base.params.get("k") == TAIL:
        law = replace(law, orders=tuple(dict.fromkeys([name("k"), parse(f"k*{generator.tail}")])))
        if baseline.name == "Burr XII":
            law = replace(law, orders=tuple(parse("s*order", order=order) for order in law.orders))
    if generator.series:
        side = rng.choice([key for key in generator.series if key in baseline.moments] or [*generator.series])
        weight, c = map(parse, generator.series[side])
        term = parse("g*G**(c-1)" if side == "G" else "g*(1-G)**(c-1)", g=base.pdf, G=base.cdf, c=c)
        law = replace(law, term=term, weight=weight)
        if side in baseline.moments:
            law = replace(law, moment=parse(f"Sum(w*{baseline.moments[side]}, j, 0, oo)", c=c))
        if baseline.name == "exponential" and side == "S" and generator.tail == "1":
            law.closed["mgf"] = parse("s*Sum(w/(s*c-t), j, 0, oo)", c=c)
    elif generator.params.get("a") == WEIGHT and baseline.moments:
        side, text = next(iter(baseline.moments.items()))
        mix = "(1-a)*one + 2*a*two" if side == "S" else "(1+a)*one - 2*a*two"
        law = replace(law, moment=parse(mix, one=parse(text, c=ONE), two=parse(text, c=number(2))))
    if rng.random() < 0.5:
        generic = Law(("G",) * 3, {}, parse("G(x)"), parse("g(x)"), quantile=parse("Ginv(u)"))
        law = replace(law, family=applied(generator, generic), baseline=base)
    return law


def lindley_type(rng: random.Random) -> Law:
    """The pdf is proportional to (a + x**m) exp(-s x), with a equal to 1, to s, or free."""
    m, a = rng.choice([1, 1, 2, 3]), rng.choice([ONE, name("s"), name("a")])
    whole = math.factorial(m)
    parts = {"a": a, "m": number(m), "D": parse(f"a*s**{m} + {whole}", a=a)}
    powers = " + ".join(f"{whole // math.factorial(j)}*(s*x)**{j}" for j in range(m, 0, -1))

    def read(text: str) -> Node:
        return parse(text, **parts)

    mean = read(f"(a*s**m + {whole * (m + 1)})/(s*D)")
    second = read(f"(2*a*s**m + {math.factorial(m + 2)})/(s**2*D)")
    return Law(
        named("modified #|# modificada|# modificada", ("Lindley",) * 3),
        {"a": POWER, "s": SCALE} if has(a, "a") else {"s": SCALE},
        read(f"1 - (1 + ({powers})/D)*exp(-s*x)"),
        read("s**(m+1)/D*(a+x**m)*exp(-s*x)"),
        given="pdf",
        quantile=read("-a - 1/s - W(-(1-u)*D*exp(-D))/s") if m == 1 else None,
        moment=read("(a*s**m*gamma(r+1) + gamma(r+m+1))/(s**r*D)"),
        closed={
            "mgf": read(f"s**(m+1)/D*(a/(s-t) + {whole}/(s-t)**(m+1))"),
            "mean": mean,
            "variance": parse("second - mean**2", second=second, mean=mean),
            # Only a whole order d makes the binomial expansion finite.
            "renyi": read("(s**(m+1)/D)**d*Sum(binom(d, j)*a**(d-j)*gamma(m*j+1)/(s*d)**(m*j+1), j, 0, d)"),
        },
    )


def transformed(rng: random.Random) -> Law:
    """A power, an inverse power or exp(-Y) of a Lindley-type variable Y."""
    base = lindley_type(rng)
    assert base.moment
    pattern, old, slope, new = rng.choice(
        [
            ("power #|# potência|# potencia", "x**k", "k*x**(k-1)", "y**(1/k)"),
            ("inverse power #|# potência inversa|# potencia inversa", "x**(-k)", "k*x**(-k-1)", "y**(-1/k)"),
            ("unit #|# unitária|# unitaria", "-log(x)", "1/x", "exp(-y)"),
        ]
    )
    unit, rising = "log" in old, old == "x**k"
    cdf, pdf = (substitute(e, x=parse(old)) for e in (base.cdf, base.pdf))
    level = parse("u" if rising else "1-u")
    moment = substitute(base.moment, r=parse("r/k" if rising else "-r/k"))
    return Law(
        named(pattern, ("Lindley",) * 3),
        base.params | ({} if unit else {"k": POWER if rising else TAIL}),
        cdf if rising else parse("1-F", F=cdf),
        parse(f"{slope}*f", f=pdf),
        "unit" if unit else "positive",
        given=rng.choice(["cdf", "pdf"]),
        quantile=base.quantile and parse(new, y=substitute(base.quantile, u=level)),
        moment=substitute(base.closed["mgf"], t=parse("-r")) if unit else moment,
        orders=() if unit or rising else (name("k"),),
    )


def poisson_mixture(rng: random.Random) -> Law:
    a = rng.choice([ONE, name("a")])
    closed = {
        "pgf": "s**2*(a*(s+1-t) + 1)/((a*s+1)*(s+1-t)**2)",
        "mean": "(a*s+2)/(s*(a*s+1))",
        "variance": "(a*s+2)/(s*(a*s+1)) + (a**2*s**2+4*a*s+2)/(s**2*(a*s+1)**2)",
    }
    return Law(
        ("Poisson-Lindley",) * 3,
        {"a": POWER, "s": SCALE} if has(a, "a") else {"s": SCALE},
        parse("1 - ((a*s+1)*(s+1) + s*(x+1))/((a*s+1)*(s+1)**(x+2))", a=a),
        parse("s**2*(x+1+a*(s+1))/((a*s+1)*(s+1)**(x+2))", a=a),
        "count",
        given="pdf",
        closed={kind: parse(text, a=a) for kind, text in closed.items()},
    )


def discretised(rng: random.Random) -> Law:
    word, text, params = rng.choice(
        [
            ("Weibull", "s**(x**k)", {"k": POWER}),
            ("Gompertz", "s**(exp(k*x)-1)", {"k": Domain("# > 0", (0.1, 0.2), (0.2, 0.4))}),
            ("Gupta-Kundu", "1-(1-s**x)**k", {"k": POWER}),
            ("Marshall-Olkin", "k*s**x/(1-(1-k)*s**x)", {"k": POWER}),
        ]
    )
    here, after = parse(text), parse(text, x=parse("x+1"))
    return Law(
        named("discrete #|# discreta|# discreta", (word,) * 3),
        {"s": PROBABILITY} | params,
        parse("1-after", after=after),
        parse("here-after", here=here, after=after),
        "count",
        given=rng.choice(["cdf", "pdf"]),
        closed={"mean": parse("Sum(here, x, 1, oo)", here=here)},
    )


def random_law(rng: random.Random) -> Law:
    (make,) = rng.choices(
        [
            lambda: generated(rng, BASELINES),
            lambda: generated(rng, UNIT_BASELINES),
            lambda: lindley_type(rng),
            lambda: transformed(rng),
            lambda: rng.choice([poisson_mixture, discretised])(rng),
        ],
        [10, 2, 2, 3, 3],
    )
    return make()


def competitor(rng: random.Random, law: Law) -> Law | None:
    baselines = {"positive": BASELINES, "unit": UNIT_BASELINES, "count": []}[law.support]
    others = [baseline for baseline in baselines if baseline.name not in law.names[0]]
    return rng.choice(others).law() if others else None
