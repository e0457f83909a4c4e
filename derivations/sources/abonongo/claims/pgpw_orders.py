"""The PGPW class: order statistics, (5.73) and (5.74), and the stochastic order of section 5.2.10."""

from sympy import factorial

from lawsmith.derivations.claims.statements import Ordering
from lawsmith.derivations.laws.calculus import differentiate, joined_powers
from lawsmith.derivations.laws.symbols import x
from lawsmith.derivations.sources.abonongo.claims.members import of_class, of_each, quantity
from lawsmith.derivations.sources.abonongo.claims.notation import E, h_GPW, p, size
from lawsmith.derivations.sources.abonongo.models import GPW

BASELINE = "The PGPW variable without $alpha$ is read as the GPW baseline, as in the proof."

claims = [
    quantity(
        "L2374",
        "order_pdf",
        lambda P: (
            factorial(size)
            / (factorial(size - p) * factorial(p - 1))
            * P.f()
            * (1 - P.S()) ** (p - 1)
            * P.S() ** (size - p)
        ),
        where=p <= size,
        uses=["eq5.6"],
    ),
    of_class(
        "eq5.73",
        "order_statistic",
        "Density of the largest observation",
        lambda M: M.order_pdf(size, size),
        lambda P: size * P.f() * (1 - P.S()) ** (size - 1),
        uses=["L2374"],
    ),
    of_class(
        "eq5.74",
        "order_statistic",
        "Density of the smallest observation",
        lambda M: M.order_pdf(1, size),
        lambda P: size * P.f() * P.S() ** (size - 1),
        uses=["L2374"],
    ),
    of_each(
        "L2545",
        "ordering",
        "Below the GPW baseline in likelihood ratio",
        lambda P: Ordering(P.M.name, P.M, GPW, "likelihood ratio", P.alpha > 0),
        reading=BASELINE,
    ),
    of_class(
        "L2551",
        "ordering",
        "Slope of the ratio of the two densities",
        lambda M: differentiate(joined_powers(M.pdf / GPW.pdf), x),
        lambda P: -(P.alpha**2) * h_GPW * P.derivative(2, P.alpha * E) / P.C(P.alpha),
        reading=BASELINE,
    ),
]
