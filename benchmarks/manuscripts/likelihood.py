"""The log-likelihood and its derivatives, laid out term by term as papers print them."""

from fractions import Fraction

from expressions import (
    ONE,
    ZERO,
    Node,
    add,
    build,
    div,
    factors,
    has,
    mul,
    name,
    neg,
    number,
    parse,
    product,
    split_constant,
    substitute,
    terms,
    varies,
)

OUTER_DERIVATIVES = {"exp": "exp(z)", "log": "1/z", "sin": "cos(z)", "cos": "-sin(z)"}


def derivative(e: Node, letter: str) -> Node:
    if not has(e, letter):
        return ZERO
    if e.op == "name":
        return ONE
    inner = [derivative(arg, letter) for arg in e.args]
    if e.op in ("add", "neg"):
        return build(e.op, *inner)
    if e.op == "mul":
        return add(*(mul(*e.args[:i], slope, *e.args[i + 1 :]) for i, slope in enumerate(inner)))
    if e.op == "div":
        top, bottom = e.args
        return add(div(inner[0], bottom), neg(div(mul(top, inner[1]), mul(bottom, bottom))))
    if e.op == "pow":
        base, exponent = e.args
        return add(mul(e, inner[1], build("log", base)), mul(exponent, e, div(inner[0], base)))
    return mul(inner[0], parse(OUTER_DERIVATIVES[e.op], z=e.args[0]))


def log_density(pdf: Node) -> Node:
    coefficient, parts = factors(pdf)
    found = [] if coefficient == 1 else [build("log", number(coefficient))]
    # In log(a)/(a - 1) both factors may be negative, so they stay under one logarithm.
    if any(base.op == "log" and not varies(base) for base, _, _ in parts):
        signed = [part for part in parts if part[0].op in ("log", "add") and not varies(part[0])]
        found.append(build("log", product(Fraction(1), signed)))
        parts = [part for part in parts if part not in signed]
    found += [mul(number(side), exponent, build("log", base)) for base, exponent, side in parts]
    return add(*sorted(found, key=varies))


def over_sample(e: Node) -> Node:
    """Sums each term over the observations, with its constant factors in front."""
    found = []
    for term in sorted(terms(e), key=varies):
        constant, inside = split_constant(term)
        body = substitute(product(Fraction(1), inside), x=name("xi"))
        total = parse("Sum(body, i, 1, n)", body=body) if inside else name("n")
        found.append(mul(total, constant))
    return add(*found)
