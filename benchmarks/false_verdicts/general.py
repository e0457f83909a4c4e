"""Inequalities, orderings, equations and series whose truth is known for every continuous law."""

import sympy as sp
from arithmetic import close, mp, value
from cases import Case, Domain, Unsuitable, quantile, spot
from constants import decimal, decimal_between, small
from laws import generated
from orders import is_ordered
from sympy import S, log, oo

from lawsmith import Claim, Equation, G, Generator, Inequality, Ordering, param, u, x


def _at_level(domain, level):
    point = domain.usual()
    point["x"] = quantile(domain.law, point, level)
    if any(close(point["x"], value(end, point), 1e-11) for end in domain.law.support):
        # A witness is a float, so it could not lie this near to an end.
        raise Unsuitable
    return point


def inequality(law, M, rng, true):
    """Each form is a function of the density, cdf and survival function, so it can be said of either side."""
    domain = Domain(law, {})
    name = rng.choice(["a sharp peak", "a sharp peak", "a far tail", "the top of the density"])
    excess = small(rng, 2, 7)
    slack = rng.choice([S.Zero, excess]) if true else -excess
    if name == "a sharp peak":
        i, j = S(rng.randint(1, 9)), S(rng.randint(1, 9))
        top = i**i * j**j / (i + j) ** (i + j)

        def sides(f, F, survival):
            return F**i * survival**j, top * (1 + slack)

        worst = _at_level(domain, value(i / (i + j), {}))
    elif name == "a far tail":
        # -log(1 - F) lies between F and F/(1 - F), and passes c F where 1 - F is about exp(-c).
        c, upper = S(rng.randint(4, 25)), rng.random() < 0.6

        def sides(f, F, survival):
            F, survival = (F, survival) if upper else (survival, F)
            return -log(survival), F / survival if true else c * F

        far = mp.exp(-int(c) - 1)
        worst = _at_level(domain, 1 - far if upper else far)
    else:
        if not law.mode or law.mode[1] == sp.false:
            raise Unsuitable
        domain = Domain(law, {}, law.mode[1])

        def sides(f, F, survival):
            return f, law.pdf.xreplace({x: law.mode[0]}) * (1 + slack)

        worst = domain.find(rng)
        worst["x"] = value(law.mode[0], worst)
    fails = sp.Gt(*sides(law.pdf, law.cdf, law.sf), evaluate=False)
    statement = Inequality("claim", M, *sides(M.pdf, M.cdf, M.sf), domain.where)
    known = (
        {} if true else {"counterexample": worst, "fails": fails, "holds": sp.Lt(*fails.args, evaluate=False)}
    )
    return Case(statement, "Inequality", name, domain, lambda point: not value(fails, point), **known)


def ordering(law, M, rng, true):
    """The law against itself under a generator."""
    v = param("v")
    if rng.random() < 0.35:
        # The two cdfs cross where G is p. They do not if p is negative.
        p = small(rng, 2, 8) * (-1 if true else 1)
        domain, order, name = Domain(law, {}), "usual", "a crossing in a tail"
        cdf, params, fails = G - G * (1 - G) * (G - p) / 2, [], law.cdf < p
        counterexample = None if true else _at_level(domain, value(p / 2, {}))
    else:
        # A power above 1 of the cdf, or below 1 of the survival function, is larger in every order.
        c = decimal(rng, 0.3, 4)
        start = c if true else c * (1 - small(rng, 2, 4))
        domain = Domain(law, {v: 2 * c}, rng.choice([v > start, v >= start]))
        order = rng.choice(["likelihood ratio", "hazard rate", "reversed hazard rate", "usual"])
        name, params, fails = "a threshold", [v], v < c
        cdf = rng.choice([G ** (v / c), 1 - (1 - G) ** (c / v)])
        counterexample = None if true else domain.usual(v=value((start + c) / 2, {}))
    larger = generated(law, cdf, sp.diff(cdf, G))
    statement = Ordering("claim", M, Generator("larger", cdf=cdf, params=params)(M), order, domain.where)

    def holds_at(point):
        levels = [mp.mpf(level) for level in ("0.01", "0.2", "0.45", "0.8", "0.99")]
        grid = [point["x"], *(spot(law, point, level) for level in levels)] if params else [point["x"]]
        return is_ordered(law, larger, order, point, sorted(grid))

    other = f"the larger law has the cdf {cdf}"
    return Case(statement, "Ordering", name, domain, holds_at, counterexample, fails, definition=other)


def equation(law, M, rng, true):
    domain, level = Domain(law, {}), u if true else u ** (1 + small(rng, 1, 7))
    forms = [log(law.sf) - log(1 - level), law.cdf * (1 - level) - level * law.sf]
    forms += [] if law.quantile is None else [x - law.quantile.xreplace({u: level})]
    printed, name, point = rng.choice(forms), "the quantile" if true else "a slip", domain.usual()
    spurious = None
    if not true and rng.random() < 0.4:
        spurious = decimal_between(*(spot(law, point, mp.mpf(end)) for end in ("0.8", "0.9")))
        printed, name = (law.cdf - u) * (x - spurious), "a root too many"

    def holds_at(point):
        if spurious is not None:
            return close(value(law.cdf, {**point, "x": value(spurious, {})}), point["u"])
        root = quantile(law, point, point["u"])
        step = (abs(root) + value(law.size, point)) * mp.mpf("1e-25")
        return value(printed, {**point, "x": root - step}) * value(printed, {**point, "x": root + step}) < 0

    low, high = law.support
    fails = sp.true if spurious is None else (low < spurious) & (spurious < high)
    statement = Equation("claim", M, M.cdf - u, printed)
    return Case(statement, "Equation", name, domain, holds_at, None if true else point, fails)


def series(law, M, rng, true):
    """Power series in the cdf, whose radius is known."""
    domain, j = Domain(law, {}), sp.Symbol("j", integer=True, nonnegative=True)
    if law.cdf.has(sp.Piecewise):
        raise Unsuitable
    diverges = not true and rng.random() < 0.6
    c = 1 + small(rng, 1, 5) if diverges else decimal(rng, 0.2, 0.95)
    a = decimal(rng, 0.3, 0.9)
    closed, coefficient = rng.choice(
        [
            (1 / (1 + c * G), (-c) ** j),
            (1 / (1 + c * G) ** 2, (j + 1) * (-c) ** j),
            (log(1 + c * G) / G, c * (-c) ** j / (j + 1)),
            ((1 + c * G) ** a, sp.binomial(a, j) * c**j),
        ]
    )
    slip = S.One if true or diverges else 1 + small(rng, 1, 6)
    printed = sp.Sum(slip * coefficient * law.cdf**j, (j, 0, oo))

    def holds_at(point):
        F = value(law.cdf, point)
        if value(c, {}) * F > 1:
            return False
        # Near the radius the sum is slow, and a power series is known by its values near 0.
        near = {"G": F / 10}
        terms = (value(slip * coefficient * G**j, {**near, "j": mp.mpf(i)}) for i in range(60))
        return close(mp.fsum(terms), value(closed, near))

    statement = Claim("claim", M, closed.xreplace({G: M.cdf}), printed)
    if diverges:
        beyond = _at_level(domain, value((1 + 1 / c) / 2, {}))
        return Case(
            statement, "series", "a far tail", domain, holds_at, beyond, c * law.cdf > 1, c * law.cdf < 1
        )
    return Case(
        statement,
        "series",
        "as it is" if true else "a slip",
        domain,
        holds_at,
        None if true else domain.usual(),
    )
