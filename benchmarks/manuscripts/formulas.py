"""What a paper states about a law. Each formula is confirmed here, and some then get an error."""

import random
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial

from evaluation import Point, Real, exp, mp, value
from expressions import (
    Node,
    complement,
    has,
    name,
    number,
    parse,
    product,
    size,
    split_constant,
    substitute,
    tidy,
)
from laws import Law
from likelihood import derivative, log_density, over_sample
from slips import planted
from truths import Reference, Truth

ERROR_SHARE = 0.2
#: Authors leave out derivatives that are longer than this many nodes.
LONGEST = 130
#: Each has its left side, its right side, and the range that the text gives.
IDENTITIES = [
    ("(1-z)**(s-1)", "Sum((-1)**j*binom(s-1, j)*z**j, j, 0, oo)", "|z|<1"),
    ("(1-z)**(-s)", "Sum(gamma(s+j)/(gamma(s)*fact(j))*z**j, j, 0, oo)", "|z|<1"),
    ("(1-z)**(-2)", "Sum((j+1)*z**j, j, 0, oo)", "|z|<1"),
    ("exp(-s*z)", "Sum((-1)**j*s**j*z**j/fact(j), j, 0, oo)", ""),
    ("Int(x**r*exp(-(j+1)*s*x), x, 0, oo)", "gamma(r+1)/((j+1)*s)**(r+1)", "j>=0"),
    ("Int(x*(1+x)*exp(-s*x), x, 0, oo)", "(s+2)/s**3", ""),
    ("1/(s+1) + 2*s/(s+1)**2", "(3*s+1)/(s+1)**2", ""),
]


@dataclass(frozen=True)
class Formula:
    kind: str
    #: The right sides of a chain. An error goes only into the last, so that no other link inherits it.
    links: tuple[Node, ...]
    #: None for a definition.
    truth: Truth | None
    #: A textbook definition that stands before the links, and is not scored.
    generic: Node | None = None
    #: Without one, the left side is the usual label of the kind.
    left: Node | None = None
    #: The parameters that it is differentiated by.
    letters: tuple[str, ...] = ()
    fixed: dict[str, int] = field(default_factory=dict)
    #: Pairs of which the first must be less than the second.
    bounds: tuple[tuple[Node, Node], ...] = ()
    remark: str = ""
    slip: str = ""


@dataclass(frozen=True)
class Row:
    params: list[str]
    cells: list[str]
    slip: str


def defining(reference: Reference, law: Law) -> list[Formula]:
    """`law` is the reference's own, or its family."""
    both = [Formula("cdf", (law.cdf,), reference.cdf), Formula("pdf", (law.pdf,), reference.pdf)]
    first, second = both if law.given == "cdf" else reversed(both)
    return [replace(first, truth=None), second]


def special_case(reference: Reference, rng: random.Random) -> Iterator[Formula]:
    law = reference.law
    choices = [{p: domain.special} for p, domain in law.params.items() if domain.special is not None]
    if choices:
        fixed, kind = rng.choice(choices), rng.choice(["cdf", "pdf"])
        e = substitute(getattr(law, kind), **{p: number(at) for p, at in fixed.items()})
        at = {p: mp.mpf(at) for p, at in fixed.items()}
        yield Formula(kind, (e,), lambda point: getattr(reference, kind)(point | at), fixed=fixed)


def reliability(reference: Reference, rng: random.Random) -> Iterator[Formula]:
    law, cdf, pdf = reference.law, reference.cdf, reference.pdf
    parts = {"F": law.cdf, "f": law.pdf, "S": complement(law.cdf)}
    stated = [
        ("survival", "1-F(x)", parts["S"], lambda p: 1 - cdf(p)),
        ("hazard", "f(x)/(1-F(x))", parse("f/S", **parts), lambda p: pdf(p) / (1 - cdf(p))),
        ("reversed hazard", "f(x)/F(x)", parse("f/F", **parts), lambda p: pdf(p) / cdf(p)),
        ("cumulative hazard", "-log(1-F(x))", parse("-log(S)", **parts), lambda p: -mp.log(1 - cdf(p))),
    ]
    if reference.discrete:
        hazard = parse("f/(1-F)", f=law.pdf, F=substitute(law.cdf, x=parse("x-1")))
        stated[1:] = [("hazard", "f(x)/(1-F(x-1))", hazard, lambda p: pdf(p) / (1 - cdf(p) + pdf(p)))]
    for place, (kind, generic, e, truth) in enumerate(stated):
        if place < 2 or rng.random() < 0.5:
            # Authors differ on whether a count survives x, so there the definition is always given.
            shown = reference.discrete or rng.random() < 0.4
            yield Formula(kind, (e,), truth, parse(generic) if shown else None)


def quantiles(reference: Reference, rng: random.Random) -> Iterator[Formula]:
    law = reference.law
    if not law.quantile:
        return
    if rng.random() < 0.5:
        for left, right in law.steps:
            yield Formula("inversion step", (right,), partial(value, left), left=left)
    yield Formula("quantile", (law.quantile,), reference.quantile)
    if rng.random() < 0.6:
        median = substitute(law.quantile, u=parse("1/2"))
        yield Formula("median", (median,), lambda p: reference.quantile({**p, "u": 0.5}))


def expansions(reference: Reference, rng: random.Random) -> Iterator[Formula]:
    law = reference.law
    if "s" in law.params and not reference.discrete and rng.random() < 0.6:
        left, right, remark = rng.choice(IDENTITIES)
        yield Formula(
            "algebra", (parse(right),), partial(value, parse(left)), left=parse(left), remark=remark
        )
    if law.term:
        yield Formula("series", (parse("Sum(w*term, j, 0, oo)", term=law.term),), reference.pdf)


def pulled_out(e: Node, upper: Node) -> Node:
    """The integral of `e`, with its constant factors in front."""
    outside, inside = split_constant(e)
    return parse("c*Int(e, x, 0, upper)", c=outside, e=product(Fraction(1), inside), upper=upper)


def moments(reference: Reference, rng: random.Random) -> Iterator[Formula]:
    law, moment = reference.law, reference.moment
    upper = parse("1" if law.support == "unit" else "oo")
    closed = dict(law.closed)

    def below(order: str) -> tuple[tuple[Node, Node], ...]:
        return tuple((parse(order), limit) for limit in law.orders)

    if not reference.discrete:
        links = [law.moment] if law.moment else []
        if not links or rng.random() < 0.6:
            links.insert(0, pulled_out(parse("x**r*f", f=law.pdf), upper))
        generic = parse("Int(x**r*f(x), x, 0, upper)", upper=upper) if rng.random() < 0.6 else None
        yield Formula("moment", tuple(links), lambda p: moment(p["r"], p), generic, bounds=below("r"))
    if law.moment:
        first, second = (substitute(law.moment, r=number(order)) for order in (1, 2))
        closed.setdefault("mean", first)
        if size(first) < 40 and rng.random() < 0.6:
            closed.setdefault("variance", parse("second - first**2", first=first, second=second))
    stated = [
        ("mean", partial(moment, 1), below("1")),
        ("variance", lambda p: moment(2, p) - moment(1, p) ** 2, below("2")),
        ("mgf", lambda p: reference.expect(lambda x: exp(p["t"] * x), p), ((name("t"), name("s")),)),
        ("pgf", lambda p: reference.expect(lambda x: p["t"] ** x, p), ()),
    ]
    for kind, truth, bounds in stated:
        if kind in closed:
            yield Formula(
                kind, (closed[kind],), truth, bounds=bounds, remark="|t|<1" if kind == "pgf" else ""
            )


def entropy(reference: Reference, rng: random.Random) -> Iterator[Formula]:
    law = reference.law
    if reference.discrete or ("renyi" not in law.closed and rng.random() < 0.5):
        return
    upper = parse("1" if law.support == "unit" else "oo")
    constant, inside = split_constant(law.pdf)
    raised = product(Fraction(1), [(base, parse("d*e", e=e), side) for base, e, side in inside])
    total = law.closed.get("renyi", parse("c**d*Int(e, x, 0, upper)", c=constant, e=raised, upper=upper))
    yield Formula(
        "entropy",
        (parse("log(total)/(1-d)", total=total),),
        lambda p: mp.log(reference.total(lambda x: reference.density(p)(x) ** p["d"])) / (1 - p["d"]),
        parse("log(Int(f(x)**d, x, 0, upper))/(1-d)", upper=upper),
        remark="d=2,3" if "renyi" in law.closed else "d>0",
    )


def order_statistics(reference: Reference, rng: random.Random) -> Iterator[Formula]:
    def truth(rank: Real, point: Point) -> Real:
        cdf, n = reference.cdf(point), point["n"]
        return (
            reference.pdf(point) * cdf ** (rank - 1) * (1 - cdf) ** (n - rank) / mp.beta(rank, n - rank + 1)
        )

    if reference.discrete:
        return
    parts = {"F": reference.law.cdf, "f": reference.law.pdf, "S": complement(reference.law.cdf)}
    constant = rng.choice(["fact(n)/(fact(m-1)*fact(n-m))", "1/beta(m, n-m+1)", "m*binom(n, m)"])
    generic = parse(f"{constant}*f(x)*F(x)**(m-1)*(1-F(x))**(n-m)") if rng.random() < 0.6 else None
    e = parse(f"{constant}*f*F**(m-1)*S**(n-m)", **parts)
    yield Formula("order statistic", (e,), lambda p: truth(p["m"], p), generic)
    if rng.random() < 0.3:
        yield Formula("minimum", (parse("n*f*S**(n-1)", **parts),), partial(truth, 1))


def finite_at_zero(e: Node, reference: Reference) -> bool:
    try:
        return bool(mp.isfinite(value(e, {**reference.points[0], "x": mp.zero})))
    except ZeroDivisionError:
        return False


def estimation(reference: Reference, rng: random.Random) -> Iterator[Formula]:
    params, one = list(reference.law.params), log_density(reference.law.pdf)
    pairs = [(p, q) for place, p in enumerate(params) for q in params[place:]]
    rng.shuffle(pairs)
    room = {0: 1, 1: len(params), 2: rng.choice([0, 2, 3])}
    for letters in [(), *((p,) for p in params), *pairs]:
        e = one
        for letter in letters:
            e = derivative(e, letter)
        # A term such as 0**k log(0) would be true only by convention.
        if reference.discrete and not finite_at_zero(e, reference):
            continue
        e = over_sample(e)
        if room[len(letters)] and (not letters or 1 < size(e) < LONGEST):
            room[len(letters)] -= 1
            kind = ("log-likelihood", "score", "second derivative")[len(letters)]
            yield Formula(kind, (e,), lambda p, by=letters: reference.log_likelihood(p, *by), letters=letters)


def settled(formula: Formula, reference: Reference, rng: random.Random, weights: bool = True) -> Formula:
    """Confirms every link, and then may plant an error. Without `weights`, w is written out."""
    written = {} if weights or not reference.law.weight else {"w": reference.law.weight}
    links = tuple(tidy(substitute(link, **written)) for link in formula.links)
    formula = replace(formula, links=links, left=formula.left and tidy(formula.left))
    if not formula.truth:
        return formula
    sides = tuple(side for side in (formula.left, formula.generic, *links) if side)
    by_integral = formula.kind in ("moment", "mean", "variance", "mgf", "pgf", "entropy")
    points = reference.points[1:] if by_integral else reference.points_for(Node("add", sides))
    truths = [formula.truth(point) for point in points]
    for side in sides:
        for point, truth in zip(points, truths, strict=True):
            reference.require(formula.kind, value(side, point), truth)
    if rng.random() >= ERROR_SHARE:
        return formula
    params = [p for p in reference.law.params if any(has(side, p) for side in sides)]
    slip, last = planted(links[-1], params, points, truths, rng)
    return replace(formula, links=(*links[:-1], last), slip=slip)


def table(reference: Reference, kind: str, rng: random.Random) -> list[Row]:
    """Quartiles, or the first two moments, to four decimals."""
    rows: dict[tuple[str, ...], Row] = {}
    for _ in range(4):
        shown = {p: f"{rng.uniform(*domain.high):.1f}" for p, domain in reference.law.params.items()}
        point = {p: mp.mpf(text) for p, text in shown.items()}
        if kind == "quantile":
            cells = [float(reference.quantile({**point, "u": u})) for u in (0.25, 0.5, 0.75)]
        else:
            cells = [float(reference.moment(order, point)) for order in (1, 2)]
        slip = "wrong digit" if rng.random() < ERROR_SHARE else ""
        if slip:
            cells[rng.randrange(len(cells))] += rng.choice([0.02, 0.05, 0.1, 0.3])
        rows[tuple(shown.values())] = Row(list(shown.values()), [f"{cell:.4f}" for cell in cells], slip)
    return [rows[key] for key in sorted(rows)]
