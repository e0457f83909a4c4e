"""Standard laws with their textbook formulas. Each function draws its shape from a `Constants`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

import sympy as sp
from constants import decimal
from sympy import Abs, EulerGamma, Piecewise, S, erfc, exp, gamma, log, oo, pi, sqrt, true

from lawsmith import u, x

LOGIT = log(u / (1 - u))
LINE, UNIT = (-oo, oo), (S.Zero, S.One)


@dataclass
class Law:
    """What is known of a law. A pair is a formula and the condition under which its subject exists."""

    cdf: sp.Expr
    pdf: sp.Expr
    sf: sp.Expr = None
    support: tuple = (S.Zero, oo)
    quantile: sp.Expr = None
    #: Functions of u that run through the mass, one for each component. They only place points.
    spots: tuple = ()
    #: Where the density is not smooth, or is zero.
    kinks: tuple = ()
    #: Given only where it is simple enough to define the law by.
    hazard: sp.Expr = None
    #: These three give a pair for an argument. A moment may be None for an order.
    moment: Callable = None
    mgf: Callable = None
    power_integral: Callable = None
    real_orders: bool = False
    shannon: sp.Expr = None
    #: The integral of the survival function from x upwards, as a pair.
    excess: tuple = None
    mode: tuple = None
    #: (k, c), where x^k sf tends to c.
    tail: tuple = None
    #: (k, c), where the cdf starts like c (x - lower end)^k.
    start: tuple = None
    hazard_limit: sp.Expr = None
    #: The quantile with the principal value of an odd root, and where that is wrong.
    principal: tuple = None
    #: The weights and laws of a mixture.
    parts: tuple = ()
    #: The order of magnitude of the spread.
    size: sp.Expr = S.One
    usual: dict = field(default_factory=dict)
    #: The facts that are known, with their shares, where they are not those of every proper continuous law.
    facts: dict = None
    #: Whether its values are whole numbers, and whether `cdf` and `sf` are known.
    whole: bool = False
    closed: bool = True

    def __post_init__(self):
        self.cdf = 1 - self.sf if self.cdf is None else self.cdf
        self.sf = 1 - self.cdf if self.sf is None else self.sf
        self.spots = self.spots or (self.quantile,)


def listed(*moments):
    """The moments of orders 1, 2 and so on, all of which exist."""
    return lambda r: (S(moments[r - 1]), true) if r <= len(moments) else None


def normal_cdf(z):
    return erfc(-z / sqrt(2)) / 2


def weibull(draw):
    k = draw.positive()

    def power_integral(q):
        order = (q * (k - 1) + 1) / k
        return k ** (q - 1) * gamma(order) / q**order, q * (1 - k) < 1

    return Law(
        None,
        k * x ** (k - 1) * exp(-(x**k)),
        exp(-(x**k)),
        quantile=(-log(1 - u)) ** (1 / k),
        hazard=k * x ** (k - 1),
        moment=lambda r: (gamma(1 + r / k), true),
        real_orders=True,
        power_integral=power_integral,
        shannon=EulerGamma * (1 - 1 / k) - log(k) + 1,
        excess=(sp.uppergamma(1 / k, x**k) / k, true),
        mode=(((k - 1) / k) ** (1 / k), k > 1),
        start=(k, S.One),
    )


def gamma_law(draw):
    k = draw.positive()

    def power_integral(q):
        order = q * (k - 1) + 1
        return gamma(order) / q**order / gamma(k) ** q, q * (1 - k) < 1

    return Law(
        sp.lowergamma(k, x) / gamma(k),
        x ** (k - 1) * exp(-x) / gamma(k),
        sp.uppergamma(k, x) / gamma(k),
        spots=(k * (-log(1 - u)) ** (1 / sqrt(k)),),
        moment=lambda r: (gamma(k + r) / gamma(k), true),
        real_orders=True,
        mgf=lambda t: ((1 - t) ** -k, t < 1),
        power_integral=power_integral,
        shannon=k + log(gamma(k)) + (1 - k) * sp.polygamma(0, k),
        excess=((sp.uppergamma(k + 1, x) - x * sp.uppergamma(k, x)) / gamma(k), true),
        mode=(k - 1, k > 1),
        start=(k, 1 / gamma(k + 1)),
        hazard_limit=S.One,
    )


def lindley(draw):
    """The exponential law with weight w, and the gamma law of shape 2."""
    w = draw.fraction()
    return Law(
        None,
        (w + (1 - w) * x) * exp(-x),
        (1 + (1 - w) * x) * exp(-x),
        spots=(-log(1 - u),),
        moment=lambda r: (gamma(r + 1) * (1 + (1 - w) * r), true),
        real_orders=True,
        mgf=lambda t: (w / (1 - t) + (1 - w) / (1 - t) ** 2, t < 1),
        excess=((2 - w + (1 - w) * x) * exp(-x), true),
        mode=((1 - 2 * w) / (1 - w), 2 * w < 1),
        start=(S.One, w),
        hazard_limit=S.One,
    )


def lognormal(draw):
    k = draw.positive(0.05, 1.5)
    return Law(
        normal_cdf(log(x) / k),
        exp(-(log(x) ** 2) / (2 * k**2)) / (k * x * sqrt(2 * pi)),
        normal_cdf(-log(x) / k),
        spots=(exp(k * LOGIT / 2),),
        moment=lambda r: (exp(r**2 * k**2 / 2), true),
        real_orders=True,
        shannon=S.Half + log(k * sqrt(2 * pi)),
        mode=(exp(-(k**2)), true),
    )


def lomax(draw):
    k = draw.positive()
    return Law(
        None,
        k * (1 + x) ** (-k - 1),
        (1 + x) ** -k,
        quantile=(1 - u) ** (-1 / k) - 1,
        hazard=k / (1 + x),
        moment=lambda r: (gamma(r + 1) * gamma(k - r) / gamma(k), r < k),
        real_orders=True,
        power_integral=lambda q: (k**q / (q * (k + 1) - 1), q * (k + 1) > 1),
        shannon=1 + 1 / k - log(k),
        excess=((1 + x) ** (1 - k) / (k - 1), k > 1),
        tail=(k, S.One),
        start=(S.One, k),
        hazard_limit=S.Zero,
    )


def pareto(draw):
    k = draw.positive()
    return Law(
        None,
        k * x ** (-k - 1),
        x**-k,
        (S.One, oo),
        quantile=(1 - u) ** (-1 / k),
        hazard=k / x,
        moment=lambda r: (k / (k - r), r < k),
        real_orders=True,
        power_integral=lambda q: (k**q / (q * (k + 1) - 1), q * (k + 1) > 1),
        shannon=1 + 1 / k - log(k),
        excess=(x ** (1 - k) / (k - 1), k > 1),
        tail=(k, S.One),
    )


def fisk(draw):
    k = draw.positive()
    return Law(
        x**k / (1 + x**k),
        k * x ** (k - 1) / (1 + x**k) ** 2,
        1 / (1 + x**k),
        quantile=(u / (1 - u)) ** (1 / k),
        moment=lambda r: (pi * r / k / sp.sin(pi * r / k), r < k),
        real_orders=True,
        shannon=2 - log(k),
        mode=(((k - 1) / (k + 1)) ** (1 / k), k > 1),
        tail=(k, S.One),
        start=(k, S.One),
    )


def frechet(draw):
    k = draw.positive()
    return Law(
        exp(-(x**-k)),
        k * x ** (-k - 1) * exp(-(x**-k)),
        quantile=(-log(u)) ** (-1 / k),
        moment=lambda r: (gamma(1 - r / k), r < k),
        real_orders=True,
        shannon=1 + EulerGamma * (1 + 1 / k) - log(k),
        mode=((k / (k + 1)) ** (1 / k), true),
    )


def burr(draw):
    k, b = draw.positive(), draw.positive(0.6, 2)
    return Law(
        None,
        k * b * x ** (k - 1) * (1 + x**k) ** (-b - 1),
        (1 + x**k) ** -b,
        quantile=((1 - u) ** (-1 / b) - 1) ** (1 / k),
        hazard=k * b * x ** (k - 1) / (1 + x**k),
        moment=lambda r: (gamma(b - r / k) * gamma(1 + r / k) / gamma(b), r < k * b),
        real_orders=True,
        mode=(((k - 1) / (k * b + 1)) ** (1 / k), k > 1),
        tail=(k * b, S.One),
        start=(k, b),
    )


def kumaraswamy(draw):
    a, b = draw.positive(), draw.positive()
    return Law(
        None,
        a * b * x ** (a - 1) * (1 - x**a) ** (b - 1),
        (1 - x**a) ** b,
        UNIT,
        quantile=(1 - (1 - u) ** (1 / b)) ** (1 / a),
        moment=lambda r: (gamma(1 + r / a) * gamma(b + 1) / gamma(1 + r / a + b), true),
        real_orders=True,
        mode=(((a - 1) / (a * b - 1)) ** (1 / a), (a > 1) & (b > 1)),
    )


def power_law(draw):
    a = draw.positive()
    return Law(
        x**a,
        a * x ** (a - 1),
        support=UNIT,
        quantile=u ** (1 / a),
        moment=lambda r: (a / (a + r), true),
        real_orders=True,
        power_integral=lambda q: (a**q / (q * (a - 1) + 1), q * (1 - a) < 1),
        shannon=1 - 1 / a - log(a),
        excess=(1 - x - (1 - x ** (a + 1)) / (a + 1), true),
        start=(a, S.One),
    )


def arcsine(draw):
    return Law(
        2 * sp.asin(sqrt(x)) / pi,
        1 / (pi * sqrt(x * (1 - x))),
        support=UNIT,
        quantile=sp.sin(pi * u / 2) ** 2,
        moment=lambda r: (gamma(r + S.Half) / (sqrt(pi) * gamma(r + 1)), true),
        real_orders=True,
        power_integral=lambda q: (gamma(1 - q / 2) ** 2 / gamma(2 - q) / pi**q, q < 2),
        shannon=log(pi / 4),
    )


def normal(draw):
    density = exp(-(x**2) / 2) / sqrt(2 * pi)
    return Law(
        normal_cdf(x),
        density,
        normal_cdf(-x),
        LINE,
        spots=(LOGIT / 2,),
        moment=listed(0, 1, 0, 3),
        mgf=lambda t: (exp(t**2 / 2), true),
        power_integral=lambda q: ((2 * pi) ** ((1 - q) / 2) / sqrt(q), true),
        shannon=(1 + log(2 * pi)) / 2,
        excess=(density - x * normal_cdf(-x), true),
        mode=(S.Zero, true),
    )


def logistic(draw):
    return Law(
        1 / (1 + exp(-x)),
        exp(x) / (1 + exp(x)) ** 2,
        1 / (1 + exp(x)),
        LINE,
        quantile=LOGIT,
        moment=listed(0, pi**2 / 3, 0, 7 * pi**4 / 15),
        mgf=lambda t: (pi * t / sp.sin(pi * t), t < 1),
        power_integral=lambda q: (gamma(q) ** 2 / gamma(2 * q), true),
        shannon=S(2),
        excess=(log(1 + exp(-x)), true),
        mode=(S.Zero, true),
        hazard_limit=S.One,
    )


def gumbel(draw):
    return Law(
        exp(-exp(-x)),
        exp(-x - exp(-x)),
        support=LINE,
        quantile=-log(-log(u)),
        moment=listed(EulerGamma, EulerGamma**2 + pi**2 / 6),
        mgf=lambda t: (gamma(1 - t), t < 1),
        power_integral=lambda q: (gamma(q) / q**q, true),
        shannon=1 + EulerGamma,
        mode=(S.Zero, true),
    )


def cauchy(draw):
    return Law(
        S.Half + sp.atan(x) / pi,
        1 / (pi * (1 + x**2)),
        support=LINE,
        quantile=sp.tan(pi * (u - S.Half)),
        moment=lambda r: (S.Zero, sp.false) if r == 1 else None,
        power_integral=lambda q: (sqrt(pi) * gamma(q - S.Half) / gamma(q) / pi**q, 2 * q > 1),
        shannon=log(4 * pi),
        mode=(S.Zero, true),
        tail=(S.One, 1 / pi),
    )


def student(draw):
    """With 2 degrees of freedom."""
    return Law(
        S.Half + x / (2 * sqrt(2 + x**2)),
        (2 + x**2) ** -sp.Rational(3, 2),
        support=LINE,
        quantile=(2 * u - 1) / sqrt(2 * u * (1 - u)),
        moment=listed(0),
        excess=((sqrt(2 + x**2) - x) / 2, true),
        mode=(S.Zero, true),
    )


def laplace(draw):
    return Law(
        Piecewise((exp(x) / 2, x < 0), (1 - exp(-x) / 2, True)),
        exp(-Abs(x)) / 2,
        Piecewise((1 - exp(x) / 2, x < 0), (exp(-x) / 2, True)),
        LINE,
        quantile=Piecewise((log(2 * u), u < S.Half), (-log(2 - 2 * u), True)),
        kinks=(S.Zero,),
        moment=listed(0, 2, 0, 24),
        mgf=lambda t: (1 / (1 - t**2), t < 1),
        power_integral=lambda q: (2 ** (1 - q) / q, true),
        shannon=1 + log(2),
        excess=(exp(-Abs(x)) / 2 + (Abs(x) - x) / 2, true),
        mode=(S.Zero, true),
        hazard_limit=S.One,
    )


def double_weibull(draw):
    k = draw.positive()
    half = exp(-(Abs(x) ** k)) / 2
    return Law(
        Piecewise((half, x < 0), (1 - half, True)),
        k * Abs(x) ** (k - 1) * half,
        Piecewise((1 - half, x < 0), (half, True)),
        LINE,
        quantile=Piecewise((-((-log(2 * u)) ** (1 / k)), u < S.Half), ((-log(2 - 2 * u)) ** (1 / k), True)),
        kinks=(S.Zero,),
        moment=listed(0, gamma(1 + 2 / k), 0, gamma(1 + 4 / k)),
        shannon=EulerGamma * (1 - 1 / k) - log(k / 2) + 1,
    )


def triangular(draw):
    c = draw.fraction()
    return Law(
        Piecewise((x**2 / c, x < c), (1 - (1 - x) ** 2 / (1 - c), True)),
        Piecewise((2 * x / c, x < c), (2 * (1 - x) / (1 - c), True)),
        support=UNIT,
        quantile=Piecewise((sqrt(c * u), u < c), (1 - sqrt((1 - c) * (1 - u)), True)),
        kinks=(c,),
        moment=lambda r: (2 * (1 - c ** (r + 1)) / ((1 - c) * (r + 1) * (r + 2)), true),
        real_orders=True,
        power_integral=lambda q: (2**q / (q + 1), true),
        shannon=S.Half - log(2),
        mode=(c, true),
    )


def spliced(draw):
    """Uniform up to 1 with weight w, then a jump to a Pareto tail."""
    w, k = draw.fraction(), draw.positive()
    return Law(
        Piecewise((w * x, x < 1), (1 - (1 - w) * x**-k, True)),
        Piecewise((w, x < 1), ((1 - w) * k * x ** (-k - 1), True)),
        Piecewise((1 - w * x, x < 1), ((1 - w) * x**-k, True)),
        quantile=Piecewise((u / w, u < w), (((1 - w) / (1 - u)) ** (1 / k), True)),
        kinks=(S.One,),
        moment=lambda r: (w / (r + 1) + (1 - w) * k / (k - r), r < k),
        real_orders=True,
        shannon=-w * log(w) + (1 - w) * (1 + 1 / k - log(k * (1 - w))),
        tail=(k, 1 - w),
    )


def _pieces(formulas, variable, ends):
    conditions = [*(variable < end for end in ends), True]
    return Piecewise(*zip(formulas, conditions, strict=True))


def step_hazard(draw):
    widths = [decimal(draw.rng, 0.1, 1.5) for _ in range(draw.rng.randint(1, 3))]
    rates = [draw.positive(0.2, 3) for _ in range(len(widths) + 1)]
    starts = [S.Zero, *accumulate(widths)]
    sums = [S.Zero, *accumulate(rate * width for rate, width in zip(rates, widths, strict=False))]
    rows = list(zip(rates, starts, sums, strict=True))
    survivals = [exp(-before - rate * (x - start)) for rate, start, before in rows]
    ends = [*(exp(-before) for before in sums), S.Zero]
    areas = [(ends[i] - ends[i + 1]) / rate for i, rate in enumerate(rates)]
    excesses = [(survivals[i] - ends[i + 1]) / rate + sum(areas[i + 1 :]) for i, rate in enumerate(rates)]
    inverses = [start - (log(1 - u) + before) / rate for rate, start, before in rows]
    return Law(
        _pieces([1 - survival for survival in survivals], x, starts[1:]),
        _pieces([rate * survival for rate, survival in zip(rates, survivals, strict=True)], x, starts[1:]),
        _pieces(survivals, x, starts[1:]),
        quantile=_pieces(inverses, u, [1 - end for end in ends[1:-1]]),
        kinks=tuple(starts[1:]),
        hazard=_pieces(rates, x, starts[1:]),
        moment=listed(sum(areas)),
        excess=(_pieces(excesses, x, starts[1:]), true),
        hazard_limit=rates[-1],
    )


def polygon(draw):
    """A density of straight pieces with jumps between them; one piece may be a narrow, tall block."""
    rng = draw.rng
    widths = [decimal(rng, 0.2, 2) for _ in range(rng.randint(2, 4))]
    heights = [(S(rng.randint(1, 9)), S(rng.randint(1, 9))) for _ in widths]
    if rng.random() < 0.5:
        block, narrowing = rng.randrange(len(widths)), 10 ** rng.randint(1, 4)
        widths[block] /= narrowing
        heights[block] = (heights[block][0] * narrowing,) * 2
    knots = [S.Zero, *accumulate(widths)]
    masses = [width * sum(pair) / 2 for width, pair in zip(widths, heights, strict=True)]
    whole, before = sum(masses), [S.Zero, *accumulate(masses)]
    # Each piece is c0 + c1 x on (low, high).
    rows = []
    for (low, high), (left, right) in zip(pairwise(knots), heights, strict=True):
        c1 = (right - left) / (high - low) / whole
        rows.append((left / whole - c1 * low, c1, low, high))

    def part(r, c0, c1, low, high):
        return sum(c * (high ** (r + j) - low ** (r + j)) / (r + j) for j, c in ((1, c0), (2, c1)))

    cdfs = [before[i] / whole + part(0, c0, c1, low, x) for i, (c0, c1, low, _) in enumerate(rows)]
    return Law(
        _pieces(cdfs, x, knots[1:-1]),
        _pieces([c0 + c1 * x for c0, c1, _, _ in rows], x, knots[1:-1]),
        support=(S.Zero, knots[-1]),
        spots=(knots[-1] * u,),
        kinks=tuple(knots[1:-1]),
        moment=lambda r: (sum(part(r, *row) for row in rows), true),
    )


def _odd_root(rng, radicand, degree, outer=lambda root: root):
    """The fields of a law whose quantile is `outer` of a real root."""
    power = sp.Rational(1, degree)
    real = rng.choice(
        [
            sp.sign(radicand) * Abs(radicand) ** power,
            Piecewise((-((-radicand) ** power), radicand < 0), (radicand**power, True)),
        ]
    )
    wrong = outer(radicand**power), radicand < 0
    return {"quantile": outer(real), "principal": wrong, "kinks": (outer(S.Zero),)}


def odd_power(draw):
    m, c = draw.rng.choice([3, 3, 5, 7]), draw.positive(0.6, 1.5)
    return Law(
        (x**m + c**m) / (1 + c**m),
        m * x ** (m - 1) / (1 + c**m),
        support=(-c, S.One),
        moment=lambda r: (m * (1 - (-c) ** (m + r)) / ((m + r) * (1 + c**m)), true),
        **_odd_root(draw.rng, u * (1 + c**m) - c**m, m),
    )


def odd_logistic(draw):
    m, c = draw.rng.choice([3, 5]), draw.positive(0.2, 2)
    return Law(
        1 / (1 + c * exp(-(x**m))),
        c * m * x ** (m - 1) * exp(-(x**m)) / (1 + c * exp(-(x**m))) ** 2,
        c / (c + exp(x**m)),
        LINE,
        **_odd_root(draw.rng, log(c * u / (1 - u)), m),
    )


def odd_hazard(draw):
    m, c = draw.rng.choice([3, 3, 5]), draw.positive(0.5, 1.1)
    survival = exp(-((x - c) ** m) - c**m)
    return Law(
        None,
        m * (x - c) ** (m - 1) * survival,
        survival,
        hazard=m * (x - c) ** (m - 1),
        **_odd_root(draw.rng, -log(1 - u) - c**m, m, lambda root: c + root),
    )
